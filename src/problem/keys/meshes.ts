import { z } from "zod";
import { NETWORK_FORMATS } from "../../../meshes/formats/networks/options.js";
import type { Mesh } from "../../../meshes/mesh.js";
import { keys } from "../check.js";

const point = z.array(z.number()).min(1).max(3);
const vertex = z.array(z.number()).min(2).max(3);
const vertices = z.array(vertex).min(2);
const positive = z.number().positive();

const box = keys({
  min: point,
  max: point,
  size: z.union([positive, z.array(positive)]).describe("The longest step of the grid"),
  name: z.string().optional().describe("The name of the region"),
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

const well = keys({ ...inlineKeys, radius: positive.optional(), skin: z.number().optional() });

const network = keys({
  file: z.string().optional().describe("A CSV, dfnWorks or FracMan file"),
  generate: z.string().optional().describe("In place of a file: the spec of a stochastic network"),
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
  size: positive.optional().describe("For a geometry: the largest size of elements"),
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
