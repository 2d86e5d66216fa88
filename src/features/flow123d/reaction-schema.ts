// The records of a deck's `reaction_term`.
import { z } from "zod";
import { inputFields, output } from "./common-schema.js";
import { listOf, name, record, reducedTo, unchecked } from "./records.js";

export const SORPTION_FIELDS: readonly string[] = [
  "rock_density",
  "sorption_type",
  "distribution_coefficient",
  "isotherm_other",
  "init_conc_solid",
];
export const DUAL_FIELDS: readonly string[] = ["porosity_immobile", "diffusion_rate_immobile", "init_conc_immobile"];

const products = listOf(
  reducedTo("name", record({ name, branching_ratio: z.number().min(0).default(1), ...unchecked("energy") })),
).refine((list) => list.some(({ branching_ratio }) => branching_ratio > 0), "Give at least one product");

const firstOrder = record({
  TYPE: z.literal("FirstOrderReaction"),
  reactions: listOf(
    record({
      reactants: listOf(reducedTo("name", record({ name }))).refine(({ length }) => length === 1, "Give one reactant"),
      reaction_rate: z.number().min(0),
      products,
    }),
  ),
  ...unchecked("ode_solver"),
});
const decay = record({
  TYPE: z.literal("RadioactiveDecay"),
  decays: listOf(record({ radionuclide: name, half_life: z.number().positive(), products })),
  ...unchecked("ode_solver"),
});
const choose = (...others: string[]): { error: string } => ({
  error: `Use !${[...others, "FirstOrderReaction"].join(", !")} or !RadioactiveDecay`,
});
const linear = z.discriminatedUnion("TYPE", [firstOrder, decay], choose());

const sorption = record({
  TYPE: z.enum(["Sorption", "SorptionMobile", "SorptionImmobile"]),
  substances: listOf(name),
  solvent_density: z.number().positive().default(1),
  solubility: listOf(z.number().min(0)).optional(),
  input_fields: inputFields(SORPTION_FIELDS),
  reaction_liquid: linear.optional(),
  reaction_solid: linear.optional(),
  output,
  ...unchecked("substeps", "table_limits"),
});
const inPores = z.discriminatedUnion(
  "TYPE",
  [sorption, firstOrder, decay],
  choose("SorptionMobile", "SorptionImmobile"),
);

const dualPorosity = record({
  TYPE: z.literal("DualPorosity"),
  input_fields: inputFields(DUAL_FIELDS),
  scheme_tolerance: z.number().min(0).default(1e-3),
  reaction_mobile: inPores.optional(),
  reaction_immobile: inPores.optional(),
  output,
});

export const reactionTerm = z.discriminatedUnion(
  "TYPE",
  [dualPorosity, sorption, firstOrder, decay],
  choose("DualPorosity", "Sorption"),
);

export type LinearRecord = z.output<typeof linear>;
export type SorptionRecord = z.output<typeof sorption>;
export type DualRecord = z.output<typeof dualPorosity>;
export type ReactionRecord = z.output<typeof reactionTerm>;
