// A fracture as a set of edges. That form needs no rings, so clipping may split it or open its holes.
import { cross, dot, minus, unit, type Vector } from "../../../core/vectors.js";

export type Edge = readonly [number, number];

export interface Outline {
  readonly points: readonly Vector[];
  /** The segments of a polyline, or the boundary of a polygon: a point is inside if a ray from it crosses an odd number. */
  readonly edges: readonly Edge[];
  /** The unit normal of a polygon; a polyline has none. */
  readonly normal?: Vector;
  /** Points nearer than this to each other, to an edge or to a clipping plane are taken to lie on it. */
  readonly tolerance: number;
}

/** Orthonormal axes in the plane of a polygon, with u × v its normal. */
export interface PlaneAxes {
  readonly origin: Vector;
  readonly u: Vector;
  readonly v: Vector;
}

/** The axes whose u runs along the longest edge. */
export function planeAxesOf({ points, edges }: Outline, normal: Vector): PlaneAxes {
  let origin = points[edges[0][0]];
  let across: Vector = [0, 0, 0];
  for (const [a, b] of edges) {
    const candidate = cross(normal, minus(points[b], points[a]));
    if (dot(candidate, candidate) > dot(across, across)) [origin, across] = [points[a], candidate];
  }
  const v = unit(across);
  return { origin, u: cross(v, normal), v };
}

/** The point in the coordinates of the axes, with 0 for its height. */
export function flatten({ origin, u, v }: PlaneAxes, point: Vector): Vector {
  const offset = minus(point, origin);
  return [dot(offset, u), dot(offset, v), 0];
}
