// Kernels of `patches.ts`. A patch's factor is its lower triangle by rows, with reciprocals on the diagonal.
// biome-ignore-all lint/style/useImportType: AssemblyScript has no such import.
import { addProduct, dot, Integers, Reals } from "../wasm/arrays.as";
import { Matrix } from "./matrix.as";

/** A smaller pivot, as a share of its diagonal entry, is rounding. Raising it only damps the step. */
const LEAST_PIVOT: f64 = 1e-13;

@unmanaged
class Patches {
  count: i32;
  chunkLength: i32;
  /** The most unknowns of a patch, and so the work space of a thread. */
  width: i32;
  start: Integers;
  unknowns: Integers;
  factorStart: Integers;
  factors: Reals;
  work: Reals;

  @inline chunkEnd(chunk: i32): i32 {
    return min(this.count, (chunk + 1) * this.chunkLength);
  }
}

/** `places` has `stride` zeros for each thread. */
export function factorisePatches(chunk: i32, thread: i32, s: Patches, a: Matrix, places: Integers, stride: i32): void {
  const placeOf = places.from(thread * stride);
  for (let p = chunk * s.chunkLength, end = s.chunkEnd(chunk); p < end; p++) {
    const unknowns = s.unknowns.from(s.start[p]);
    const n = s.start[p + 1] - s.start[p];
    const factor = s.factors.from(s.factorStart[p]);
    for (let i = 0, row = factor; i < n; i++, row = row.from(i)) {
      placeOf[unknowns[i]] = i + 1;
      for (let k = a.start[unknowns[i]], last = a.start[unknowns[i] + 1]; k < last; k++) {
        const place = placeOf[a.columns[k]];
        if (place > 0) row[place - 1] += a.values[k];
      }
      substituteForwards(factor, i, row);
      const pivot = max(row[i] - dot(row, row, i), LEAST_PIVOT * row[i]);
      row[i] = pivot > 0 ? 1 / sqrt(pivot) : 0;
    }
    for (let i = 0; i < n; i++) placeOf[unknowns[i]] = 0;
  }
}

function substituteForwards(factor: Reals, n: i32, x: Reals): void {
  for (let i = 0, row = factor; i < n; i++, row = row.from(i)) x[i] = (x[i] - dot(row, x, i)) * row[i];
}

function solvePatch(factor: Reals, n: i32, x: Reals): void {
  substituteForwards(factor, n, x);
  for (let i = n - 1; i >= 0; i--) {
    const row = factor.from((i * (i + 1)) >> 1);
    const value = x[i] * row[i];
    const times = f64x2.splat(-value);
    // An odd row's last pair reaches x[i], which is set afterwards.
    for (let k = 0; k < i; k += 2) x.setPair(k, addProduct(x.pair(k), times, row.pair(k)));
    x[i] = value;
  }
}

/** Removes the residual r from each patch of the listed chunks in turn, and keeps it up to date. */
export function sweepPatchesForwards(
  at: i32,
  thread: i32,
  chunks: Integers,
  s: Patches,
  a: Matrix,
  r: Reals,
  x: Reals,
): void {
  const change = s.work.from(thread * s.width);
  for (let p = chunks[at] * s.chunkLength, end = s.chunkEnd(chunks[at]); p < end; p++) {
    const unknowns = s.unknowns.from(s.start[p]);
    const n = s.start[p + 1] - s.start[p];
    for (let i = 0; i < n; i++) change[i] = r[unknowns[i]];
    solvePatch(s.factors.from(s.factorStart[p]), n, change);
    for (let i = 0; i < n; i++) {
      x[unknowns[i]] += change[i];
      a.subtractRow(unknowns[i], change[i], r);
    }
  }
}

export function sweepPatchesBackwards(
  at: i32,
  thread: i32,
  chunks: Integers,
  s: Patches,
  a: Matrix,
  b: Reals,
  x: Reals,
): void {
  const change = s.work.from(thread * s.width);
  for (let p = s.chunkEnd(chunks[at]) - 1, from = chunks[at] * s.chunkLength; p >= from; p--) {
    const unknowns = s.unknowns.from(s.start[p]);
    const n = s.start[p + 1] - s.start[p];
    for (let i = 0; i < n; i++) change[i] = b[unknowns[i]] - a.rowTimes(unknowns[i], x);
    solvePatch(s.factors.from(s.factorStart[p]), n, change);
    for (let i = 0; i < n; i++) x[unknowns[i]] += change[i];
  }
}

/**
 * Gives each chunk the first of 32 colours that no chunk with a column in common has, or else one of its own.
 * `taken` has a zero for each column, and gets a bit for each colour.
 */
export function colourPatches(
  _chunk: i32,
  _thread: i32,
  s: Patches,
  a: Matrix,
  taken: Integers,
  colours: Integers,
): void {
  for (let chunk = 0, spare = 32; chunk * s.chunkLength < s.count; chunk++) {
    const from = s.start[chunk * s.chunkLength];
    const to = s.start[s.chunkEnd(chunk)];
    let bits = 0;
    for (let at = from; at < to; at++) {
      for (let k = a.start[s.unknowns[at]], last = a.start[s.unknowns[at] + 1]; k < last; k++)
        bits |= taken[a.columns[k]];
    }
    colours[chunk] = bits === -1 ? spare++ : ctz(~bits);
    const bit = ~bits & (bits + 1);
    for (let at = from; at < to; at++) {
      for (let k = a.start[s.unknowns[at]], last = a.start[s.unknowns[at] + 1]; k < last; k++)
        taken[a.columns[k]] |= bit;
    }
  }
}
