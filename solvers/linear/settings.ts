import type { RunOptions } from "../../core/run-options.js";
import type { AmgSettings } from "./amg/hierarchy.js";
import type { BddcSettings } from "./bddc/settings.js";
import type { PetscSettings } from "./petsc/settings.js";

export const SOLVER_METHODS = ["auto", "cholesky", "icc", "amg", "bddc", "multigrid", "petsc"] as const;

/** The `solver` entry of a problem file. */
export interface SolverSettings extends BddcSettings, PetscSettings {
  /** As the key `solver.method`. */
  readonly method: (typeof SOLVER_METHODS)[number];
  /** Of the residual, relative to the right-hand side. */
  readonly tolerance: number;
  /** Of one solve. */
  readonly max_iterations?: number;
}

export interface SetUpOptions extends RunOptions {
  /** How many right-hand sides the caller expects. Many of them favour a costly set-up. */
  readonly solves?: number;
  /** This many unknowns at the end stay out of the multigrid's aggregates. */
  readonly border?: number;
  /** `aggregation` is `smoothed` or `plain`, and `cycle` is `V` or `K`. Aggregation suits matrices that nearly annihilate constants. */
  readonly amg?: Omit<AmgSettings, "border">;
}
