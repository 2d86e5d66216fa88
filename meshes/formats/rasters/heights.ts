// A surface over the map, from a raster or from a table of points.
import Delaunator from "delaunator";
import RBush, { type BBox } from "rbush";
import { InputError } from "../../../core/errors.js";
import { countUpTo } from "../../../core/timeline.js";
import { scannerOn } from "../detect.js";
import { decodeApart } from "../libraries.js";
import { isBlank, parseTable, type Row } from "../table.js";
import { isNoData, type UnitOptions } from "../table-checks.js";
import { AXIS_NAMES } from "../table-columns.js";
import { POINT_COLUMNS, tablePoints } from "../table-points.js";
import { isEsriAscii, parseEsriAscii } from "./esri-ascii.js";
import { type Raster, rasterAt } from "./raster.js";

export type Heights = (x: number, y: number) => number;

function refuseClashes(points: readonly number[][], file: string): void {
  const seen = new Map<string, number>();
  for (const point of points) {
    const [where, height] = [point.slice(0, -1).join(", "), point[point.length - 1]];
    if ((seen.get(where) ?? height) !== height)
      throw new InputError({ file }, `there are two heights at (${where})`, "Keep one");
    seen.set(where, height);
  }
}

/** Linear between the points of a section, and constant beyond its ends. */
function profileThrough(points: readonly number[][], onOutside: () => void): Heights {
  const sorted = points.toSorted((a, b) => a[0] - b[0]);
  const xs = sorted.map(([x]) => x);
  return (x) => {
    const count = countUpTo(xs, x);
    if (x < xs[0] || x > xs[xs.length - 1]) onOutside();
    if (count === 0 || count === xs.length) return sorted[Math.max(0, count - 1)][1];
    const [[x0, h0], [x1, h1]] = [sorted[count - 1], sorted[count]];
    return h0 + ((h1 - h0) * (x - x0)) / (x1 - x0);
  };
}

/** Linear on the Delaunay triangles. Outside them the nearest point of their hull gives the height. */
function surfaceThrough(points: number[][], file: string, onOutside: () => void): Heights {
  const { triangles, hull } = Delaunator.from(
    points,
    ([x]) => x - points[0][0],
    ([, y]) => y - points[0][1],
  );
  if (triangles.length === 0)
    throw new InputError({ file }, "the points lie on one line", "Give points that span an area");
  const boxes = Array.from({ length: triangles.length / 3 }, (_, k) => {
    const corners = [0, 1, 2].map((i) => points[triangles[3 * k + i]]);
    const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
    return { minX: Math.min(...xs), maxX: Math.max(...xs), minY: Math.min(...ys), maxY: Math.max(...ys), corners };
  });
  const tree = new RBush<BBox & { corners: number[][] }>().load(boxes);
  return (x, y) => {
    for (const { corners } of tree.search({ minX: x, maxX: x, minY: y, maxY: y })) {
      const areas = corners.map((_, i) => {
        const [a, b] = [corners[(i + 1) % 3], corners[(i + 2) % 3]];
        return (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
      });
      const whole = areas[0] + areas[1] + areas[2];
      if (areas.every((area) => area / whole >= -1e-9))
        return areas.reduce((sum, area, i) => sum + (area / whole) * corners[i][2], 0);
    }
    onOutside();
    let [nearest, height] = [Infinity, Number.NaN];
    hull.forEach((point, k) => {
      const [[x0, y0, h0], [x1, y1, h1]] = [points[point], points[hull[(k + 1) % hull.length]]];
      const along = Math.min(
        1,
        Math.max(0, ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / Math.hypot(x1 - x0, y1 - y0) ** 2),
      );
      const distance = Math.hypot(x0 + along * (x1 - x0) - x, y0 + along * (y1 - y0) - y);
      if (distance < nearest) [nearest, height] = [distance, h0 + along * (h1 - h0)];
    });
    return height;
  };
}

function heightsOfTable(bytes: Uint8Array, file: string, axes: number, options: UnitOptions): Heights {
  const table = parseTable(bytes, file, { ...options, columns: [...POINT_COLUMNS, "thickness", "height"] });
  const value = axes === 1 ? [...AXIS_NAMES[2], "y", "height", "thickness"] : [...AXIS_NAMES[2], "height", "thickness"];
  const columns = table.header && [...AXIS_NAMES.slice(0, axes), value].map((names) => table.require(...names));
  const height = columns?.[axes] ?? axes;
  const isGap = (row: Row): boolean =>
    row.cells.length >= axes && (isNoData(table, row, height) || isBlank(table.text(row, height)));
  const rows = table.rows.filter((row) => !isGap(row));
  if (rows.length === 0 && table.rows.length > 0) {
    throw table.error(undefined, "no point has a height", `Give ${axes === 1 ? "x" : "x, y"} and the height`);
  }
  const points = tablePoints(table.withRows(rows), options, columns);
  if (points[0].length !== axes + 1) {
    throw table.error(
      rows[0],
      `the rows have ${points[0].length} numbers`,
      `Give ${axes === 1 ? "x" : "x, y"} and the height`,
    );
  }
  if (rows.length < table.rows.length)
    options.onWarning?.(`${file}: ${table.rows.length - rows.length} points without a height are left out`);
  refuseClashes(points, file);
  let isTold = false;
  const onOutside = (): void => {
    if (!isTold)
      options.onWarning?.(`${file}: the points do not cover the box; beyond them the height of their rim holds`);
    isTold = true;
  };
  return axes === 1 ? profileThrough(points, onOutside) : surfaceThrough(points, file, onOutside);
}

/** From an ESRI ASCII grid, a GeoTIFF or a table. With one axis, as over a section, the table has x and the height. */
export function parseHeights(content: Uint8Array, file: string, axes: number, options: UnitOptions = {}): Heights {
  const scan = scannerOn(content, file);
  const isTiff = ["II*\0", "MM\0*", "II+\0", "MM\0+"].some((mark) => scan.sees(mark));
  if (!isTiff && !isEsriAscii(scan)) return heightsOfTable(scan.bytes, file, axes, options);
  if (axes === 1)
    throw new InputError(
      { file },
      "a raster cannot be the top of a box in 2D",
      "Give a table of x and z, or a formula",
    );
  const raster = isTiff ? decodeApart<Raster>("GeoTIFF", scan.bytes, file) : parseEsriAscii(scan);
  if (raster.isInDegrees)
    throw new InputError({ file }, "the raster is in longitude and latitude", "Project it, as to UTM with gdalwarp");
  return (x, y) => rasterAt(raster, file, x, y);
}
