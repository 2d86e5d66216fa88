// What all Krylov methods share: they are judged on the true residual, and restarted from it.
import type { Convergence, Operator, Stop } from "./solver.js";
import type { Space } from "./space.js";

/** x holds a guess and receives the solution. */
export type Iteration = (b: Float64Array, x: Float64Array, stop: Stop) => Convergence;

/** How one run of a recurrence ended. `reached`: its own estimate of the residual met the goal. */
interface Cycle {
  readonly iterations: number;
  readonly end: "reached" | "exhausted" | "breakdown";
}

/** Improves x, whose residual is r, until that has the norm `goal`, in at most `maxIterations` iterations. It may spoil r. */
export type Recurrence = (r: Float64Array, x: Float64Array, goal: number, maxIterations: number) => Cycle;

/** Evaluating a long row adds this many roundings to the one of storing x. */
const ROUNDINGS = 32;
/** A residual above this is no answer, even if it is all that double precision allows. */
const MAX_ROUNDING_RESIDUAL = 1e-2;

/**
 * The residual that rounding x alone leaves: the image of x under random signs, times the machine epsilon.
 * It is at most ε ‖ |A| |x| ‖, so a residual near it means a backward error near ε.
 */
function roundingNoise(
  matrix: Operator,
  space: Space,
  x: Float64Array,
  signed: Float64Array,
  image: Float64Array,
): number {
  for (let i = 0, bits = 1; i < x.length; i++) {
    bits = (Math.imul(bits, 1664525) + 1013904223) | 0;
    signed[i] = bits < 0 ? -x[i] : x[i];
  }
  matrix.apply(signed, image);
  return Number.EPSILON * Math.sqrt(space.dot(image, image));
}

export function iterate(matrix: Operator, space: Space, recurrence: Recurrence): Iteration {
  const r = space.vector();
  let scratch: Float64Array[] | undefined;
  return (b, x, { tolerance, maxIterations }) => {
    const scale = Math.sqrt(space.dot(b, b));
    if (scale === 0) {
      x.fill(0);
      return { status: "converged", iterations: 0, residual: 0 };
    }
    let [iterations, before] = [0, Infinity];
    for (let end: Cycle["end"] | undefined; ; ) {
      matrix.apply(x, r);
      const residual = Math.sqrt(space.combine(1, b, -1, r)) / scale;
      if (residual <= tolerance) return { status: "converged", iterations, residual };
      if (!Number.isFinite(residual)) return { status: "breakdown", iterations, residual };
      const isSpent = iterations >= maxIterations || residual > before * (end === "exhausted" ? 0.999 : 0.5);
      if (end && (isSpent || end === "reached") && residual < MAX_ROUNDING_RESIDUAL) {
        scratch ??= [space.vector(), space.vector()];
        const noise = roundingNoise(matrix, space, x, scratch[0], scratch[1]) / scale + Number.EPSILON;
        if (residual <= (isSpent ? ROUNDINGS : 0.5) * noise) return { status: "rounding", iterations, residual };
      }
      if (isSpent) return { status: end === "breakdown" ? "breakdown" : "stalled", iterations, residual };
      before = residual;
      const cycle = recurrence(r, x, tolerance * scale, maxIterations - iterations);
      iterations += cycle.iterations;
      end = cycle.end;
    }
  };
}
