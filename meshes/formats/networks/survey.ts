// Deviation surveys: the measured depth, inclination and azimuth of a borehole's stations.

import { listNames, suggest } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import { dot, minus, type Vector } from "../../../core/vectors.js";
import { headingOf, minimumCurvature, pointAtDepth, type Station, type WellPath } from "../../meshing/well-path.js";
import { type Row, readTable, type Table } from "../table.js";
import { angleAt, warnOfLookalikes } from "../table-checks.js";
import { AZIMUTH, INCLINATION, MEASURED_DEPTH, NETWORK_COLUMNS, WELL_ID } from "./columns.js";
import type { NetworkFileOptions } from "./options.js";
import { withNetworkUnits } from "./units.js";

/** How far a survey's own TVD, north and east may lie from ours, over its measured depth. */
const AGREEMENT = 0.002;

export function isSurvey(table: Table): boolean {
  return [MEASURED_DEPTH, [...INCLINATION, "dip"], AZIMUTH].every((names) => table.column(...names) >= 0);
}

/** The inclination and azimuth of each row. A dip counts from the horizontal, and down is the sign that most have. */
export function headingsIn(table: Table, options: RunOptions): (row: Row) => Omit<Station, "depth"> {
  const [inclination, azimuth] = [table.column(...INCLINATION), table.require(...AZIMUTH)];
  const dip = inclination < 0 ? table.require("dip", ...INCLINATION) : -1;
  const down = Math.sign(table.rows.reduce((sum, row) => sum + Math.sign(table.optional(row, dip) ?? 0), 0)) || -1;
  return (row) => {
    const angle =
      dip < 0
        ? angleAt(table, row, inclination, [0, 180], options)
        : 90 - down * angleAt(table, row, dip, [-90, 90], options);
    const needsNone = angle === 0 && table.optional(row, azimuth) === undefined;
    return { inclination: angle, azimuth: needsNone ? 0 : angleAt(table, row, azimuth, [0, 360], options) };
  };
}

function rowsOfHole(table: Table, wanted: string | undefined, options: RunOptions): readonly Row[] {
  const [id, name] = [table.column(...WELL_ID, "name"), wanted?.normalize()];
  let last = "";
  const holes = table.rows.map((row) => {
    last = table.text(row, id) || last;
    return last;
  });
  const known = [...new Set(holes)];
  if (known.length === 1) return table.rows;
  warnOfLookalikes(table, known, options);
  if (name !== undefined && known.includes(name)) return table.rows.filter((_, k) => holes[k] === name);
  const remedy = name
    ? suggest(name, known)
    : "List each under wells in a problem file, with its name, survey and collar";
  throw table.error(undefined, `the survey is of several holes (${listNames(known)})`, remedy);
}

/** Many surveys hold the result too, which shows a wrong unit or convention. */
function compareWithOwn(table: Table, rows: readonly Row[], path: WellPath, options: RunOptions): void {
  const depth = table.require(...MEASURED_DEPTH);
  const ends = [rows[0], rows[rows.length - 1]];
  const [from, to] = ends.map((row) => table.number(row, depth));
  const shift = minus(pointAtDepth(path, to), pointAtDepth(path, from));
  [["east", "easting", "dx"], ["north", "northing", "dy"], ["tvd"]].forEach((names, axis) => {
    const column = table.column(...names);
    if (!ends.every((row) => table.isNumber(row, column))) return;
    const [own, ours] = [
      table.number(ends[1], column) - table.number(ends[0], column),
      axis === 2 ? -shift[2] : shift[axis],
    ];
    if (Math.abs(own - ours) <= AGREEMENT * to) return;
    const figures = `changes by ${own.toPrecision(5)}, but by ${ours.toPrecision(5)} according to the angles, which are used`;
    options.onWarning?.(`${table.file}: "${table.header?.[column]}" ${figures}`);
  });
}

/** The path from a collar. Of a table with several holes, `name` chooses one. */
export function surveyPath(table: Table, collar: Vector, name: string | undefined, options: RunOptions): WellPath {
  const [depth, headingAt] = [table.require(...MEASURED_DEPTH), headingsIn(table, options)];
  const rows = rowsOfHole(table, name, options);
  const stations: Station[] = [];
  for (const row of rows) {
    const [station, before] = [{ depth: table.number(row, depth), ...headingAt(row) }, stations.at(-1)];
    if (before && station.depth === before.depth && station.inclination === before.inclination) continue;
    if (before ? station.depth <= before.depth : station.depth < 0) {
      throw table.error(
        row,
        `the measured depth ${station.depth} is not beyond ${before?.depth ?? 0}`,
        "List the stations from the collar down",
      );
    }
    if (before && dot(headingOf(before), headingOf(station)) < -0.99) {
      throw table.error(row, "the hole turns back on itself", "Check the inclination and the azimuth");
    }
    stations.push(station);
  }
  if (!stations.at(-1)?.depth)
    throw table.error(undefined, "the survey has no station below the collar", "Add the end of the hole");
  const path = minimumCurvature(collar, stations);
  compareWithOwn(table, rows, path, options);
  return path;
}

export function readSurvey(
  path: string,
  collar: Vector,
  name: string | undefined,
  options: NetworkFileOptions,
): WellPath {
  const table = readTable(path, { ...options, columns: NETWORK_COLUMNS });
  if (table.rows.length === 0)
    throw table.error(undefined, "the survey has no station", "Give rows of MD, inclination and azimuth");
  return surveyPath(withNetworkUnits(table, options), collar, name, options);
}
