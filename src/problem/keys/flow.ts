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
  head: scalar.optional().describe("The piezometric head [L]"),
  pressure_head: scalar.optional().describe("The head minus the elevation [L]"),
};

/** What every problem takes. */
export const flowKeys = {
  top: {
    version: z.int().min(1).default(PROBLEM_VERSION).describe("The version of the problem file format"),
    title: z.string().optional().describe("The heading of the report"),
    units: z
      .literal("SI")
      .optional()
      .describe("Converts the columns of tables whose headers state a unit to metres and to `time.unit`, or seconds"),
    model: z
      .enum(["darcy", "richards", "dual-permeability", "network"])
      .default("darcy")
      .describe("Saturated flow, unsaturated flow, a soil with preferential paths, or flow with trees of pipes"),
    scheme: z
      .enum(SCHEMES)
      .optional()
      .describe(
        "The discretisation. By default `tpfa` on a grid; on meshes `lumped` in a soil or in time without trees, and else `mixed-hybrid`",
      ),
    meshes: z
      .array(meshEntry)
      .default([])
      .describe(
        "The meshes of rock, fractures and wells, which need not match. An entry is a file's path from the problem's folder, or has `box`, `network` or `file`",
      ),
    gravity: z
      .array(z.number())
      .length(3)
      .default([0, 0, -1])
      .describe("The direction of gravity: the elevation of a point x is −gravity · x [-]"),
  },
  region: {
    conductivity: tensor
      .optional()
      .describe(
        "The hydraulic conductivity K: a value, a diagonal `[xx, yy, zz]`, `[xx, yy, zz, xy, yz, xz]`, or a matrix by rows. A fracture's is its transmissivity over its aperture [L/T]",
      ),
    cross_section: scalar
      .optional()
      .describe(
        "δ: a fracture's aperture, a planar model's thickness, or the area across a segment; 1 by default [L; L² on segments]",
      ),
    source: scalar.optional().describe("Water added per volume and time; 0 by default [1/T]"),
    leakance: scalar.optional().describe("Adds a source of leakance × (`leakage_head` − the head) [1/(L T)]"),
  },
  boundary: {
    region: z
      .union([z.string(), z.array(z.string())])
      .optional()
      .describe(
        "Selects the outer sides in these groups of the mesh, by name or glob. On a grid, those of the region's cells",
      ),
    where: z.string().optional().describe("Selects the outer sides at whose centres this formula is true"),
    dims: z
      .array(z.int().min(1).max(3))
      .optional()
      .describe(
        "Keeps only the sides of elements of these dimensions: `[1]` gives the ends of wells, and in 3D `[2]` the edges of fractures",
      ),
  },
  solver: solverKeys,
};

export const fractureKeys = {
  region: {
    normal_conductivity: scalar
      .optional()
      .describe("kₙ, the conductivity across a fracture; by default `conductivity` along its normal [L/T]"),
    exchange: scalar
      .optional()
      .describe(
        "σ, the flow through each wall of a fracture per area and difference of head. By default 2 kₙ δ′² / δ, where δ′ is the rock's `cross_section`. A well's is per length: infinite by default, and 0 where it is cased [1/T; L/T on segments]",
      ),
    exchange_factor: scalar.optional().describe("A factor on `exchange`; 1 by default [-]"),
  },
};

export const leakageKeys = {
  region: {
    leakage_head: scalar.optional().describe("The head that `leakance` pulls towards [L]"),
    leakage_pressure_head: scalar.optional().describe("The same as a pressure head [L]"),
  },
};

export const nonlinearKeys = {
  top: {
    nonlinear: keys({
      tolerance: z
        .number()
        .positive()
        .lt(1)
        .optional()
        .describe(
          "The last change of a head, over abs(pressure head) + 1/α, at which a soil has converged; 1e-5 by default [-]",
        ),
      weighting: z
        .enum(["mean", "upstream"])
        .optional()
        .describe(
          "An element's conductivity is the `mean` of those on its sides (default, more accurate), or that of the `upstream` ones (no dips behind a front, but more smearing)",
        ),
      max_iterations: z
        .int()
        .positive()
        .optional()
        .describe("A step that needs more is tried again at a quarter of its length; 20 by default"),
    })
      .optional()
      .describe("The iteration for unsaturated flow, seepage faces and rivers"),
  },
};
