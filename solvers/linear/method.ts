import { type RunOptions, report } from "../../core/run-options.js";
import { norm } from "../../core/sparse.js";
import { type CgOptions, conjugateGradients } from "./cg.js";
import type { Iteration } from "./krylov.js";
import type { Operator, Preconditioner } from "./solver.js";

/** A matrix with its preconditioner, ready for conjugate gradients. */
export interface Method extends Omit<CgOptions, "onStep"> {
  readonly name: "cholesky" | "icc" | "amg";
  readonly matrix: Operator;
  readonly preconditioner: Preconditioner;
  /** The caller's unknown i is the operators' unknown rank[i]. Only with a `space`. */
  readonly rank?: Uint32Array;
  dispose(): void;
}

/** CG on the caller's own arrays, reporting its progress. */
export function iterationOf(method: Method, options: RunOptions): Iteration {
  const { matrix, preconditioner, space, rank } = method;
  let [scale, goal] = [1, 1];
  const onStep = (_alpha: number, _beta: number, residual: number): void => {
    options.onResidual?.(residual / scale);
    report(options, "solve", Math.min(1, Math.max(0, Math.log(residual / scale) / Math.log(goal))));
  };
  const iterate = conjugateGradients(matrix, preconditioner, { ...method, onStep });
  const inside = space && [space.vector(), space.vector()];
  return (b, x, stop) => {
    if (b.length !== matrix.size || x.length !== matrix.size) {
      throw new RangeError(`The matrix has ${matrix.size} rows, but b has ${b.length} and x has ${x.length}`);
    }
    [scale, goal] = [norm(b), stop.tolerance];
    options.onResidual?.(1);
    if (!inside) return iterate(b, x, stop);
    const [innerB, innerX] = inside;
    for (let i = 0; i < b.length; i++) {
      innerB[rank ? rank[i] : i] = b[i];
      innerX[rank ? rank[i] : i] = x[i];
    }
    const convergence = iterate(innerB, innerX, stop);
    for (let i = 0; i < b.length; i++) x[i] = innerX[rank ? rank[i] : i];
    return convergence;
  };
}
