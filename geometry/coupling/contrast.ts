// Which fractures hold the flow back: the rock's, or that of the fractures they cross.

import { vector } from "../../core/vectors.js";
import { elementOf } from "../../meshes/elements.js";
import { faceUnder } from "../../meshes/faces.js";
import { normalWithin, sizeOf } from "./element-geometry.js";
import type { Points } from "./points.js";
import { conductanceAlong, transmissivity } from "./resistance.js";
import type { Scene } from "./scene.js";

/** A resistance counts if it exceeds that of this share of an element. */
const NOTICEABLE = 0.1;
/** A fracture that is no barrier to the rock still cuts one that conducts this many times better. */
const CONTRAST = 1e3;

/** The reasons for one fracture to interrupt another that it crosses. The one with the stronger reason does so. */
const HINDRANCE = {
  none: 0,
  /** It is a barrier to the rock, and the other fracture would carry the rock's water through it. */
  wouldLeak: 1,
  /** It noticeably resists the flow along the other fracture. */
  blocksFlow: 2,
} as const;
type Hindrance = (typeof HINDRANCE)[keyof typeof HINDRANCE];

export class Contrast {
  /** By sheet: the measure that lies in elements of a higher dimension without matching them. */
  readonly area: Float64Array;
  /** By sheet: the mean resistance across it, 2/σ, in units of that across an element that it lies in or on. */
  readonly blockage: Float64Array;
  /** See `Coupling`. */
  readonly shunts: Float64Array;
  /** By sheet: the cross-section of those elements, and their conductivity across it. */
  private readonly hostSection: Float64Array;
  private readonly hostConductivity: Float64Array;

  constructor(
    private readonly scene: Scene,
    points: Points,
  ) {
    const { elements, faces, sheets, medium } = scene;
    this.area = new Float64Array(sheets.count);
    this.blockage = new Float64Array(sheets.count);
    this.hostSection = new Float64Array(sheets.count).fill(1);
    this.hostConductivity = new Float64Array(sheets.count);
    this.shunts = new Float64Array(elements.first[3]);
    const whole = new Float64Array(sheets.count);
    const normal = vector();
    /** Returns the conductance to the host over one of its elements. */
    const add = (lower: number, host: number, measure: number, isInside: boolean): number => {
      const sheet = sheets.of[lower];
      const rock = conductanceAlong(scene, host, normalWithin(elements, lower, host, normal));
      const conductance = (measure * rock) / sizeOf(elements, host);
      whole[sheet] += measure;
      this.hostSection[sheet] = medium.crossSection[host];
      this.hostConductivity[sheet] += (measure * rock) / medium.crossSection[host];
      if (isInside) this.blockage[sheet] += (2 * conductance) / medium.exchangeOf(lower, host);
      return conductance;
    };
    for (let p = 0; p < points.count; p++) {
      const lower = points.lower.data[p];
      const measure = points.measure.data[p];
      if (!(measure > 0)) continue;
      this.area[sheets.of[lower]] += measure;
      this.shunts[lower] += add(lower, points.higher.data[p], measure, points.sides.data[p] === 2);
    }
    const { start, items } = faces.sidesOn;
    for (let e = 0; e < elements.first[3]; e++) {
      const face = faceUnder(elements, faces, e);
      const count = face < 0 ? 0 : start[face + 1] - start[face];
      if (count === 0) continue;
      // Between two kinds of rock, it is the tighter that a fracture has to outdo.
      let [tightest, min] = [0, Infinity];
      for (let k = start[face]; k < start[face + 1]; k++) {
        const host = elementOf(items[k]);
        const rock = conductanceAlong(scene, host, normalWithin(elements, e, host, normal));
        if (rock < min) [tightest, min] = [host, rock];
      }
      add(e, tightest, elements.measure[e], count > 1);
    }
    whole.forEach((area, sheet) => {
      this.blockage[sheet] /= area || 1;
      this.hostConductivity[sheet] /= area || 1;
    });
  }

  needsJump(sheet: number): boolean {
    return this.blockage[sheet] > NOTICEABLE;
  }

  /** The water that crosses an element's sheet over that which flows along it, under equal gradients. */
  crossingShare(element: number): number {
    const { elements, sheets } = this.scene;
    const sheet = sheets.of[element];
    const length = this.area[sheet] ** (1 / elements.dim[element]);
    return (this.hostConductivity[sheet] * this.hostSection[sheet] * length) / transmissivity(this.scene, element);
  }

  /** Whether the fracture of element `wall` interrupts that of `element` where they cross. */
  cuts(wall: number, element: number): boolean {
    const { sheets } = this.scene;
    return sheets.of[wall] !== sheets.of[element] && this.hindrance(wall, element) > this.hindrance(element, wall);
  }

  /**
   * The resistance that the flow along `element` meets in passing the wall, per measure of the crossing. The volume that
   * the two share has the harmonic mean of their conductivities.
   */
  crossingResistance(wall: number, element: number): number {
    const { medium, sheets } = this.scene;
    const aperture = medium.crossSection[wall] / this.hostSection[sheets.of[wall]];
    return (
      (aperture / 2) *
      (1 / (this.across(wall) * medium.crossSection[element]) + 1 / transmissivity(this.scene, element))
    );
  }

  private hindrance(wall: number, element: number): Hindrance {
    const { scene } = this;
    const sheet = scene.sheets.of[wall];
    const along = transmissivity(scene, element);
    const own = along / scene.medium.crossSection[element];
    const across = this.across(wall);
    const contrast = across < this.hostConductivity[sheet] / 2 ? 2 : CONTRAST;
    const size = sizeOf(scene.elements, element);
    if (across * contrast <= own && this.crossingResistance(wall, element) * along > NOTICEABLE * size)
      return HINDRANCE.blocksFlow;
    const wouldLeak = this.needsJump(sheet) && across * contrast < Math.max(own, this.across(element));
    return wouldLeak ? HINDRANCE.wouldLeak : HINDRANCE.none;
  }

  /** The normal conductivity, or the one that a given σ stands for. */
  across(element: number): number {
    const { medium, sheets } = this.scene;
    if (Number.isNaN(medium.exchange[element])) return medium.normalConductivity(element);
    return (medium.exchange[element] * medium.crossSection[element]) / (2 * this.hostSection[sheets.of[element]] ** 2);
  }
}
