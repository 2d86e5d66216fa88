import { List } from "../../core/arrays.js";
import { SparseBuilder, type SparseMatrix } from "../../core/sparse.js";
import { vector } from "../../core/vectors.js";
import { type Elements, SIDES } from "../../meshes/elements.js";
import type { CutCells } from "../cells/polyhedra.js";
import { polyhedraAt } from "../cells/polyhedra.js";
import { Metric } from "../cells/polytope.js";
import { onHigher, onLower, type Points } from "./points.js";

/** Collects the rows R − T of a coupling. */
export class RowWriter {
  private readonly rows: SparseBuilder;
  private readonly weights = new List(Float64Array);

  /** See `EmbeddedRows`. */
  readonly embedded = { row: new List(Int32Array), area: new List(Float64Array), kink: new List(Float64Array) };

  private readonly metric: Metric;
  private readonly offset = vector();

  constructor(
    private readonly elements: Elements,
    readonly cut?: CutCells,
  ) {
    this.rows = new SparseBuilder(SIDES * elements.count + (cut?.weight.length ?? 0));
    this.metric = new Metric(elements);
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

  /**
   * The linear function through an element's traces, Σ (1 − d λᵢ) pᵢ, at the coordinates λ from weights[at]. In a cut
   * element it is that of the sub-cell that holds the point, or the mean of those on whose border it lies.
   */
  addLinear(element: number, weights: Float64Array, at: number, factor: number): void {
    const { cut } = this;
    if (cut && cut.ofCell[element] >= 0) {
      const found = polyhedraAt(cut, element, weights, at);
      for (const p of found) this.addPolyhedron(cut, p, weights, at, factor / found.length);
      if (found.length === 0)
        this.addPolyhedron(cut, cut.first[element], cut.centre, SIDES * cut.first[element], factor);
      return;
    }
    const d = this.elements.dim[element];
    for (let i = 0; i <= d; i++) this.addSide(SIDES * element + i, factor * (1 - d * weights[at + i]));
  }

  private addPolyhedron(cut: CutCells, p: number, weights: Float64Array, at: number, factor: number): void {
    const { weight, gradient } = cut;
    const [x, y, z] = this.metric
      .load(cut.element[cut.cell[p]])
      .between(cut.centre, SIDES * p, weights, at, this.offset);
    for (let k = cut.start[p]; k < cut.start[p + 1]; k++) {
      const value = weight[k] + gradient[3 * k] * x + gradient[3 * k + 1] * y + gradient[3 * k + 2] * z;
      this.addSide(SIDES * this.elements.count + k, factor * value);
    }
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
