// The times of a table of values: numbers, or dates counted from the problem's `time.date`.
import { calendarDay, type DayOrder, parseClock, parseDate, serialDate } from "../../../meshes/formats/dates.js";
import type { Table } from "../../../meshes/formats/table.js";
import { columnKey } from "../../../meshes/formats/table-columns.js";
import { isNumeric } from "../../../meshes/formats/table-numbers.js";
import { parseUnit, SECONDS } from "../../../meshes/formats/units.js";
import type { FieldContext } from "./field.js";

const TIME = ["time", "t", "elapsed_time", "elapsed"];
const DATE = ["date", "datetime", "date/time", "timestamp"];
const CALENDAR = ["year", "month", "day", "hour", "minute", "second"];
/** Alone, one of these counts time in its own unit. */
const COUNTS = ["day", "hour", "minute", "second", "year"].flatMap((name) => [name, `${name}s`]);
export const TIME_COLUMNS: readonly string[] = [...TIME, ...DATE, ...CALENDAR, ...COUNTS];
const STATE_DATE = "State the date at time 0, as in time: {date: 2024-03-01, unit: day}";

export interface Times {
  readonly columns: readonly number[];
  /** By row, in the time of the problem. */
  readonly values: readonly number[];
  /** What may explain times that miss the run. */
  readonly hint?: string;
  /** The unit that the header states, if it is not the second and was not converted. */
  readonly unconverted?: string;
}

/** Dates written with slashes are read in the one order that makes dates of them all. */
function datesIn(table: Table, column: number): number[] {
  const read = (order: DayOrder): number[] =>
    table.rows.map((row) => {
      const date = parseDate(table.text(row, column), order);
      const days = Number.isNaN(date) && table.isNumber(row, column) ? table.number(row, column) : 0;
      return days > 10_000 && days < 100_000 ? serialDate(days) : date;
    });
  const [dayFirst, monthFirst] = [read("day first"), read("month first")];
  const bad = [dayFirst, monthFirst].map((dates) => dates.findIndex(Number.isNaN));
  if (bad.every((index) => index >= 0)) {
    const row = table.rows[Math.max(...bad)];
    throw table.error(
      row,
      `"${table.text(row, column).slice(0, 40)}" is no date`,
      "Write it as 2024-03-01 or 2024-03-01 14:30",
    );
  }
  const differing = table.rows.find((_, k) => dayFirst[k] !== monthFirst[k]);
  if (differing && bad.every((index) => index < 0)) {
    const fault = `in "${table.text(differing, column)}" the day or the month may come first`;
    throw table.error(differing, fault, "Write dates as 2024-03-01");
  }
  return bad[0] < 0 ? dayFirst : monthFirst;
}

/** The seconds since 1970, if the table gives dates. */
function calendarTimes(table: Table, time: number, isDated: boolean): Times | undefined {
  const parts = CALENDAR.map((name) => table.column(name));
  const date = table.column(...DATE);
  const [first] = table.rows;
  const hasClock = !Number.isNaN(parseClock(table.text(first, time)));
  const clockAt = (k: number): number => {
    const seconds = hasClock ? parseClock(table.text(table.rows[k], time)) : 0;
    if (Number.isNaN(seconds)) throw table.error(table.rows[k], "the time of day cannot be read", "Write it as 14:30");
    const [hour = 0, minute = 0, second = 0] = parts.slice(3).map((column) => table.optional(table.rows[k], column));
    return hasClock ? seconds : 3600 * hour + 60 * minute + second;
  };
  const clockColumns = hasClock ? [time] : parts.slice(3);
  if (time >= 0 && table.isNumber(first, time)) return undefined;
  if (date < 0 && (time < 0 || hasClock) && parts[0] >= 0 && parts[1] >= 0) {
    const values = table.rows.map((row, k) => {
      const day = calendarDay(
        table.number(row, parts[0]),
        table.number(row, parts[1]),
        table.optional(row, parts[2]) ?? 1,
      );
      if (Number.isNaN(day)) throw table.error(row, "the calendar has no such day", "Check the year, month and day");
      return day + clockAt(k);
    });
    return { columns: [...parts.slice(0, 3), ...clockColumns], values };
  }
  const column = date >= 0 ? date : Math.max(0, time);
  const cell = table.text(first, column);
  if (isNumeric(cell) ? !(date >= 0 && isDated) : date < 0 && !/^\w+[-/. ]+\w+[-/., ]+\d+/.test(cell)) return undefined;
  return { columns: [column, ...clockColumns], values: datesIn(table, column).map((day, k) => day + clockAt(k)) };
}

export function timesOf(table: Table, { time: run, units }: FieldContext): Times {
  const time = table.column(...TIME);
  const secondsEach = SECONDS[run?.unit ?? "second"];
  const dated = calendarTimes(table, time, run?.date !== undefined);
  if (dated) {
    if (run?.date === undefined)
      throw table.error(table.rows[0], "the table has dates, but the run has none", STATE_DATE);
    const zero = parseDate(`${run.date}`);
    const columns = dated.columns.filter((column) => column >= 0);
    const hint = `Its dates count from ${run.date} in ${run.unit ?? "second"}s: check time.date and time.unit`;
    return { columns, values: dated.values.map((seconds) => (seconds - zero) / secondsEach), hint };
  }
  if (time < 0 && table.header?.some(isNumeric)) {
    const fault = `the row "${table.header.join(", ")}" is neither a header nor numbers`;
    throw table.error(undefined, fault, 'Correct it, or name the first column "time"');
  }
  const column = time >= 0 ? time : Math.max(0, table.column(...DATE, ...COUNTS));
  const key = columnKey(table.header?.[column] ?? "");
  const written = table.unit(column) || (COUNTS.includes(key) ? key : "");
  const unit = parseUnit(written);
  const converts = run?.unit !== undefined || units !== undefined;
  if (converts && !/^-?$/.test(written) && (unit?.time !== 1 || unit.length !== 0)) {
    throw table.error(undefined, `${written} is no known unit of time`, "Use s, min, h, d or yr");
  }
  const factor = converts && unit ? unit.factor / secondsEach : 1;
  return {
    columns: [column],
    values: table.rows.map((row) => table.number(row, column) * factor),
    hint: DATE.includes(key) ? `If they are dates: ${STATE_DATE}` : undefined,
    unconverted: !converts && unit && unit.factor !== 1 ? written : undefined,
  };
}
