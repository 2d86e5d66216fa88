import { z } from "zod";
import { SOIL_MODELS } from "../../../solvers/physics/richards/soil.js";
import { keys } from "../../problem/check.js";
import { scalar } from "../../problem/fields/kinds.js";
import { nonlinearKeys } from "../../problem/keys/flow.js";
import { timeKeys } from "../../problem/keys/time.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Feature, Parts } from "../feature.js";
import { isOnGrid } from "../flow/run.js";

/** The retention curve and relative conductivity of a soil. */
export const soilEntry = keys({
  model: z
    .enum(SOIL_MODELS)
    .default("van-genuchten")
    .describe("The law of the relative conductivity: Mualem's, or Irmay's cube of the saturation"),
  theta_s: scalar.describe("The water content at saturation [-]"),
  theta_r: scalar.default(0).describe("The residual water content [-]"),
  alpha: scalar.describe("Van Genuchten's α [1/L]"),
  n: scalar.describe("Van Genuchten's n, above 1 [-]"),
  cut_fraction: z
    .number()
    .positive()
    .max(1)
    .default(1)
    .describe("The soil counts as saturated above this saturation, which gives it an air-entry head [-]"),
});

const soilKeys = {
  top: { ...nonlinearKeys.top, initial: timeKeys.top.initial },
  region: { soil: soilEntry.optional().describe("For unsaturated flow. A region without one stays saturated") },
};

declare module "../../problem/settings.js" {
  interface RegionEntry extends Values<typeof soilKeys.region> {}
}

/** Unsaturated flow. In a steady problem `initial` is the first guess. */
export const richards = {
  keys: soilKeys,
  isActive: ({ model }): boolean => model === "richards" || model === "dual-permeability",
  needs: "model: richards",
  conflicts: [
    {
      what: "a soil in the scheme mixed-hybrid",
      why: "that scheme oscillates in dry soil",
      remedy: "Use scheme: lumped",
      find: ({ scheme }): KeyPath | false => scheme === "mixed-hybrid" && ["scheme"],
    },
    {
      what: "a soil on a grid or in the scheme hierarchical",
      why: "the water of a soil is held on the sides of simplices, which only the scheme lumped has",
      remedy: "Give the rock as a box under meshes, and remove the scheme",
      find: (settings): KeyPath | false =>
        (isOnGrid(settings) || settings.scheme === "hierarchical") && [settings.scheme ? "scheme" : "grid"],
    },
  ],
  load: (): Promise<Parts> => import("./scheme.js").then((module) => module.richardsParts),
} satisfies Feature;
