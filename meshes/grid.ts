import type { Mesh } from "./mesh.js";

/** Face 2a + s of a cell lies across axis a, on its low (s = 0) or high (s = 1) side. Of cell c it is FACES c + 2a + s. */
export const FACES = 6;

export function cellOfFace(face: number): number {
  return Math.floor(face / FACES);
}

export function axisOfFace(face: number): number {
  return (face % FACES) >> 1;
}

/** 1 for a face on the high side of its cell, 0 on the low. */
export function isHighFace(face: number): number {
  return face & 1;
}

/** Equal bricks, or rectangles in the plane z = 0. A place is i + nx (j + ny k); a cell is a place that takes part. */
export interface Lattice {
  readonly dim: 2 | 3;
  /** Three entries each. In the plane, the third axis has one cell of thickness 1 around z = 0. */
  readonly shape: readonly number[];
  readonly min: readonly number[];
  readonly max: readonly number[];
  readonly step: readonly number[];
}

export interface Grid extends Lattice, Pick<Mesh, "regions" | "labels"> {
  readonly count: number;
  /** By cell, ascending. Without a mask, cell and place are the same. */
  readonly places: Uint32Array;
  /** By place: its cell, or −1. */
  readonly cellAt: Int32Array;
  /** By cell: its entry in `labels`. */
  readonly cellLabels: Uint32Array;
  /** The cells along the fourth axis, and their step. Without that axis both are 1. */
  readonly compartments: number;
  readonly depth: number;
}

export function placeCount({ shape }: Lattice): number {
  return shape[0] * shape[1] * shape[2];
}

export function strideOf({ shape }: Lattice, axis: number): number {
  return axis === 0 ? 1 : axis === 1 ? shape[0] : shape[0] * shape[1];
}

export function indexAlong(lattice: Lattice, place: number, axis: number): number {
  return ((place / strideOf(lattice, axis)) >>> 0) % lattice.shape[axis];
}

export function centreAlong(lattice: Lattice, place: number, axis: number): number {
  return lattice.min[axis] + (indexAlong(lattice, place, axis) + 0.5) * lattice.step[axis];
}

export function cellVolume({ step }: Lattice): number {
  return step[0] * step[1] * step[2];
}

export function faceArea(lattice: Lattice, axis: number): number {
  return cellVolume(lattice) / lattice.step[axis];
}

/** The cell beyond a face, or −1. */
export function neighbour(grid: Grid, cell: number, axis: number, side: number): number {
  const place = grid.places[cell];
  if (indexAlong(grid, place, axis) === side * (grid.shape[axis] - 1)) return -1;
  return grid.cellAt[place + (2 * side - 1) * strideOf(grid, axis)];
}

/** The coordinate of line i across an axis. The outer lines are exact, so that a test such as x >= 1 finds them. */
export function lineAlong({ shape, min, max }: Lattice, i: number, axis: number): number {
  return i === shape[axis] ? max[axis] : min[axis] + ((max[axis] - min[axis]) * i) / shape[axis];
}

/** The coordinates of the grid lines along each axis. */
export function gridLines(lattice: Lattice): Float64Array[] {
  const { dim, shape } = lattice;
  return shape.slice(0, dim).map((n, a) => Float64Array.from({ length: n + 1 }, (_, i) => lineAlong(lattice, i, a)));
}
