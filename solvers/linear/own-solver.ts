// The solvers that run in this process on an assembled matrix or its blocks: cholesky, icc, amg and auto.
import { multiply, type SparseMatrix } from "../../core/sparse.js";
import { aggregationMethod } from "./amg/amg.js";
import { auxiliaryMethod } from "./amg/auxiliary.js";
import { entriesOfSystem } from "./amg/split.js";
import { analyse, type Ordering, orderPattern } from "./cholesky/analysis.js";
import { type Cholesky, factoriseNew } from "./cholesky/cholesky.js";
import { fitsInMemory, isWorthFactorising, isWorthOrdering, type Workload } from "./choose.js";
import { incompleteCholesky } from "./icc.js";
import type { Iteration } from "./krylov.js";
import { iterationOf, type Method } from "./method.js";
import type { SetUpOptions, SolverSettings } from "./settings.js";
import type { Convergence, Operator, Solver } from "./solver.js";
import { assembleMatrix, type System } from "./system.js";
import { keepingHeap } from "./wasm/arena.js";

const MAX_ITERATIONS = { cholesky: 100, amg: 2000, icc: 20_000 } as const;
/** After this many iterations of the multigrid, `auto` turns to a factorisation if one fits. */
const ITERATIONS_BEFORE_FALLBACK = 200;

function operatorOf(matrix: SparseMatrix): Operator {
  return { size: matrix.rowCount, apply: (x, y) => multiply(matrix, x, y) };
}

function isSame(a: Uint32Array, b: Uint32Array): boolean {
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return a.length === b.length;
}

export class OwnSolver implements Solver {
  private current: Method;
  private iterate: Iteration;
  /** While the method is `cholesky`. */
  private direct: { readonly matrix: SparseMatrix; readonly factor: Cholesky } | undefined;
  private mayFallBack: boolean;
  private solveCount = 0;

  constructor(
    private source: System | SparseMatrix,
    private readonly settings: SolverSettings,
    private readonly options: SetUpOptions,
  ) {
    this.mayFallBack = settings.method === "auto";
    this.current = this.choose(options.solves ?? 1);
    this.iterate = iterationOf(this.current, options);
  }

  get method(): string {
    return this.current.name;
  }

  solve(b: Float64Array, x: Float64Array, tolerance: number = this.settings.tolerance): Convergence {
    this.solveCount++;
    const maxIterations = this.settings.max_iterations ?? MAX_ITERATIONS[this.current.name];
    if (!this.mayFallBack || this.direct || maxIterations <= ITERATIONS_BEFORE_FALLBACK)
      return this.iterate(b, x, { tolerance, maxIterations });
    const first = this.iterate(b, x, { tolerance, maxIterations: ITERATIONS_BEFORE_FALLBACK });
    if (first.status === "converged" || first.status === "rounding") return first;
    this.mayFallBack = false;
    const matrix = this.matrix();
    const ordering = orderPattern(matrix, this.options);
    if (fitsInMemory(ordering)) this.replace(() => this.factorised(matrix, ordering));
    if (!(first.residual < 1)) x.fill(0);
    const second = this.iterate(b, x, { tolerance, maxIterations: maxIterations - first.iterations });
    return { ...second, iterations: first.iterations + second.iterations };
  }

  update(source: System | SparseMatrix): void {
    const solves = Math.max(1, this.solveCount);
    const { direct } = this;
    [this.source, this.solveCount] = [source, 0];
    const isKept = direct && (!this.mayFallBack || isWorthFactorising(this.workload(solves), direct.factor.analysis));
    const matrix = isKept && this.matrix();
    if (matrix && isSame(matrix.start, direct.matrix.start) && isSame(matrix.columns, direct.matrix.columns)) {
      direct.matrix.values.set(matrix.values);
      direct.factor.factorise(matrix.values);
    } else this.replace(() => (direct && !isKept ? this.iterative("amg") : this.choose(solves)));
  }

  describe(): Record<string, number | string> {
    return this.current.preconditioner.describe();
  }

  dispose(): void {
    this.current.dispose();
  }

  private replace(build: () => Method): void {
    this.direct = undefined;
    this.current = keepingHeap(() => {
      this.current.dispose();
      return build();
    });
    this.iterate = iterationOf(this.current, this.options);
  }

  private matrix(): SparseMatrix {
    return "blocks" in this.source ? assembleMatrix(this.source) : this.source;
  }

  private workload(solves: number): Workload {
    const { source } = this;
    if ("blocks" in source) return { size: source.size, entries: entriesOfSystem(source), solves };
    return { size: source.rowCount, entries: source.start[source.rowCount], solves };
  }

  private choose(solves: number): Method {
    const { method } = this.settings;
    if (method === "amg" || method === "icc") return this.iterative(method);
    const work = this.workload(solves);
    if (method === "auto" && !isWorthOrdering(work)) return this.iterative("amg");
    const matrix = this.matrix();
    const ordering = orderPattern(matrix, this.options);
    return method === "auto" && !isWorthFactorising(work, ordering)
      ? this.iterative("amg")
      : this.factorised(matrix, ordering);
  }

  private factorised(given: SparseMatrix, ordering: Ordering): Method {
    // `update` overwrites the values, which must not be the caller's.
    const matrix = given === this.source ? { ...given, values: given.values.slice() } : given;
    const factor = factoriseNew(analyse(matrix, ordering), matrix.values, this.options);
    this.direct = { matrix, factor };
    return { name: "cholesky", matrix: operatorOf(matrix), preconditioner: factor, dispose: () => factor.dispose() };
  }

  private iterative(name: "amg" | "icc"): Method {
    const { source, options } = this;
    const amg = { ...options.amg, border: options.border };
    if ("blocks" in source && source.layout && !amg.border)
      return auxiliaryMethod(name, source, source.layout, amg, options);
    const matrix = this.matrix();
    if (name === "amg") return aggregationMethod(matrix, amg, options);
    return { name, matrix: operatorOf(matrix), preconditioner: incompleteCholesky(matrix), dispose: () => {} };
  }
}
