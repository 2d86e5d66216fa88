// The synthetic organ: its solve beside hypre's at a million unknowns, and its memory at whole-organ size.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { report } from "../../core/run-options.js";
import { syntheticOrgan, writeOrgan } from "../../src/features/trees/organ/organ.js";
import type { Summary } from "../../src/results/summary.js";
import type { Entry } from "../../src/results/table.js";
import { runMortise } from "../programs.js";
import { describePeers, runPeers } from "../solver-peers.js";
import type { BenchSuite } from "../suite.js";

const TOLERANCE = 1e-6;
const SCALES = {
  quick: { compared: 2e4, largest: 5e4, cap: 5 },
  normal: { compared: 2e5, largest: 1e6, cap: 20 },
  full: { compared: 1e6, largest: 8e6, cap: 60 },
};

export const suite: BenchSuite = async (options) => {
  const { compared, largest, cap } = SCALES[options.scale];
  const [folder, output] = ["organ", "organ-run"].map((name) => join(options.folder, name));
  const solve = (problem: string, ...flags: string[]): ReturnType<typeof runMortise<Summary>> =>
    runMortise<Summary>([
      "solve",
      problem,
      "-o",
      output,
      "--no-report",
      "--set",
      `solver.tolerance=${TOLERANCE}`,
      ...flags,
    ]);
  const generate = (unknowns: number): string => writeOrgan(syntheticOrgan({ unknowns }), folder, { overwrite: true });

  report(options, "beside hypre", 0);
  const problem = generate(compared);
  const ours = [solve(problem, "--threads", "1").json, solve(problem, "--threads", "2", "--export-system").json];
  const peers = runPeers(output, TOLERANCE, cap, ["CG + hypre"]);
  const [hypre] = peers?.runs ?? [];
  const rows = ours.map(({ solver, seconds }, k): Entry[] => [
    `mortise, ${k + 1} thread${k > 0 ? "s" : ""}`,
    solver.iterations,
    solver.residual,
    seconds.solve,
    hypre ? seconds.solve / hypre.seconds : null,
  ]);
  if (hypre) rows.push([`${hypre.name} (${hypre.end})`, hypre.iterations, hypre.residual, hypre.seconds, 1]);

  report(options, "whole organ", 0.4);
  const {
    json,
    gigabytes,
    seconds: total,
  } = solve(generate(largest), ...(options.threads ? ["--threads", `${options.threads}`] : []));
  const { unknowns, solver, imbalance, seconds } = json;
  for (const made of [folder, output]) rmSync(made, { recursive: true, force: true });
  return [
    {
      title: `A synthetic organ of ${ours[0].unknowns} unknowns: set-up and solve to ${TOLERANCE}`,
      columns: ["solver", "iterations", "residual", "seconds", "over hypre"],
      rows,
      note: `Ours goes on until the water balances, and so ends at a smaller residual. ${describePeers(peers, cap)}`,
    },
    {
      title: "A synthetic organ, from its files to its results",
      columns: [
        "unknowns",
        "iterations",
        "operator complexity",
        "imbalance",
        "peak GB",
        "transfer s",
        "assemble s",
        "solve s",
        "write s",
        "total s",
      ],
      rows: [
        [
          unknowns,
          solver.iterations,
          Number(solver.operator_complexity),
          imbalance,
          gigabytes,
          seconds.intersect,
          seconds.assemble,
          seconds.solve,
          seconds.write,
          total,
        ],
      ],
      note: "Hodneland, Hu and Nordbotten take 138 iterations for their brain of 8.8 million unknowns, which is other data.",
    },
  ];
};
