// Times whole commands by stage, from the start of the process to its end, beside another build of mortise.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../core/errors.js";
import { report } from "../../core/run-options.js";
import type { Summary } from "../../src/results/summary.js";
import type { Entry } from "../../src/results/table.js";
import { cubeProblem, networkProblem } from "../problems.js";
import { MAIN, medianOf, runMortise, runProgram } from "../programs.js";
import type { BenchSuite } from "../suite.js";

const SCALES = {
  quick: { tetrahedra: 8000, fractures: 50, repeats: 1 },
  normal: { tetrahedra: 125_000, fractures: 1000, repeats: 3 },
  full: { tetrahedra: 1e6, fractures: 10_000, repeats: 3 },
};
const STAGES = ["read", "intersect", "assemble", "solve", "write"];

/** `figures` follow the total in a row. */
type Timing = { readonly seconds: number; readonly figures: Entry[] };

function mainOf(build: string): string {
  const main = resolve(build, "dist/cli/main.js");
  if (existsSync(main)) return main;
  throw new InputError({ file: build }, "it has no dist/cli/main.js", "Name the folder of a mortise that is built");
}

export const suite: BenchSuite = async (options) => {
  const { tetrahedra, fractures, repeats } = SCALES[options.scale];
  const builds = [MAIN, ...(options.beside === undefined ? [] : [mainOf(options.beside)])];
  const threads = options.threads ? ["--threads", `${options.threads}`] : [];
  const solving =
    (problem: string) =>
    (main: string): Timing => {
      const output = join(options.folder, `results-${builds.indexOf(main)}`);
      const { json, seconds, gigabytes } = runMortise<Summary>(["solve", problem, "-o", output, ...threads], main);
      const spent: Partial<Record<string, number>> = json.seconds;
      const stages = STAGES.map((stage) => spent[stage] ?? null);
      const rest = stages.reduce((left: number, stage) => left - (stage ?? 0), seconds);
      return { seconds, figures: [...stages, rest, json.unknowns, gigabytes, json.flux.inlet] };
    };
  const jobs = Object.entries({
    "--version": (main: string): Timing => ({ ...runProgram(process.execPath, [main, "--version"]), figures: [] }),
    "3000 tetrahedra, 2 planes": solving(cubeProblem(options, "planes", 3000)),
    [`${tetrahedra} tetrahedra, 200 discs`]: solving(cubeProblem(options, "discs", tetrahedra)),
    [`${fractures} fractures`]: solving(networkProblem(options, fractures)),
  });
  const rows = jobs.flatMap(([name, run], k) => {
    report(options, "commands", k / jobs.length);
    // The builds take turns, so that a change in the machine's load meets both.
    const rounds = Array.from({ length: repeats }, () => builds.map(run));
    const timings = builds.map((_, b) => medianOf(rounds.map((round) => round[b])));
    return timings.map(({ seconds, figures }, b): Entry[] => {
      const ratio = b === 0 && timings[1] ? seconds / timings[1].seconds : null;
      return [name, b === 0 ? "this" : "other", seconds, ratio, ...figures];
    });
  });
  return [
    {
      title: "Whole commands",
      columns: ["job", "build", "s", "of the other", ...STAGES, "rest", "unknowns", "GB", "inflow"],
      rows,
      note: `Seconds of solve with its report; the median of ${repeats}. The rest is the start and all that no stage counts. The other build is ${options.beside ?? "named by --beside"}.`,
    },
  ];
};
