// Times the whole command on a cube of eight blocks whose faces do not match, beside one block of as many tetrahedra.
import { join } from "node:path";
import { report } from "../../core/run-options.js";
import type { Summary } from "../../src/results/summary.js";
import type { Entry } from "../../src/results/table.js";
import { blocksProblem } from "../problems.js";
import { medianOf, runMortise } from "../programs.js";
import type { BenchSuite } from "../suite.js";

/** A cube of n³ cells has 6 n³ tetrahedra. Blocks that share a face never have the same n. */
const SCALES = {
  quick: { one: 11, eight: [5, 6], repeats: 1 },
  normal: { one: 27, eight: [13, 14], repeats: 3 },
  full: { one: 55, eight: [27, 28], repeats: 3 },
};

export const suite: BenchSuite = async (options) => {
  const { one, eight, repeats } = SCALES[options.scale];
  const threads = options.threads ? ["--threads", `${options.threads}`] : [];
  const models = [[one], [0, 1, 1, 0, 1, 0, 0, 1].map((parity) => eight[parity])];
  const problems = models.map((cells) => blocksProblem(options, cells));
  // The models take turns, so that a change in the machine's load meets both.
  const rounds = Array.from({ length: repeats }, (_, round) => {
    report(options, "blocks", round / repeats);
    return problems.map((problem, k) =>
      runMortise<Summary>(["solve", problem, "-o", join(options.folder, `results-${k}`), ...threads]),
    );
  });
  const timings = models.map((_, k) => medianOf(rounds.map((round) => round[k])));
  const rows = timings.map(({ json, seconds, gigabytes }, k): Entry[] => [
    models[k].length,
    models[k].reduce((sum, n) => sum + 6 * n ** 3, 0),
    json.unknowns,
    seconds,
    seconds / timings[0].seconds,
    json.solver.iterations,
    gigabytes,
    Math.abs(json.flux.inlet - 1),
  ]);
  return [
    {
      title: "Blocks that do not match",
      columns: ["blocks", "tetrahedra", "unknowns", "s", "of one block", "iterations", "GB", "error of the inflow"],
      rows,
      note: `Seconds of solve with its report; the median of ${repeats}. The exact inflow is 1.`,
    },
  ];
};
