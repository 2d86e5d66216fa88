// The conditions that do not depend on the solution.

import { keys } from "../../problem/check.js";
import { scalar } from "../../problem/fields/kinds.js";
import { headKeys } from "../../problem/keys/flow.js";
import { conditionType } from "./condition.js";

export const headCondition = conditionType({
  schema: scalar.describe("A prescribed piezometric head [L]"),
  law: (value, read) => ({ head: read.scalar(value) }),
});

export const pressureHeadCondition = conditionType({
  schema: scalar.describe("A prescribed head minus the elevation [L]"),
  law: (value, read) => ({ head: read.pressureHead(value) }),
});

export const inflowCondition = conditionType({
  schema: scalar.describe("Per area, positive inward. A fracture's edge has the area length × aperture [L/T]"),
  law: (value, read) => ({ inflow: read.scalar(value) }),
});

export const rateCondition = conditionType({
  schema: scalar.describe("The inflow of the whole boundary, spread evenly over its area; negative for pumping [L³/T]"),
  law: (value, read) => ({ inflow: read.scalar(value), isTotal: true }),
});

export const robinCondition = conditionType({
  schema: keys({ ...headKeys, coefficient: scalar.describe("The conductance per area [1/T]") }).describe(
    "A general-head boundary: an inflow per area of coefficient × (this head − the head on the side), plus `inflow`",
  ),
  takesInflow: true,
  law(value, read) {
    const outside = read.head(value);
    const coefficient = read.under("coefficient").scalar(value.coefficient, "zero or positive");
    return { coefficient, inflow: (site) => coefficient(site) * outside(site) };
  },
});
