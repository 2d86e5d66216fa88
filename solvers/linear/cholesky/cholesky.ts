import { threadCount } from "../../../core/pool.js";
import { type RunOptions, report } from "../../../core/run-options.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import type { Preconditioner } from "../solver.js";
import { Arena } from "../wasm/arena.js";
import { type Analysis, analyse, orderPattern, PANEL_WIDTH } from "./analysis.js";

/** Less work than this is done before a worker has started. */
const FLOPS_FOR_THREADS = 5e8;
/** Progress is reported, and an abort noticed, after this many tasks a thread. */
const TASKS_A_REPORT = 32;

function bytesOf({ valueStart, rows, updates, order }: Analysis): number {
  return 8 * (valueStart[valueStart.length - 1] + rows.length) + 4 * updates.length + 64 * order.length;
}

/** The factor L Lᵀ of a symmetric positive definite matrix. As an operator it is the matrix's inverse. */
export class Cholesky implements Preconditioner {
  readonly size: number;
  /** Pivots of the last factorisation that were not positive beyond rounding. If there are any, L Lᵀ is not the matrix. */
  lostPivots = 0;
  private readonly arena: Arena;
  /** The panels. */
  readonly values: Float64Array;
  private readonly states: Int32Array;
  private readonly x: Float64Array;
  private readonly record: Uint32Array;
  private outer: Float64Array | undefined;
  private isFresh = true;

  /** Takes the memory, in `host` if the factor is part of a larger solver. `factorise` fills it. */
  constructor(
    readonly analysis: Analysis,
    private readonly options: RunOptions = {},
    private readonly host?: Arena,
  ) {
    const { first, rowStart, rowCount, rows, valueStart, updateStart, updates, tasks, order, slotRows } = analysis;
    const arena = host ?? new Arena(bytesOf(analysis), analysis.flops < FLOPS_FOR_THREADS ? 1 : threadCount(options));
    this.arena = arena;
    this.size = order.length;
    // A tile may read one row past the last panel.
    this.values = arena.array(Float64Array, valueStart[rowCount.length] + PANEL_WIDTH);
    this.states = arena.array(Int32Array, rowCount.length);
    this.x = arena.array(Float64Array, this.size + analysis.slots.length);
    const places = arena.array(Int32Array, this.size * arena.threads);
    const structure = [first, rowStart, rowCount, rows, valueStart, updateStart, updates, tasks, order, slotRows];
    const copies = structure.map((array) => arena.copy(array));
    this.record = arena.record([this.size, analysis.eliminated, ...copies, this.values, this.states, places, this.x]);
  }

  /** Factorises the matrix that has these values on the analysed pattern. It may be called again and again. */
  factorise(values: Float64Array): this {
    const { targets, tasks } = this.analysis;
    const factor = this.values;
    if (!this.isFresh) this.arena.zero(factor);
    this.isFresh = false;
    this.states.fill(0);
    for (let k = 0; k < targets.length; k++) if (targets[k] >= 0) factor[targets[k]] += values[k];
    const taskCount = tasks.length / 2;
    const batch = TASKS_A_REPORT * this.arena.threads;
    for (let task = 0; task < taskCount; task += batch) {
      if (task > 0) report(this.options, "factorise", task / taskCount);
      this.arena.run.factorisePanels(Math.min(batch, taskCount - task), this.record, task);
    }
    this.lostPivots = this.states.reduce((sum, state) => sum + state - 1, 0);
    return this;
  }

  /** x = A⁻¹ b. They may be one array, and may hold several vectors one after another. */
  apply(b: Float64Array, x: Float64Array): void {
    const { size } = this;
    this.outer ??= this.arena.array(Float64Array, size);
    for (let at = 0; at < b.length && size > 0; at += size) {
      this.outer.set(b.length === size ? b : b.subarray(at, at + size));
      this.applyInArena(this.outer, this.outer);
      x.set(this.outer, at);
    }
  }

  /** `apply` without copies, for one vector in the factor's arena. */
  applyInArena(b: Float64Array, solution: Float64Array): void {
    const { arena, record, x, size } = this;
    const { subtreeCount, tasks, slots } = this.analysis;
    const aboveCount = tasks.length / 2 - subtreeCount;
    arena.zero(x);
    arena.run.solveForward(subtreeCount, record, 0, 1, b);
    if (aboveCount > 0) {
      for (let slot = 0; slot < slots.length; slot++) x[slots[slot]] += x[size + slot];
      arena.run.solveForward(1, record, subtreeCount, aboveCount, b);
      arena.run.solveBackward(1, record, subtreeCount, aboveCount, solution);
    }
    arena.run.solveBackward(subtreeCount, record, 0, 1, solution);
  }

  describe(): Record<string, number> {
    const { entries, flops } = this.analysis;
    return {
      factor_entries: entries,
      factor_flops: flops,
      ...(this.lostPivots > 0 && { lost_pivots: this.lostPivots }),
    };
  }

  /** Gives the memory back for other factors to use. */
  dispose(): void {
    if (!this.host) this.arena.dispose();
  }
}

/** A new factor. If the run is aborted, its memory is given back. */
export function factoriseNew(analysis: Analysis, values: Float64Array, options: RunOptions): Cholesky {
  const factor = new Cholesky(analysis, options);
  try {
    return factor.factorise(values);
  } catch (error) {
    factor.dispose();
    throw error;
  }
}

/** Orders, analyses and factorises a matrix that holds both its triangles. */
export function cholesky(matrix: SparseMatrix, options: RunOptions = {}): Cholesky {
  return factoriseNew(analyse(matrix, orderPattern(matrix, options)), matrix.values, options);
}
