import { List } from "../core/arrays.js";
import type { Simplices } from "../meshes/mesh.js";
import { sharedSet } from "./intersect-sets.js";
import { Contact, ON_B } from "./pairs/contact.js";
import { meet } from "./pairs/meet.js";
import { type Bih, buildBih, searchBih } from "./search/bih.js";
import { boxesOf } from "./search/boxes.js";

/** Finds the simplices of a set that hold a point, or lie nearest to it. */
export class Locator {
  readonly set: Simplices;
  readonly tree: Bih;
  /** The barycentric coordinates of the last answer. */
  readonly weights = new Float64Array(4);
  private readonly probe = sharedSet({ dim: 0, count: 1, xyz: new Float64Array(3), nodes: Uint32Array.of(0) });
  private readonly box = new Float64Array(6);
  private readonly found = new List(Uint32Array);
  private readonly contact = new Contact();
  private readonly trial = new Float64Array(4);

  constructor(set: Simplices) {
    this.set = sharedSet(set);
    this.tree = buildBih(boxesOf(set));
  }

  /** The first simplex that holds the point, exactly; −1 if none does. */
  locate(x: number, y: number, z: number): number {
    let first = -1;
    for (const simplex of this.candidates(x, y, z, 0)) {
      if ((first >= 0 && simplex > first) || !meet(this.probe, 0, this.set, simplex, this.contact)) continue;
      first = simplex;
      for (let i = 0; i < 4; i++) this.weights[i] = this.contact.weights[ON_B + i];
    }
    return first;
  }

  /** The simplex nearest to the point, if one is within `reach`; else −1. `weights` then give its nearest point. */
  nearest(x: number, y: number, z: number, reach: number): number {
    let best = this.locate(x, y, z);
    if (best >= 0) return best;
    let min = reach;
    for (const simplex of this.candidates(x, y, z, reach)) {
      for (let face = 1; face < 2 << this.set.dim && face < 15; face++) {
        const distance = distanceToFace(this.set, simplex, face, this.probe.xyz, this.trial);
        if (!(distance < min || (distance === min && best < 0))) continue;
        min = distance;
        best = simplex;
        this.weights.set(this.trial);
      }
    }
    return best;
  }

  private candidates(x: number, y: number, z: number, reach: number): Uint32Array {
    this.probe.xyz.set([x, y, z]);
    this.box.set([x - reach, y - reach, z - reach, x + reach, y + reach, z + reach]);
    searchBih(this.tree, this.box, this.found);
    return this.found.view();
  }
}

/** The distance to the vertex, edge or triangle with the bits of `face`; infinite if the foot falls outside it. */
function distanceToFace(set: Simplices, simplex: number, face: number, point: Float64Array, out: Float64Array): number {
  const [origin, i, j] = [0, 1, 2, 3].filter((vertex) => face & (1 << vertex));
  const coordinate = (vertex: number, axis: number): number =>
    set.xyz[3 * set.nodes[simplex * (set.dim + 1) + vertex] + axis];
  const [u, v] = [i, j].map((vertex) => [0, 1, 2].map((k) => coordinate(vertex ?? origin, k) - coordinate(origin, k)));
  const w = [0, 1, 2].map((k) => point[k] - coordinate(origin, k));
  const dot = (p: number[], q: number[]): number => p[0] * q[0] + p[1] * q[1] + p[2] * q[2];
  const [uu, uv, vv] = [dot(u, u) || 1, dot(u, v), dot(v, v) || 1];
  const s = (dot(w, u) * vv - dot(w, v) * uv) / (uu * vv - uv * uv);
  const t = (dot(w, v) * uu - dot(w, u) * uv) / (uu * vv - uv * uv);
  if (!(s >= 0 && t >= 0 && s + t <= 1)) return Infinity;
  out.fill(0);
  out[origin] = 1 - s - t;
  if (i !== undefined) out[i] = s;
  if (j !== undefined) out[j] = t;
  return Math.hypot(...w.map((offset, k) => offset - s * u[k] - t * v[k]));
}
