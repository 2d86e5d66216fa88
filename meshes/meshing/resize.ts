// Meshes a surface or a line anew, without a geometry behind it: long edges are halved, and short ones collapsed where
// that keeps the shape, the rim and the borders of regions.
import { indicesWhere } from "../../core/arrays.js";
import { areaVector, distance, dot, minus, norm, unit, type Vector, vectorAt } from "../../core/vectors.js";
import { DIMS, type Mesh, nodeCount } from "../mesh.js";
import { Bisection } from "./bisection.js";
import { withChildren } from "./refined.js";

/** The lengths of edges, in sizes. */
const [SHORTEST, LONGEST] = [0.75, 1.45];
/** A triangle stays within this angle, in radians, of the one that it comes from. */
const MAX_TILT = 0.25;
/** A rim, border or crease has a corner where it turns by more than this; the surface has a crease likewise. */
const [CORNER, CREASE] = [0.05, 0.5];
/** No collapse makes a triangle worse than this: 1 is equilateral. */
const MIN_SHAPE = 0.4;

export function resize(mesh: Mesh, size: number): Mesh {
  const bisection = new Bisection(mesh);
  for (const dim of [2, 1]) {
    for (;;) {
      const { count, nodes, xyz } = bisection.simplices(dim);
      const cornerOf = (cell: number, i: number): Vector => vectorAt(xyz, nodes[(dim + 1) * cell + (i % (dim + 1))]);
      const long = indicesWhere(count, (cell) =>
        [0, 1, 2].some((i) => distance(cornerOf(cell, i), cornerOf(cell, i + 1)) > LONGEST * size),
      );
      if (long.length === 0) break;
      bisection.split(dim, long);
    }
  }
  return new Coarsening(bisection.finish(), size).run();
}

interface Triangle {
  corners: number[];
  readonly cell: number;
  readonly normal: Vector;
}

class Coarsening {
  /** By node. */
  private readonly fans: Set<Triangle>[];
  /** The nodes of points and segments stay. */
  private readonly pinned: ReadonlySet<number>;

  constructor(
    private readonly mesh: Mesh,
    private readonly size: number,
  ) {
    this.fans = Array.from({ length: nodeCount(mesh) }, () => new Set());
    this.pinned = new Set([...mesh.cells[0].nodes, ...mesh.cells[1].nodes]);
    for (let cell = 0; cell < mesh.cells[2].count; cell++) {
      const corners = [...mesh.cells[2].nodes.subarray(3 * cell, 3 * cell + 3)];
      const triangle = { corners, cell, normal: unit(areaVector(corners.map(this.pointOf))) };
      for (const node of corners) this.fans[node].add(triangle);
    }
  }

  run(): Mesh {
    const { mesh, fans } = this;
    // The shortest edges go first, which keeps the triangles even.
    for (const share of [1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1, 1, 1])
      for (let node = 0; node < fans.length; node++) this.remove(node, share * SHORTEST * this.size);
    const left = [...new Set(fans.flatMap((fan) => [...fan]))].sort((a, b) => a.cell - b.cell);
    const children = DIMS.map((dim) =>
      dim === 2
        ? {
            nodes: Uint32Array.from(left.flatMap(({ corners }) => corners)),
            parent: Uint32Array.from(left, ({ cell }) => cell),
          }
        : { nodes: mesh.cells[dim].nodes, parent: indicesWhere(mesh.cells[dim].count, () => true) },
    );
    return withChildren(mesh, mesh.xyz, children);
  }

  private readonly pointOf = (node: number): Vector => vectorAt(this.mesh.xyz, node);

  private neighboursOf(node: number): number[] {
    return [...new Set([...this.fans[node]].flatMap(({ corners }) => corners))].filter((other) => other !== node);
  }

  private onEdge(a: number, b: number): Triangle[] {
    return [...this.fans[a]].filter(({ corners }) => corners.includes(b));
  }

  /** Whether an edge lies on the rim, a branch, a crease or the border of a region. */
  private isFeature(a: number, b: number): boolean {
    const [one, other, third] = this.onEdge(a, b);
    const { labels } = this.mesh.cells[2];
    if (!other || third) return true;
    return labels[one.cell] !== labels[other.cell] || Math.abs(dot(one.normal, other.normal)) < Math.cos(CREASE);
  }

  /** Moves a node onto a neighbour within `limit`, if there is one that allows it. */
  private remove(node: number, limit: number): void {
    const { fans, pointOf } = this;
    const around = this.neighboursOf(node);
    const lengthTo = (other: number): number => distance(pointOf(node), pointOf(other));
    if (this.pinned.has(node) || around.every((other) => lengthTo(other) >= limit)) return;
    const along = around.filter((other) => this.isFeature(node, other));
    const [u, v] = along.map((other) => unit(minus(pointOf(other), pointOf(node))));
    if (along.length > 0 && (along.length !== 2 || -dot(u, v) < Math.cos(CORNER))) return;
    const target = (along.length > 0 ? along : around)
      .filter((other) => lengthTo(other) < limit)
      .sort((a, b) => lengthTo(a) - lengthTo(b))
      .find((other) => this.mayCollapse(node, other, around));
    if (target === undefined) return;
    for (const triangle of this.onEdge(node, target))
      for (const corner of triangle.corners) fans[corner].delete(triangle);
    for (const triangle of fans[node]) {
      triangle.corners = triangle.corners.with(triangle.corners.indexOf(node), target);
      fans[target].add(triangle);
    }
    fans[node].clear();
  }

  private mayCollapse(node: number, target: number, around: readonly number[]): boolean {
    const { pointOf } = this;
    const lost = this.onEdge(node, target);
    const common = this.neighboursOf(target).filter((other) => around.includes(other));
    if (common.length !== lost.length || lost.length === this.fans[node].size) return false; // The topology would change.
    if (around.some((other) => distance(pointOf(other), pointOf(target)) > LONGEST * this.size)) return false;
    return [...this.fans[node]].every(({ corners, normal }) => {
      if (corners.includes(target)) return true;
      const moved = corners.map((corner) => pointOf(corner === node ? target : corner));
      const isShapely = shapeOf(moved) >= Math.min(MIN_SHAPE, shapeOf(corners.map(pointOf)));
      return isShapely && dot(unit(areaVector(moved)), normal) > Math.cos(MAX_TILT);
    });
  }
}

function shapeOf(points: readonly Vector[]): number {
  const squares = points.reduce((sum, point, i) => sum + distance(point, points[(i + 1) % 3]) ** 2, 0);
  return (2 * Math.sqrt(3) * norm(areaVector(points))) / squares;
}
