import { z } from "zod";
import { keys } from "../../problem/check.js";
import { scalar } from "../../problem/fields/kinds.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Feature, Parts } from "../feature.js";

/** One value for all substances, or values by their names. */
export const bySubstance = z.union([scalar, z.record(z.string(), scalar)]).optional();

export const transportKeys = {
  top: {
    transport: keys({
      substances: z
        .array(z.string().min(1))
        .min(1)
        .default(["concentration"])
        .describe("They name the result's fields"),
      method: z
        .enum(["implicit", "explicit"])
        .default("implicit")
        .describe("Explicit advection divides each step as far as the fastest element needs"),
      advection: z
        .enum(["limited", "upwind"])
        .default("limited")
        .describe("Second order in space with a limiter, or first order"),
      upwinding: z
        .number()
        .min(0.5)
        .max(1)
        .default(1)
        .describe("The weight of the upstream element in the water exchanged between dimensions"),
      decay: z
        .array(
          keys({
            parent: z.string(),
            half_life: z.number().positive(),
            products: z
              .record(z.string(), z.number().min(0))
              .optional()
              .describe("The amount of each product that one unit of the parent gives"),
          }),
        )
        .optional()
        .describe("First-order decay, in the water and on the solid alike"),
    })
      .optional()
      .describe("Solutes that the flow carries"),
  },
  region: {
    porosity: scalar.optional().describe("1 by default; in a soil the water content takes its place"),
    diffusion: bySubstance.describe("The diffusion coefficient in the pore water"),
    retardation: bySubstance.describe("All that a volume holds over what its water holds; 1 by default"),
    distribution_coefficient: bySubstance.describe("Kd: the mass sorbed per mass of solid, over the concentration"),
    bulk_density: scalar.optional().describe("The mass of solid per volume, for distribution_coefficient"),
    matrix_porosity: scalar.optional().describe("Of the rock behind a fracture's walls, where that has no mesh"),
    matrix_diffusion: bySubstance.describe("The diffusion coefficient in the pore water of that rock"),
    matrix_depth: scalar.optional().describe("How far that rock reaches from each wall; without end by default"),
    matrix_retardation: bySubstance,
    matrix_initial_concentration: bySubstance,
    longitudinal_dispersivity: scalar.optional(),
    transverse_dispersivity: scalar.optional(),
    initial_concentration: bySubstance,
    source_concentration: bySubstance.describe("Of the water that sources and leakage add"),
    solute_source: bySubstance.describe("Mass added per volume and time"),
    solute_transfer: bySubstance.describe("A source per volume of this × (transfer_concentration − the concentration)"),
    transfer_concentration: bySubstance,
  },
  boundary: {
    concentration: bySubstance.describe("Held on the boundary: inflow carries it, and it diffuses in or out"),
    inflow_concentration: bySubstance.describe("Of the water that flows in; nothing diffuses through the boundary"),
  },
};

declare module "../../problem/settings.js" {
  interface Settings extends Values<typeof transportKeys.top> {}
  interface RegionEntry extends Values<typeof transportKeys.region> {}
  interface BoundaryEntry extends Values<typeof transportKeys.boundary> {}
}

export const soluteTransport = {
  keys: transportKeys,
  isActive: ({ transport }): boolean => transport !== undefined,
  needs: "transport",
  conflicts: [
    {
      what: "transport in the scheme hierarchical",
      why: "the fluxes of Crank–Nicolson at the end of a step do not balance what the cells store in it",
      remedy: "Remove the scheme",
      find: ({ scheme }): KeyPath | false => scheme === "hierarchical" && ["transport"],
    },
    {
      what: "transport with trees",
      why: "their vessels have no volume, and their roots no concentration",
      remedy: "Give the vessels as wells under meshes",
      find: ({ model }): KeyPath | false => model === "network" && ["transport"],
    },
  ],
  load: (): Promise<Parts> => import("./process.js").then((module) => module.transportParts),
} satisfies Feature;
