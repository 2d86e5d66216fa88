// A deck's nested `reaction_term` as a list of terms, in the order in which they run.
import { InputError, requireChoice } from "../../../core/errors.js";
import { DecayChain } from "../../../solvers/physics/reactions/decay.js";
import type { KeyPath } from "../../problem/origin.js";
import { InputFields } from "./input-fields.js";
import {
  DUAL_FIELDS,
  type DualRecord,
  type LinearRecord,
  type ReactionRecord,
  SORPTION_FIELDS,
  type SorptionRecord,
} from "./reaction-schema.js";
import type { SoluteEquation } from "./schema.js";

/** Where a substance can be, by the name of its output field. */
export type Phase = "conc" | "conc_immobile" | "conc_solid" | "conc_immobile_solid";

export const ISOTHERMS = ["none", "linear", "freundlich", "langmuir"] as const;

interface Stored {
  /** The phase that the term adds. */
  readonly store: Phase;
  readonly inputs: InputFields;
}

export interface DualTerm extends Stored {
  readonly kind: "dual";
  readonly entry: DualRecord;
}

export interface SorptionTerm extends Stored {
  readonly kind: "sorption";
  readonly entry: SorptionRecord;
  readonly liquid: Phase;
  /** The numbers of the substances that sorb. The term's fields go by the place in this list. */
  readonly sorbing: readonly number[];
}

export type ReactionTerm =
  DualTerm | SorptionTerm | { readonly kind: "linear"; readonly phase: Phase; readonly chain: DecayChain };

export function readReactions(
  { reaction_term, substances }: SoluteEquation,
  transport: InputFields,
  path: KeyPath,
): ReactionTerm[] {
  const { context, clock } = transport;
  const { origin } = context;
  const names = substances.map(({ name }) => name);
  const numberOf = (name: string, keyPath: KeyPath): number => {
    requireChoice(origin.at(...keyPath), name, names);
    return names.indexOf(name);
  };

  const chainOf = (entry: LinearRecord, keyPath: KeyPath): DecayChain => {
    const reactions =
      entry.TYPE === "RadioactiveDecay"
        ? entry.decays.map((one) => ({ ...one, from: one.radionuclide, rate: Math.LN2 / one.half_life }))
        : entry.reactions.map((one) => ({ ...one, from: one.reactants[0].name, rate: one.reaction_rate }));
    const decays = reactions.map(({ from, rate, products }, k) => {
      if (reactions.findIndex((other) => other.from === from) < k) {
        const fault = `"${from}" reacts twice, which makes mass in Flow123d`;
        throw new InputError(
          origin.at(...keyPath),
          fault,
          "Give one reaction with the sum of the rates, and branching ratios",
        );
      }
      const parent = numberOf(from, keyPath);
      const whole = products.reduce((sum, { branching_ratio }) => sum + branching_ratio, 0);
      const shares = products.map(({ name, branching_ratio }) => {
        const substance = numberOf(name, keyPath);
        return {
          substance,
          share: (branching_ratio / whole) * (substances[substance].molar_mass / substances[parent].molar_mass),
        };
      });
      return { parent, rate, products: shares };
    });
    return new DecayChain(names.length, decays);
  };

  const termsOf = (
    entry: ReactionRecord | undefined,
    phase: Phase,
    keyPath: KeyPath,
    dual?: InputFields,
  ): ReactionTerm[] => {
    if (!entry) return [];
    if (entry.TYPE === "RadioactiveDecay" || entry.TYPE === "FirstOrderReaction")
      return [{ kind: "linear", phase, chain: chainOf(entry, keyPath) }];
    const { input_fields } = entry;
    const borrowed = { porosity: transport, ...(dual && { porosity_immobile: dual }) };
    if (entry.TYPE === "DualPorosity") {
      const owner = { keyPath, keys: DUAL_FIELDS, input_fields, substanceCount: names.length, borrowed };
      const inputs = new InputFields(owner, clock, context);
      return [
        { kind: "dual", entry, inputs, store: "conc_immobile" },
        ...termsOf(entry.reaction_mobile, "conc", [...keyPath, "reaction_mobile"], inputs),
        ...termsOf(entry.reaction_immobile, "conc_immobile", [...keyPath, "reaction_immobile"], inputs),
      ];
    }
    const place = origin.at(...keyPath);
    const due = !dual ? "Sorption" : phase === "conc" ? "SorptionMobile" : "SorptionImmobile";
    if (entry.TYPE !== due) throw new InputError(place, `!${entry.TYPE} does not fit here`, `Use !${due}`);
    const sorbing = [...new Set(entry.substances)].map((name) => numberOf(name, [...keyPath, "substances"]));
    if (entry.solubility && entry.solubility.length !== sorbing.length)
      throw new InputError(
        place,
        `it has ${entry.solubility.length} solubilities for ${sorbing.length} substances`,
        "Give one for each",
      );
    const owner = { keyPath, keys: SORPTION_FIELDS, input_fields, substanceCount: sorbing.length, borrowed };
    const inputs = new InputFields({ ...owner, choices: { sorption_type: ISOTHERMS } }, clock, context);
    const store = phase === "conc" ? "conc_solid" : "conc_immobile_solid";
    return [
      { kind: "sorption", entry, inputs, liquid: phase, store, sorbing },
      ...termsOf(entry.reaction_liquid, phase, [...keyPath, "reaction_liquid"]),
      ...termsOf(entry.reaction_solid, store, [...keyPath, "reaction_solid"]),
    ];
  };
  return termsOf(reaction_term, "conc", [...path, "reaction_term"]);
}
