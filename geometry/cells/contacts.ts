// Where outer sides of the rock face each other: between blocks, at hanging nodes, and at nodes that only coincide.

import { indicesWhere, List } from "../../core/arrays.js";
import { dot3 } from "../../core/vectors.js";
import type { Elements } from "../../meshes/elements.js";
import { cornerOf, elementOf, SIDES, sideMeasure, sideNode } from "../../meshes/elements.js";
import type { Faces } from "../../meshes/faces.js";
import { Barycentric } from "../coupling/element-geometry.js";
import { buildBih, searchBih } from "../search/bih.js";
import type { Polytope } from "./polytope.js";
import { Metric, simplexOf, split, valueAt } from "./polytope.js";
import { sideNormal } from "./sub-faces.js";

/** Sides face each other if their normals are opposite within 30°. */
const FACING = Math.cos(Math.PI / 6);
/** Sides nearly touch within this share of their elements' heights. */
const NEARLY = 0.25;
/** An overlap of less than this share of the smaller side is made by rounding. */
const SLIVER = 1e-10;
/** By default sides touch within this share of the model's diameter, and of their elements' heights. */
const OF_MODEL = 1e-5;
const OF_HEIGHT = 0.01;
/** A gap below this share of the diameter is rounding, and a side of which this share is covered is so in full. */
const FLUSH = 1e-9;
const FULL = 1 - 1e-6;

/** Pairs of sides, the lower number first. */
export interface SidePairs {
  readonly sides: Uint32Array;
  /** By pair: the measure of the overlap, and the greatest distance across it. */
  readonly measure: Float64Array;
  readonly gap: Float64Array;
}

export interface BlockContacts {
  readonly touching: SidePairs;
  readonly nearly: SidePairs;
  /** Those that touch, but of which one lies under a conforming fracture. */
  readonly covered: SidePairs;
}

/** One side of the rock as seen from another, along its own normal. */
export class SideProjection {
  readonly metric: Metric;
  /** The coordinates on the other element of a point's projection on its side, as functions on the first. */
  private readonly functions = new Float64Array(SIDES * SIDES);
  /** The distance from that side, likewise. It is negative within the other element. */
  readonly gaps = new Float64Array(SIDES);
  private readonly weights = new Float64Array(SIDES);
  private readonly barycentric: Barycentric;

  constructor(private readonly elements: Elements) {
    this.metric = new Metric(elements);
    this.barycentric = new Barycentric(elements);
  }

  /** The part of `side` that lies over `other`. It leaves `metric` loaded for the first. */
  load(side: number, other: number): Polytope | undefined {
    const { elements, functions, weights, gaps } = this;
    const [e, dim, opposite] = [elementOf(side), elements.dim[elementOf(side)], cornerOf(other)];
    const { gradients } = this.barycentric.load(elementOf(other));
    const height = this.barycentric.height(opposite);
    functions.fill(0);
    gaps.fill(0);
    for (let i = 0; i <= dim; i++) {
      if (i === cornerOf(side)) continue;
      this.barycentric.weigh(elements.mesh.xyz, 3 * elements.nodes[SIDES * e + i], weights);
      gaps[i] = -weights[opposite] * height;
      for (let j = 0; j <= dim; j++)
        if (j !== opposite)
          functions[SIDES * j + i] = weights[j] + gaps[i] * height * dot3(gradients[j], gradients[opposite]);
    }
    let part: Polytope | undefined = simplexOf(dim, cornerOf(side));
    for (let j = 0; part && j <= dim; j++) if (j !== opposite) part = split(part, functions, SIDES * j)[1];
    this.metric.load(e);
    return part;
  }

  /** Points of the first side, in the coordinates of the other element. */
  carry(points: ArrayLike<number>): number[] {
    const carried: number[] = [];
    for (let at = 0; at < points.length; at += SIDES)
      for (let j = 0; j < SIDES; j++) carried.push(valueAt(this.functions, SIDES * j, points, at));
    return carried;
  }

  /** A function on the other element, as one on the first side. */
  pull(values: ArrayLike<number>, from: number): number[] {
    return [0, 1, 2, 3].map((i) =>
      [0, 1, 2, 3].reduce((sum, j) => sum + values[from + j] * this.functions[SIDES * j + i], 0),
    );
  }
}

/** The outer sides of the rock with their normals and their elements' heights, and boxes that reach as far as `NEARLY`. */
function outerSidesOf(
  elements: Elements,
  faces: Faces,
  dim: number,
): { sides: Uint32Array; normals: Float64Array; heights: Float64Array; boxes: Float64Array } {
  const { start, items } = faces.sidesOn;
  const isOuter = (face: number): boolean =>
    start[face + 1] - start[face] === 1 && elements.dim[elementOf(items[start[face]])] === dim;
  const sides = indicesWhere(faces.count, isOuter)
    .map((face) => items[start[face]])
    .sort();
  const [normals, heights, boxes] = [3, 1, 6].map((width) => new Float64Array(width * sides.length));
  const barycentric = new Barycentric(elements);
  sides.forEach((side, k) => {
    normals.set(sideNormal(barycentric.load(elementOf(side)), cornerOf(side)), 3 * k);
    heights[k] = barycentric.height(cornerOf(side));
    for (let axis = 0; axis < 3; axis++) {
      let [low, high] = [Infinity, -Infinity];
      for (let i = 0; i < dim; i++) {
        low = Math.min(low, elements.mesh.xyz[3 * sideNode(elements, side, i) + axis]);
        high = Math.max(high, elements.mesh.xyz[3 * sideNode(elements, side, i) + axis]);
      }
      const margin = NEARLY * heights[k] * Math.abs(normals[3 * k + axis]);
      boxes[6 * k + axis] = low - margin;
      boxes[6 * k + axis + 3] = high + margin;
    }
  });
  return { sides, normals, heights, boxes };
}

/** `dim` is that of the rock. Without a `distance`, sides touch within a small share of the model's `diameter`. */
export function findContacts(
  elements: Elements,
  faces: Faces,
  dim: number,
  diameter: () => number,
  distance?: number,
): BlockContacts {
  const { sides, normals, heights, boxes } = outerSidesOf(elements, faces, dim);
  const [tree, found, projection] = [buildBih(boxes), new List(Uint32Array), new SideProjection(elements)];
  const centre = new Float64Array(SIDES);
  const pairs: { a: number; b: number; measure: number; gap: number }[] = [];
  /** By side: the least height of the elements that it faces, so that it does not reach through a thin block. */
  const room = heights.slice();
  for (let a = 0; a < sides.length; a++) {
    searchBih(tree, boxes.subarray(6 * a, 6 * a + 6), found);
    for (const b of found.view()) {
      const cosine =
        normals[3 * a] * normals[3 * b] +
        normals[3 * a + 1] * normals[3 * b + 1] +
        normals[3 * a + 2] * normals[3 * b + 2];
      const part = b > a && cosine < -FACING ? projection.load(sides[a], sides[b]) : undefined;
      const measure = part ? projection.metric.measure(part, centre) : 0;
      if (!part || !(measure > SLIVER * Math.min(sideMeasure(elements, sides[a]), sideMeasure(elements, sides[b]))))
        continue;
      let gap = 0;
      for (let at = 0; at < part.length; at += SIDES)
        gap = Math.max(gap, Math.abs(valueAt(projection.gaps, 0, part, at)));
      if (gap > NEARLY * (heights[a] + heights[b])) continue;
      pairs.push({ a, b, measure, gap });
      [room[a], room[b]] = [Math.min(room[a], heights[b]), Math.min(room[b], heights[a])];
    }
  }
  pairs.sort((one, other) => one.a - other.a || one.b - other.b);
  const size = pairs.length > 0 ? diameter() : 0;
  const reach = distance ?? OF_MODEL * size;
  // A side that others cover with no gap has no room for one that is further off, as beyond a thin element.
  const isFlush = (gap: number): boolean => gap <= FLUSH * size;
  const flush = new Float64Array(sides.length);
  for (const { a, b, measure, gap } of pairs) if (isFlush(gap)) for (const k of [a, b]) flush[k] += measure;
  const isFull = (k: number): boolean => flush[k] > FULL * sideMeasure(elements, sides[k]);
  const kinds = pairs.map(({ a, b, gap }) => {
    const height = Math.min(room[a], room[b]);
    if (!isFlush(gap) && (isFull(a) || isFull(b))) return "apart";
    if (gap > 2 * NEARLY * height) return "apart";
    if (gap > Math.max(SLIVER * height, Math.min(reach, distance ?? OF_HEIGHT * height)))
      return gap > NEARLY * height ? "apart" : "nearly";
    return [a, b].some((k) => faces.elementOn[faces.ofSide[sides[k]]] >= 0) ? "covered" : "touching";
  });
  const ofKind = (kind: string): SidePairs => {
    const own = pairs.filter((_, k) => kinds[k] === kind);
    return {
      sides: Uint32Array.from(own.flatMap(({ a, b }) => [sides[a], sides[b]])),
      measure: Float64Array.from(own, ({ measure }) => measure),
      gap: Float64Array.from(own, ({ gap }) => gap),
    };
  };
  return { touching: ofKind("touching"), nearly: ofKind("nearly"), covered: ofKind("covered") };
}
