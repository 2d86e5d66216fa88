// `!Solute_Advection_FV`: every substep takes its data anew, and ends with the mass in the pores of its end.

import { checkLimit, limits } from "../../../core/limits.js";
import { justAfter } from "../../../core/timeline.js";
import type { Carrier } from "../../../solvers/physics/transport/solute.js";
import { memoised } from "../../domain/history.js";
import type { Ledger } from "../../results/ledger.js";
import type { TransportSummary } from "../../results/summary.js";
import type { State } from "../flow/context.js";
import type { Flow } from "../flow/flow.js";
import { Transport } from "../transport/transport.js";

export interface DeckSubstance {
  readonly name: string;
  readonly concentration: Float64Array;
  readonly ledger: Ledger;
  /** By element: its mass over its concentration. */
  readonly capacity: Float64Array;
}

/** The transport of a deck, without its reactions. */
export interface DeckSolutes {
  readonly substances: readonly DeckSubstance[];
  readonly state: State;
  start(time: number): void;
  /** Takes one step towards `to`, and returns its end. */
  step(from: number, to: number): number;
  /** Sets the rates in the ledgers to those of the present concentrations, with the data of the last step. */
  measure(): void;
  describe(): TransportSummary;
}

export class Advection implements DeckSolutes {
  readonly substances: readonly DeckSubstance[];
  private readonly transport: Transport;
  private dataTime = 0;
  private readonly varies: boolean;
  /** What a substep needs, and one over its greatest length. */
  private readonly dataAt = memoised((_carrier: Carrier, _time: number) => {
    const { transport } = this;
    const steps = transport.substances.map((substance) => transport.stepOf(substance, this.dataTime));
    const rates = transport.substances.map(({ solute }, k) => solute.fastestRate(steps[k], transport.water.volume));
    return { steps, rate: this.settings.method === "explicit" ? Math.max(...rates) : 0 };
  });

  constructor(
    private readonly flow: Flow,
    private readonly settings: ConstructorParameters<typeof Transport>[1],
  ) {
    this.transport = new Transport(flow, settings, false);
    this.varies = flow.run.problem.fieldsInUse.some(({ variesInTime }) => variesInTime);
    const capacity = this.transport.water.volume;
    this.substances = this.transport.substances.map(({ name, solute, ledger }) => ({
      name,
      concentration: solute.concentration,
      ledger,
      capacity,
    }));
  }

  get state(): State {
    return this.transport.state;
  }

  start(time: number): void {
    this.dataTime = justAfter(time);
    this.transport.start(this.dataTime);
  }

  step(from: number, to: number): number {
    const { transport } = this;
    const { water, substances } = transport;
    const masses = substances.map(({ solute }) => solute.concentration.map((c, e) => c * water.volume[e]));
    this.dataTime = justAfter(from);
    const isExplicit = this.settings.method === "explicit";
    const { steps, rate } = this.dataAt(transport.carrier(), this.varies ? this.dataTime : 0);
    const count = Math.max(1, Math.ceil((to - from) * rate - 1e-9));
    const place = this.flow.run.problem.origin.at("problem", "solute_equation", "transport");
    checkLimit(
      place,
      "explicit steps",
      water.substeps++ + count,
      limits.timeSteps,
      "Use --set transport.method=implicit",
    );
    const duration = (to - from) / count;
    const end = count === 1 ? to : from + duration;
    if (this.varies) transport.fillPores(justAfter(end));
    substances.forEach(({ solute, ledger }, k) => {
      const storing = { mass: masses[k], duration, capacity: water.volume };
      if (isExplicit) solute.stepExplicitly(steps[k], storing);
      else solute.stepImplicitly(steps[k], storing);
      ledger.setRates(solute.inflow, solute.source);
      ledger.book(duration);
    });
    return end;
  }

  measure(): void {
    this.transport.measure(this.dataTime);
  }

  describe(): TransportSummary {
    return this.transport.describe();
  }
}
