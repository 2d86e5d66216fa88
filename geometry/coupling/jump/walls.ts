// Which fracture elements lie between the centroids of two elements.

import { List } from "../../../core/arrays.js";
import { dot3, normalise, vector } from "../../../core/vectors.js";
import { cornerOf, type Elements, elementCentre, elementOf, SIDES } from "../../../meshes/elements.js";
import { pluckerProduct, projectedArea } from "../../predicates.js";
import { type Bih, buildBih, searchBih } from "../../search/bih.js";
import { boxOf } from "../../search/boxes.js";
import { Barycentric, edgeOf, sizeOf, triangleNormal } from "../element-geometry.js";
import type { Scene } from "../scene.js";
import type { Hit } from "./cut.js";

/** Centroids move a little in a direction that no mesh favours, so that each lies on one side of every wall. */
const NUDGE = Float64Array.of(Math.SQRT2, Math.E, Math.PI).map((component) => 1e-6 * component);

/** How far an element that stands at a side stays from it, as a share of the way to its centroid. */
const CLEARANCE = 1e-3;

const UP = normalise(NUDGE.slice());
/** A fracture's centroids leave it by up to this many times the reach, so that they pass beside a seam that lies on it. */
const LIFT = 4;

/** The part of one fixed direction that is normal to a segment or triangle. */
export function upFrom(elements: Elements, element: number, out: Float64Array): Float64Array {
  const isSegment = elements.dim[element] === 1;
  const part = dot3(
    UP,
    isSegment ? normalise(edgeOf(elements, element, 1, out)) : triangleNormal(elements, element, out),
  );
  for (let axis = 0; axis < 3; axis++) out[axis] = isSegment ? UP[axis] - part * out[axis] : part * out[axis];
  return out;
}

export class Walls {
  private readonly elements: Elements;
  private readonly tree: Bih;
  private readonly barycentric: Barycentric;
  /** The two centroids, then the nodes of a wall. */
  private readonly xyz = new Float64Array(15);
  private readonly box = new Float64Array(6);
  private readonly found = new List(Uint32Array);
  /**
   * An element with a boundary condition stands at the centre of that side, and not at its centroid. Otherwise the
   * condition could act on the wrong side of a barrier that meets the boundary.
   */
  private readonly anchors = new Map<number, number>();
  private readonly scratch = vector();
  private readonly weights = new Float64Array(SIDES);

  /** `hostOf` gives an element that a wall's sheet lies in, or −1. A segment stands upright on that triangle. */
  constructor(
    private readonly scene: Scene,
    readonly members: Uint32Array,
    readonly hostOf: (wall: number) => number,
  ) {
    const { elements, options } = scene;
    this.elements = elements;
    const { dim, sets, first, measure } = elements;
    const boxes = new Float64Array(6 * members.length);
    members.forEach((wall, k) => {
      boxOf(sets[dim[wall]], wall - first[dim[wall]], boxes, 6 * k);
      if (dim[wall] === 2) return;
      const axis = this.uprightAxis(wall);
      boxes[6 * k + axis] -= measure[wall] / 2;
      boxes[6 * k + axis + 3] += measure[wall] / 2;
    });
    this.tree = buildBih(boxes);
    this.barycentric = new Barycentric(elements);
    for (const sides of members.length > 0 ? (options.boundarySides ?? []) : [])
      for (const side of sides) this.anchors.set(elementOf(side), cornerOf(side));
  }

  /** The walls that `accepts` between two elements, in order. The signs are exact, so no path slips through an edge. */
  between(from: number, to: number, accepts: (wall: number) => boolean): Hit[] {
    this.placeCentroid(from, 0);
    this.placeCentroid(to, 3);
    return this.hits(accepts);
  }

  /** The same from a point to an element or another point. */
  beyond(point: Float64Array, to: number | Float64Array, accepts: (wall: number) => boolean): Hit[] {
    this.xyz.set(point);
    if (typeof to === "number") this.placeCentroid(to, 3);
    else this.xyz.set(to, 3);
    return this.hits(accepts);
  }

  private hits(accepts: (wall: number) => boolean): Hit[] {
    const { xyz, box, found } = this;
    for (let axis = 0; axis < 3; axis++) {
      box[axis] = Math.min(xyz[axis], xyz[axis + 3]);
      box[axis + 3] = Math.max(xyz[axis], xyz[axis + 3]);
    }
    searchBih(this.tree, box, found);
    const hits: Hit[] = [];
    for (let k = 0; k < found.length; k++) {
      const wall = this.members[found.data[k]];
      const at = accepts(wall) ? this.crossing(wall) : NaN;
      if (!Number.isNaN(at)) hits.push({ wall, at });
    }
    return hits.sort((one, other) => one.at - other.at);
  }

  /** From the first element of the last call of `between` to the second. */
  lastPath(): Float64Array {
    return this.xyz.slice(3, 6).map((to, axis) => to - this.xyz[axis]);
  }

  /** Of the walls that `accepts` within `radius` of a point, the one that its foot lies deepest in; else `fallback`. */
  under(point: Float64Array, radius: number, accepts: (wall: number) => boolean, fallback: number): number {
    const { box, found, weights } = this;
    for (let axis = 0; axis < 3; axis++) {
      box[axis] = point[axis] - radius;
      box[axis + 3] = point[axis] + radius;
    }
    searchBih(this.tree, box, found);
    let [best, deepest] = [fallback, -Infinity];
    for (let k = 0; k < found.length; k++) {
      const wall = this.members[found.data[k]];
      if (!accepts(wall) || this.barycentric.load(wall).weigh(point, 0, weights) > 2 * radius) continue;
      const depth = Math.min(weights[0], weights[1], this.elements.dim[wall] === 2 ? weights[2] : 1);
      if (depth > deepest) [best, deepest] = [wall, depth];
    }
    return best;
  }

  /** The nudge adds ∇λᵢ · nudge to each barycentric coordinate. */
  private placeCentroid(element: number, at: number): void {
    const { elements, scratch } = this;
    const { gradients } = this.barycentric.load(element);
    const size = sizeOf(elements, element);
    const d = elements.dim[element];
    const anchor = this.anchors.get(element);
    const shift = (1 - CLEARANCE) / (d + 1);
    elementCentre(elements, element, scratch);
    const origin = 3 * elements.nodes[SIDES * element];
    for (let i = 1; i <= d; i++) {
      const step = size * dot3(gradients[i], NUDGE) + (anchor === undefined ? 0 : i === anchor ? -shift : shift / d);
      const node = 3 * elements.nodes[SIDES * element + i];
      for (let axis = 0; axis < 3; axis++)
        scratch[axis] += step * (elements.mesh.xyz[node + axis] - elements.mesh.xyz[origin + axis]);
    }
    this.xyz.set(scratch, at);
    if (d === 3 || (d === 2 && this.scene.sheets.isPlanar)) return;
    const lift = Math.min(Math.max(LIFT * this.scene.reach, 1e-6 * size), 0.02 * size);
    upFrom(elements, element, scratch);
    for (let axis = 0; axis < 3; axis++) this.xyz[at + axis] += lift * scratch[axis];
  }

  private uprightAxis(segment: number): number {
    const host = this.hostOf(segment);
    if (host < 0) return 2;
    const [x, y, z] = triangleNormal(this.elements, host, this.scratch).map(Math.abs);
    return z >= x && z >= y ? 2 : y >= x ? 1 : 0;
  }

  /** Where the line between the centroids passes through a wall; NaN if it does not. */
  private crossing(wall: number): number {
    const { xyz } = this;
    const { dim, nodes, mesh } = this.elements;
    for (let i = 0; i <= dim[wall]; i++) {
      for (let axis = 0; axis < 3; axis++) xyz[6 + 3 * i + axis] = mesh.xyz[3 * nodes[SIDES * wall + i] + axis];
    }
    const axis = dim[wall] === 1 ? this.uprightAxis(wall) : -1;
    const before = axis < 0 ? pluckerProduct(xyz, 6, 9, 12, 0) : projectedArea(xyz, 6, 9, 0, axis);
    const after = axis < 0 ? pluckerProduct(xyz, 6, 9, 12, 3) : projectedArea(xyz, 6, 9, 3, axis);
    if (before > 0 === after > 0) return NaN;
    if (axis >= 0) {
      if (projectedArea(xyz, 0, 3, 6, axis) > 0 === projectedArea(xyz, 0, 3, 9, axis) > 0) return NaN;
    } else {
      const turn = this.turnsRound(wall, 0, 1);
      if (this.turnsRound(wall, 1, 2) !== turn || this.turnsRound(wall, 2, 0) !== turn) return NaN;
    }
    return before / (before - after);
  }

  /** On which side the line passes the edge from node i to node j. One that meets it goes by the nodes' numbers. */
  private turnsRound(wall: number, i: number, j: number): boolean {
    const { nodes } = this.elements;
    return (
      (pluckerProduct(this.xyz, 0, 3, 6 + 3 * i, 6 + 3 * j) || nodes[SIDES * wall + i] - nodes[SIDES * wall + j]) > 0
    );
  }
}
