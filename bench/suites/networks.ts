import type { Summary } from "../../src/results/summary.js";
import { networkProblem } from "../problems.js";
import { runMortise } from "../programs.js";
import type { BenchSuite } from "../suite.js";

const FRACTURES = { quick: [50, 200], normal: [1000, 10_000], full: [10_000, 100_000] };

export const suite: BenchSuite = async (options) => {
  const threads = options.threads ? ["--threads", `${options.threads}`] : [];
  const rows = FRACTURES[options.scale].map((count) => {
    const file = networkProblem(options, count);
    const { json, seconds, gigabytes } = runMortise<Summary>([
      "solve",
      file,
      "-o",
      file.replace(/\.yaml$/, ""),
      ...threads,
    ]);
    return [count, json.unknowns, json.solver.iterations, seconds, (1e6 * seconds) / json.unknowns, gigabytes] as const;
  });
  const [few, many] = rows;
  return [
    {
      title: "Stochastic networks in tight rock, as whole commands",
      columns: ["fractures", "unknowns", "iterations", "seconds", "µs an unknown", "peak GB"],
      rows,
      note: "At the full scale, the larger may take 1.5 times as long for an unknown, and 16 GB.",
      ...(options.scale === "full" && { passes: many[4] <= 1.5 * few[4] && many[5] < 16 }),
    },
  ];
};
