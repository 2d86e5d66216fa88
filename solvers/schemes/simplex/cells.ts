import type { Polyhedra } from "../../../geometry/cells/polyhedra.js";
import { pointAt } from "../../../geometry/coupling/element-geometry.js";
import type { Elements } from "../../../meshes/elements.js";
import { elementCentre, elementOf, SIDES, sideCentre, sideMeasure } from "../../../meshes/elements.js";

/**
 * What the trace system sees of its cells, which are simplices and polyhedra: each has a list of sides. A simplex e has
 * the sides 4e + i, as in `Elements`. The pairs i < j of a cell's sides are in the order (0, 1), (0, 2), (1, 2), (0, 3), …
 */
export interface FlowCells {
  readonly count: number;
  readonly firstSide: Uint32Array;
  readonly sideCount: Uint16Array;
  /** The place of each cell's first pair, and last the number of pairs. */
  readonly firstPair: Uint32Array;
  /** By side: its cell, and its weight in the cell's mean head. */
  readonly ofSide: Uint32Array;
  readonly weight: Float64Array;
  readonly polyhedra?: Polyhedra;
}

/** The elements and the cells that they are made of. */
export interface Shapes {
  readonly elements: Elements;
  readonly cells: FlowCells;
}

export function pairCount(sides: number): number {
  return (sides * (sides - 1)) / 2;
}

export function flowCells(elements: Elements, polyhedra?: Polyhedra): FlowCells {
  const count = polyhedra?.element.length ?? elements.count;
  const ofSimplices = SIDES * elements.count;
  const [firstSide, firstPair] = [new Uint32Array(count), new Uint32Array(count + 1)];
  const sideCount = new Uint16Array(count);
  const ofSide = new Uint32Array(ofSimplices + (polyhedra?.weight.length ?? 0));
  const weight = new Float64Array(ofSide.length);
  for (let side = 0; side < ofSimplices; side++) ofSide[side] = elementOf(side);
  weight.set(polyhedra?.weight ?? [], ofSimplices);
  for (let c = 0; c < count; c++) {
    const p = polyhedra ? polyhedra.ofCell[c] : -1;
    const n = polyhedra && p >= 0 ? polyhedra.start[p + 1] - polyhedra.start[p] : elements.dim[c] + 1;
    const first = polyhedra && p >= 0 ? ofSimplices + polyhedra.start[p] : SIDES * c;
    firstSide[c] = first;
    sideCount[c] = n;
    firstPair[c + 1] = firstPair[c] + pairCount(n);
    for (let side = first; side < first + n; side++) {
      if (p < 0) weight[side] = 1 / n;
      else ofSide[side] = c;
    }
  }
  return { count, firstSide, sideCount, firstPair, ofSide, weight, polyhedra };
}

export function elementOfCell({ polyhedra }: FlowCells, cell: number): number {
  return polyhedra ? polyhedra.element[cell] : cell;
}

export function elementOfSide(cells: FlowCells, side: number): number {
  return elementOfCell(cells, cells.ofSide[side]);
}

/** The number of a side among those of the polyhedra; negative for the side of a simplex. */
export function polyhedralSide({ count }: Elements, side: number): number {
  return side - SIDES * count;
}

export function measureOfSide({ elements, cells }: Shapes, side: number): number {
  const k = polyhedralSide(elements, side);
  return cells.polyhedra && k >= 0 ? cells.polyhedra.sideMeasure[k] : sideMeasure(elements, side);
}

export function centreOfSide({ elements, cells }: Shapes, side: number, out: Float64Array): void {
  const k = polyhedralSide(elements, side);
  if (cells.polyhedra && k >= 0)
    pointAt(elements, elementOfSide(cells, side), cells.polyhedra.sideCentre, SIDES * k, out);
  else sideCentre(elements, side, out);
}

export function centreOfCell({ elements, cells: { polyhedra } }: Shapes, cell: number, out: Float64Array): void {
  const p = polyhedra ? polyhedra.ofCell[cell] : -1;
  if (polyhedra && p >= 0) pointAt(elements, polyhedra.element[cell], polyhedra.centre, SIDES * p, out);
  else elementCentre(elements, cell, out);
}
