// The records of a deck that mortise reads. What Flow123d knows beyond them is refused by name.
import { z } from "zod";
import { FIELDS, inputFields, output, timeGovernor, times, userFields } from "./common-schema.js";
import { reactionTerm } from "./reaction-schema.js";
import { lacking, listOf, name, ofType, optionalRecord, record, reducedTo, unchecked } from "./records.js";

const format = record({
  TYPE: z.enum(["vtk", "gmsh"]).default("vtk"),
  variant: z.enum(["ascii", "binary", "binary_zlib"]).default("ascii"),
  ...unchecked("parallel"),
});
const observePoint = reducedTo(
  "point",
  record({
    point: z.array(z.number()).length(3),
    name: name.optional(),
    snap_region: name.default("ALL"),
    snap_dim: z.int().min(0).max(4).default(4),
    search_radius: z.number().min(0).optional(),
  }),
);
const outputStream = optionalRecord(
  record({
    file: z.string().optional(),
    format: optionalRecord(format),
    times: times.optional(),
    observe_points: listOf(observePoint).default([]),
    ...unchecked("precision", "output_mesh", "name"),
  }),
);

const balance = optionalRecord(
  record({
    cumulative: z.boolean().default(false),
    times: times.optional(),
    add_output_times: z.boolean().default(true),
    file: z.string().optional(),
    format: z.enum(["txt", "gnuplot", "legacy"]).default("txt"),
  }),
);

const flowEquation = record({
  TYPE: z.enum(["Flow_Darcy_LMH", "Flow_Richards_LMH", "Flow_Darcy_MH"]),
  gravity: z.array(z.number()).length(3).default([0, 0, -1]),
  input_fields: inputFields([...FIELDS.flow, ...FIELDS.soil, "ref_pressure", "ref_velocity", "ref_divergence"]),
  user_fields: userFields,
  mechanics_equation: lacking("mechanics"),
  soil_model: reducedTo(
    "model_type",
    record({
      model_type: z.enum(["van_genuchten", "irmay"]).default("van_genuchten"),
      cut_fraction: z.number().positive().max(1).default(0.999),
    }),
  ).optional(),
  mortar_method: z.enum(["None", "P0", "P1"]).default("None"),
  nonlinear_solver: optionalRecord(
    record({
      tolerance: z.number().min(0).default(1e-6),
      min_it: z.int().min(0).max(10_000).default(1),
      max_it: z.int().min(0).max(10_000).default(100),
      converge_on_stagnation: z.boolean().default(false),
      ...unchecked("linear_solver"),
    }),
  ),
  time: timeGovernor,
  output,
  output_stream: outputStream,
  balance,
  ...unchecked("n_schurs", "output_specific"),
});

const advection = record({
  TYPE: z.literal("Solute_Advection_FV"),
  input_fields: inputFields(FIELDS.solute),
  user_fields: userFields,
  output,
});
const dispersion = record({
  ...advection.shape,
  TYPE: z.literal("Solute_AdvectionDiffusion_DG"),
  input_fields: inputFields([...FIELDS.solute, ...FIELDS.dispersion, "dg_penalty"]),
  ...unchecked("solver", "solvent_density", "dg_order", "dg_variant", "init_projection"),
});

const soluteEquation = record({
  TYPE: z.literal("Coupling_OperatorSplitting"),
  transport: ofType(
    ["Solute_Advection_FV", "Solute_AdvectionDiffusion_DG"],
    z.discriminatedUnion("TYPE", [advection, dispersion]),
  ),
  substances: listOf(reducedTo("name", record({ name, molar_mass: z.number().positive().default(1) }))),
  reaction_term: reactionTerm.optional(),
  time: timeGovernor,
  output_stream: outputStream,
  balance,
});

const regionOperation = z.discriminatedUnion(
  "TYPE",
  [
    record({
      TYPE: z.literal("Union"),
      name,
      regions: listOf(name).optional(),
      region_ids: listOf(z.int()).optional(),
    }),
    record({ TYPE: z.literal("Difference"), name, regions: z.tuple([name, name]) }),
    record({ TYPE: z.literal("Intersection"), name, regions: z.array(name).min(2) }),
    record({ TYPE: z.literal("From_Id"), name, id: z.int(), ...unchecked("dim") }),
    record({ TYPE: z.literal("From_Label"), name, mesh_label: name, allow_empty: z.boolean().default(false) }),
    record({ TYPE: z.literal("From_Elements"), name, id: z.int().optional(), element_list: listOf(z.int()) }),
  ],
  { error: "Use !Union, !Difference, !Intersection, !From_Id, !From_Label or !From_Elements" },
);

const mesh = record({
  mesh_file: z.string(),
  regions: listOf(regionOperation).default([]),
  global_snap_radius: z.number().min(0).default(1e-3),
  ...unchecked("partitioning", "print_regions", "intersection_search", "raw_ngh_output", "optimize_mesh"),
});

export const deckSchema = record({
  problem: record({
    TYPE: z.literal("Coupling_Sequential"),
    description: name.nullish(),
    mesh: reducedTo("mesh_file", mesh),
    flow_equation: ofType(flowEquation.shape.TYPE.options, flowEquation),
    solute_equation: ofType(["Coupling_OperatorSplitting"], soluteEquation).optional(),
    heat_equation: lacking("heat transfer"),
    ...unchecked("time"),
  }),
  ...unchecked("flow123d_version", "pause_after_run"),
});

export type RegionOperation = z.output<typeof regionOperation>;
export type FlowEquation = z.output<typeof flowEquation>;
export type SoluteEquation = z.output<typeof soluteEquation>;
