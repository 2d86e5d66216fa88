// The first step of the cut, within each element: which patches part it, and the facets between its sub-cells.

import type { Job } from "../../core/pool.js";
import { dot3, vector } from "../../core/vectors.js";
import { SIDES } from "../../meshes/elements.js";
import { Barycentric } from "../coupling/element-geometry.js";
import type { Cover, Cutting } from "./cover.js";
import { CoverFinder } from "./cover.js";
import type { Cutters, CutterTable } from "./cutters.js";
import { CutterList, hasBothSigns } from "./cutters.js";
import type { Polytope } from "./polytope.js";
import { largestOf, simplexOf, split, zeroSet } from "./polytope.js";
import type { SubFaceTable } from "./sub-faces.js";
import { normalOf, SubFaceList } from "./sub-faces.js";

/** The bits of a mask. Further fractures in one element, those that cover least, are left out and counted. */
const MAX_CUTTERS = 30;
/** A cut is close along a side if it passes all of that side's nodes within this share of the element's height. */
const CLOSE = 0.15;
/** Two cuts that differ by less than this share are one. */
const SAME = 1e-9;

export interface ElementWork {
  readonly cutting: Cutting;
  readonly candidates: Cutters;
  /** The elements that have candidates, `chunkLength` to a chunk. */
  readonly chosen: Uint32Array;
  readonly chunkLength: number;
}

export interface ElementCuts {
  /** Those that part the elements. */
  readonly cutters: CutterTable;
  /** Functions that only split faces: patches that lie along a side, and the rims of those close beside one. */
  readonly onSides: CutterTable;
  readonly rims: CutterTable;
  readonly subFaces: SubFaceTable;
  readonly crowded: number[];
}

interface Cut {
  /** Where its values start among the candidates'. */
  readonly from: number;
  readonly patches: number[];
  readonly facet: Polytope;
  readonly normal: Float64Array;
  cover?: Cover;
}

function isSame(values: Float64Array, one: number, other: number): boolean {
  const tolerance = SAME * largestOf(values, one);
  return [1, -1].some((sign) =>
    [0, 1, 2, 3].every((i) => Math.abs(values[one + i] - sign * values[other + i]) <= tolerance),
  );
}

class ElementCutter {
  readonly lists = { cutters: new CutterList(), onSides: new CutterList(), rims: new CutterList() };
  readonly subFaces = new SubFaceList();
  readonly crowded: number[] = [];

  constructor(
    private readonly work: ElementWork,
    private readonly covers: CoverFinder,
    private readonly barycentric: Barycentric,
  ) {}

  cut(e: number): void {
    const { values } = this.work.candidates;
    const cuts = this.findCuts(e);
    for (const { patches, from } of cuts) this.lists.cutters.add(e, patches[0], values, from);
    cuts.forEach((cut, k) => {
      let parts = [{ facet: cut.facet, mask: 0 }];
      cuts.forEach(({ from }, other) => {
        if (other === k) return;
        parts = parts.flatMap(({ facet, mask }) =>
          split(facet, values, from).flatMap((part, sign) =>
            part ? { facet: part, mask: mask | (sign << other) } : [],
          ),
        );
      });
      const against = cut.normal.map((component) => -component);
      for (const { facet, mask } of parts) {
        const cover = parts.length === 1 ? (cut.cover as Cover) : this.covers.of(facet, e, cut.patches, cut.normal);
        const below = { element: e, mask, corner: -1, normal: cut.normal };
        this.subFaces.addFacet([below, { element: e, mask: mask | (1 << k), corner: -1, normal: against }], cover);
      }
      this.addRim(e, cut);
    });
  }

  /** The zero sets that a fracture covers at least in part. */
  private findCuts(e: number): Cut[] {
    const { start, patch, values } = this.work.candidates;
    const dim = this.work.cutting.elements.dim[e];
    const cuts: Cut[] = [];
    this.barycentric.load(e);
    this.covers.metric.load(e);
    for (let k = start[e]; k < start[e + 1]; k++) {
      const from = SIDES * k;
      if (!hasBothSigns(values, from)) {
        this.lists.onSides.add(e, patch[k], values, from);
        continue;
      }
      const same = cuts.find((cut) => isSame(values, cut.from, from));
      if (same) same.patches.push(patch[k]);
      else
        cuts.push({
          from,
          patches: [patch[k]],
          facet: zeroSet(dim, values, from),
          normal: normalOf(this.barycentric, values, from, dim),
        });
    }
    for (const cut of cuts) cut.cover = this.covers.of(cut.facet, e, cut.patches, cut.normal);
    const covered = (cut: Cut): number => cut.cover?.covered ?? 0;
    const kept = cuts.filter((cut) => covered(cut) > 0);
    if (kept.length <= MAX_CUTTERS) return kept;
    this.crowded.push(e);
    return kept.sort((one, other) => covered(other) - covered(one)).slice(0, MAX_CUTTERS);
  }

  /**
   * A face passes its water evenly. Close beside the tip of a barrier, that water would have to creep along a sliver to
   * the open part, which closes the whole face. So that face is split under the rim.
   */
  private addRim(e: number, { from, cover, patches }: Cut): void {
    const { elements } = this.work.cutting;
    const { values } = this.work.candidates;
    const { whole, centre, covered, coveredCentre } = cover as Cover;
    if (covered === whole) return;
    const dim = elements.dim[e];
    const height = largestOf(values, from);
    let close = 0;
    for (let i = 0; i <= dim; i++) if (Math.abs(values[from + i]) < CLOSE * height) close++;
    if (close < dim) return;
    // The rim is taken normal to the line from the covered centroid to the open one, which it divides as in 1D.
    const rim = coveredCentre.map((x, i) => x + ((centre[i] - x) * covered) / (whole - covered));
    const outward = this.covers.metric.between(coveredCentre, 0, centre, 0, vector());
    const nodes = simplexOf(dim);
    const levels = [0, 1, 2, 3].map((i) =>
      i > dim ? 0 : dot3(outward, this.covers.metric.between(rim, 0, nodes, SIDES * i, vector())),
    );
    this.lists.rims.add(e, patches[0], levels, 0);
  }
}

export const cutElementsJob: Job<ElementWork, ElementCuts> = {
  module: import.meta.url,
  name: "cutElementsJob",
  prepare(work) {
    const [covers, barycentric] = [new CoverFinder(work.cutting), new Barycentric(work.cutting.elements)];
    return (chunk) => {
      const cutter = new ElementCutter(work, covers, barycentric);
      for (const e of work.chosen.subarray(chunk * work.chunkLength, (chunk + 1) * work.chunkLength)) cutter.cut(e);
      const { cutters, onSides, rims } = cutter.lists;
      const { subFaces, crowded } = cutter;
      return { cutters: cutters.table, onSides: onSides.table, rims: rims.table, subFaces: subFaces.table, crowded };
    };
  },
};
