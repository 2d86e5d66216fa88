// The records of a deck that mortise reads. Any other key or type is refused by name.
import { z } from "zod";
import { keys } from "../../problem/check.js";

/** A single item stands for a list of one. */
const listOf = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z.preprocess((value) => (Array.isArray(value) ? value : value === null ? [] : [value]), z.array(item));

/** A scalar stands for a record with just this key. */
const reducedTo = <Entry extends z.ZodType>(key: string, entry: Entry): z.ZodType<z.output<Entry>> =>
  z.preprocess(
    (value) => (value === null ? {} : typeof value === "object" && !Array.isArray(value) ? value : { [key]: value }),
    entry,
  );

/** A record that may be left out, or empty. */
const optionalRecord = <Entry extends z.ZodType>(entry: Entry): z.ZodType<z.output<Entry>> =>
  z.preprocess((value) => value ?? {}, entry);

const lacking = (what: string): z.ZodOptional<z.ZodType> =>
  z.custom(() => false, `mortise has no ${what}; remove the key, or run the deck with Flow123d`).optional();

/** Keys that cannot change the solution. */
const ignored = <Key extends string>(...names: Key[]): Record<Key, z.ZodOptional<z.ZodUnknown>> =>
  Object.fromEntries(names.map((name) => [name, z.unknown().optional()])) as Record<Key, z.ZodOptional<z.ZodUnknown>>;

const name = z.union([z.string(), z.number()]).transform(String);
const unit = reducedTo("unit_formula", keys({ unit_formula: name })).transform((entry) => entry.unit_formula);
const time = z.union([z.number(), z.tuple([z.number(), unit]), z.tuple([z.number()])]);
const timeGrid = keys({ begin: time.optional(), step: time.optional(), end: time.optional() });
const times = listOf(z.union([time, timeGrid]));

const numbers = z.union([z.number(), z.array(z.union([z.number(), z.array(z.number())]))]);
const formulas = z.union([name, z.array(z.union([name, z.array(name)]))]);

export const fieldValue = z.discriminatedUnion("TYPE", [
  keys({ TYPE: z.literal("FieldConstant"), value: z.union([numbers, name]), unit: unit.optional() }),
  keys({ TYPE: z.literal("FieldFormula"), value: formulas, unit: unit.optional() }),
  keys({
    TYPE: z.literal("FieldTimeFunction"),
    time_function: z.array(z.union([z.tuple([time, numbers]), keys({ t: time, value: numbers })])).min(1),
    time_unit: unit.optional(),
    unit: unit.optional(),
  }),
  keys({
    TYPE: z.literal("FieldFE"),
    mesh_data_file: z.string(),
    field_name: name,
    default_value: z.number().optional(),
    time_unit: unit.optional(),
    read_time_shift: time.optional(),
    input_discretization: z.literal("element_data").optional(),
    interpolation: z.enum(["identic_mesh", "equivalent_mesh"]).optional(),
    unit: unit.optional(),
    ...ignored("is_boundary"),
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

/** The values are checked as they are read, with `fieldValue`. */
const inputRecord = keys({ region: listOf(name).optional(), rid: z.int().optional(), time: time.optional() });
const inputFields = (names: readonly string[]): z.ZodType<InputRecord[]> =>
  listOf(keys({ ...inputRecord.shape, ...ignored(...names) }));

const timeGovernor = optionalRecord(
  reducedTo(
    "max_dt",
    keys({
      start_time: time.optional(),
      end_time: time.optional(),
      init_dt: time.optional(),
      min_dt: time.optional(),
      max_dt: time.optional(),
      common_time_unit: unit.optional(),
      dt_limits: lacking("dt_limits"),
      ...ignored("add_dt_limits_time_marks", "write_used_timesteps"),
    }),
  ),
);

const outputFields = listOf(
  reducedTo("field", keys({ field: z.string(), times: times.optional(), interpolation: listOf(name).default([]) })),
);
const output = optionalRecord(
  keys({
    fields: outputFields.optional(),
    times: times.optional(),
    add_input_times: z.boolean().default(false),
    observe_fields: listOf(z.string()).default([]),
  }),
);

const format = keys({
  TYPE: z.enum(["vtk", "gmsh"]).default("vtk"),
  variant: z.enum(["ascii", "binary", "binary_zlib"]).default("ascii"),
  ...ignored("parallel"),
});
const observePoint = reducedTo(
  "point",
  keys({
    point: z.array(z.number()).length(3),
    name: name.optional(),
    snap_region: name.optional(),
    ...ignored("snap_dim", "search_radius"),
  }),
);
const outputStream = optionalRecord(
  keys({
    file: z.string().optional(),
    format: optionalRecord(format),
    times: times.optional(),
    observe_points: listOf(observePoint).default([]),
    ...ignored("precision", "output_mesh", "name"),
  }),
);

const balance = optionalRecord(
  keys({
    cumulative: z.boolean().default(false),
    times: times.optional(),
    add_output_times: z.boolean().default(true),
    file: z.string().optional(),
    format: z.enum(["txt", "gnuplot", "legacy"]).default("txt"),
  }),
);

const flowEquation = keys({
  TYPE: z.enum(["Flow_Darcy_LMH", "Flow_Richards_LMH", "Flow_Darcy_MH"]),
  gravity: z.array(z.number()).length(3).default([0, 0, -1]),
  input_fields: inputFields([...FIELDS.flow, ...FIELDS.soil]),
  soil_model: reducedTo(
    "model_type",
    keys({
      model_type: z.enum(["van_genuchten", "irmay"]).default("van_genuchten"),
      cut_fraction: z.number().positive().max(1).default(0.999),
    }),
  ).optional(),
  mortar_method: z.enum(["None", "P0", "P1"]).default("None"),
  nonlinear_solver: optionalRecord(
    keys({
      tolerance: z.number().min(0).default(1e-6),
      min_it: z.int().min(0).max(10_000).default(1),
      max_it: z.int().min(0).max(10_000).default(100),
      converge_on_stagnation: z.boolean().default(false),
      ...ignored("linear_solver"),
    }),
  ),
  time: timeGovernor,
  output,
  output_stream: outputStream,
  balance,
  ...ignored("n_schurs", "output_specific"),
});

const transport = keys({ TYPE: z.literal("Solute_Advection_FV"), input_fields: inputFields(FIELDS.solute), output });

/** The type is checked first: the keys of an equation that mortise lacks would only mislead. */
const ofType = <Entry extends z.ZodType>(types: readonly string[], entry: Entry): z.ZodType<z.output<Entry>> =>
  z
    .looseObject({
      TYPE: z.custom(
        (type) => types.includes(type as string),
        `Of such records mortise runs only !${types.join(", !")}`,
      ),
    })
    .transform((record): unknown => record)
    .pipe(entry) as z.ZodType<z.output<Entry>>;

const soluteEquation = keys({
  TYPE: z.literal("Coupling_OperatorSplitting"),
  transport: ofType(["Solute_Advection_FV"], transport),
  substances: listOf(reducedTo("name", keys({ name, ...ignored("molar_mass") }))),
  reaction_term: lacking("reactions, sorption or dual porosity"),
  time: timeGovernor,
  output_stream: outputStream,
  balance,
});

const regionOperation = z.discriminatedUnion(
  "TYPE",
  [
    keys({ TYPE: z.literal("Union"), name, regions: listOf(name).optional(), region_ids: listOf(z.int()).optional() }),
    keys({ TYPE: z.literal("Difference"), name, regions: z.tuple([name, name]) }),
    keys({ TYPE: z.literal("Intersection"), name, regions: z.array(name).min(2) }),
    keys({ TYPE: z.literal("From_Id"), name, id: z.int(), ...ignored("dim") }),
    keys({ TYPE: z.literal("From_Label"), name, mesh_label: name, allow_empty: z.boolean().default(false) }),
    keys({ TYPE: z.literal("From_Elements"), name, id: z.int().optional(), element_list: listOf(z.int()) }),
  ],
  { error: "Use !Union, !Difference, !Intersection, !From_Id, !From_Label or !From_Elements" },
);

const mesh = keys({
  mesh_file: z.string(),
  regions: listOf(regionOperation).default([]),
  ...ignored(
    "partitioning",
    "print_regions",
    "intersection_search",
    "global_snap_radius",
    "raw_ngh_output",
    "optimize_mesh",
  ),
});

export const deckSchema = keys({
  problem: keys({
    TYPE: z.literal("Coupling_Sequential"),
    description: name.nullish(),
    mesh: reducedTo("mesh_file", mesh),
    flow_equation: ofType(flowEquation.shape.TYPE.options, flowEquation),
    solute_equation: ofType(["Coupling_OperatorSplitting"], soluteEquation).optional(),
    heat_equation: lacking("heat transfer"),
    ...ignored("time"),
  }),
  ...ignored("flow123d_version", "pause_after_run"),
});

export type FieldValue = z.output<typeof fieldValue>;
export type DeckTime = z.output<typeof time>;
export type TimeGrids = z.output<typeof times>;
export type InputRecord = z.output<typeof inputRecord> & Readonly<Record<string, unknown>>;
export type RegionOperation = z.output<typeof regionOperation>;
export type FlowEquation = z.output<typeof flowEquation>;
export type SoluteEquation = z.output<typeof soluteEquation>;
