// biome-ignore-all lint/style/useImportType: AssemblyScript has no such import.
import { addLanes, addProduct, Integers, Reals } from "../wasm/arrays.as";

/** A matrix by rows; see `ArenaMatrix` in `algebra.ts`. */
@unmanaged
export class Matrix {
  rowCount: i32;
  chunkRows: i32;
  start: Integers;
  columns: Integers;
  values: Reals;

  @inline chunkEnd(chunk: i32): i32 {
    return min(this.rowCount, (chunk + 1) * this.chunkRows);
  }

  /** r −= times · row i */
  @inline subtractRow(i: i32, times: f64, r: Reals): void {
    const columns = this.columns;
    const values = this.values;
    for (let k = this.start[i], last = this.start[i + 1]; k < last; k++) r[columns[k]] -= times * values[k];
  }

  @inline rowTimes(i: i32, x: Reals): f64 {
    let column = this.columns.from(this.start[i]);
    let value = this.values.from(this.start[i]);
    let left = this.start[i + 1] - this.start[i];
    let sums = f64x2.splat(0);
    for (; left > 1; left -= 2, column = column.from(2), value = value.from(2)) {
      const pair = v128.load64_lane(x.address(column[1]), v128.load64_zero(x.address(column[0])), 1);
      sums = addProduct(sums, value.pair(0), pair);
    }
    return left > 0 ? addLanes(sums) + value[0] * x[column[0]] : addLanes(sums);
  }
}
