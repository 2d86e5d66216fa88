// `!include`, `!include_csv` and `$INPUT_DIR$`. All paths are relative to the main deck.
import { z } from "zod";
import { InputError } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import { readBytes } from "../../../meshes/formats/files.js";
import { decodeText, parseDecimal } from "../../../meshes/formats/text.js";
import type { KeyPath, Origin } from "../../problem/origin.js";
import { parseYaml } from "../../problem/yaml.js";
import { checkPart, isRecord, record, type Warn } from "./records.js";
import { parseTagged } from "./tagged-yaml.js";

const yamlKeys = record({ file: z.string() });
const csvKeys = record({
  file: z.string(),
  format: z.unknown().nonoptional(),
  separator: z.string().default(","),
  n_head_lines: z.int().min(0).default(0),
});

function mapEntries(data: unknown, change: (value: unknown, key: string | number) => unknown): unknown {
  if (Array.isArray(data)) return data.map(change);
  if (!isRecord(data)) return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, change(value, key)]));
}

function withType(content: unknown, type: string | undefined): unknown {
  if (type === undefined) return content;
  return { ...(isRecord(content) ? content : content === null ? {} : { value: content }), TYPE: type };
}

/** Any run of separators and blanks divides the columns, so these files are not CSV in the usual sense. */
function itemsOf(text: string, file: string, { format, separator, n_head_lines }: z.output<typeof csvKeys>): unknown[] {
  const cell = new RegExp(`"[^"]*"|[^\\s${separator.replace(/[\\\]^-]/g, "\\$&")}]+`, "g");
  return text.split("\n").flatMap((line, row) => {
    const cells = (line.match(cell) ?? []).map((one) => one.replace(/^"(.*)"$/, "$1"));
    if (row < n_head_lines || cells.length === 0) return [];
    const column = (_: string, k: string): string => {
      if (Number(k) < cells.length) return cells[Number(k)];
      throw new InputError({ file, line: row + 1 }, `the line has no column $${k}`, "Check separator and n_head_lines");
    };
    const fill = (template: unknown): unknown => {
      if (typeof template !== "string") return mapEntries(template, fill);
      const filled = template.replace(/\$(\d+)/g, column);
      if (filled === template) return template;
      if (/^(true|false)$/.test(filled)) return filled === "true";
      return Number.isFinite(parseDecimal(filled)) ? parseDecimal(filled) : filled;
    };
    return [fill(format)];
  });
}

export function expandIncludes(deck: unknown, origin: Origin, inputFolder: string, warn: Warn): unknown {
  let count = 0;
  const expand = (data: unknown, keyPath: KeyPath, open: readonly string[]): unknown => {
    if (typeof data === "string") return data.replace(/\$INPUT_DIR\$|\$\{INPUT\}/g, () => inputFolder);
    if (typeof data !== "object") return data;
    const place = origin.at(...keyPath);
    checkLimit(place, "levels of keys", keyPath.length, limits.formulaDepth, "Remove the alias that holds itself");
    const expanded = mapEntries(data, (value, key) => expand(value, [...keyPath, key], open));
    if (!isRecord(expanded)) return expanded;
    const { TYPE, value, ...keys } = expanded;
    const [kind, type] = `${TYPE}`.split(":");
    if (kind !== "include" && kind !== "include_csv") return expanded;
    checkLimit(place, "includes", ++count, limits.yamlAliases, "Join some of the files");
    const reading = { origin, keyPath, warn };
    const csv = kind === "include_csv" ? checkPart(csvKeys, keys, reading) : undefined;
    const path = origin.resolve((csv ?? checkPart(yamlKeys, { file: value, ...keys }, reading)).file);
    if (open.includes(path)) throw new InputError(place, `${path} includes itself`, "Remove that include");
    const text = decodeText(readBytes(path, place), path);
    if (csv) return itemsOf(text, path, csv).map((item) => withType(item, type));
    parseYaml(text, path); // For its errors, which name the line.
    return withType(expand(parseTagged(text), keyPath, [...open, path]), type);
  };
  return expand(deck, [], []);
}
