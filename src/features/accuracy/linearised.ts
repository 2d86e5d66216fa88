// The equations of a solved steady flow, for other loads: their matrix is set up already.

import { ConvergenceError } from "../../../core/errors.js";
import type { Solved } from "../../../solvers/schemes/simplex/error/indicator.js";
import type { TraceFlow } from "../../../solvers/schemes/simplex/flow.js";
import { recoverFlow } from "../../../solvers/schemes/simplex/flow.js";
import type { TraceStepper } from "../../../solvers/schemes/simplex/stepper.js";
import type { Run } from "../flow/run.js";

export interface Response extends Solved {
  readonly flow: TraceFlow;
}

/**
 * The flow that a load on the traces drives, with the prescribed traces at `fixed` or else at 0. It is no part of the
 * run's own solves, so it stays out of their counts and charts. Undefined if the solver fails on it.
 */
export function respond(
  run: Run,
  stepper: TraceStepper,
  load: Float64Array,
  tolerance: number,
  fixed?: Float64Array,
): Response | undefined {
  const { solver, conductances } = stepper;
  const { model } = stepper.step.data;
  const source = new Float64Array(model.cells.count);
  const forcing = { ...stepper.forcing, source, load };
  const flowOf = (heads: Float64Array): TraceFlow => {
    const flow = recoverFlow(model, conductances, forcing, heads);
    for (let t = 0; t < heads.length; t++) flow.residual[t] -= forcing.traceReaction[t] * heads[t];
    return flow;
  };
  const heads = new Float64Array(load.length);
  const counts = { ...solver.counts };
  run.isQuiet = true;
  try {
    solver.correct(fixed ? flowOf(fixed).residual : load, heads, tolerance);
  } catch (error) {
    if (error instanceof ConvergenceError) return undefined;
    throw error;
  } finally {
    run.isQuiet = false;
    Object.assign(solver.counts, counts);
  }
  for (let t = 0; fixed && t < heads.length; t++) heads[t] += fixed[t];
  return { heads, flow: flowOf(heads), source };
}
