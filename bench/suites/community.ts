import { join } from "node:path";
import type { RunOptions } from "../../core/run-options.js";
import { writeFile } from "../../meshes/formats/files.js";
import type { SolveOptions } from "../../src/features/flow/context.js";
import type { Entry, Table } from "../../src/results/table.js";
import { CASES, type Case } from "../community/cases.js";
import { runCase } from "../community/compare.js";
import { publishedData, skippedTable } from "../community/data.js";
import type { BenchSuite } from "../suite.js";

/** The cases with `accuracy`, from meshes with four times the edges' length. */
async function refinedTable(data: string, cases: readonly Case[], options: RunOptions): Promise<Table> {
  const rows: Entry[][] = [];
  for (const one of cases) {
    const keys = { ...one.keys, accuracy: { tolerance: 0.01, max_unknowns: 3e5 } };
    const solves: number[] = [];
    let [begun, ended] = [performance.now(), 0];
    const start = begun;
    const timed: SolveOptions = {
      ...options,
      onProgress({ stage, fraction }) {
        // A mesh that turns out too large is assembled, but not solved.
        if (stage === "refine") begun = performance.now();
        else if (stage === "solve" && fraction === 0) solves.push(begun);
      },
      onFrame() {
        ended = performance.now();
      },
    };
    const { summary, comparisons } = await runCase(data, { ...one, size: 4 * one.size, keys }, timed);
    const overLast = (ended - start) / (ended - (solves.at(-1) ?? start));
    const seconds = Object.values(summary.seconds).reduce((sum, part) => sum + part);
    const { reached = false, levels = [] } = summary.accuracy ?? {};
    const work = levels.reduce((sum, { unknowns }) => sum + unknowns, 0) / summary.unknowns;
    const error = 100 * Math.max(...comparisons.map(({ rmsOverRange }) => rmsOverRange));
    rows.push([one.name, reached, summary.unknowns, seconds, error, overLast, work]);
  }
  const columns = [
    "case",
    "reached",
    "unknowns",
    "seconds",
    "rms / range, %",
    "time, all / last",
    "unknowns, all / last",
  ];
  const note = "The last level is timed from the bisection of its mesh to its result, with its estimate.";
  return { title: "The same with accuracy: 0.01, from coarse meshes", columns, rows, note };
}

/** Also writes a plot of each case's first curve to the folder. */
export const suite: BenchSuite = async (options) => {
  const title = "Community benchmarks for flow in fractured rock";
  const data = publishedData();
  if (data === undefined) return [skippedTable(title)];
  const rows: Entry[][] = [];
  const cases = CASES.filter(({ name }) => options.scale !== "quick" || name.startsWith("2d"));
  for (const one of cases) {
    const { summary, rockCells, fractureCells, comparisons } = await runCase(data, one, options);
    const seconds = Object.values(summary.seconds).reduce((sum, part) => sum + part);
    writeFile(join(options.folder, `${one.name}.svg`), [comparisons[0].plot]);
    for (const { curve, rmsOverRange, inBand } of comparisons) {
      rows.push([
        one.name,
        curve.file,
        rockCells,
        fractureCells,
        100 * rmsOverRange,
        inBand,
        summary.imbalance,
        seconds,
      ]);
    }
  }
  const columns = [
    "case",
    "curve",
    "rock cells",
    "fracture cells",
    "rms / range, %",
    "in band",
    "imbalance",
    "seconds",
  ];
  return [
    { title, columns, rows, note: "Samples within one element of a barrier are left out." },
    await refinedTable(data, cases, options),
  ];
};
