// The records that all equations of a deck share: times, fields and output.
import { z } from "zod";
import { isRecord, listOf, name, optionalRecord, record, reducedTo, unchecked } from "./records.js";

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
export const times = listOf(z.union([time, timeGrid]));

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
  dispersion: [
    "diff_m", "disp_l", "disp_t", "fracture_sigma", "rock_density", "sorption_coefficient", "bc_type", "bc_flux",
    "bc_robin_sigma",
  ],
} as const;

export const SOLUTE_BOUNDARIES = ["inflow", "dirichlet", "total_flux", "diffusive_flux"] as const;

/** Of the fields of transport and its reactions, all others have a value for each substance. */
const OF_MEDIUM = ["porosity", "porosity_immobile", "rock_density", "cross_section"];
export const isBySubstance = (key: string): boolean => !OF_MEDIUM.includes(key);
export const TENSORS: readonly string[] = ["anisotropy", "diff_m"];

/** The values are checked as they are read, with `fieldValue`. */
const inputRecord = record({ region: listOf(name).optional(), rid: z.int().optional(), time: time.optional() });
export const inputFields = (names: readonly string[]): z.ZodType<InputRecord[]> =>
  listOf(
    record({ ...inputRecord.shape, ...unchecked(...names) }),
    names.filter((key) => !(names.includes("conductivity") ? TENSORS.includes(key) : isBySubstance(key))),
  );

export const userFields = listOf(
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

export const timeGovernor = optionalRecord(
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
export const output = optionalRecord(
  record({
    fields: outputFields.optional(),
    times: times.optional(),
    add_input_times: z.boolean().default(false),
    observe_fields: listOf(z.string()).default([]),
  }),
);

export type FieldValue = z.output<typeof fieldValue>;
export type DeckTime = z.output<typeof time>;
export type TimeGrids = z.output<typeof times>;
export type InputRecord = z.output<typeof inputRecord> & Readonly<Record<string, unknown>>;
export type UserField = z.output<typeof userFields>[number];
