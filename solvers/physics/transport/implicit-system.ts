// Advection and diffusion in one system. Split, a fast fracture could give the rock no more than its own content a step.

import { groupBy, isSameArray, range } from "../../../core/arrays.js";
import { ConvergenceError } from "../../../core/errors.js";
import { multiply, norm, SparseBuilder, type SparseMatrix } from "../../../core/sparse.js";
import { biCgStab } from "../../linear/bicgstab.js";
import { flexibleGmres } from "../../linear/fgmres.js";
import { diagonalPlaces, incompleteLu, withFill } from "../../linear/ilu.js";
import type { Iteration } from "../../linear/krylov.js";
import type { Convergence, Operator } from "../../linear/solver.js";
import { downstreamPlaces } from "./advection.js";

/** Of the residual over the supply, and of the mass that a step loses over what it holds. */
const TOLERANCE = 1e-13;
const MASS_TOLERANCE = 1e-13;
/** Every correction reduces the residual by this factor at least. */
const MIN_REDUCTION = 1e-2;
const ROUGH_REDUCTION = 1e-4;
const MAX_CORRECTIONS = 4;
const ITERATIONS_BEFORE_FILL = 60;
const MAX_ITERATIONS = 5000;
const RESTART = 30;
/** A factor gets no more fill after so many rounds, or once it is neither small nor near the size of its matrix. */
const MAX_FILL = 6;
const SMALL_FACTOR = 1e6;
const MAX_GROWTH = 3;

/** A row of a matrix whose rows sum to zero, times x. Differences make what one cell loses exactly another's gain. */
export function netLoss({ start, columns, values }: SparseMatrix, row: number, x: Float64Array): number {
  let sum = 0;
  for (let k = start[row]; k < start[row + 1]; k++) sum += values[k] * (x[columns[k]] - x[row]);
  return sum;
}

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

/** What a substance's solves have learnt and cost. `fill` counts the rounds of `withFill`. */
export interface Effort {
  fill: number;
  iterations: number;
}

/** Its unknowns are the traces, if there is diffusion, and the elements. */
export class ImplicitSystem {
  private matrix: SparseMatrix | undefined;
  private terms: Terms | undefined;
  private place: Uint32Array = new Uint32Array(0);
  /** The matrix on the pattern of the factor. */
  private padded: { readonly fill: number; readonly matrix: SparseMatrix } | undefined;
  private factor: Operator | undefined;
  private factored: Float64Array = new Float64Array(0);
  private readonly shift: Float64Array;
  private readonly right: Float64Array;
  private readonly solution: Float64Array;
  private readonly fast: Iteration;
  private readonly safe: Iteration;

  constructor(
    private readonly traceCount: number,
    private readonly elementCount: number,
    private readonly effort: Effort,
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
    [this.fast, this.safe] = [biCgStab(...operators), flexibleGmres(...operators, RESTART)];
  }

  /**
   * Solves (terms + `diagonal`) c = `supply`. The diagonal goes by element, the others by trace and then by element.
   * `values` holds a guess with the prescribed values, and then the solution. `isRough` settles for a few digits.
   */
  solve(terms: Terms, diagonal: Float64Array, supply: Float64Array, values: Float64Array, isRough = false): void {
    const { traceCount, shift, right, solution } = this;
    const before = this.terms;
    const isKnown =
      before &&
      before.advection === terms.advection &&
      before.diffusion === terms.diffusion &&
      isSameArray(before.held, terms.held);
    if (!isKnown) this.assemble(terms);
    const { place } = this;
    for (let e = 0; e < diagonal.length; e++) shift[place[traceCount + e]] = diagonal[e];
    // The rounding of a stiff link would lose mass. Corrections to a residual of fluxes leave it in neither cell.
    for (let round = 0; round < (isRough ? 1 : MAX_CORRECTIONS); round++) {
      const [defect, turnover] = this.takeResidual(terms, diagonal, supply, values);
      const size = norm(right);
      if (size === 0 || (round > 0 && Math.abs(defect) <= MASS_TOLERANCE * turnover)) break;
      this.correct(isRough ? ROUGH_REDUCTION : Math.min(MIN_REDUCTION, (TOLERANCE * norm(supply)) / size || TOLERANCE));
      for (let i = 0; i < values.length; i++) values[i] += solution[place[i]];
    }
  }

  /** Fills `right`. Returns its sum, which is the mass lost per time, and the scale of that. */
  private takeResidual(
    { advection, diffusion }: Terms,
    diagonal: Float64Array,
    supply: Float64Array,
    values: Float64Array,
  ): [defect: number, turnover: number] {
    const { traceCount, place, shift, right, solution: carried } = this;
    if (advection) multiply(advection, values.subarray(traceCount), carried);
    let [defect, turnover] = [0, 0];
    for (let i = 0, e = -traceCount; i < values.length; i++, e++) {
      let residual = diffusion && (e >= 0 || shift[place[i]] === 0) ? -netLoss(diffusion, i, values) : 0;
      residual += supply[i];
      if (e >= 0) {
        residual -= diagonal[e] * values[i] + (advection ? carried[e] : 0);
        turnover += Math.abs(diagonal[e] * values[i]);
      }
      right[place[i]] = residual;
      defect += residual;
    }
    return [defect, turnover];
  }

  /** Solves for `right`. A preconditioner that is too weak gets more fill, and keeps it for later steps. */
  private correct(tolerance: number): void {
    const { right, solution, effort } = this;
    const attempt = (iterate: Iteration, maxIterations: number): Convergence | undefined => {
      const result = iterate(right, solution, { tolerance, maxIterations });
      effort.iterations += result.iterations;
      if (result.status === "converged" || result.status === "rounding") return undefined;
      if (!(result.residual < 1)) solution.fill(0);
      return result;
    };
    solution.fill(0);
    while (this.factorise()) {
      if (!attempt(this.fast, ITERATIONS_BEFORE_FILL * 2 ** effort.fill)) return;
      effort.fill++;
    }
    const failure = attempt(this.fast, MAX_ITERATIONS) && attempt(this.safe, MAX_ITERATIONS);
    if (failure && !(failure.residual < 100 * tolerance)) {
      const fault = `Transport did not converge in ${failure.iterations} iterations`;
      throw new ConvergenceError(fault, failure.residual, "Shorten time.step");
    }
  }

  /** Brings the factor up to date. Returns whether it could take more fill. */
  private factorise(): boolean {
    const matrix = this.matrix as SparseMatrix;
    const mayGrow = ({ columns }: SparseMatrix, fill: number): boolean =>
      fill < MAX_FILL && columns.length < Math.max(SMALL_FACTOR, MAX_GROWTH * matrix.columns.length);
    let padded = this.padded ?? { fill: 0, matrix };
    while (padded.fill < this.effort.fill && mayGrow(padded.matrix, padded.fill))
      padded = { fill: padded.fill + 1, matrix: withFill(padded.matrix) };
    // Single precision hides the last digits in which equal steps differ.
    const rounded = this.shift.map((value) => Math.fround(value) || value);
    if (padded !== this.padded || !isSameArray(rounded, this.factored))
      this.factor = incompleteLu(padded.matrix, rounded);
    [this.padded, this.factored] = [padded, rounded];
    return mayGrow(padded.matrix, padded.fill);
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
    this.padded = undefined;
    this.place = place;
    this.terms = terms;
  }
}
