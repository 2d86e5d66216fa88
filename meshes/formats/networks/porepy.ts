// PorePy's tables, and others whose columns are known by their places alone.

import { listNames } from "../../../core/errors.js";
import {
  areaVector,
  coordinatesOf,
  cross,
  dot,
  minus,
  norm,
  plusScaled,
  pointsOf,
  rotated,
  unit,
  type Vector,
} from "../../../core/vectors.js";
import type { Fracture, Network } from "../../meshing/network.js";
import { isBlank, type Row, type Table } from "../table.js";
import { columnKey } from "../table-columns.js";
import { bareFractures } from "./bare-rows.js";
import { ID } from "./columns.js";
import { chooseFormat, MAX_ELLIPSE_VERTICES, type NetworkFileOptions, type NetworkFormat } from "./options.js";
import { checkedRuns } from "./vertex-rows.js";

/** Whether a ring turns the same way at every vertex and goes round once, as seen along the normal. */
function isConvex(ring: readonly Vector[], normal: Vector): boolean {
  const sides = ring.map((point, k) => minus(ring[(k + 1) % ring.length], point)).filter((side) => norm(side) > 0);
  const turns = sides.map((side, k) => {
    const following = sides[(k + 1) % sides.length];
    return Math.atan2(dot(normal, cross(side, following)), dot(side, following));
  });
  return turns.reduce((sum, turn) => sum + Math.abs(turn), 0) < 2 * Math.PI + 1e-3;
}

/** PorePy sorts the vertices of its convex polygons. Vertices that are not in convex position keep their order. */
function inOrder(coordinates: readonly number[]): readonly number[] {
  const ring = pointsOf(coordinates);
  if (ring.length < 4 || isConvex(ring, unit(areaVector(ring)))) return coordinates;
  const centre = ring.reduce((mean, point) => plusScaled(mean, 1 / ring.length, minus(point, ring[0])), ring[0]);
  const first = minus(ring[0], centre);
  const normals = ring.map((point) => cross(first, minus(point, centre)));
  const normal = unit(normals.reduce((a, b) => (norm(b) > norm(a) ? b : a)));
  const angle = (point: Vector): number =>
    Math.atan2(dot(normal, cross(first, minus(point, centre))), dot(first, minus(point, centre)));
  const sorted = ring.toSorted((a, b) => angle(a) - angle(b));
  return Number.isFinite(normal[0]) && isConvex(sorted, normal) ? coordinatesOf(sorted) : coordinates;
}

function isEllipse([, , , a, b, , , , count, ...rest]: readonly number[]): boolean {
  return rest.length === 0 && a > 0 && b > 0 && Number.isInteger(count) && count >= 3 && count <= MAX_ELLIPSE_VERTICES;
}

function ellipse([x, y, z, a, b, turn, strike, dip, count]: readonly number[], radians: number): number[] {
  const strikeLine: Vector = [Math.cos(strike * radians), Math.sin(strike * radians), 0];
  const ring = Array.from({ length: count }, (_, k) => {
    const angle = (2 * Math.PI * k) / count;
    const level = rotated([a * Math.cos(angle), b * Math.sin(angle), 0], [0, 0, 1], turn * radians);
    return plusScaled([x, y, z], 1, rotated(level, strikeLine, dip * radians));
  });
  return coordinatesOf(ring);
}

/** Whether the header has the nine columns of PorePy's ellipses, of which the centre might pass for a vertex. */
export function hasEllipseHeader(table: Table): boolean {
  const isEllipseRow = (row: Row): boolean =>
    row.cells.every((_, column) => table.isNumber(row, column)) && isEllipse(table.numbers(row));
  return table.header?.length === 9 && table.column("radius", ...ID) < 0 && table.rows.every(isEllipseRow);
}

/** The axis that a name such as "xa", "Y_UTM" or "easting" suggests, or "?". */
function axisOf(name: string): string {
  const key = columnKey(name)
    .replace(/\d+$/, "")
    .replace(/^east.*/, "x")
    .replace(/^north.*/, "y");
  return /^[xyz]|[xyz]$/.exec(key)?.[0] ?? "?";
}

/** A guess that the rows are an id and these coordinates must not contradict the header or the ids. */
function checkGuess(table: Table, format: "segments" | "polylines", options: NetworkFileOptions): void {
  const [axes, layout] = format === "segments" ? ["xyxy", "id, x0, y0, x1, y1"] : ["xy", "id, x, y"];
  const remedy = `Name the coordinates in a header, as x0, y0, x1, y1 or x, y, z. If the rows are ${layout}, give the format ${format}`;
  const odd = table.rows.find(
    (row) => table.isNumber(row, 0) && /[.,]\d*[1-9]/.test(row.cells[0]) && !Number.isInteger(table.number(row, 0)),
  );
  if (odd) throw table.error(odd, `the first column should hold ids, but has ${odd.cells[0]}`, remedy);
  if (!table.header) return;
  const named = table.header
    .slice(1, 1 + axes.length)
    .map(axisOf)
    .join("");
  if (named === axes) return;
  const header = `the header (${listNames(table.header)})`;
  if (/[xyz]/.test(named)) throw table.error(undefined, `${header} does not fit rows of ${layout}`, remedy);
  options.onWarning?.(`${table.file}: ${header} names no coordinates, so the rows are read as ${layout}`);
}

function guessFormat(table: Table): NetworkFormat {
  const widths = table.rows.map(({ cells }) => cells.length);
  const all = (width: number): boolean => widths.every((own) => own === width);
  const [first] = table.rows;
  if (all(3)) return "polylines";
  if (all(4)) {
    throw table.error(first, "four numbers a row may be x0,y0,x1,y1 or id,x,y,z", chooseFormat("segments", "wells"));
  }
  if (widths[0] === 5 || (table.header && widths.every((width) => width >= 5 && width < 9))) return "segments";
  if (all(6)) {
    const fault = "six numbers a row may be a 2D segment with its id and a tag, or the ends of a well";
    throw table.error(first, fault, chooseFormat("segments", "wells"));
  }
  const body = table.rows.slice(widths[0] === 6 ? 1 : 0);
  if (body.every((row) => row.cells.length === 9 && isEllipse(table.numbers(row)))) {
    const fault = "the file is ambiguous: nine numbers a row may be a triangle or an ellipse";
    throw table.error(body[0], fault, chooseFormat("polygons", "ellipses", "ellipses-degrees"));
  }
  return "polygons";
}

/** Consecutive rows with one id, then two or three coordinates. */
function polylines(table: Table, kind: "trace" | "well", options: NetworkFileOptions): Fracture[] {
  return checkedRuns(table, 0, -1, options).map((rows) => ({
    kind,
    points: rows.flatMap((row) => [
      table.number(row, 1),
      table.number(row, 2),
      kind === "well" ? table.number(row, 3) : 0,
    ]),
    place: { file: table.file, line: rows[0].line },
  }));
}

function fractureOf(table: Table, row: Row, format: NetworkFormat): Fracture {
  const place = { file: table.file, line: row.line };
  if (format === "segments") {
    const first = table.rows[0].cells.length === 4 ? 0 : 1;
    if (first === 0 && row.cells.length > 4) {
      throw table.error(row, `the row has ${row.cells.length} cells but the first 4`, "Give all rows an id, or none");
    }
    const [x0, y0, x1, y1] = [0, 1, 2, 3].map((k) => table.number(row, first + k));
    return { kind: "trace", points: [x0, y0, 0, x1, y1, 0], place };
  }
  const filled = row.cells.findLastIndex((cell) => !isBlank(cell)); // NumPy and MATLAB pad short rows with NaN.
  const numbers = table.numbers({ ...row, cells: row.cells.slice(0, 3 * Math.ceil((filled + 1) / 3)) });
  if (format === "ellipses" || format === "ellipses-degrees") {
    if (isEllipse(numbers)) {
      return { kind: "polygon", points: ellipse(numbers, format === "ellipses" ? 1 : Math.PI / 180), place };
    }
    const remedy = `Give the centre, two positive semi-axes, three angles, and from 3 to ${MAX_ELLIPSE_VERTICES} vertices`;
    throw table.error(row, "the row is not an ellipse", remedy);
  }
  const [kind, least] = format === "wells" ? (["well", 2] as const) : (["polygon", 3] as const);
  if (numbers.length % 3 !== 0 || numbers.length < 3 * least) {
    const remedy = `Give x, y and z of at least ${least} vertices, or name the columns in a header. For traces, x1 y1 x2 y2 …, give the format fracpaq`;
    throw table.error(row, `the row has ${numbers.length} numbers, which make no ${kind}`, remedy);
  }
  return { kind, points: kind === "well" ? numbers : inOrder(numbers), place };
}

export function networkByPlaces(table: Table, options: NetworkFileOptions): Network {
  const bare = bareFractures(table, options);
  if (bare) return { source: table.file, fractures: bare };
  const format = options.format ?? guessFormat(table);
  const [first] = table.rows;
  const source = table.file;
  if (!options.format && (format === "segments" || format === "polylines")) checkGuess(table, format, options);
  if (first.cells.length > 4 && first.cells.every((cell, column) => cell === `${column}`)) {
    options.onWarning?.(`${source}: line ${first.line} is read as data; if it only numbers the columns, remove it`);
  }
  if (format === "polylines") return { source, fractures: polylines(table, "trace", options) };
  if (format === "wells" && first.cells.length === 4) return { source, fractures: polylines(table, "well", options) };
  const box =
    format !== "segments" && format !== "wells" && first.cells.length === 6 ? table.numbers(first) : undefined;
  const fractures = table.rows.slice(box ? 1 : 0).map((row) => fractureOf(table, row, format));
  if (format === "ellipses" && table.rows.slice(box ? 1 : 0).some((row) => Math.abs(table.number(row, 7)) > 7)) {
    options.onWarning?.(
      `${source}: angles are read as radians, but a dip is above 2π; see the format ellipses-degrees`,
    );
  }
  return { source, fractures, domain: box && { min: box.slice(0, 3), max: box.slice(3) } };
}
