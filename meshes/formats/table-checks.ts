// Slips that tables from the field often hold: mixed units, marks for missing data, heights that nothing reads.
import { listNames } from "../../core/errors.js";
import type { RunOptions } from "../../core/run-options.js";
import type { Row, Table } from "./table.js";
import { looksLikeHeight } from "./table-columns.js";
import { parseUnit } from "./units.js";

export interface UnitOptions extends RunOptions {
  /** Converts every column whose header states a unit. Otherwise that is done only where the columns disagree. */
  readonly units?: "SI";
}

/** The unit that a column is taken in, and the others that fit it. */
export type ExpectedUnit = readonly [string, ...string[]];

/** The table in metres, seconds and degrees where that is called for. Units that stay are reported. */
export function withUnits(
  table: Table,
  expectedIn: (name: string) => ExpectedUnit | undefined,
  options: UnitOptions,
): Table {
  const columns = (table.header ?? []).flatMap((name, column) => {
    const [expected, written] = [expectedIn(name), table.unit(column)];
    if (!expected || /^-?$/.test(written)) return [];
    if (expected[0] === "degrees" && /^(grid|true)( north)?$/i.test(written)) return []; // Which north, not a unit.
    const unit = parseUnit(written);
    const fits = expected.map(parseUnit).some((one) => one?.length === unit?.length && one?.time === unit?.time);
    return { name, column, written, expected: expected[0], unit: fits ? unit : undefined };
  });
  const disagree = new Set(columns.flatMap(({ unit }) => unit?.metres ?? [])).size > 1;
  const factors: number[] = [];
  for (const { name, column, written, expected, unit } of columns) {
    if (unit?.factor === 1) continue;
    if (unit && (options.units || disagree || expected === "degrees")) factors[column] = unit.factor;
    else if (options.units) {
      throw table.error(
        undefined,
        `the unit ${written} of "${name}" cannot be converted`,
        `Give the column in ${expected}`,
      );
    } else
      options.onWarning?.(`${table.file}: the column "${name}" is in ${written}, and is not converted to ${expected}`);
  }
  if (disagree && !options.units) {
    const converted = listNames(columns.filter(({ column }) => factors[column]).map(({ name }) => `"${name}"`));
    options.onWarning?.(`${table.file}: the columns differ in their units, so these are converted to SI: ${converted}`);
  }
  return factors.length > 0 ? table.scaled(factors) : table;
}

/** The numbers that loggers, well logs and GIS programs write for a missing value. */
const NO_DATA = /^[-\u2212](9{3,}([.,](0*|9+0*|250*))?|32768([.,]0*)?)$|^-?\d([.,]\d*)?e\+?0?3\d$/i;

export function isNoData(table: Table, row: Row, column: number): boolean {
  return NO_DATA.test(table.text(row, column));
}

/** A coordinate of −9999 may be meant, so this only warns. */
export function warnOfNoData(table: Table, { onWarning }: RunOptions): void {
  const found = table.rows.filter(({ cells }) => cells.some((cell) => NO_DATA.test(cell)));
  if (found.length === 0) return;
  const [cell, lines] = [
    found[0].cells.find((one) => NO_DATA.test(one)),
    listNames(found.map(({ line }) => `${line}`)),
  ];
  onWarning?.(`${table.file}: ${cell} looks like a no-data value, but is read as a number: line ${lines}`);
}

/** An angle in degrees. One outside its range is refused if no convention explains it, and else reported. */
export function angleAt(
  table: Table,
  row: Row,
  column: number,
  [low, high]: readonly number[],
  options: RunOptions,
): number {
  const angle = table.number(row, column);
  if (angle >= low && angle <= high) return angle;
  const [what, range] = [`${table.text(row, column)} in column "${table.header?.[column]}"`, `${low}° to ${high}°`];
  if (isNoData(table, row, column))
    throw table.error(row, `${what} is a no-data value`, "Fill in the angle, or remove the row");
  const span = high - low;
  if (angle < low - span || angle > high + span)
    throw table.error(row, `${what} is out of range`, `Give an angle from ${range}`);
  options.onWarning?.(`${table.file}:${row.line}: ${what} is outside the range of ${range}, and is read as it stands`);
  return angle;
}

/** Reports a depth that stands for z, and columns that look like a height but are none of `used`. */
export function warnOfHeights(table: Table, used: readonly number[], depth: number, { onWarning }: RunOptions): void {
  if (depth >= 0) {
    onWarning?.(`${table.file}: "${table.header?.[depth]}" is read as the depth below z = 0; for another datum give z`);
  }
  const unused = table.header?.filter((name, column) => !used.includes(column) && looksLikeHeight(name)) ?? [];
  if (unused.length === 0) return;
  const names = listNames(unused.map((name) => `"${name}"`));
  onWarning?.(`${table.file}: ${names} may be a height, but sets no coordinate; call it z if it should`);
}

export function refuseTotal(table: Table, row: Row): void {
  if (/^(total|sum)$/i.test(row.cells[0])) throw table.error(row, "the row is a total", "Remove it");
}

/** Reports ids that differ only in case, blanks or a mark at either end, as "BH 1" and "bh1" do: they part a hole in two. */
export function warnOfLookalikes({ file }: Table, ids: Iterable<string>, { onWarning }: RunOptions): void {
  const spelt = new Map<string, string>();
  for (const id of new Set(ids)) {
    const key = id
      .normalize("NFKC")
      .toLowerCase()
      .replace(/\s|^\*+|[.,*]+$/g, "");
    const other = spelt.get(key);
    if (other !== undefined)
      onWarning?.(`${file}: "${other}" and "${id}" are read as two names; if they are one, spell them alike`);
    spelt.set(key, id);
  }
}
