// The column of thesis 5.6, in centimetres and hours: water is ponded on a dry soil with preferential paths.

import type { TimedBalanceRow } from "../../../results/balance-table.js";
import type { ProblemInput } from "../../schema.js";

export const MATRIX_SOIL = { theta_r: 0.049, theta_s: 0.39, alpha: 0.035, n: 1.75 };
export const PREFERENTIAL_SOIL = { theta_r: 0.053, theta_s: 0.375, alpha: 0.035, n: 3.18 };

/** The outflow that counts as breakthrough. */
const BREAKTHROUGH = 1;

export function dualColumn(resistance: number, size: number, step: number, end = 4): ProblemInput {
  const preferential = { fraction: 0.05, conductivity: 100, soil: PREFERENTIAL_SOIL, interface_area: 1, resistance };
  return {
    model: "dual-permeability",
    meshes: [{ box: { min: [0], max: [100], size, name: "soil" } }],
    gravity: [-1, 0, 0],
    regions: { soil: { conductivity: 1, soil: MATRIX_SOIL, preferential } },
    boundaries: {
      top: { where: "x > 100 - 1e-6", pressure_head: 2 },
      bottom: { where: "x < 1e-6", free_drainage: true },
    },
    initial: { head: -400 },
    time: { end, step, outputs: { every: Math.max(step, 0.01) } },
  };
}

/** What has passed a boundary of the column by an output time. */
export function passedBy(balance: readonly TimedBalanceRow[], boundary: "top" | "bottom", time: number): number {
  const row = balance.find((one) => one.name === boundary && Math.abs(one.time - time) < 1e-9);
  return Math.abs(row?.columns?.cumulative ?? NaN);
}

/** Interpolated between the output times; NaN if the water does not get through. */
export function breakthroughTime(balance: readonly TimedBalanceRow[]): number {
  const rows = balance.filter(({ name }) => name === "bottom");
  const k = rows.findIndex(({ flux }) => -flux > BREAKTHROUGH);
  if (k < 1) return NaN;
  const [before, after] = [rows[k - 1], rows[k]];
  return before.time + ((after.time - before.time) * (BREAKTHROUGH + before.flux)) / (before.flux - after.flux);
}
