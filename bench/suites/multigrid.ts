// The staggered scheme's multigrid over a range of sizes, and beside CG with hypre on the same pressure system.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { fourFractures } from "../../src/features/grid/verification/cases.js";
import type { Summary } from "../../src/results/summary.js";
import type { Entry } from "../../src/results/table.js";
import { solve } from "../../src/run/solve.js";
import { runPeers } from "../solver-peers.js";
import type { BenchSuite } from "../suite.js";

const TOLERANCE = 1e-10;
const SIZES = { quick: [40, 80], normal: [160, 320, 640], full: [160, 320, 640, 1280] };
/** A small grid is solved before its code is optimised, so each size gets at least this many cells in all. */
const MIN_CELLS = 500_000;
const REPEATS = 3;
const PEER_SECONDS = 60;

export const suite: BenchSuite = async ({ scale, folder, signal }) => {
  const sizes = SIZES[scale];
  const largest = sizes[sizes.length - 1];
  const output = join(folder, "multigrid-run");
  const solveOn = async (n: number, exports = false): Promise<Summary> => {
    const input = { ...fourFractures(n, "connected"), solver: { method: "multigrid", tolerance: TOLERANCE } } as const;
    return (await solve(input, { signal, threads: 1, ...(exports && { output, exportSystem: true, report: false }) }))
      .summary;
  };
  const { unknowns } = await solveOn(largest, true);
  const hypre = runPeers(output, TOLERANCE, PEER_SECONDS, ["CG + hypre"])?.runs[0];
  rmSync(output, { recursive: true });

  const best: Summary[] = [];
  for (const n of sizes) {
    const runs: Summary[] = [];
    while (runs.length < REPEATS || (scale !== "quick" && runs.length * n * n < MIN_CELLS)) runs.push(await solveOn(n));
    best.push(runs.sort((one, other) => one.seconds.solve - other.seconds.solve)[0]);
  }
  const costs = best.map((summary) => (1e6 * summary.seconds.solve) / summary.unknowns);
  const rows = best.map(({ unknowns: count, solver, seconds }, k): Entry[] => [
    "multigrid",
    `${sizes[k]}x${sizes[k]}`,
    count,
    solver.iterations,
    seconds.solve,
    costs[k],
  ]);
  if (hypre) {
    const name = hypre.end === "converged" ? hypre.name : `${hypre.name} (${hypre.end})`;
    rows.push([
      name,
      `${largest}x${largest}`,
      unknowns,
      hypre.iterations,
      hypre.seconds,
      (1e6 * hypre.seconds) / unknowns,
    ]);
  }
  const beside = hypre
    ? `Multigrid takes ${(best[best.length - 1].seconds.solve / hypre.seconds).toFixed(2)} of hypre's time.`
    : "hypre did not run: it needs python3-petsc4py.";
  return [
    {
      title: "Multigrid on four connected fractures",
      columns: ["solver", "grid", "unknowns", "iterations", "seconds", "µs an unknown"],
      rows,
      note:
        `Set-up and solution to ${TOLERANCE} on one thread; ours is the best of ${REPEATS} to 20 in a warm process. ` +
        `The time per unknown is level within a factor ${(Math.max(...costs) / Math.min(...costs)).toFixed(2)}. ${beside}`,
    },
  ];
};
