// The tracer benchmarks of Berre et al. (2021): advection alone, upwind, in their 100 implicit steps.

import { join } from "node:path";
import type { RunOptions } from "../../core/run-options.js";
import { vector } from "../../core/vectors.js";
import { readTable } from "../../meshes/formats/table.js";
import { centroidOf, measureOf } from "../../meshes/measure.js";
import { type Mesh, regionOf, simplices } from "../../meshes/mesh.js";
import type { ProblemInput } from "../../src/features/schema.js";
import type { Frame } from "../../src/results/frame.js";
import type { Series } from "../../src/results/plot.js";
import { withSubCells } from "../../src/results/sub-cells.js";
import { solve } from "../../src/run/solve.js";
import { CASES, type Case } from "./cases.js";

const STEPS = 100;
const OUTPUTS = 20;

export interface TracerCase {
  /** Of the flow's case. */
  readonly name: string;
  /** The published curves. */
  readonly file: string;
  readonly porosity: { readonly rock: number | string; readonly fractures: number };
  readonly inflow: number;
  readonly end: number;
  readonly quantities: Readonly<Record<string, (frame: Frame, outflux: number) => number>>;
}

export interface TracerCurve extends Series {
  /** At the end: ours, and the published median and band. */
  readonly last: number;
  readonly median: number;
  readonly band: readonly [number, number];
}

/** The integrals of the concentration and of 1 over the chosen cells. */
function integrals(mesh: Mesh, dim: number, isChosen: (cell: number, centre: Float64Array) => boolean): number[] {
  const [set, centre] = [simplices(mesh, dim), vector()];
  const values = mesh.fields.find(({ name }) => name === "concentration")?.values[dim] ?? [];
  let [mass, measure] = [0, 0];
  for (let cell = 0; cell < set.count; cell++) {
    centroidOf(set, cell, centre);
    if (!isChosen(cell, centre)) continue;
    mass += measureOf(set, cell) * values[cell];
    measure += measureOf(set, cell);
  }
  return [mass, measure];
}

/** The mesh does not follow the block, but its sub-cells do, since fractures bound that. */
function blockMean(corner: readonly number[], edge: number): (frame: Frame) => number {
  return ({ mesh }) => {
    const [mass, volume] = integrals(withSubCells(mesh), 3, (_, centre) =>
      corner.every((low, axis) => centre[axis] > low && centre[axis] < low + edge),
    );
    return mass / volume;
  };
}

function fractureMean(name: string): (frame: Frame) => number {
  return ({ mesh }) => {
    const [mass, area] = integrals(mesh, 2, (cell) => regionOf(mesh, 2, cell).name === name);
    return mass / area;
  };
}

function regular(variant: string, fractures: number): TracerCase {
  return {
    ...{ name: `3d-regular-${variant}`, file: `regular_${variant}_4k.csv`, inflow: 1, end: 0.25 },
    porosity: { rock: 0.1, fractures },
    quantities: {
      block1: blockMean([0.5, 0, 0], 0.5),
      block10: blockMean([0.5, 0.5, 0.75], 0.25),
      block11: blockMean([0.75, 0.75, 0.5], 0.25),
    },
  };
}

export const TRACER_CASES: readonly TracerCase[] = [
  {
    ...{ name: "3d-single", file: "single_100k.csv", inflow: 0.01, end: 1e9 },
    porosity: { rock: "z < 10 ? 0.25 : 0.2", fractures: 0.4 },
    quantities: {
      layer: ({ mesh }) => 0.25 * integrals(mesh, 3, (_, centre) => centre[2] < 10)[0],
      fracture: ({ mesh }) => 0.01 * 0.4 * integrals(mesh, 2, () => true)[0],
      outflux: (_, outflux) => outflux,
    },
  },
  regular("conductive", 0.9),
  regular("blocking", 0.01),
  {
    ...{ name: "3d-small-features", file: "small_features_150k.csv", inflow: 1, end: 1 },
    porosity: { rock: 0.2, fractures: 0.2 },
    quantities: Object.fromEntries(
      [1, 2, 3, 4, 5, 6, 7, 8].map((k) => [`fracture${k}`, fractureMean(`fracture_${k}`)]),
    ),
  },
];

/** `data` holds each case's folder and `tracer/`. The run's files go to `output`. */
export async function runTracer(
  data: string,
  one: TracerCase,
  size: number,
  options: RunOptions & { readonly output: string },
): Promise<{ tetrahedra: number; curves: TracerCurve[] }> {
  const flow = CASES.find(({ name }) => name === one.name) as Case;
  const { regions, boundaries } = flow.keys as Required<Pick<ProblemInput, "regions" | "boundaries">>;
  const rock = flow.rock(size);
  const frames: Frame[] = [];
  await solve(
    {
      meshes: [rock, { network: { file: join(data, flow.folder, "network.csv"), size } }],
      regions: {
        rock: { ...regions.rock, porosity: one.porosity.rock },
        "fracture*": { ...regions["fracture*"], porosity: one.porosity.fractures },
      },
      boundaries: { ...boundaries, inlet: { ...boundaries.inlet, inflow_concentration: one.inflow } },
      transport: { advection: "upwind" },
      time: { end: one.end, step: one.end / STEPS, outputs: { every: one.end / OUTPUTS } },
    },
    { ...options, report: false, onFrame: (frame) => frames.push(frame) },
  );
  const leaving = readTable(join(options.output, "breakthrough.csv"));
  const outfluxAt = (time: number): number =>
    leaving.rows
      .filter((row) => Math.abs(leaving.number(row, leaving.require("time")) - time) < one.end / STEPS / 2)
      .reduce((sum, row) => sum + leaving.number(row, leaving.require("mass_outflow")), 0);
  const published = readTable(join(data, "tracer", one.file));
  const atEnd = (column: string): number =>
    published.number(published.rows[published.rows.length - 1], published.require(column));
  const curves = Object.entries(one.quantities).map(([name, quantity]): TracerCurve => {
    const points = frames.map((frame) => [frame.time, quantity(frame, outfluxAt(frame.time))] as const);
    const band = [atEnd(`${name}_p10`), atEnd(`${name}_p90`)] as const;
    return { name, points, last: points[points.length - 1][1], median: atEnd(`${name}_median`), band };
  });
  return { tetrahedra: rock.cells[3].count, curves };
}
