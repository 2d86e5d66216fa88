// The keys that need no code beyond the flow's own, and when each has an effect.

import type { z } from "zod";
import { changeKeys, conditionKeys, findCondition } from "../../domain/conditions/list.js";
import { flowKeys, fractureKeys, leakageKeys, nonlinearKeys } from "../../problem/keys/flow.js";
import { bddcKeys, petscKeys } from "../../problem/keys/solver.js";
import { timeKeys } from "../../problem/keys/time.js";
import type { Feature } from "../feature.js";
import { findRegionKey } from "../feature.js";

export const basicFlow = {
  keys: { ...flowKeys, boundary: { ...flowKeys.boundary, ...conditionKeys } },
  isActive: () => true,
  needs: "",
} satisfies Feature;

export const timeSteps = {
  keys: { ...timeKeys, boundary: changeKeys },
  isActive: ({ time }) => time !== undefined,
  needs: "time",
  tolerated: ["initial", "storativity"],
} satisfies Feature;

export const leakage = {
  keys: leakageKeys,
  isActive: (settings) => findRegionKey(settings, "leakance") !== undefined,
  needs: "a leakance",
  tolerated: Object.keys(leakageKeys.region),
} satisfies Feature;

export const fractureWalls = {
  keys: fractureKeys,
  isActive: ({ scheme }) => scheme !== "hierarchical",
  needs: "a scheme with fractures",
} satisfies Feature;

export const switchingSides = {
  keys: nonlinearKeys,
  isActive: (settings) => findCondition(settings, ["seepage", "river"]) !== undefined,
  needs: "a soil, a seepage face or a river",
  tolerated: ["nonlinear"],
} satisfies Feature;

/** These keys are tolerated, so that `--solver` can try another method on a file that is tuned for one. */
function solverMethod<Keys extends { solver: z.ZodRawShape }>(
  method: string,
  keys: Keys,
): Omit<Feature, "keys"> & { keys: Keys } {
  return {
    keys,
    isActive: ({ solver }) => solver.method === method,
    needs: `the method ${method}`,
    tolerated: Object.keys(keys.solver),
  };
}

export const bddc = solverMethod("bddc", bddcKeys);
export const petsc = solverMethod("petsc", petscKeys);
