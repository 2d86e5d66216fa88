// Advection and diffusion in one system. Split, a fast fracture could give the rock no more than its own content a step.

import { groupBy, isSameArray, range } from "../../../core/arrays.js";
import { ConvergenceError } from "../../../core/errors.js";
import { multiply, SparseBuilder, type SparseMatrix } from "../../../core/sparse.js";
import { biCgStab } from "../../linear/bicgstab.js";
import { flexibleGmres } from "../../linear/fgmres.js";
import { diagonalPlaces, incompleteLu } from "../../linear/ilu.js";
import type { Iteration } from "../../linear/krylov.js";
import type { Operator } from "../../linear/solver.js";
import { downstreamPlaces } from "./advection.js";

/** The mass that a step loses is the sum of the residual, so it is solved to rounding. */
const STOP = { tolerance: 1e-14, maxIterations: 5000 };
const RESTART = 30;

export interface Terms {
  readonly advection: SparseMatrix | undefined;
  readonly diffusion: SparseMatrix | undefined;
  /** The traces whose concentration is prescribed. */
  readonly held: Uint32Array;
}

/** The elements go in the order of the flow, each trace just before the last of its elements. */
function placesOf({ advection, diffusion }: Terms, traceCount: number, elementCount: number): Uint32Array {
  const ranks = new Uint32Array(traceCount + elementCount);
  ranks.set(advection ? downstreamPlaces(advection) : range(elementCount), traceCount);
  for (let t = 0; diffusion && t < traceCount; t++) {
    for (let k = diffusion.start[t]; k < diffusion.start[t + 1]; k++) {
      if (diffusion.columns[k] >= traceCount) ranks[t] = Math.max(ranks[t], ranks[diffusion.columns[k]]);
    }
  }
  const place = new Uint32Array(ranks.length);
  groupBy(ranks, elementCount).items.forEach((unknown, at) => {
    place[unknown] = at;
  });
  return place;
}

/** Its unknowns are the traces, if there is diffusion, and the elements. */
export class ImplicitSystem {
  private matrix: SparseMatrix | undefined;
  private terms: Terms | undefined;
  private place: Uint32Array = new Uint32Array(0);
  private factor: Operator | undefined;
  private factored: Float64Array = new Float64Array(0);
  private readonly shift: Float64Array;
  private readonly right: Float64Array;
  private readonly solution: Float64Array;
  private readonly iterate: Iteration;

  constructor(
    private readonly traceCount: number,
    private readonly elementCount: number,
  ) {
    const size = traceCount + elementCount;
    this.shift = new Float64Array(size);
    this.right = new Float64Array(size);
    this.solution = new Float64Array(size);
    const apply = (x: Float64Array, y: Float64Array): void => {
      multiply(this.matrix as SparseMatrix, x, y);
      for (let i = 0; i < size; i++) y[i] += this.shift[i] * x[i];
    };
    const operators = [
      { size, apply },
      { size, apply: (b, x) => this.factor?.apply(b, x) },
    ] as [Operator, Operator];
    const [fast, safe] = [biCgStab(...operators), flexibleGmres(...operators, RESTART)];
    const guess = new Float64Array(size);
    this.iterate = (b, x, stop) => {
      guess.set(x);
      const first = fast(b, x, stop);
      if (first.status === "converged" || first.status === "rounding") return first;
      if (!(first.residual < 1)) x.set(guess);
      return safe(b, x, stop);
    };
  }

  /**
   * Solves (terms + `diagonal`) c = `supply`, both by element. `values` holds the traces and then the elements: a
   * guess with the prescribed values, and then the solution. Returns the number of iterations.
   */
  solve(terms: Terms, diagonal: Float64Array, supply: Float64Array, values: Float64Array): number {
    const { traceCount, shift, right, solution } = this;
    const before = this.terms;
    const isKnown =
      before &&
      before.advection === terms.advection &&
      before.diffusion === terms.diffusion &&
      isSameArray(before.held, terms.held);
    if (!isKnown) this.assemble(terms);
    const { place } = this;
    for (let i = 0; i < values.length; i++) solution[place[i]] = values[i];
    for (let t = 0; t < traceCount; t++) right[place[t]] = shift[place[t]] * values[t];
    for (let e = 0; e < diagonal.length; e++) {
      shift[place[traceCount + e]] = diagonal[e];
      right[place[traceCount + e]] = supply[e];
    }
    // Single precision hides the last digits in which equal steps differ.
    const rounded = shift.map((value) => Math.fround(value) || value);
    if (!isKnown || !isSameArray(rounded, this.factored))
      this.factor = incompleteLu(this.matrix as SparseMatrix, rounded);
    this.factored = rounded;
    const { status, iterations, residual } = this.iterate(right, solution, STOP);
    if (status !== "converged" && status !== "rounding" && !(residual < 100 * STOP.tolerance)) {
      throw new ConvergenceError(
        `Transport did not converge in ${iterations} iterations`,
        residual,
        "Shorten time.step",
      );
    }
    for (let i = 0; i < values.length; i++) values[i] = solution[place[i]];
    return iterations;
  }

  /** A trace that is prescribed, or that nothing diffuses through, keeps its value: its row is only the shift. */
  private assemble(terms: Terms): void {
    const { advection, diffusion, held } = terms;
    const { traceCount, shift } = this;
    const size = traceCount + this.elementCount;
    const place = placesOf(terms, traceCount, this.elementCount);
    const unknownAt = new Uint32Array(size);
    for (let i = 0; i < size; i++) unknownAt[place[i]] = i;
    shift.fill(0);
    if (diffusion) {
      const diagonal = diagonalPlaces(diffusion);
      for (const t of held) shift[place[t]] = diffusion.values[diagonal[t]];
      for (let t = 0; t < traceCount; t++) if (diffusion.values[diagonal[t]] === 0) shift[place[t]] = 1e-100;
    }
    const builder = new SparseBuilder(size);
    const copyRow = ({ start, columns, values }: SparseMatrix, row: number, offset: number): void => {
      for (let k = start[row]; k < start[row + 1]; k++) builder.add(place[offset + columns[k]], values[k]);
    };
    for (const i of unknownAt) {
      builder.add(place[i], 0);
      if (diffusion && (i >= traceCount || shift[place[i]] === 0)) copyRow(diffusion, i, 0);
      if (advection && i >= traceCount) copyRow(advection, i - traceCount, traceCount);
      builder.endRow();
    }
    this.matrix = builder.finish();
    this.place = place;
    this.terms = terms;
  }
}
