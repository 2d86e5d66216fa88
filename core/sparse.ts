import { List, shared } from "./arrays.js";

/** Row r has the entries values[k] in columns[k], for k from start[r] up to start[r + 1]. */
export interface SparseMatrix {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly start: Uint32Array;
  readonly columns: Uint32Array;
  readonly values: Float64Array;
}

/** Builds a matrix row by row. Entries of a row in one column are summed, and columns end up sorted. */
export class SparseBuilder {
  private readonly start = new List(Uint32Array);
  private readonly columns = new List(Uint32Array);
  private readonly values = new List(Float64Array);
  private readonly sums: Float64Array;
  private readonly isOpen: Uint8Array;

  /** `entries` is how many are expected, if that is known. */
  constructor(
    private readonly columnCount: number,
    entries = 0,
  ) {
    this.columns.reserve(entries);
    this.values.reserve(entries);
    this.sums = new Float64Array(columnCount);
    this.isOpen = new Uint8Array(columnCount);
    this.start.push(0);
  }

  get rowCount(): number {
    return this.start.length - 1;
  }

  add(column: number, value: number): void {
    if (this.isOpen[column] === 0) {
      this.isOpen[column] = 1;
      this.columns.push(column);
    }
    this.sums[column] += value;
  }

  endRow(): void {
    const from = this.values.length;
    const to = this.columns.length;
    const columns = this.columns.data;
    sortRange(columns, from, to);
    for (let k = from; k < to; k++) {
      this.values.push(this.sums[columns[k]]);
      this.sums[columns[k]] = 0;
      this.isOpen[columns[k]] = 0;
    }
    this.start.push(to);
  }

  finish(): SparseMatrix {
    const { rowCount, columnCount, start, columns, values } = this;
    return { rowCount, columnCount, start: start.toShared(), columns: columns.toShared(), values: values.toShared() };
  }
}

export function sortRange(items: Uint32Array, from: number, to: number): void {
  if (to - from > 32) {
    items.subarray(from, to).sort();
    return;
  }
  for (let i = from + 1; i < to; i++) {
    const item = items[i];
    let j = i;
    for (; j > from && items[j - 1] > item; j--) items[j] = items[j - 1];
    items[j] = item;
  }
}

/** y = A x */
export function multiply({ rowCount, start, columns, values }: SparseMatrix, x: Float64Array, y: Float64Array): void {
  for (let r = 0; r < rowCount; r++) {
    let sum = 0;
    for (let k = start[r], end = start[r + 1]; k < end; k++) sum += values[k] * x[columns[k]];
    y[r] = sum;
  }
}

/** `allocate` makes the result's zeroed arrays. */
export function transpose(matrix: SparseMatrix, allocate: typeof shared = shared): SparseMatrix {
  const entryCount = matrix.start[matrix.rowCount];
  const start = allocate(Uint32Array, matrix.columnCount + 1);
  for (let k = 0; k < entryCount; k++) start[matrix.columns[k] + 1]++;
  for (let c = 0; c < matrix.columnCount; c++) start[c + 1] += start[c];
  const next = new Uint32Array(start);
  const columns = allocate(Uint32Array, entryCount);
  const values = allocate(Float64Array, entryCount);
  for (let r = 0; r < matrix.rowCount; r++) {
    for (let k = matrix.start[r]; k < matrix.start[r + 1]; k++) {
      const at = next[matrix.columns[k]]++;
      columns[at] = r;
      values[at] = matrix.values[k];
    }
  }
  return { rowCount: matrix.columnCount, columnCount: matrix.rowCount, start, columns, values };
}

/** Moves column c to `target[c]`, summing those that meet and dropping those with a negative target. */
export function mapColumns(matrix: SparseMatrix, target: ArrayLike<number>, columnCount: number): SparseMatrix {
  const builder = new SparseBuilder(columnCount, matrix.start[matrix.rowCount]);
  for (let r = 0; r < matrix.rowCount; r++) {
    for (let k = matrix.start[r]; k < matrix.start[r + 1]; k++) {
      if (target[matrix.columns[k]] >= 0) builder.add(target[matrix.columns[k]], matrix.values[k]);
    }
    builder.endRow();
  }
  return builder.finish();
}

export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

export function norm(x: Float64Array): number {
  return Math.sqrt(dot(x, x));
}
