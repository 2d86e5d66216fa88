import type { Summary } from "../../src/results/summary.js";
import { networkProblem } from "../problems.js";
import { runMortise } from "../programs.js";
import type { BenchSuite } from "../suite.js";

const SCALES = {
  quick: { alone: 300, inRock: 20, steps: 5 },
  normal: { alone: 500, inRock: 100, steps: 20 },
  full: { alone: 3000, inRock: 300, steps: 50 },
};
/** Three years. */
const STEP = 1e8;
const DIFFUSION = 1e-11;
/** A step then goes through every cell, so that none gets layers. */
const THOROUGH_DIFFUSION = 1e-3;

/** By scene: the regions with layers, and without. */
function regionsOf(hasRock: boolean): object[] {
  const fractures = { diffusion: 1e-9 };
  const behind = { matrix_porosity: 0.005, matrix_diffusion: DIFFUSION };
  if (!hasRock) return [{ "*": { ...fractures, ...behind } }, { "*": fractures }];
  // The same θD gives both the same conductances.
  return [DIFFUSION, THOROUGH_DIFFUSION].map((diffusion) => ({
    "*": fractures,
    rock: { conductivity: 1e-9, porosity: (0.005 * DIFFUSION) / diffusion, diffusion },
  }));
}

export const suite: BenchSuite = async (options) => {
  const { alone, inRock, steps } = SCALES[options.scale];
  const threads = options.threads ? ["--threads", `${options.threads}`] : [];
  const rows = [false, true].map((hasRock) => {
    const fractures = hasRock ? inRock : alone;
    const [layered, plain] = regionsOf(hasRock).map((regions, k) => {
      const keys = { regions, transport: {}, time: { end: steps * STEP, step: STEP, outputs: [] } };
      const name = `layers-${hasRock ? "rock" : "alone"}-${k}`;
      const file = networkProblem(options, fractures, { name, hasRock, keys, inlet: { inflow_concentration: 1 } });
      return runMortise<Summary>(["solve", file, "-o", file.replace(/\.yaml$/, ""), "--no-report", ...threads]);
    });
    const [time, memory] = [layered.seconds / plain.seconds, layered.gigabytes / plain.gigabytes];
    return [
      fractures,
      hasRock,
      layered.json.unknowns,
      steps,
      layered.seconds,
      time,
      layered.gigabytes,
      memory,
    ] as const;
  });
  return [
    {
      title: "Transport with layers for matrix diffusion, against the same without",
      columns: ["fractures", "rock", "unknowns", "steps", "seconds", "ratio", "peak GB", "ratio"],
      rows,
      note: "Whole commands. The layers may at most double each. Meshed rock gets none once its porosity is small enough for a step to pass its cells.",
      passes: rows.every((row) => row[5] <= 2 && row[7] <= 2),
    },
  ];
};
