import { List, shared } from "../../../core/arrays.js";
import { SparseBuilder } from "../../../core/sparse.js";
import type { System } from "../../linear/system.js";

/** Collects a system block by block. A point outside 0 to size − 1 is a prescribed one. */
export class SystemBuilder {
  private readonly start = new List(Uint32Array);
  private readonly valueStart = new List(Uint32Array);
  private readonly unknowns = new List(Int32Array);
  private readonly values = new List(Float64Array);

  constructor(private readonly size: number) {
    this.start.push(0);
    this.valueStart.push(0);
  }

  add(points: readonly number[], block: readonly number[]): void {
    for (const point of points) this.unknowns.push(point < this.size ? point : -1);
    for (const value of block) this.values.push(value);
    this.start.push(this.unknowns.length);
    this.valueStart.push(this.values.length);
  }

  readonly join = (a: number, b: number, conductance: number): void =>
    this.add([a, b], [conductance, -conductance, -conductance, conductance]);

  finish(): System {
    const { size, start, valueStart, unknowns, values } = this;
    const blocks = {
      count: start.length - 1,
      start: start.toShared(),
      unknowns: unknowns.toShared(),
      valueStart: valueStart.toShared(),
      values: values.toShared(),
    };
    return { size, blocks, penalty: { rows: new SparseBuilder(size).finish(), weights: shared(Float64Array, 0) } };
  }
}
