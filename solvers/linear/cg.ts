import { type Iteration, iterate } from "./krylov.js";
import type { Operator } from "./solver.js";
import { plainSpace, type Space } from "./space.js";

export interface CgOptions {
  /** For a preconditioner that varies, such as a K-cycle. It costs one more dot product an iteration. */
  readonly flexible?: boolean;
  readonly space?: Space;
  /** Improves x and its residual r before each run; a deflating preconditioner starts from there. */
  readonly begin?: (r: Float64Array, x: Float64Array) => void;
  /** Hears each iteration's α and β, which make the Lanczos matrix (β is 0 as a run begins), and the norm of r. */
  readonly onStep?: (alpha: number, beta: number, residual: number) => void;
}

/** Preconditioned conjugate gradients. The work vectors are made once. */
export function conjugateGradients(matrix: Operator, preconditioner: Operator, options: CgOptions = {}): Iteration {
  const { flexible = false, space = plainSpace(matrix.size), begin, onStep } = options;
  const [z, p, q] = [0, 1, 2].map(() => space.vector());
  return iterate(matrix, space, (r, x, goal, maxIterations) => {
    begin?.(r, x);
    if (begin && Math.sqrt(space.dot(r, r)) <= goal) return { iterations: 1, end: "reached" };
    p.fill(0);
    let [rho, alpha] = [Infinity, 0];
    for (let iterations = 1; iterations <= maxIterations; iterations++) {
      preconditioner.apply(r, z);
      const next = space.dot(r, z);
      const beta = (flexible && iterations > 1 ? -alpha * space.dot(q, z) : next) / rho;
      rho = next;
      space.combine(1, z, beta, p);
      matrix.apply(p, q);
      alpha = rho / space.dot(p, q);
      if (!(alpha > 0 && alpha < Infinity)) return { iterations: iterations - 1, end: "breakdown" };
      space.combine(alpha, p, 1, x);
      const residual = Math.sqrt(space.combine(-alpha, q, 1, r));
      onStep?.(alpha, beta, residual);
      if (residual <= goal) return { iterations, end: "reached" };
    }
    return { iterations: maxIterations, end: "exhausted" };
  });
}
