import type { SparseMatrix } from "../../../core/sparse.js";
import type { Space } from "../space.js";
import { Arena } from "../wasm/arena.js";
import { outOfMemory } from "../wasm/heap.js";

/** A matrix in an arena. Its columns are in no order, and one may occur twice in a row. */
export interface ArenaMatrix extends SparseMatrix {
  /** Kernels work on chunks of this many rows, a power of two that does not depend on the threads. */
  readonly chunkRows: number;
  readonly chunkCount: number;
  readonly record: Uint32Array;
}

const CHUNK_ENTRIES = 24_000;
const MAX_CHUNKS = 2048;
const MAX_PARTS = 4;
const VECTOR_CHUNK = 16_384;

/** The first parameters of both kernels of a product. */
type ProductOperands = [a: Uint32Array, b: Uint32Array, c: Uint32Array, marks: Int32Array, width: number];

export function entriesOf(matrix: SparseMatrix): number {
  return matrix.start[matrix.rowCount];
}

/** An arena with sparse linear algebra on its threads. */
export class Algebra extends Arena {
  /** For a matrix whose arrays are in the arena already. */
  adopt({ rowCount, columnCount, start, columns, values }: SparseMatrix): ArenaMatrix {
    const wanted = Math.max(1, (CHUNK_ENTRIES * rowCount) / (start[rowCount] + rowCount + 1), rowCount / MAX_CHUNKS);
    const chunkRows = 2 ** Math.ceil(Math.log2(wanted));
    const record = this.record([rowCount, chunkRows, start, columns, values]);
    return {
      rowCount,
      columnCount,
      start,
      columns,
      values,
      chunkRows,
      chunkCount: Math.ceil(rowCount / chunkRows),
      record,
    };
  }

  copyMatrix(matrix: SparseMatrix): ArenaMatrix {
    const { start, columns, values } = matrix;
    return this.adopt({ ...matrix, start: this.copy(start), columns: this.copy(columns), values: this.copy(values) });
  }

  /** A matrix to be filled, given the length of row i in start[i + 1]. `start` is in the arena. */
  withRowLengths(start: Uint32Array, columnCount: number): ArenaMatrix {
    let entries = 0;
    for (let i = 1; i < start.length; i++) {
      entries += start[i];
      start[i] = entries;
    }
    if (entries >= 2 ** 31) throw outOfMemory(12 * entries);
    const [columns, values] = [this.array(Uint32Array, entries), this.array(Float64Array, entries)];
    return this.adopt({ rowCount: start.length - 1, columnCount, start, columns, values });
  }

  release(...matrices: ArenaMatrix[]): void {
    for (const { start, columns, values, record } of matrices) this.free(start, columns, values, record);
  }

  /** Ranges for a kernel in which every thread reads all, and writes to its own range alone. */
  divide(length: number): { parts: number; width: number } {
    const parts = Math.min(this.threads, MAX_PARTS, Math.ceil(length / VECTOR_CHUNK));
    return { parts, width: Math.ceil(length / Math.max(1, parts)) };
  }

  transposed(matrix: ArenaMatrix): ArenaMatrix {
    const { parts, width } = this.divide(matrix.columnCount);
    const lengths = this.array(Uint32Array, matrix.columnCount + 1);
    this.spread.countColumns(parts, matrix.record, width, lengths);
    const transpose = this.withRowLengths(lengths, matrix.rowCount);
    const next = this.copy(lengths);
    this.spread.fillTranspose(parts, matrix.record, width, next, transpose.record);
    this.free(next);
    return transpose;
  }

  /** A B, plus C if it is given. */
  product(a: ArenaMatrix, b: ArenaMatrix, c?: ArenaMatrix): ArenaMatrix {
    return this.measureProduct(a, b, c, (lengths, operands, room) => {
      const product = this.withRowLengths(this.copy(lengths), b.columnCount);
      const [lists, totals] = [this.array(Int32Array, room), this.vector(room)];
      this.spread.fillProduct(a.chunkCount, ...operands, lists, totals, product.record);
      this.free(lists, totals);
      return product;
    });
  }

  productEntries(a: ArenaMatrix, b: ArenaMatrix): number {
    return this.measureProduct(a, b, undefined, (lengths) => lengths.reduce((sum, length) => sum + length, 0));
  }

  /** Hands `use` the lengths of the product's rows, the kernels' operands and the size of their work space. */
  private measureProduct<T>(
    a: ArenaMatrix,
    b: ArenaMatrix,
    c: ArenaMatrix | undefined,
    use: (lengths: Uint32Array, operands: ProductOperands, room: number) => T,
  ): T {
    const width = b.columnCount + 32; // Keeps the threads' work spaces on different cache lines.
    const marks = this.array(Int32Array, width * this.threads);
    const noRows = this.record([0]);
    const lengths = this.array(Uint32Array, a.rowCount + 1);
    const operands: ProductOperands = [a.record, b.record, c?.record ?? noRows, marks, width];
    this.spread.countProduct(a.chunkCount, ...operands, lengths);
    const result = use(lengths, operands, marks.length);
    this.free(marks, noRows, lengths);
    return result;
  }

  /** R A P */
  galerkin(restriction: ArenaMatrix, matrix: ArenaMatrix, prolongation: ArenaMatrix): ArenaMatrix {
    const half = this.product(matrix, prolongation);
    const coarse = this.product(restriction, half);
    this.release(half);
    return coarse;
  }

  /** Jᵀ J + C, which takes the place of C. */
  addGram(rows: ArenaMatrix, c: ArenaMatrix): ArenaMatrix {
    if (rows.rowCount === 0) return c;
    const columns = this.transposed(rows);
    const sum = this.product(columns, rows, c);
    this.release(columns, c);
    return sum;
  }

  /** y = A x */
  multiply(a: ArenaMatrix, x: Float64Array, y: Float64Array): void {
    this.spread.multiply(a.chunkCount, a.record, x, y);
  }

  /** y = b + sign A x, where y may be b. */
  multiplyAdd(a: ArenaMatrix, x: Float64Array, sign: number, b: Float64Array, y: Float64Array): void {
    this.spread.multiplyAdd(a.chunkCount, a.record, x, sign, b, y);
  }

  /** y = x */
  assign(x: Float64Array, y: Float64Array): void {
    this.spread.assign(Math.ceil(x.length / VECTOR_CHUNK), x.length, VECTOR_CHUNK, x, y);
  }

  /** y += diag(d) x */
  addScaled(d: Float64Array, x: Float64Array, y: Float64Array): void {
    this.spread.addScaled(Math.ceil(d.length / VECTOR_CHUNK), d.length, VECTOR_CHUNK, d, x, y);
  }

  vector(size: number): Float64Array {
    return this.array(Float64Array, size);
  }

  space(size: number): Space {
    const sums = this.vector(Math.ceil(size / VECTOR_CHUNK));
    const total = (): number => sums.reduce((sum, ofChunk) => sum + ofChunk, 0);
    return {
      vector: () => this.vector(size),
      dot: (x, y) => {
        this.spread.dotChunk(sums.length, size, VECTOR_CHUNK, sums, x, y);
        return total();
      },
      combine: (a, x, b, y) => {
        this.spread.combine(sums.length, size, VECTOR_CHUNK, sums, a, x, b, y);
        return total();
      },
    };
  }
}
