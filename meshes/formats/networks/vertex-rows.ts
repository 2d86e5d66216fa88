// Tables with a row for each vertex: which rows belong together, and whether they are vertices at all.
import { listNames } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import type { Row, Table } from "../table.js";
import { warnOfLookalikes } from "../table-checks.js";
import { columnKey } from "../table-columns.js";
import { ID, NETWORK_COLUMNS, SET } from "./columns.js";

/** Columns that describe a fracture around its centre. */
const SHAPE = ["length", "diameter", "angle", "strike", "dip", "nx"];
const OTHER_LAYOUTS =
  "Give the vertices of a fracture in consecutive rows with one id, a segment as x0, y0, x1, y1, " +
  "or a disc as x, y, z, radius, dip, dip_direction";

/** Many programs write a whole number as 1.0. */
function labelOf(table: Table, row: Row, column: number): string {
  return table.text(row, column).replace(/^(-?\d+)[.,]0+$/, "$1");
}

/** Runs of rows with one label and one kind. An empty cell continues the row above. */
function runsOf(table: Table, labelColumn: number, kindColumn = -1): Row[][] {
  const runs: Row[][] = [];
  let [label, kind] = ["", ""];
  for (const row of table.rows) {
    const ownLabel = labelOf(table, row, labelColumn) || label;
    const ownKind = table.text(row, kindColumn) || (ownLabel === label ? kind : "");
    if (runs.length === 0 || ownLabel !== label || ownKind !== kind) runs.push([]);
    runs[runs.length - 1].push(row);
    [label, kind] = [ownLabel, ownKind];
  }
  return runs;
}

/** As `runsOf`, but rows that cannot be vertices are refused, and an id that comes back is reported. */
export function checkedRuns(table: Table, labelColumn: number, kindColumn: number, options: RunOptions): Row[][] {
  const runs = runsOf(table, labelColumn, kindColumn);
  if (runs.every((rows) => rows.length === 1)) {
    throw table.error(table.rows[0], "each row is read as a vertex, but no fracture has two", OTHER_LAYOUTS);
  }
  warnOfLookalikes(
    table,
    runs.map(([row]) => labelOf(table, row, labelColumn)),
    options,
  );
  const seen = new Set<string>();
  const again = runs.filter(([row]) => {
    const label = labelOf(table, row, labelColumn);
    const isOwn = label !== "" && table.text(row, kindColumn).toLowerCase() !== "hole";
    return isOwn && seen.size === seen.add(label).size;
  });
  if (again.length > 0) {
    const lines = listNames(again.map(([row]) => `${row.line}`));
    options.onWarning?.(`${table.file}: an id comes back after others, and starts a new fracture: line ${lines}`);
  }
  return runs;
}

/** Without ids all rows are one line, which the other columns may belie. */
function checkWithoutIds(table: Table): void {
  const shape = table.header?.[table.column(...SHAPE)];
  if (shape) throw table.error(undefined, `the rows have "${shape}" and no id, so they are no vertices`, OTHER_LAYOUTS);
  const known = new Set(NETWORK_COLUMNS.map(columnKey));
  const label = table.header?.find((name, column) => {
    const runs = known.has(columnKey(name)) ? [] : runsOf(table, column);
    return runs.length > 1 && runs.every((rows) => rows.length > 1);
  });
  if (label === undefined) return;
  const fault = `the column "${label}" may tell which rows belong together`;
  throw table.error(undefined, fault, 'Call it "id" if it does, or add a column "id"');
}

/** The rows of each fracture, well or hole, in a table whose header names one vertex. */
export function vertexGroups(table: Table, options: RunOptions): Row[][] {
  const ids = ID.map((name) => table.column(name)).filter((column) => column >= 0);
  if (ids.length === 0 && table.column("name") < 0) checkWithoutIds(table);
  // One of several ids may only count the rows.
  const id = ids.find((column) => runsOf(table, column).length < table.rows.length) ?? ids[0];
  return checkedRuns(table, id ?? table.column(...SET), table.column("kind"), options);
}
