// What each terminal exchanges water with.
import { concatenate } from "../../../core/arrays.js";
import { InputError, listNames, type Place } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import { type Job, runJob } from "../../../core/pool.js";
import { type RunOptions, report } from "../../../core/run-options.js";
import type { Elements } from "../../../meshes/elements.js";
import type { Grid } from "../../../meshes/grid.js";
import { gridSupport, placesNear } from "../../../solvers/physics/trees/grid-support.js";
import { MeshSupports } from "../../../solvers/physics/trees/mesh-support.js";
import type { Support, Transfer } from "../../../solvers/physics/trees/transfer.js";
import { compileFormula } from "../../problem/formula.js";
import type { Problem } from "../../problem/problem.js";
import type { LoadedForest } from "./load-forest.js";

interface Terminal extends Transfer {
  readonly node: number;
}

interface Terminals {
  readonly list: readonly Terminal[];
  readonly formula: string | undefined;
  readonly place: Place;
}

/** By node. The integrals lack the cross-sections of their cells. */
export type Supports = readonly (Support | undefined)[];

/** Threads pay for their start from this many cells near terminals. */
const THREADED_FROM = 500_000;

function listTerminals(
  { settings, origin }: Problem,
  { nodes, entries }: LoadedForest,
  compartments: number,
): Terminals {
  const common = settings.trees?.transfer ?? {};
  const place = origin.at("trees", "transfer");
  const list = nodes.flatMap(({ id, role, position, compartment }, node): Terminal[] => {
    if (role !== "terminal") return [];
    const own = entries[node];
    if (compartment >= compartments) {
      const fault = `node ${id} lies in compartment ${compartment}, but the domain has ${compartments}`;
      throw new InputError(own.place, fault, "Count compartments from 0, and give a grid as many as the trees use");
    }
    const r1 = own.r1 ?? common.r1;
    if (r1 === undefined)
      throw new InputError(place, `the terminal ${id} has no r1`, "Give how far a terminal reaches");
    const r0 = own.r0 ?? common.r0 ?? r1 / 2;
    if (!(r0 <= r1 && r0 >= 1e-9 * r1 && r1 <= limits.coordinate && r0 >= 1 / limits.coordinate)) {
      const at = own.r0 === undefined && own.r1 === undefined ? place : own.place;
      throw new InputError(at, `the terminal ${id} has r0 = ${r0} and r1 = ${r1}`, "Keep r0 between 1e-9 r1 and r1");
    }
    return [{ node, centre: position, peak: own.peak ?? common.peak ?? 1, r0, r1 }];
  });
  return { list, formula: common.formula, place };
}

/** Gives a terminal the shape of the formula, if there is one. A negative value becomes NaN, and is reported later. */
function shaper({ formula, place }: Terminals): (terminal: Terminal) => Transfer {
  if (formula === undefined) return (terminal) => terminal;
  const { evaluate } = compileFormula(formula, ["r", "r0", "r1", "x", "y", "z"], {
    ...place,
    key: `${place.key}.formula`,
  });
  return (terminal) => {
    const { centre, r0, r1 } = terminal;
    const at = { r: 0, r0, r1, x: 0, y: 0, z: 0 };
    const shape = (dx: number, dy: number, dz: number): number => {
      at.r = Math.sqrt(dx * dx + dy * dy + dz * dz);
      at.x = centre[0] + dx;
      at.y = centre[1] + dy;
      at.z = centre[2] + dz;
      const value = evaluate(at);
      return value > -1e-12 ? Math.max(0, value) : NaN;
    };
    return { ...terminal, shape };
  };
}

export const gridSupportJob: Job<{ grid: Grid; terminals: Terminals }, Support> = {
  module: import.meta.url,
  name: "gridSupportJob",
  prepare({ grid, terminals }) {
    const shaped = shaper(terminals);
    return (k) => gridSupport(grid, shaped(terminals.list[k]));
  },
};

export function supportsOnGrid(
  problem: Problem,
  forest: LoadedForest,
  grid: Grid,
  fractures: Elements | undefined,
  options: RunOptions,
): Supports {
  const terminals = listTerminals(problem, forest, grid.compartments);
  const near = terminals.list.reduce((sum, terminal) => sum + Math.min(grid.count, placesNear(grid, terminal)), 0);
  checkLimit(terminals.place, "cells near terminals", near, 2 * limits.elements, "Choose a smaller r1, or fewer cells");
  const shaped = shaper(terminals); // A fault in the formula is raised on this thread.
  const threads = near < THREADED_FROM ? 1 : options.threads;
  const found = runJob(
    gridSupportJob,
    { grid, terminals },
    terminals.list.length,
    { ...options, threads },
    "intersect",
  );
  found.forEach(({ cells, integrals }, k) => {
    const first = grid.count * forest.nodes[terminals.list[k].node].compartment;
    for (let j = 0; j < cells.length; j++) {
      cells[j] += first;
      integrals[j] *= grid.depth;
    }
  });
  if (!fractures?.count) return byNode(forest, terminals, found, options);
  const search = new MeshSupports(fractures);
  const withFractures = found.map((inRock, k): Support => {
    const { cells, integrals } = search.of(shaped(terminals.list[k]));
    return {
      cells: concatenate([inRock.cells, cells.map((cell) => grid.count + cell)]),
      integrals: concatenate([inRock.integrals, integrals]),
    };
  });
  return byNode(forest, terminals, withFractures, options);
}

export function supportsOnMesh(
  problem: Problem,
  forest: LoadedForest,
  elements: Elements,
  options: RunOptions,
): Supports {
  const terminals = listTerminals(problem, forest, 1);
  const shaped = shaper(terminals);
  const search = new MeshSupports(elements);
  let pairs = 0;
  const found = terminals.list.map((terminal, k) => {
    report(options, "intersect", k / terminals.list.length);
    const { cells, integrals } = search.of(shaped(terminal));
    pairs += cells.length;
    checkLimit(terminals.place, "elements near terminals", pairs, limits.elements, "Choose a smaller r1");
    return { cells, integrals };
  });
  return byNode(forest, terminals, found, options);
}

function byNode(
  { nodes }: LoadedForest,
  { list, place }: Terminals,
  found: readonly Support[],
  { onWarning }: RunOptions,
): Supports {
  const supports = new Array<Support | undefined>(nodes.length).fill(undefined);
  list.forEach(({ node }, k) => {
    supports[node] = found[k];
    if (found[k].integrals.every(Number.isFinite)) return;
    const fault = `the transfer is negative or not finite around the terminal ${nodes[node].id}`;
    throw new InputError(place, fault, "Keep it at zero or above within r1");
  });
  const idle = list.filter((_, k) => found[k].cells.length === 0).map(({ node }) => nodes[node].id);
  if (idle.length > 0) {
    onWarning?.(`The terminals ${listNames(idle)} reach no cell. Check their coordinates and units, and r1`);
  }
  return supports;
}
