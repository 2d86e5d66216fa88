// The terms of a deck's `reaction_term`, which follow each step of transport, one after the other.
import { InputError } from "../../../core/errors.js";
import { justAfter } from "../../../core/timeline.js";
import { exchangeRate, mixed } from "../../../solvers/physics/reactions/dual-porosity.js";
import { dissolvedAt } from "../../../solvers/physics/reactions/isotherms.js";
import type { Domain } from "../../domain/domain.js";
import type { State } from "../flow/context.js";
import { type DualTerm, ISOTHERMS, type Phase, type ReactionTerm, type SorptionTerm } from "./read-reactions.js";
import { type Sampler, samplerOf } from "./sampler.js";

export class DeckReactions {
  /** By substance and element. */
  readonly phases: Map<string, readonly Float64Array[]>;
  private readonly samplers: Map<ReactionTerm, Sampler>;

  constructor(
    readonly terms: readonly ReactionTerm[],
    private readonly domain: Domain,
    mobile: readonly Float64Array[],
  ) {
    const stored = terms.filter((term) => term.kind !== "linear");
    this.phases = new Map(stored.map(({ store }) => [store, mobile.map(({ length }) => new Float64Array(length))]));
    this.phases.set("conc", mobile);
    this.samplers = new Map(stored.map((term) => [term, samplerOf(domain, term.inputs)]));
  }

  get state(): State {
    return Object.fromEntries(
      [...this.phases].filter(([name]) => name !== "conc").map(([name, values]) => [name, { ...values }]),
    );
  }

  /** Nothing reacts at the start, so the first frame may be out of equilibrium. */
  start(time: number): void {
    for (const [term, sample] of this.samplers) {
      if (term.kind === "linear") continue;
      const store = this.phase(term.store);
      const [key, substances] =
        term.kind === "dual" ? ["init_conc_immobile", [...store.keys()]] : ["init_conc_solid", term.sorbing];
      for (const [k, substance] of substances.entries()) store[substance].set(sample(key, time, k, "finite"));
    }
  }

  /** `porosityTime` is when the exchange takes the mobile porosity. */
  step(from: number, to: number, duration: number, porosityTime: number): void {
    for (const term of this.terms) {
      if (term.kind === "linear") term.chain.react(this.phase(term.phase), duration);
      else if (term.kind === "dual") this.exchange(term, justAfter(from), duration, porosityTime);
      else this.sorb(term, justAfter(to));
    }
  }

  private phase(name: Phase): readonly Float64Array[] {
    return this.phases.get(name) as readonly Float64Array[];
  }

  /** Exact, but for a forward Euler step where its error is within `scheme_tolerance`: the results depend on that. */
  private exchange(term: DualTerm, time: number, duration: number, porosityTime: number): void {
    const sample = this.samplers.get(term) as Sampler;
    const [mobile, immobile] = [this.phase("conc"), this.phase("conc_immobile")];
    const [porosity, stagnant] = [sample("porosity", porosityTime), sample("porosity_immobile", time)];
    const transfers = mobile.map((_, k) => sample("diffusion_rate_immobile", time, k));
    for (let e = 0; e < porosity.length; e++) {
      if (stagnant[e] === 0) continue;
      const perTransfer = duration * exchangeRate(1, porosity[e], stagnant[e]);
      const isShort = transfers.every((transfer) => transfer[e] * perTransfer <= 1);
      for (let k = 0; k < mobile.length; k++) {
        const x = transfers[k][e] * perTransfer;
        const mean = mixed(porosity[e], mobile[k][e], stagnant[e], immobile[k][e]);
        const excess = Math.max(mobile[k][e], immobile[k][e]) - mean;
        const left = isShort && excess * x * x <= 2 * term.entry.scheme_tolerance * mean ? 1 - x : Math.exp(-x);
        mobile[k][e] = mean + left * (mobile[k][e] - mean);
        immobile[k][e] = mean + left * (immobile[k][e] - mean);
      }
    }
  }

  /** The solid also takes what exceeds the solubility. */
  private sorb(term: SorptionTerm, time: number): void {
    const sample = this.samplers.get(term) as Sampler;
    const { TYPE, solvent_density: solvent, solubility } = term.entry;
    const [porosity, density] = [sample("porosity", time), sample("rock_density", time)];
    const stagnant = TYPE === "Sorption" ? undefined : sample("porosity_immobile", time);
    const water = stagnant && TYPE === "SorptionImmobile" ? stagnant : porosity;
    term.sorbing.forEach((substance, k) => {
      const [liquid, sorbed] = [this.phase(term.liquid)[substance], this.phase(term.store)[substance]];
      const [codes, coefficients, shapes] = ["sorption_type", "distribution_coefficient", "isotherm_other"].map((key) =>
        sample(key, time, k),
      );
      for (let e = 0; e < liquid.length; e++) {
        const kind = ISOTHERMS[codes[e]];
        const pores = porosity[e] + (stagnant?.[e] ?? 0);
        if (kind === "none" || pores >= 1 || water[e] === 0) continue;
        if (kind === undefined) throw this.fault(term, e, `the sorption_type ${codes[e]}`, "Give 0, 1, 2 or 3");
        if (density[e] === 0) throw this.fault(term, e, "sorption but no rock_density", "Give a positive one");
        const solid = (density[e] * (1 - pores) * water[e]) / pores;
        const total = water[e] * liquid[e] + solid * sorbed[e];
        // The isotherm is one of mass fractions: c and what is sorbed are both divided by the solvent's density.
        const isotherm = { kind, coefficient: coefficients[e], shape: shapes[e] };
        liquid[e] = Math.min(
          solvent * dissolvedAt(isotherm, water[e], solid, total / solvent),
          solubility?.[k] || Infinity,
        );
        sorbed[e] = (total - water[e] * liquid[e]) / solid;
      }
    });
  }

  private fault({ inputs }: SorptionTerm, e: number, what: string, remedy: string): InputError {
    return new InputError(inputs.place, `${this.domain.cells.describe(e)} has ${what}`, remedy);
  }
}
