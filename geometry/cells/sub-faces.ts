// The sides of the sub-cells, as the workers find them. A sub-cell is named by its element and a mask, whose bit k is set
// where the element's cutter k is positive.
import { List } from "../../core/arrays.js";
import { normalise, vector } from "../../core/vectors.js";
import { SIDES } from "../../meshes/elements.js";
import type { Barycentric } from "../coupling/element-geometry.js";
import type { Cover } from "./cover.js";

export interface SubFaceTable {
  /** By side. `corner` is that of the element's side that it is part of, or −1 inside the element. */
  readonly element: Uint32Array;
  readonly mask: Uint32Array;
  readonly corner: Int32Array;
  readonly measure: Float64Array;
  /** Four barycentric coordinates of the centroid, and the outward unit normal. */
  readonly centre: Float64Array;
  readonly normal: Float64Array;
  /** One of `JOIN`. */
  readonly join: Uint8Array;
  /** By side that is the first wall of a fracture: the number of its pieces. */
  readonly pieceCount: Uint32Array;
  /** By piece, as in `CoverPiece`. */
  readonly pieceElement: Uint32Array;
  readonly pieceMeasure: Float64Array;
  readonly pieceWeights: Float64Array;
}

/** How a side stands to the one before it in the table. */
export const JOIN = { apart: 0, sameFace: 1, firstWall: 2, secondWall: 3 } as const;

/** A sub-cell beside a facet. */
export interface Beside {
  readonly element: number;
  readonly mask: number;
  readonly corner: number;
  readonly normal: Float64Array;
  /** If the facet has the coordinates of another element: gives a point in this one's, and the ratio of the measures. */
  readonly carry?: (point: Float64Array) => ArrayLike<number>;
  readonly scale?: number;
}

export class SubFaceList {
  private readonly lists = {
    element: new List(Uint32Array),
    mask: new List(Uint32Array),
    corner: new List(Int32Array),
    measure: new List(Float64Array),
    centre: new List(Float64Array),
    normal: new List(Float64Array),
    join: new List(Uint8Array),
    pieceCount: new List(Uint32Array),
    pieceElement: new List(Uint32Array),
    pieceMeasure: new List(Float64Array),
    pieceWeights: new List(Float64Array),
  };

  /** A face that water passes freely. */
  addOpen(besides: readonly Beside[], measure: number, centre: Float64Array): void {
    for (let k = 0; measure > 0 && k < besides.length; k++)
      this.add(besides[k], measure, centre, k === 0 ? JOIN.apart : JOIN.sameFace);
  }

  /** The covered part of a facet, which has a wall for each of its two sub-cells, and the open part. */
  addFacet(besides: readonly Beside[], { whole, centre, covered, coveredCentre, pieces }: Cover): void {
    if (covered > 0) {
      const { pieceCount, pieceElement, pieceMeasure, pieceWeights } = this.lists;
      this.add(besides[0], covered, coveredCentre, JOIN.firstWall);
      this.add(besides[1], covered, coveredCentre, JOIN.secondWall);
      pieceCount.push(pieces.length);
      for (const { element, measure, weights } of pieces) {
        pieceElement.push(element);
        pieceMeasure.push(measure);
        for (let i = 0; i < SIDES; i++) pieceWeights.push(weights[i]);
      }
    }
    const open = whole - covered;
    if (open > 0)
      this.addOpen(
        besides,
        open,
        covered > 0 ? centre.map((x, i) => (whole * x - covered * coveredCentre[i]) / open) : centre,
      );
  }

  private add(
    { element, mask, corner, normal, carry, scale = 1 }: Beside,
    measure: number,
    centre: Float64Array,
    join: number,
  ): void {
    const { lists } = this;
    lists.element.push(element);
    lists.mask.push(mask);
    lists.corner.push(corner);
    lists.measure.push(scale * measure);
    lists.join.push(join);
    const own = carry ? carry(centre) : centre;
    for (let i = 0; i < SIDES; i++) lists.centre.push(own[i]);
    for (let axis = 0; axis < 3; axis++) lists.normal.push(normal[axis]);
  }

  get table(): SubFaceTable {
    return Object.fromEntries(
      Object.entries(this.lists).map(([key, list]) => [key, list.copy()]),
    ) as unknown as SubFaceTable;
  }
}

/** The unit vector along which a function on an element rises, times `sign`. */
export function normalOf(
  barycentric: Barycentric,
  values: ArrayLike<number>,
  from: number,
  dim: number,
  sign = 1,
): Float64Array {
  const normal = vector();
  for (let i = 1; i <= dim; i++) {
    const rise = sign * (values[from + i] - values[from]);
    for (let axis = 0; axis < 3; axis++) normal[axis] += rise * barycentric.gradients[i][axis];
  }
  return normalise(normal);
}

/** The outward unit normal of an element's side. */
export function sideNormal(barycentric: Barycentric, corner: number): Float64Array {
  const normal = vector();
  for (let axis = 0; axis < 3; axis++) normal[axis] = -barycentric.gradients[corner][axis];
  return normalise(normal);
}
