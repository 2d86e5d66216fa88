// Convex points, segments and polygons within an element, as the barycentric coordinates of their vertices. An affine
// function on the element is its four values at the nodes, so a cut needs no Cartesian coordinates.

import { crossInto, dot3, vector } from "../../core/vectors.js";
import type { Elements } from "../../meshes/elements.js";
import { SIDES } from "../../meshes/elements.js";
import { edgeOf } from "../coupling/element-geometry.js";

/** Four coordinates a vertex; those of a polygon go around it. */
export type Polytope = readonly number[];

/** A value below this share of the largest at the nodes counts as zero, so that rounding splits nothing off. */
const ROUNDING = 1e-12;

export function valueAt(values: ArrayLike<number>, from: number, point: ArrayLike<number>, at: number): number {
  return (
    values[from] * point[at] +
    values[from + 1] * point[at + 1] +
    values[from + 2] * point[at + 2] +
    values[from + 3] * point[at + 3]
  );
}

export function largestOf(values: ArrayLike<number>, from: number): number {
  return Math.max(
    Math.abs(values[from]),
    Math.abs(values[from + 1]),
    Math.abs(values[from + 2]),
    Math.abs(values[from + 3]),
  );
}

/** The simplex of an element's nodes, without node `skip`. */
export function simplexOf(dim: number, skip = -1): Polytope {
  const points: number[] = [];
  for (let i = 0; i <= dim; i++) if (i !== skip) points.push(+(i === 0), +(i === 1), +(i === 2), +(i === 3));
  return points;
}

const atVertices = new Float64Array(256); // Scratch of split.

/** The parts where the function from values[from] is negative and positive. A polytope on which it vanishes is positive. */
export function split(
  points: Polytope,
  values: ArrayLike<number>,
  from: number,
): [negative: Polytope | undefined, positive: Polytope | undefined] {
  const count = points.length / SIDES;
  const zero = ROUNDING * largestOf(values, from);
  let hasNegative = false;
  let hasPositive = false;
  for (let k = 0; k < count; k++) {
    const value = valueAt(values, from, points, SIDES * k);
    atVertices[k] = Math.abs(value) <= zero ? 0 : value;
    if (value < -zero) hasNegative = true;
    if (value > zero) hasPositive = true;
  }
  if (!hasNegative) return [undefined, points];
  if (!hasPositive) return [points, undefined];
  const negative: number[] = [];
  const positive: number[] = [];
  for (let k = 0; k < count; k++) {
    const a = SIDES * k;
    const here = atVertices[k];
    if (here <= 0) negative.push(points[a], points[a + 1], points[a + 2], points[a + 3]);
    if (here >= 0) positive.push(points[a], points[a + 1], points[a + 2], points[a + 3]);
    const next = k + 1 < count ? k + 1 : count > 2 ? 0 : k; // A segment is an open chain.
    if (!(here * atVertices[next] < 0)) continue;
    const t = here / (here - atVertices[next]);
    for (let i = 0; i < SIDES; i++) {
      const coordinate = points[a + i] + t * (points[SIDES * next + i] - points[a + i]);
      negative.push(coordinate);
      positive.push(coordinate);
    }
  }
  return [negative, positive];
}

/** Where a function with both signs at the nodes of an element is zero. */
export function zeroSet(dim: number, values: ArrayLike<number>, from: number): Polytope {
  const points: number[] = [];
  for (let i = 0; i <= dim; i++) {
    const own = values[from + i];
    if (own === 0) points.push(+(i === 0), +(i === 1), +(i === 2), +(i === 3));
    for (let j = 0; own < 0 && j <= dim; j++) {
      if (!(values[from + j] > 0)) continue;
      const t = own / (own - values[from + j]);
      for (let k = 0; k < SIDES; k++) points.push(k === i ? 1 - t : k === j ? t : 0);
    }
  }
  // Two nodes on each side give the edges ac, ad, bc, bd, of which the last two must change places.
  return points.length < 4 * SIDES ? points : [...points.slice(0, 8), ...points.slice(12), ...points.slice(8, 12)];
}

/** The edges of one element, which give its barycentric coordinates a metric. */
export class Metric {
  private readonly edges = new Float64Array(9);
  private readonly edge = vector();
  private readonly u = vector();
  private readonly v = vector();

  constructor(private readonly elements: Elements) {}

  load(element: number): this {
    const { edges, edge, elements } = this;
    edges.fill(0);
    for (let i = 0; i < elements.dim[element]; i++) {
      edgeOf(elements, element, i + 1, edge);
      for (let axis = 0; axis < 3; axis++) edges[3 * i + axis] = edge[axis];
    }
    return this;
  }

  /** The vector from one point to another. */
  between(one: ArrayLike<number>, from: number, other: ArrayLike<number>, to: number, out: Float64Array): Float64Array {
    const { edges } = this;
    const a = other[to + 1] - one[from + 1];
    const b = other[to + 2] - one[from + 2];
    const c = other[to + 3] - one[from + 3];
    for (let axis = 0; axis < 3; axis++) out[axis] = a * edges[axis] + b * edges[3 + axis] + c * edges[6 + axis];
    return out;
  }

  /** The area, the length, or 1 for a point. It writes the centroid. */
  measure(points: Polytope, centre: Float64Array): number {
    const { u, v } = this;
    const count = points.length / SIDES;
    if (count < 3) {
      for (let i = 0; i < SIDES; i++) centre[i] = (points[i] + points[SIDES * (count - 1) + i]) / 2;
      this.between(points, 0, points, SIDES * (count - 1), u);
      return count === 1 ? 1 : Math.sqrt(dot3(u, u));
    }
    let area = 0;
    centre.fill(0);
    for (let at = 2 * SIDES; at < points.length; at += SIDES) {
      crossInto(this.between(points, 0, points, at - SIDES, u), this.between(points, 0, points, at, v), u);
      const part = Math.sqrt(dot3(u, u)) / 2;
      area += part;
      for (let i = 0; i < SIDES; i++) centre[i] += (part * (points[i] + points[at - SIDES + i] + points[at + i])) / 3;
    }
    for (let i = 0; i < SIDES; i++) centre[i] = area > 0 ? centre[i] / area : points[i];
    return area;
  }

  /** The measure of the outline: a length, 2 for the ends of a segment, and 0 for a point. */
  outline(points: Polytope): number {
    if (points.length <= 2 * SIDES) return points.length === SIDES ? 0 : 2;
    let length = 0;
    for (let at = 0; at < points.length; at += SIDES) {
      const side = this.between(points, at, points, (at + SIDES) % points.length, this.u);
      length += Math.sqrt(dot3(side, side));
    }
    return length;
  }
}
