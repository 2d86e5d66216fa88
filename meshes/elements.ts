import { gather, groupBy, range, shared } from "../core/arrays.js";
import { boundsOf, centreAt, measureAt } from "./measure.js";
import { DIMS, type Mesh, type Simplices } from "./mesh.js";

/** Every element has four places for nodes and sides. Side 4e + i of element e lies opposite its node i. */
export const SIDES = 4;

/** The element that a side belongs to. */
export function elementOf(side: number): number {
  return side >> 2;
}

/** The corner of its element, 0 to 3, that a side lies opposite. */
export function cornerOf(side: number): number {
  return side & 3;
}

/** Node i of a side. A side has as many nodes as its element has dimensions. */
export function sideNode({ nodes }: Pick<Elements, "nodes">, side: number, i: number): number {
  return nodes[SIDES * elementOf(side) + (i < cornerOf(side) ? i : i + 1)];
}

/**
 * The cells of a mesh that carry a flow, in one numbering: by rising dimension, and within each along a Morton curve,
 * so that elements near in space are near in memory.
 */
export interface Elements {
  readonly mesh: Mesh;
  readonly count: number;
  /** The elements of dimension d run from first[d] up to first[d + 1]. */
  readonly first: readonly number[];
  readonly dim: Uint8Array;
  readonly nodes: Uint32Array;
  readonly measure: Float64Array;
  /** Each element's index among the mesh's cells of its dimension. */
  readonly cell: Uint32Array;
  /** By dimension: the element of each cell, or −1. */
  readonly ofCell: readonly Int32Array[];
  /** By dimension: the same elements for geometry. Simplex s of sets[d] is element first[d] + s. */
  readonly sets: readonly Simplices[];
}

/** `cells` lists, by dimension, the cells to take; by default all but the points. */
export function numberElements(mesh: Mesh, cells?: readonly Uint32Array[]): Elements {
  const chosen = DIMS.map((d) => alongCurve(mesh, d, cells?.[d] ?? range(d === 0 ? 0 : mesh.cells[d].count)));
  const first = [0];
  for (const list of chosen) first.push(first[first.length - 1] + list.length);
  const count = first[4];
  const dim = shared(Uint8Array, count);
  const nodes = shared(Uint32Array, SIDES * count);
  const measure = shared(Float64Array, count);
  const cell = shared(Uint32Array, count);
  const ofCell = DIMS.map((d) => new Int32Array(mesh.cells[d].count).fill(-1));
  const sets = DIMS.map((d): Simplices => {
    const packed = gather(mesh.cells[d].nodes, chosen[d], d + 1);
    for (let s = 0, e = first[d]; s < chosen[d].length; s++, e++) {
      dim[e] = d;
      cell[e] = chosen[d][s];
      ofCell[d][cell[e]] = e;
      for (let i = 0; i <= d; i++) nodes[SIDES * e + i] = packed[s * (d + 1) + i];
      measure[e] = measureAt(mesh.xyz, nodes, SIDES * e, d);
    }
    return { dim: d, count: chosen[d].length, xyz: mesh.xyz, nodes: packed };
  });
  return { mesh, count, first, dim, nodes, measure, cell, ofCell, sets };
}

export function elementCentre({ mesh, nodes, dim }: Elements, element: number, out: Float64Array): void {
  centreAt(mesh.xyz, nodes, SIDES * element, dim[element] + 1, out);
}

export function sideCentre({ mesh, nodes, dim }: Elements, side: number, out: Float64Array): void {
  const element = elementOf(side);
  centreAt(mesh.xyz, nodes, SIDES * element, dim[element] + 1, out, cornerOf(side));
}

const sideNodes = new Uint32Array(3); // Scratch of sideMeasure.

export function sideMeasure(elements: Elements, side: number): number {
  const d = elements.dim[elementOf(side)];
  for (let i = 0; i < d; i++) sideNodes[i] = sideNode(elements, side, i);
  return measureAt(elements.mesh.xyz, sideNodes, 0, d - 1);
}

/** Puts ten bits three places apart. */
function spread(bits: number): number {
  let x = (bits | (bits << 16)) & 0x030000ff;
  x = (x | (x << 8)) & 0x0300f00f;
  x = (x | (x << 4)) & 0x030c30c3;
  return (x | (x << 2)) & 0x09249249;
}

function alongCurve({ xyz, cells }: Mesh, dim: number, chosen: Uint32Array): Uint32Array {
  if (chosen.length === 0) return chosen;
  const bounds = boundsOf(xyz);
  const scale = 1023 / Math.max(bounds[3] - bounds[0], bounds[4] - bounds[1], bounds[5] - bounds[2]);
  const centre = new Float64Array(3);
  const codes = new Uint32Array(chosen.length);
  for (let k = 0; k < chosen.length; k++) {
    centreAt(xyz, cells[dim].nodes, chosen[k] * (dim + 1), dim + 1, centre);
    for (let axis = 0; axis < 3; axis++) codes[k] |= spread(((centre[axis] - bounds[axis]) * scale) | 0) << axis;
  }
  const byLow = groupBy(
    codes.map((code) => code & 0x7fff),
    1 << 15,
  ).items;
  const byHigh = groupBy(
    byLow.map((k) => codes[k] >> 15),
    1 << 15,
  ).items;
  return gather(chosen, gather(byLow, byHigh));
}
