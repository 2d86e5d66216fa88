import { z } from "zod";
import { keys } from "../../problem/check.js";
import { tableFieldKeys } from "../../problem/fields/table-field.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Feature, Parts } from "../feature.js";

const coordinates = z.array(z.number()).min(1).max(3);

const MEASURED =
  "They change no result: observations.csv and the report show them, interpolated to the steps that the table spans";

const point = z.union([
  coordinates,
  keys({
    point: coordinates
      .optional()
      .describe(
        "The place, up to 0.1 % of the model's diagonal from the region. Without it, the mean over the region by volume, as a gauge in an interval reads it [L]",
      ),
    region: z.string().optional().describe("A fracture, a well or any other region, by name or glob"),
    measured_head: tableFieldKeys.optional().describe(`Heads from the field. ${MEASURED} [L]`),
    measured_drawdown: tableFieldKeys.optional().describe(`Drawdowns from the field. ${MEASURED} [L]`),
  }),
]);

const section = keys({
  point: coordinates.describe("Any point of the plane [L]"),
  normal: coordinates.describe("The direction in which the flux counts as positive [-]"),
});

const observationKeys = {
  top: {
    observe: keys({
      points: z
        .record(z.string(), point)
        .optional()
        .describe(
          "Each is `[x, y, z]` in the rock, or has a `region`. Their heads and concentrations go to observations.csv at every step [L]",
        ),
      sections: z
        .record(z.string(), section)
        .optional()
        .describe("Planes through the whole model, or lines in 2D. The flow through them goes to sections.csv"),
    })
      .optional()
      .describe("What is recorded at every step, under your own names"),
  },
};

export type PointEntry = z.output<typeof point>;
export type SectionEntry = z.output<typeof section>;

declare module "../../problem/settings.js" {
  interface Settings extends Values<typeof observationKeys.top> {}
}

export const observationPoints = {
  keys: observationKeys,
  isActive: ({ observe }): boolean => observe?.points !== undefined,
  needs: "points or sections in it",
  load: (): Promise<Parts> => import("./points.js").then((module) => module.pointParts),
} satisfies Feature;

export const sections = {
  keys: observationKeys,
  isActive: ({ observe }): boolean => observe?.sections !== undefined,
  needs: "points or sections in it",
  conflicts: [
    {
      what: "a section with trees",
      why: "their terminals pass water over a distance, by no path that a plane could cut",
      remedy: "Give the vessels as wells under meshes",
      find: ({ model }): KeyPath | false => model === "network" && ["observe", "sections"],
    },
    {
      what: "a section in the scheme hierarchical with time",
      why: "the fluxes of Crank–Nicolson at the end of a step do not balance what the cells store in it",
      remedy: "Remove the scheme",
      find: ({ scheme, time }): KeyPath | false => scheme === "hierarchical" && !!time && ["observe", "sections"],
    },
  ],
  load: (): Promise<Parts> => import("./sections.js").then((module) => module.sectionParts),
} satisfies Feature;

/** It has no keys: every run that knows the paths of its water writes `budget.csv`. */
export const budgets = {
  keys: {},
  isActive: ({ model, scheme }): boolean => model !== "network" && scheme !== "hierarchical",
  needs: "",
  load: (): Promise<Parts> => import("./budget.js").then((module) => module.budgetParts),
} satisfies Feature;
