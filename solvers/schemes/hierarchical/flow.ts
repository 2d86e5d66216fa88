// Steady flow and steps in time on a hierarchical grid.

import { indicesWhere } from "../../../core/arrays.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import type { SolverSettings } from "../../linear/settings.js";
import { assembleMatrix } from "../../linear/system.js";
import { type Balanced, Imbalance } from "../balanced-solve.js";
import type { SchemeOptions } from "../session.js";
import { SolverSession } from "../session.js";
import { applyGrid, type HierarchicalGrid } from "./grid.js";
import { setUpStepSolver } from "./multipliers.js";
import type { Coefficients } from "./stencil.js";
import { floatingCells, type StepMatrix, solveMultipliers, stepSystem } from "./system.js";

/** The data of a problem at one time. Heads are counted from a datum. */
export interface Conditions {
  /** By subdomain. */
  readonly coefficients: readonly Coefficients[];
  /** By place in a vector: a cell's source, or the inflow through an outer edge at a head of zero. */
  readonly load: Float64Array;
  /** By cell: how much its source falls with its head. */
  readonly leakage: Float64Array;
  /** By multiplier: its prescribed head, or NaN. */
  readonly fixed: Float64Array;
  /** By multiplier: how much the inflow falls with its head. */
  readonly reaction: Float64Array;
}

/** What each cell stores in time: it takes up `weight` × (its head − `from`) − `carried`. */
interface Storing {
  readonly weight: Float64Array;
  readonly from: Float64Array;
  readonly carried: Float64Array;
}

/** Step lengths differ by rounding, and the iteration on the true residual makes up for that. */
const SAME_MATRIX = 1e-9;

function isSameMatrix(one: StepMatrix, other: StepMatrix): boolean {
  if (one.coefficients !== other.coefficients || one.rim.some((unknown, k) => unknown !== other.rim[k])) return false;
  for (let i = 0; i < one.diagonal.length; i++) {
    if (Math.abs(one.diagonal[i] - other.diagonal[i]) > SAME_MATRIX * one.diagonal[i]) return false;
  }
  return true;
}

export class HierarchicalFlow {
  /** The heads of the cells and the multipliers. */
  readonly heads: Float64Array;
  /** By cell: its source less its outflow. By multiplier: the inflow through it. */
  readonly rates: Float64Array;
  readonly session: SolverSession;
  private prepared: (StepMatrix & { free: Uint32Array }) | undefined;

  constructor(
    readonly grid: HierarchicalGrid,
    private readonly settings: SolverSettings,
    private readonly options: SchemeOptions,
  ) {
    this.session = new SolverSession(options);
    this.heads = new Float64Array(grid.size);
    this.rates = new Float64Array(grid.size);
  }

  /** The matrix of the last solve, and its solution. */
  lastSystem(): { matrix: SparseMatrix; solution: Float64Array } | undefined {
    const { prepared } = this;
    return prepared && { matrix: assembleMatrix(stepSystem(prepared)), solution: this.unknownsOf(prepared.free) };
  }

  /** The matrix, and the multipliers that are among its unknowns. */
  private matrixOf(
    { coefficients, leakage, fixed, reaction }: Conditions,
    weight?: Float64Array,
  ): StepMatrix & { free: Uint32Array } {
    const { lattice, subdomains, cellCount } = this.grid;
    const free = indicesWhere(fixed.length, (k) => Number.isNaN(fixed[k]));
    const unknownOf = new Int32Array(fixed.length).fill(-1);
    const diagonal = new Float64Array(cellCount + free.length);
    for (let c = 0; c < cellCount; c++) diagonal[c] = leakage[c] + (weight ? weight[c] : 0);
    free.forEach((multiplier, k) => {
      unknownOf[multiplier] = cellCount + k;
      diagonal[cellCount + k] = reaction[multiplier];
    });
    return {
      lattice,
      subdomains,
      rim: this.grid.rim.map((at) => unknownOf[at - cellCount]),
      coefficients,
      diagonal,
      free,
    };
  }

  /** Sets the prescribed heads, and brings the other multipliers into balance with the cells: N Λ = T − Qᵀ P. */
  makeConsistent(conditions: Conditions): void {
    const { cellCount } = this.grid;
    const matrix = this.matrixOf(conditions);
    this.prescribe(conditions);
    const residual = new Float64Array(matrix.diagonal.length);
    this.residualOf(conditions, matrix.free, undefined, residual);
    const correction = solveMultipliers(matrix, residual.subarray(cellCount), this.options);
    matrix.free.forEach((multiplier, k) => {
      this.heads[cellCount + multiplier] += correction[k];
    });
    this.residualOf(conditions, matrix.free, undefined, residual);
  }

  solveSteady(conditions: Conditions): Balanced {
    return this.solve(conditions, undefined);
  }

  /**
   * A step of Crank–Nicolson (16) to the time of `conditions`; `capacity` is the storage of each cell per unit of head.
   * Without `carries` it is a step of implicit Euler of half that length, which has the same matrix.
   */
  step(conditions: Conditions, capacity: Float64Array, length: number, carries: boolean): Balanced {
    const [weight, carried] = [new Float64Array(capacity.length), new Float64Array(capacity.length)];
    for (let c = 0; c < capacity.length; c++) {
      weight[c] = (2 * capacity[c]) / length;
      if (carries && capacity[c] > 0) carried[c] = this.rates[c];
    }
    return this.solve(conditions, { weight, carried, from: this.heads.slice(0, capacity.length) });
  }

  private unknownsOf(free: Uint32Array): Float64Array {
    const { heads, grid } = this;
    const x = new Float64Array(grid.cellCount + free.length);
    x.set(heads.subarray(0, grid.cellCount));
    for (let k = 0; k < free.length; k++) x[grid.cellCount + k] = heads[grid.cellCount + free[k]];
    return x;
  }

  private prescribe({ fixed }: Conditions): void {
    for (let k = 0; k < fixed.length; k++) if (!Number.isNaN(fixed[k])) this.heads[this.grid.cellCount + k] = fixed[k];
  }

  /** Updates `rates`, writes the residual of the unknowns, and returns the imbalance. */
  private residualOf(
    conditions: Conditions,
    free: Uint32Array,
    storing: Storing | undefined,
    out: Float64Array,
  ): Imbalance {
    const { grid, heads, rates } = this;
    const { cellCount } = grid;
    const { load, leakage, fixed, reaction } = conditions;
    const imbalance = new Imbalance();
    applyGrid(grid, conditions.coefficients, heads, rates);
    for (let c = 0; c < cellCount; c++) {
      const stored = storing ? storing.weight[c] * (heads[c] - storing.from[c]) - storing.carried[c] : 0;
      const source = load[c] - leakage[c] * heads[c];
      rates[c] = source - rates[c];
      out[c] = rates[c] - stored;
      imbalance.add(source);
      imbalance.add(-stored);
    }
    for (let k = 0; k < free.length; k++) {
      const at = cellCount + free[k];
      const supplied = load[at] - reaction[free[k]] * heads[at];
      out[cellCount + k] = supplied - rates[at];
      rates[at] = supplied;
    }
    for (let k = 0; k < fixed.length; k++) imbalance.add(rates[cellCount + k]);
    return imbalance;
  }

  private solve(conditions: Conditions, storing: Storing | undefined): Balanced {
    const { grid, heads, session } = this;
    const matrix = this.matrixOf(conditions, storing?.weight);
    const { free } = matrix;
    if (!this.prepared || !isSameMatrix(matrix, this.prepared)) {
      this.options.judge({ cells: floatingCells(matrix), nodes: new Int32Array(0) });
      session.setUp(matrix.diagonal.length, () => setUpStepSolver(matrix, this.settings, this.options));
      this.prepared = matrix;
    }
    this.prescribe(conditions);
    const residual = (unknowns: Float64Array, out: Float64Array): Imbalance => {
      heads.set(unknowns.subarray(0, grid.cellCount));
      for (let k = 0; k < free.length; k++) heads[grid.cellCount + free[k]] = unknowns[grid.cellCount + k];
      return this.residualOf(conditions, free, storing, out);
    };
    const leastScale = storing ? session.restingScale : 0;
    return session.solve({ residual }, this.unknownsOf(free), this.settings.tolerance, leastScale);
  }
}
