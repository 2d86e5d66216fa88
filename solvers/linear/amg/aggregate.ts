// Smoothed aggregation (Vaněk, Mandel and Brezina 1996) for matrices that nearly annihilate constants.
import type { SparseMatrix } from "../../../core/sparse.js";
import type { Algebra, ArenaMatrix } from "./algebra.js";

/** A connection −aᵢⱼ is strong above this share of the geometric mean of the strongest connections of i and of j. */
const STRONG = 0.2;
/** The prolongation is smoothed along the connections above this share of the row's strongest. */
const SMOOTHED = 0.1;
const DAMPING = 0.7;
/** A weight below this share of its row's largest is dropped. In a network such weights would fill the coarse levels. */
const TRUNCATED = 0.15;
/** A row whose connections add up to less than this share of its diagonal is left to the smoother. */
const DOMINANT = 0.2;

/** By row, the strongest connection to one of the first `inner` unknowns; 0 for a row that needs no aggregate. */
function strongestConnections({ start, columns, values }: SparseMatrix, inner: number): Float64Array {
  const strongest = new Float64Array(inner);
  for (let i = 0; i < inner; i++) {
    let excess = 0;
    let max = 0;
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      if (columns[k] === i) excess -= DOMINANT * values[k];
      else excess += Math.abs(values[k]);
      if (columns[k] < inner && -values[k] > max) max = -values[k];
    }
    strongest[i] = excess > 0 ? max : 0;
  }
  return strongest;
}

/** The aggregate of i's most strongly connected neighbour that has one, or −1. */
function nearestAggregate(
  { start, columns, values }: SparseMatrix,
  aggregateOf: Int32Array,
  i: number,
  min: number,
): number {
  let nearest = -1;
  let max = min;
  for (let k = start[i], end = start[i + 1]; k < end; k++) {
    if (-values[k] < max || aggregateOf[columns[k]] < 0) continue;
    max = -values[k];
    nearest = aggregateOf[columns[k]];
  }
  return nearest;
}

/** Each unknown's aggregate, or −1, and their number. Those from `inner` on get none. */
function aggregate(matrix: SparseMatrix, strongest: Float64Array): { aggregateOf: Int32Array; count: number } {
  const { rowCount, start, columns, values } = matrix;
  const inner = strongest.length;
  const cores = new Int32Array(rowCount).fill(-1);
  const isStrong = (i: number, k: number): boolean =>
    values[k] < 0 &&
    columns[k] < inner &&
    strongest[columns[k]] > 0 &&
    values[k] * values[k] >= STRONG * STRONG * strongest[i] * strongest[columns[k]];
  let count = 0;
  for (let i = 0; i < inner; i++) {
    if (cores[i] >= 0 || strongest[i] === 0) continue;
    let members = 0;
    for (let k = start[i]; k < start[i + 1] && members >= 0; k++)
      if (isStrong(i, k)) members = cores[columns[k]] < 0 ? members + 1 : -1;
    if (members <= 0) continue;
    for (let k = start[i]; k < start[i + 1]; k++) if (isStrong(i, k)) cores[columns[k]] = count;
    cores[i] = count++;
  }
  const aggregateOf = cores.slice();
  for (let i = 0; i < inner; i++) {
    if (cores[i] < 0 && strongest[i] > 0) aggregateOf[i] = nearestAggregate(matrix, cores, i, STRONG * strongest[i]);
  }
  // What is left hangs on a much stiffer neighbour, and follows it.
  for (let i = 0; i < inner; i++) {
    if (aggregateOf[i] >= 0 || strongest[i] === 0) continue;
    aggregateOf[i] = nearestAggregate(matrix, aggregateOf, i, STRONG * strongest[i]);
    if (aggregateOf[i] < 0) aggregateOf[i] = count++;
  }
  return { aggregateOf, count };
}

/** I − ω D⁻¹ A, with weak and positive connections lumped into the diagonal. */
function filteredJacobi(
  algebra: Algebra,
  { rowCount, start, columns, values }: SparseMatrix,
  strongest: Float64Array,
): ArenaMatrix {
  const inner = strongest.length;
  const first = algebra.array(Uint32Array, rowCount + 1);
  const tied = algebra.array(Uint32Array, start[rowCount] + rowCount);
  const weights = algebra.vector(tied.length);
  for (let i = 0, at = 0; i < rowCount; i++) {
    const min = i < inner && strongest[i] > 0 ? SMOOTHED * strongest[i] : Infinity;
    let kept = 0;
    let sum = 0;
    for (let k = start[i], end = start[i + 1]; k < end; k++) {
      sum += values[k];
      if (columns[k] >= inner || -values[k] < min) continue;
      kept -= values[k];
      tied[at] = columns[k];
      weights[at++] = -values[k];
    }
    const scale = DAMPING / (kept + Math.max(0, sum));
    for (let k = first[i]; k < at; k++) weights[k] *= scale;
    tied[at] = i;
    weights[at++] = kept > 0 ? 1 - DAMPING : 1;
    first[i + 1] = at;
  }
  return algebra.adopt({ rowCount, columnCount: rowCount, start: first, columns: tied, values: weights });
}

/** Drops the small weights in place, and keeps the sum of each row. */
function truncate({ rowCount, start, columns, values }: SparseMatrix): void {
  for (let i = 0, from = 0, at = 0; i < rowCount; i++) {
    const end = start[i + 1];
    let largest = 0;
    let sum = 0;
    let kept = 0;
    for (let k = from; k < end; k++) {
      largest = Math.max(largest, values[k]);
      sum += values[k];
    }
    for (let k = from; k < end; k++) {
      if (values[k] < TRUNCATED * largest) continue;
      kept += values[k];
      columns[at] = columns[k];
      values[at++] = values[k];
    }
    for (let k = start[i]; k < at; k++) values[k] *= sum / kept;
    start[i + 1] = at;
    from = end;
  }
}

/** The last `border` unknowns stay as they are, last on the coarse level too. */
export function aggregationProlongation(
  algebra: Algebra,
  matrix: ArenaMatrix,
  border: number,
  isSmoothed: boolean,
): ArenaMatrix {
  const inner = matrix.rowCount - border;
  const strongest = strongestConnections(matrix, inner);
  const { aggregateOf, count } = aggregate(matrix, strongest);
  for (let k = 0; k < border; k++) aggregateOf[inner + k] = count + k;
  const lengths = algebra.array(Uint32Array, matrix.rowCount + 1);
  for (let i = 0; i < matrix.rowCount; i++) lengths[i + 1] = aggregateOf[i] < 0 ? 0 : 1;
  const plain = algebra.withRowLengths(lengths, count + border);
  plain.values.fill(1);
  for (let i = 0; i < matrix.rowCount; i++) if (aggregateOf[i] >= 0) plain.columns[plain.start[i]] = aggregateOf[i];
  if (!isSmoothed) return plain;
  const jacobi = filteredJacobi(algebra, matrix, strongest);
  const smoothed = algebra.product(jacobi, plain);
  algebra.release(jacobi, plain);
  truncate(smoothed);
  return smoothed;
}
