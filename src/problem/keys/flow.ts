import { z } from "zod";
import { keys } from "../check.js";
import { scalar, tensor } from "../fields/kinds.js";
import { meshEntry } from "./meshes.js";
import { solverKeys } from "./solver.js";

export const PROBLEM_VERSION = 1;

const SCHEMES = ["mixed-hybrid", "lumped", "staggered", "hierarchical", "tpfa", "mixed"] as const;
export type SchemeName = (typeof SCHEMES)[number];

/** A head, given either way. */
export const headKeys = {
  head: scalar.optional().describe("The piezometric head"),
  pressure_head: scalar.optional().describe("The head minus the elevation"),
};

/** What every problem takes. */
export const flowKeys = {
  top: {
    version: z.int().min(1).default(PROBLEM_VERSION).describe("The version of the problem file format"),
    title: z.string().optional(),
    units: z.literal("SI").optional().describe("Converts the columns of tables whose headers state a unit"),
    model: z.enum(["darcy", "richards", "dual-permeability", "network"]).default("darcy"),
    scheme: z
      .enum(SCHEMES)
      .optional()
      .describe(
        "By default tpfa on a grid; on meshes lumped in a soil or in time without trees, and else mixed-hybrid",
      ),
    meshes: z.array(meshEntry).default([]).describe("The meshes of rock, fractures and wells; they need not match"),
    gravity: z.array(z.number()).length(3).default([0, 0, -1]).describe("The elevation of a point x is −gravity · x"),
  },
  region: {
    conductivity: tensor.optional().describe("Hydraulic conductivity"),
    cross_section: scalar
      .optional()
      .describe("A fracture's aperture, a channel's area or a layer's thickness; 1 by default"),
    source: scalar.optional().describe("Water added per volume and time"),
    leakance: scalar.optional().describe("A source per volume of leakance × (the leakage head − the head)"),
  },
  boundary: {
    region: z
      .union([z.string(), z.array(z.string())])
      .optional()
      .describe("Groups of the mesh, by name or glob"),
    where: z.string().optional().describe("A formula that is true at the centres of the sides"),
    dims: z.array(z.int().min(1).max(3)).optional().describe("Only sides of elements of these dimensions"),
  },
  solver: solverKeys,
};

export const fractureKeys = {
  region: {
    normal_conductivity: scalar.optional().describe("The conductivity across a fracture; `conductivity` by default"),
    exchange: scalar.optional().describe("The transition coefficient of each side of a fracture"),
    exchange_factor: scalar.optional().describe("A factor on the transition coefficient; 1 by default"),
  },
};

export const leakageKeys = {
  region: {
    leakage_head: scalar.optional().describe("The head that `leakance` pulls towards"),
    leakage_pressure_head: scalar.optional().describe("The same as a pressure head"),
  },
};

export const nonlinearKeys = {
  top: {
    nonlinear: keys({
      tolerance: z.number().positive().lt(1).optional().describe("Of the last change in a step; 1e-5 by default"),
      weighting: z
        .enum(["mean", "upstream"])
        .optional()
        .describe("Which sides give an element its conductivity; the mean of all by default"),
      max_iterations: z.int().positive().optional().describe("After so many the step is tried again, shorter"),
    })
      .optional()
      .describe("The iteration for unsaturated flow, seepage faces and rivers"),
  },
};
