import { InputError } from "../../core/errors.js";
import { type RunOptions, report } from "../../core/run-options.js";
import { fileSystem, paths, protectInputs, readBytes, writeFile } from "../../meshes/formats/files.js";
import { readTable } from "../../meshes/formats/table.js";
import { mergeMeshes } from "../../meshes/merge.js";
import type { Mesh } from "../../meshes/mesh.js";
import { findFrames } from "../results/find-results.js";
import { readResult } from "../results/sub-cells.js";
import { balanceChart } from "./charts.js";
import { formatPage, type Page } from "./html.js";
import { SceneBuilder } from "./scene.js";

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
  writeFile(output, formatPage({ title, scene, charts: [], ...(named.length === 1 ? runOf(named[0]) : {}) }));
}

/** The summary and the balance that lie beside a result. */
function runOf(path: string): Partial<Page> {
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
  try {
    return { summary: Object(JSON.parse(text)), charts: [balanceChart(rows)] };
  } catch (error) {
    throw new InputError(
      { file: summaryPath },
      `it is not JSON (${(error as Error).message})`,
      "Remove it, or solve again",
    );
  }
}
