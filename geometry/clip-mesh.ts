// Cuts the triangles and segments of a mesh at the boundary of a bulk. What lies inside keeps its cells.
import { gather, indicesWhere, List } from "../core/arrays.js";
import type { RunOptions } from "../core/run-options.js";
import { areaVector, distance, unit, type Vector, vectorAt } from "../core/vectors.js";
import { boundsOf, measureOf } from "../meshes/measure.js";
import { DIMS, type Mesh, type Simplices, simplices } from "../meshes/mesh.js";
import { type Edge, flatten, type Outline, planeAxesOf } from "../meshes/meshing/fractures/outline.js";
import { Triangulation } from "../meshes/meshing/fractures/triangulation.js";
import { type Children, withChildren } from "../meshes/meshing/refined.js";
import { clipToBulk, extentOf } from "./clip-to-bulk.js";
import { intersectSets } from "./intersect-sets.js";
import { isDegenerate } from "./validate.js";

/** Points nearer than this share of the mesh's diagonal are one. */
const TOLERANCE = 1e-8;
/** A cell with all but this share of its measure in the bulk stays whole. */
const NEGLIGIBLE = 1e-9;

const triangulation = new Triangulation(); // Scratch of simplicesOf.

export function subsetOf(set: Simplices, chosen: Uint32Array): Simplices {
  return { ...set, count: chosen.length, nodes: gather(set.nodes, chosen, set.dim + 1) };
}

/** The share of each simplex that lies in the bulk. */
export function sharesInside(set: Simplices, bulk: Simplices, options: RunOptions): Float64Array {
  const extent = extentOf(bulk);
  const isBox = extent.isFilled;
  const isInBox = (node: number): boolean =>
    vectorAt(set.xyz, node).every((x, axis) => x >= extent.min[axis] && x <= extent.max[axis]);
  const cornersOf = (s: number): Uint32Array => set.nodes.subarray((set.dim + 1) * s, (set.dim + 1) * (s + 1));
  const doubtful = indicesWhere(set.count, (s) => !isBox || !cornersOf(s).every(isInBox));
  const shares = new Float64Array(set.count).fill(1);
  for (const s of doubtful) shares[s] = 0;
  const pieces = intersectSets(subsetOf(set, doubtful), bulk, options);
  for (let p = 0; p < pieces.count; p++) {
    const s = doubtful[pieces.a[p]];
    if (pieces.dim[p] === set.dim) shares[s] += (pieces.share[p] * pieces.measure[p]) / measureOf(set, s);
  }
  return shares;
}

/** Numbers points, and gives those within the tolerance of each other one number. */
class Welder {
  readonly xyz = new List(Float64Array);
  private readonly byNode = new Map<number, number[]>();

  constructor(
    given: Float64Array,
    private readonly tolerance: number,
  ) {
    for (const x of given) this.xyz.push(x);
  }

  /** The node at a point of the cell with these corners. Only cells with a corner in common can share it. */
  nodeAt(point: Vector, corners: readonly number[]): number {
    const near = [...corners, ...corners.flatMap((corner) => this.byNode.get(corner) ?? [])];
    const known = near.find((node) => distance(point, vectorAt(this.xyz.data, node)) <= this.tolerance);
    if (known !== undefined) return known;
    const node = this.xyz.length / 3;
    for (const x of point) this.xyz.push(x);
    for (const corner of corners) this.byNode.set(corner, [...(this.byNode.get(corner) ?? []), node]);
    return node;
  }
}

/** Clips the cells whose first node `isSubject`. The parts of a cell keep its tag, regions and data. */
export function clipMesh(mesh: Mesh, bulk: Simplices, isSubject: (node: number) => boolean, options: RunOptions): Mesh {
  const place = { file: mesh.source };
  const bounds = boundsOf(mesh.xyz);
  const diagonal = distance(vectorAt(bounds, 0), vectorAt(bounds, 1));
  const tolerance = Math.max(TOLERANCE * diagonal, 16 * Number.EPSILON * Math.max(...bounds.map(Math.abs)));
  const welder = new Welder(mesh.xyz, 4 * tolerance);
  let isChanged = false;
  const children = DIMS.map((dim): Children => {
    const set = simplices(mesh, dim);
    const cornersOf = (cell: number): number[] => [...set.nodes.subarray((dim + 1) * cell, (dim + 1) * (cell + 1))];
    const subjects = indicesWhere(dim > 0 && dim < bulk.dim ? set.count : 0, (cell) =>
      isSubject(set.nodes[(dim + 1) * cell]),
    );
    const shares = subjects.length > 0 ? sharesInside(subsetOf(set, subjects), bulk, options) : [];
    const leaving = [...subjects.filter((_, k) => shares[k] < 1 - NEGLIGIBLE)];
    const outlines = leaving.map((cell) =>
      outlineOf(
        cornersOf(cell).map((node) => vectorAt(mesh.xyz, node)),
        tolerance,
      ),
    );
    const clipped = leaving.length > 0 ? clipToBulk(outlines, bulk, place, options) : [];
    const cut = new Map(
      leaving.flatMap((cell, k) => (clipped[k] === outlines[k] ? [] : [[cell, clipped[k]] as const])),
    );
    if (cut.size === 0) return { nodes: set.nodes, parent: indicesWhere(set.count, () => true) };
    isChanged = true;
    const [nodes, parent] = [new List(Uint32Array), new List(Uint32Array)];
    const add = (corners: readonly number[], cell: number): void => {
      if (isDegenerate({ dim, count: 1, xyz: welder.xyz.data, nodes: Uint32Array.from(corners) }, 0)) return;
      for (const node of corners) nodes.push(node);
      parent.push(cell);
    };
    for (let cell = 0; cell < set.count; cell++) {
      const [outline, corners] = [cut.get(cell), cornersOf(cell)];
      const parts =
        outline && simplicesOf(outline).map((part) => part.map((k) => welder.nodeAt(outline.points[k], corners)));
      for (const part of parts ?? [corners]) add(part, cell);
    }
    return { nodes: nodes.toShared(), parent: parent.view() };
  });
  return isChanged ? withChildren(mesh, welder.xyz.toShared(), children) : mesh;
}

function outlineOf(points: Vector[], tolerance: number): Outline {
  if (points.length === 2) return { points, edges: [[0, 1]], tolerance };
  return { points, edges: points.map((_, k): Edge => [k, (k + 1) % 3]), normal: unit(areaVector(points)), tolerance };
}

/** On the outline's own points, since one more on an edge would part it from the cell beyond. */
function simplicesOf(outline: Outline): (readonly number[])[] {
  const { points, edges, normal } = outline;
  if (!normal || edges.length === 0) return [...edges];
  const axes = planeAxesOf(outline, normal);
  triangulation.uv.length = 0;
  for (const [u, v] of points.map((point) => flatten(axes, point))) triangulation.addPoint(u, v);
  triangulation.build(edges);
  const corners = triangulation.start.view();
  return Array.from({ length: corners.length / 3 }, (_, k) => [...corners.subarray(3 * k, 3 * k + 3)]);
}
