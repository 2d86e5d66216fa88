import { SIDES } from "../../meshes/elements.js";
import type { Cutters } from "./cutters.js";
import { largestOf, valueAt } from "./polytope.js";

/**
 * The cells of a mesh in which some elements are polyhedra, or several. An element's first polyhedron has the element's
 * number as a cell, and further ones follow the elements. Side k of the polyhedra is side 4 × (the elements) + k of the
 * mesh. Points are barycentric coordinates on the element, four each.
 */
export interface Polyhedra {
  /** By cell: its element, its measure, and its polyhedron or −1. */
  readonly element: Uint32Array;
  readonly measure: Float64Array;
  readonly ofCell: Int32Array;
  /** By polyhedron: its cell and its centroid. Its sides run from start[p] up to start[p + 1]. */
  readonly cell: Uint32Array;
  readonly centre: Float64Array;
  readonly start: Uint32Array;
  /** By side: its measure and its centroid. */
  readonly sideMeasure: Float64Array;
  readonly sideCentre: Float64Array;
  /**
   * By side: its weights in the mean and in the gradient of the linear function with given means on the sides. They are
   * the share of the pyramid on it in the volume V, and A n / V for its measure A and outward normal n.
   */
  readonly weight: Float64Array;
  readonly gradient: Float64Array;
}

/** The pairs of sides that a fracture lies between, and the pieces of its elements on each. */
export interface Walls {
  /** Two sides of the polyhedra a pair. */
  readonly sides: Uint32Array;
  /** The pieces of pair w run from start[w] up to start[w + 1]. See `CoverPiece`. */
  readonly start: Uint32Array;
  readonly element: Uint32Array;
  readonly measure: Float64Array;
  readonly weights: Float64Array;
}

export interface CutCells extends Polyhedra {
  /** The polyhedra of element e run from first[e] up to first[e + 1]. */
  readonly first: Uint32Array;
  /** The functions that part each element, and by polyhedron a bit for each that is positive in it. */
  readonly cutters: Cutters;
  readonly mask: Uint32Array;
  /** By side: its polyhedron, and the corner of the element's side that it is part of, or −1. */
  readonly owner: Uint32Array;
  readonly corner: Int32Array;
  /** By side: sides with one number are one face. A whole face of the mesh keeps its own. */
  readonly face: Uint32Array;
  readonly faceCount: number;
  /** By side: 1 if it is part of an outer side of its element, but lies on a contact. */
  readonly isOnContact: Uint8Array;
  readonly walls: Walls;
}

/** A point this near to a cut, as a share of the element, lies on it. */
const ON_CUT = 1e-9;

/** The polyhedra of an element that hold a point: several if it lies on a cut, and none if its own was too thin to keep. */
export function polyhedraAt(
  { first, cutters, mask }: CutCells,
  e: number,
  weights: ArrayLike<number>,
  at: number,
): number[] {
  let [positive, decided] = [0, 0];
  for (let k = cutters.start[e], bit = 1; k < cutters.start[e + 1]; k++, bit <<= 1) {
    const value = valueAt(cutters.values, SIDES * k, weights, at);
    if (Math.abs(value) > ON_CUT * largestOf(cutters.values, SIDES * k)) decided |= bit;
    if (value > 0) positive |= bit;
  }
  const found: number[] = [];
  for (let p = first[e]; p < first[e + 1]; p++) if (((mask[p] ^ positive) & decided) === 0) found.push(p);
  return found;
}

/** The cell that holds a point of an element. */
export function cellAt(cut: CutCells | undefined, e: number, weights: ArrayLike<number>, at: number): number {
  return cut && cut.first[e + 1] - cut.first[e] > 1 ? cut.cell[polyhedraAt(cut, e, weights, at)[0] ?? cut.first[e]] : e;
}
