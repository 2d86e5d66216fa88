import type { Elements } from "../../../meshes/elements.js";
import { SIDES } from "../../../meshes/elements.js";

/**
 * What the trace system sees of its cells: each has a list of sides. A simplex e has the sides 4e + i, as in `Elements`.
 * The pairs i < j of a cell's sides are in the order (0, 1), (0, 2), (1, 2), (0, 3), …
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
}

export function pairCount(sides: number): number {
  return (sides * (sides - 1)) / 2;
}

export function simplexCells({ count, dim }: Elements): FlowCells {
  const [firstSide, firstPair] = [new Uint32Array(count), new Uint32Array(count + 1)];
  const sideCount = new Uint16Array(count);
  const [ofSide, weight] = [new Uint32Array(SIDES * count), new Float64Array(SIDES * count)];
  for (let e = 0; e < count; e++) {
    const n = dim[e] + 1;
    firstSide[e] = SIDES * e;
    sideCount[e] = n;
    firstPair[e + 1] = firstPair[e] + pairCount(n);
    for (let i = 0; i < SIDES; i++) {
      ofSide[SIDES * e + i] = e;
      weight[SIDES * e + i] = i < n ? 1 / n : 0;
    }
  }
  return { count, firstSide, sideCount, firstPair, ofSide, weight };
}
