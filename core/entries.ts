import { groupBy, List } from "./arrays.js";
import { SparseBuilder, type SparseMatrix } from "./sparse.js";

/** Collects the entries of a square matrix in any order. Every row gets a diagonal entry. */
export class Entries {
  private readonly rows = new List(Uint32Array);
  private readonly columns = new List(Uint32Array);
  private readonly values = new List(Float64Array);

  constructor(readonly size: number) {}

  add(row: number, column: number, value: number): void {
    if (value === 0) return;
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }

  /** A flux of `forward` × the value at `from` + `backward` × that at `to`, out of the one and into the other. */
  addFlux(from: number, to: number, forward: number, backward: number): void {
    this.add(from, from, forward);
    this.add(from, to, backward);
    this.add(to, from, -forward);
    this.add(to, to, -backward);
  }

  finish(): SparseMatrix {
    const { start, items } = groupBy(this.rows.view(), this.size);
    const builder = new SparseBuilder(this.size);
    for (let row = 0; row < this.size; row++) {
      builder.add(row, 0);
      for (let k = start[row]; k < start[row + 1]; k++)
        builder.add(this.columns.data[items[k]], this.values.data[items[k]]);
      builder.endRow();
    }
    return builder.finish();
  }
}
