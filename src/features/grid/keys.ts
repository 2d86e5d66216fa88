import { z } from "zod";
import type { LabelImage } from "../../../meshes/formats/nifti.js";
import { blockFormOf, isDecomposing, PRECONDITIONERS } from "../../../solvers/schemes/grid/settings.js";
import { keys } from "../../problem/check.js";
import { scalar, tensor } from "../../problem/fields/kinds.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Feature, Parts } from "../feature.js";
import { findRegionKey } from "../feature.js";
import { isOnGrid } from "../flow/run.js";

const coordinates = z.array(z.number()).min(2).max(4);

/** The keys of `grid`. */
const entryKeys = {
  min: coordinates.optional().describe("The lowest corner; a fourth coordinate runs across the compartments [L]"),
  max: coordinates.optional().describe("The highest corner [L]"),
  cells: z.array(z.int().positive()).min(2).max(4).optional().describe("The number of cells along each axis"),
  name: z.string().default("grid").describe("The name of the region"),
  compartments: z.int().positive().optional().describe("Adds a fourth axis with this many cells of length 1"),
  mask: z.string().optional().describe("A formula that is true at the centres of the cells that take part"),
  image: z
    .union([z.string(), z.custom<LabelImage>((value) => ArrayBuffer.isView((value as LabelImage | undefined)?.labels))])
    .optional()
    .describe(
      "A NIfTI image of labels, with 0 outside; one slice is planar. Its voxels are the cells. If `min`, `max` or `cells` are given, or the image is turned against the axes, a cell takes the label at its centre",
    ),
  labels: z
    .record(z.string(), z.string())
    .optional()
    .describe(
      "The region of each label, as `{1: white, 2: grey}`; by default NAME_LABEL, or NAME if there is one label",
    ),
  scale: z
    .number()
    .positive()
    .optional()
    .describe(
      "Multiplies the image's coordinates, as 1e-3 does millimetres. The unit in its header is not applied [-]",
    ),
};

const gridEntry = keys(entryKeys);
export type GridEntry = z.output<typeof gridEntry>;

const gridKeys = {
  top: {
    grid: gridEntry
      .optional()
      .describe("A Cartesian grid as the rock, for the schemes `staggered`, `tpfa` and `mixed`"),
  },
  region: {
    closure: scalar
      .optional()
      .describe("The parameter ξ of a fracture on a grid, above 1/2 and at most 1 (default) [-]"),
    perfusion: scalar
      .optional()
      .describe(
        "The conductivity along the fourth axis: perfusion × the difference of head / that axis's step passes between two compartments, per volume of space. `conductivity` by default [1/(L T)]",
      ),
    compartments: z
      .array(
        keys({
          conductivity: tensor.optional().describe("As in the region [L/T]"),
          perfusion: scalar.optional().describe("As in the region [1/(L T)]"),
          source: scalar.optional().describe("As in the region [1/T]"),
        }),
      )
      .optional()
      .describe("For each compartment, the values that differ from the region's"),
  },
  boundary: {
    compartment: z.int().min(0).optional().describe("Only the faces of this compartment, counted from 0"),
  },
};

const cycleKeys = {
  cycle: z.enum(["V", "F", "W"]).optional().describe("For `multigrid`: the kind of cycle; `W` by default"),
  smoothing: z
    .array(z.int().min(0).max(100))
    .length(2)
    .optional()
    .describe("For multigrid: the smoothing steps before and after the coarse correction; [2, 2] by default"),
  smoother: z
    .enum(["auto", "cells", "lines"])
    .optional()
    .describe(
      "For `multigrid`: relaxes single `cells` or whole grid `lines`. `auto`, the default, takes lines where a cell is coupled over 2.5 times as strongly along one axis",
    ),
  krylov: z
    .enum(["fgmres", "none"])
    .optional()
    .describe(
      "For `multigrid`: `fgmres` by default; `none` runs the cycles alone, which may diverge in rough rock. With `block-diagonal`, `fgmres` replaces MINRES",
    ),
};

const preconditionerKeys = {
  preconditioner: z
    .enum(PRECONDITIONERS)
    .optional()
    .describe(
      "On a grid: plain aggregation in a `k-cycle` (the default in space), `smoothed` aggregation (the default in the plane) or `plain` in a V-cycle. The block preconditioners solve for fluxes and heads together, in `lumped` and `mixed`",
    ),
};

declare module "../../problem/settings.js" {
  interface Settings extends Values<typeof gridKeys.top> {}
  interface RegionEntry extends Values<typeof gridKeys.region> {}
  interface BoundaryEntry extends Values<typeof gridKeys.boundary> {}
  interface SolverEntry extends Values<typeof cycleKeys & typeof preconditionerKeys> {}
}

/** The one Cartesian scheme. `staggered`, `tpfa` and `lumped` have two-point fluxes, and `mixed` the exact mass matrix. */
export const cartesianGrid = {
  keys: gridKeys,
  isActive: isOnGrid,
  needs: "a grid, with the scheme staggered, tpfa or mixed",
  conflicts: [
    {
      what: "a closure in the scheme mixed or with a block preconditioner",
      why: "their fluxes through the two walls of a fracture are independent, which is a closure of 1",
      remedy: "Use scheme: staggered",
      find: (settings): KeyPath | false | undefined =>
        (settings.scheme === "mixed" || !!blockFormOf(settings.solver)) && findRegionKey(settings, "closure"),
    },
    {
      what: "bddc or petsc in the scheme mixed or with a block preconditioner",
      why: "they solve only the two-point system",
      remedy: "Use scheme: tpfa, or the method auto, cholesky, icc or amg",
      find: ({ scheme, solver }): KeyPath | false =>
        isDecomposing(solver) && (scheme === "mixed" || !!blockFormOf(solver)) && ["solver", "method"],
    },
  ],
  load: (): Promise<Parts> => import("./scheme.js").then((module) => module.gridParts),
} satisfies Feature;

/**
 * The geometric multigrid needs a full rectangle. It is the default of `staggered`, and wherever fractures or many
 * steps let it beat the algebraic one.
 */
export const geometricMultigrid = {
  keys: { solver: cycleKeys },
  isActive(settings): boolean {
    const { grid, scheme, meshes, time, model, solver } = settings;
    const isRectangle = grid?.min?.length === 2 && !grid.mask && !grid.image && (grid.compartments ?? 1) === 1;
    const isWanted = solver.method === "auto" && (scheme === "staggered" || meshes.length > 0 || time !== undefined);
    const isFree = isOnGrid(settings) && model === "darcy" && !solver.preconditioner;
    return isRectangle && isFree && (isWanted || solver.method === "multigrid");
  },
  needs: "the method multigrid, on a full planar grid without trees",
} satisfies Feature;

export const gridPreconditioner = {
  keys: { solver: preconditionerKeys },
  isActive: (settings): boolean => isOnGrid(settings) && ["auto", "amg", "multigrid"].includes(settings.solver.method),
  needs: "a grid, and the method auto or amg",
} satisfies Feature;

export const blockPreconditioning = {
  keys: { solver: { ...preconditionerKeys, krylov: cycleKeys.krylov } },
  isActive: (settings): boolean => isOnGrid(settings) && blockFormOf(settings.solver) !== undefined,
  needs: "a block preconditioner",
  conflicts: [
    {
      what: "a block preconditioner with time or a leakance",
      why: "it is built for a system with no term in the heads alone",
      remedy: "Remove the preconditioner",
      find: (settings): KeyPath | false =>
        (!!settings.time || !!findRegionKey(settings, "leakance")) && ["solver", "preconditioner"],
    },
    {
      what: "a block preconditioner without a Krylov method",
      why: "it is no iteration by itself",
      remedy: "Remove krylov, or give fgmres",
      find: ({ solver }): KeyPath | false => solver.krylov === "none" && ["solver", "krylov"],
    },
  ],
} satisfies Feature;
