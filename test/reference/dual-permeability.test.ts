import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { breakthroughTime, passedBy } from "../../src/features/dual/verification/column.js";
import { readProblem } from "../../src/run/read-problem.js";
import { solve } from "../../src/run/solve.js";
import { referenceData, root } from "../support.js";

/** The reference's own error, in centimetres. It matters only for the first drops of the outflow. */
const RESOLUTION = 0.01;

test.each([1, 100, 10_000])(
  "the example's column is within two per cent at %d h",
  { timeout: 300_000 },
  async (resistance) => {
    const { cases } = JSON.parse(readFileSync(referenceData("analytic/dual-permeability-column.json"), "utf8"));
    const reference = cases.find(({ r_ws }) => r_ws === resistance);
    const { settings } = readProblem(join(root, "examples/dual-permeability/problem.yaml"));
    settings.regions.soil.preferential.resistance = resistance;
    settings.time.outputs = { every: settings.time.step };
    const { balance, summary } = await solve(settings, { threads: 1 });
    expect(Math.abs(breakthroughTime(balance) / reference.breakthrough_time - 1)).toBeLessThan(0.02);
    for (const [time, infiltration, outflow] of reference.cumulative.rows) {
      expect(Math.abs(passedBy(balance, "top", time) / infiltration - 1)).toBeLessThan(0.02);
      expect(Math.abs(passedBy(balance, "bottom", time) - outflow)).toBeLessThan(Math.max(0.02 * outflow, RESOLUTION));
    }
    expect(summary.imbalance).toBeLessThan(1e-9);
  },
);
