import { join } from "node:path";
import { readTable } from "../../meshes/formats/table.js";
import { tablePoints } from "../../meshes/formats/table-points.js";
import { type Mesh, topDim } from "../../meshes/mesh.js";
import type { SolveOptions } from "../../src/features/flow/context.js";
import { linePlot } from "../../src/results/plot.js";
import { sample } from "../../src/results/sample.js";
import type { Summary } from "../../src/results/summary.js";
import { solve } from "../../src/run/solve.js";
import type { Case, Curve } from "./cases.js";

interface Comparison {
  readonly curve: Curve;
  readonly rmsOverRange: number;
  /** The share of samples between the participants' 10th and 90th percentiles, where those are given. */
  readonly inBand: number | null;
  readonly plot: string;
}

export interface Outcome {
  readonly summary: Summary;
  readonly rockCells: number;
  readonly fractureCells: number;
  readonly comparisons: readonly Comparison[];
}

/** `data` is the folder that holds each case's folder. */
export async function runCase(data: string, one: Case, options: SolveOptions = {}): Promise<Outcome> {
  const network = { file: join(data, one.folder, "network.csv"), size: one.size };
  const { mesh, summary } = await solve({ ...one.keys, meshes: [one.rock(one.size), { network }] }, options);
  const [fractureCells, rockCells] = [1, 0].map((less) => mesh.cells[topDim(mesh) - less].count);
  return { summary, rockCells, fractureCells, comparisons: one.curves.map((curve) => compare(data, one, mesh, curve)) };
}

function compare(data: string, one: Case, mesh: Mesh, curve: Curve): Comparison {
  const table = readTable(join(data, one.folder, curve.file));
  const column = (name: string): number[] => table.rows.map((row) => table.number(row, table.require(name)));
  const points = tablePoints(table);
  const ours = sample(mesh, points, {
    fields: ["head"],
    regions: curve.regions,
  }).rows.map((row) => Number(row[4] ?? NaN));
  const nearBarrier = one.barriers && sample(mesh, points, { fields: [], regions: one.barriers, distance: one.size });
  const kept = [...points.keys()].filter((p) => !nearBarrier?.rows[p][4]);
  const [along, reference] = [column("s"), column(curve.column)];
  const rms = Math.sqrt(kept.reduce((sum, p) => sum + (ours[p] - reference[p]) ** 2, 0) / kept.length);
  const band = table.column("p10") >= 0 ? { p10: column("p10"), p90: column("p90") } : undefined;
  const series = Object.entries({ mortise: ours, reference, ...band }).map(([name, heads]) => ({
    name,
    points: kept.filter((p) => p % 3 === 0).map((p) => [along[p], heads[p]] as const),
  }));
  return {
    curve,
    rmsOverRange: rms / (Math.max(...reference) - Math.min(...reference)),
    inBand: band ? kept.filter((p) => ours[p] >= band.p10[p] && ours[p] <= band.p90[p]).length / kept.length : null,
    plot:
      linePlot(`${one.name}: ${curve.file.replace(".csv", "")}`, { label: "arc length" }, { label: "head" }, series) ??
      "",
  };
}
