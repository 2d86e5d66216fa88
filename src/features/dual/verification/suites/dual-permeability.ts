// Thesis 5.6: the ponded column over the paper's range of interfacial resistances.

import type { Suite } from "../../../verification/suite.js";
import { breakthroughTime, dualColumn, passedBy } from "../column.js";

/** By resistance: infiltration by 1 h and by 4 h, outflow by 4 h, breakthrough; by 1600 linear elements and BDF2. */
const REFERENCE = new Map([
  [1, [11.5, 31.781, 2.003, 3.531]],
  [100, [11.366, 32.454, 4.755, 2.298]],
  [10_000, [9.271, 30.13, 17.381, 0.242]],
]);

export const suite: Suite = async ({ full, signal, solve }) => {
  const rows = [];
  let passes = true;
  for (const coupling of full ? (["full", "sequential"] as const) : (["full"] as const)) {
    const resistances =
      coupling === "sequential" ? [100, 1000, 10_000] : full ? [1, 10, 100, 1000, 10_000] : REFERENCE.keys();
    for (const resistance of resistances) {
      const column = full ? dualColumn(resistance, 0.25, 0.005) : dualColumn(resistance, 0.625, 0.01);
      const { summary, balance } = await solve({ ...column, dual: { coupling } }, { threads: 1, signal });
      const figures = [
        passedBy(balance, "top", 1),
        passedBy(balance, "top", 4),
        passedBy(balance, "bottom", 4),
        breakthroughTime(balance),
      ];
      const errors = REFERENCE.get(resistance)?.map((value, k) => Math.abs(figures[k] / value - 1));
      const error = errors ? Math.max(...errors) : null;
      passes &&= (error ?? 0) < 0.02 && summary.imbalance < 1e-8;
      const counts = [summary.steps, summary.retries, summary.nonlinear_iterations] as number[];
      rows.push([coupling, resistance, ...figures, error, summary.imbalance, ...counts]);
    }
  }
  const columns = [
    "coupling",
    "resistance",
    "in by 1 h",
    "in by 4 h",
    "out by 4 h",
    "breakthrough",
    "error",
    "mass error",
    "steps",
    "retries",
    "iterations",
  ];
  const note =
    "In centimetres and hours. Breakthrough is an outflow of 1 cm/h. The error is the largest of the four, against a solution by 1600 linear elements and BDF2, and is to be below 2 %.";
  return [{ title: "Ponded infiltration with dual permeability", columns, rows, note, passes }];
};
