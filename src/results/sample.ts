// Values of a result at points.

import { indicesWhere } from "../../core/arrays.js";
import { InputError, suggest } from "../../core/errors.js";
import { type RunOptions, report } from "../../core/run-options.js";
import { Locator } from "../../geometry/locate.js";
import { splitBoxes } from "../../meshes/formats/cells/boxes.js";
import { boundsOf, centroidOf } from "../../meshes/measure.js";
import { selectCells } from "../../meshes/merge.js";
import { type CellField, DIMS, type Mesh, regionOf, simplices, topDim } from "../../meshes/mesh.js";
import { matchRegions } from "../domain/regions.js";
import { findFrames, type StoredFrame } from "./find-results.js";
import type { SamplePoint } from "./sample-points.js";
import { readResult, withSubCells } from "./sub-cells.js";
import { wellHeads } from "./well-heads.js";

export interface SampleOptions extends RunOptions {
  /** By default all but `head_gradient`. */
  readonly fields?: readonly string[];
  /** The dimension of the cells to sample; by default the highest. */
  readonly dim?: number;
  /** Only the cells of these regions, by name or glob. */
  readonly regions?: readonly string[];
  /** One output time of a series; by default all. */
  readonly time?: number;
  /** A point outside the cells takes the nearest within this distance; by default 1e-5 of the mesh's diagonal. */
  readonly distance?: number;
  /** Gives each cell's own head, and not its linear reconstruction. */
  readonly constant?: boolean;
}

/** A row for each time and point. A value is null where the point lies in no cell, or the cell has none. */
export interface Samples {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (number | string | null)[])[];
}

const GRADIENT = "head_gradient";

/** Samples a mesh, or the result in a folder, a `.pvd` or a mesh file. */
export function sample(result: string | Mesh, points: readonly SamplePoint[], options: SampleOptions = {}): Samples {
  const file = typeof result === "string" ? result : result.source;
  if (!points.every((point) => point.length >= 1 && point.length <= 3 && point.every(Number.isFinite))) {
    throw new InputError({ file }, "a point to sample is not one to three numbers", "Give x, y and z");
  }
  const stored = typeof result === "string" ? findFrames(result) : [{ time: 0, path: file }];
  const isSeries = stored.length > 1 || stored[0].time !== 0;
  const frames = options.time === undefined ? stored : [frameAt(stored, options.time, file)];
  const positions = positionsOf(points);
  let columns: string[] = [];
  let found: Found | undefined;
  const rows = frames.flatMap(({ time, path }, k) => {
    report(options, "sample", k / frames.length);
    const whole = splitBoxes(withSubCells(typeof result === "string" ? readResult(path, options) : result));
    const mesh = chosenCells(whole, options);
    const nearWells = wellHeads(whole, mesh);
    if (!found || !haveSameCells(found.mesh, mesh)) found = locate(mesh, positions, options);
    const fields = chosenFields(mesh, options.fields);
    columns = [...(isSeries ? ["time"] : []), "s", "x", "y", "z", ...fields.flatMap(columnsOf), "region"];
    return found.cells.map((cell, p) => [
      ...(isSeries ? [time] : []),
      ...positions[p],
      ...valuesAt(mesh, fields, cell, positions[p].slice(1), options.constant ?? false, nearWells),
    ]);
  });
  return { columns, rows };
}

function frameAt(frames: readonly StoredFrame[], time: number, file: string): StoredFrame {
  const frame = frames.find((one) => Math.abs(one.time - time) <= 1e-9 * Math.abs(time));
  if (frame) return frame;
  const nearest = frames.reduce((best, one) => (Math.abs(one.time - time) < Math.abs(best.time - time) ? one : best));
  throw new InputError({ file }, `there is no result at time ${time}`, `The nearest is at ${nearest.time}`);
}

/** The length along the points so far, and three coordinates. */
function positionsOf(points: readonly SamplePoint[]): number[][] {
  let length = 0;
  return points.map(([x, y = 0, z = 0], p) => {
    const [px, py = 0, pz = 0] = points[Math.max(0, p - 1)];
    length += Math.hypot(x - px, y - py, z - pz);
    return [Number(length.toPrecision(12)), x, y, z];
  });
}

/** The mesh with only the cells to sample, which have one dimension. */
function chosenCells(mesh: Mesh, { dim: wanted, regions }: SampleOptions): Mesh {
  const place = { file: mesh.source };
  const named = regions && new Set(regions.flatMap((pattern) => matchRegions(mesh.regions, pattern, place)));
  const isChosen = mesh.labels.map((label) => !named || label.some((region) => named.has(region)));
  const cells = mesh.cells.map(({ count, labels }) => indicesWhere(count, (cell) => isChosen[labels[cell]]));
  const dims = DIMS.filter((d) => d > 0 && cells[d].length > 0);
  const dim = dims.findLast((d) => wanted === undefined || d === wanted);
  if (dim === undefined) {
    const remedy = dims.length > 0 ? `Choose ${dims.join(" or ")}` : "Give a result of solve";
    throw new InputError(place, `there are no cells${wanted ? ` of dimension ${wanted}` : ""} to sample`, remedy);
  }
  return selectCells(
    mesh,
    DIMS.map((d) => (d === dim ? cells[d] : [])),
  );
}

function chosenFields({ fields, source }: Mesh, names?: readonly string[]): CellField[] {
  if (!names) return fields.filter(({ name }) => name !== GRADIENT);
  return names
    .filter((name) => name !== "region")
    .map((name) => {
      const field = fields.find((one) => one.name === name);
      if (field) return field;
      throw new InputError(
        { file: source },
        `there is no field "${name}"`,
        suggest(
          name,
          fields.map((one) => one.name),
        ),
      );
    });
}

function columnsOf({ name, components }: CellField): string[] {
  if (components === 1) return [name];
  return Array.from({ length: components }, (_, k) => `${name}_${components === 3 ? "xyz"[k] : k}`);
}

interface Found {
  readonly mesh: Mesh;
  /** By point; −1 outside. */
  readonly cells: readonly number[];
}

function haveSameCells(one: Mesh, other: Mesh): boolean {
  const [a, b] = [one, other].map((mesh) => mesh.cells[topDim(one)].nodes);
  return a.length === b.length && a.every((node, k) => node === b[k]) && one.xyz.every((x, k) => x === other.xyz[k]);
}

function locate(mesh: Mesh, positions: readonly number[][], options: SampleOptions): Found {
  const [x0, y0, z0, x1, y1, z1] = boundsOf(mesh.xyz);
  const { distance = 1e-5 * Math.hypot(x1 - x0, y1 - y0, z1 - z0) } = options;
  const locator = new Locator(simplices(mesh, topDim(mesh)));
  const cells = positions.map(([, x, y, z]) => locator.nearest(x, y, z, distance));
  const outside = cells.filter((cell) => cell < 0).length;
  if (outside > 0) {
    const where = `farther than ${distance.toPrecision(2)} from the ${topDim(mesh)}D cells`;
    options.onWarning?.(`${outside} of ${cells.length} points lie ${where}, and have no values`);
  }
  return { mesh, cells };
}

function valuesAt(
  mesh: Mesh,
  fields: readonly CellField[],
  cell: number,
  point: number[],
  isConstant: boolean,
  nearWells: (cell: number, point: number[]) => number,
): (number | string | null)[] {
  if (cell < 0) return [...fields.flatMap(columnsOf), ""].map(() => null);
  const dim = topDim(mesh);
  const own = ({ values, components }: CellField): number[] => [
    ...values[dim].subarray(components * cell, components * (cell + 1)),
  ];
  const named = (name: string): number[] => mesh.fields.filter((field) => field.name === name).flatMap(own);
  const centre = new Float64Array(3);
  centroidOf(simplices(mesh, dim), cell, centre);
  const gradient = isConstant ? [] : named(GRADIENT);
  const rise =
    gradient.reduce(
      (sum, slope, axis) => sum + slope * (point[axis] - centre[axis]),
      isConstant ? 0 : nearWells(cell, point),
    ) || 0;
  // The file does not name the vertical axis, but the two heads differ by the centroid's elevation.
  const [head] = named("head");
  const elevation = head - named("pressure_head")[0];
  const up = [2, 1, 0].find(
    (axis) => Math.abs(elevation - centre[axis]) <= 1e-9 * (Math.abs(head) + Math.abs(elevation)),
  );
  const lift = up === undefined || gradient.length === 0 ? 0 : point[up] - centre[up];
  const values = fields.flatMap((field) => {
    const change = field.name === "head" ? rise : field.name === "pressure_head" ? rise - lift : 0;
    return own(field).map((value) => (Number.isNaN(value) ? null : value + change));
  });
  return [...values, regionOf(mesh, dim, cell).name];
}
