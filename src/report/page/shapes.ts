// The corners of what is drawn, and the cell that each shape stands for.
import { List } from "../../../core/arrays.js";
import type { Model } from "./model.js";

export interface Cut {
  readonly axis: number;
  readonly position: number;
}

export class Shapes {
  readonly corners = new List(Float32Array);
  readonly cells = new List(Uint32Array);
  /** By corner: it lies on the edge from corner i to corner j of its cell. This is 4 i + j, and then the share of the way. */
  readonly places = new List(Float32Array);
  /** The outlines of polygons, as pairs of points. */
  readonly edges = new List(Float32Array);

  /** The value at a corner, from four values a cell. */
  valueAt(corner: number, cell: number, values: Float32Array): number {
    const [edge, along] = [this.places.data[2 * corner], this.places.data[2 * corner + 1]];
    return (1 - along) * values[4 * cell + (edge >> 2)] + along * values[4 * cell + (edge & 3)];
  }

  /** Adds a point, a segment, or a polygon as a fan of triangles. */
  add(cell: number, points: Float32Array, count: number, places?: Float32Array): void {
    const copy = (list: List<Float32Array>, corner: number): void => {
      for (let axis = 0; axis < 3; axis++) list.push(points[3 * corner + axis]);
    };
    for (let last = Math.min(2, count - 1); last < count; last++) {
      for (let corner = 0; corner <= last; corner = Math.max(corner + 1, last - 1)) {
        copy(this.corners, corner);
        for (let k = 0; places && k < 2; k++) this.places.push(places[2 * corner + k]);
      }
      this.cells.push(cell);
    }
    for (let corner = 0; corner < count && count > 2; corner++) {
      copy(this.edges, corner);
      copy(this.edges, (corner + 1) % count);
    }
  }
}

const [points, places] = [new Float32Array(12), new Float32Array(8)]; // Scratch.

/** Makes a corner of the next shape from a place on the edge from i to j, of the cell whose nodes start at `at`. */
function load(xyz: Float32Array, nodes: Uint32Array, at: number, corner: number, i: number, j = i, along = 0): void {
  const [from, to] = [3 * nodes[at + i], 3 * nodes[at + j]];
  for (let k = 0; k < 3; k++) points[3 * corner + k] = xyz[from + k] + along * (xyz[to + k] - xyz[from + k]);
  places[2 * corner] = 4 * i + j;
  places[2 * corner + 1] = along;
}

/** The points, segments or triangles of the regions that are shown. */
export function cellShapes(model: Model, dim: number, isShown: readonly boolean[]): Shapes {
  const shapes = new Shapes();
  for (let cell = model.first[dim], at = 0; cell < model.first[dim + 1]; cell++, at += dim + 1) {
    if (!isShown[model.regionOf[cell]]) continue;
    for (let i = 0; i <= dim; i++) load(model.xyz, model.nodes[dim], at, i, i);
    shapes.add(cell, points, dim + 1, places);
  }
  return shapes;
}

export function skinShapes(model: Model, isShown: readonly boolean[]): Shapes {
  const shapes = new Shapes();
  for (const side of model.skin) {
    const cell = model.first[3] + (side >> 2);
    if (!isShown[model.regionOf[cell]]) continue;
    for (let i = 1; i < 4; i++) load(model.xyz, model.nodes[3], side & ~3, i - 1, (side ^ i) & 3);
    shapes.add(cell, points, 3, places);
  }
  return shapes;
}

/** Where the cut edges of a quadrilateral stand in the order around it. */
const AROUND = [0, 1, 3, 2];

/** The sections of the tetrahedra with the plane. */
export function sliceShapes(model: Model, { axis, position }: Cut, isShown: readonly boolean[]): Shapes {
  const shapes = new Shapes();
  const { xyz } = model;
  const nodes = model.nodes[3];
  for (let cell = model.first[3], at = 0; axis >= 0 && at < nodes.length; cell++, at += 4) {
    let beyond = 0;
    for (let i = 0; i < 4; i++) if (xyz[3 * nodes[at + i] + axis] > position) beyond |= 1 << i;
    if (beyond === 0 || beyond === 15 || !isShown[model.regionOf[cell]]) continue;
    let count = 0;
    for (let i = 0; i < 4; i++) {
      for (let j = 0; j < 4 && !(beyond & (1 << i)); j++) {
        if (!(beyond & (1 << j))) continue;
        const [from, to] = [3 * nodes[at + i], 3 * nodes[at + j]];
        const along = (position - xyz[from + axis]) / (xyz[to + axis] - xyz[from + axis]);
        load(xyz, nodes, at, AROUND[count++], i, j, along);
      }
    }
    if (count === 3) {
      points.copyWithin(6, 9);
      places.copyWithin(4, 6);
    }
    shapes.add(cell, points, count, places);
  }
  return shapes;
}
