// Tables with a point a row.
import { InputError } from "../../core/errors.js";
import type { Table } from "./table.js";
import { refuseTotal, type UnitOptions, warnOfHeights, withUnits } from "./table-checks.js";
import { AXIS_NAMES, columnKey, DEPTH_NAMES } from "./table-columns.js";

export const POINT_COLUMNS: readonly string[] = [...AXIS_NAMES.flat(), ...DEPTH_NAMES];

/** The columns x, y and z of a table or, without a header, its first three; or else the `chosen` ones. */
export function tablePoints(written: Table, options: UnitOptions = {}, chosen?: readonly number[]): number[][] {
  if (written.rows.length === 0)
    throw new InputError({ file: written.file }, "it lists no points", "Add rows of x, y and z");
  for (const row of written.rows) refuseTotal(written, row);
  const keys = (chosen?.map((column) => written.header?.[column] ?? "") ?? POINT_COLUMNS).map(columnKey);
  const table = withUnits(written, (name) => (keys.includes(columnKey(name)) ? ["m"] : undefined), options);
  if (chosen) return table.rows.map((row) => chosen.map((column) => table.number(row, column)));
  if (table.header) {
    const z = table.column(...AXIS_NAMES[2]);
    const depth = z < 0 ? table.column(...DEPTH_NAMES) : -1;
    const columns = [table.require(...AXIS_NAMES[0]), table.require(...AXIS_NAMES[1]), z, depth].filter((k) => k >= 0);
    warnOfHeights(table, columns, depth, options);
    return table.rows.map((row) => columns.map((k) => (k === depth ? 0 - table.number(row, k) : table.number(row, k))));
  }
  const width = table.rows[0].cells.length;
  return table.rows.map((row) => {
    if (row.cells.length === width && width <= 3) return table.numbers(row);
    const remedy = "Give every row x, y and z, or add a header that names them";
    throw table.error(row, `the row has ${row.cells.length} entries`, remedy);
  });
}
