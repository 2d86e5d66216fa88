// Rows of nothing but coordinates: the traces of FracPaQ, and the wells of dfnWorks.
import type { Fracture } from "../../meshing/network.js";
import { isBlank, type Row, type Table } from "../table.js";
import { chooseFormat, type NetworkFileOptions } from "./options.js";

/** NumPy and MATLAB pad short rows with NaN. */
const filled = (row: Row): Row => ({
  ...row,
  cells: row.cells.slice(0, row.cells.findLastIndex((cell) => !isBlank(cell)) + 1),
});
const hasBlanks = ({ separator }: Table): boolean => separator === " " || separator === "\t";

function isFracPaq(table: Table, { format, onWarning }: NetworkFileOptions): boolean {
  if (format === "fracpaq") return true;
  const widths = table.rows.map((row) => filled(row).cells.length);
  const areTraces = !table.header && widths.every((width) => width >= 4 && width % 2 === 0);
  if (!areTraces || widths.every((width) => width === 4)) return false;
  if (format) return format === "polylines" && (new Set(widths).size > 1 || !holdsIds(table));
  // One row that makes no polygon may be a slip; FracPaQ's own files have tabs.
  const misfits = widths.filter((width, k) => width % 3 !== 0 || (width === 6 && k > 0)).length;
  if (misfits === 0 && hasBlanks(table) && widths.some((width) => width > 6)) {
    onWarning?.(
      `${table.file}: the rows are read as polygons; if they are traces, x1 y1 x2 y2 …, give the format fracpaq`,
    );
  }
  return widths.some((width) => width !== 6) && misfits > (hasBlanks(table) ? 0 : 1);
}

/** Whether the first column is whole and not negative, and repeats as the ids of vertices do. */
function holdsIds(table: Table): boolean {
  if (!table.rows.every((row) => table.isNumber(row, 0))) return true;
  const ids = table.rows.map((row) => table.number(row, 0));
  return ids.every((id) => Number.isInteger(id) && id >= 0) && ids.some((id, k) => id === ids[k + 1]);
}

function isWell(table: Table, { format, onWarning }: NetworkFileOptions): boolean {
  if (!table.rows.every(({ cells }) => cells.length === 3)) return false;
  if (format || table.header) return format === "wells";
  if (!holdsIds(table)) {
    if (!hasBlanks(table))
      onWarning?.(`${table.file}: the first column holds no ids, so the rows are read as x, y, z of one well`);
    return true;
  }
  const ids = table.rows.map(({ cells }) => cells[0]);
  const isLone = (id: string, k: number): boolean => id !== ids[k - 1] && id !== ids[k + 1];
  if (!hasBlanks(table) || !table.isNumber(table.rows[0], 0) || (new Set(ids).size > 1 && !ids.some(isLone)))
    return false;
  throw table.error(
    table.rows[0],
    "three numbers a row may be id x y of a trace, or x y z of a well",
    chooseFormat("polylines", "wells"),
  );
}

/** Nothing if the rows are neither. */
export function bareFractures(table: Table, options: NetworkFileOptions): Fracture[] | undefined {
  const placeOf = ({ line }: Row): Fracture["place"] => ({ file: table.file, line });
  if (isWell(table, options)) {
    return [{ kind: "well", points: table.rows.flatMap((row) => table.numbers(row)), place: placeOf(table.rows[0]) }];
  }
  if (!isFracPaq(table, options)) return undefined;
  return table.rows.map((row) => {
    const numbers = table.numbers(filled(row));
    if (numbers.length < 4 || numbers.length % 2 !== 0) {
      throw table.error(
        row,
        `the row has ${numbers.length} numbers, which make no trace`,
        "Give x and y of at least two points",
      );
    }
    return {
      kind: "trace",
      points: numbers.flatMap((value, k) => (k % 2 === 0 ? value : [value, 0])),
      place: placeOf(row),
    };
  });
}
