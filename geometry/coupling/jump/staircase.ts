// How much of a fracture each cut face stands for: its area as seen along the fracture's normal.

import { UnionFind } from "../../../core/union-find.js";
import { dot3, vector } from "../../../core/vectors.js";
import { cornerOf, type Elements, elementOf, sideMeasure, sideNode } from "../../../meshes/elements.js";
import { Barycentric, normalWithin } from "../element-geometry.js";
import type { Points } from "../points.js";
import type { Scene } from "../scene.js";
import type { BarrierGeometry } from "./barriers.js";
import type { Cut } from "./cut.js";

/** Faces that stand upright or overhang count with this share of their area, so that water can pass along. */
const MIN_PROJECTION = 0.02;
/** A face keeps at least this share of its area when it makes up for such neighbours. */
const MIN_KEPT = 0.2;
/** A staircase that is smaller than its fracture by more than this factor does not stand for it. */
const MAX_RESCALING = 2;
/** At least this share of a staircase counts as open, however many barriers cross it. */
const MIN_OPEN = 0.7;
/** A piece whose staircase is off by more than this share joins its neighbours, if they resist alike within a factor. */
const MISFIT = 0.1;
const ALIKE = 4;

export interface Staircases {
  /** By hit, in the order of the cuts. */
  readonly areas: Float64Array;
  /** By sheet: whether it parts too few centroids to be coupled by its faces alone. */
  readonly isSparse: Uint8Array;
  /** By sheet: one of the pieces that share a staircase, and whether it relies on the faces of the others. */
  readonly wholeOf: Uint32Array;
  readonly borrows: Uint8Array;
}

/** A wall's normal, pointing from the first element of a cut to the second. */
export function crossingNormal(elements: Elements, wall: number, { from, path }: Cut, out: Float64Array): Float64Array {
  if (dot3(normalWithin(elements, wall, elementOf(from), out), path) < 0)
    for (let axis = 0; axis < 3; axis++) out[axis] *= -1;
  return out;
}

export function measureStaircases(scene: Scene, barriers: BarrierGeometry, points: Points): Staircases {
  const { elements, sheets, medium } = scene;
  const cuts = barriers.cuts.list;
  const areas = projectFaces(scene, cuts);
  // Each sheet gets its exact Σ σ × area, or a tight barrier would leak. One host stands for the rock on both sides.
  const exchange = (wall: number): number => Math.max(medium.exchangeOf(wall, barriers.walls.hostOf(wall)), 1e-100);
  const [exact, stepped, open] = [0, 1, 2].map(() => new Float64Array(sheets.count));
  for (let p = 0; p < points.count && cuts.length > 0; p++) {
    const wall = points.lower.data[p];
    if (points.sides.data[p] === 2) exact[sheets.of[wall]] += points.measure.data[p] * exchange(wall);
  }
  let first = 0;
  for (const cut of cuts) {
    const conductances = cut.hits.map(({ wall }, k) => areas[first + k] * exchange(wall));
    cut.hits.forEach(({ wall }, k) => {
      if (!partsHost(elements, wall, cut)) return;
      stepped[sheets.of[wall]] += conductances[k];
      open[sheets.of[wall]] += conductances[k] * openShare(scene, cut, k, conductances);
    });
    first += cut.hits.length;
  }
  const lacksFaces = (sheet: number): number => +!(exact[sheet] > 0 && exact[sheet] <= MAX_RESCALING * stepped[sheet]);
  const borrows = Uint8Array.from(exact, (_, sheet) => lacksFaces(sheet));
  const wholeOf = joinPieces(barriers, (sheet) => Math.abs(stepped[sheet] - exact[sheet]) > MISFIT * exact[sheet]);
  wholeOf.forEach((whole, sheet) => {
    if (whole !== sheet) for (const sums of [exact, stepped, open]) sums[whole] += sums[sheet];
  });
  const isSparse = Uint8Array.from(wholeOf, lacksFaces);
  forEachHit(cuts, (hit, wall, cut) => {
    const whole = wholeOf[sheets.of[wall]];
    if (!partsHost(elements, wall, cut) || isSparse[whole] === 1) return;
    areas[hit] *= exact[whole] / Math.max(open[whole], MIN_OPEN * stepped[whole]);
  });
  return { areas, isSparse, wholeOf, borrows };
}

/** By sheet: one of the pieces of a barrier that share a staircase, because that of one alone does not fit it. */
function joinPieces({ seams, contrast, jumps }: BarrierGeometry, isMisfit: (sheet: number) => boolean): Uint32Array {
  const wholes = new UnionFind(jumps.length);
  for (const seam of seams) {
    const [one, other] = seam.map((sheet) => contrast.blockage[sheet]);
    const isAlike = one <= ALIKE * other && other <= ALIKE * one && seam.every((sheet) => jumps[sheet] === 1);
    if (isAlike && seam.some(isMisfit)) wholes.join(...seam);
  }
  return Uint32Array.from(jumps, (_, sheet) => wholes.find(sheet));
}

const [ownNormal, otherNormal] = [vector(), vector()]; // Scratch of openShare.

/**
 * Where two barriers cross, a face may lie behind both, and then passes less than the first alone would. This is the
 * share that is left to hit k. Parallel barriers are truly in series, so a barrier counts with sin² of its angle.
 */
function openShare({ elements, sheets }: Scene, cut: Cut, k: number, conductances: readonly number[]): number {
  const { hits } = cut;
  if (hits.length === 1) return 1;
  crossingNormal(elements, hits[k].wall, cut, ownNormal);
  let [inSeries, all] = [0, 0];
  hits.forEach(({ wall }, j) => {
    if (!partsHost(elements, wall, cut)) return;
    const isOwn = sheets.of[wall] === sheets.of[hits[k].wall];
    const cosine = isOwn ? 1 : dot3(ownNormal, crossingNormal(elements, wall, cut, otherNormal));
    inSeries += cosine ** 2 / conductances[j];
    all += 1 / conductances[j];
  });
  return inSeries / all;
}

/** Whether a wall lies in the elements of a cut, as against crossing a fracture of its own dimension. */
export function partsHost({ dim }: Elements, wall: number, { from }: Cut): boolean {
  return dim[wall] < dim[elementOf(from)];
}

function forEachHit(cuts: readonly Cut[], visit: (hit: number, wall: number, cut: Cut) => void): void {
  let hit = 0;
  for (const cut of cuts) for (const { wall } of cut.hits) visit(hit++, wall, cut);
}

/** An overhang has a negative projection, which a conductance cannot have. The faces at its nodes make up for it. */
function projectFaces({ elements, sheets }: Scene, cuts: readonly Cut[]): Float64Array {
  const areas = new Float64Array(cuts.reduce((count, { hits }) => count + hits.length, 0)).fill(1);
  const barycentric = new Barycentric(elements);
  const normal = vector();
  const atNodes = new Map<number, { area: number; excess: number }>();
  const cornersOf = (wall: number, side: number): { area: number; excess: number }[] =>
    Array.from({ length: elements.dim[elementOf(side)] }, (_, i) => {
      const key = sideNode(elements, side, i) * sheets.count + sheets.of[wall];
      if (!atNodes.has(key)) atNodes.set(key, { area: 0, excess: 0 });
      return atNodes.get(key) as { area: number; excess: number };
    });
  forEachHit(cuts, (hit, wall, cut) => {
    const { from } = cut;
    if (elements.dim[elementOf(from)] === 1) return;
    const inward = barycentric.load(elementOf(from)).gradients[cornerOf(from)];
    const cosine = -dot3(crossingNormal(elements, wall, cut, normal), inward) * barycentric.height(cornerOf(from));
    const measure = sideMeasure(elements, from);
    areas[hit] = measure * Math.max(cosine, MIN_PROJECTION);
    for (const corner of cornersOf(wall, from)) {
      corner.area += areas[hit];
      corner.excess += areas[hit] - measure * cosine;
    }
  });
  forEachHit(cuts, (hit, wall, { from }) => {
    if (elements.dim[elementOf(from)] === 1) return;
    const corners = cornersOf(wall, from);
    areas[hit] *= Math.max(
      MIN_KEPT,
      corners.reduce((kept, { area, excess }) => kept - excess / area / corners.length, 1),
    );
  });
  return areas;
}
