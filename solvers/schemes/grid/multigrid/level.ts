// The scheme's equations (2.15) on one grid. Quadrature makes the flux mass matrix diagonal, but for the pair of fluxes
// into a fracture cell, so each flux is a conductance times a difference of heads and needs no storage of its own.
import { cellCounts, type FractureEdges, type Lines } from "../fracture-edges.js";

/**
 * The unknowns are the heads of the matrix cells, then those of the nodes: the fracture cells, then the junctions.
 * A prescribed head counts as zero here; its value belongs to the right-hand side.
 */
export interface Level {
  readonly lines: Lines;
  /** By axis: the conductance of each face normal to it. An outer face leads to the ground; under a fracture, zero. */
  readonly faces: readonly [Float64Array, Float64Array];
  readonly edges: FractureEdges;
  /** As `cellsBeside` gives them, but with the inner cell in place of a missing one. */
  readonly beside: Int32Array;
  /** t₁₁, t₂₂, t₁₂ of each fracture cell: it receives t₁₁ (p₁ − p) + t₁₂ (p₂ − p) from its low side, and so on. */
  readonly exchange: Float64Array;
  /** Link k joins the nodes links[2k] and links[2k + 1]. */
  readonly links: Uint32Array;
  readonly linkConductance: Float64Array;
  /** By node: the conductance to the ground, and the part of that which passes an outer wall and not a tip. */
  readonly ground: Float64Array;
  readonly walls: Float64Array;
  /** By unknown: the storage over the time step. Absent in steady flow. */
  readonly storage?: Float64Array;
}

export function cellCount({ lines }: Level): number {
  const [nx, ny] = cellCounts(lines);
  return nx * ny;
}

export function unknownCount(level: Level): number {
  return cellCount(level) + level.ground.length;
}

/** y = A x, the net outflow of each unknown. It is summed from differences, so stiff fractures cost little accuracy. */
export function applyLevel(level: Level, x: Float64Array, y: Float64Array): void {
  applyMatrix(level, x, y);
  applyNetwork(level, x, y);
  const { storage } = level;
  if (storage) for (let i = 0; i < storage.length; i++) y[i] += storage[i] * x[i];
}

function applyMatrix({ lines, faces: [tx, ty] }: Level, x: Float64Array, y: Float64Array): void {
  const [nx, ny] = cellCounts(lines);
  for (let j = 0; j < ny; j++) {
    const last = (j + 1) * nx - 1;
    let here = x[j * nx];
    let westward = tx[j * nx + j] * here;
    for (let c = j * nx; c <= last; c++) {
      const east = c < last ? x[c + 1] : 0;
      const south = j > 0 ? x[c - nx] : 0;
      const north = j < ny - 1 ? x[c + nx] : 0;
      const eastward = tx[c + j + 1] * (here - east);
      y[c] = westward + eastward + ty[c] * (here - south) + ty[c + nx] * (here - north);
      westward = -eastward;
      here = east;
    }
  }
}

function applyNetwork(level: Level, x: Float64Array, y: Float64Array): void {
  const { edges, beside, exchange, links, linkConductance, ground } = level;
  const first = cellCount(level);
  for (let node = 0; node < ground.length; node++) y[first + node] = ground[node] * x[first + node];
  for (let f = 0; f < edges.count; f++) {
    const low = x[beside[2 * f]] - x[first + f];
    const high = x[beside[2 * f + 1]] - x[first + f];
    const fromLow = exchange[3 * f] * low + exchange[3 * f + 2] * high;
    const fromHigh = exchange[3 * f + 2] * low + exchange[3 * f + 1] * high;
    y[beside[2 * f]] += fromLow;
    y[beside[2 * f + 1]] += fromHigh;
    y[first + f] -= fromLow + fromHigh;
  }
  for (let k = 0; k < linkConductance.length; k++) {
    const a = first + links[2 * k];
    const b = first + links[2 * k + 1];
    const flux = linkConductance[k] * (x[a] - x[b]);
    y[a] += flux;
    y[b] -= flux;
  }
}

export function diagonalOf(level: Level): Float64Array {
  const { lines, faces, edges, beside, exchange, links, linkConductance, ground, storage } = level;
  const [nx, ny] = cellCounts(lines);
  const [tx, ty] = faces;
  const first = nx * ny;
  const diagonal = storage ? storage.slice() : new Float64Array(unknownCount(level));
  for (let j = 0, c = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++, c++) diagonal[c] += tx[c + j] + tx[c + j + 1] + ty[c] + ty[c + nx];
  }
  for (let node = 0; node < ground.length; node++) diagonal[first + node] += ground[node];
  for (let f = 0; f < edges.count; f++) {
    diagonal[beside[2 * f]] += exchange[3 * f];
    diagonal[beside[2 * f + 1]] += exchange[3 * f + 1];
    diagonal[first + f] += exchange[3 * f] + exchange[3 * f + 1] + 2 * exchange[3 * f + 2];
  }
  for (let k = 0; k < links.length; k++) diagonal[first + links[k]] += linkConductance[k >> 1];
  return diagonal;
}

/** Calls `visit` for each pair of matrix cells, and each pair of nodes, that a conductance joins. */
export function forEachLink(level: Level, visit: (a: number, b: number, conductance: number) => void): void {
  const { lines, faces, links, linkConductance } = level;
  const [nx, ny] = cellCounts(lines);
  const first = nx * ny;
  for (let j = 0, c = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++, c++) {
      if (i > 0 && faces[0][c + j] > 0) visit(c - 1, c, faces[0][c + j]);
      if (j > 0 && faces[1][c] > 0) visit(c - nx, c, faces[1][c]);
    }
  }
  for (let k = 0; k < linkConductance.length; k++) {
    visit(first + links[2 * k], first + links[2 * k + 1], linkConductance[k]);
  }
}

/** By unknown: its conductance to the ground, storage included. It is the sum of its row. */
export function groundOf(level: Level): Float64Array {
  const size = unknownCount(level);
  const sums = new Float64Array(size);
  applyLevel(level, new Float64Array(size).fill(1), sums);
  return sums;
}
