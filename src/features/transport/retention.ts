// Nonlinear sorption and stagnant water. They exchange with the flowing water after each step of transport.

import { InputError } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import type { DecayChain } from "../../../solvers/physics/reactions/decay.js";
import { exchangeRate, mixed } from "../../../solvers/physics/reactions/dual-porosity.js";
import { dissolvedAt, type Isotherm, sorbedAt } from "../../../solvers/physics/reactions/isotherms.js";
import type { Domain } from "../../domain/domain.js";
import { mayVary, sampleFields } from "../../domain/sample.js";
import type { Ledger } from "../../results/ledger.js";
import type { State } from "../flow/context.js";
import { fieldsBySubstance } from "./solutes.js";

const PAIRS = [
  ["freundlich_coefficient", "freundlich_exponent"],
  ["langmuir_capacity", "langmuir_affinity"],
  ["immobile_exchange", "immobile_porosity"],
] as const;
type Key = (typeof PAIRS)[number][number] | "bulk_density";

/** Splitting smears a front by about the mass held back over the mass in motion, divided by the number of steps. */
const MAX_SPLITTING_ERROR = 0.05;

interface Carried {
  readonly name: string;
  readonly solute: { readonly concentration: Float64Array };
  readonly ledger: Ledger;
}

/** Of one substance, by cell. */
interface Store {
  readonly of: Carried;
  readonly isotherms: readonly (Isotherm | undefined)[];
  /** A volume per time. */
  readonly transfer: Float64Array;
  readonly masses: { readonly sorbed: Float64Array; readonly immobile: Float64Array };
}

export function retains({ regions }: Domain): boolean {
  return PAIRS.flat().some((key) => regions.lookUp(key).some(Boolean));
}

export class Retention {
  private readonly stores: readonly Store[];
  /** By cell: the mass of solid, and the volume of stagnant water. */
  private readonly solid: Float64Array;
  private readonly stagnant: Float64Array;
  /** The largest ratio of the mass held back to that in the flowing water, at the last step. */
  private readonly held = { ratio: 0 };

  /** `capacityOf` gives, by cell, the mass in motion over its concentration. */
  constructor(
    private readonly domain: Domain,
    volume: Float64Array,
    substances: readonly Carried[],
    private readonly capacityOf: (substance: number) => Float64Array,
    private readonly chain: DecayChain | undefined,
  ) {
    const total = (key: Key, name: string): Float64Array => this.sample(key, name).map((value, e) => value * volume[e]);
    this.solid = total("bulk_density", "");
    this.stagnant = total("immobile_porosity", "");
    this.stores = substances.map((of) => {
      const transfer = total("immobile_exchange", of.name);
      this.refuseWhere((e) => transfer[e] > 0 && this.stagnant[e] === 0, "immobile_exchange but no immobile_porosity");
      const masses = { sorbed: new Float64Array(volume.length), immobile: new Float64Array(volume.length) };
      return { of, isotherms: this.isothermsOf(of.name), transfer, masses };
    });
    this.refuseWhere(
      (e) =>
        this.stagnant[e] > 0 && !this.domain.regions.lookUp("immobile_exchange").some((entry) => entry !== undefined),
      "immobile_porosity but no immobile_exchange",
    );
  }

  get state(): State {
    return {
      ...Object.fromEntries(this.stores.map(({ masses }, k) => [`retained ${k}`, masses])),
      retention: this.held,
    };
  }

  /** Both start at equilibrium with the flowing water. */
  start(): void {
    for (const { of, isotherms, masses } of this.stores) {
      of.solute.concentration.forEach((c, e) => {
        const isotherm = isotherms[e];
        masses.sorbed[e] = isotherm ? this.solid[e] * sorbedAt(isotherm, c) : 0;
        masses.immobile[e] = this.stagnant[e] * c;
      });
      const { state } = of.ledger;
      this.stored(of.ledger).forEach((mass, account) => {
        state.initial[account] += mass;
        state.received += Math.abs(mass);
      });
    }
  }

  step(duration: number): void {
    this.decay(duration);
    this.held.ratio = 0;
    this.stores.forEach(({ of, isotherms, transfer, masses: { sorbed, immobile } }, k) => {
      const [{ concentration }, water] = [of.solute, this.capacityOf(k)];
      let [moving, retained] = [0, 0];
      for (let e = 0; e < water.length; e++) {
        const [stagnant, isotherm] = [this.stagnant[e], isotherms[e]];
        if (transfer[e] > 0) {
          const mean = mixed(water[e], concentration[e], stagnant, immobile[e] / stagnant);
          const change =
            Math.expm1(-duration * exchangeRate(transfer[e], water[e], stagnant)) * (concentration[e] - mean);
          concentration[e] += change;
          immobile[e] -= water[e] * change;
        }
        if (isotherm) {
          const total = water[e] * concentration[e] + sorbed[e];
          concentration[e] = dissolvedAt(isotherm, water[e], this.solid[e], total);
          sorbed[e] = total - water[e] * concentration[e];
        }
        moving += water[e] * concentration[e];
        retained += sorbed[e] + immobile[e];
      }
      if (moving > 0) this.held.ratio = Math.max(this.held.ratio, retained / moving);
    });
  }

  /** By account of a substance's ledger: what is held back, added to `moving`. */
  stored(ledger: Ledger, moving?: Float64Array): Float64Array {
    const { masses } = this.stores.find(({ of }) => of.ledger === ledger) as Store;
    return ledger.sumByRegion((e) => masses.sorbed[e] + masses.immobile[e]).map((mass, k) => mass + (moving?.[k] ?? 0));
  }

  /** The concentrations in the stagnant water, and the masses sorbed per mass of solid. */
  fields(): Record<string, Float64Array> {
    const per = (mass: Float64Array, amount: Float64Array): Float64Array =>
      mass.map((value, e) => value / amount[e] || 0);
    return Object.fromEntries(
      this.stores.flatMap(({ of, isotherms, masses }) => [
        ...(this.stagnant.some(Boolean) ? [[`${of.name}_immobile`, per(masses.immobile, this.stagnant)]] : []),
        ...(isotherms.some(Boolean) ? [[`${of.name}_sorbed`, per(masses.sorbed, this.solid)]] : []),
      ]),
    );
  }

  /** For a run with implicit steps, which may carry a substance over many cells at once. */
  warnOfSplitting(steps: number, { onWarning }: RunOptions): void {
    const needed = Math.ceil(this.held.ratio / MAX_SPLITTING_ERROR);
    if (needed <= steps) return;
    onWarning?.(
      `Isotherms and stagnant water act only between the ${steps} steps of transport, which smears fronts. Shorten time.step to get about ${needed} steps`,
    );
  }

  private decay(duration: number): void {
    if (!this.chain) return;
    const before = this.stores.map(({ of }) => this.stored(of.ledger));
    for (const phase of ["sorbed", "immobile"] as const)
      this.chain.react(
        this.stores.map(({ masses }) => masses[phase]),
        duration,
      );
    this.stores.forEach(({ of: { ledger } }, k) => {
      this.stored(ledger).forEach((mass, account) => {
        ledger.state.cumulative[account] += mass - before[k][account];
        ledger.state.received += Math.max(0, mass - before[k][account]);
      });
    });
  }

  private isothermsOf(name: string): (Isotherm | undefined)[] {
    const [[coefficient, exponent], [capacity, affinity]] = PAIRS.slice(0, 2).map(([first, second]) => {
      const [one, other] = [this.sample(first, name), this.sample(second, name)];
      this.refuseWhere((e) => one[e] > 0 && other[e] === 0, `${first} but no ${second}`);
      this.refuseWhere((e) => one[e] > 0 && this.solid[e] === 0, `${first} but no bulk_density`);
      if (this.domain.regions.lookUp(first).every((entry) => entry === undefined))
        this.refuseWhere((e) => other[e] > 0, `${second} but no ${first}`);
      return [one, other];
    });
    this.refuseWhere((e) => coefficient[e] > 0 && capacity[e] > 0, `two isotherms for "${name}"`, "Keep one of them");
    return Array.from(coefficient, (value, e) => {
      if (value > 0) return { kind: "freundlich", coefficient: value, shape: exponent[e] };
      return capacity[e] > 0 ? { kind: "langmuir", coefficient: capacity[e], shape: affinity[e] } : undefined;
    });
  }

  private sample(key: Key, name: string): Float64Array {
    const fields = fieldsBySubstance(this.domain, name, key);
    if (mayVary([fields]))
      throw new InputError(this.domain.problem.origin.at("regions"), `${key} varies in time`, "Give one that does not");
    return sampleFields(this.domain.cells, fields, "zero or positive", 0);
  }

  private refuseWhere(isWrong: (cell: number) => boolean, what: string, remedy = "Give both"): void {
    const { cells, problem } = this.domain;
    for (let e = 0; e < cells.count; e++)
      if (isWrong(e)) throw new InputError(problem.origin.at("regions"), `${cells.describe(e)} has ${what}`, remedy);
  }
}
