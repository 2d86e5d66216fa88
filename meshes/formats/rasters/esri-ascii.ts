// ESRI's ASCII grid: keywords with a number each, then the rows from north to south.
import { checkLimit } from "../../../core/limits.js";
import { quoted, type Scanner } from "../scanner.js";
import { MAX_RASTER_CELLS, type Raster } from "./raster.js";

const KEYS = /^(n(cols|rows)|[xy]ll(corner|center)|cellsize|d[xy]|nodata_value)$/;
const AGAIN = "Export the raster again";
/** What the format takes for no value where the file names none. */
const DEFAULT_NO_DATA = -9999;

export function isEsriAscii(scan: Scanner): boolean {
  return /^\s*(ncols|nrows|[xy]llc\w+|cellsize)\s/i.test(scan.text(scan.at, scan.at + 200));
}

export function parseEsriAscii(scan: Scanner): Raster {
  const header = new Map<string, number>();
  while (scan.hasMore() && /^(?!nan|inf)[a-z]/i.test(scan.text(scan.at, scan.at + 3))) {
    const key = scan.word().toLowerCase();
    if (!KEYS.test(key) || header.has(key))
      throw scan.error(`${quoted(key)} is no keyword of an ESRI grid, or comes twice`, AGAIN);
    header.set(key, scan.number());
  }
  const need = (key: string, accepts: (value: number) => boolean): number => {
    const value = header.get(key);
    if (value !== undefined && accepts(value)) return value;
    throw scan.error(value === undefined ? `the header lacks ${key}` : `${key} is ${value}`, AGAIN);
  };
  const [columns, rows] = ["ncols", "nrows"].map((key) => need(key, (value) => Number.isInteger(value) && value > 0));
  const steps = ["dx", "dy"].map((key) =>
    need(header.has(key) ? key : "cellsize", (value) => value > 0 && value < Infinity),
  );
  const [west, south] = ["x", "y"].map((axis, k) =>
    header.has(`${axis}llcenter`)
      ? need(`${axis}llcenter`, Number.isFinite)
      : need(`${axis}llcorner`, Number.isFinite) + steps[k] / 2,
  );
  checkLimit(scan.place(), "cells", columns * rows, MAX_RASTER_CELLS, "Crop or coarsen the raster");
  const values = new Float64Array(scan.fitting(columns * rows, "values", 1));
  const noData = Math.fround(header.get("nodata_value") ?? DEFAULT_NO_DATA); // The header may have more digits than the cells.
  for (let k = 0; k < values.length; k++) {
    const value = scan.number();
    values[k] = Math.fround(value) === noData || Math.abs(value) > 1e30 ? Number.NaN : value;
  }
  if (scan.hasMore()) throw scan.error(`the file has more than ${columns} × ${rows} values`, AGAIN);
  return {
    counts: [columns, rows],
    first: [west, south + (rows - 1) * steps[1]],
    steps: [steps[0], -steps[1]],
    values,
  };
}
