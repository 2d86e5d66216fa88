// The integer coordinates of `bins.ts`. Rounding down to steps is monotone, so no pair that meets is lost.
import { boundsOf } from "../../meshes/measure.js";
import type { Simplices } from "../../meshes/mesh.js";
import { boxOf } from "./boxes.js";

/** Coordinates are rounded down to steps, and a bin is this many steps long. */
export const STEPS = 128;
/** The most bins along one axis, so that a coordinate in steps has 16 bits. */
const MAX_BINS = 511;
const SAMPLE = 400;

export interface BinGrid {
  readonly origin: Float64Array;
  readonly counts: Int32Array;
  readonly stepsPerLength: number;
  /** A bin also lists the boxes that begin up to this many steps beyond its end: the size of a usual simplex. */
  readonly reach: number;
}

/** Indices below `count`, spread evenly by the golden ratio. */
export function sampleOf(count: number): number[] {
  return Array.from({ length: SAMPLE }, (_, k) => Math.floor(count * ((k * 0.618033988749895) % 1)));
}

function longestSide(boxes: Float64Array, at: number): number {
  return Math.max(boxes[at + 3] - boxes[at], boxes[at + 4] - boxes[at + 1], boxes[at + 5] - boxes[at + 2]);
}

/** Bins about as large as the simplices of either set, over the space that both reach. */
export function chooseGrid(boxes: Float64Array, other: Simplices): BinGrid | undefined {
  const box = new Float64Array(6);
  const sizes = Float64Array.from(sampleOf(other.count), (s) => {
    boxOf(other, s, box);
    return longestSide(box, 0);
  }).sort();
  const usual = sizes[Math.floor(0.9 * SAMPLE)];
  const ofBoxes = Float64Array.from(sampleOf(boxes.length / 6), (k) => longestSide(boxes, 6 * k)).sort()[SAMPLE / 2];
  const [mine, theirs] = [boundsOf(boxes), boundsOf(other.xyz)];
  const low = [0, 1, 2].map((axis) => Math.max(mine[axis], theirs[axis]));
  const extents = low.map((from, axis) => Math.max(0, Math.min(mine[axis + 3], theirs[axis + 3]) - from));
  let size = Math.max(usual, ofBoxes, ...extents.map((extent) => extent / (MAX_BINS - 1)));
  if (!(size > 1e-200)) return undefined;
  const countsAt = (): number[] => extents.map((extent) => Math.floor(extent / size + 4 / STEPS) + 1);
  while (countsAt().reduce((one, two) => one * two) > other.count + boxes.length) size *= 1.25;
  const origin = Float64Array.from(low, (from) => from - (2 * size) / STEPS);
  return {
    origin,
    counts: Int32Array.from(countsAt()),
    stepsPerLength: STEPS / size,
    reach: Math.ceil((STEPS * usual) / size),
  };
}

/** Writes four entries a point: its coordinates, and 1 if it had to be moved into the grid. */
export function toSteps(xyz: Float64Array, { origin, counts, stepsPerLength }: BinGrid, steps: Uint16Array): void {
  const [x0, y0, z0] = origin;
  const [xEnd, yEnd, zEnd] = counts.map((count) => STEPS * count - 1);
  for (let from = 0, to = 0; from < xyz.length; from += 3, to += 4) {
    const x = (xyz[from] - x0) * stepsPerLength;
    const y = (xyz[from + 1] - y0) * stepsPerLength;
    const z = (xyz[from + 2] - z0) * stepsPerLength;
    steps[to] = x > 0 ? Math.min(x, xEnd) : 0;
    steps[to + 1] = y > 0 ? Math.min(y, yEnd) : 0;
    steps[to + 2] = z > 0 ? Math.min(z, zEnd) : 0;
    steps[to + 3] = x > 0 && y > 0 && z > 0 && x < xEnd && y < yEnd && z < zEnd ? 0 : 1;
  }
}

const corners = new Float64Array(12); // Scratch of writeBoundingPlanes.
const normals = new Float64Array(12);
/** A point lies within half a step of the middle of its step, on each axis; the rest is for single precision. */
const BLUR = 0.6;

/** Writes (q − p) × (x, y, z) to `normals`, where p and q are places in `corners`. */
function setNormal(plane: number, p: number, q: number, x: number, y: number, z: number): void {
  const c = corners;
  normals[3 * plane] = (c[q + 1] - c[p + 1]) * z - (c[q + 2] - c[p + 2]) * y;
  normals[3 * plane + 1] = (c[q + 2] - c[p + 2]) * x - (c[q] - c[p]) * z;
  normals[3 * plane + 2] = (c[q] - c[p]) * y - (c[q + 1] - c[p + 1]) * x;
}

/** Of a triangle: across its plane, and out of each edge. Of a tetrahedron: out of each face. */
function findNormals(dim: number): void {
  const c = corners;
  for (let face = 0; face < (dim === 3 ? 4 : 1); face++) {
    const p = 3 * face;
    const r = (p + 6) % 12;
    setNormal(face, p, (p + 3) % 12, c[r] - c[p], c[r + 1] - c[p + 1], c[r + 2] - c[p + 2]);
    if (dim === 2) continue;
    let height = 0;
    for (let k = 0; k < 3; k++) height += normals[p + k] * (c[((p + 9) % 12) + k] - c[p + k]);
    if (height > 0) for (let k = p; k < p + 3; k++) normals[k] = -normals[k];
  }
  if (dim === 3) return;
  for (let edge = 1; edge < 4; edge++)
    setNormal(edge, 3 * (edge % 3), 3 * ((edge + 1) % 3), normals[0], normals[1], normals[2]);
}

/**
 * Writes four linear functions of the steps for a triangle or a tetrahedron, along its normals. Points at which one
 * exceeds 1, or the first is below −1, cannot surround any part of the simplex. The bounds come from the corners
 * themselves, so they hold however poorly a sliver determines the directions.
 */
export function writeBoundingPlanes(
  { dim, xyz, nodes }: Simplices,
  simplex: number,
  grid: BinGrid,
  out: Float32Array,
  at: number,
): void {
  const c = corners;
  for (let i = 0; i <= dim; i++) {
    const node = 3 * nodes[(dim + 1) * simplex + i];
    for (let k = 0; k < 3; k++) c[3 * i + k] = (xyz[node + k] - grid.origin[k]) * grid.stepsPerLength - 0.5;
  }
  findNormals(dim);
  for (let plane = 0; plane < 4; plane++) {
    const x = normals[3 * plane];
    const y = normals[3 * plane + 1];
    const z = normals[3 * plane + 2];
    let min = Infinity;
    let max = -Infinity;
    let size = 0;
    for (let k = 0; k <= 3 * dim; k += 3) {
      const height = x * c[k] + y * c[k + 1] + z * c[k + 2];
      if (height < min) min = height;
      if (height > max) max = height;
      size += Math.abs(c[k]) + Math.abs(c[k + 1]) + Math.abs(c[k + 2]);
    }
    const half = plane === 0 ? (max - min) / 2 : 0;
    const scale = 1 / (half + (BLUR + 1e-14 * size) * (Math.abs(x) + Math.abs(y) + Math.abs(z)));
    out[at + 4 * plane] = scale * x;
    out[at + 4 * plane + 1] = scale * y;
    out[at + 4 * plane + 2] = scale * z;
    out[at + 4 * plane + 3] = scale * (half - max);
  }
}
