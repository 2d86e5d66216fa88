import type { SetUpOptions } from "../linear/settings.js";
import type { Solver } from "../linear/solver.js";
import type { Balanced, Equations } from "./balanced-solve.js";
import { IMBALANCE_OVER_TOLERANCE, solveBalanced } from "./balanced-solve.js";
import type { Floating } from "./floating.js";

/** A step whose residual starts below this share of the largest so far is judged as if it started there. */
const RESTING = 1e-4;

/** What a scheme needs from the run that it is part of. */
export interface SchemeOptions extends SetUpOptions {
  /** Each session lists itself here, for the run to dispose of. */
  readonly sessions: SolverSession[];
  /** Runs work that is to be timed as assembly. */
  assemble<T>(work: () => T): T;
  /** Sees the floating parts of each new matrix, and throws if they are the user's mistake. */
  judge(floating: Floating): void;
}

/** How a step is solved. */
export interface StepSettings {
  /** Of the linear solver, and of the water balance. */
  readonly tolerance: number;
  readonly maxIterations?: number;
  /** Whether every cell is to balance to rounding, as transport needs. */
  readonly isExact: boolean;
}

/** The linear solver of a run, which lasts as long as its matrix does, and the counts of its work. */
export class SolverSession {
  /** `residual` and `scale` are the largest that a solve left and started with. */
  readonly counts = {
    method: "none",
    unknowns: 0,
    setups: 0,
    solves: 0,
    iterations: 0,
    balancing: 0,
    residual: 0,
    scale: 0,
  };
  /** The residual of the last solve, if rounding kept it far above the tolerance. */
  barredAt: number | undefined;
  solver: Solver | undefined;

  constructor(readonly options: SchemeOptions) {
    options.sessions.push(this);
  }

  /** As a run comes to rest, its steps start with a residual of mere rounding. This keeps them from chasing it. */
  get restingScale(): number {
    return RESTING * this.counts.scale;
  }

  setUp(unknowns: number, make: () => Solver): Solver {
    this.dispose();
    this.solver = make();
    Object.assign(this.counts, { method: this.solver.method, unknowns, setups: this.counts.setups + 1 });
    return this.solver;
  }

  /** As `solveBalanced`. */
  solve(equations: Equations, x: Float64Array, tolerance: number, leastScale = 0): Balanced {
    const { counts } = this;
    const solver = this.solver as Solver;
    const solved = solveBalanced(equations, solver, x, tolerance, leastScale);
    const { iterations, residual, status } = solved.convergence;
    counts.method = solver.method;
    counts.solves++;
    counts.iterations += iterations;
    counts.balancing += solved.balancing;
    counts.residual = Math.max(counts.residual, residual);
    counts.scale = Math.max(counts.scale, solved.scale);
    this.barredAt = status === "rounding" && residual > IMBALANCE_OVER_TOLERANCE * tolerance ? residual : undefined;
    return solved;
  }

  dispose(): void {
    this.solver?.dispose();
    this.solver = undefined;
  }
}
