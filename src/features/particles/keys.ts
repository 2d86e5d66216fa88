import { z } from "zod";
import { keys } from "../../problem/check.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Feature, Parts } from "../feature.js";
import { findRegionKey } from "../feature.js";
import { isOnGrid } from "../flow/run.js";
import { transportKeys } from "../transport/keys.js";

const MAX_PARTICLES = 2_000_000;

const release = z.union([
  z.string().describe("A boundary, or a well or other region: in proportion to its inflow"),
  keys({
    points: z
      .union([z.string(), z.array(z.array(z.number()).min(1).max(3)).min(1)])
      .describe("A table of points, or a list of them [L]"),
  }),
]);

const entry = keys({
  release,
  count: z.int().min(1).max(MAX_PARTICLES).optional().describe("1,000 by default, or one for each point"),
  seed: z
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .default(1)
    .describe("One seed gives the same paths on any number of threads"),
  half_life: z.number().positive().optional().describe("Of the solute, where there is no transport with its decay [T]"),
  paths: z.int().min(0).default(1000).describe("The most particles whose paths go to pathlines.vtu"),
});
export type ParticleEntry = z.output<typeof entry>;

const { porosity, diffusion, retardation, distribution_coefficient, bulk_density } = transportKeys.region;
const { matrix_porosity, matrix_diffusion, matrix_depth, matrix_retardation } = transportKeys.region;

const particleKeys = {
  top: { particles: entry.optional().describe("Particles that a steady flow carries") },
  region: {
    ...{ porosity, diffusion, retardation, distribution_coefficient, bulk_density },
    ...{ matrix_porosity, matrix_diffusion, matrix_depth, matrix_retardation },
  },
};

declare module "../../problem/settings.js" {
  interface Settings extends Values<typeof particleKeys.top> {}
}

export const particles = {
  keys: particleKeys,
  isActive: (settings): boolean => settings.particles !== undefined,
  needs: "particles",
  conflicts: [
    {
      what: "particles on a grid or in the scheme hierarchical",
      why: "their paths are those of the mixed-hybrid fluxes on simplices",
      remedy: "Give the rock as a box under meshes, and remove the scheme",
      find: (settings): KeyPath | false => (isOnGrid(settings) || settings.scheme === "hierarchical") && ["particles"],
    },
    {
      what: "particles with trees or dual permeability",
      why: "they have no paths through vessels or from one domain to the other",
      remedy: "Use the model darcy or richards",
      find: ({ model }): KeyPath | false => (model === "network" || model === "dual-permeability") && ["particles"],
    },
    {
      what: "particles on a flow that changes in time",
      why: "each follows one steady flow to its end",
      remedy: "Remove time, or track them in a steady problem of their own",
      find: (settings): KeyPath | false =>
        !!settings.time && (settings.model === "richards" || !!findRegionKey(settings, "storativity")) && ["particles"],
    },
  ],
  load: (): Promise<Parts> => import("./process.js").then((module) => module.particleParts),
} satisfies Feature;
