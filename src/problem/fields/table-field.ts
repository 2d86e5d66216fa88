import { z } from "zod";
import { InputError, type Place } from "../../../core/errors.js";
import { countUpTo } from "../../../core/timeline.js";
import { readTable } from "../../../meshes/formats/table.js";
import { isNumeric } from "../../../meshes/formats/table-numbers.js";
import { keys } from "../check.js";
import type { Origin } from "../origin.js";
import type { Field } from "./field.js";

export const tableFieldKeys = keys({
  table: z
    .union([z.string(), z.array(z.tuple([z.number(), z.number()])).min(1)])
    .describe("Values in time: a CSV file, or pairs [time, value]. The first and last hold outside the table"),
  column: z.string().optional().describe("The header of the values, where the file has several columns of them"),
  interpolation: z.enum(["linear", "step"]).default("linear").describe("With step, a value holds until the next time"),
});

type Row = readonly [time: number, value: number];

function rowsOf(path: string, column: string | undefined, place: Place): Row[] {
  const table = readTable(path, { place, columns: ["time", "t", ...(column === undefined ? [] : [column])] });
  if (table.rows.length === 0) throw new InputError({ file: path }, "the table has no rows", "Give times and values");
  const time = Math.max(0, table.column("time", "t"));
  if (table.column("time", "t") < 0 && table.header?.some(isNumeric)) {
    const fault = `the row "${table.header.join(", ")}" is neither a header nor numbers`;
    throw new InputError({ file: path }, fault, 'Correct it, or name the first column "time"');
  }
  const width = table.header?.length ?? table.rows[0].cells.length;
  if (column === undefined && width > 2) {
    throw new InputError(place, `${path} has ${width} columns`, "Name that of the values with `column`");
  }
  const value = column === undefined ? (time === 0 ? 1 : 0) : table.require(column);
  let before = -Infinity;
  return table.rows.map((row) => {
    const now = table.number(row, time);
    if (now < before) throw table.error(row, `the time ${now} comes after ${before}`, "Sort the rows by time");
    before = now;
    return [now, table.number(row, value)];
  });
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

export function tableField(entry: z.output<typeof tableFieldKeys>, place: Place, origin: Origin): Field {
  const { table, column, interpolation } = entry;
  const rows = typeof table === "string" ? rowsOf(origin.resolve(table), column, place) : table;
  return timeFunction(rows, interpolation, place);
}
