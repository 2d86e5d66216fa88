import { InputError } from "../../core/errors.js";
import { checkLimit } from "../../core/limits.js";
import type { Table } from "../../meshes/formats/table.js";

/** x, and optionally y and z, which are 0 otherwise. */
export type SamplePoint = readonly number[];

const MAX_POINTS = 1e6;

/** `count` evenly spaced points, both ends included. */
export function pointsAlong(from: SamplePoint, to: SamplePoint, count = 101): SamplePoint[] {
  const place = { file: "line" };
  if (from.length !== to.length)
    throw new InputError(place, "its ends differ in length", "Give both two or three coordinates");
  if (!Number.isInteger(count) || count < 2) throw new InputError(place, `it has ${count} points`, "Give at least 2");
  checkLimit(place, "points", count, MAX_POINTS, "Choose fewer");
  return Array.from({ length: count }, (_, k) =>
    k === count - 1 ? to : from.map((start, axis) => start + ((to[axis] - start) * k) / (count - 1)),
  );
}

export const POINT_COLUMNS = ["x", "y", "z"];

/** The columns x, y and z of a table or, without a header, its first three. */
export function pointsIn(table: Table): SamplePoint[] {
  if (table.rows.length === 0)
    throw new InputError({ file: table.file }, "it lists no points", "Add rows of x, y and z");
  if (table.header) {
    const columns = [table.require("x"), table.require("y"), table.column("z")].filter((column) => column >= 0);
    return table.rows.map((row) => columns.map((column) => table.number(row, column)));
  }
  const width = table.rows[0].cells.length;
  return table.rows.map((row) => {
    if (row.cells.length === width && width <= 3) return table.numbers(row);
    throw table.error(
      row,
      `the row has ${row.cells.length} entries`,
      "Give every row x, y and z, or add a header that names them",
    );
  });
}
