import { expect, test } from "vitest";
import { FITTED, HELD_OUT } from "../../src/verify/accuracy-problems.js";
import { measureErrors } from "../../src/verify/suites/accuracy.js";

test.each(Object.entries({ ...FITTED, ...HELD_OUT }))("accuracy: 0.01 leaves at most 1.5 %: %s", async (_, make) => {
  const { flux, head, reached } = await measureErrors(make(), 0.01);
  expect(reached).toBe(true);
  expect(Math.max(flux[0], head?.[0] ?? 0)).toBeLessThan(0.015);
});
