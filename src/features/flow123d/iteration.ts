// Flow123d's iteration. Its results depend on where it stops, so a deck is iterated in just this way.

import { ConvergenceError } from "../../../core/errors.js";
import { RichardsStepper } from "../../../solvers/physics/richards/stepper.js";
import type { StepSettings } from "../../../solvers/schemes/session.js";
import { sideConductances } from "../../../solvers/schemes/simplex/conductances.js";
import { refineFluxes } from "../../../solvers/schemes/simplex/saturated-step.js";
import type { TraceStepper } from "../../../solvers/schemes/simplex/stepper.js";
import { hasSwitches } from "../../../solvers/schemes/switching.js";

export interface Flow123dIteration {
  /** Of the residual's Euclidean norm, in volumes per time. */
  readonly tolerance: number;
  readonly min_it: number;
  readonly max_it: number;
  readonly converge_on_stagnation: boolean;
}

/** A prescribed trace counts with its diagonal entry times its distance from the head. */
function residualNorm({ flow, forcing, heads, conductances, step }: TraceStepper): number {
  const { cells, traces } = step.data.model;
  let bySide: Float64Array | undefined;
  let sum = 0;
  for (let t = 0; t < heads.length; t++) {
    if (Number.isNaN(forcing.fixed[t])) sum += flow.residual[t] ** 2;
    else if (heads[t] !== forcing.fixed[t]) {
      bySide ??= sideConductances(cells, conductances.between);
      sum += ((forcing.traceReaction[t] + bySide[traces.side[t]]) * (heads[t] - forcing.fixed[t])) ** 2;
    }
  }
  return Math.sqrt(sum);
}

function stagnates(norms: readonly number[]): boolean {
  const last = norms.length - 1;
  return last >= 4 && norms[last] > 0.9 * norms[last - 1] && norms[last] > 0.8 * norms[last - 4];
}

/** Solves the step that was begun, as far as the rule goes. `maySwitch` is false in a run's first assembly. */
export function solveAsFlow123d(
  stepper: TraceStepper,
  rule: Flow123dIteration,
  settings: StepSettings,
  maySwitch: boolean,
): { iterations: number; isConverged: boolean } {
  const { boundary } = stepper.step.data;
  const isLinear = !(stepper instanceof RichardsStepper) && !hasSwitches(boundary);
  if (maySwitch) stepper.switches.update(boundary, stepper);
  if (isLinear) stepper.prescribe();
  stepper.evaluate();
  const norms = [residualNorm(stepper)];
  let iterations = 0;
  const goesOn = (): boolean =>
    iterations < rule.min_it || (norms[iterations] > rule.tolerance && iterations < rule.max_it);
  while (isLinear ? iterations === 0 : goesOn()) {
    if (stagnates(norms)) {
      if (rule.converge_on_stagnation) break;
      const remedy = "Shorten max_dt, raise the tolerance, or set converge_on_stagnation";
      throw new ConvergenceError(
        `The nonlinear solver stagnates after ${iterations} iterations`,
        norms[iterations],
        remedy,
      );
    }
    if (stepper.prescribe()) {
      stepper.recover(); // With the conductivities of the heads before they moved.
      stepper.addBoundary(false);
    }
    stepper.findChange();
    stepper.applyChange();
    stepper.linearise();
    stepper.recover();
    stepper.switches.update(boundary, stepper);
    stepper.addBoundary();
    norms[++iterations] = residualNorm(stepper);
  }
  if (!Number.isFinite(norms[iterations]))
    throw new ConvergenceError("The nonlinear solver diverges", NaN, "Shorten max_dt");
  if (isLinear) refineFluxes(stepper, settings);
  return { iterations, isConverged: isLinear || norms[iterations] <= rule.tolerance };
}
