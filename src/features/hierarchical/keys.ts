import { z } from "zod";
import { findCondition } from "../../domain/conditions/list.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Feature, Parts } from "../feature.js";

const refineKeys = {
  refine: z.int().min(0).max(13).optional().describe("For hierarchical: how often each triangle is cut into four"),
};

const dampingKeys = {
  damped_steps: z
    .int()
    .min(0)
    .optional()
    .describe(
      "For `hierarchical`: steps taken as two half steps of implicit Euler, after a jump of the data or a swing of the flow; 2 by default. If given, they also start the run; 0 is pure Crank–Nicolson",
    ),
};

declare module "../../problem/settings.js" {
  interface Settings extends Values<typeof refineKeys & typeof dampingKeys> {}
}

export const hierarchical = {
  keys: { top: refineKeys },
  isActive: ({ scheme }): boolean => scheme === "hierarchical",
  needs: "scheme: hierarchical",
  conflicts: [
    {
      what: "seepage, a river or free drainage in the scheme hierarchical",
      why: "its steps of Crank–Nicolson carry fluxes over, and so need conditions that do not follow the solution",
      remedy: "Remove the scheme",
      find: (settings): KeyPath | undefined => findCondition(settings, ["seepage", "river", "free_drainage"]),
    },
    {
      what: "multigrid, bddc or petsc in the scheme hierarchical",
      why: "it is a decomposition itself, and leaves them neither a grid nor elements",
      remedy: "Use auto, cholesky, amg or icc",
      find: ({ solver }): KeyPath | false =>
        ["multigrid", "bddc", "petsc"].includes(solver.method) && ["solver", "method"],
    },
  ],
  load: (): Promise<Parts> => import("./scheme.js").then((module) => module.hierarchicalParts),
} satisfies Feature;

export const dampedSteps = {
  keys: { top: dampingKeys },
  isActive: ({ scheme, time }): boolean => scheme === "hierarchical" && time !== undefined,
  needs: "scheme: hierarchical, and time",
} satisfies Feature;
