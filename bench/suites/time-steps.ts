import { join } from "node:path";
import { writeFile } from "../../meshes/formats/files.js";
import type { Summary } from "../../src/results/summary.js";
import { runMortise } from "../programs.js";
import type { BenchSuite } from "../suite.js";

/** Cubes along an edge, of six tetrahedra each. */
const CUBES = { quick: 8, normal: 20, full: 33 };

function problemText(cubes: number, steps: number): string {
  const fracture = [
    [0, 0, 0.3],
    [1, 0, 0.55],
    [1, 1, 0.75],
    [0, 1, 0.5],
  ];
  return JSON.stringify({
    meshes: [
      { box: { min: [0, 0, 0], max: [1, 1, 1], size: 1 / cubes, name: "rock" } },
      { network: { size: 1 / cubes, fractures: [{ points: fracture, name: "fracture" }] } },
    ],
    regions: {
      rock: { conductivity: 1, storativity: 1 },
      fracture: { conductivity: 1000, cross_section: 1e-3, storativity: 1 },
    },
    boundaries: { inlet: { where: "x < 1e-9", head: 1 }, outlet: { where: "x > 1 - 1e-9", head: 0 } },
    initial: { head: 0 },
    time: { end: steps / 1000, step: 1 / 1000, outputs: [] },
  });
}

/** Runs 10 and 100 equal steps, each in a fresh process. */
export const suite: BenchSuite = async ({ scale, folder, threads }) => {
  const cubes = CUBES[scale];
  const rows = [10, 100].map((steps) => {
    const file = join(folder, `time-steps-${steps}.yaml`);
    writeFile(file, [problemText(cubes, steps)]);
    const args = ["solve", file, "-o", join(folder, `time-steps-${steps}`), "--no-report"];
    const { json, seconds, gigabytes } = runMortise<Summary>(threads ? [...args, "--threads", `${threads}`] : args);
    const { method, setups, iterations } = json.solver;
    return [steps, 6 * cubes ** 3, method, Number(setups), iterations, json.imbalance, seconds, gigabytes] as const;
  });
  return [
    {
      title: "Equal steps of unsteady flow, with a non-matching fracture",
      columns: ["steps", "tetrahedra", "solver", "set-ups", "iterations", "imbalance", "seconds", "peak GB"],
      rows,
      note: "The solver must be set up once, and 100 steps may take 5 % more memory than 10, for the garbage collector's timing.",
      passes: rows.every((row) => row[3] === 1) && rows[1][7] <= 1.05 * rows[0][7],
    },
  ];
};
