// Splits polygons and solids into simplices. A face is split by its nodes' numbers and positions alone, so the cells
// on its two sides agree. The rule of the least node is that of Dompierre, Labbé, Vallet and Camarero (1999).

import earcut from "earcut";
import { List } from "../../../core/arrays.js";
import { dot3 } from "../../../core/vectors.js";

/** A simplex below this share of its cell counts as flat, and another split is tried. */
const FLAT = 1e-6;
const MAX_FANS = 16;
const MAX_APEXES = 64;

/** Gathers the triangles of one cell's faces, and finds a point from which they span tetrahedra. */
export class Splitter {
  /** Three nodes each. */
  readonly triangles = new List(Uint32Array);
  /** The point that `chooseApex` tried last. */
  readonly apex = new Float64Array(3);
  /** Whether the triangles face inwards. */
  isInverted = false;
  private readonly ring = new List(Uint32Array);
  private readonly normal = new Float64Array(3);
  private readonly product = new Float64Array(3);

  constructor(private readonly xyz: Float64Array) {}

  /** Adds the polygon on the first `count` nodes, or on those that `order` picks, and keeps its sense. */
  addFace(nodes: ArrayLike<number>, count: number, order?: readonly number[]): void {
    this.ring.length = 0;
    for (let i = 0, last = nodes[order ? order[count - 1] : count - 1]; i < count; i++) {
      const node = nodes[order ? order[i] : i];
      if (node !== last) this.ring.push(node); // A repeated node collapses an edge.
      last = node;
    }
    const { data: ring, length } = this.ring;
    if (length <= 3) {
      if (length === 3) this.addTriangle(ring[0], ring[1], ring[2]);
      return;
    }
    this.findNormal();
    for (let tries = 0, hub = this.minAbove(-1); hub >= 0 && tries < MAX_FANS; tries++) {
      if (this.isFan(hub)) {
        this.addFan(hub);
        return;
      }
      hub = this.minAbove(ring[hub]);
    }
    this.clipEars();
  }

  private addTriangle(a: number, b: number, c: number): void {
    if (a === b || b === c || a === c) return;
    this.triangles.push(a);
    this.triangles.push(b);
    this.triangles.push(c);
  }

  /** The place in the ring of the least node above `floor`, or −1. */
  private minAbove(floor: number): number {
    const { data: ring, length } = this.ring;
    let min = -1;
    for (let i = 0; i < length; i++) if (ring[i] > floor && (min < 0 || ring[i] < ring[min])) min = i;
    return min;
  }

  /** Twice the area vector of a triangle, in scratch. */
  private cross(a: number, b: number, c: number): Float64Array {
    const { xyz, product } = this;
    const ux = xyz[3 * b] - xyz[3 * a];
    const uy = xyz[3 * b + 1] - xyz[3 * a + 1];
    const uz = xyz[3 * b + 2] - xyz[3 * a + 2];
    const vx = xyz[3 * c] - xyz[3 * a];
    const vy = xyz[3 * c + 1] - xyz[3 * a + 1];
    const vz = xyz[3 * c + 2] - xyz[3 * a + 2];
    product[0] = uy * vz - uz * vy;
    product[1] = uz * vx - ux * vz;
    product[2] = ux * vy - uy * vx;
    return product;
  }

  private findNormal(): void {
    const { data: ring, length } = this.ring;
    for (let axis = 0; axis < 3; axis++) this.normal[axis] = 0;
    for (let i = 2; i < length; i++) {
      const part = this.cross(ring[0], ring[i - 1], ring[i]);
      for (let axis = 0; axis < 3; axis++) this.normal[axis] += part[axis];
    }
  }

  private isFan(hub: number): boolean {
    const { data: ring, length } = this.ring;
    const min = FLAT * dot3(this.normal, this.normal);
    for (let i = hub + 2; i < hub + length; i++) {
      if (!(dot3(this.cross(ring[hub], ring[(i - 1) % length], ring[i % length]), this.normal) > min)) return false;
    }
    return true;
  }

  private addFan(hub: number): void {
    const { data: ring, length } = this.ring;
    for (let i = hub + 2; i < hub + length; i++) this.addTriangle(ring[hub], ring[(i - 1) % length], ring[i % length]);
  }

  private clipEars(): void {
    const { xyz, normal } = this;
    const { data: ring, length } = this.ring;
    const first = this.minAbove(-1);
    const step = ring[(first + 1) % length] < ring[(first + length - 1) % length] ? 1 : length - 1;
    const outline = Array.from({ length }, (_, i) => ring[(first + i * step) % length]);
    const sizes = normal.map(Math.abs);
    const axes = [0, 1, 2].filter((axis) => axis !== sizes.indexOf(Math.max(...sizes)));
    const flat = outline.flatMap((node) => axes.map((axis) => xyz[3 * node + axis] - xyz[3 * outline[0] + axis]));
    const corners = flat.every(Number.isFinite) && axes.length === 2 ? earcut(flat).map((i) => outline[i]) : [];
    if (corners.length === 0) this.addFan(first);
    for (let k = 0; k < corners.length; k += 3) {
      const [a, b, c] = corners.slice(k, k + 3);
      if (dot3(this.cross(a, b, c), normal) >= 0) this.addTriangle(a, b, c);
      else this.addTriangle(a, c, b);
    }
  }

  /** Six times the volume between the apex and the triangle that starts at `at`; positive if that faces away. */
  private volume(at: number): number {
    const { xyz, apex } = this;
    const { data } = this.triangles;
    const [normal, a] = [this.cross(data[at], data[at + 1], data[at + 2]), 3 * data[at]];
    return normal[0] * (xyz[a] - apex[0]) + normal[1] * (xyz[a + 1] - apex[1]) + normal[2] * (xyz[a + 2] - apex[2]);
  }

  /** Puts the apex on a node, or for −1 at the mean of the corners. */
  private moveApex(node: number): void {
    const { xyz, apex } = this;
    if (node >= 0) {
      for (let axis = 0; axis < 3; axis++) apex[axis] = xyz[3 * node + axis];
      return;
    }
    const corners = [...new Set(this.triangles.view())];
    for (let axis = 0; axis < 3; axis++) {
      apex[axis] = corners.reduce((sum, corner) => sum + xyz[3 * corner + axis], 0) / corners.length;
    }
  }

  /** The least share of the solid that a tetrahedron gets with this apex; negative if one is turned over. */
  minShare(node: number): number {
    const { data, length } = this.triangles;
    this.moveApex(node);
    let total = 0;
    let min = Infinity;
    let max = -Infinity;
    for (let at = 0; at < length; at += 3) {
      if (data[at] === node || data[at + 1] === node || data[at + 2] === node) continue;
      const volume = this.volume(at);
      total += volume;
      min = Math.min(min, volume);
      max = Math.max(max, volume);
    }
    this.isInverted = total < 0;
    return (total < 0 ? max : min) / total || 0;
  }

  /** The node from which the triangles are best seen, or −1 for the mean of the corners. The least node comes first. */
  chooseApex(): number {
    const { data, length } = this.triangles;
    let min = data[0];
    for (let k = 1; k < length; k++) min = Math.min(min, data[k]);
    if (this.minShare(min) > FLAT) return min;
    if (this.minShare(-1) > FLAT) return -1;
    const candidates = [...new Set([min, ...this.triangles.view().subarray(0, 3 * MAX_APEXES)]), -1];
    const shares = candidates.map((node) => this.minShare(node));
    const best = candidates[shares.indexOf(Math.max(...shares))];
    this.minShare(best);
    return best;
  }

  /** Turns the triangles away from the mean of the corners, unless they already enclose a solid in one sense. */
  orientFaces(): void {
    const { data, length } = this.triangles;
    const balance = new Map<string, number>();
    for (let k = 0; k < length; k++) {
      const [from, to] = [data[k], data[k % 3 === 2 ? k - 2 : k + 1]];
      const edge = `${Math.min(from, to)} ${Math.max(from, to)}`;
      balance.set(edge, (balance.get(edge) ?? 0) + Math.sign(to - from));
    }
    if ([...balance.values()].every((sum) => sum === 0)) return;
    this.moveApex(-1);
    for (let at = 0; at < length; at += 3) if (this.volume(at) < 0) [data[at], data[at + 1]] = [data[at + 1], data[at]];
  }
}
