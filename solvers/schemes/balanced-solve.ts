// Solves a scheme's equations until both the residual and the water balance are small.
import { Sum } from "../../core/arrays.js";
import { norm } from "../../core/sparse.js";
import { requireConvergence } from "../linear/set-up.js";
import type { Convergence, Solver } from "../linear/solver.js";

export interface Equations {
  /** Writes b − A x, summed from differences of heads, and returns the imbalance of x. */
  residual(x: Float64Array, out: Float64Array): Imbalance;
  /** What `residual` gives for the first x, if that is known already. The solve overwrites it. */
  readonly start?: { readonly residual: Float64Array; readonly imbalance: Imbalance };
}

export interface Balanced {
  readonly convergence: Convergence;
  readonly imbalance: Imbalance;
  /** What the residual is relative to. */
  readonly scale: number;
  /** Those of the iterations that came after the solver had first met the tolerance. */
  readonly balancing: number;
}

/** The water that is gained or lost, over all that flows in. */
export class Imbalance {
  private readonly net = new Sum();
  /** The sum of all inflows and outflows. */
  gross = 0;

  add(inflow: number): void {
    if (inflow === 0) return;
    this.net.add(inflow);
    this.gross += Math.abs(inflow);
  }

  get lost(): number {
    return Math.abs(this.net.value);
  }

  /** An error of single cells, which may cancel in the sum, as a share. See `withLocalErrors`. */
  local = 0;

  get value(): number {
    return Math.max(shareLost(this), this.local);
  }
}

export function shareLost({ lost, gross }: Pick<Imbalance, "lost" | "gross">): number {
  return lost === 0 ? 0 : lost / ((gross + lost) / 2);
}

const MAX_ROUNDS = 6;
/** A small residual does not bound the imbalance, so corrections go on until that is within this of the tolerance. */
export const IMBALANCE_OVER_TOLERANCE = 30;

/** Improves x in place. The tolerance is relative to the residual that it starts with, or to `leastScale` if that is more. */
export function solveBalanced(
  equations: Equations,
  solver: Pick<Solver, "method" | "solve">,
  x: Float64Array,
  tolerance: number,
  leastScale = 0,
): Balanced {
  const residual = equations.start?.residual ?? new Float64Array(x.length);
  const correction = new Float64Array(x.length);
  let imbalance = equations.start?.imbalance ?? equations.residual(x, residual);
  const start = norm(residual);
  const scale = Math.max(start, leastScale);
  const goal = IMBALANCE_OVER_TOLERANCE * tolerance;
  let [iterations, balancing, left, setbacks] = [0, 0, 0, 0];
  /** How many times too large the residual or the imbalance is. */
  let excess = start === 0 ? 0 : Infinity;
  for (let round = 0; round < MAX_ROUNDS && excess > 1; round++) {
    const reduction =
      round === 0
        ? Math.min(tolerance * (scale / start), Math.max(tolerance, 0.1))
        : Math.max(1e-6, (setbacks > 0 ? 0.01 : 0.4) / excess);
    const convergence = solver.solve(residual, correction.fill(0), reduction);
    iterations += convergence.iterations;
    if (round > 0) balancing += convergence.iterations;
    if (round === 0) requireConvergence(solver.method, convergence);
    else if (!(convergence.residual < 1)) break;
    for (let i = 0; i < x.length; i++) x[i] += correction[i];
    const before = excess;
    imbalance = equations.residual(x, residual);
    left = norm(residual) / scale;
    excess = Math.max(imbalance.value / goal, convergence.status === "converged" ? left / tolerance : 0);
    // A slight correction may leave the imbalance as it was, so one more, a thorough one, follows before giving up.
    if (excess > 0.8 * before && ++setbacks > 1) break;
  }
  return {
    imbalance,
    scale,
    balancing,
    convergence: { status: left <= tolerance ? "converged" : "rounding", iterations, residual: left },
  };
}
