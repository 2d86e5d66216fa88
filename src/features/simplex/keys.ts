import { z } from "zod";
import { COUPLING_METHODS } from "../../../geometry/coupling/methods.js";
import { SEARCHES } from "../../../geometry/search/searches.js";
import { scalar } from "../../problem/fields/kinds.js";
import type { Feature, Parts } from "../feature.js";
import { isOnGrid } from "../flow/run.js";

const couplingKeys = {
  top: {
    coupling: z
      .enum([...COUPLING_METHODS, "none"])
      .default("auto")
      .describe("How elements that do not match exchange water; `none` keeps only the links of those that match"),
    contacts: z.enum(["auto", "none"]).optional().describe("`none` keeps blocks of rock apart that touch or overlap"),
    search: z.enum(SEARCHES).optional().describe("How the elements that meet are found; all give the same pairs"),
    attach_distance: z
      .number()
      .nonnegative()
      .optional()
      .describe(
        "Tips of fractures, channels, blocks and fractures on the boundary are attached to what lies this near. By default 1e-5 of the model's diagonal, and at most 1 % of the mean size of its segments and triangles [L]",
      ),
  },
  region: {
    radius: scalar
      .optional()
      .describe(
        "Makes segments a well of this radius, with a `cross_section` of π r² by default. Without it, r follows from `cross_section` [L]",
      ),
    skin: scalar.optional().describe("A well's skin factor; 0 by default [-]"),
  },
  boundary: {
    along: z
      .union([z.string(), z.array(z.string()).min(1)])
      .optional()
      .describe(
        "Tunnels, wells or intervals, by name or glob: the condition holds on their whole length, or on the segments that `where` selects. One with a head makes a drain, whose own conductivity plays no part. An area is that of the wall, or without a radius the length",
      ),
  },
};

declare module "../../problem/settings.js" {
  interface Settings extends Values<typeof couplingKeys.top> {}
  interface RegionEntry extends Values<typeof couplingKeys.region> {}
  interface BoundaryEntry extends Values<typeof couplingKeys.boundary> {}
}

/** The mixed-hybrid and the lumped scheme, on meshes that need not match. */
export const simplices = {
  keys: couplingKeys,
  isActive: (settings): boolean => !isOnGrid(settings) && settings.scheme !== "hierarchical",
  needs: "the scheme mixed-hybrid or lumped, on meshes",
  load: (): Promise<Parts> => import("./scheme.js").then((module) => module.simplexParts),
} satisfies Feature;
