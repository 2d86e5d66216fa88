// The sides on a contact are split by those that they face. Each overlap is one face of two polyhedra, with one trace, so
// the flux is continuous and a linear head is exact.

import { cornerOf, elementOf, SIDES, sideMeasure } from "../../meshes/elements.js";
import { Barycentric, sizeOf } from "../coupling/element-geometry.js";
import type { SidePairs } from "./contacts.js";
import { SideProjection } from "./contacts.js";
import { CoverFinder } from "./cover.js";
import type { FaceWork, Piece } from "./cut-faces.js";
import { splitByOne } from "./cut-faces.js";
import { zeroSide } from "./cutters.js";
import type { Polytope } from "./polytope.js";
import { Metric, simplexOf } from "./polytope.js";
import type { Beside, SubFaceTable } from "./sub-faces.js";
import { SubFaceList, sideNormal } from "./sub-faces.js";

/** Less than this share of a side is no outer side of its own: on a flat contact, and on a curved one. */
const MIN_REST = 1e-8;
const MIN_CURVED_REST = 0.15;
/** A contact is flat if its gap is below this share of the element. */
const FLAT = 1e-6;

/** The measure of the parts of a side that are in contact, and their moment, by the mask of the sub-cell. */
type Used = Map<number, { measure: number; moment: Float64Array }>;

class ContactCutter {
  readonly joined = new SubFaceList();
  readonly rests = new SubFaceList();
  readonly used = new Map<number, { byMask: Used; gap: number }>();
  private readonly covers: CoverFinder;
  private readonly barycentric: Barycentric;
  private readonly projection: SideProjection;
  private readonly otherMetric: Metric;

  constructor(private readonly work: Pick<FaceWork, "cutting" | "cutters" | "onSides">) {
    const { elements } = work.cutting;
    this.covers = new CoverFinder(work.cutting);
    this.barycentric = new Barycentric(elements);
    this.projection = new SideProjection(elements);
    this.otherMetric = new Metric(elements);
  }

  private besideOf(side: number): Omit<Beside, "mask"> {
    const [element, corner] = [elementOf(side), cornerOf(side)];
    return { element, corner, normal: sideNormal(this.barycentric.load(element), corner) };
  }

  /** Splits by the cuts of an element, which is the first or the second. */
  private parted(pieces: Piece[], e: number, which: number): Piece[] {
    const { start, values } = this.work.cutters;
    let all = pieces;
    for (let k = start[e]; k < start[e + 1]; k++) {
      const own = which === 0 ? values.subarray(SIDES * k) : this.projection.pull(values, SIDES * k);
      all = splitByOne(all, own, which, k - start[e]);
    }
    return all;
  }

  /** Snapping and curvature may put the two cuts of one fracture a little apart. No water may pass between them. */
  private straddles([one, other]: readonly Beside[]): boolean {
    const { start, patch } = this.work.cutters;
    for (let i = start[one.element]; i < start[one.element + 1]; i++) {
      for (let j = start[other.element]; j < start[other.element + 1]; j++) {
        const [own, others] = [one.mask >> (i - start[one.element]), other.mask >> (j - start[other.element])];
        if (patch[i] === patch[j] && (own ^ others) & 1) return true;
      }
    }
    return false;
  }

  private book(side: number, mask: number, gap: number, measure: number, centre: Float64Array): void {
    const entry = this.used.get(side) ?? { byMask: new Map() as Used, gap };
    const sum = entry.byMask.get(mask) ?? { measure: 0, moment: new Float64Array(SIDES) };
    sum.measure += measure;
    for (let i = 0; i < SIDES; i++) sum.moment[i] += measure * centre[i];
    entry.gap = Math.max(entry.gap, gap);
    this.used.set(side, entry);
    entry.byMask.set(mask, sum);
  }

  join(sides: readonly number[], gap: number): void {
    const { projection, covers, otherMetric } = this;
    const { start, patch, values } = this.work.onSides;
    const ends = sides.map((side) => this.besideOf(side));
    const patches = new Set<number>();
    for (const { element, corner } of ends)
      for (let k = start[element]; k < start[element + 1]; k++)
        if (zeroSide(values, SIDES * k) === corner) patches.add(patch[k]);
    const whole = [{ facet: projection.load(sides[0], sides[1]) as Polytope, masks: [0, 0] }];
    otherMetric.load(ends[1].element);
    if (patches.size > 0) covers.metric.load(ends[0].element);
    for (const { facet, masks } of this.parted(this.parted(whole, ends[0].element, 0), ends[1].element, 1)) {
      const [centre, otherCentre] = [new Float64Array(SIDES), new Float64Array(SIDES)];
      const measure = projection.metric.measure(facet, centre);
      const otherMeasure = otherMetric.measure(projection.carry(facet), otherCentre);
      if (!(measure > 0 && otherMeasure > 0)) continue;
      this.book(sides[0], masks[0], gap, measure, centre);
      this.book(sides[1], masks[1], gap, otherMeasure, otherCentre);
      const carry = (point: Float64Array): number[] => projection.carry(point);
      const besides = [
        { ...ends[0], mask: masks[0] },
        { ...ends[1], mask: masks[1], carry, scale: otherMeasure / measure },
      ];
      if (patches.size > 0)
        this.joined.addFacet(besides, covers.of(facet, ends[0].element, [...patches], ends[0].normal));
      else if (this.straddles(besides)) for (const beside of besides) this.joined.addOpen([beside], measure, centre);
      else this.joined.addOpen(besides, measure, centre);
    }
  }

  /** What no other side faces stays an outer side. */
  addRest(side: number, byMask: Used, gap: number): void {
    const { elements } = this.work.cutting;
    const end = this.besideOf(side);
    const least =
      (gap > FLAT * sizeOf(elements, end.element) ? MIN_CURVED_REST : MIN_REST + gap / sizeOf(elements, end.element)) *
      sideMeasure(elements, side);
    const whole = [{ facet: simplexOf(elements.dim[end.element], end.corner), masks: [0] }];
    for (const { facet, masks } of this.parted(whole, end.element, 0)) {
      const centre = new Float64Array(SIDES);
      const measure = this.otherMetric.load(end.element).measure(facet, centre);
      const used = byMask.get(masks[0]);
      const rest = measure - (used?.measure ?? 0);
      if (used && rest <= least) continue;
      const moved = used ? centre.map((x, i) => (measure * x - used.moment[i]) / rest) : centre;
      this.rests.addOpen([{ ...end, mask: masks[0] }], rest, moved);
    }
  }
}

export function cutContacts(
  work: Pick<FaceWork, "cutting" | "cutters" | "onSides">,
  { sides, gap }: SidePairs,
): { joined: SubFaceTable; rests: SubFaceTable } {
  const cutter = new ContactCutter(work);
  for (let k = 0; k < gap.length; k++) cutter.join([sides[2 * k], sides[2 * k + 1]], gap[k]);
  for (const [side, { byMask, gap: widest }] of cutter.used) cutter.addRest(side, byMask, widest);
  return { joined: cutter.joined.table, rests: cutter.rests.table };
}
