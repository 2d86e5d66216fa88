// The records of a deck that mortise reads. What Flow123d knows beyond them is refused by name.
import { z } from "zod";
import { isRecord, lacking, listOf, name, ofType, optionalRecord, record, reducedTo, unchecked } from "./records.js";

const unit = reducedTo("unit_formula", record({ unit_formula: name })).transform((entry) => entry.unit_formula);
const time = z.preprocess(
  (value) => (isRecord(value) && "time" in value ? [value.time, value.unit ?? []].flat() : value),
  z.union([
    z.number(),
    z.tuple([z.number(), unit.refine((text) => Number.isNaN(Number(text)), "Give a unit")]),
    z.tuple([z.number()]),
  ]),
);
const timeGrid = record({ begin: time.optional(), step: time.optional(), end: time.optional() });
const times = listOf(z.union([time, timeGrid]));

const numbers = z.union([z.number(), z.array(z.union([z.number(), z.array(z.number())]))]);
const formulas = z.union([name, z.array(z.union([name, z.array(name)]))]);

export const fieldValue = z.discriminatedUnion("TYPE", [
  record({ TYPE: z.literal("FieldConstant"), value: z.union([numbers, name]), unit: unit.optional() }),
  record({
    TYPE: z.literal("FieldFormula"),
    value: formulas,
    unit: unit.optional(),
    surface_region: name.optional(),
    surface_direction: z.union([z.string(), z.array(z.number())]).default([0, 0, 1]),
  }),
  record({
    TYPE: z.literal("FieldTimeFunction"),
    time_function: reducedTo(
      "values",
      record({
        values: listOf(z.union([z.tuple([time, numbers]), record({ t: time, value: numbers })])).refine(
          (rows) => rows.length > 0,
          "Give at least one row",
        ),
      }),
    ),
    time_unit: unit.optional(),
    unit: unit.optional(),
  }),
  record({
    TYPE: z.literal("FieldFE"),
    mesh_data_file: z.string(),
    field_name: name,
    default_value: z.number().optional(),
    time_unit: unit.optional(),
    read_time_shift: time.optional(),
    input_discretization: z.enum(["element_data", "native_data"]).optional(),
    interpolation: z
      .enum(["identic_mesh", "equivalent_mesh", "P0_gauss", "P0_intersection"])
      .default("equivalent_mesh"),
    unit: unit.optional(),
    ...unchecked("is_boundary"),
  }),
]);

// biome-ignore format: lists
export const FIELDS = {
  flow: [
    "conductivity", "anisotropy", "cross_section", "sigma", "storativity", "init_pressure", "init_piezo_head",
    "water_source_density", "water_source_sigma", "water_source_ref_pressure", "bc_type", "bc_pressure",
    "bc_piezo_head", "bc_flux", "bc_robin_sigma", "bc_switch_pressure", "bc_switch_piezo_head",
  ],
  soil: ["water_content_saturated", "water_content_residual", "genuchten_p_head_scale", "genuchten_n_exponent"],
  solute: ["porosity", "init_conc", "bc_conc", "sources_density", "sources_sigma", "sources_conc"],
} as const;

/** Those with a value for each substance. */
export const BY_SUBSTANCE: readonly string[] = [
  "init_conc",
  "bc_conc",
  "sources_density",
  "sources_sigma",
  "sources_conc",
];
export const TENSORS: readonly string[] = ["anisotropy"];

/** The values are checked as they are read, with `fieldValue`. */
const inputRecord = record({ region: listOf(name).optional(), rid: z.int().optional(), time: time.optional() });
const inputFields = (names: readonly string[]): z.ZodType<InputRecord[]> =>
  listOf(
    record({ ...inputRecord.shape, ...unchecked(...names) }),
    names.filter((key) => !BY_SUBSTANCE.includes(key) && !TENSORS.includes(key)),
  );

const userFields = listOf(
  record({
    name,
    shape_type: z.enum(["scalar", "vector", "tensor"]).optional(),
    ...unchecked("field", "scalar_field", "vector_field", "tensor_field", "unit", "is_boundary"),
  }),
).default([]);

const stepLimit = z.preprocess(
  (row) => (Array.isArray(row) ? { time: row[0], min_dt: row[1], max_dt: row[2] } : row),
  record({ time, min_dt: time.optional(), max_dt: time.optional() }),
);

const timeGovernor = optionalRecord(
  reducedTo(
    "max_dt",
    record({
      start_time: time.optional(),
      end_time: time.optional(),
      init_dt: time.optional(),
      min_dt: time.optional(),
      max_dt: time.optional(),
      common_time_unit: unit.optional(),
      dt_limits: listOf(stepLimit).default([]),
      add_dt_limits_time_marks: z.boolean().default(false),
      write_used_timesteps: z.string().optional(),
    }),
  ),
);

const outputFields = listOf(
  reducedTo("field", record({ field: z.string(), times: times.optional(), interpolation: listOf(name).default([]) })),
);
const output = optionalRecord(
  record({
    fields: outputFields.optional(),
    times: times.optional(),
    add_input_times: z.boolean().default(false),
    observe_fields: listOf(z.string()).default([]),
  }),
);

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

const transport = record({
  TYPE: z.literal("Solute_Advection_FV"),
  input_fields: inputFields(FIELDS.solute),
  user_fields: userFields,
  output,
});

const soluteEquation = record({
  TYPE: z.literal("Coupling_OperatorSplitting"),
  transport: ofType(["Solute_Advection_FV"], transport),
  substances: listOf(reducedTo("name", record({ name, ...unchecked("molar_mass") }))),
  reaction_term: lacking("reactions, sorption or dual porosity"),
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

export type FieldValue = z.output<typeof fieldValue>;
export type DeckTime = z.output<typeof time>;
export type TimeGrids = z.output<typeof times>;
export type InputRecord = z.output<typeof inputRecord> & Readonly<Record<string, unknown>>;
export type RegionOperation = z.output<typeof regionOperation>;
export type FlowEquation = z.output<typeof flowEquation>;
export type SoluteEquation = z.output<typeof soluteEquation>;
export type UserField = z.output<typeof userFields>[number];
