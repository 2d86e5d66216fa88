// Iteration counts of the network model's solvers as the grid is refined.
import { BLOCK_FORMS, MULTIGRIDS } from "../../../../../solvers/schemes/grid/settings.js";
import type { Table } from "../../../../results/table.js";
import type { ProblemInput } from "../../../schema.js";
import type { Suite, SuiteOptions } from "../../../verification/suite.js";
import { radialProblem } from "../radial.js";
import { twoTreeProblem } from "../two-trees.js";

interface Study {
  readonly name: string;
  readonly problemOf: (n: number) => ProblemInput;
  /** By 1/h: the paper's iterations, from its Tables 3 and 6. */
  readonly paper: Readonly<Record<number, number>>;
  readonly most: number;
}

const RADIAL: Study = {
  name: "1A",
  problemOf: (n) => radialProblem("1A", n),
  paper: { 16: 19, 32: 30, 64: 44, 128: 66, 256: 95, 512: 140 },
  most: 20,
};
const TWO_TREES: Study = { name: "2", problemOf: twoTreeProblem, paper: { 16: 24, 32: 33, 64: 43, 128: 61 }, most: 25 };

async function iterationsOf(problem: ProblemInput, options: SuiteOptions): Promise<number> {
  const { summary } = await options.solve({ ...problem, solver: { ...problem.solver, tolerance: 1e-6 } }, options);
  return summary.solver.iterations;
}

async function multigridTable(
  { name, problemOf, paper, most }: Study,
  sizes: readonly number[],
  options: SuiteOptions,
): Promise<Table> {
  const rows: number[][] = [];
  for (const n of sizes) {
    const row = [n, await iterationsOf(problemOf(n), options)];
    for (const preconditioner of MULTIGRIDS)
      row.push(await iterationsOf({ ...problemOf(n), solver: { preconditioner } }, options));
    rows.push([...row, paper[n]]);
  }
  return {
    title: `Network case ${name}: iterations of the two-point scheme to 1e-6`,
    columns: ["1/h", "default", ...MULTIGRIDS, "paper"],
    rows,
    note: `The default may take ${most}. The counts include the iterations that only improve the balance.`,
    passes: rows.every((row) => row[1] <= most),
  };
}

async function blockTable({ name, problemOf }: Study, sizes: readonly number[], options: SuiteOptions): Promise<Table> {
  const variants = (["lumped", "mixed"] as const).flatMap((scheme) =>
    BLOCK_FORMS.map((preconditioner) => ({ scheme, preconditioner })),
  );
  const rows: number[][] = [];
  for (const n of sizes) {
    const row = [n];
    for (const { scheme, preconditioner } of variants)
      row.push(await iterationsOf({ ...problemOf(n), scheme, solver: { preconditioner } }, options));
    rows.push([...row, await iterationsOf({ ...problemOf(n), scheme: "mixed" }, options)]);
  }
  return {
    title: `Network case ${name}: iterations of the block preconditioners to 1e-6`,
    columns: [
      "1/h",
      ...variants.map(({ scheme, preconditioner }) => `${scheme}, ${preconditioner.slice("block-".length)}`),
      "mixed, default",
    ],
    rows,
    note: "MINRES for the diagonal form, and GMRES for the others. No count may exceed that of the coarsest grid by more than 2.",
    passes: rows.every((row) => variants.every((_, k) => row[k + 1] <= rows[0][k + 1] + 2)),
  };
}

export const suite: Suite = async (options) => {
  const { full } = options;
  return [
    await multigridTable(RADIAL, [16, 32, 64, 128, 256, 512].slice(0, full ? 6 : 4), options),
    await multigridTable(TWO_TREES, [16, 32, 64, 128].slice(0, full ? 4 : 2), options),
    await blockTable(RADIAL, [16, 32, 64, 128, 256].slice(0, full ? 5 : 3), options),
    ...(full ? [await blockTable(TWO_TREES, [8, 16, 32], options)] : []),
  ];
};
