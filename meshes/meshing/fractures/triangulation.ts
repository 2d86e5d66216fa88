// A constrained Delaunay triangulation of a plane region, into which points can be inserted.
import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import { List } from "../../../core/arrays.js";
import type { Edge } from "./outline.js";

export function next(side: number): number {
  return side % 3 === 2 ? side - 2 : side + 1;
}

export function previous(side: number): number {
  return side % 3 === 0 ? side + 2 : side - 1;
}

/** Triangle t has the sides 3t, 3t + 1 and 3t + 2, anticlockwise. One instance serves polygon after polygon. */
export class Triangulation {
  /** Two coordinates a point. */
  readonly uv = new List(Float64Array);
  /** The point at which each side starts. */
  readonly start = new List(Uint32Array);
  /** The side that runs the other way, or −1 on the boundary. */
  readonly twin = new List(Int32Array);
  /** The triangles that insertions have made or changed, for the caller to examine. */
  readonly changed = new List(Uint32Array);
  private readonly suspects: number[] = [];

  get pointCount(): number {
    return this.uv.length / 2;
  }

  addPoint(u: number, v: number): number {
    this.uv.push(u);
    this.uv.push(v);
    return this.pointCount - 1;
  }

  /** Triangulates the points, and keeps what lies inside the boundary by the even-odd rule. */
  build(boundary: readonly Edge[]): void {
    const delaunay = new Delaunator(this.framedPoints());
    const constrained = new Constrainautor(delaunay);
    for (const [a, b] of boundary) constrained.constrainOne(a, b);
    constrained.delaunify(true);
    const { triangles, halfedges, hull } = delaunay;
    const isInside = new Int8Array(triangles.length / 3).fill(-1);
    const pending = [Math.floor(triangles.indexOf(hull[0]) / 3)];
    isInside[pending[0]] = 0;
    for (const triangle of pending) {
      for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
        const neighbour = Math.floor(halfedges[side] / 3);
        if (neighbour < 0 || isInside[neighbour] >= 0) continue;
        isInside[neighbour] = isInside[triangle] ^ (constrained.isConstrained(side) ? 1 : 0);
        pending.push(neighbour);
      }
    }
    const renumbered = new Int32Array(triangles.length).fill(-1);
    this.start.length = this.twin.length = this.changed.length = 0;
    for (let side = 0; side < triangles.length; side++) {
      if (isInside[Math.floor(side / 3)] !== 1) continue;
      renumbered[side] = this.start.length;
      this.start.push(triangles[side]);
    }
    for (let side = 0; side < triangles.length; side++) {
      if (renumbered[side] >= 0) this.twin.push(renumbered[halfedges[side]]);
    }
  }

  /** Twice the signed area between a side and a point: positive on the side of its triangle. */
  leftOf(side: number, u: number, v: number): number {
    const uv = this.uv.data;
    const a = 2 * this.start.data[side];
    const b = 2 * this.start.data[next(side)];
    return (uv[a] - u) * (uv[b + 1] - v) - (uv[a + 1] - v) * (uv[b] - u);
  }

  /** Whether a point lies inside the circumcircle of the triangle that has this side. */
  encircles(side: number, u: number, v: number): boolean {
    const uv = this.uv.data;
    const start = this.start.data;
    const a = 2 * start[side];
    const b = 2 * start[next(side)];
    const c = 2 * start[previous(side)];
    const au = uv[a] - u;
    const av = uv[a + 1] - v;
    const bu = uv[b] - u;
    const bv = uv[b + 1] - v;
    const cu = uv[c] - u;
    const cv = uv[c + 1] - v;
    const first = (au * au + av * av) * (bu * cv - bv * cu) + (bu * bu + bv * bv) * (cu * av - cv * au);
    return first + (cu * cu + cv * cv) * (au * bv - av * bu) > 0;
  }

  /** Inserts a point that lies in the closed triangle, but not on the boundary. */
  insert(triangle: number, point: number): void {
    this.fan(triangle, [3 * triangle, 3 * triangle + 1, 3 * triangle + 2], point);
  }

  /** Inserts a point that lies on a side of the boundary. */
  split(side: number, point: number): void {
    this.fan(Math.floor(side / 3), [next(side), previous(side)], point);
  }

  /** Replaces a triangle with those between the point and the given sides, and flips until all is Delaunay (Lawson). */
  private fan(triangle: number, sides: readonly number[], point: number): void {
    const { start, twin, suspects } = this;
    const old = sides.map((side) => [start.data[side], start.data[next(side)], twin.data[side]]);
    const bases = sides.map((_, k) => (k === 0 ? 3 * triangle : this.addTriangle()));
    old.forEach(([from, to, across], k) => {
      this.setTriangle(bases[k], from, to, point, across);
      twin.data[bases[k] + 1] = twin.data[bases[k] + 2] = -1;
      if (k > 0) this.link(bases[k] + 2, bases[k - 1] + 1);
    });
    if (sides.length === 3) this.link(bases[0] + 2, bases[2] + 1);
    const [u, v] = [this.uv.data[2 * point], this.uv.data[2 * point + 1]];
    for (let base = suspects.pop(); base !== undefined; base = suspects.pop()) {
      if (twin.data[base] >= 0 && this.encircles(twin.data[base], u, v)) this.flip(base, point);
      else this.changed.push(base / 3);
    }
  }

  /** Flips the first side of a triangle whose third corner is `point`; the two new triangles have that form too. */
  private flip(base: number, point: number): void {
    const start = this.start.data;
    const twin = this.twin.data;
    const across = twin[base];
    const other = across - (across % 3);
    const [a, b, far] = [start[base], start[base + 1], start[previous(across)]];
    const [beyondA, beyondB, toPoint] = [twin[next(across)], twin[previous(across)], twin[base + 1]];
    this.setTriangle(base, a, far, point, beyondA);
    this.setTriangle(other, far, b, point, beyondB);
    this.link(other + 1, toPoint);
    this.link(other + 2, base + 1);
  }

  private addTriangle(): number {
    for (let k = 0; k < 3; k++) {
      this.start.push(0);
      this.twin.push(-1);
    }
    return this.start.length - 3;
  }

  private setTriangle(base: number, a: number, b: number, c: number, across: number): void {
    this.start.data[base] = a;
    this.start.data[base + 1] = b;
    this.start.data[base + 2] = c;
    this.link(base, across);
    this.suspects.push(base);
  }

  private link(side: number, other: number): void {
    this.twin.data[side] = other;
    if (other >= 0) this.twin.data[other] = side;
  }

  /**
   * The points and four far corners, which keep nearly collinear points off the hull.
   * They are mirrored, as Delaunator turns clockwise, and scaled, as it takes points within 2⁻⁵² for one.
   */
  private framedPoints(): Float64Array {
    const uv = this.uv.view();
    let reach = 0;
    for (let k = 0; k < uv.length; k++) reach = Math.max(reach, Math.abs(uv[k]));
    const scale = 2 ** -Math.ceil(Math.log2(reach));
    const framed = new Float64Array(uv.length + 8);
    for (let k = 0; k < uv.length; k++) framed[k] = (k % 2 === 0 ? scale : -scale) * uv[k];
    framed.set([-4, -4, 4, -4, 4, 4, -4, 4], uv.length);
    return framed;
  }
}
