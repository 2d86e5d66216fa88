// The conditions that depend on the solution.

import { z } from "zod";
import { keys } from "../../problem/check.js";
import { scalar } from "../../problem/fields/kinds.js";
import { headKeys } from "../../problem/keys/flow.js";
import { conditionType } from "./condition.js";
import { robinCondition } from "./linear.js";

export const seepageCondition = conditionType({
  schema: z
    .union([z.literal(true), keys(headKeys)])
    .describe(
      "A seepage face: the head is at most this one, a pressure head of 0 by default, and the inflow at most `inflow`, one of them with equality",
    ),
  takesInflow: true,
  law: (value, read) => ({
    kind: "seepage",
    limit: value === true || Object.keys(value).length === 0 ? read.elevation : read.head(value),
  }),
});

export const riverCondition = conditionType({
  schema: keys({
    ...headKeys,
    coefficient: scalar.describe("The bed's conductivity over its thickness [1/T]"),
    bottom: scalar.optional().describe("The elevation of the bed's bottom; that of the side by default [L]"),
  }).describe(
    "An inflow per area of coefficient × (this head − the higher of `bottom` and the head on the side), plus `inflow`",
  ),
  takesInflow: true,
  law: (value, read) => ({
    ...robinCondition.law(value, read),
    kind: "river",
    limit: value.bottom === undefined ? read.elevation : read.under("bottom").scalar(value.bottom),
  }),
});

export const freeDrainageCondition = conditionType({
  schema: z.literal(true).describe("Water leaves by gravity alone"),
  law: () => ({ kind: "free_drainage" }),
});
