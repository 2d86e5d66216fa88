// A step of saturated flow: one solve, and one more for each round in which seepage faces or rivers switch.

import { norm } from "../../../core/sparse.js";
import { systemDiagonal } from "../../linear/diagonal.js";
import type { Equations } from "../balanced-solve.js";
import { Imbalance } from "../balanced-solve.js";
import { withLocalErrors } from "../local-errors.js";
import type { StepSettings } from "../session.js";
import { settleSwitches } from "../switching.js";
import type { TraceStepper } from "./stepper.js";
import { freeEntries, spreadEntries } from "./trace-solver.js";
import type { TraceSystem } from "./trace-system.js";

const MAX_REFINEMENTS = 3;
const REFINEMENT_TOLERANCE = 1e-6;
const ROUNDING = 1e-14;

/** The errors of steps add up, and transport feels those of single traces, so their fluxes are refined further. */
export function refineFluxes(stepper: TraceStepper, { tolerance, isExact }: StepSettings): void {
  const turnover = stepper.imbalance().gross;
  for (let round = 0, before = Infinity; round < MAX_REFINEMENTS; round++) {
    const { net, gross } = stepper.defect();
    if ((isExact ? gross <= ROUNDING * turnover : net <= tolerance * turnover) || gross > before / 2) return;
    before = gross;
    stepper.solver.correct(stepper.flow.residual, stepper.change, REFINEMENT_TOLERANCE);
    stepper.extrapolate();
  }
}

/** Moves the free traces to the guess. Returns the residual that they had before. */
function startFromGuess(stepper: TraceStepper, system: TraceSystem): number {
  const { guess, heads, flow } = stepper;
  if (!guess) return 0;
  stepper.guess = undefined;
  const before = norm(freeEntries(system, flow.residual));
  for (let t = 0; t < heads.length; t++) if (system.unknownOf[t] >= 0) heads[t] = guess[t];
  stepper.evaluate();
  return before;
}

/** Solves with the sides in their present states. */
function solveLinear(stepper: TraceStepper, settings: StepSettings): void {
  const { solver, flow, change, heads } = stepper;
  const { rate, data } = stepper.step;
  stepper.prescribe();
  solver.options.assemble(() => stepper.evaluate());
  const system = stepper.prepare();
  const scale = startFromGuess(stepper, system);
  let isFirst = true;
  const equations: Equations = {
    start: { residual: freeEntries(system, flow.residual), imbalance: new Imbalance() },
    residual(x, out) {
      spreadEntries(system, x, change);
      x.fill(0);
      if (isFirst) {
        stepper.applyChange();
        stepper.evaluate();
      } else stepper.extrapolate();
      isFirst = false;
      freeEntries(system, flow.residual, out);
      return stepper.imbalance();
    },
  };
  const judged = data.model.piping ? withLocalErrors(equations, systemDiagonal(system), heads, true) : equations;
  solver.solve(judged, new Float64Array(system.size), settings.tolerance, scale);
  if (rate > 0 || settings.isExact) refineFluxes(stepper, settings);
}

/** Solves the step that was begun, and returns the number of rounds. */
export function solveSaturatedStep(stepper: TraceStepper, settings: StepSettings): number {
  return settleSwitches(() => {
    solveLinear(stepper, settings);
    return stepper.switchSides(settings.tolerance);
  }, settings.maxIterations);
}
