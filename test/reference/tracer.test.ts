import { expect, test } from "vitest";
import { runTracer, TRACER_CASES } from "../../bench/community/tracer.js";
import { folderWith, referenceData } from "../support.js";

test.each([
  ["3d-single", 5],
  ["3d-regular-conductive", 1 / 8],
  ["3d-regular-blocking", 1 / 16],
  ["3d-small-features", 1 / 6],
])("the tracer of %s ends in the published band or within 8 %% of the median", async (name, size) => {
  const one = TRACER_CASES.find((tracer) => tracer.name === name);
  const { tetrahedra, curves } = await runTracer(referenceData("benchmarks"), one, size, { output: folderWith() });
  expect(tetrahedra).toBeLessThanOrEqual(50_000);
  for (const { name: quantity, last, median, band } of curves) {
    const error = Math.abs(last / median - 1);
    if (quantity === "fracture") expect(error, quantity).toBeLessThan(0.02);
    else expect(last >= band[0] && last <= band[1] ? 0 : error, quantity).toBeLessThan(0.08);
  }
});
