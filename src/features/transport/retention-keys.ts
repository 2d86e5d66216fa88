import { scalar } from "../../problem/fields/kinds.js";
import type { Feature } from "../feature.js";
import { bySubstance } from "./keys.js";

const retentionKeys = {
  region: {
    freundlich_coefficient: bySubstance.describe(
      "K of the isotherm K c^n, a mass per mass of solid; needs bulk_density [(L³/M)ⁿ]",
    ),
    freundlich_exponent: bySubstance.describe("n of that isotherm [-]"),
    langmuir_capacity: bySubstance.describe(
      "S of the isotherm S b c / (1 + b c), a mass per mass of solid; needs bulk_density [-]",
    ),
    langmuir_affinity: bySubstance.describe("b of that isotherm [L³/M]"),
    immobile_porosity: scalar
      .optional()
      .describe("The share of the volume that holds stagnant water, beside porosity [-]"),
    immobile_exchange: bySubstance.describe(
      "The mass that stagnant water gains per volume and time, over the difference of the concentrations [1/T]",
    ),
  },
};

declare module "../../problem/settings.js" {
  interface RegionEntry extends Values<typeof retentionKeys.region> {}
}

export const soluteRetention = {
  keys: retentionKeys,
  isActive: ({ transport }): boolean => transport !== undefined,
  needs: "transport",
} satisfies Feature;
