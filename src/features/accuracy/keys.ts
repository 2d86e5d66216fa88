import { z } from "zod";
import { keys } from "../../problem/check.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Settings } from "../../problem/settings.js";
import type { Feature, Parts } from "../feature.js";
import { simplices } from "../simplex/keys.js";

const share = z.number().positive().lt(1);

const accuracyKeys = {
  top: {
    accuracy: z
      .union([
        share,
        keys({
          tolerance: share.describe("The share to reach [-]"),
          max_unknowns: z.number().min(1).optional().describe("No mesh gets more; 2 million by default [-]"),
        }),
      ])
      .optional()
      .describe("Refines the meshes until the estimated errors of fluxes and heads are below this share [-]"),
  },
};

declare module "../../problem/settings.js" {
  interface Settings extends Values<typeof accuracyKeys.top> {}
}

/** Their errors at a fracture that does not match the rock lie in the coupling itself, where no indicator sees them. */
export const UNESTIMATED_COUPLINGS: readonly string[] = ["direct-p0", "direct-p1", "mortar-p0", "mortar-p1", "jump"];

/** The estimate of a steady flow's error, and the refinement that it steers. */
export const errorEstimate = {
  keys: accuracyKeys,
  isActive: (settings: Settings): boolean => simplices.isActive(settings) && settings.model === "darcy",
  needs: "the model darcy, in the scheme mixed-hybrid or lumped on meshes",
  conflicts: [
    {
      what: "accuracy with the coupling jump, direct or mortar",
      why: "the estimate does not see the errors of those couplings",
      remedy: "Use the coupling auto, embedded or cut",
      find: ({ accuracy, coupling }): KeyPath | false =>
        accuracy !== undefined && UNESTIMATED_COUPLINGS.includes(coupling) && ["accuracy"],
    },
  ],
  load: (): Promise<Parts> => import("./process.js").then((module) => module.estimateParts),
} satisfies Feature;
