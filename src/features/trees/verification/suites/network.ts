// The discretisations of the network model, against the cases of Hodneland, Hu and Nordbotten.
import type { Solution } from "../../../../results/solution.js";
import type { Table } from "../../../../results/table.js";
import type { ProblemInput } from "../../../schema.js";
import { fittedOrder } from "../../../verification/order.js";
import type { Suite, SuiteOptions } from "../../../verification/suite.js";
import { RADIAL_FLOW, type RadialCase, radialProblem } from "../radial.js";
import { boxValues, radialErrors, rootMeanSquare } from "../radial-errors.js";
import { distanceFromFiner, twoTreeProblem } from "../two-trees.js";

const SIZES = [16, 32, 64, 128, 256, 512];
/** Tables 1 and 2 of the paper, at `SIZES`. */
const PAPER = {
  "1A": {
    head: [1.81e-7, 4.12e-8, 1.03e-8, 2.63e-9, 6.55e-10, 1.64e-10],
    flux: [1.68e-5, 8.29e-6, 4.11e-6, 2.06e-6, 1.03e-6, 5.19e-7],
  },
  "1B": {
    head: [2.02e-7, 3.37e-8, 8.06e-9, 2.03e-9, 5.94e-10, 1.37e-10],
    flux: [1.65e-5, 8.54e-6, 4.21e-6, 2.11e-6, 1.05e-6, 5.26e-7],
  },
};

function solveTightly(problem: ProblemInput, options: SuiteOptions): Promise<Solution> {
  return options.solve(
    { ...problem, solver: { ...problem.solver, tolerance: 1e-12 } },
    { ...options, onWarning: undefined },
  );
}

function orderOf(sizes: readonly number[], errors: readonly number[]): number {
  return -fittedOrder(sizes, errors);
}

async function radialTable(name: RadialCase, options: SuiteOptions): Promise<Table> {
  const sizes = SIZES.slice(0, options.full ? 6 : 4);
  const rows: number[][] = [];
  for (const [k, n] of sizes.entries()) {
    const { mesh, summary } = await solveTightly(radialProblem(name, n), options);
    const { head, plain, flux } = radialErrors(name, n, mesh);
    const flowError = Math.abs(summary.flux.root_0 - RADIAL_FLOW);
    rows.push([n, head, PAPER[name].head[k], plain, flux, PAPER[name].flux[k], flowError, summary.imbalance]);
  }
  const [headOrder, fluxOrder] = [1, 4].map((column) =>
    orderOf(
      sizes,
      rows.map((row) => row[column]),
    ),
  );
  const isClose = rows.every((row) => Math.abs(row[1] / row[2] - 1) <= 0.1 && row[7] <= 1e-10);
  return {
    title: `Network case ${name}: two-point fluxes against the Bessel solution`,
    columns: ["1/h", "head", "paper", "head, mean kept", "flux", "paper", "tree flow", "imbalance"],
    rows,
    note: `Orders: head ${headOrder.toFixed(2)}, flux ${fluxOrder.toFixed(2)}. The head's error, less its mean, must be within 10 % of the paper's.`,
    passes: isClose && headOrder > 1.9 && fluxOrder > 0.95,
  };
}

async function twoTreeTable(options: SuiteOptions): Promise<Table> {
  const sizes = options.full ? [8, 16, 32, 64] : [6, 12, 24];
  const finest = 2 * sizes[sizes.length - 1];
  const fields = ["head", "velocity", "transfer", "perfusion"];
  const reference = await solveTightly(twoTreeProblem(finest), options);
  const rows: number[][] = [];
  for (const n of sizes) {
    const { mesh, summary } = await solveTightly(twoTreeProblem(n), options);
    const errors = fields.map((field) => distanceFromFiner(field, mesh, n, reference.mesh, finest));
    rows.push([n, ...errors, Math.abs(summary.flux.artery - reference.summary.flux.artery), summary.imbalance]);
  }
  const orders = [1, 2, 3, 4, 5].map((column) =>
    orderOf(
      sizes,
      rows.map((row) => row[column]),
    ),
  );
  return {
    title: "Network case 2: two trees in four dimensions",
    columns: ["1/h", ...fields, "tree flow", "imbalance"],
    rows: [...rows, ["order", ...orders, null]],
    note: `Distances from the cell means of the solution on ${finest}³ × 2 cells. Every order must be at least 1.`,
    passes: orders.every((order) => order >= 1) && rows.every((row) => row[6] <= 1e-10),
  };
}

async function schemeTable(options: SuiteOptions): Promise<Table> {
  const sizes = SIZES.slice(0, options.full ? 5 : 3);
  const rows: number[][] = [];
  for (const n of sizes) {
    const problem = radialProblem("1A", n);
    const tpfa = await solveTightly(problem, options);
    const lumped = await solveTightly(
      { ...problem, scheme: "lumped", solver: { preconditioner: "block-upper" } },
      options,
    );
    const mixed = await solveTightly({ ...problem, scheme: "mixed" }, options);
    const heads = boxValues(tpfa.mesh, "head");
    const gaps = [lumped, mixed].map(({ mesh }) =>
      rootMeanSquare(boxValues(mesh, "head").map((head, c) => head - heads[c])),
    );
    const { plain, flux } = radialErrors("1A", n, mixed.mesh);
    rows.push([n, ...gaps, plain, flux, Math.max(...[tpfa, lumped, mixed].map(({ summary }) => summary.imbalance))]);
  }
  const [gap, head, flux] = [2, 3, 4].map((column) =>
    orderOf(
      sizes,
      rows.map((row) => row[column]),
    ),
  );
  return {
    title: "Network case 1A: the three discretisations",
    columns: ["1/h", "lumped − tpfa", "mixed − tpfa", "mixed: head", "mixed: flux", "imbalance"],
    rows: [...rows, ["order", null, gap, head, flux, null]],
    note: "The lumped scheme is solved for fluxes and heads together. Heads are about 7e-3.",
    passes: gap > 1.8 && head > 1.8 && flux > 0.95 && rows.every((row) => row[1] < 1e-12 && row[5] <= 1e-10),
  };
}

export const suite: Suite = async (options) => [
  await radialTable("1A", options),
  await radialTable("1B", options),
  await twoTreeTable(options),
  await schemeTable(options),
];
