// Distances to the patches.

import { List } from "../../core/arrays.js";
import { dot3, vector } from "../../core/vectors.js";
import type { Elements } from "../../meshes/elements.js";
import { SIDES } from "../../meshes/elements.js";
import { Barycentric } from "../coupling/element-geometry.js";
import { searchBih } from "../search/bih.js";
import type { Patches } from "./patches.js";
import { RIM } from "./patches.js";

/** The point of a patch that is nearest to another. */
export interface Foot {
  readonly element: number;
  /** Its barycentric coordinates there. */
  readonly weights: Float64Array;
  readonly distance: number;
  /** The distance from the element's plane, along its normal. */
  readonly height: number;
  /** One of `RIM`. */
  readonly rim: number;
}

/** Distances that differ by less than this share are one: the foot then lies on an edge or a node of several elements. */
const TIE = 1e-7;

export class Surface {
  private readonly barycentric: Barycentric;
  private readonly box = new Float64Array(6);
  private readonly found = new List(Uint32Array);
  private readonly offset = vector();

  constructor(
    private readonly elements: Elements,
    private readonly patches: Patches,
  ) {
    this.barycentric = new Barycentric(elements);
  }

  /** The members whose boxes meet a box. The list is valid until the next search. */
  within(box: Float64Array): Uint32Array {
    const { found, patches } = this;
    searchBih(patches.tree, box, found);
    for (let k = 0; k < found.length; k++) found.data[k] = patches.members[found.data[k]];
    return found.view();
  }

  /** `radius` is a first guess of the distance. */
  nearest(patch: number, point: Float64Array, radius: number): Foot {
    for (let reach = radius; ; reach *= 2) {
      for (let axis = 0; axis < 3; axis++) {
        this.box[axis] = point[axis] - reach;
        this.box[axis + 3] = point[axis] + reach;
      }
      let best: Foot | undefined;
      for (const e of this.within(this.box)) {
        if (this.patches.patchOf[e] !== patch) continue;
        const foot = this.footOn(e, point, best ? best.distance * (1 + TIE) : reach);
        if (!foot) continue;
        if (!best || foot.distance < best.distance * (1 - TIE)) best = foot;
        // Of the elements around an edge, the one that faces the point most squarely tells its side.
        else
          best = {
            ...(Math.abs(foot.height) > Math.abs(best.height) ? foot : best),
            rim: Math.max(foot.rim, best.rim),
          };
      }
      if (best) return best;
    }
  }

  /** Beyond its rim a patch goes on along its tangent planes. */
  signedDistance(patch: number, node: number, radius: number): number {
    const { isPlanar, planes } = this.patches;
    const { xyz } = this.elements.mesh;
    if (isPlanar[patch]) {
      let sum = 0;
      for (let axis = 0; axis < 3; axis++)
        sum += (xyz[3 * node + axis] - planes[6 * patch + axis]) * planes[6 * patch + 3 + axis];
      return sum;
    }
    const { distance, height, rim } = this.nearest(patch, xyz.subarray(3 * node, 3 * node + 3), radius);
    return rim === RIM.none ? Math.sign(height) * distance : height;
  }

  /** Where the path between two points passes the members that `accepts`, from 0 to 1 and ascending. */
  crossings(from: Float64Array, to: Float64Array, accepts: (element: number) => boolean): number[] {
    for (let axis = 0; axis < 3; axis++) {
      this.box[axis] = Math.min(from[axis], to[axis]);
      this.box[axis + 3] = Math.max(from[axis], to[axis]);
    }
    const places: number[] = [];
    const weights = new Float64Array(2 * SIDES);
    for (const e of this.within(this.box)) {
      const [start, end] = [this.heightOver(e, from), this.heightOver(e, to)];
      if (!(start * end < 0) || !accepts(e)) continue;
      const t = start / (start - end);
      this.barycentric.load(e).weigh(from, 0, weights);
      this.barycentric.weigh(to, 0, weights, SIDES);
      const isInside = weights
        .subarray(0, SIDES)
        .every((weight, i) => weight + t * (weights[SIDES + i] - weight) >= -TIE);
      if (isInside && !places.some((place) => Math.abs(place - t) < TIE)) places.push(t);
    }
    return places.sort((a, b) => a - b);
  }

  private heightOver(e: number, point: Float64Array): number {
    const { nodes, mesh } = this.elements;
    let sum = 0;
    for (let axis = 0; axis < 3; axis++)
      sum += (point[axis] - mesh.xyz[3 * nodes[SIDES * e] + axis]) * this.patches.normals[3 * e + axis];
    return sum;
  }

  /** None if it is farther than `limit`. */
  private footOn(e: number, point: Float64Array, limit: number): Foot | undefined {
    const { elements, offset } = this;
    const height = this.heightOver(e, point);
    if (Math.abs(height) > limit) return undefined;
    const dim = elements.dim[e];
    const weights = new Float64Array(SIDES);
    let distance = this.barycentric.load(e).weigh(point, 0, weights);
    if (weights[0] < 0 || weights[1] < 0 || weights[2] < 0) {
      const { nodes, mesh } = elements;
      distance = Infinity;
      for (let a = 0; a < (dim === 1 ? 1 : 3); a++) {
        const b = (a + 1) % (dim + 1);
        let [along, length] = [0, 0];
        for (let axis = 0; axis < 3; axis++) {
          const start = mesh.xyz[3 * nodes[SIDES * e + a] + axis];
          offset[axis] = mesh.xyz[3 * nodes[SIDES * e + b] + axis] - start;
          along += offset[axis] * (point[axis] - start);
          length += offset[axis] ** 2;
        }
        const t = Math.max(0, Math.min(1, along / length));
        for (let axis = 0; axis < 3; axis++)
          offset[axis] = point[axis] - mesh.xyz[3 * nodes[SIDES * e + a] + axis] - t * offset[axis];
        const own = Math.sqrt(dot3(offset, offset));
        if (own >= distance) continue;
        distance = own;
        weights.fill(0);
        weights[a] = 1 - t;
        weights[b] = t;
      }
    }
    if (distance > limit) return undefined;
    let rim: number = RIM.none;
    for (let i = 0; i <= dim; i++) if (weights[i] === 0) rim = Math.max(rim, this.patches.rims[SIDES * e + i]);
    return { element: e, weights, distance, height, rim };
  }
}
