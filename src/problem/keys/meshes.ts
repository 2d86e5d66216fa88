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
  thickness: overMap.optional().describe(`Measured vertically: ${SOURCES}`),
  bottom: overMap.optional().describe("In place of the thickness: the height of its bottom"),
  cells: z.int().min(1).optional().describe("The number of steps across the layer"),
});

const box = keys({
  min: point,
  max: point,
  size: z.union([positive, z.array(positive)]).describe("The longest step of the grid"),
  name: z.string().optional().describe("The name of the region"),
  top: overMap.optional().describe(`The terrain, which replaces the upper side: ${SOURCES}`),
  layers: z.array(layer).max(1000).optional().describe("From the top down; the rest has the box's name"),
});

const inlineKeys = {
  points: vertices.describe("The vertices, in order"),
  name: z.string().min(1).optional().describe("A further region, which several may share"),
  cross_section: positive.optional(),
  conductivity: positive.optional(),
  normal_conductivity: positive.optional(),
};

const fracture = keys({
  ...inlineKeys,
  holes: z.array(z.array(vertex).min(3)).optional().describe("The outlines of the holes of a polygon"),
});

const screenKeys = {
  radius: positive.optional(),
  skin: z.number().optional(),
  storage: z
    .number()
    .min(0)
    .optional()
    .describe("The water that it stores per unit of head: π r² in an open standpipe"),
};

const interval = keys({
  name: z.string().min(1).describe("The name of its region"),
  from: z.number().min(0).describe("The measured depth of its upper end"),
  to: positive.describe("The measured depth of its lower end"),
  conductivity: positive.optional(),
  ...screenKeys,
});

const well = keys({
  ...inlineKeys,
  points: inlineKeys.points.optional(),
  survey: z.string().optional().describe("In place of points: a table of measured depth, inclination and azimuth"),
  collar: vertex.optional().describe("Where the survey starts; without z, on the top of the rock"),
  intervals: z.array(interval).min(1).optional().describe("The open parts; the rest of the hole is sealed"),
  ...screenKeys,
});

const network = keys({
  file: z.string().optional().describe("A table, a trace map, or a dfnWorks or FracMan file"),
  generate: z
    .union([z.string(), specSchema])
    .optional()
    .describe("In place of a file: the spec of a stochastic network, or its file"),
  dfnworks_angles: z.enum(DFNWORKS_ANGLES).optional().describe("As since dfnWorks 2.9.5, or before"),
  format: z.enum(NETWORK_FORMATS).optional().describe("What the rows of a CSV file are, where it does not say"),
  fractures: z
    .array(z.union([vertices, fracture]))
    .optional()
    .describe("Polylines of points with two coordinates, or polygons of points with three"),
  wells: z
    .array(z.union([vertices, well]))
    .optional()
    .describe("Polylines, which become the regions well_1, well_2, …"),
  size: positive.optional().describe("The length of edges; not needed on a grid"),
  name: z.string().min(1).optional().describe("The regions are NAME_1, NAME_2, …; fracture by default"),
  clip: z
    .union([z.boolean(), keys({ min: vertex, max: vertex })])
    .optional()
    .describe("By default fractures are clipped to the bulk. A box clips them further; false keeps them whole"),
});

const refineRule = z.union([
  z.int().min(0).describe("How many times every edge is halved"),
  keys({
    size: positive.describe("The size to reach, as the step of a box's grid"),
    distance: z.number().min(0).optional().describe("Besides the cells that are touched, those this near"),
    near: z
      .union([z.string(), z.array(z.string()).min(1)])
      .optional()
      .describe("Regions of fractures and wells, by name or glob; all by default"),
  }),
]);

const refinement = z.union([refineRule, z.array(refineRule)]);
const refine = refinement.optional().describe("Uniform or local refinement, or a list of them");

const file = keys({
  file: z.string().describe("A mesh file, or a geometry for Gmsh"),
  region_array: z.string().optional().describe("For a VTK file: the cell data that number the regions"),
  size: positive
    .optional()
    .describe("For a geometry: the largest size of elements. A surface or line is meshed anew at it"),
  clip: z
    .boolean()
    .optional()
    .describe("By default surfaces and lines that share no nodes with the rock are clipped to it"),
  parameters: z
    .record(z.string(), z.union([z.number(), z.string()]))
    .optional()
    .describe("For a geometry: variables of its script"),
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
