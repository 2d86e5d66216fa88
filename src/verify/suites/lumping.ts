// Thesis 5.4 and 5.5: the discrete maximum principle of the plain and the lumped scheme.

import { profileOf, rangeOf } from "../../features/verification/columns.js";
import type { Suite } from "../../features/verification/suite.js";
import { solve } from "../../run/solve.js";

const SIZE = 0.05;
/** (5.18) with k = S = 1: the plain scheme needs at least this step. */
const CRITICAL_STEP = SIZE ** 2 / 6;
const ROUNDING = 1e-14;

/** The range of the heads over five steps, after the head at one end has jumped from 0 to 1. */
async function rangeAfterJump(scheme: "mixed-hybrid" | "lumped", dim: number, step: number): Promise<[number, number]> {
  const heads: number[] = [];
  const max = [1, 2 * SIZE, 2 * SIZE].slice(0, dim);
  await solve(
    {
      scheme,
      meshes: [{ box: { min: max.map(() => 0), max, size: SIZE, name: "rock" } }],
      regions: { rock: { conductivity: 1, storativity: 1 } },
      boundaries: { left: { where: "x < 1e-9", head: 1 } },
      initial: { head: 0 },
      time: { end: 5 * step, step, outputs: { every: step } },
      solver: { method: "cholesky" },
    },
    { threads: 1, onFrame: ({ mesh }) => heads.push(...profileOf(mesh, "head", 0).map(({ value }) => value)) },
  );
  return rangeOf(heads);
}

export const suite: Suite = async () => {
  const rows = [];
  let passes = true;
  for (const [dim, ratios] of [
    [1, [0.01, 0.5, 0.95, 1.05, 10]],
    [2, [0.01]],
    [3, [0.01]],
  ] as const) {
    for (const ratio of ratios) {
      const [plain] = await rangeAfterJump("mixed-hybrid", dim, ratio * CRITICAL_STEP);
      const [least, most] = await rangeAfterJump("lumped", dim, ratio * CRITICAL_STEP);
      passes &&= plain < -ROUNDING === ratio < 1 && least >= -ROUNDING && most <= 1 + ROUNDING;
      rows.push([dim, ratio, plain, least, most]);
    }
  }
  const columns = ["dimension", "step over h²S/6k", "plain: least head", "lumped: least head", "lumped: greatest head"];
  const note = "The exact head stays within [0, 1]. The plain scheme undershoots in 1D just if the ratio is below 1.";
  return [{ title: "The maximum principle after a jump of the boundary head", columns, rows, note, passes }];
};
