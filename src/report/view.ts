import { InputError } from "../../core/errors.js";
import { type RunOptions, report } from "../../core/run-options.js";
import { fileSystem, paths, protectInputs, readBytes, writeFile } from "../../meshes/formats/files.js";
import { readTable } from "../../meshes/formats/table.js";
import { mergeMeshes } from "../../meshes/merge.js";
import type { Mesh } from "../../meshes/mesh.js";
import { findFrames } from "../results/find-results.js";
import { readResult } from "../results/sub-cells.js";
import type { Summary } from "../results/summary.js";
import { balanceChart, levelChart } from "./charts.js";
import { arrivalsIn, type Tables, tableCharts, travelTimeCharts } from "./curves.js";
import { formatPage, type Page } from "./html.js";
import { SceneBuilder } from "./scene.js";

/** By file: the entry of the summary that a run with that file has. */
const WRITTEN_WITH: Readonly<Record<string, string>> = {
  "observations.csv": "observations",
  "breakthrough.csv": "transport",
  "sections.csv": "sections",
  "particles.csv": "particles",
};

/** Writes one page that shows meshes or results together. Each is a `Mesh`, a mesh file, a `.pvd` or a result folder. */
export function writeView(
  output: string,
  shown: string | Mesh | readonly (string | Mesh)[],
  options: RunOptions = {},
): void {
  const sources = [shown].flat();
  const stored = sources.map((source) => (typeof source === "string" ? findFrames(source) : []));
  const named = sources.filter((source) => typeof source === "string");
  protectInputs(output, [...named, ...stored.flat().map(({ path }) => path)]);
  const [series, another] = stored.filter((frames) => frames.length > 1);
  if (another || sources.length === 0)
    throw new InputError({ file: output }, "a page shows one time series, or meshes", "Give one series at most");
  const steady = sources.flatMap((source, k) =>
    stored[k] === series ? [] : typeof source === "string" ? readResult(stored[k][0].path, options) : source,
  );
  const together = (meshes: Mesh[]): Mesh => (meshes.length === 1 ? meshes[0] : mergeMeshes(meshes));
  let scene: SceneBuilder | undefined;
  for (const [k, { time, path }] of (series ?? []).entries()) {
    const mesh = together([readResult(path, options), ...steady]);
    scene ??= new SceneBuilder(mesh);
    scene.add(time, mesh);
    report(options, "read", (k + 1) / series.length);
  }
  if (!scene) {
    const mesh = together(steady);
    scene = new SceneBuilder(mesh);
    scene.add(0, mesh);
  }
  const title = sources
    .map((source) => paths().basename(typeof source === "string" ? source : source.source))
    .join(", ");
  writeFile(output, formatPage({ title, scene, charts: [], ...(named.length === 1 ? runOf(named[0], options) : {}) }));
}

/** The summary, the tables and the pathlines that lie beside a result. */
function runOf(path: string, options: RunOptions): Partial<Page> {
  const { basename, dirname, join } = paths();
  const folder = /^result\.(vtu|pvd)$/.test(basename(path)) ? dirname(path) : path;
  const [summaryPath, balancePath] = ["summary.json", "balance.csv"].map((name) => join(folder, name));
  if (![summaryPath, balancePath].every(fileSystem().existsSync)) return {};
  const table = readTable(balancePath);
  const [time, name, flux] = ["time", "name", "flux"].map((column) => table.require(column));
  const rows = table.rows.map((row) => ({
    time: table.number(row, time),
    name: table.text(row, name),
    flux: table.number(row, flux),
  }));
  const text = new TextDecoder().decode(readBytes(summaryPath));
  const summary = summaryIn(text, summaryPath);
  // A file that the summary does not tell of is the user's own.
  const tables: Tables = (file) => {
    const isOwn = summary[WRITTEN_WITH[file]] !== undefined && fileSystem().existsSync(join(folder, file));
    return isOwn ? new TextDecoder().decode(readBytes(join(folder, file))) : undefined;
  };
  const [particles, pathlines] = [tables("particles.csv"), join(folder, "pathlines.vtu")];
  return {
    summary,
    curves: [...tableCharts(tables), ...(particles ? travelTimeCharts(arrivalsIn(particles)) : [])],
    charts: [levelChart((summary as Partial<Summary>).accuracy?.levels), balanceChart(rows)],
    paths: particles && fileSystem().existsSync(pathlines) ? readResult(pathlines, options) : undefined,
  };
}

function summaryIn(text: string, summaryPath: string): Readonly<Record<string, unknown>> {
  try {
    return Object(JSON.parse(text));
  } catch (error) {
    throw new InputError(
      { file: summaryPath },
      `it is not JSON (${(error as Error).message})`,
      "Remove it, or solve again",
    );
  }
}
