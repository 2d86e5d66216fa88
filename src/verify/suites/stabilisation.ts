// β of the polyhedral element, judged by the dipole of one fracture in a uniform flow.

import type { RunOptions } from "../../../core/run-options.js";
import { STABILISATION } from "../../../solvers/schemes/simplex/polyhedron-matrix.js";
import { plainContext } from "../../features/flow/context.js";
import { Flow } from "../../features/flow/flow.js";
import { Run } from "../../features/flow/run.js";
import type { ProblemInput } from "../../features/schema.js";
import { simplexScheme } from "../../features/simplex/scheme.js";
import type { Suite } from "../../features/verification/suite.js";
import type { Table } from "../../results/table.js";
import { asProblem } from "../../run/read-problem.js";

const SIDES_OF_DISC = 48;
/** Off the nodes and faces of every mesh. */
const CENTRES = [
  [0.513, 0.489, 0.507],
  [0.47, 0.521, 0.478],
  [0.541, 0.51, 0.463],
];

/** A segment or a disc of radius a: across the flow if it is sealed, else along it. */
function fracture(dim: number, centre: readonly number[], a: number, isSealed: boolean): number[][] {
  const axis = isSealed ? 1 : 0;
  if (dim === 2) return [-a, a].map((offset) => centre.slice(0, 2).with(axis, centre[axis] + offset));
  const step = (2 * Math.PI) / SIDES_OF_DISC;
  const radius = a * Math.sqrt(step / Math.sin(step));
  return Array.from({ length: SIDES_OF_DISC }, (_, k) =>
    centre.with(axis, centre[axis] + radius * Math.cos(k * step)).with(2, centre[2] + radius * Math.sin(k * step)),
  );
}

/** The relative error of the dipole. The box's mirror images make a lattice, for which Maxwell's formula holds. */
function dipoleError(
  beta: number,
  dim: number,
  isSealed: boolean,
  cells: number,
  centre: readonly number[],
  options: RunOptions,
): number {
  const a = 1 / 6;
  const [min, max] = [0, 1].map((x) => new Array<number>(dim).fill(x));
  const problem = asProblem({
    meshes: [
      { box: { min, max, size: a / cells, name: "rock" } },
      { network: { fractures: [fracture(dim, centre, a, isSealed)], size: a / cells } },
    ],
    coupling: "cut",
    regions: { rock: { conductivity: 1 }, "fracture*": { conductivity: isSealed ? 1e-10 : 1e8, cross_section: 1e-4 } },
    boundaries: {
      inlet: { where: "x < 1e-9", dims: [dim], head: 1 },
      outlet: { where: "x > 1 - 1e-9", dims: [dim], head: 0 },
    },
  } as ProblemInput);
  const run = new Run(problem, plainContext(options));
  run.stabilisation = beta;
  const flow = new Flow(run, simplexScheme(run));
  flow.solveSteadyState();
  const [{ flux }] = flow.ledger.rows(undefined);
  flow.scheme.session.dispose();
  const exact = dim === 2 ? Math.PI * a ** 2 : ((isSealed ? 8 : 16) / 3) * a ** 3;
  return Math.abs((dim * (flux - 1)) / (flux + dim - 1)) / exact - 1;
}

function tableOf(
  title: string,
  dim: number,
  betas: readonly number[],
  options: RunOptions,
): Table & { rows: number[][] } {
  const centres = dim === 2 ? CENTRES : CENTRES.slice(0, 1);
  const meanError = (beta: number, isSealed: boolean, cells: number): number =>
    centres.reduce((sum, centre) => sum + dipoleError(beta, dim, isSealed, cells, centre, options), 0) / centres.length;
  return {
    title,
    columns: ["β", "sealed, h = a", "sealed, h = a/4", "conductive, h = a", "conductive, h = a/4"],
    rows: betas.map((beta) => [
      beta,
      ...[true, false].flatMap((isSealed) => [1, 4].map((cells) => meanError(beta, isSealed, cells))),
    ]),
    note: "Relative errors of the dipole; a is the radius.",
  };
}

export const suite: Suite = async (options) => {
  const fitted = tableOf("Segments, on which β is chosen", 2, [1, 2, 5, 10, 20, 50, 100], options);
  const discs = tableOf("Discs", 3, options.full ? [5, 10, STABILISATION, 50] : [STABILISATION], options);
  const [, coarse, fine] = discs.rows.find(([beta]) => beta === STABILISATION) as number[];
  return [fitted, { ...discs, passes: Math.abs(coarse) <= 0.3 && Math.abs(fine) <= 0.12 }];
};
