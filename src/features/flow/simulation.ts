import type { Outcome } from "../../results/summary.js";
import type { State } from "./context.js";

/** A run in time that keeps its own times and records its own frames. */
export interface Course {
  readonly state: State;
  start(): void;
  /** A resumed run calls this instead of `start`, once the state is read. */
  restored(): void;
  advance(): void;
  /** The number of output times so far, if the recorder does not see them all. */
  outputCount?(): number;
  /** From 0 to 1, which ends the run. */
  fraction(): number;
}

/** What the driver runs: a course in time or, without one, a single steady state. */
export interface Simulation {
  readonly course: Course | undefined;
  solveSteadyState(): void;
  outcome(): Outcome;
}
