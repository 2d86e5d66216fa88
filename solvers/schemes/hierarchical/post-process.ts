// The post-processed flux of Dupont and Keenan: on each cell, the linear field that best fits the fluxes through the
// nine edges of the cell and its three neighbours. The fit stays inside a subdomain, since the tangential flux may jump
// at its border; a cell on the rim takes the mean of its neighbours' fits. It is made in the coordinates (s, t) of the
// lattice, where one set of weights serves every cell, and the Piola map carries it over.
import type { HierarchicalGrid } from "./grid.js";
import { type Lattice, rowStart } from "./lattice.js";

/** A field (wₛ, wₜ) leaves an upward cell through side m at the rate NORMALS[m] · w. */
const NORMALS = [
  [1, 1],
  [-1, 0],
  [0, -1],
];
const CORNERS = [
  [0, 0],
  [1, 0],
  [0, 1],
];

/** Edge 3l + m of the patch is side m of the neighbour beyond side l; for l = m that is the cell's own side. */
function patchRow(edge: number): number[] {
  const [l, m] = [Math.floor(edge / 3), edge % 3];
  const middle = [0, 1, 2].map((k) => (k === l ? 0 : 1) - (k === m ? 0 : 0.5)); // Barycentric.
  return middle.flatMap((share) => NORMALS[m].map((normal) => share * normal));
}

/** The 6 × 9 pseudo-inverse that gives w at the three corners, by Gauss–Jordan elimination of the normal equations. */
function fitWeights(): Float64Array {
  const patch = Array.from({ length: 9 }, (_, edge) => patchRow(edge));
  const rows = patch[0].map((_, i) => [
    ...patch[0].map((__, j) => patch.reduce((sum, row) => sum + row[i] * row[j], 0)),
    ...patch.map((row) => row[i]),
  ]);
  for (let pivot = 0; pivot < 6; pivot++) {
    const unit = rows[pivot].map((entry) => entry / rows[pivot][pivot]);
    for (let i = 0; i < 6; i++)
      rows[i] = i === pivot ? unit : rows[i].map((entry, j) => entry - rows[i][pivot] * unit[j]);
  }
  return Float64Array.from(rows.flatMap((row) => row.slice(6)));
}

const WEIGHTS = fitWeights();

/** `turn` is 1 for an upward cell and −1 for a downward one, whose normals are reversed. */
function fitCell({ beyond }: Lattice, outflow: Float64Array, cell: number, turn: number, field: Float64Array): void {
  for (let l = 0; l < 3; l++) {
    for (let m = 0; m < 3; m++) {
      const flux = -turn * outflow[3 * beyond[3 * cell + l] + m];
      for (let k = 0; k < 6; k++) field[6 * cell + k] += WEIGHTS[9 * k + 3 * l + m] * flux;
    }
  }
}

function extendToRim({ beyond, cellCount }: Lattice, cell: number, field: Float64Array): void {
  const inner = [0, 1, 2].filter((l) => beyond[3 * cell + l] < cellCount);
  field.fill(0, 6 * cell, 6 * cell + 6);
  for (const l of inner) {
    const [from, p, q] = [6 * beyond[3 * cell + l], 2 * ((l + 1) % 3), 2 * ((l + 2) % 3)];
    for (let k = 0; k < 2; k++) {
      field[6 * cell + p + k] += field[from + q + k] / inner.length;
      field[6 * cell + q + k] += field[from + p + k] / inner.length;
      field[6 * cell + 2 * l + k] +=
        (field[from + p + k] + field[from + q + k] - field[from + 2 * l + k]) / inner.length;
    }
  }
}

/**
 * From the outflows through the three sides of each cell, writes (wₛ, wₜ) at its three corners. The flux per length is
 * (wₛ (B − A) + wₜ (C − A)) / (2 n × the area of a cell). A subdomain of one cell keeps its Raviart–Thomas field.
 */
function postProcess(lattice: Lattice, outflow: Float64Array, field: Float64Array): void {
  const { n, rimCell } = lattice;
  field.fill(0);
  if (n === 1) {
    for (let k = 0; k < 6; k++) {
      for (let m = 0; m < 3; m++) field[k] += outflow[m] * (CORNERS[k >> 1][k & 1] - CORNERS[m][k & 1]);
    }
    return;
  }
  for (let j = 0; j < n; j++) {
    const [start, end] = [rowStart(n, j), rowStart(n, j + 1)];
    for (let c = start + 1; c < end - 1; c += j === 0 ? 2 : 1)
      fitCell(lattice, outflow, c, (c - start) & 1 ? -1 : 1, field);
  }
  for (const cell of rimCell) extendToRim(lattice, cell, field);
}

/** The flux per length at the centroid of each cell, three numbers a cell. `areas` are those of the cells. */
export function centreFluxes(grid: HierarchicalGrid, outflow: Float64Array, areas: Float64Array): Float64Array {
  const { lattice, corners } = grid;
  const { n, cellCount } = lattice;
  const field = new Float64Array(6 * cellCount);
  const fluxes = new Float64Array(3 * grid.cellCount);
  for (let s = 0, cell = 0; s < grid.subdomains; s++) {
    postProcess(lattice, outflow.subarray(3 * cell), field);
    for (let at = 0; at < field.length; at += 6, cell++) {
      const alongB = (field[at] + field[at + 2] + field[at + 4]) / (6 * n * areas[cell]);
      const alongC = (field[at + 1] + field[at + 3] + field[at + 5]) / (6 * n * areas[cell]);
      for (let axis = 0, a = 9 * s; axis < 3; axis++, a++) {
        fluxes[3 * cell + axis] = alongB * (corners[a + 3] - corners[a]) + alongC * (corners[a + 6] - corners[a]);
      }
    }
  }
  return fluxes;
}
