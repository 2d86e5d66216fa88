// Two meshes of one curved surface or line do not meet: each is a set of chords.
import { groupBy } from "../core/arrays.js";
import { areaVector, distance, dot, minus, norm, plusScaled, unit, type Vector, vectorAt } from "../core/vectors.js";
import type { Simplices } from "../meshes/mesh.js";

/** Cells that meet at a larger angle, in radians, form a crease or a branch, and tell nothing of a curvature. */
const MAX_BEND = 1.1;
/** Cells of one plane meet at less than this. */
const ROUNDING = 1e-6;

export function cornersOf({ dim, nodes, xyz }: Simplices, simplex: number): Vector[] {
  return Array.from(nodes.subarray((dim + 1) * simplex, (dim + 1) * (simplex + 1)), (node) => vectorAt(xyz, node));
}

/** The unit tangent of a segment, or the unit normal of a triangle. */
function attitudeOf(corners: readonly Vector[]): Vector {
  return unit(corners.length === 2 ? minus(corners[1], corners[0]) : areaVector(corners));
}

function angleBetween(one: Vector, other: Vector): number {
  return Math.acos(Math.min(1, Math.abs(dot(one, other))));
}

/**
 * By cell: a bound on its distance from the smooth shape through the nodes; 0 where that is flat. A chord of
 * length h that turns by θ to the next lies h θ / 8 off its arc. The bound is four times that, for uneven cells.
 */
export function sagsOf(set: Simplices): Float64Array {
  const { dim, count, nodes } = set;
  const attitudes = Array.from({ length: count }, (_, s) => attitudeOf(cornersOf(set, s)));
  const { start, items } = groupBy(nodes, set.xyz.length / 3);
  return Float64Array.from(attitudes, (own, s) => {
    let bend = 0;
    for (const node of nodes.subarray((dim + 1) * s, (dim + 1) * (s + 1))) {
      for (const entry of items.subarray(start[node], start[node + 1])) {
        const angle = angleBetween(own, attitudes[Math.floor(entry / (dim + 1))]);
        if (angle < MAX_BEND) bend = Math.max(bend, angle);
      }
    }
    return bend > ROUNDING ? (longestEdge(cornersOf(set, s)) * bend) / 2 : 0;
  });
}

function longestEdge(corners: readonly Vector[]): number {
  return Math.max(...corners.map((corner, i) => distance(corner, corners[(i + 1) % corners.length])));
}

/** Whether two cells may be chords of one shape: the centre of the smaller is within `sag` of the other's plane or line. */
export function areChords(one: readonly Vector[], other: readonly Vector[], sag: number): boolean {
  const [large, small] = longestEdge(one) > longestEdge(other) ? [one, other] : [other, one];
  const attitude = attitudeOf(large);
  const offset = small.reduce((sum, corner) => plusScaled(sum, 1 / small.length, minus(corner, large[0])), [0, 0, 0]);
  const along = dot(offset, attitude);
  const gap = large.length === 3 ? Math.abs(along) : norm(plusScaled(offset, -along, attitude));
  return gap < sag && angleBetween(attitude, attitudeOf(small)) < MAX_BEND;
}
