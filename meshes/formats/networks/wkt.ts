// Well-known text: a geometry a line, alone or in a column of a table.
import { InputError, type Place } from "../../../core/errors.js";
import type { Network } from "../../meshing/network.js";
import { isBlank, parseTable } from "../table.js";
import { parseDecimal } from "../text.js";
import { NETWORK_COLUMNS } from "./columns.js";
import type { NetworkFileOptions } from "./options.js";
import { type Geometry, networkOfMap } from "./trace-map.js";

const START =
  /(?:SRID=\d+;)?\b((?:multi)?(?:linestring|polygon|point)|\w*(?:curve|circularstring|collection)) ?(ZM|Z|M)?\s*(\(|EMPTY\b)/gi;
/** Takes a geometry's place in its row, so that its commas separate no cells. As a number, it marks the row as data. */
const STAND_IN = "0e000";

export function isWkt(text: string): boolean {
  return /^(?![ \t]*(#|\/\/)).*(linestring|polygon) ?(ZM|Z|M)?\s*\([\s(]*[-+.\d\u2212]/im.test(text.slice(0, 100_000));
}

/** The nested lists that start at a bracket, and where they end. */
function readLists(text: string, from: number, isMeasured: boolean, place: Place): [lists: unknown, end: number] {
  const open: unknown[][] = [[]];
  const tokens = /[(),]|[^(),]+/y;
  let width: number | undefined;
  for (tokens.lastIndex = from; open.length < 6; ) {
    const token = tokens.exec(text)?.[0].trim();
    if (token === undefined) break;
    if (token === "(") open.push([]);
    else if (token === ")") {
      const list = open.pop();
      if (open.length === 1) return [list, tokens.lastIndex];
      open[open.length - 1].push(list);
    } else if (token !== "," && token !== "") {
      const numbers = token.split(/\s+/).map(parseDecimal);
      width ??= numbers.length;
      if (numbers.length !== width || width < 2 || width > 4 || numbers.slice(0, 3).some(Number.isNaN)) {
        const fault = `"${token.slice(0, 40).replace(/\s+/g, " ")}" is no point of this geometry`;
        throw new InputError(place, fault, "Write x y with decimal points, and commas between the points");
      }
      open[open.length - 1].push(numbers.slice(0, isMeasured ? 2 : 3));
    }
  }
  throw new InputError(place, "the brackets of the geometry do not match", "Export the map again");
}

export function parseWkt(text: string, file: string, options: NetworkFileOptions): Network {
  const geometries = new Map<number, Geometry>();
  const parts: string[] = [];
  let [at, line] = [0, 1];
  const breaksIn = (from: number, to: number): number => text.slice(from, to).split("\n").length - 1;
  for (const match of text.matchAll(START)) {
    const [whole, type, axes = "", opening] = match;
    if (match.index < at || /^\s*(#\s|\/\/)/.test(text.slice(text.lastIndexOf("\n", match.index) + 1, match.index)))
      continue;
    line += breaksIn(at, match.index);
    const [place, after] = [{ file, line }, match.index + whole.length];
    if (geometries.has(line)) throw new InputError(place, "the line has two geometries", "Keep one column of them");
    const isPlain = opening === "(" && /linestring|polygon|point/i.test(type);
    if (opening === "(" && !isPlain)
      throw new InputError(place, `${type} cannot be read`, "Export lines, with curves as segments");
    const [coordinates, end] = isPlain ? readLists(text, after - 1, /^m$/i.test(axes), place) : [[], after];
    geometries.set(line, { type: isPlain ? type : "Point", coordinates });
    const breaks = breaksIn(match.index, end);
    const rowEnd = breaks === 0 ? end : (text.indexOf("\n", end) + 1 || text.length + 1) - 1;
    parts.push(text.slice(at, match.index), STAND_IN, text.slice(end, rowEnd), "\n".repeat(breaks));
    [at, line] = [rowEnd, line + breaks];
  }
  const table = parseTable(parts.join("") + text.slice(at), file, { ...options, columns: NETWORK_COLUMNS });
  const column = table.rows.find(({ line }) => geometries.has(line))?.cells.indexOf(STAND_IN) ?? -1;
  const features = table.rows.map((row) => {
    const geometry = geometries.get(row.line);
    if (geometry ? column >= 0 && table.text(row, column) !== STAND_IN : !isBlank(table.text(row, column))) {
      throw table.error(
        row,
        "the geometry cannot be read",
        "Write LINESTRING (x y, x y), in the same column in every row",
      );
    }
    return { geometry, row, place: { file, line: row.line } };
  });
  return networkOfMap(table, features, [column], options);
}
