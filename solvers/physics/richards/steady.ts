// The steady state of a soil. Where Newton's method does not find it from the first guess, as in dry sand, whose
// conductivity spans tens of orders of magnitude, it is approached in steps of a pseudo-time (Kelley and Keyes, 1998).

import { ConvergenceError } from "../../../core/errors.js";
import type { RichardsIteration } from "./iteration.js";
import type { RichardsStepper } from "./stepper.js";

const MAX_STEPS = 2000;
/** The factors on a step after it converged quickly, and after it failed. */
const GROWTH = 2;
const RETRY = 0.25;
const QUICK = 10;
/** The steady equations are tried again whenever the share of the water that goes into storage has fallen so far. */
const PROGRESS = 0.1;

/** The time in which the fastest cell, if saturated, would drain its pores over a head of 1/α. */
function drainageTime({ step: { data } }: RichardsStepper): number {
  let shortest = Infinity;
  data.soils.forEach((soil, cell) => {
    if (!soil) return;
    const { saturated, residual, alpha } = soil.parameters;
    const time = (data.cellData.volume[cell] * (saturated - residual) * alpha) / data.conductances.inner[cell];
    if (time > 0) shortest = Math.min(shortest, time);
  });
  return shortest;
}

/** Solves the step of rate 0 that was begun, and returns the number of iterations. */
export function solveSteadySoil(stepper: RichardsStepper, iteration: RichardsIteration): number {
  const { data } = stepper.step;
  let iterations = 0;
  const attempt = (rate: number, most?: number): ConvergenceError | undefined => {
    stepper.begin(data, rate);
    try {
      iterations += iteration.solve(most);
      return undefined;
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      return error;
    }
  };
  const failure = attempt(0);
  if (!failure) return iterations;
  const first = drainageTime(stepper);
  for (let steps = 0, duration = first, goal = PROGRESS; steps < MAX_STEPS && duration > 1e-6 * first; steps++) {
    const before = iterations;
    if (attempt(1 / duration)) {
      duration *= RETRY;
      continue;
    }
    stepper.accept();
    if (iterations - before <= QUICK) duration *= GROWTH;
    const storing = stepper.storage.storing.reduce((sum, rate) => sum + Math.abs(rate), 0);
    if (storing > goal * stepper.imbalance().gross && duration < 1e15 * first) continue;
    if (!attempt(0, 2 * QUICK)) return iterations;
    if (!(duration < 1e15 * first)) break;
    goal *= PROGRESS;
  }
  throw failure;
}
