// Kernels of `nodal.ts`. Corner `stride` i + c is node c of unknown i.
// biome-ignore-all lint/style/useImportType: AssemblyScript has no such import.
import { Integers, Reals } from "../wasm/arrays.as";
import { Matrix } from "./matrix.as";
import { Surveyed } from "./surveyed.as";

/** `above` holds how far a corner is above its parent, so zeros are sets of one. A root is its set's least corner. */
function rootOf(above: Integers, corner: i32): i32 {
  let at = corner;
  while (above[at] !== 0) at -= above[at];
  above[corner] = corner - at;
  return at;
}

/**
 * Joins the corners of each block that are at one node, for the nodes from `chunk` · `width` on. An unknown takes part
 * if the block has `weak` times its diagonal, or `stiff` times where it is only linked. `lastAt` has two zeros a node.
 */
export function joinCorners(
  chunk: i32,
  _thread: i32,
  s: Surveyed,
  width: i32,
  weak: f64,
  stiff: f64,
  nodes: Integers,
  stride: i32,
  lastAt: Integers,
  above: Integers,
): void {
  for (let b = 0, k = 0, from = chunk * width; b < s.count; b++) {
    for (const last = s.start[b + 1]; k < last; k++) {
      const i = s.unknowns[k];
      if (i < 0) continue;
      for (let corner = stride * i, end = corner + stride; corner < end; corner++) {
        if (u32(nodes[corner] - from) >= u32(width)) continue;
        if (s.row(b, k)[k] < (s.corners[i] === s.ownCorners[b] ? weak : stiff) * s.diagonal[i]) break;
        const seen = lastAt.from(2 * nodes[corner]);
        const root = rootOf(above, corner);
        const other = seen[0] === b + 1 ? seen[1] : root;
        above[max(root, other)] = abs(root - other);
        seen[0] = b + 1;
        seen[1] = min(root, other);
      }
    }
  }
}

/** Fills the prolongation, with root corners for columns. With a stride of 3 the weights are equal. */
export function fillNodal(
  chunk: i32,
  _thread: i32,
  s: Surveyed,
  rank: Integers,
  stride: i32,
  weights: Reals,
  above: Integers,
  to: Matrix,
): void {
  for (let i = chunk * s.chunkLength, end = s.chunkEnd(chunk, s.size); i < end; i++) {
    for (let c = 0, at = to.start[rank[i]]; at < to.start[rank[i] + 1]; c++, at++) {
      let root = stride * i + c;
      while (above[root] !== 0) root -= above[root];
      to.columns[at] = root;
      to.values[at] = stride === 3 ? 1.0 / f64(s.corners[i]) : weights[stride * i + c];
    }
  }
}

/** Numbers the columns in the order of their first use, and counts them. `numberOf` has a zero for each. */
export function numberColumns(_chunk: i32, _thread: i32, a: Matrix, numberOf: Integers, counted: Integers): void {
  const columns = a.columns;
  let count = 0;
  for (let k = 0, end = a.start[a.rowCount]; k < end; k++) {
    if (numberOf[columns[k]] === 0) numberOf[columns[k]] = ++count;
    columns[k] = numberOf[columns[k]] - 1;
  }
  counted[0] = count;
}
