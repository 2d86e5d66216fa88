import { List } from "../../core/arrays.js";
import { SparseBuilder, type SparseMatrix } from "../../core/sparse.js";
import { type Elements, SIDES } from "../../meshes/elements.js";
import { onHigher, onLower, type Points } from "./points.js";

/** Collects the rows R − T of a coupling. */
export class RowWriter {
  private readonly rows: SparseBuilder;
  private readonly weights = new List(Float64Array);

  constructor(private readonly elements: Elements) {
    this.rows = new SparseBuilder(SIDES * elements.count);
  }

  /** The rows so far, and so the number of the open one. */
  get count(): number {
    return this.weights.length;
  }

  addSide(side: number, factor: number): void {
    if (factor !== 0) this.rows.add(side, factor);
  }

  /** The mean of an element's traces. */
  addMean(element: number, factor: number): void {
    const count = this.elements.dim[element] + 1;
    for (let i = 0; i < count; i++) this.addSide(SIDES * element + i, factor / count);
  }

  /** The linear function through an element's traces, Σ (1 − d λᵢ) pᵢ, at the coordinates λ from weights[at]. */
  addLinear(element: number, weights: Float64Array, at: number, factor: number): void {
    const d = this.elements.dim[element];
    for (let i = 0; i <= d; i++) this.addSide(SIDES * element + i, factor * (1 - d * weights[at + i]));
  }

  /** The lower element's linear function minus the higher one's, at a point. */
  addGap({ lower, higher, weights }: Points, point: number, factor: number): void {
    this.addLinear(lower.data[point], weights.data, onLower(point), factor);
    this.addLinear(higher.data[point], weights.data, onHigher(point), -factor);
  }

  endRow(weight: number): void {
    this.rows.endRow();
    this.weights.push(weight);
  }

  finish(): { rows: SparseMatrix; weights: Float64Array } {
    return { rows: this.rows.finish(), weights: this.weights.toShared() };
  }
}
