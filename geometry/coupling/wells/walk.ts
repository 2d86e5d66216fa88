// The straight path from a well to a point near it, through the elements of the rock or of a fracture.
import { dot3, vector } from "../../../core/vectors.js";
import { cornerOf, elementOf, SIDES } from "../../../meshes/elements.js";
import { Barycentric, pointAt } from "../element-geometry.js";
import type { Barriers, Scene } from "../scene.js";

const MAX_STEPS = 1000;
/** So many elements are searched for one on the well's side of a barrier. */
const MAX_SEARCHED = 200;
/** Barycentric coordinates, and shares of a path, are 0 within this. */
const ROUNDING = 1e-9;
/** A path passes little water once it resists this many times as much as it would in the well's own rock. */
const TIGHT = 10;
/** A path crosses a curved contact to a side that it misses by less than this share of it. */
const BESIDE = 0.1;

export class Walker {
  /** Of the last path's end in its element. */
  readonly weights = new Float64Array(SIDES);
  /** The outer side through which the last path left the mesh, or −1; and the share of the path before it. */
  readonly exit = { side: -1, share: 0 };
  /** The sides on which the head jumps, and those on which it is prescribed. */
  readonly isCut: ReadonlySet<number>;
  readonly isHeld: ReadonlySet<number>;
  /** Of the last path, over that in the well's own rock. */
  private resistance = 0;
  private readonly origin = vector();
  private readonly atOrigin = new Float64Array(SIDES);
  private readonly path = vector();
  private readonly point = vector();
  private start = 0;
  private own = 0;
  private readonly barycentric: Barycentric;
  /** By outer side on a contact: those that it touches. */
  private readonly facing = new Map<number, number[]>();
  private readonly beyondContact: Barycentric;

  constructor(
    private readonly scene: Scene,
    private readonly barriers: Barriers,
  ) {
    this.barycentric = new Barycentric(scene.elements);
    this.beyondContact = new Barycentric(scene.elements);
    scene.options.touching?.sides.forEach((side, k, sides) => {
      if (!this.facing.get(side)?.push(sides[k ^ 1])) this.facing.set(side, [sides[k ^ 1]]);
    });
    this.isCut = barriers.shieldedSides();
    this.isHeld = new Set(scene.options.headSides?.flatMap((sides) => [...sides]));
  }

  /** Paths now start at `centre`, which lies in one of `hosts`. Returns the element in which they do. */
  startAt(centre: Float64Array, hosts: readonly number[]): number {
    this.origin.set(centre);
    this.own = hosts[0];
    const depthIn = (host: number): number => {
      this.barycentric.load(host).weigh(centre, 0, this.weights);
      return Math.min(...this.weights.subarray(0, this.scene.elements.dim[host] + 1));
    };
    this.start = this.onOwnSide(hosts.toSorted((a, b) => depthIn(b) - depthIn(a)));
    return this.start;
  }

  /** Whether a barrier lies between the start and a point of an element. */
  hides(element: number, weights: Float64Array): boolean {
    pointAt(this.scene.elements, element, weights, 0, this.point);
    return this.isBehind(this.point);
  }

  /**
   * The element that holds the point; −1 if the boundary or a barrier is in the way. Where only the barrier's
   * staircase is, the last element before it stands in.
   */
  walkTo(point: Float64Array): number {
    const { weights, atOrigin, exit, barycentric } = this;
    const { elements, reach } = this.scene;
    exit.side = -1;
    this.resistance = 0;
    if (this.isBehind(point)) return -1;
    for (let axis = 0; axis < 3; axis++) this.path[axis] = point[axis] - this.origin[axis];
    for (let element = this.start, done = 0, relative = 1, step = 0; step < MAX_STEPS; step++) {
      barycentric.load(element).weigh(point, 0, weights);
      barycentric.weigh(this.origin, 0, atOrigin);
      let [through, next, first, outer] = [-1, -1, Infinity, -1];
      for (let i = 0; i <= elements.dim[element]; i++) {
        const side = SIDES * element + i;
        if (weights[i] >= -ROUNDING || this.isCut.has(side)) continue;
        const share = atOrigin[i] > 0 ? atOrigin[i] / (atOrigin[i] - weights[i]) : ROUNDING * weights[i];
        const facing = this.facing.get(side);
        if (facing && weights[i] > atOrigin[i] && atOrigin[i] < -ROUNDING) continue; // It ends in the gap of a contact.
        const neighbour = facing ? this.across(facing, Math.max(0, share)) : this.beyond(side);
        if (neighbour >= 0 && share < first) [through, next, first] = [i, neighbour, share];
        if (neighbour < 0 && weights[i] * barycentric.height(i) < -1e-3 * reach) [outer, exit.share] = [side, share];
      }
      const stretch = Math.min(1, first) - done;
      if (stretch > ROUNDING) [done, this.resistance] = [done + stretch, this.resistance + stretch / relative];
      if (next < 0) {
        exit.side = outer;
        return outer >= 0 ? -1 : element;
      }
      const normal = barycentric.gradients[through];
      relative = this.relativeConductance(next, normal);
      this.resistance += this.wallResistance(SIDES * element + through, normal);
      element = next;
    }
    return -1;
  }

  /** From 1 down to 0: how freely the last path passes water to its end, where the rock has this relative conductance. */
  passage(relative: number): number {
    return Math.min(1, (TIGHT / (this.resistance * Math.min(1, relative))) ** 2);
  }

  /** δ uᵀKu of an element, over that at the well. */
  relativeConductance(element: number, u: Float64Array): number {
    return this.conductance(element, u) / this.conductance(this.own, u);
  }

  /** The element beyond a side, in the same sheet where fractures branch; −1 if there is none. */
  beyond(side: number): number {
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

  /** The element of that one of `sides` through which the path goes on at `share` of its length; −1 if there is none. */
  private across(sides: readonly number[], share: number): number {
    const [point, weights] = [this.origin.map((x, axis) => x + share * this.path[axis]), new Float64Array(SIDES)];
    let [best, deepest] = [-1, -BESIDE];
    for (const side of sides) {
      this.beyondContact.load(elementOf(side)).weigh(point, 0, weights);
      const own = weights.subarray(0, this.scene.elements.dim[elementOf(side)] + 1);
      const depth = Math.min(...own.filter((_, i) => i !== cornerOf(side)));
      if (depth > deepest) [best, deepest] = [elementOf(side), depth];
    }
    return best;
  }

  private isBehind(target: number | Float64Array, host = this.start): boolean {
    return this.barriers.shieldsAlong(this.origin, target, host).length > 0;
  }

  private conductance(element: number, u: Float64Array): number {
    const { medium } = this.scene;
    return medium.crossSection[element] * medium.conductivity(element, u, u);
  }

  /** That of a conforming fracture on a side, 2/σ, over that of the whole path in the well's own rock. */
  private wallResistance(side: number, normal: Float64Array): number {
    const { faces, medium } = this.scene;
    const fracture = faces.elementOn[faces.ofSide[side]];
    if (fracture < 0) return 0;
    const depth = Math.abs(dot3(normal, this.path)) * Math.sqrt(dot3(normal, normal));
    return (2 * this.conductance(this.own, normal)) / (medium.exchangeOf(fracture, elementOf(side)) * depth);
  }

  /** Each element belongs to one side of a barrier, so the well's own may belong to the other. */
  private onOwnSide(hosts: readonly number[]): number {
    const seen = new Set(hosts);
    for (const element of seen) {
      if (!this.isBehind(element, element)) return element;
      for (let i = 0; i <= this.scene.elements.dim[element] && seen.size < MAX_SEARCHED; i++) {
        const neighbour = this.beyond(SIDES * element + i);
        if (neighbour >= 0) seen.add(neighbour);
      }
    }
    return hosts[0];
  }
}
