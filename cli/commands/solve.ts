import type { Summary } from "../../src/results/summary.js";
import { readProblem } from "../../src/run/read-problem.js";
import { solve } from "../../src/run/solve.js";
import { type Definition, perform, positiveInteger, repeated } from "../command.js";

interface Flags {
  readonly output: string;
  readonly accuracy?: string;
  readonly coupling?: string;
  readonly search?: string;
  readonly solver?: string;
  readonly subdomains?: number;
  readonly ranks?: number;
  readonly set?: string[];
  readonly exportSystem?: boolean;
  readonly resume?: boolean;
  readonly report: boolean;
}

function percent(share: number): string {
  return share < 1e-4 ? "below 0.01 %" : `${Number((100 * share).toPrecision(2))} %`;
}

function describe({ unknowns, solver, flux, imbalance, seconds, error, accuracy }: Summary, folder: string): string {
  const estimate = (name: string): string =>
    error?.flux[name] === undefined ? "" : ` (estimated error ${percent(error.flux[name])} of all inflows)`;
  const total = Object.values(seconds).reduce((sum, part) => sum + part);
  return [
    `Solved ${unknowns} unknowns in ${total.toFixed(2)} s (${solver.method}, iterations: ${solver.iterations}).`,
    ...Object.entries(flux).map(
      ([name, inflow]) => `  inflow through ${name}: ${inflow.toExponential(6)}${estimate(name)}`,
    ),
    ...(error ? [`  estimated error of the head: ${percent(error.head)} of its range`] : []),
    ...(accuracy
      ? [`  accuracy ${accuracy.reached ? "reached" : "not reached"} on level ${accuracy.levels.length}`]
      : []),
    `  imbalance: ${imbalance.toExponential(1)}`,
    `The results are in ${folder}`,
  ].join("\n");
}

export const define: Definition = (command) => {
  command
    .description("run a problem file or a Flow123d deck")
    .argument("<problem>", "a YAML file")
    .option("-o, --output <folder>", "where the results go", "results")
    .option("--coupling <method>", "auto, cut, embedded, jump, direct-p0, direct-p1, mortar-p0 or mortar-p1")
    .option("--accuracy <share>", "refine until the estimated errors are below this share, such as 0.01")
    .option("--search <search>", "how the elements that meet are found: auto, bih, bih-front or full-front")
    .option("--solver <method>", "auto, cholesky, icc, amg, bddc, multigrid or petsc")
    .option("--subdomains <n>", "number of subdomains for bddc", positiveInteger)
    .option("--ranks <n>", "number of MPI processes for petsc", positiveInteger)
    .option("--set <key=value>", "override a key of the file; may be repeated", repeated)
    .option("--export-system", "also write matrix.mtx and rhs.mtx")
    .option("--resume", "go on from the last output time in the folder")
    .option("--no-report", "do not write report.html");
  const example = "mortise solve problem.yaml -o results --set regions.rock.conductivity=1e-7";
  perform<[string], Flags>(command, example, async ([path], flags, options) => {
    const { output, coupling, search, solver, subdomains, ranks, set = [], exportSystem, resume, report } = flags;
    const byFlag = {
      accuracy: flags.accuracy,
      coupling,
      search,
      "solver.method": solver,
      "solver.subdomains": subdomains,
      "solver.ranks": ranks,
    };
    const overrides = Object.entries(byFlag).flatMap(([key, value]) => (value === undefined ? [] : `${key}=${value}`));
    const problem = readProblem(path, [...set, ...overrides]);
    const { summary } = await solve(problem, { ...options, output, exportSystem, resume, report });
    return { json: summary, text: describe(summary, output) };
  });
};
