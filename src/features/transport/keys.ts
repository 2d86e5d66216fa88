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
        .describe("The weight of the upstream element in the water exchanged between dimensions [-]"),
      decay: z
        .array(
          keys({
            parent: z.string().describe("The substance that decays"),
            half_life: z.number().positive().describe("Of the parent [T]"),
            products: z
              .record(z.string(), z.number().min(0))
              .optional()
              .describe("The amount of each product that one unit of the parent gives [-]"),
          }),
        )
        .optional()
        .describe("First-order decay, in the water and on the solid alike"),
    })
      .optional()
      .describe("Solutes that the flow carries"),
  },
  region: {
    porosity: scalar
      .optional()
      .describe(
        "The water's share of the volume at the start; 1 by default. In a soil the water content takes its place [-]",
      ),
    diffusion: bySubstance.describe("The diffusion coefficient in the pore water [L²/T]"),
    retardation: bySubstance.describe("All that a volume holds over what its water holds; 1 by default [-]"),
    distribution_coefficient: bySubstance.describe(
      "Kd: the mass sorbed per mass of solid, over the concentration [L³/M]",
    ),
    bulk_density: scalar.optional().describe("The mass of solid per volume, for sorption [M/L³]"),
    matrix_porosity: scalar.optional().describe("Of the rock behind a fracture's walls, where that has no mesh [-]"),
    matrix_diffusion: bySubstance.describe("The diffusion coefficient in the pore water of that rock [L²/T]"),
    matrix_depth: scalar
      .optional()
      .describe(
        "How far that rock reaches from each wall: half the spacing of the fractures. Without end by default [L]",
      ),
    matrix_retardation: bySubstance.describe("Of that rock; 1 by default [-]"),
    matrix_initial_concentration: bySubstance.describe("In that rock; 0 by default [M/L³]"),
    longitudinal_dispersivity: scalar
      .optional()
      .describe("Adds this × the Darcy flux to porosity × diffusion, along the flow; 0 by default [L]"),
    transverse_dispersivity: scalar.optional().describe("The same across the flow; 0 by default [L]"),
    initial_concentration: bySubstance.describe("At the start; 0 by default [M/L³]"),
    source_concentration: bySubstance.describe(
      "Of the water that sources and leakage add; 0 by default. Sinks take the element's concentration [M/L³]",
    ),
    solute_source: bySubstance.describe("Mass added per volume and time [M/(L³ T)]"),
    solute_transfer: bySubstance.describe(
      "A source per volume of this × (transfer_concentration − the concentration) [1/T]",
    ),
    transfer_concentration: bySubstance.describe("What `solute_transfer` pulls towards; 0 by default [M/L³]"),
  },
  boundary: {
    concentration: bySubstance.describe("Held on the boundary: inflow carries it, and it diffuses in or out [M/L³]"),
    inflow_concentration: bySubstance.describe(
      "Of the water that flows in; nothing diffuses through the boundary [M/L³]",
    ),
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
