// How much of a facet, which is part of a zero set, a fracture really covers.

import { vector } from "../../core/vectors.js";
import type { Elements } from "../../meshes/elements.js";
import { SIDES } from "../../meshes/elements.js";
import { Barycentric, pointAt, sizeOf } from "../coupling/element-geometry.js";
import type { Patches } from "./patches.js";
import { RIM } from "./patches.js";
import type { Polytope } from "./polytope.js";
import { Metric, split, valueAt } from "./polytope.js";
import { Surface } from "./surface.js";

/** What the workers need to know of the model. */
export interface Cutting {
  /** Only its nodes, dimensions and measures. */
  readonly elements: Elements;
  readonly patches: Patches;
  /** By element below the rock: its sheet. */
  readonly sheetOf: Uint32Array;
  /** By sheet: 1 if it cuts the elements that it lies in. */
  readonly cutsRock: Uint8Array;
  /** The sheets that cut another of their own dimension, as `pairKey(host, cutter)`. */
  readonly cutsSheet: ReadonlySet<number>;
  /** A strip as narrow as this is neither a gap nor a fracture. */
  readonly slack: number;
}

export function pairKey({ cutsRock }: Pick<Cutting, "cutsRock">, hostSheet: number, cutterSheet: number): number {
  return hostSheet * cutsRock.length + cutterSheet;
}

/** The part of a facet that lies on one cutting element. */
export interface CoverPiece {
  readonly element: number;
  readonly measure: number;
  /** The barycentric coordinates of its centroid on that element. */
  readonly weights: ArrayLike<number>;
}

/** Measures and centroids, in the host's coordinates. The open part is the difference, so nothing else of it is known. */
export interface Cover {
  readonly whole: number;
  readonly centre: Float64Array;
  readonly covered: number;
  readonly coveredCentre: Float64Array;
  readonly pieces: readonly CoverPiece[];
}

/** Beside a rim that is attached, a rough cut is closed up to this share of the host's size, or this share of cover. */
const ROUGH_REACH = 0.25;
const ROUGH_SHARE = 0.3;
/** A facet that only closes the cut beyond a rim has this share of its measure on the fracture. */
const FIN = 1e-3;

export class CoverFinder {
  readonly metric: Metric;
  private readonly surface: Surface;
  private readonly barycentric: Barycentric;
  private readonly box = new Float64Array(6);
  private readonly point = vector();
  /** The barycentric coordinates of a cutting element as functions on the host, and on one node. */
  private readonly functions = new Float64Array(SIDES * SIDES);
  private readonly ofNode = new Float64Array(SIDES);
  private readonly centre = new Float64Array(SIDES);

  constructor(private readonly cutting: Cutting) {
    this.metric = new Metric(cutting.elements);
    this.surface = new Surface(cutting.elements, cutting.patches);
    this.barycentric = new Barycentric(cutting.elements);
  }

  /** `normal` is that of the facet, towards the positive side of the first of `patches`. The metric must be the host's. */
  of(facet: Polytope, host: number, patches: readonly number[], normal: Float64Array): Cover {
    const { elements, slack } = this.cutting;
    const { patchOf, isRough, isPlanar } = this.cutting.patches;
    const [centre, coveredCentre] = [new Float64Array(SIDES), new Float64Array(SIDES)];
    const whole = this.metric.measure(facet, centre);
    const size = sizeOf(elements, host);
    const isCurved = patches.some((patch) => !isPlanar[patch]);
    const pieces: CoverPiece[] = [];
    let sum = 0;
    for (const e of this.surface.within(this.boxAround(facet, host, isCurved ? ROUGH_REACH * size : slack))) {
      if (!patches.includes(patchOf[e]) || !this.cuts(e, host)) continue;
      if (isCurved && patches.length === 1 && !this.faces(e, normal)) continue;
      const piece = this.clip(facet, host, e);
      if (!piece) continue;
      pieces.push(piece);
      sum += piece.measure;
      for (let i = 0; i < SIDES; i++) coveredCentre[i] += piece.measure * this.centre[i];
    }
    for (let i = 0; sum > 0 && i < SIDES; i++) coveredCentre[i] /= sum;
    const strip = slack * this.metric.outline(facet);
    let isFull = whole - sum <= strip;
    const isRoughCut = patches.some((patch) => isRough[patch]);
    if (isFull ? pieces.length === 0 : isRoughCut) {
      const open = sum > 0 ? centre.map((x, i) => (whole * x - sum * coveredCentre[i]) / (whole - sum)) : centre;
      pointAt(elements, host, open.every((weight) => weight > -0.1) ? open : centre, 0, this.point);
      const { element, weights, distance, rim } = this.surface.nearest(patches[0], this.point, size / 2);
      const isBeside = distance < ROUGH_REACH * size || sum > ROUGH_SHARE * whole;
      isFull = isFull
        ? distance <= slack || (isRoughCut && rim !== RIM.free)
        : rim === RIM.none || (rim === RIM.onBoundary && distance < 2 * size) || (rim === RIM.onFracture && isBeside);
      isFull &&= this.cuts(element, host);
      if (isFull && pieces.length === 0)
        pieces.push({ element, weights, measure: rim === RIM.none ? whole : FIN * whole });
    }
    if (isFull) return { whole, centre, covered: whole, coveredCentre: centre, pieces };
    return { whole, centre, covered: sum > strip ? sum : 0, coveredCentre, pieces };
  }

  private cuts(cutter: number, host: number): boolean {
    const { elements, sheetOf, cutsRock, cutsSheet } = this.cutting;
    if (elements.dim[host] > elements.dim[cutter]) return cutsRock[sheetOf[cutter]] === 1;
    return cutsSheet.has(pairKey(this.cutting, sheetOf[host], sheetOf[cutter]));
  }

  /** The other limb of a fold faces the other way. */
  private faces(cutter: number, normal: Float64Array): boolean {
    const { normals } = this.cutting.patches;
    return (
      normals[3 * cutter] * normal[0] + normals[3 * cutter + 1] * normal[1] + normals[3 * cutter + 2] * normal[2] > 0
    );
  }

  private boxAround(facet: Polytope, host: number, margin: number): Float64Array {
    const { box, point, centre } = this;
    box.fill(Infinity, 0, 3).fill(-Infinity, 3);
    for (let at = 0; at < facet.length; at += SIDES) {
      for (let i = 0; i < SIDES; i++) centre[i] = facet[at + i];
      pointAt(this.cutting.elements, host, centre, 0, point);
      for (let axis = 0; axis < 3; axis++) {
        box[axis] = Math.min(box[axis], point[axis] - margin);
        box[axis + 3] = Math.max(box[axis + 3], point[axis] + margin);
      }
    }
    return box;
  }

  /** The part of the facet over a cutting element. It leaves the centroid in `centre`. */
  private clip(facet: Polytope, host: number, cutter: number): CoverPiece | undefined {
    const { functions, ofNode, barycentric } = this;
    const { elements, slack } = this.cutting;
    const dim = elements.dim[cutter];
    barycentric.load(cutter);
    functions.fill(0);
    for (let node = 0; node <= elements.dim[host]; node++) {
      barycentric.weigh(elements.mesh.xyz, 3 * elements.nodes[SIDES * host + node], ofNode);
      // Within another fracture the facet is a line or a point, which may run along a side. So the sides are moved out.
      for (let i = 0; i <= dim; i++)
        functions[SIDES * i + node] = ofNode[i] + (elements.dim[host] > dim ? 0 : slack / barycentric.height(i));
    }
    let part: Polytope | undefined = facet;
    for (let i = 0; part && i <= dim; i++) part = split(part, functions, SIDES * i)[1];
    const measure = part ? this.metric.measure(part, this.centre) : 0;
    if (!(measure > 0)) return undefined;
    const weights = [0, 0, 0, 0];
    for (let i = 1; i <= dim; i++) {
      const widening = elements.dim[host] > dim ? 0 : slack / barycentric.height(i);
      weights[i] = valueAt(functions, SIDES * i, this.centre, 0) - widening;
    }
    weights[0] = 1 - weights[1] - weights[2];
    return { element: cutter, measure, weights };
  }
}
