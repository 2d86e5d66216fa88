// The disc around a well over which the head of the rock, or of a fracture, is averaged.

import { crossInto, dot3, vector } from "../../core/vectors.js";
import { elementOf, SIDES } from "../../meshes/elements.js";
import { Barycentric, edgeOf } from "./element-geometry.js";
import type { RowWriter } from "./rows.js";
import type { Barriers, Scene } from "./scene.js";

/** A piece of a well. Its section is an ellipse with the first of `radii` along `across`. */
export interface Bore {
  readonly centre: Float64Array;
  readonly axis: Float64Array;
  readonly length: number;
  readonly across: Float64Array;
  readonly radii: readonly number[];
  readonly skin: number;
}

const SAMPLES = 256;
/** The disc's radius, in units of the width of the elements across the well. */
const WIDTH = 0.8;
/** The least of ln(R/r) − 1/4 + skin: a wide or stimulated well widens the disc, so its resistance stays positive. */
const MIN_LOG = 0.1;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const MAX_STEPS = 1000;
/** Circles between the well and the disc's rim, and points on each, that measure uneven surroundings. */
const RINGS = 16;
const SPOKES = 24;
/** Conductivities within this share of each other count as even. */
const EVEN = 0.01;
/** So many elements are searched for one on the well's side of a barrier. */
const MAX_SEARCHED = 200;

/** The share at a point, given in the plane of even conductivity and along the well. */
type ShareAt = (distance: number, angle: number, z: number) => number;

export class Disc {
  private readonly hosts = new Uint32Array(SAMPLES);
  private readonly weights = new Float64Array(SIDES * SAMPLES);
  /** By sample: the conductivity there over that at the well, or 0 where the well's water does not get. */
  private readonly shares = new Float64Array(SAMPLES);
  private readonly coordinates = new Float64Array(SIDES);
  private total = 0;
  /** The element that `shareAt` found last. */
  private host = 0;
  private readonly barycentric: Barycentric;
  private readonly isCut: ReadonlySet<number>;
  private readonly point = vector();

  constructor(
    private readonly scene: Scene,
    private readonly barriers: Barriers,
  ) {
    this.barycentric = new Barycentric(scene.elements);
    this.isCut = barriers.shieldedSides();
  }

  /** Samples the disc around a bore in `hosts`, and returns the resistance per length between them. */
  place(bore: Bore, hosts: readonly number[]): number {
    const { medium } = this.scene;
    const [u, v] = [bore.across, crossInto(bore.axis, bore.across, vector())];
    const mean = (a: Float64Array, b: Float64Array): number =>
      hosts.reduce((sum, host) => sum + medium.conductivity(host, a, b), 0) / hosts.length;
    const [uu, uv, vv] = [mean(u, u), mean(u, v), mean(v, v)];
    // S = √(K / k), with det S = 1, maps a plane of the even conductivity k = √det K to ours.
    const k = Math.sqrt(uu * vv - uv * uv);
    const [a, b, c] = [uu + k, uv, vv + k].map((entry) => entry / Math.sqrt(k * (uu + vv + 2 * k)));
    const first = u.map((_, axis) => a * u[axis] + b * v[axis]);
    const second = u.map((_, axis) => b * u[axis] + c * v[axis]);
    // In that plane the bore is an ellipse, which acts like a circle with the mean of its half axes.
    const [r, s] = bore.radii;
    const radius = Math.sqrt((c * c + b * b) * r * r + (a * a + b * b) * s * s + 2 * r * s) / 2;
    const duals = [u.map((_, axis) => c * u[axis] - b * v[axis]), u.map((_, axis) => a * v[axis] - b * u[axis])];
    const outer = Math.max(WIDTH * this.widthOf(hosts, duals), radius * Math.exp(0.25 + MIN_LOG - bore.skin));

    const start = this.startOf(bore.centre, hosts);
    const conductance = (host: number): number =>
      medium.crossSection[host] * (medium.conductivity(host, u, u) + medium.conductivity(host, v, v));
    const own = medium.crossSection[hosts[0]] * (uu + vv);
    const shareAt = (distance: number, angle: number, z: number): number => {
      const [x, y] = [distance * Math.cos(angle), distance * Math.sin(angle)];
      for (let axis = 0; axis < 3; axis++) {
        this.point[axis] = bore.centre[axis] + (x * first[axis] + y * second[axis] + z * bore.axis[axis]);
      }
      this.host = this.walk(start, bore.centre);
      return this.host < 0 ? 0 : conductance(this.host) / own;
    };
    this.sample(shareAt, outer, bore.length);
    if (this.total === 0) return Infinity;
    const isEven = this.shares.every((share) => Math.abs(share - 1) < EVEN);
    const logarithm = isEven
      ? Math.log(outer / radius) - 0.25 + bore.skin
      : this.integrate(shareAt, radius, outer, bore.skin);
    return logarithm / (2 * Math.PI * k);
  }

  addMean(factor: number, writer: RowWriter): void {
    this.shares.forEach((share, k) => {
      if (share > 0) writer.addLinear(this.hosts[k], this.weights, SIDES * k, (factor * share) / this.total);
    });
  }

  /** The longest edge, as seen along the well in the plane of even conductivity. */
  private widthOf(hosts: readonly number[], [first, second]: readonly Float64Array[]): number {
    const { elements } = this.scene;
    let widest = 0;
    for (const host of hosts) {
      const nodes = Array.from({ length: elements.dim[host] + 1 }, (_, i) => {
        const edge = edgeOf(elements, host, i, this.point);
        return [dot3(edge, first), dot3(edge, second)];
      });
      for (const [x, y] of nodes)
        for (const other of nodes) widest = Math.max(widest, Math.hypot(x - other[0], y - other[1]));
    }
    return widest;
  }

  /** Spreads points evenly along a sunflower's spiral, in pairs about the axis. */
  private sample(shareAt: ShareAt, radius: number, length: number): void {
    this.total = 0;
    for (let k = 0; k < SAMPLES; k++) {
      const [pair, sign] = [k >> 1, k & 1 ? -1 : 1];
      const z = sign * length * (((pair * Math.SQRT2) % 1) - 0.5) * 0.999;
      this.shares[k] = shareAt(sign * radius * Math.sqrt((2 * pair + 1) / SAMPLES), pair * GOLDEN_ANGLE, z);
      this.hosts[k] = this.host;
      this.weights.set(this.coordinates, SIDES * k);
      this.total += this.shares[k];
    }
  }

  /**
   * ln(R/r) − 1/4 + skin for a disc that boundaries, barriers or other rock make uneven: ∫ (1 − F²) / (w ρ) dρ,
   * where w is the mean share on the circle ρ and F the part of the disc's water within it. A skin moves the start.
   */
  private integrate(shareAt: ShareAt, radius: number, outer: number, skin: number): number {
    const inner = Math.min(radius, outer / 100);
    const step = Math.log(outer / inner) / RINGS;
    const circle = (distance: number, turn: number): number => {
      let sum = 0;
      for (let k = 0; k < SPOKES; k++)
        sum += shareAt(distance, (2 * Math.PI * (k + ((turn * Math.SQRT2) % 1))) / SPOKES, 0);
      return sum / SPOKES;
    };
    const wedge = circle(inner, 1);
    if (wedge === 0) return Infinity;
    const start = Math.log(radius / inner) - skin;
    let [sum, within, k] = [Math.max(0, -start) / wedge, 0, 0];
    for (let ring = 0; ring < RINGS; ring++) {
      const distance = inner * Math.exp((ring + 0.5) * step);
      const count = Math.floor(SAMPLES * (distance / outer) ** 2);
      for (; k < count; k++) within += this.shares[k] / this.total;
      const width = Math.max(0, Math.min(step, (ring + 1) * step - start));
      sum += (width * (1 - within ** 2)) / Math.max(circle(distance, ring + 2), wedge / SPOKES);
    }
    return Math.max(sum, (MIN_LOG * SAMPLES) / this.total);
  }

  /** Each element belongs to one side of a barrier, so the well's own may belong to the other. */
  private startOf(centre: Float64Array, hosts: readonly number[]): number {
    const seen = new Set(hosts);
    for (const element of seen) {
      if (!this.isBehind(centre, element, element)) return element;
      for (let i = 0; i <= this.scene.elements.dim[element] && seen.size < MAX_SEARCHED; i++) {
        const neighbour = this.beyond(SIDES * element + i);
        if (neighbour >= 0) seen.add(neighbour);
      }
    }
    return hosts[0];
  }

  private isBehind(centre: Float64Array, target: number | Float64Array, host: number): boolean {
    return this.barriers.shieldsAlong(centre, target, host).length > 0;
  }

  /**
   * Walks to the element that holds `point`; −1 if the boundary or a barrier is in the way. Where only the barrier's
   * staircase is, the last element before it stands in.
   */
  private walk(from: number, centre: Float64Array): number {
    const { coordinates } = this;
    const { elements, reach } = this.scene;
    if (this.isBehind(centre, this.point, from)) return -1;
    for (let element = from, step = 0; step < MAX_STEPS; step++) {
      this.barycentric.load(element).weigh(this.point, 0, coordinates);
      let [next, min, isOutside] = [-1, -1e-9, false];
      for (let i = 0; i <= elements.dim[element]; i++) {
        const weight = coordinates[i];
        if (weight >= -1e-9 || this.isCut.has(SIDES * element + i)) continue;
        const neighbour = this.beyond(SIDES * element + i);
        if (neighbour < 0) isOutside ||= weight * this.barycentric.height(i) < -1e-3 * reach;
        else if (weight < min) [next, min] = [neighbour, weight];
      }
      if (next < 0) return isOutside ? -1 : element;
      element = next;
    }
    return -1;
  }

  private beyond(side: number): number {
    const { faces, sheets, elements } = this.scene;
    const { start, items } = faces.sidesOn;
    const face = faces.ofSide[side];
    const isBranch = start[face + 1] - start[face] > 2 && elements.dim[elementOf(side)] === 2;
    for (let k = start[face]; k < start[face + 1]; k++) {
      if (items[k] !== side && (!isBranch || sheets.of[elementOf(items[k])] === sheets.of[elementOf(side)]))
        return elementOf(items[k]);
    }
    return -1;
  }
}
