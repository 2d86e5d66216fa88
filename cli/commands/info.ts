import type { BlockInfo } from "../../src/meshes/blocks.js";
import type { Defects } from "../../src/meshes/defects.js";
import { type MeshInfo, meshInfo } from "../../src/meshes/info.js";
import { type Entry, formatTable } from "../../src/results/table.js";
import { type Definition, perform } from "../command.js";

const KINDS = ["points", "segments", "triangles", "tetrahedra"];
const MAX_ROWS = 50;

function table(title: string, columns: string[], rows: Entry[][]): string[] {
  const note = rows.length > MAX_ROWS ? `And ${rows.length - MAX_ROWS} more; --json lists all.` : undefined;
  return rows.length === 0 ? [] : [formatTable({ title, columns, rows: rows.slice(0, MAX_ROWS), note })];
}

function describeDefects(defects: Defects): string {
  const tags = (list: readonly number[]): string => `(first tags: ${list.join(", ")})`;
  const findings: [number, string][] = [
    [defects.duplicateElements, `duplicate elements ${tags(defects.duplicateTags)}`],
    [defects.zeroMeasure, `elements of zero measure ${tags(defects.zeroMeasureTags)}`],
    [defects.coincidentNodes, "coincident nodes, at which elements do not join"],
    [defects.unusedNodes, "nodes that are no element's corner"],
    [defects.parts > 1 ? defects.parts : 0, "separate parts, which share no node"],
  ];
  const lines = findings.filter(([count]) => count > 0).map(([count, what]) => `  ${count} ${what}`);
  return lines.length === 0 ? "No defects." : ["Defects", ...lines].join("\n");
}

function describeContacts({ touching, nearlyTouching, overlapping }: BlockInfo): string[] {
  const findings: [number, string][] = [
    [touching, `Sides that do not match touch over ${touching.toPrecision(3)}; solve joins them.`],
    [nearlyTouching, `Sides nearly touch over ${nearlyTouching.toPrecision(3)}; attach_distance can join them.`],
    [overlapping, `${overlapping} elements overlap another block.`],
  ];
  return findings.filter(([size]) => size > 0).map(([, line]) => line);
}

function describe(path: string, info: MeshInfo): string {
  const point = (xyz: readonly number[]): string => `(${xyz.map((value) => Number(value.toPrecision(10))).join(", ")})`;
  const extent = info.bounds ? ` from ${point(info.bounds.min)} to ${point(info.bounds.max)}` : "";
  const elements = Object.entries(info.quality).map(([dim, quality]): Entry[] => [
    KINDS[Number(dim)],
    info.elements[dim],
    info.measure[dim],
    quality.shortestEdge,
    quality.longestEdge,
    ...[quality.smallestAngle, quality.largestAngle, quality.meanShape, quality.worstShape, quality.worstTag].map(
      (value) => value ?? null,
    ),
  ]);
  const columns = [
    "kind",
    "count",
    "measure",
    "min edge",
    "max edge",
    "min angle",
    "max angle",
    "mean shape",
    "worst",
    "its tag",
  ];
  const regions = info.regions.map(({ name, dim, elements, measure }, index) => [index, name, dim, elements, measure]);
  const fields = info.fields.map(({ name, components, min, max }) => [name, components, min, max]);
  return [
    `${path} (${info.format}): ${info.nodes} nodes${extent}\n`,
    ...table("Elements", columns, elements),
    ...table("Regions", ["index", "name", "dim", "elements", "measure"], regions),
    ...table("Cell data", ["name", "components", "min", "max"], fields),
    describeDefects(info.defects),
    ...(info.blocks ? describeContacts(info.blocks) : []),
    ...info.outside.map(({ name, share }) => `${Math.round(100 * share)} % of ${name} lies outside the rock.`),
  ].join("\n");
}

export const define: Definition = (command) => {
  command
    .description("show the counts, regions, quality and defects of a mesh")
    .argument("<mesh>", "an MSH, VTK, STL, OBJ, Medit, AVS, Exodus or GOCAD file")
    .option("--region-array <name>", "in a VTK file: the cell data that number the regions");
  perform<[string], { regionArray?: string }>(command, "mortise info rock.msh", ([path], { regionArray }, options) => {
    const info = meshInfo(path, { ...options, regionArray });
    return { json: info, text: describe(path, info) };
  });
};
