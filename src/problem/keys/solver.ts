import { z } from "zod";
import { BDDC_WEIGHTS } from "../../../solvers/linear/bddc/settings.js";
import { PETSC_PRECONDITIONERS } from "../../../solvers/linear/petsc/settings.js";
import { SOLVER_METHODS } from "../../../solvers/linear/settings.js";

/** The keys of `solver`. */
export const solverKeys = {
  method: z.enum(SOLVER_METHODS).default("auto").describe("`auto` chooses by the size and structure of the system"),
  tolerance: z.number().positive().lt(1).default(1e-8).describe("Of the residual, relative to the right-hand side"),
  max_iterations: z.int().positive().optional().describe("Of one solve"),
};

export const bddcKeys = {
  solver: {
    subdomains: z.int().positive().optional().describe("For bddc; by default one for every 2,000 elements"),
    weights: z.enum(BDDC_WEIGHTS).optional().describe("For bddc: how neighbours are averaged; deluxe by default"),
    adaptive: z.boolean().optional().describe("For bddc: constraints from eigenproblems; on with deluxe weights"),
    threshold: z.number().gt(1).optional().describe("For bddc: the eigenvalue above which a mode is constrained"),
    corners: z.boolean().optional().describe("For bddc: three corners a face; on unless the constraints are adaptive"),
  },
};

export const petscKeys = {
  solver: {
    ranks: z.int().positive().optional().describe("For petsc: the number of MPI processes; 1 by default"),
    petsc_preconditioner: z.enum(PETSC_PRECONDITIONERS).optional().describe("For petsc; hypre by default"),
    petsc_options: z
      .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
      .optional()
      .describe("For petsc: options that tune its solvers, such as ksp_type"),
  },
};
