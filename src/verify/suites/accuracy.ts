// The estimates of the error, and the results of `accuracy`, against exact solutions.

import type { RunOptions } from "../../../core/run-options.js";
import { centroidOf, measureOf } from "../../../meshes/measure.js";
import { type CellField, simplices, topDim } from "../../../meshes/mesh.js";
import type { Suite } from "../../features/verification/suite.js";
import type { ErrorSummary } from "../../results/summary.js";
import type { Table } from "../../results/table.js";
import { solve } from "../../run/solve.js";
import type { ExactProblem } from "../accuracy-problems.js";
import { FITTED, HELD_OUT } from "../accuracy-problems.js";

const TOLERANCE = 0.01;
const MAX_ERROR = 0.015;
const MAX_FACTOR = 5;

/** The true error and its estimate. */
type Pair = readonly [truth: number, estimate: number];

export interface Measured {
  readonly unknowns: number;
  readonly reached: boolean | undefined;
  /** The largest of the fluxes, and the head if it is known. */
  readonly flux: Pair;
  readonly head: Pair | undefined;
}

export async function measureErrors(
  exact: ExactProblem,
  accuracy?: number,
  options: RunOptions = {},
): Promise<Measured> {
  const { summary, mesh, balance } = await solve({ ...exact.problem, accuracy }, options);
  const error = summary.error as ErrorSummary;
  const inflow = balance.reduce((sum, { columns }) => sum + (columns?.flux_in ?? 0), 0);
  const names = Object.keys(exact.flux);
  const flux: Pair = [
    Math.max(...names.map((name) => Math.abs(summary.flux[name] - exact.flux[name]) / inflow)),
    Math.max(...names.map((name) => error.flux[name])),
  ];
  const { values } = mesh.fields.find(({ name }) => name === "head") as CellField;
  const [rock, centre] = [simplices(mesh, topDim(mesh)), new Float64Array(3)];
  let [squares, whole, min, max] = [0, 0, Infinity, -Infinity];
  for (let cell = 0; exact.head && cell < rock.count; cell++) {
    const corners = rock.nodes.subarray((rock.dim + 1) * cell, (rock.dim + 1) * (cell + 1));
    const sides = Array.from(
      corners,
      (n) => exact.barrier?.(rock.xyz[3 * n], rock.xyz[3 * n + 1], rock.xyz[3 * n + 2]) ?? 0,
    );
    if (Math.min(...sides) * Math.max(...sides) < 0) continue;
    centroidOf(rock, cell, centre);
    const head = exact.head(centre[0], centre[1], centre[2]);
    squares += measureOf(rock, cell) * (values[rock.dim][cell] - head) ** 2;
    whole += measureOf(rock, cell);
    [min, max] = [Math.min(min, head), Math.max(max, head)];
  }
  const head: Pair | undefined = exact.head && [Math.sqrt(squares / whole) / (max - min), error.head];
  return { unknowns: summary.unknowns, reached: summary.accuracy?.reached, flux, head };
}

/** How an estimate misses the truth, unless it is near it or both are small. */
export function missOf(pair: Pair | undefined): "too low" | "too high" | undefined {
  if (!pair || Math.max(...pair) <= Math.max(TOLERANCE, MAX_FACTOR * Math.min(...pair))) return undefined;
  return pair[1] > pair[0] ? "too high" : "too low";
}

async function tableOf(title: string, problems: typeof FITTED, full: boolean, options: RunOptions): Promise<Table> {
  const rows = [];
  let passes = true;
  for (const [name, make] of Object.entries(problems)) {
    const once = await measureErrors(make(), undefined, options);
    const last = full || name.startsWith("2D") ? await measureErrors(make(), TOLERANCE, options) : undefined;
    const worst = last && Math.max(last.flux[0], last.head?.[0] ?? 0);
    const misses = (["flux", "head"] as const).flatMap((key) => {
      const miss = missOf(once[key]);
      if (miss === "too low") passes = false;
      return miss ? `${key} ${miss}` : [];
    });
    passes &&= (worst ?? 0) <= MAX_ERROR && last?.reached !== false;
    const percent = (share?: number): number | null => (share === undefined ? null : Number((100 * share).toFixed(2)));
    const errors = [...once.flux, once.head?.[0], once.head?.[1]].map(percent);
    rows.push([name, once.unknowns, ...errors, last?.unknowns ?? null, percent(worst), misses.join(", ") || null]);
  }
  const columns = ["problem", "unknowns", "flux", "estimate", "head", "estimate", "unknowns, refined", "error", "miss"];
  const note =
    `Errors in %. An estimate misses if it is off by more than a factor ${MAX_FACTOR} above 1 %. One that is too high is ` +
    `named, and costs only work. The suite fails if one is too low, or if accuracy: ${TOLERANCE} leaves more than 1.5 %.`;
  return { title, columns, rows, note, passes };
}

export const suite: Suite = async ({ full = false, ...options }) => [
  await tableOf("Error estimates: the problems that set the constants", FITTED, full, options),
  await tableOf("Error estimates: other problems", HELD_OUT, full, options),
];
