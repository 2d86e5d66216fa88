// The expanded mixed method inside one subdomain: the blocks M, Q and N of (14), applied without a matrix.
import { type Lattice, rowStart } from "./lattice.js";

/**
 * The integrals aₗₘ of (A.3), as a 3 × 3 matrix by rows: one for the whole subdomain if its conductivity is constant,
 * else one for each cell.
 */
export type Coefficients = Float64Array;

/** By the quadrature (6), the adjusted gradient on an edge is this times the drop of head across it (A.5). */
const INNER = Math.sqrt(3);
const OUTER = 2 * Math.sqrt(3);

/** K − K n nᵀ K / nᵀ K n: the conductivity of a layer that no water leaves along its normal n. */
function confine(tensor: Float64Array, [x, y, z]: readonly number[], out: Float64Array): void {
  const p = tensor[0] * x + tensor[3] * y + tensor[5] * z;
  const q = tensor[1] * y + tensor[3] * x + tensor[4] * z;
  const r = tensor[2] * z + tensor[5] * x + tensor[4] * y;
  const across = p * x + q * y + r * z;
  out[0] = tensor[0] - p * (p / across);
  out[1] = tensor[1] - q * (q / across);
  out[2] = tensor[2] - r * (r / across);
  out[3] = tensor[3] - p * (q / across);
  out[4] = tensor[4] - q * (r / across);
  out[5] = tensor[5] - p * (r / across);
}

/**
 * Returns what writes a = ∫ (G vₗ)ᵀ K (G vₘ) for a tensor K (xx, yy, zz, xy, yz, xz), with vₘ the Raviart–Thomas function
 * of unit flux through side m. It is the same on all similar triangles. `corners` holds three points in space.
 */
export function coefficientRule(corners: Float64Array): (tensor: Float64Array, out: Float64Array, at: number) => void {
  const between = (a: number, b: number): number[] => [0, 1, 2].map((k) => corners[3 * b + k] - corners[3 * a + k]);
  const dot = (u: number[], v: number[]): number => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
  const edges = [between(1, 2), between(2, 0), between(0, 1)];
  const [u, v] = edges;
  const normal = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
  const area = Math.hypot(...normal) / 2;
  // G = J (B Bᵀ)⁻¹, where B Bᵀ is the sum of e eᵀ / 6 over the edges, and J = area / √3.
  const applyG = (w: number[]): number[] =>
    w.map((entry, k) => edges.reduce((sum, e) => sum + dot(e, e) * entry - dot(e, w) * e[k], 0) / (OUTER * area));
  const weights = new Float64Array(9 * 6);
  for (let side = 0; side < 3; side++) {
    const images = [0, 1, 2].map((m) => {
      const [p, q] = [between(m, (side + 1) % 3), between(m, (side + 2) % 3)];
      return applyG(p.map((entry, k) => (entry + q[k]) / (4 * area)));
    });
    for (let entry = 0; entry < 9; entry++) {
      const [p, q] = [images[Math.floor(entry / 3)], images[entry % 3]];
      for (let k = 0; k < 3; k++) {
        weights[6 * entry + k] += (p[k] * q[k] * area) / 3;
        weights[6 * entry + 3 + k] += ((p[k] * q[(k + 1) % 3] + p[(k + 1) % 3] * q[k]) * area) / 3;
      }
    }
  }
  const planar = new Float64Array(6);
  return (tensor, out, at) => {
    confine(tensor, normal, planar);
    for (let entry = 0; entry < 9; entry++) {
      let sum = 0;
      for (let k = 0; k < 6; k++) sum += weights[6 * entry + k] * planar[k];
      out[at + entry] = sum;
    }
  };
}

/** Row m of a, times the adjusted gradients on the cell's sides. */
function oneSided({ beyond, cellCount }: Lattice, a: Coefficients, z: Float64Array, cell: number, m: number): number {
  const row = (a.length > 9 ? 9 * cell : 0) + 3 * m;
  let sum = 0;
  for (let l = 0; l < 3; l++) {
    const other = beyond[3 * cell + l];
    sum += a[row + l] * (other < cellCount ? INNER : OUTER) * (z[cell] - z[other]);
  }
  return sum;
}

/** The volume per time that leaves a cell through its side m (A.4). z holds the subdomain's unknowns. */
export function sideOutflow(lattice: Lattice, a: Coefficients, z: Float64Array, cell: number, m: number): number {
  const other = lattice.beyond[3 * cell + m];
  const own = oneSided(lattice, a, z, cell, m);
  return other < lattice.cellCount ? INNER * (own - oneSided(lattice, a, z, other, m)) : OUTER * own;
}

function applyGeneral(
  lattice: Lattice,
  a: Coefficients,
  z: Float64Array,
  y: Float64Array,
  from: number,
  to: number,
): void {
  for (let c = from; c < to; c++) {
    y[c] = sideOutflow(lattice, a, z, c, 0) + sideOutflow(lattice, a, z, c, 1) + sideOutflow(lattice, a, z, c, 2);
  }
}

/** The constant 10-point stencil of the appendix, on the inner cells of a row of this length. */
function applyStencil(a: Coefficients, z: Float64Array, y: Float64Array, start: number, length: number): void {
  const near0 = 6 * (a[0] + a[1] + a[2]);
  const near1 = 6 * (a[3] + a[4] + a[5]);
  const near2 = 6 * (a[6] + a[7] + a[8]);
  const far01 = 3 * a[1];
  const far02 = 3 * a[2];
  const far12 = 3 * a[5];
  for (let c = start + 2, turn = 1; c < start + length - 2; c++, turn = -turn) {
    const p = z[c];
    y[c] =
      near0 * (p - z[c + turn]) +
      near1 * (p - z[c - turn]) +
      near2 * (p - z[c - turn * length - 1]) +
      far01 * (z[c - 2] - p + (z[c + 2] - p)) +
      far02 * (z[c - length - 2] - p + (z[c + length] - p)) +
      far12 * (z[c - length] - p + (z[c + length - 2] - p));
  }
}

/** Sets y to the net outflow of each cell, and to the inflow through each outer edge. */
export function applySubdomain(lattice: Lattice, a: Coefficients, z: Float64Array, y: Float64Array): void {
  const { n, cellCount, rimCell } = lattice;
  for (let j = 0; j < n; j++) {
    const [start, end] = [rowStart(n, j), rowStart(n, j + 1)];
    if (a.length > 9 || j === 0 || end - start < 5) applyGeneral(lattice, a, z, y, start, end);
    else {
      applyGeneral(lattice, a, z, y, start, start + 2);
      applyStencil(a, z, y, start, end - start);
      applyGeneral(lattice, a, z, y, end - 2, end);
    }
  }
  for (let k = 0; k < 3 * n; k++) y[cellCount + k] = -sideOutflow(lattice, a, z, rimCell[k], Math.floor(k / n));
}

/** Writes a cell's 4 × 4 share of the matrix, on the cell and the three unknowns beyond its sides. */
export function cellMatrix({ beyond, cellCount }: Lattice, a: Coefficients, cell: number, out: Float64Array): void {
  const at = a.length > 9 ? 9 * cell : 0;
  out.fill(0);
  for (let l = 0; l < 3; l++) {
    for (let m = 0; m < 3; m++) {
      const scale =
        (beyond[3 * cell + l] < cellCount ? INNER : OUTER) * (beyond[3 * cell + m] < cellCount ? INNER : OUTER);
      const value = scale * a[at + 3 * l + m];
      out[4 * l + m + 5] = value;
      out[4 * l + 4] -= value;
      out[m + 1] -= value;
      out[0] += value;
    }
  }
}
