// The advancing front within a solve, where the adjacency that it needs is built anyway.
import { join } from "node:path";
import type { Summary } from "../../src/results/summary.js";
import { cubeProblem } from "../problems.js";
import { runMortise } from "../programs.js";
import type { BenchSuite } from "../suite.js";

const TETRAHEDRA = { quick: 8000, normal: 1e6, full: 1e6 };

export const suite: BenchSuite = async (options) => {
  const tetrahedra = TETRAHEDRA[options.scale];
  const threads = options.threads ? ["--threads", `${options.threads}`] : [];
  const results = (["planes", "discs"] as const).map((scene) => {
    const args = ["solve", cubeProblem(options, scene, tetrahedra), "-o", join(options.folder, "results-front")];
    const [auto, front] = ["auto", "bih-front"].map(
      (search) => runMortise<Summary>([...args, "--search", search, "--no-report", ...threads]).json,
    );
    const times = [auto.seconds.intersect, front.seconds.intersect];
    return { row: [scene, tetrahedra, ...times, times[1] / times[0]], agree: auto.flux.inlet === front.flux.inlet };
  });
  return [
    {
      title: "The advancing front within solve",
      columns: ["scene", "tetrahedra", "auto", "bih-front", "ratio"],
      rows: results.map(({ row }) => row),
      note: "The summary's seconds.intersect of one run, which includes the coupling. The inflows must agree to the last bit.",
      passes: results.every(({ agree }) => agree),
    },
  ];
};
