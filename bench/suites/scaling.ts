// How the multigrid's iterations, time and memory grow with the model.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { report } from "../../core/run-options.js";
import { writeFile } from "../../meshes/formats/files.js";
import type { Summary } from "../../src/results/summary.js";
import type { Entry, Table } from "../../src/results/table.js";
import { nonMatchingCube, stepsFor } from "../../src/verify/models/fractured-cube.js";
import { runMortise } from "../programs.js";
import type { BenchOptions, BenchSuite } from "../suite.js";

/** The share of the full numbers of tetrahedra and of scattered fractures. */
const SHARES = { quick: 0.004, normal: 0.1, full: 1 };
const COLUMNS = [
  "tetrahedra",
  "fractures",
  "coupling",
  "contrast",
  "unknowns",
  "iterations",
  "solve, s",
  "µs/unknown",
  "GB",
];

interface Model {
  readonly tetrahedra: number;
  readonly fractures: number;
  readonly coupling: string;
  readonly contrast: number;
}

/** Squares spread through the unit cube by an additive sequence, with `area` in all. */
function scatteredSquares(count: number, area: number): number[][][] {
  const half = Math.min(0.3, Math.sqrt(area / count) / 2);
  return Array.from({ length: count }, (_, index) => {
    const [x, y, z, turn, height] = [2, 3, 5, 7, 11].map((root) => ((index + 1) * Math.sqrt(root)) % 1);
    const [cos, sin, level] = [Math.cos(2 * Math.PI * turn), Math.sin(2 * Math.PI * turn), Math.sqrt(1 - height ** 2)];
    const [strike, dip] = [
      [-sin, cos, 0],
      [height * cos, height * sin, -level],
    ];
    const centre = [x, y, z].map((share) => 1.5 * half + (1 - 3 * half) * share);
    return [0, 1, 2, 3].map((corner) => {
      const [u, v] = [corner === 1 || corner === 2 ? half : -half, corner < 2 ? -half : half];
      return centre.map((at, axis) => at + u * strike[axis] + v * dip[axis]);
    });
  });
}

function measure(
  { tetrahedra, fractures, coupling, contrast }: Model,
  { scale, folder, threads }: BenchOptions,
): Entry[] {
  const steps = stepsFor(tetrahedra * SHARES[scale]);
  const count = fractures > 4 ? Math.max(5, Math.round(fractures * SHARES[scale])) : fractures;
  const { meshes = [], ...rest } = nonMatchingCube(2, 4, contrast);
  const polygons =
    count > 4
      ? scatteredSquares(count, Math.sqrt(count) / 2)
      : (meshes[1] as { network: { fractures: number[][][] } }).network.fractures;
  const box = { min: [0, 0, 0], max: [1, 1, 1], size: 1 / steps, name: "rock" };
  const [problem, output] = ["scaling.yaml", "scaling-run"].map((name) => join(folder, name));
  writeFile(problem, [
    JSON.stringify({ ...rest, coupling, meshes: [{ box }, { network: { fractures: polygons, size: 1.3 / steps } }] }),
  ]);
  const flags = ["--solver", "amg", "--no-report", ...(threads ? ["--threads", `${threads}`] : [])];
  const { json, gigabytes } = runMortise<Summary>(["solve", problem, "-o", output, ...flags]);
  rmSync(output, { recursive: true });
  const { unknowns, solver, seconds } = json;
  return [
    6 * steps ** 3,
    count,
    coupling,
    contrast,
    unknowns,
    solver.iterations,
    seconds.solve,
    (1e6 * seconds.solve) / unknowns,
    gigabytes,
  ];
}

export const suite: BenchSuite = async (options) => {
  const table = (title: string, note: string, models: readonly Model[]): Table => {
    const rows = models.map((model, index) => {
      report(options, title, index / models.length);
      return measure(model, options);
    });
    return { title, note, columns: COLUMNS, rows };
  };
  const stiff = (tetrahedra: number, contrast: number): Model => ({
    tetrahedra,
    fractures: 4,
    coupling: "mortar-p0",
    contrast,
  });
  const network = (tetrahedra: number, fractures: number): Model => ({
    tetrahedra,
    fractures,
    coupling: "auto",
    contrast: 1e4,
  });
  return [
    table(
      "Multigrid iterations",
      "To a residual of 1e-8, with those that close the water balance. The aim is at most 40.",
      [
        ...[1, 1e2, 1e4, 1e6].map((contrast) => stiff(70_000, contrast)),
        ...[1, 1e6].map((contrast) => stiff(2e6, contrast)),
      ],
    ),
    table(
      "Large networks",
      "The aims: under 10 GB, and at most 1.5 times the time per unknown in the second row as in the first.",
      [network(2e5, 200), network(2e6, 200), network(5e5, 2000)],
    ),
  ];
};
