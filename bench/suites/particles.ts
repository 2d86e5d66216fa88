import type { Summary } from "../../src/results/summary.js";
import { networkProblem } from "../problems.js";
import { runMortise } from "../programs.js";
import type { BenchSuite } from "../suite.js";

/** Particles cut the rock at every fracture, which makes three times the unknowns of the fractures alone. */
const SCALES = {
  quick: { particles: 1000, alone: 300, inRock: 50 },
  normal: { particles: 10_000, alone: 1000, inRock: 300 },
  full: { particles: 100_000, alone: 10_000, inRock: 1000 },
};

export const suite: BenchSuite = async (options) => {
  const { particles, alone, inRock } = SCALES[options.scale];
  const threads = options.threads ? ["--threads", `${options.threads}`] : [];
  const rows = [false, true].map((hasRock) => {
    const fractures = hasRock ? inRock : alone;
    const keys = { particles: { release: "inlet", count: particles } };
    const file = networkProblem(options, fractures, { name: `particles-${hasRock ? "rock" : "alone"}`, hasRock, keys });
    const args = ["solve", file, "-o", file.replace(/\.yaml$/, ""), "--no-report", ...threads];
    const { json, gigabytes } = runMortise<Summary>(args);
    const { solve, track = NaN } = json.seconds;
    return [fractures, hasRock, json.unknowns, particles, solve, track, track / solve, gigabytes] as const;
  });
  return [
    {
      title: "Particles through a stochastic network",
      columns: ["fractures", "rock", "unknowns", "particles", "flow's solve, s", "tracking, s", "ratio", "peak GB"],
      rows,
      note: "At the full scale, tracking may take no longer than the flow's solve.",
      ...(options.scale === "full" && { passes: rows.every((row) => row[6] <= 1) }),
    },
  ];
};
