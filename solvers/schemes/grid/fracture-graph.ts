// The graph of a fracture network (section 2.5), and the coarsest grid that holds it (section 3.1).
import { UnionFind } from "../../../core/union-find.js";
import {
  cellCounts,
  cellsBeside,
  type FractureEdges,
  faceUnder,
  findJoints,
  type Lines,
  vertexAt,
} from "./fracture-edges.js";

type Point = readonly [number, number];

export interface Branch {
  readonly from: Point;
  readonly to: Point;
  /** On its low and its high side: the same around a free tip, and −1 outside the grid. */
  readonly subdomains: readonly [number, number];
}

export interface Junction {
  readonly point: Point;
  readonly shape: "L" | "T" | "X";
  /** Indices of `branches`. */
  readonly branches: readonly number[];
  readonly subdomains: readonly number[];
}

/** The nodes are the subdomains that the fractures cut the rock into, and the branches join them. */
export interface FractureGraph {
  /** The area of each subdomain. They are numbered by their lowest cells, row by row. */
  readonly subdomains: readonly number[];
  /** The straight pieces between junctions and tips. */
  readonly branches: readonly Branch[];
  readonly junctions: readonly Junction[];
  /** The lines along x and y of the coarsest grid that has every fracture on its edges. */
  readonly coarsestGrid: readonly (readonly number[])[];
}

function findSubdomains(lines: Lines, edges: FractureEdges): { areas: number[]; subdomainOf: Uint32Array } {
  const [nx, ny] = cellCounts(lines);
  const isCut = [new Uint8Array((nx + 1) * ny), new Uint8Array(nx * (ny + 1))];
  for (let f = 0; f < edges.count; f++) isCut[edges.normal[f]][faceUnder(edges, nx, f)] = 1;
  const parts = new UnionFind(nx * ny);
  for (let j = 0, c = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++, c++) {
      if (i > 0 && !isCut[0][c + j]) parts.join(c - 1, c);
      if (j > 0 && !isCut[1][c]) parts.join(c - nx, c);
    }
  }
  const { count, setOf } = parts.number();
  const areas = new Array<number>(count).fill(0);
  const [xs, ys] = lines;
  for (let j = 0, c = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++, c++) areas[setOf[c]] += (xs[i + 1] - xs[i]) * (ys[j + 1] - ys[j]);
  }
  return { areas, subdomainOf: setOf };
}

export function graphOf(lines: Lines, edges: FractureEdges): FractureGraph {
  const [nx] = cellCounts(lines);
  const joints = findJoints(edges, nx);
  const { areas, subdomainOf } = findSubdomains(lines, edges);
  const beside = cellsBeside(edges, lines).map((cell) => (cell < 0 ? -1 : subdomainOf[cell]));
  const pointAt = (vertex: number): Point => [lines[0][vertex % (nx + 1)], lines[1][Math.floor(vertex / (nx + 1))]];

  const across = new Int32Array(2 * edges.count).fill(-1);
  for (let k = 0; k < joints.straight.length; k++) across[joints.straight[k]] = joints.straight[k ^ 1];
  const branchOf = new Uint32Array(edges.count);
  const branches: Branch[] = [];
  for (let f = 0; f < edges.count; f++) {
    if (across[2 * f] >= 0) continue;
    let last = f;
    while (across[2 * last + 1] >= 0) last = across[2 * last + 1] >> 1;
    branchOf[f] = branchOf[last] = branches.length;
    const [from, to] = [2 * f, 2 * last + 1].map((end) => pointAt(vertexAt(edges, nx, end)));
    branches.push({ from, to, subdomains: [beside[2 * f], beside[2 * f + 1]] });
  }

  const meeting = Array.from(joints.junctions, (): number[] => []);
  for (let k = 0; k < joints.branches.length; k += 2)
    meeting[joints.branches[k + 1]].push(branchOf[joints.branches[k] >> 1]);
  const junctions = meeting.map((met, k): Junction => {
    const around = new Set(met.flatMap((branch) => branches[branch].subdomains).filter((subdomain) => subdomain >= 0));
    const shape = (["L", "T", "X"] as const)[met.length - 2];
    return { point: pointAt(joints.junctions[k]), shape, branches: met, subdomains: [...around].sort((a, b) => a - b) };
  });
  const coarsestGrid = lines.map((all, axis) => {
    const held = branches.flatMap(({ from, to }) => [from[axis], to[axis]]);
    return [...new Set([all[0], ...held, all[all.length - 1]])].sort((a, b) => a - b);
  });
  return { subdomains: areas, branches, junctions, coarsestGrid };
}
