// The hierarchical scheme beside the mixed-hybrid one at equal error, and on one thread against two.

import { centreAt } from "../../meshes/measure.js";
import { refineUniformly } from "../../meshes/meshing/refine-uniformly.js";
import { knownProblem, SMOOTH } from "../../src/features/hierarchical/verification/cases.js";
import type { ProblemInput } from "../../src/features/schema.js";
import type { Site } from "../../src/problem/fields/field.js";
import type { Entry, Table } from "../../src/results/table.js";
import { solve } from "../../src/run/solve.js";
import type { BenchOptions, BenchSuite } from "../suite.js";

/** The head is at its peak then, and at rest, so it is also the solution of the steady problem with that time's data. */
const PEAK = 0.5;
const LEVELS = {
  quick: { steady: 4, unsteady: 3, threads: 4 },
  normal: { steady: 6, unsteady: 5, threads: 7 },
  full: { steady: 7, unsteady: 6, threads: 8 },
};
/** The mixed-hybrid scheme has matched an error when it is within this factor. */
const EQUAL = 1.25;

interface Trial {
  readonly scheme: "hierarchical" | "mixed-hybrid";
  readonly level: number;
  /** Zero in steady flow. */
  readonly steps: number;
}

interface Result extends Trial {
  readonly unknowns: number;
  readonly error: number;
  readonly seconds: number;
}

function problemOf({ scheme, level, steps }: Trial): ProblemInput {
  const { meshes, refine, regions, boundaries, initial } = knownProblem(SMOOTH, level, 1);
  const grid =
    scheme === "hierarchical" ? { scheme, meshes, refine } : { meshes: [refineUniformly(SMOOTH.mesh, level)] };
  if (steps > 0)
    return { ...grid, regions, boundaries, initial, time: { end: PEAK, step: PEAK / steps, outputs: [PEAK] } };
  return {
    ...grid,
    regions: {
      rock: { conductivity: SMOOTH.conductivity, source: (site: Site) => SMOOTH.source({ ...site, t: PEAK }) },
    },
    boundaries: { all: { where: "1", head: ({ x, y }: Site) => SMOOTH.shape(x, y) } },
  };
}

async function measure(trial: Trial, options: BenchOptions, threads: number): Promise<Result & { solving: number }> {
  const { summary, mesh } = await solve(problemOf(trial), { signal: options.signal, threads });
  const heads = mesh.fields.find(({ name }) => name === "head")?.values[2] ?? new Float64Array();
  const centre = new Float64Array(3);
  const squares = heads.reduce((sum, head, cell) => {
    centreAt(mesh.xyz, mesh.cells[2].nodes, 3 * cell, 3, centre);
    return sum + (head - SMOOTH.shape(centre[0], centre[1])) ** 2;
  }, 0);
  const { assemble, solve: solving } = summary.seconds;
  return {
    ...trial,
    unknowns: summary.unknowns,
    error: Math.sqrt(squares / heads.length),
    seconds: assemble + solving,
    solving,
  };
}

/** The coarsest mesh that matches the error in steady flow, and on it the fewest steps, by doubling, that match it in time. */
async function match(ours: Result, options: BenchOptions): Promise<Result> {
  let theirs = await measure({ scheme: "mixed-hybrid", level: ours.level - 1, steps: 0 }, options, 1);
  while (theirs.error > EQUAL * ours.error) theirs = await measure({ ...theirs, level: theirs.level + 1 }, options, 1);
  for (let steps = ours.steps; steps > 0 && steps <= 64 * ours.steps; steps *= 2) {
    theirs = await measure({ ...theirs, steps }, options, 1);
    if (theirs.error <= EQUAL * ours.error) break;
  }
  return theirs;
}

async function atEqualError(options: BenchOptions): Promise<Table> {
  const { steady, unsteady } = LEVELS[options.scale];
  const rows: Entry[][] = [];
  for (const [level, steps] of [
    [steady, 0],
    [unsteady, 2 ** (unsteady - 2)],
  ]) {
    await measure({ scheme: "hierarchical", level: level - 1, steps }, options, 1); // As warm as `match` leaves the other.
    const ours = await measure({ scheme: "hierarchical", level, steps }, options, 1);
    for (const result of [ours, await match(ours, options)]) {
      rows.push([
        steps > 0 ? "unsteady" : "steady",
        result.scheme,
        result.level,
        result.steps,
        result.unknowns,
        result.error,
        result.seconds,
      ]);
    }
  }
  return {
    title: "The hierarchical and the mixed-hybrid scheme at equal error",
    columns: ["flow", "scheme", "level", "steps", "unknowns", "head error", "seconds"],
    rows,
    note: "A full tensor on a heptagon of 9 triangles, on one thread. Seconds cover assembly and solution; the error is the rms at the centroids.",
  };
}

async function onThreads(options: BenchOptions): Promise<Table> {
  const trial = { scheme: "hierarchical", level: LEVELS[options.scale].threads, steps: 20 } as const;
  const [one, two] = [await measure(trial, options, 1), await measure(trial, options, 2)];
  return {
    title: "The hierarchical scheme on one thread and on two",
    columns: ["threads", "unknowns", "steps", "solve seconds", "with assembly", "speed-up of the solve"],
    rows: [one, two].map(({ unknowns, steps, solving, seconds }, k) => [
      k + 1,
      unknowns,
      steps,
      solving,
      seconds,
      one.solving / solving,
    ]),
  };
}

export const suite: BenchSuite = async (options) => [await atEqualError(options), await onThreads(options)];
