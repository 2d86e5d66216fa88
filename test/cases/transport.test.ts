import { readFileSync } from "node:fs";
import { join } from "node:path";
import { cumulative, testCases } from "./cases.js";

/** The rows of a table that belong to a boundary. */
const rowsOf = (output, file, name) =>
  readFileSync(join(output, file), "utf8")
    .split("\n")
    .map((line) => line.split(","))
    .filter((row) => row[1] === name);

function halfTime(_, output) {
  const curve = rowsOf(output, "breakthrough.csv", "outlet").map((row) => [Number(row[0]), Number(row[3])]);
  const k = curve.findIndex(([, value]) => value > 0.5);
  const [[early, low], [late, high]] = [curve[k - 1], curve[k]];
  return early + ((late - early) * (0.5 - low)) / (high - low);
}

testCases("transport", {
  "crossing-water": [(_, output) => Number(rowsOf(output, "breakthrough.csv", "outlet").at(-1)[3]), Math.exp(-3), 0.02],
  "dead-ends": [({ summary }) => summary.transport.substances.concentration.mass, 2, 1e-4],
  "early-drainage": [cumulative("drain"), -4 * Math.sqrt(1e-6 / Math.PI), 0.01],
  seam: [(_, output) => Number(rowsOf(output, "solute-balance.csv", "inlet").at(-1)[2]), 1 / 101, 1e-8],
  "matrix-diffusion": [halfTime, 14.87, 0.02],
  "graded-layers": [halfTime, 14.87, 0.03],
});
