// An element's flux is even on each of its sides. Where the elements are long and thin for their conductivity, as cubes
// are in rock with kv ≪ kh, that forces the water of a disc into detours through the tight direction, and adds a
// resistance that the rock does not have. The flux σ of the disc is known, so the row can supply what the sides lack:
//
//   Σ over faces  ∫ (σ·n − its mean) [h],   with the jump [h] of the two elements' linear heads.
//
// That is zero on a linear head and moves no water between elements. With it, the traces of the disc's own head solve
// the discrete equations, so what the row makes of them tells the resistance that is left (a numerical well index).
import { dot, dot3, minus, plusScaled, type Vector, vector, vectorAt } from "../../../core/vectors.js";
import { cornerOf, elementOf, SIDES, sideCentre, sideNode } from "../../../meshes/elements.js";
import { Barycentric } from "../element-geometry.js";
import type { Scene } from "../scene.js";
import { cornersIn, type Frame } from "./frame.js";
import { type Corners, discTraces, integrate, meanDiscHead, type Profile, viewsOf } from "./radial.js";
import type { Terms } from "./terms.js";
import type { Walker } from "./walk.js";

/**
 * Detours, in the units of ln(R/r); they are upper bounds, about three times too large. A disc gets moments if its
 * detours add up to `notable`, and then until those left out are `negligible`. The search ends at faces with a `trace`.
 */
const DETOUR = { notable: 0.25, negligible: 0.1, trace: 1e-3 } as const;
/** A drain is wide, so its logarithm is small and the same detours would be a large share of it. */
const DETOUR_OF_DRAIN = { notable: 0, negligible: 0.003, trace: 3e-5 } as const;
/** A row joins all its traces with each other, so their number is bounded. */
const MAX_FACES = 600;
const MAX_SEARCHED = 8 * MAX_FACES;
/** The disc's flux does not enter rock that conducts less than this share of the well's. */
const MIN_CONDUCTANCE = 0.1;
/** Points lie in a plane if they have less than this share of their variance across it. */
const FLAT = 1e-8;

interface Source extends Profile {
  readonly frame: Frame;
  readonly length: number;
  readonly mean: Terms;
  /** Whether it is narrower than the elements, which then miss much of its head. */
  readonly isNarrowed: boolean;
  readonly isDrain?: boolean;
}

interface Moment {
  /** The side nearer to the well in the search, and the element beyond it; −1 where the head is prescribed. */
  readonly side: number;
  readonly beyond: number;
  /** By node of the side: ∫ σ·n (λ − its mean), for a unit of the well's water. */
  readonly byNode: readonly number[];
  /** The resistance of the detour that the two elements make without it. */
  readonly detour: number;
}

/** Adds the moments that matter to the disc's mean. Tells whether there were any. */
export function addFluxMoments(scene: Scene, walker: Walker, disc: Source, start: number): boolean {
  const moments = findMoments(scene, walker, disc, start).sort((a, b) => b.detour - a.detour);
  let left = moments.reduce((sum, { detour }) => sum + detour, 0);
  const { notable, negligible } = disc.isDrain ? DETOUR_OF_DRAIN : DETOUR;
  if (left <= notable && !disc.isNarrowed) return false;
  const onBoundary: Moment[] = [];
  for (const moment of moments.slice(0, MAX_FACES)) {
    if (left <= negligible) break;
    left -= moment.detour;
    if (addMoment(scene, walker, moment, disc.mean) && moment.beyond < 0) onBoundary.push(moment);
  }
  addOuterHeads(scene, onBoundary, disc.mean);
  return true;
}

/** Searches outwards from the well, along its piece, until the faces no longer matter. */
function findMoments(scene: Scene, walker: Walker, disc: Source, start: number): Moment[] {
  const { elements, faces } = scene;
  const { frame, outer, length } = disc;
  const { trace } = disc.isDrain ? DETOUR_OF_DRAIN : DETOUR;
  const barycentric = new Barycentric(elements);
  const directions = frame.duals.slice(0, elements.dim[start]);
  const shareOf = (element: number): number =>
    Math.min(1, ...directions.map((u) => walker.relativeConductance(element, u)));
  const moments: Moment[] = [];
  const [seen, done] = [new Set([start]), new Set<number>()];
  for (const element of seen) {
    if (moments.length >= MAX_SEARCHED) break;
    const d = elements.dim[element];
    const corners = cornersIn(frame, scene.elements, element);
    for (let i = 0; i <= d; i++) {
      const side = SIDES * element + i;
      const [face, beyond] = [faces.ofSide[side], walker.beyond(side)];
      if (
        done.has(face) ||
        (beyond < 0 && !walker.isHeld.has(side)) ||
        faces.elementOn[face] >= 0 ||
        walker.isCut.has(side)
      )
        continue;
      done.add(face);
      const own = corners.toSpliced(i, 1);
      const share = Math.min(shareOf(element), beyond < 0 ? 1 : shareOf(beyond));
      const perLength = length > 0 ? partInSlab(own, length) / length : 1;
      if (share < MIN_CONDUCTANCE || perLength === 0) continue;
      // The side's outward normal, times its measure, is −d |T| ∇λ.
      const gradient = barycentric.load(element).gradients[i];
      const scale = (-d * elements.measure[element] * share * perLength) / (2 * Math.PI * disc.fill);
      const [nx, ny] = [0, 1].map((k) => scale * dot3(gradient, frame.basis[k]));
      const byNode = own.map(() => 0);
      const marked = own.map(([x, y], k) => [x, y, ...own.map((_, j) => Number(j === k))]);
      for (const [view, sign] of viewsOf(marked, disc)) {
        integrate(view, outer, (point, weight) => {
          const [x, y] = point;
          const flux = (sign * weight * (x * nx + y * ny)) / Math.max(x * x + y * y, outer * outer);
          for (let k = 0; k < d; k++) byNode[k] += flux * (point[2 + k] - 1 / d);
        });
      }
      const [x, y, t] = [0, 1, 2].map((k) => own.reduce((sum, corner, j) => sum + byNode[j] * corner[k], 0));
      const square = x * x + y * y + (length > 0 ? (t * t * frame.conductivity) / frame.axialConductivity : 0);
      const volumes = 1 / elements.measure[element] + (1 / elements.measure[beyond] || 0);
      const detour = (2 * Math.PI * square * volumes * disc.fill) / (perLength * share);
      moments.push({ side, beyond, byNode, detour });
      const isNear = own.some(([x, y]) => Math.hypot(x, y) < outer) || element === start;
      if (beyond >= 0 && (isNear || detour > trace)) seen.add(beyond);
    }
  }
  return moments;
}

/** The share of a triangle with |t| < length / 2. */
function partInSlab(corners: Corners, length: number): number {
  const [low, middle, high] = corners.map(([, , t]) => t).sort((a, b) => a - b);
  const below = (t: number): number => {
    if (t <= low || t >= high) return Number(t >= high);
    return t < middle
      ? (t - low) ** 2 / ((middle - low) * (high - low))
      : 1 - (high - t) ** 2 / ((high - middle) * (high - low));
  };
  return below(length / 2) - below(-length / 2);
}

/** A moment acts on each element as a pair of opposite sources at two points of the face. */
function addMoment({ elements }: Scene, walker: Walker, { side, beyond, byNode }: Moment, mean: Terms): boolean {
  const d = byNode.length;
  const strength = 2 * d * Math.max(...byNode.map(Math.abs));
  const weightsIn = (element: number, sign: number): Float64Array => {
    const weights = new Float64Array(SIDES);
    const own = elements.nodes.subarray(SIDES * element, SIDES * element + d + 1);
    for (let k = 0; k < d; k++)
      weights[own.indexOf(sideNode(elements, side, k))] = 1 / d + (sign * byNode[k]) / (2 * strength);
    return weights;
  };
  if ([1, -1].some((sign) => walker.hides(elementOf(side), weightsIn(elementOf(side), sign)))) return false;
  for (const sign of [1, -1]) {
    if (beyond >= 0) mean.add(beyond, weightsIn(beyond, sign), 0, sign * strength);
    mean.add(elementOf(side), weightsIn(elementOf(side), sign), 0, -sign * strength);
  }
  return true;
}

/**
 * On the boundary the jump is that to the prescribed head, whose slope a single side does not know. The least-squares
 * slope of all these sides stands in, which keeps the row zero on a linear head.
 */
function addOuterHeads({ elements }: Scene, moments: readonly Moment[], mean: Terms): void {
  const zero: Vector = [0, 0, 0];
  const centre = vector();
  let dipole = zero;
  const centres = moments.map(({ side, byNode }) => {
    sideCentre(elements, side, centre);
    const own = vectorAt(centre, 0);
    byNode.forEach((part, k) => {
      dipole = plusScaled(dipole, part, minus(vectorAt(elements.mesh.xyz, sideNode(elements, side, k)), own));
    });
    return own;
  });
  const middle = centres.reduce((sum, own) => plusScaled(sum, 1 / centres.length, minus(own, centres[0])), zero);
  const offsets = centres.map((own) => minus(minus(own, centres[0]), middle));
  // Σ w offset = dipole with the least w, by Gram and Schmidt over the three coordinates.
  const factors = offsets.map(() => 0);
  const size = offsets.reduce((sum, offset) => sum + dot(offset, offset), 0);
  const inner = (a: number[], b: number[]): number => a.reduce((sum, x, k) => sum + x * b[k], 0);
  const done: number[][] = [];
  for (let axis = 0; axis < 3; axis++) {
    const given = offsets.map((offset) => offset[axis]);
    const column = done.reduce((rest, unit) => {
      const along = inner(rest, unit);
      return rest.map((x, k) => x - along * unit[k]);
    }, given);
    const square = inner(column, column);
    if (square <= FLAT * size) continue;
    const step = (dipole[axis] - inner(factors, given)) / square;
    for (const [k, x] of column.entries()) factors[k] += step * x;
    done.push(column.map((x) => x / Math.sqrt(square)));
  }
  moments.forEach(({ side, byNode: { length: d } }, k) => {
    const weights = [0, 1, 2, 3].map((i) => (i === cornerOf(side) || i > d ? 0 : 1 / d));
    mean.add(elementOf(side), weights, 0, factors[k]);
  });
}

/** The mean of a disc's own head, less what its terms make of the traces of that head. */
export function missedHead(scene: Scene, disc: Omit<Source, "isNarrowed">): number {
  const { frame, mean } = disc;
  const tracesOf = new Map<number, number[]>();
  let sum = 0;
  for (let k = 0; k < mean.count; k++) {
    const element = mean.elements.data[k];
    const traces = tracesOf.get(element) ?? discTraces(cornersIn(frame, scene.elements, element), disc);
    tracesOf.set(element, traces);
    const d = traces.length - 1;
    for (let i = 0; i <= d; i++) sum += mean.factors.data[k] * (1 - d * mean.weights.data[SIDES * k + i]) * traces[i];
  }
  return (meanDiscHead(disc) - sum) / disc.fill;
}
