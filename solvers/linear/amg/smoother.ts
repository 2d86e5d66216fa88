import { groupBy } from "../../../core/arrays.js";
import type { Algebra, ArenaMatrix } from "./algebra.js";

export interface Smoother {
  /** Sets the swept entries of x by a forward sweep from zero, and r to their residual in all rows. */
  begin(b: Float64Array, x: Float64Array, r: Float64Array): void;
  /** Improves x by a backward sweep. */
  end(b: Float64Array, x: Float64Array): void;
}

function colourChunks(touches: Uint8Array, count: number): Int32Array {
  const colourOf = new Int32Array(count);
  const takenAt = new Int32Array(count + 1).fill(-1);
  for (let c = 0; c < count; c++) {
    for (let d = 0; d < c; d++) if (touches[c * count + d] || touches[d * count + c]) takenAt[colourOf[d]] = c;
    while (takenAt[colourOf[c]] === c) colourOf[c]++;
  }
  return colourOf;
}

/** The chunks of each colour in the arena, in the order of each sweep. */
export function sweepsByColour(
  algebra: Algebra,
  colourOf: Int32Array,
): Record<"forwards" | "backwards", Uint32Array[]> {
  const colourCount = colourOf.reduce((most, colour) => Math.max(most, colour + 1), 0);
  const { start, items } = groupBy(colourOf, colourCount);
  const chunks = algebra.copy(items);
  const forwards = Array.from({ length: colourCount }, (_, c) => chunks.subarray(start[c], start[c + 1]));
  return { forwards, backwards: forwards.toReversed() };
}

/**
 * Gauss–Seidel on the first `rowCount` rows of a symmetric matrix. Chunks of rows that share no column get one colour
 * and are swept at once, so it is true Gauss–Seidel in one fixed order on any number of threads.
 */
export function gaussSeidel(algebra: Algebra, whole: ArenaMatrix, rowCount: number = whole.rowCount): Smoother {
  const { chunkCount, chunkRows, record } = algebra.adopt({ ...whole, rowCount });
  const inverse = algebra.vector(rowCount);
  const touches = algebra.array(Uint8Array, chunkCount * chunkCount);
  const work = algebra.array(Int32Array, 2 * chunkCount * algebra.threads);
  algebra.spread.survey(whole.chunkCount, whole.record, rowCount, chunkRows, chunkCount, work, inverse, touches);
  const { forwards, backwards } = sweepsByColour(algebra, colourChunks(touches, chunkCount));
  algebra.free(work, touches);
  return {
    begin(b, x, r) {
      algebra.assign(b, r);
      for (const colour of forwards) algebra.spread.sweepForwards(colour.length, colour, record, inverse, r, x);
    },
    end(b, x) {
      for (const colour of backwards) algebra.spread.sweepBackwards(colour.length, colour, record, inverse, b, x);
    },
  };
}
