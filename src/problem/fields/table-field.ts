import { z } from "zod";
import { InputError, type Place } from "../../../core/errors.js";
import { countUpTo } from "../../../core/timeline.js";
import { isBlank, readTable, type Table } from "../../../meshes/formats/table.js";
import { isNoData } from "../../../meshes/formats/table-checks.js";
import { parseUnit, SECONDS } from "../../../meshes/formats/units.js";
import { keys } from "../check.js";
import type { Origin } from "../origin.js";
import type { Field, FieldContext } from "./field.js";
import { TIME_COLUMNS, type Times, timesOf } from "./table-times.js";

export const tableFieldKeys = keys({
  table: z
    .union([z.string(), z.array(z.tuple([z.number(), z.number()])).min(1)])
    .describe("Values in time: a CSV file, or pairs [time, value]. The first and last hold outside the table"),
  column: z.string().optional().describe("The header of the values, where the file has several columns of them"),
  interpolation: z.enum(["linear", "step"]).default("linear").describe("With step, a value holds until the next time"),
  no_data: z
    .enum(["skip", "keep"])
    .optional()
    .describe(
      "Leaves out rows with an empty value or one like -9999, or takes that as a number. Without it they are errors",
    ),
});

type Row = readonly [time: number, value: number];

type Entry = z.output<typeof tableFieldKeys>;

/** A table in another unit than the run's would end within this share of it: the nearest units differ 24 times. */
const EARLY_END = 1 / 20;

/** What the values are multiplied by: 1 unless the problem asks for SI. */
function factorOf(table: Table, column: number, { units, time, onWarning }: FieldContext): number {
  const [name, written] = [table.header?.[column], table.unit(column)];
  const unit = parseUnit(written);
  if (!unit) {
    if (units && !/^-?$/.test(written))
      onWarning?.(`${table.file}: the unit ${written} of "${name}" is not known, and is not converted`);
    return 1;
  }
  const factor = unit.factor / SECONDS[time?.unit ?? "second"] ** unit.time;
  if (units) return factor;
  if (Math.abs(factor - 1) > 1e-12)
    onWarning?.(`${table.file}: the column "${name}" is in ${written}, and is not converted; see the key units`);
  return 1;
}

function warnOfMiss(
  file: string,
  rows: readonly Row[],
  { hint, unconverted }: Times,
  { time, onWarning }: FieldContext,
): void {
  if (!time || rows.length < 2) return;
  const [first, last] = [rows[0][0], rows[rows.length - 1][0]];
  const spans = `${file}: its times, ${first} to ${last},`;
  if (last <= time.start || first >= time.end) {
    const remedy = hint ?? "Check the column of times, and its unit";
    onWarning?.(`${spans} miss the run, ${time.start} to ${time.end}, so one value holds throughout. ${remedy}`);
  } else if (unconverted && last < EARLY_END * time.end) {
    onWarning?.(`${spans} are in ${unconverted} and end early in the run. State time.unit to have them converted`);
  } else if (
    hint &&
    (first > time.start ||
      last - first < EARLY_END * (time.end - time.start) ||
      time.end - time.start < EARLY_END ** 2 * (rows[1][0] - first))
  ) {
    onWarning?.(`${spans} fit the run, ${time.start} to ${time.end}, only in part. ${hint}`);
  }
}

function rowsOf(path: string, { column, no_data }: Entry, place: Place, context: FieldContext): Row[] {
  const table = readTable(path, {
    ...context,
    place,
    columns: [...TIME_COLUMNS, ...(column === undefined ? [] : [column])],
  });
  if (table.rows.length === 0) throw new InputError({ file: path }, "the table has no rows", "Give times and values");
  const times = timesOf(table, context);
  const width = table.header?.length ?? table.rows[0].cells.length;
  if (column === undefined && width > times.columns.length + 1) {
    throw new InputError(place, `${path} has ${width} columns`, "Name that of the values with `column`");
  }
  const value =
    column === undefined
      ? [...Array(width + 1).keys()].findIndex((k) => !times.columns.includes(k))
      : table.require(column);
  const factor = factorOf(table, value, context);
  const rows = table.rows.flatMap((row, k): Row[] => {
    const [now, before] = [times.values[k], times.values[k - 1]];
    if (now < before) throw table.error(row, `the time ${now} comes after ${before}`, "Sort the rows by time");
    const isMarked = no_data !== "keep" && isNoData(table, row, value);
    if (no_data === "skip" && (isMarked || isBlank(table.text(row, value)))) return [];
    if (!isMarked) return [[now, factor * table.number(row, value)]];
    const remedy = "Fill it in, or give no_data: skip to leave such rows out, or no_data: keep if the number is meant";
    throw table.error(row, `${table.text(row, value)} looks like a no-data value`, remedy);
  });
  if (rows.length === 0) throw new InputError({ file: path }, "no row has a value", "Give times and values");
  if (rows.length > 2 && rows[0][0] === rows[rows.length - 1][0]) {
    throw table.error(undefined, `all rows have the time ${rows[0][0]}`, 'Name the column of times "time"');
  }
  warnOfMiss(path, rows, times, context);
  return rows;
}

/** A function of time from rows in the order of their times. Two rows of one time make a jump. */
export function timeFunction(rows: readonly Row[], interpolation: "linear" | "step", place: Place): Field {
  const times = rows.map(([time]) => time);
  const fall = times.findIndex((time, k) => time < times[k - 1]);
  if (fall > 0) {
    throw new InputError(place, `the time ${times[fall]} comes after ${times[fall - 1]}`, "Sort the rows by time");
  }
  const at: Field["at"] = ({ t }) => {
    const count = countUpTo(times, t);
    const [time, value] = rows[Math.max(0, count - 1)];
    if (count === 0 || count === rows.length || interpolation === "step") return value;
    return value + ((rows[count][1] - value) * (t - time)) / (times[count] - time);
  };
  return { place, components: 1, variesInTime: rows.length > 1, isUniform: true, breaks: times, at };
}

export function tableField(entry: Entry, place: Place, origin: Origin, context: FieldContext): Field {
  const { table, interpolation } = entry;
  const rows = typeof table === "string" ? rowsOf(origin.resolve(table), entry, place, context) : table;
  return timeFunction(rows, interpolation, place);
}
