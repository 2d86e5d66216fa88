// What a build offers its users, in the form in which the folders beside this file record it for each release.
import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { readMesh } from "../../src/index.js";

/** "class", "function", "array" or "object". */
export function kindOf(value) {
  if (Array.isArray(value)) return "array";
  return typeof value === "function" && /^class\b/.test(String(value)) ? "class" : typeof value;
}

/** From a command's help: its arguments in order, and its flags, as `--search <>` and `--search=bih` for a choice. */
export function commandLine(help) {
  const usage = /^Usage: .*?\[options\](.*)/.exec(help)[1];
  const options = /^Options:\n(.*?)(?:\n\n|$(?!\n))/ms.exec(help)[1].split(/\n(?= {2}-)/);
  const flags = options.flatMap((option) => {
    const [, short, long, value] = /^ {2}(?:(-\w), )?(--[\w-]+)( <)?/.exec(option);
    const choices = /choices:((?:\s+"[^"]*",?)+)/.exec(option)?.[1].match(/[^\s",]+/g) ?? [];
    return [
      `${long}${value ? " <>" : ""}`,
      ...(short ? [`${short}=${long}`] : []),
      ...choices.map((choice) => `${long}=${choice}`),
    ];
  });
  return { arguments: usage.match(/\S+/g) ?? [], flags };
}

/**
 * Every key that a JSON Schema admits, as `a.b: type`, and every listed value, as `a.b = value`. A user's own name is
 * `*`, an item of a list is `[]`, and a definition that contains itself is entered once.
 */
export function schemaPaths(schema) {
  const paths = new Set();
  const visit = (node, path, entered) => {
    if (typeof node !== "object") return;
    if (node.$ref && !entered.includes(node.$ref)) {
      const [, section, name] = node.$ref.split("/");
      visit(schema[section][name], path, [...entered, node.$ref]);
    }
    for (const type of [node.type ?? []].flat()) paths.add(`${path}: ${type}`);
    if (node.type === "number") paths.add(`${path}: integer`);
    for (const value of [node.enum ?? node.const ?? []].flat()) paths.add(`${path} = ${value}`);
    for (const part of [node.allOf, node.anyOf, node.oneOf].flat()) visit(part, path, entered);
    for (const item of [node.items, node.prefixItems].flat()) visit(item, `${path}[]`, entered);
    for (const [key, child] of Object.entries({ ...node.properties, "*": node.additionalProperties }))
      visit(child, path ? `${path}.${key}` : key, entered);
  };
  visit(schema, "", []);
  return [...paths].filter((path) => !path.startsWith(":")).sort();
}

/** The keys of nested objects, as `a.b: type`. */
function keyPaths(object, prefix = "") {
  return Object.entries(object).flatMap(([key, value]) => [
    `${prefix}${key}: ${kindOf(value)}`,
    ...(kindOf(value) === "object" ? keyPaths(value ?? {}, `${prefix}${key}.`) : []),
  ]);
}

/** The arrays of a VTU file in their order, by section, as `name` or `name[components]`. */
function vtuArrays(path) {
  const [xml] = readFileSync(path, "latin1").split("<AppendedData");
  const arraysIn = (section) =>
    (new RegExp(`<${section}.*</${section}>`, "s").exec(xml)?.[0].match(/<DataArray[^>]*>/g) ?? []).map((tag) => {
      const components = /NumberOfComponents="(\d+)"/.exec(tag)?.[1] ?? "1";
      return `${/Name="([^"]*)"/.exec(tag)[1]}${components === "1" ? "" : `[${components}]`}`;
    });
  return { FieldData: arraysIn("FieldData"), PointData: arraysIn("PointData"), CellData: arraysIn("CellData") };
}

/** The rows of balance.csv that are not a region's, as the flux of each name at each time. */
function fluxHistory(path) {
  const [columns, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const [name, flux, kind] = ["name", "flux", "kind"].map((column) => columns.indexOf(column));
  const history = {};
  for (const row of rows.filter((cells) => cells[kind] !== "region"))
    history[row[name]] = [...(history[row[name]] ?? []), Number(row[flux])];
  return history;
}

/** The lowest and the highest head. Where a rate is prescribed, as at a pump, the flux alone would hold nothing. */
function headRange(path) {
  const { values } = readMesh(path).fields.find(({ name }) => name === "head");
  const heads = values.flatMap((ofDimension) => [...(ofDimension ?? [])]).filter(Number.isFinite);
  return [heads.reduce((a, b) => Math.min(a, b)), heads.reduce((a, b) => Math.max(a, b))];
}

/** The files in a folder of results, their columns, the summary's keys, the fluxes, and what the last VTU holds. */
export function resultsIn(folder) {
  const files = readdirSync(folder, { recursive: true })
    .map((file) => file.replaceAll(sep, "/"))
    .sort();
  const text = (file) => readFileSync(join(folder, file), "utf8");
  const tables = files.filter((file) => file.endsWith(".csv"));
  const summary = JSON.parse(text("summary.json"));
  const lastVtu = files.findLast((file) => file.endsWith(".vtu") && !file.includes("subcells"));
  return {
    files,
    columns: Object.fromEntries(tables.map((file) => [file, text(file).split("\n", 1)[0]])),
    arrays: vtuArrays(join(folder, lastVtu)),
    summary: keyPaths(summary),
    heads: headRange(join(folder, lastVtu)),
    flux: summary.flux,
    history: fluxHistory(join(folder, "balance.csv")),
  };
}

export const recorded = (file) => JSON.parse(readFileSync(join(import.meta.dirname, "0.1.0", file), "utf8"));

/** The items of `pinned` that `offered` lacks. */
export const lost = (pinned, offered) => pinned.filter((item) => !offered.includes(item));
