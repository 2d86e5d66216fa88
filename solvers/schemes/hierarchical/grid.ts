import type { Lattice } from "./lattice.js";
import { applySubdomain, type Coefficients, sideOutflow } from "./stencil.js";

/** A vector on the grid holds the cells, subdomain by subdomain in the order of the lattice, then the multipliers. */
export interface HierarchicalGrid {
  readonly lattice: Lattice;
  readonly subdomains: number;
  readonly cellCount: number;
  readonly size: number;
  /** The points A, B and C of each subdomain. */
  readonly corners: Float64Array;
  /** The place in a vector of each subdomain's 3n multipliers. The n of one coarse edge lie together. */
  readonly rim: Int32Array;
}

/** Copies a subdomain's unknowns out of a vector. `rim` may leave multipliers out, as −1: they count as zero. */
function gatherSubdomain(
  { cellCount, n }: Lattice,
  rim: Int32Array,
  s: number,
  x: Float64Array,
  z: Float64Array,
): void {
  for (let c = 0, from = s * cellCount; c < cellCount; c++) z[c] = x[from + c];
  for (let k = 0; k < 3 * n; k++) z[cellCount + k] = rim[3 * n * s + k] < 0 ? 0 : x[rim[3 * n * s + k]];
}

/** y = [M Q; Qᵀ N] x, as in (14). */
export function applyGrid(
  { lattice, subdomains, rim }: Pick<HierarchicalGrid, "lattice" | "subdomains" | "rim">,
  coefficients: readonly Coefficients[],
  x: Float64Array,
  y: Float64Array,
): void {
  const { cellCount, n, size } = lattice;
  const [z, image] = [new Float64Array(size), new Float64Array(size)];
  y.fill(0, subdomains * cellCount);
  for (let s = 0; s < subdomains; s++) {
    gatherSubdomain(lattice, rim, s, x, z);
    applySubdomain(lattice, coefficients[s], z, image);
    for (let c = 0, to = s * cellCount; c < cellCount; c++) y[to + c] = image[c];
    for (let k = 0; k < 3 * n; k++) if (rim[3 * n * s + k] >= 0) y[rim[3 * n * s + k]] += image[cellCount + k];
  }
}

/** At 3 × cell + m: the volume per time that leaves the cell through its side m. */
export function outflowsOf(
  grid: HierarchicalGrid,
  coefficients: readonly Coefficients[],
  x: Float64Array,
): Float64Array {
  const { lattice, subdomains, rim } = grid;
  const z = new Float64Array(lattice.size);
  const outflow = new Float64Array(3 * grid.cellCount);
  for (let s = 0, at = 0; s < subdomains; s++) {
    gatherSubdomain(lattice, rim, s, x, z);
    for (let c = 0; c < lattice.cellCount; c++) {
      for (let m = 0; m < 3; m++) outflow[at++] = sideOutflow(lattice, coefficients[s], z, c, m);
    }
  }
  return outflow;
}

/** Calls `visit` with the three corners of each cell, nine coordinates in an array that is reused. */
export function forEachCell(
  { lattice: { n }, subdomains, corners }: HierarchicalGrid,
  visit: (cell: number, points: Float64Array) => void,
): void {
  const points = new Float64Array(9);
  for (let s = 0, cell = 0; s < subdomains; s++) {
    for (let j = 0; j < n; j++) {
      for (let place = 0; place < 2 * (n - j) - 1; place++) {
        const down = place & 1;
        for (let axis = 0; axis < 3; axis++) {
          const origin = corners[9 * s + axis];
          const alongB = (corners[9 * s + 3 + axis] - origin) / n;
          const alongC = (corners[9 * s + 6 + axis] - origin) / n;
          points[axis] = origin + ((place >> 1) + down) * alongB + (j + down) * alongC;
          points[3 + axis] = points[axis] + (1 - 2 * down) * alongB;
          points[6 + axis] = points[axis] + (1 - 2 * down) * alongC;
        }
        visit(cell++, points);
      }
    }
  }
}
