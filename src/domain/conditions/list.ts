import { z } from "zod";
import { InputError } from "../../../core/errors.js";
import { keys } from "../../problem/check.js";
import type { Site } from "../../problem/fields/field.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Problem } from "../../problem/problem.js";
import type { BoundaryEntry, Settings, Values } from "../../problem/settings.js";
import type { ConditionType, Law } from "./condition.js";
import { Reader } from "./condition.js";
import { headCondition, inflowCondition, pressureHeadCondition, rateCondition, robinCondition } from "./linear.js";
import { freeDrainageCondition, riverCondition, seepageCondition } from "./nonlinear.js";

/** Every boundary condition, by its key. */
const CONDITIONS = {
  head: headCondition,
  pressure_head: pressureHeadCondition,
  inflow: inflowCondition,
  rate: rateCondition,
  robin: robinCondition,
  seepage: seepageCondition,
  river: riverCondition,
  free_drainage: freeDrainageCondition,
};
type ConditionKey = keyof typeof CONDITIONS;

export const conditionKeys = Object.fromEntries(
  Object.entries(CONDITIONS).map(([key, { schema }]) => [key, schema.optional()]),
) as { [Key in ConditionKey]: z.ZodOptional<(typeof CONDITIONS)[Key]["schema"]> };

type ConditionEntry = Values<typeof conditionKeys>;

export const changeKeys = {
  changes: z
    .array(
      keys({
        time: z.number().describe("When this condition starts; with no condition, the boundary is shut [T]"),
        ...conditionKeys,
      }),
    )
    .optional()
    .describe("Conditions that replace the boundary's own, each from its time on"),
};

declare module "../../problem/settings.js" {
  interface BoundaryEntry extends ConditionEntry, Values<typeof changeKeys> {}
}

export interface Condition extends Law {
  /** It holds from this time until the next condition of its boundary does. */
  readonly from: number;
  readonly variesInTime: boolean;
}

/** An entry with no condition is impermeable. */
function conditionOf(problem: Problem, entry: ConditionEntry, keyPath: KeyPath, from: number): Condition {
  const given = (Object.keys(CONDITIONS) as ConditionKey[]).filter((key) => entry[key] !== undefined);
  const others = given.filter((key) => key !== "inflow");
  if (others.length > 1 || (given.length > 1 && !CONDITIONS[others[0]].takesInflow)) {
    const fault = `it has both ${given.at(-2)} and ${given.at(-1)}`;
    throw new InputError(problem.origin.at(...keyPath), fault, "Keep one of them");
  }
  const read = new Reader(problem, keyPath);
  const [law = {}, further] = given.map((key) => (CONDITIONS[key] as ConditionType).law(entry[key], read.under(key)));
  const [one, other] = [law.inflow, further?.inflow];
  const inflow = one && other ? (site: Site): number => one(site) + other(site) : (one ?? other);
  return { ...law, ...further, inflow, from, variesInTime: read.fields.some((field) => field.variesInTime) };
}

/** The conditions of a boundary, in the order of their times. */
export function conditionsOf(problem: Problem, entry: BoundaryEntry, entryPath: KeyPath): Condition[] {
  const later = (entry.changes ?? []).map((change, k, changes) => {
    const keyPath = [...entryPath, "changes", k];
    if (k > 0 && change.time <= changes[k - 1].time) {
      const fault = `the time ${change.time} is not after the one before`;
      throw new InputError(problem.origin.at(...keyPath), fault, "Sort the changes by time");
    }
    problem.changeTimes.add(change.time);
    return conditionOf(problem, change, keyPath, change.time);
  });
  return [conditionOf(problem, entry, entryPath, -Infinity), ...later];
}

/** The keys of the first condition in a problem that is one of these; none if there is none. */
export function findCondition({ boundaries }: Settings, wanted: readonly ConditionKey[]): KeyPath | undefined {
  for (const [name, entry] of Object.entries(boundaries)) {
    for (const [k, condition] of [entry, ...(entry.changes ?? [])].entries()) {
      const key = wanted.find((one) => condition[one] !== undefined);
      if (key) return ["boundaries", name, ...(k > 0 ? ["changes", k - 1] : []), key];
    }
  }
  return undefined;
}
