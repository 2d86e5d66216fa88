import { z } from "zod";
import { DFNWORKS_ANGLES, NETWORK_FORMATS } from "../../../meshes/formats/networks/options.js";
import type { Mesh } from "../../../meshes/mesh.js";
import { specSchema } from "../../networks/spec.js";
import { keys } from "../check.js";

const point = z.array(z.number()).min(1).max(3);
const vertex = z.array(z.number()).min(2).max(3);
const vertices = z.array(vertex).min(2);
const positive = z.number().positive();

const overMap = z.union([z.number(), z.string()]);
const SOURCES = "a number, a formula in x and y, a raster or a table of points";

const layer = keys({
  name: z.string().min(1).describe("The name of the region"),
  thickness: overMap.optional().describe(`Measured vertically: ${SOURCES} [L]`),
  bottom: overMap.optional().describe("In place of the thickness: the height of its bottom [L]"),
  cells: z
    .int()
    .min(1)
    .optional()
    .describe("The number of steps across the layer; by default as `size` needs where it is thickest"),
});

const box = keys({
  min: point.describe("The lowest corner, with one to three coordinates [L]"),
  max: point.describe("The highest corner [L]"),
  size: z
    .union([positive, z.array(positive)])
    .describe("The longest step of the grid of nodes, or one for each axis [L]"),
  name: z.string().optional().describe("The name of the region"),
  top: overMap
    .optional()
    .describe(
      `The terrain, which replaces the upper side: ${SOURCES}. It is taken at the nodes, so relief finer than the size is lost. In 2D the second axis is up [L]`,
    ),
  layers: z
    .array(layer)
    .max(1000)
    .optional()
    .describe(
      "Regions from the top down; the rest has the box's name. A layer may thin out, or be cut off by the terrain or the base",
    ),
}).describe("A box that mortise meshes itself");

const inlineKeys = {
  points: vertices.describe("The vertices, in order [L]"),
  name: z.string().min(1).optional().describe("A further region, which several may share"),
  cross_section: positive.optional().describe("As in `regions` [L; L² on segments]"),
  conductivity: positive.optional().describe("As in `regions` [L/T]"),
  normal_conductivity: positive.optional().describe("As in `regions` [L/T]"),
};

const fracture = keys({
  ...inlineKeys,
  holes: z.array(z.array(vertex).min(3)).optional().describe("The outlines of the holes of a polygon [L]"),
});

const screenKeys = {
  radius: positive.optional().describe("The radius of the bore [L]"),
  skin: z.number().optional().describe("The skin factor [-]"),
  storage: z
    .number()
    .min(0)
    .optional()
    .describe(
      "The water that it stores per unit of head: π r² in an open standpipe. It becomes the `storativity` of its whole length, before clipping [L²]",
    ),
};

const interval = keys({
  name: z.string().min(1).describe("The name of its region"),
  from: z.number().min(0).describe("The measured depth of its upper end [L]"),
  to: positive.describe("The measured depth of its lower end [L]"),
  conductivity: positive.optional().describe("Along the bore [L/T]"),
  ...screenKeys,
});

const well = keys({
  ...inlineKeys,
  points: inlineKeys.points.optional(),
  survey: z
    .string()
    .optional()
    .describe(
      "In place of `points`: a table of measured depth, azimuth, and inclination from the vertical or dip from the horizontal, joined by minimum curvature. Of several holes, `name` chooses one. Columns TVD, North and East are only checked",
    ),
  collar: vertex
    .optional()
    .describe(
      "Where the measured depth is 0; without z, on the top of the rock. A first station below it is tied to a vertical start if it is within 5° of that, and else straight [L]",
    ),
  intervals: z
    .array(interval)
    .min(1)
    .optional()
    .describe(
      "The open parts, as between packers; the rest of the hole is sealed. Each is a well of its own, in its own region and in the hole's. Two that touch stay apart",
    ),
  ...screenKeys,
});

const network = keys({
  file: z.string().optional().describe("A table, a trace map, or a dfnWorks or FracMan file"),
  generate: z
    .union([z.string(), specSchema])
    .optional()
    .describe("In place of a file: the spec of a stochastic network, or its file"),
  dfnworks_angles: z
    .enum(DFNWORKS_ANGLES)
    .optional()
    .describe(
      "The meaning of `Trend_Plunge` and `Dip_Strike`: as since dfnWorks 2.9.5, or before. Without it `current` is taken, with a warning",
    ),
  format: z.enum(NETWORK_FORMATS).optional().describe("What the rows of a CSV file are, where it does not say"),
  fractures: z
    .array(z.union([vertices, fracture]))
    .optional()
    .describe("Polylines of points with two coordinates, or polygons of points with three [L]"),
  wells: z
    .array(z.union([vertices, well]))
    .optional()
    .describe("Polylines, which become the regions well_1, well_2, … [L]"),
  size: positive.optional().describe("The length of the elements' edges; not needed on a grid [L]"),
  name: z
    .string()
    .min(1)
    .optional()
    .describe("The regions are NAME_1, NAME_2, …; `fracture` by default. It names the wells if there are no fractures"),
  clip: z
    .union([
      z.boolean(),
      keys({ min: vertex.describe("The lowest corner [L]"), max: vertex.describe("The highest corner [L]") }),
    ])
    .optional()
    .describe("By default the network is clipped to the rock. A box clips it further; false keeps it whole"),
}).describe("Fractures and wells that mortise meshes, each on its own");

const refineRule = z.union([
  z.int().min(0).describe("How many times every edge is halved"),
  keys({
    size: positive.describe(
      "Cells that touch a fracture or well are bisected until they are no larger than those of a `box` of this size [L]",
    ),
    distance: z.number().min(0).optional().describe("Also the cells whose centroids are this near [L]"),
    near: z
      .union([z.string(), z.array(z.string()).min(1)])
      .optional()
      .describe(
        "The regions to refine around, by name or glob. By default all cells of lower dimension in the other entries or, without any, in this one",
      ),
  }),
]);

const refinement = z.union([refineRule, z.array(refineRule)]);
const refine = refinement
  .optional()
  .describe("How many times every edge is halved, or a local rule, or a list of both kinds");

const file = keys({
  file: z.string().describe("A mesh file, or a `.geo`, STEP, BREP or IGES geometry for Gmsh"),
  region_array: z.string().optional().describe("For a VTK file: the cell data that number the regions"),
  size: positive
    .optional()
    .describe(
      "For a geometry: the largest size of elements, in place of its `Mesh.MeshSizeMax`. A surface or line is meshed anew at it [L]",
    ),
  clip: z
    .boolean()
    .optional()
    .describe("By default surfaces and lines that share no nodes with the rock are clipped to it"),
  parameters: z
    .record(z.string(), z.union([z.number(), z.string()]))
    .optional()
    .describe("For a geometry: values of the variables that its script declares with `DefineConstant`"),
  refine,
});

export const meshEntry = z.union([
  z.string().describe("A mesh file, or a geometry for Gmsh"),
  z.custom<Mesh>((value) => (value as Mesh | undefined)?.xyz instanceof Float64Array),
  keys({ box, refine }),
  keys({ network, refine }),
  file,
]);

export type MeshEntry = z.output<typeof meshEntry>;
export type Refinement = z.output<typeof refinement>;
export type NetworkEntry = z.output<typeof network>;
export type BoxEntry = z.output<typeof box>;
export type WellEntry = z.output<typeof well>;
