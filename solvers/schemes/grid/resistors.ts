// Cells and nodes of pipes as the points of one resistor network. With G its incidence matrix and C its conductances,
// the two-point scheme (4.4) is GᵀCG p = r.

import { shared } from "../../../core/arrays.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import type { System } from "../../linear/system.js";
import type { Links } from "../pipes.js";
import { SystemBuilder } from "./system-builder.js";

/** The first `size` points have unknown heads; the heads of the others are prescribed. */
export interface Circuit extends Links {
  readonly size: number;
  readonly pointCount: number;
  /** This many of the unknown points, at their end, are nodes of pipes. */
  readonly border: number;
}

/** Adds the two-point flows that these heads drive. */
export function addTwoPointFlows({ from, to, conductance }: Circuit, heads: Float64Array, flows: Float64Array): void {
  for (let l = 0; l < from.length; l++) flows[l] += conductance[l] * (heads[from[l]] - heads[to[l]]);
}

/** Adds to each point what the flows bring it, less what they take. */
export function addNetInflows({ from, to }: Circuit, flows: Float64Array, byPoint: Float64Array): void {
  for (let l = 0; l < from.length; l++) {
    byPoint[from[l]] -= flows[l];
    byPoint[to[l]] += flows[l];
  }
}

/** The diagonal of GᵀCG + diag(shift). */
export function circuitDiagonal({ size, from, to, conductance }: Circuit, shift?: Float64Array): Float64Array {
  const diagonal = shift ? Float64Array.from(shift) : new Float64Array(size);
  for (let l = 0; l < from.length; l++) {
    if (from[l] < size) diagonal[from[l]] += conductance[l];
    if (to[l] < size) diagonal[to[l]] += conductance[l];
  }
  return diagonal;
}

/** GᵀCG + diag(shift). Links between the same points are merged. */
export function circuitMatrix(circuit: Circuit, shift: Float64Array): SparseMatrix {
  const { size, from, to, conductance } = circuit;
  const start = shared(Uint32Array, size + 1);
  const diagonal = circuitDiagonal(circuit, shift);
  for (let l = 0; l < from.length; l++) {
    if (from[l] >= size || to[l] >= size || conductance[l] === 0) continue;
    start[from[l] + 1]++;
    start[to[l] + 1]++;
  }
  for (let r = 0; r < size; r++) start[r + 1] += start[r] + 1;
  const columns = shared(Uint32Array, start[size]);
  const values = shared(Float64Array, start[size]);
  const next = start.slice(0, size);
  const put = (row: number, column: number, value: number): void => {
    columns[next[row]] = column;
    values[next[row]++] = value;
  };
  for (let l = 0; l < from.length; l++) {
    if (from[l] >= size || to[l] >= size || conductance[l] === 0) continue;
    put(from[l], to[l], -conductance[l]);
    put(to[l], from[l], -conductance[l]);
  }
  for (let r = 0; r < size; r++) put(r, r, diagonal[r]);
  const end = sortAndMerge(start, columns, values);
  return {
    rowCount: size,
    columnCount: size,
    start,
    columns: columns.subarray(0, end),
    values: values.subarray(0, end),
  };
}

/**
 * The same matrix as a sum of semi-definite blocks, for the solvers that split it: one for each link that conducts, then
 * each shifted point. A link of negative conductance is semi-definite only together with the others of its group.
 */
export function circuitSystem(
  { size, from, to, conductance }: Circuit,
  shift: Float64Array,
  groups: readonly (readonly number[])[],
): System {
  const builder = new SystemBuilder(size);
  const grouped = new Set(groups.flat());
  conductance.forEach((c, l) => {
    if (c !== 0 && !grouped.has(l)) builder.join(from[l], to[l], c);
  });
  for (const links of groups) {
    const points = [...new Set(links.flatMap((l) => [from[l], to[l]]))];
    const sign = (l: number, point: number): number => Number(from[l] === point) - Number(to[l] === point);
    const entry = (i: number, j: number): number =>
      links.reduce((sum, l) => sum + conductance[l] * sign(l, i) * sign(l, j), 0);
    builder.add(
      points,
      points.flatMap((i) => points.map((j) => entry(i, j))),
    );
  }
  for (let point = 0; point < size; point++) if (shift[point] !== 0) builder.add([point], [shift[point]]);
  return builder.finish();
}

/** Sorts each row by insertion, which is quick because a terminal's many cells arrive in order. */
function sortAndMerge(start: Uint32Array, columns: Uint32Array, values: Float64Array): number {
  let end = 0;
  for (let r = 0, k = 0; r < start.length - 1; r++) {
    const first = end;
    for (; k < start[r + 1]; k++) {
      const column = columns[k];
      const value = values[k];
      let at = end;
      while (at > first && columns[at - 1] > column) at--;
      if (at > first && columns[at - 1] === column) {
        values[at - 1] += value;
        continue;
      }
      for (let j = end++; j > at; j--) {
        columns[j] = columns[j - 1];
        values[j] = values[j - 1];
      }
      columns[at] = column;
      values[at] = value;
    }
    start[r] = first;
  }
  start[start.length - 1] = end;
  return end;
}

/** A diagonal that makes the matrix definite on the floating parts. Nothing drives them, so they stay level. */
export function anchorsOf({ size, from, to, conductance }: Circuit, floating: Int32Array): Float64Array {
  const anchors = new Float64Array(size);
  if (floating.every((part) => part < 0)) return anchors;
  for (let l = 0; l < from.length; l++) {
    if (from[l] < size && floating[from[l]] >= 0 && conductance[l] > 0)
      anchors[from[l]] = anchors[to[l]] = conductance[l];
  }
  return anchors.map((anchor, point) => (floating[point] < 0 ? 0 : anchor || 1));
}
