// Arrarás, Gaspar, Portero and Rodrigo (2019): Tables 1 to 3, and the random fields of section 4.1.1.
import { pause } from "../../../../../core/run-options.js";
import { fourierFactors } from "../../../../../solvers/schemes/grid/multigrid/fourier.js";
import { maternField } from "../../../../problem/fields/matern-field.js";
import type { Table } from "../../../../results/table.js";
import type { ProblemInput } from "../../../schema.js";
import type { Suite, SuiteOptions } from "../../../verification/suite.js";
import { fourFractures, oneFracture, regularNetwork, variableFracture } from "../cases.js";
import { asymptoticFactor, countCycles } from "../cycles.js";

const REDUCTION = 1e-10;
const MAX_IN_TABLE_1 = 10;
const MAX_ON_RANDOM_FIELDS = 15;

/** The fracture's conductivity, then the cycles alone and the iterations of FGMRES on 32 × 16 to 512 × 256. */
const TABLE_1: readonly [number, number[], number[]][] = [
  [1e-6, [8, 8, 9, 9, 9], [8, 8, 9, 9, 9]],
  [1e-4, [8, 8, 9, 9, 9], [8, 8, 9, 9, 9]],
  [1e-2, [8, 8, 9, 9, 9], [8, 8, 9, 9, 9]],
  [1e2, [10, 9, 9, 10, 10], [9, 9, 9, 9, 10]],
  [1e4, [8, 9, 9, 9, 10], [9, 9, 10, 10, 10]],
  [1e6, [8, 9, 9, 9, 10], [9, 9, 10, 10, 10]],
];
/** On 40² to 1280². */
const TABLE_2 = { apart: [9, 9, 10, 10, 11, 11], connected: [11, 11, 11, 12, 13, 13] } as const;
const RANDOM_FIELDS = [
  { name: "Φ1", length: 0.3, log10_variance: 1, published: 9 },
  { name: "Φ2", length: 0.1, log10_variance: 3, published: 13 },
];

/** The iterations for the reduction, and those that `solve` adds to close the water balance. */
async function fgmresIterations(input: ProblemInput, options: SuiteOptions): Promise<[number, number]> {
  const { summary } = await options.solve({ ...input, solver: { method: "multigrid", tolerance: REDUCTION } }, options);
  const balancing = summary.solver.balancing_iterations as number;
  return [summary.solver.iterations - balancing, balancing];
}

async function table1(options: SuiteOptions): Promise<Table> {
  const rows: [string, string, number, number, number, number][] = [];
  for (const [conductivity, alone, inside] of TABLE_1) {
    for (let k = 0, n = 16; k < (options.full ? 5 : 3); k++, n *= 2) {
      const input = oneFracture(n, conductivity);
      const ours = [countCycles(input, REDUCTION), ...(await fgmresIterations(input, options))];
      rows.push([conductivity.toExponential(), `${2 * n}x${n}`, ours[0], alone[k], ours[1], inside[k]]);
    }
  }
  return {
    title: "Multigrid, one fracture (Table 1)",
    columns: ["Kf", "grid", "cycles", "paper", "FGMRES", "paper"],
    rows,
    note: `W(2,2) cycles for a reduction by 1e-10. It agrees if no count is above ${MAX_IN_TABLE_1}.`,
    passes: rows.every((row) => Math.max(row[2], row[4]) <= MAX_IN_TABLE_1),
  };
}

async function table2(options: SuiteOptions): Promise<Table> {
  const rows: [string, string, number, number][] = [];
  for (const layout of ["apart", "connected"] as const) {
    for (let k = 0, n = 40; k < (options.full ? 6 : 3); k++, n *= 2) {
      await pause(options, "verify", k / 6);
      rows.push([layout, `${n}x${n}`, countCycles(fourFractures(n, layout), REDUCTION), TABLE_2[layout][k]]);
    }
  }
  return {
    title: "Multigrid, four fractures (Table 2)",
    columns: ["fractures", "grid", "cycles", "paper"],
    rows,
    note: "It agrees if no count is above the paper's.",
    passes: rows.every(([, , ours, published]) => ours <= published),
  };
}

async function randomFields(options: SuiteOptions): Promise<Table> {
  const rows: [string, string, number, number, number, number][] = [];
  const samples = options.full ? 10 : 6;
  for (const { name, published, ...field } of RANDOM_FIELDS) {
    for (const n of options.full ? [16, 32, 64, 128, 256] : [16, 32]) {
      const counts: number[][] = [];
      for (let seed = 1; seed <= samples; seed++) {
        const matern = {
          ...field,
          min: [0, 0],
          max: [2, 1],
          cells: [2 * n, n],
          smoothness: 0.5,
          geometric_mean: 1,
          seed,
        };
        const rock = maternField({ matern }, { file: name });
        counts.push(await fgmresIterations(oneFracture(n, seed % 2 === 0 ? 1e2 : 1e-2, rock), options));
      }
      const mean = (k: number): number => counts.reduce((sum, count) => sum + count[k], 0) / samples;
      rows.push([name, `${2 * n}x${n}`, mean(0), Math.max(...counts.map(([count]) => count)), published, mean(1)]);
    }
  }
  return {
    title: "FGMRES with multigrid, log-normal Matérn fields",
    columns: ["field", "grid", "mean", "most", "paper's mean", "more to balance"],
    rows,
    note: `Seeds 1 to ${samples}, with Kf = 1e-2 and 1e2 in turn, and line smoothing. It agrees if no mean for the reduction by 1e-10 is above ${MAX_ON_RANDOM_FIELDS}. A solve then goes on until the imbalance is below 3e-9.`,
    passes: rows.every(([, , mean]) => mean <= MAX_ON_RANDOM_FIELDS),
  };
}

function table3(): Table {
  const { twoGrid } = fourierFactors(4);
  return {
    title: "Convergence factors of multigrid (Table 3)",
    columns: ["case", "factor", "paper"],
    rows: [
      ["local Fourier analysis", twoGrid, 0.04],
      ["one fracture, Kf = 1e2, 128x64", asymptoticFactor(oneFracture(64, 1e2)), 0.039],
      ["one fracture of varying Kf, 128x64", asymptoticFactor(variableFracture(64)), 0.077],
      ["four fractures apart, 80x80", asymptoticFactor(fourFractures(80, "apart")), 0.045],
      ["four connected fractures, 80x80", asymptoticFactor(fourFractures(80, "connected")), 0.08],
      ["regular network, conductive, 64x64", asymptoticFactor(regularNetwork(64, 1e4)), 0.085],
      ["regular network, blocking, 64x64", asymptoticFactor(regularNetwork(64, 1e-4)), 0.085],
    ],
    note: "Four smoothing steps. It agrees if the Fourier factor rounds to the paper's.",
    passes: twoGrid.toFixed(2) === "0.04",
  };
}

export const suite: Suite = async (options) => [
  await table1(options),
  await table2(options),
  await randomFields(options),
  table3(),
];
