// Horizontal and vertical fractures on the edges of a rectangular grid.
import { List } from "../../../core/arrays.js";

/** The coordinates of the lines of a planar grid, along x and along y. Cell (i, j) has the number i + nx j. */
export type Lines = readonly [Float64Array, Float64Array];

/** A fracture cell is one edge of the grid. */
export interface FractureEdges {
  readonly count: number;
  /** The axis that the edge is normal to: 0 for a vertical edge, 1 for a horizontal one. */
  readonly normal: Uint8Array;
  /** The index of the grid line that it lies on. */
  readonly line: Uint32Array;
  /** The index of the interval that it covers along that line. */
  readonly along: Uint32Array;
}

/** How the fracture cells join. End 2f is the low end of cell f, and 2f + 1 the high one. */
export interface Joints {
  /** Pairs of ends where a fracture goes straight on. */
  readonly straight: Uint32Array;
  /** The grid vertices where horizontal and vertical fractures meet. Each has a head of its own. */
  readonly junctions: Uint32Array;
  /** Pairs of an end and the junction that it lies at. */
  readonly branches: Uint32Array;
  /** The ends that meet no other. */
  readonly tips: Uint32Array;
}

/** The fracture cell of an end, or of a wall, which is numbered likewise. */
export function edgeOfEnd(end: number): number {
  return end >> 1;
}

/** 1 for the high end or wall of a fracture cell, 0 for the low one. */
export function isHighEnd(end: number): number {
  return end & 1;
}

export function cellCounts([xs, ys]: Lines): [number, number] {
  return [xs.length - 1, ys.length - 1];
}

/** Vertex (i, j) has the number i + (nx + 1) j. */
export function vertexAt({ normal, line, along }: FractureEdges, nx: number, end: number): number {
  const f = end >> 1;
  const step = along[f] + (end & 1);
  return normal[f] === 0 ? line[f] + (nx + 1) * step : step + (nx + 1) * line[f];
}

export function edgeLength({ normal, along }: FractureEdges, lines: Lines, f: number): number {
  const steps = lines[1 - normal[f]];
  return steps[along[f] + 1] - steps[along[f]];
}

/** The face under a fracture cell, among those of its normal: i + (nx + 1) j for axis 0, i + nx j for axis 1. */
export function faceUnder({ normal, line, along }: FractureEdges, nx: number, f: number): number {
  return normal[f] === 0 ? line[f] + (nx + 1) * along[f] : along[f] + nx * line[f];
}

/** The matrix cell on the low (2f) and the high (2f + 1) side of each fracture cell; −1 outside the grid. */
export function cellsBeside({ count, normal, line, along }: FractureEdges, lines: Lines): Int32Array {
  const counts = cellCounts(lines);
  const cells = new Int32Array(2 * count);
  for (let side = 0; side < cells.length; side++) {
    const f = side >> 1;
    const across = line[f] - 1 + (side & 1);
    const cell = normal[f] === 0 ? across + counts[0] * along[f] : along[f] + counts[0] * across;
    cells[side] = across < 0 || across === counts[normal[f]] ? -1 : cell;
  }
  return cells;
}

/** No two fracture cells may lie on one edge. */
export function findJoints(edges: FractureEdges, nx: number): Joints {
  const vertices = Uint32Array.from({ length: 2 * edges.count }, (_, end) => vertexAt(edges, nx, end));
  const ends = vertices.map((_, end) => end).sort((a, b) => vertices[a] - vertices[b] || a - b);
  const [straight, junctions, branches, tips] = [0, 1, 2, 3].map(() => new List(Uint32Array));
  for (let from = 0, to = 0; from < ends.length; from = to) {
    while (to < ends.length && vertices[ends[to]] === vertices[ends[from]]) to++;
    if (to - from === 1) tips.push(ends[from]);
    else if (to - from === 2 && edges.normal[ends[from] >> 1] === edges.normal[ends[from + 1] >> 1]) {
      straight.push(ends[from]);
      straight.push(ends[from + 1]);
    } else {
      for (let k = from; k < to; k++) {
        branches.push(ends[k]);
        branches.push(junctions.length);
      }
      junctions.push(vertices[ends[from]]);
    }
  }
  return { straight: straight.copy(), junctions: junctions.copy(), branches: branches.copy(), tips: tips.copy() };
}
