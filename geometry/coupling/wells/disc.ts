// The disc around a well over which the head of the rock, or of a fracture, is averaged.

import { crossInto, dot3, vector } from "../../../core/vectors.js";
import { cornerOf, elementOf, SIDES } from "../../../meshes/elements.js";
import { Barycentric } from "../element-geometry.js";
import type { Barriers, Scene } from "../scene.js";
import { type Bore, cornersIn, type Frame, frameOf, pointIn } from "./frame.js";
import { addFluxMoments, missedHead } from "./moments.js";
import { GOLDEN_ANGLE, type Profile, RINGS, SPOKES } from "./radial.js";
import { Terms } from "./terms.js";
import { Walker } from "./walk.js";

export interface Disc extends Profile {
  readonly frame: Frame;
  /** Of the piece of the well; 0 in a fracture. */
  readonly length: number;
  /** Its mean head. */
  readonly mean: Terms;
  /** Between the well and that mean, in units of 1 / (2π k) per length: ln(R/r) − 1/4 + skin if all is even. */
  readonly logarithm: number;
  /** The part of `logarithm` that stands for what the elements miss of the disc's own head. */
  readonly unresolved: number;
  /** Without moments, the traces make up for that themselves: they lie higher by about this much. */
  readonly offset: number;
}

const MIN_SAMPLES = 256;
const MAX_SAMPLES = 16384;
/** For each element in the disc, and each unit of its aspect ratio. */
const SAMPLES_PER_ELEMENT = 4;
/** The disc's radius, in units of the width of the elements across the well. */
const WIDTH = 0.8;
/** The least of ln(R/r) − 1/4 + skin: a wide or stimulated well widens the disc, so its resistance stays positive. */
const MIN_LOG = 0.1;
/** Conductivities within this share of each other count as even. */
const EVEN = 0.01;
/** The end of a spoke is found by so many halvings. */
const HALVINGS = 10;

export class DiscPlacer {
  private readonly walker: Walker;
  private readonly barycentric: Barycentric;
  private readonly point = vector();

  constructor(
    private readonly scene: Scene,
    barriers: Barriers,
  ) {
    this.walker = new Walker(scene, barriers);
    this.barycentric = new Barycentric(scene.elements);
  }

  /** The disc around a bore in `hosts`; none if the well's water gets nowhere. */
  place(bore: Bore, hosts: readonly number[]): Disc | undefined {
    const { scene, walker } = this;
    const { medium } = scene;
    const tensor = (a: Float64Array, b: Float64Array): number =>
      hosts.reduce((sum, host) => sum + medium.conductivity(host, a, b), 0) / hosts.length;
    const frame = frameOf(bore, tensor);
    const [u, v] = [bore.across, crossInto(bore.axis, bore.across, vector())];
    const own = medium.crossSection[hosts[0]] * (tensor(u, u) + tensor(v, v));
    const start = walker.startAt(bore.centre, hosts);
    const probe: Probe = (distance, angle, t) => {
      pointIn(frame, distance * Math.cos(angle), distance * Math.sin(angle), t, this.point);
      const host = walker.walkTo(this.point);
      if (host < 0) return { host, share: 0 };
      const relative =
        (medium.crossSection[host] * (medium.conductivity(host, u, u) + medium.conductivity(host, v, v))) / own;
      return { host, share: relative * walker.passage(relative) };
    };

    const smallest = frame.radius * Math.exp(0.25 + MIN_LOG - bore.skin);
    const wide = WIDTH * this.widthOf(hosts, frame);
    const { distance, image } = this.nearestHead(probe, frame, wide, hosts[0]);
    const outer = Math.max(Math.min(wide, distance), smallest);
    const { mean, shares, total } = this.sample(
      probe,
      outer,
      bore.length,
      this.sampleCount(frame, outer, bore.length, hosts[0]),
    );
    if (total === 0) return undefined;
    const inner = Math.min(frame.radius, outer / 100);
    const fill = total / shares.length;
    const rings = shares.every((share) => Math.abs(share - 1) < EVEN)
      ? evenRings(Math.log(outer / frame.radius) - 0.25 + bore.skin)
      : unevenRings(probe, { inner, outer, fill }, shares, Math.log(frame.radius / inner) - bore.skin);
    if (!rings) return undefined;
    const disc = { frame, length: bore.length, outer, inner, fill, image, mean, ...rings };
    const hasMoments = addFluxMoments(
      scene,
      walker,
      { ...disc, isNarrowed: outer < wide, isDrain: bore.isDrain },
      start,
    );
    const missed = missedHead(scene, disc);
    const unresolved = hasMoments ? missed : 0;
    // A wide bore near a prescribed head draws as a line does that lies a little nearer: acosh(d/r), not ln(2d/r).
    const depth = Math.hypot(...image) / (2 * frame.radius);
    const nearer = bore.isDrain && depth > 1 ? Math.acosh(depth) - Math.log(2 * depth) : 0;
    return {
      ...disc,
      unresolved,
      offset: missed - unresolved,
      logarithm: Math.max(rings.logarithm + unresolved + nearer, MIN_LOG / fill),
    };
  }

  /** The longest edge, as seen along the well in the plane of even conductivity. */
  private widthOf(hosts: readonly number[], frame: Frame): number {
    let widest = 0;
    for (const host of hosts) {
      const corners = cornersIn(frame, this.scene.elements, host);
      for (const [x, y] of corners)
        for (const other of corners) widest = Math.max(widest, Math.hypot(x - other[0], y - other[1]));
    }
    return widest;
  }

  /**
   * The nearest side with a prescribed head. A disc that it cut would take it for a closed wall. If it is nearer than
   * the well's element is wide, it acts as a mirror.
   */
  private nearestHead(probe: Probe, frame: Frame, limit: number, host: number): { distance: number; image: number[] } {
    const { walker, barycentric } = this;
    const { exit, isHeld } = walker;
    let [distance, side] = [Infinity, -1];
    for (let k = 0; k < SPOKES && isHeld.size > 0; k++) {
      probe(limit, (2 * Math.PI * k) / SPOKES, 0);
      if (isHeld.has(exit.side) && walker.passage(1) === 1 && limit * exit.share < distance)
        [distance, side] = [limit * exit.share, exit.side];
    }
    if (side < 0) return { distance, image: [] };
    const weights = new Float64Array(SIDES);
    barycentric.load(elementOf(side)).weigh(frame.centre, 0, weights);
    const [gx, gy] = [0, 1].map((k) => dot3(barycentric.gradients[cornerOf(side)], frame.basis[k]));
    const toImage = (-2 * weights[cornerOf(side)]) / (gx * gx + gy * gy);
    const heights = cornersIn(frame, this.scene.elements, host).map(([x, y]) => x * gx + y * gy);
    const isNear = weights[cornerOf(side)] < Math.max(...heights) - Math.min(...heights);
    return { distance, image: isNear && distance > frame.radius ? [toImage * gx, toImage * gy] : [] };
  }

  /** Long, thin elements answer an uneven load with large heads, so they need more points. */
  private sampleCount(frame: Frame, radius: number, length: number, host: number): number {
    const { dim, measure } = this.scene.elements;
    const stretch = length > 0 ? Math.sqrt(frame.conductivity / frame.axialConductivity) : 0;
    const corners = cornersIn(frame, this.scene.elements, host).map(([x, y, t]) => [x, y, stretch * t]);
    const edges = corners.flatMap((a, i) => corners.slice(0, i).map((b) => Math.hypot(...a.map((x, k) => x - b[k]))));
    const aspect = Math.max(...edges) / Math.min(...edges);
    const elementCount = (Math.PI * radius ** 2 * (dim[host] === 3 ? length : 1)) / measure[host];
    let count = MIN_SAMPLES;
    while (count < MAX_SAMPLES && count < SAMPLES_PER_ELEMENT * aspect * elementCount) count *= 2;
    return count;
  }

  /** Spreads points evenly along a sunflower's spiral, in pairs about the axis. */
  private sample(
    probe: Probe,
    radius: number,
    length: number,
    count: number,
  ): { mean: Terms; shares: Float64Array; total: number } {
    const [points, shares] = [new Terms(), new Float64Array(count)];
    let total = 0;
    for (let k = 0; k < count; k++) {
      const [pair, sign] = [k >> 1, k & 1 ? -1 : 1];
      const t = sign * length * (((pair * Math.SQRT2) % 1) - 0.5) * 0.999;
      const found = probe(sign * radius * Math.sqrt((2 * pair + 1) / count), pair * GOLDEN_ANGLE, t);
      shares[k] = found.share;
      total += found.share;
      if (found.share > 0) points.add(found.host, this.walker.weights, 0, found.share);
    }
    const mean = points.merged(1 / total, (element, weights) => !this.walker.hides(element, weights));
    return { mean, shares, total };
  }
}

/**
 * Looks at a point, given in the plane of even conductivity and along the well. `share` is the conductivity there over
 * that at the well, times the passage of what lies between.
 */
type Probe = (distance: number, angle: number, t: number) => { host: number; share: number };

type Rings = Pick<Disc, "logarithm" | "excess" | "reach">;

function evenRings(logarithm: number): Rings {
  return { logarithm, excess: new Float64Array(RINGS), reach: new Float64Array(SPOKES).fill(Infinity) };
}

/**
 * ln(R/r) − 1/4 + skin for a disc that boundaries, barriers or other rock make uneven: ∫ (1 − F²) / (w ρ) dρ, where w
 * is the mean share on the circle ρ and F the part of the disc's water within it. It starts at ln(ρ / inner) = `start`.
 */
function unevenRings(
  probe: Probe,
  { inner, outer, fill }: Pick<Profile, "inner" | "outer" | "fill">,
  shares: Float64Array,
  start: number,
): Rings | undefined {
  const step = Math.log(outer / inner) / RINGS;
  const circle = (distance: number, turn: number): number => {
    let sum = 0;
    for (let k = 0; k < SPOKES; k++)
      sum += probe(distance, (2 * Math.PI * (k + ((turn * Math.SQRT2) % 1))) / SPOKES, 0).share;
    return sum / SPOKES;
  };
  const wedge = circle(inner, 1);
  if (wedge === 0) return undefined;
  const excess = new Float64Array(RINGS);
  let [sum, within, k] = [Math.max(0, -start) / wedge, 0, 0];
  for (let ring = 0; ring < RINGS; ring++) {
    const distance = inner * Math.exp((ring + 0.5) * step);
    const count = Math.floor(shares.length * (distance / outer) ** 2);
    for (; k < count; k++) within += shares[k] / (fill * shares.length);
    const slope = (1 - within ** 2) / Math.max(circle(distance, ring + 2), wedge / SPOKES);
    sum += slope * Math.max(0, Math.min(step, (ring + 1) * step - start));
    excess[ring] = step * (slope - (1 - (distance / outer) ** 4) / fill);
  }
  for (let ring = RINGS - 2; ring >= 0; ring--) excess[ring] += excess[ring + 1];
  const reach = Float64Array.from({ length: SPOKES }, (_, s) => reachOf(probe, outer, (2 * Math.PI * s) / SPOKES));
  return { logarithm: Math.max(sum, MIN_LOG / fill), excess, reach };
}

function reachOf(probe: Probe, outer: number, angle: number): number {
  const isOpen = (distance: number): boolean => probe(distance, angle, 0).share > EVEN;
  if (isOpen(outer)) return Infinity;
  let [open, closed] = [0, outer];
  for (let k = 0; k < HALVINGS; k++) {
    const middle = (open + closed) / 2;
    if (isOpen(middle)) open = middle;
    else closed = middle;
  }
  return closed;
}
