// Halves every edge.
import { shared } from "../../core/arrays.js";
import { InputError, type Place } from "../../core/errors.js";
import { checkLimit, limits } from "../../core/limits.js";
import { numberTuples } from "../../core/tuples.js";
import { DIMS, type Mesh, nodeCount } from "../mesh.js";
import { type Children, inherit, squaredDistance } from "./refined.js";

/** The ends of a simplex's edges. A simplex of dimension d has the first d (d + 1) / 2. */
// biome-ignore format: a pair an edge
const EDGES: readonly (readonly number[])[] = [[0, 1], [0, 2], [1, 2], [0, 3], [1, 3], [2, 3]];

/** The children by dimension, turned as their parent is. 0 to 3 are its corners, and 4 + e is the middle of edge e. */
// biome-ignore format: a row a dimension
const CORNER_CHILDREN: readonly (readonly number[])[] = [
  [0],
  [0, 4,  4, 1],
  [0, 4, 5,  4, 1, 6,  5, 6, 2,  6, 5, 4],
  [0, 4, 5, 7,  4, 1, 6, 8,  5, 6, 2, 9,  7, 8, 9, 3],
];

/** The octahedron inside a tetrahedron, split around each of its diagonals. */
// biome-ignore format: a row a diagonal
const OCTAHEDRA: readonly (readonly number[])[] = [
  [5, 8, 4, 6,  5, 8, 6, 9,  5, 8, 9, 7,  5, 8, 7, 4],
  [6, 7, 5, 4,  6, 7, 9, 5,  6, 7, 8, 9,  6, 7, 4, 8],
  [4, 9, 6, 5,  4, 9, 8, 6,  4, 9, 7, 8,  4, 9, 5, 7],
];

function edgeCount(dim: number): number {
  return (dim * (dim + 1)) / 2;
}

/** The nodes with a new one amid each edge, and that node for each edge of each cell, by rising dimension. */
function midpoints(mesh: Mesh): { xyz: Float64Array; middle: Uint32Array } {
  const ends = new Uint32Array(2 * mesh.cells.reduce((sum, { count }, dim) => sum + count * edgeCount(dim), 0));
  let at = 0;
  mesh.cells.forEach(({ nodes }, dim) => {
    for (let first = 0; first < nodes.length; first += dim + 1) {
      for (let edge = 0; edge < edgeCount(dim); edge++) {
        const a = nodes[first + EDGES[edge][0]];
        const b = nodes[first + EDGES[edge][1]];
        ends[at++] = Math.min(a, b);
        ends[at++] = Math.max(a, b);
      }
    }
  });
  const old = nodeCount(mesh);
  const { count, numberOf: middle } = numberTuples(ends, 2, old);
  const xyz = shared(Float64Array, 3 * (old + count));
  xyz.set(mesh.xyz);
  for (let k = 0; k < middle.length; k++) {
    middle[k] += old;
    for (let axis = 0; axis < 3; axis++) {
      xyz[3 * middle[k] + axis] = (xyz[3 * ends[2 * k] + axis] + xyz[3 * ends[2 * k + 1] + axis]) / 2;
    }
  }
  return { xyz, middle };
}

/** The split around the shortest diagonal, which keeps the shapes from getting worse (Zhang 1995). */
function octahedron(xyz: Float64Array, local: Uint32Array): readonly number[] {
  let best = OCTAHEDRA[0];
  for (const split of OCTAHEDRA) {
    const length = squaredDistance(xyz, local[split[0]], local[split[1]]);
    if (length < (1 - 1e-9) * squaredDistance(xyz, local[best[0]], local[best[1]])) best = split;
  }
  return best;
}

function halve(mesh: Mesh): Mesh {
  const { xyz, middle } = midpoints(mesh);
  const local = new Uint32Array(10);
  let edge = 0;
  const children = DIMS.map((dim): Children => {
    const coarse = mesh.cells[dim];
    const parent = new Uint32Array(coarse.count * 2 ** dim).map((_, child) => child >> dim);
    const nodes = shared(Uint32Array, parent.length * (dim + 1));
    for (let cell = 0, at = 0; cell < coarse.count; cell++) {
      for (let i = 0; i <= dim; i++) local[i] = coarse.nodes[cell * (dim + 1) + i];
      for (let i = 0; i < edgeCount(dim); i++) local[4 + i] = middle[edge++];
      for (const place of CORNER_CHILDREN[dim]) nodes[at++] = local[place];
      if (dim === 3) for (const place of octahedron(xyz, local)) nodes[at++] = local[place];
    }
    return { nodes, parent };
  });
  return inherit(mesh, xyz, children);
}

/**
 * Halves every edge `levels` times. With n = 2^(dim × levels), cell c becomes the cells from n c up to n (c + 1),
 * which keep its regions and cell data. Nodes keep their numbers.
 */
export function refineUniformly(mesh: Mesh, levels = 1, place: Place = { file: mesh.source }): Mesh {
  if (!(Number.isInteger(levels) && levels >= 0)) {
    throw new InputError(place, `${levels} is no number of levels`, "Give a whole number of at least 0");
  }
  const count = mesh.cells.reduce((sum, cells, dim) => sum + (cells.count && cells.count * 2 ** (dim * levels)), 0);
  checkLimit(place, "elements", count, limits.elements, "Choose fewer levels");
  let refined = mesh;
  for (let level = 0; level < levels && count > mesh.cells[0].count; level++) refined = halve(refined);
  return refined;
}
