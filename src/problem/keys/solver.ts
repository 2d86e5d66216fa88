import { z } from "zod";
import { BDDC_WEIGHTS } from "../../../solvers/linear/bddc/settings.js";
import { PETSC_PRECONDITIONERS } from "../../../solvers/linear/petsc/settings.js";
import { SOLVER_METHODS } from "../../../solvers/linear/settings.js";

/** The keys of `solver`. */
export const solverKeys = {
  method: z
    .enum(SOLVER_METHODS)
    .default("auto")
    .describe("The linear solver; `auto` chooses by the size and structure of the system"),
  tolerance: z
    .number()
    .positive()
    .lt(1)
    .default(1e-8)
    .describe("Of the residual, relative to that of a level head or of the last step's heads [-]"),
  max_iterations: z
    .int()
    .positive()
    .optional()
    .describe("Of one solve. By default 2,000 for `amg`, 20,000 for `icc`, 5,000 for `bddc` and 1,000 for `petsc`"),
};

export const bddcKeys = {
  solver: {
    subdomains: z
      .int()
      .positive()
      .optional()
      .describe(
        "For `bddc`: by default one for every 2,000 elements, and at least 4. It is independent of the threads",
      ),
    weights: z.enum(BDDC_WEIGHTS).optional().describe("For `bddc`: how neighbours are averaged; `deluxe` by default"),
    adaptive: z
      .boolean()
      .optional()
      .describe("For `bddc`: constraints from eigenproblems. They need `deluxe` weights, and are on with those"),
    threshold: z
      .number()
      .gt(1)
      .optional()
      .describe(
        "For `bddc`: modes with a larger eigenvalue are constrained, and the condition number ends up near it; 5 by default [-]",
      ),
    corners: z
      .boolean()
      .optional()
      .describe(
        "For `bddc`: three unknowns of each face, or two in the plane, become constraints; on unless `adaptive` is",
      ),
  },
};

export const petscKeys = {
  solver: {
    ranks: z
      .int()
      .positive()
      .optional()
      .describe(
        "For `petsc`: the number of MPI processes; 1 by default. Without launcher settings, at most 16 or four a core",
      ),
    petsc_preconditioner: z
      .enum(PETSC_PRECONDITIONERS)
      .optional()
      .describe("For `petsc`, inside CG: BoomerAMG (default), adaptive PCBDDC, or the parallel direct solver"),
    petsc_options: z
      .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
      .optional()
      .describe(
        "For `petsc`: options that tune its solvers, such as `{ksp_type: gmres}` or `{pc_type: gamg}`. The prefix `coupled_` addresses the exact solve for the coupled unknowns. One that is not used gets a warning",
      ),
  },
};
