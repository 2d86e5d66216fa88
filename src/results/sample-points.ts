import { InputError } from "../../core/errors.js";
import { checkLimit } from "../../core/limits.js";
import { readTable, type TableOptions } from "../../meshes/formats/table.js";
import { type UnitOptions, warnOfNoData } from "../../meshes/formats/table-checks.js";
import { POINT_COLUMNS, tablePoints } from "../../meshes/formats/table-points.js";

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

/** The points of a table: its columns x, y and z under any usual name or, without a header, its first three. */
export function readPoints(path: string, options: UnitOptions & Pick<TableOptions, "place"> = {}): SamplePoint[] {
  const table = readTable(path, { ...options, columns: POINT_COLUMNS });
  warnOfNoData(table, options);
  return tablePoints(table, options);
}
