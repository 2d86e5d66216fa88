// Static condensation: all unknowns but the last few are eliminated. The factor is plain data that any thread can use.
import { concatenate, range, toShared } from "../../../core/arrays.js";
import { SparseBuilder } from "../../../core/sparse.js";
import { nestedDissection } from "../graph/dissect.js";
import { type Pattern, subgraph } from "../graph/graph.js";
import { type Analysis, analyse, orderPattern } from "./analysis.js";
import { Cholesky } from "./cholesky.js";
import type { Panels } from "./panels.js";

/** The eliminated panels, on shared arrays. `rows` holds rows of the matrix, not of the factor. */
export interface PartialFactor extends Panels {
  readonly size: number;
  readonly eliminated: number;
  readonly values: Float64Array;
  readonly lostPivots: number;
}

/** Ties the first kept unknown to all other kept ones, which makes them one dense supernode that stays last. */
function tieKept({ start, columns }: Pattern, eliminated: number): Pattern {
  const size = start.length - 1;
  const tied = new SparseBuilder(size);
  for (let i = 0; i < size; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) tied.add(columns[k], 0);
    if (i > eliminated) tied.add(eliminated, 0);
    for (let j = i; i === eliminated && j < size; j++) tied.add(j, 0);
    tied.endRow();
  }
  return tied.finish();
}

/** Serves every matrix of this pattern. `inner` is an order for the eliminated unknowns, if one is known. */
export function analysePartial(pattern: Pattern, kept: number, inner?: Uint32Array): Analysis {
  const order = range(pattern.start.length - 1);
  const eliminated = order.length - kept;
  order.set(inner ?? nestedDissection(subgraph(pattern, range(eliminated)), { threads: 1 }));
  return analyse(pattern, orderPattern(tieKept(pattern, eliminated), {}, order), kept);
}

function readSchur({ order, eliminated, first, rowCount, valueStart }: Analysis, values: Float64Array): Float64Array {
  const kept = order.length - eliminated;
  const schur = new Float64Array(kept * kept);
  for (let p = first.indexOf(eliminated); p < rowCount.length; p++) {
    const width = first[p + 1] - first[p];
    const corner = (first[p] - eliminated) * (kept + 1);
    for (let i = 0; i < rowCount[p]; i++) {
      for (let j = 0; j < width && j <= i; j++) {
        schur[corner + i * kept + j] = values[valueStart[p] + i * width + j];
        schur[corner + j * kept + i] = values[valueStart[p] + i * width + j];
      }
    }
  }
  return schur;
}

/** The factor, and the dense Schur complement of the kept unknowns, which may be singular. Runs on the calling thread. */
export function factorisePartial(
  analysis: Analysis,
  values: Float64Array,
): { factor: PartialFactor; schur: Float64Array } {
  const { order, eliminated, first, rowStart, rowCount, rows, valueStart } = analysis;
  const whole = new Cholesky(analysis, { threads: 1 }).factorise(values);
  const panelCount = first.indexOf(eliminated);
  const factor = {
    size: order.length,
    eliminated,
    first: toShared(first),
    rowStart: toShared(rowStart),
    rowCount: toShared(rowCount.subarray(0, panelCount)),
    rows: toShared(rows.map((row) => order[row])),
    valueStart: toShared(valueStart),
    values: concatenate([whole.values.subarray(0, valueStart[panelCount])]),
    lostPivots: whole.lostPivots,
  };
  const schur = readSchur(analysis, whole.values);
  whole.dispose();
  return { factor, schur };
}

const own: Float64Array = new Float64Array(256); // Scratch: the entries of x in one panel's columns.

/** In place: the kept entries of x become the Schur complement's right-hand side, the others the input of `expand`. */
export function condense(
  { first, rowStart, rowCount, rows, valueStart, values }: PartialFactor,
  x: Float64Array,
): void {
  for (let p = 0; p < rowCount.length; p++) {
    const width = first[p + 1] - first[p];
    for (let i = 0, at = valueStart[p]; i < rowCount[p]; i++, at += width) {
      const row = rows[rowStart[p] + i];
      let sum = x[row];
      for (let j = 0, end = Math.min(i, width); j < end; j++) sum -= values[at + j] * own[j];
      if (i < width) own[i] = sum * values[at + i];
      x[row] = i < width ? own[i] : sum;
    }
  }
}

/** In place, after `condense`: given the solution in the kept entries of x, finds it in the others. */
export function expand({ first, rowStart, rowCount, rows, valueStart, values }: PartialFactor, x: Float64Array): void {
  for (let p = rowCount.length - 1; p >= 0; p--) {
    const width = first[p + 1] - first[p];
    for (let j = 0; j < width; j++) own[j] = x[rows[rowStart[p] + j]];
    for (let i = rowCount[p] - 1, at = valueStart[p] + i * width; i >= 0; i--, at -= width) {
      const row = rows[rowStart[p] + i];
      if (i < width) x[row] = own[i] * values[at + i];
      const known = x[row];
      for (let j = 0, end = Math.min(i, width); j < end; j++) own[j] -= values[at + j] * known;
    }
  }
}
