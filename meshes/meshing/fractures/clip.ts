import { InputError, type Place } from "../../../core/errors.js";
import { between, cross, dot, minus, type Vector } from "../../../core/vectors.js";
import type { Extent } from "../network.js";
import type { Edge, Outline } from "./outline.js";
import { tidy } from "./tidy.js";

export function checkExtent({ min, max }: Extent, place: Place): void {
  if (min.length !== max.length || min.length < 2 || min.length > 3) {
    throw new InputError(place, "the box needs two corners", "Give min and max with two or three coordinates each");
  }
  if (!min.every((low, axis) => low < max[axis] || (axis === 2 && low === max[axis]))) {
    throw new InputError(place, "the box is empty", "Put max above min on every axis");
  }
}

function withCoordinate(point: Vector, axis: number, value: number): Vector {
  return [axis === 0 ? value : point[0], axis === 1 ? value : point[1], axis === 2 ? value : point[2]];
}

/** The edges along the cut that close a clipped polygon: the inside begins or ends at each vertex of odd degree. */
function closingEdges(
  points: readonly Vector[],
  edges: readonly Edge[],
  isOnCut: (vertex: number) => boolean,
  along: Vector,
): Edge[] {
  const degree = new Uint32Array(points.length);
  for (const [a, b] of edges) {
    degree[a]++;
    degree[b]++;
  }
  const stops = [...points.keys()].filter((vertex) => degree[vertex] > 0 && isOnCut(vertex));
  stops.sort((a, b) => dot(minus(points[a], points[b]), along));
  const closing: Edge[] = [];
  for (let k = 0, isInside = false; k + 1 < stops.length; k++) {
    if (degree[stops[k]] % 2 === 1) isInside = !isInside;
    if (isInside) closing.push([stops[k], stops[k + 1]]);
  }
  return closing;
}

/** Keeps the part where sign × (coordinate − level) ≥ 0. What is cut, or lies within the tolerance, gets the level exactly. */
function clipToHalfSpace(outline: Outline, axis: number, level: number, sign: number): Outline {
  const { normal, tolerance } = outline;
  if (outline.points.every((point) => sign * (point[axis] - level) > tolerance)) return outline;
  const points = outline.points.map((point) =>
    Math.abs(point[axis] - level) <= tolerance ? withCoordinate(point, axis, level) : point,
  );
  const depth = (vertex: number): number => sign * (points[vertex][axis] - level);
  if (points.every((_, vertex) => depth(vertex) >= 0)) return { ...outline, points };
  const cut = (a: number, b: number): number =>
    points.push(withCoordinate(between(points[a], points[b], depth(a) / (depth(a) - depth(b))), axis, level)) - 1;
  const edges: Edge[] = [];
  for (const [a, b] of outline.edges) {
    const liesOnCut = depth(a) === 0 && depth(b) === 0;
    if (liesOnCut ? !normal : depth(a) > 0 || depth(b) > 0) {
      edges.push([depth(a) < 0 ? cut(b, a) : a, depth(b) < 0 ? cut(a, b) : b]);
    }
  }
  const along = normal && cross(normal, withCoordinate([0, 0, 0], axis, 1));
  const closing = along ? closingEdges(points, edges, (vertex) => depth(vertex) === 0, along) : [];
  return tidy({ ...outline, points, edges: [...edges, ...closing] });
}

/** The part of an outline in a closed box. A box with two coordinates has no bounds in z. */
export function clipToBox(outline: Outline, { min, max }: Extent): Outline {
  let clipped = outline;
  for (let axis = 0; axis < min.length; axis++) {
    clipped = clipToHalfSpace(clipToHalfSpace(clipped, axis, min[axis], 1), axis, max[axis], -1);
  }
  return clipped;
}
