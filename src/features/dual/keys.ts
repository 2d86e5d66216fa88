import { z } from "zod";
import { conditionKeys } from "../../domain/conditions/list.js";
import { keys } from "../../problem/check.js";
import { scalar, tensor } from "../../problem/fields/kinds.js";
import { headKeys } from "../../problem/keys/flow.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Feature, Parts } from "../feature.js";
import { soilEntry } from "../richards/keys.js";

const { rate: _, ...domainCondition } = conditionKeys;

const preferential = keys({
  fraction: scalar
    .optional()
    .describe(
      "w_f, this domain's share of the volume: below 1 and constant in time. Where it is 0 there is one domain [-]",
    ),
  conductivity: tensor.optional().describe("At saturation, per area of this domain [L/T]"),
  resistance: scalar.optional().describe("r, the resistance of the interface with the matrix at saturation [T]"),
  interface_area: scalar.optional().describe("τ, the area of that interface per volume of soil [1/L]"),
  soil: soilEntry.optional().describe("That of the matrix by default"),
  storativity: scalar.optional().describe("That of the matrix by default [1/L]"),
  source: scalar.optional().describe("Per volume of this domain; that of the matrix by default [1/T]"),
});

const rootUptake = keys({
  rate: scalar.describe("What unstressed roots take per volume of both domains and time [1/T]"),
  stress: z
    .array(z.number())
    .length(4)
    .optional()
    .describe(
      "Feddes' four pressure heads, falling: uptake starts below the first, is full from the second to the third, and ends at the last. Without them it is always full [L]",
    ),
});

const dualKeys = {
  top: {
    dual: keys({
      coupling: z
        .enum(["full", "sequential"])
        .default("full")
        .describe("Whether the transfer between the domains is taken at the end of a step, or at its start"),
      preferential_initial: keys(headKeys).optional().describe("The preferential domain's own initial head"),
    })
      .optional()
      .describe("Settings of the dual-permeability model"),
  },
  region: {
    preferential: preferential.optional().describe("A second flow domain. The region's own keys describe the matrix"),
    root_uptake: rootUptake.optional().describe("Water that roots take from the matrix"),
  },
  boundary: {
    preferential: keys({
      ...domainCondition,
      changes: z
        .array(keys({ time: z.number().describe("When this condition starts [T]"), ...domainCondition }))
        .optional()
        .describe("Conditions that replace this one, each from its time on"),
    })
      .optional()
      .describe(
        "The preferential domain's own condition, which cannot go with a `rate`; `{}` closes it. By default both domains have the boundary's",
      ),
  },
};

declare module "../../problem/settings.js" {
  interface Settings extends Values<typeof dualKeys.top> {}
  interface RegionEntry extends Values<typeof dualKeys.region> {}
  interface BoundaryEntry extends Values<typeof dualKeys.boundary> {}
}

/** Richards' equation in a soil matrix and in its preferential paths (thesis 5.6). */
export const dualPermeability = {
  keys: dualKeys,
  isActive: ({ model }): boolean => model === "dual-permeability",
  needs: "model: dual-permeability",
  conflicts: [
    {
      what: "a boundary along a line with dual permeability",
      why: "nothing says which of the two domains it drains",
      remedy: "Use model: richards, or mesh the drain's wall as a boundary",
      find({ boundaries }): KeyPath | false {
        const name = Object.keys(boundaries).find((key) => boundaries[key].along !== undefined);
        return name !== undefined && ["boundaries", name, "along"];
      },
    },
    {
      what: "a steady state with sequential coupling",
      why: "it takes the transfer from the step before",
      remedy: "Use full, or give time and an initial head",
      find: ({ dual, time, initial }): KeyPath | false =>
        dual?.coupling === "sequential" && (!time || !initial || !!initial.steady) && ["dual", "coupling"],
    },
  ],
  load: (): Promise<Parts> => import("./scheme.js").then((module) => module.dualParts),
} satisfies Feature;
