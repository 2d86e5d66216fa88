import { groupBy, shared } from "../../core/arrays.js";
import { SparseBuilder, type SparseMatrix, transpose } from "../../core/sparse.js";

/** Small dense symmetric matrices, one an element, that add up to a sparse one. */
export interface Blocks {
  readonly count: number;
  /** Block b acts on unknowns[start[b]] up to unknowns[start[b + 1]]. A negative entry is a prescribed value. */
  readonly start: Uint32Array;
  readonly unknowns: Int32Array;
  /** Its n × n values start at values[valueStart[b]]. */
  readonly valueStart: Uint32Array;
  readonly values: Float64Array;
}

/** The term Jᵀ diag(weights) J. Its weights may exceed the blocks by many orders of magnitude. */
export interface Penalty {
  readonly rows: SparseMatrix;
  readonly weights: Float64Array;
}

/** Where the unknowns lie: each is the mean value over a simplex of up to three nodes. */
export interface Layout {
  readonly xyz: Float64Array;
  /** Three entries an unknown, filled up with −1. */
  readonly nodes: Int32Array;
  /** If some lie elsewhere: each unknown's value for a linear function, from four nodes filled up with −1, and their weights. */
  readonly interpolation?: { readonly nodes: Int32Array; readonly weights: Float64Array };
}

/** A symmetric positive definite matrix, kept as the sum that it came from. */
export interface System {
  readonly size: number;
  readonly blocks: Blocks;
  readonly penalty: Penalty;
  readonly layout?: Layout;
  /** By block: its material's coefficient, for the ρ weights of BDDC. */
  readonly coefficients?: () => Float64Array;
}

/** Both triangles of the matrix, with sorted columns. */
export function assembleMatrix({ size, blocks, penalty }: System): SparseMatrix {
  const { start, unknowns, valueStart, values } = blocks;
  const blockOf = shared(Uint32Array, unknowns.length);
  for (let b = 0; b < blocks.count; b++) for (let k = start[b]; k < start[b + 1]; k++) blockOf[k] = b;
  const places = groupBy(unknowns, size);
  const { rows, weights } = penalty;
  const rowsAt = transpose(rows);
  const builder = new SparseBuilder(size);
  for (let i = 0; i < size; i++) {
    for (let at = places.start[i]; at < places.start[i + 1]; at++) {
      const b = blockOf[places.items[at]];
      const n = start[b + 1] - start[b];
      const row = valueStart[b] + (places.items[at] - start[b]) * n;
      for (let j = 0; j < n; j++) if (unknowns[start[b] + j] >= 0) builder.add(unknowns[start[b] + j], values[row + j]);
    }
    for (let at = rowsAt.start[i]; at < rowsAt.start[i + 1]; at++) {
      const r = rowsAt.columns[at];
      for (let k = rows.start[r]; k < rows.start[r + 1]; k++) {
        builder.add(rows.columns[k], weights[r] * (rowsAt.values[at] * rows.values[k]));
      }
    }
    builder.endRow();
  }
  return builder.finish();
}
