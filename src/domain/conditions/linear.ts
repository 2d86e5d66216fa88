// The conditions that do not depend on the solution.

import { keys } from "../../problem/check.js";
import { scalar } from "../../problem/fields/kinds.js";
import { headKeys } from "../../problem/keys/flow.js";
import { conditionType } from "./condition.js";

export const headCondition = conditionType({
  schema: scalar.describe("The piezometric head"),
  law: (value, read) => ({ head: read.scalar(value) }),
});

export const pressureHeadCondition = conditionType({
  schema: scalar.describe("The head minus the elevation"),
  law: (value, read) => ({ head: read.pressureHead(value) }),
});

export const inflowCondition = conditionType({
  schema: scalar.describe("Per area, positive inward"),
  law: (value, read) => ({ inflow: read.scalar(value) }),
});

export const rateCondition = conditionType({
  schema: scalar.describe("The inflow of the whole boundary, spread evenly over its area"),
  law: (value, read) => ({ inflow: read.scalar(value), isTotal: true }),
});

export const robinCondition = conditionType({
  schema: keys({ ...headKeys, coefficient: scalar }).describe(
    "An inflow per area of coefficient × (this head − the head on the side)",
  ),
  takesInflow: true,
  law(value, read) {
    const outside = read.head(value);
    const coefficient = read.under("coefficient").scalar(value.coefficient, "zero or positive");
    return { coefficient, inflow: (site) => coefficient(site) * outside(site) };
  },
});
