// The substances of a problem on the flow of any scheme.

import { gather } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { type DecayChain, DecayStep } from "../../../solvers/physics/reactions/decay.js";
import { advectionMatrix } from "../../../solvers/physics/transport/advection.js";
import type { Diffusion } from "../../../solvers/physics/transport/dispersion.js";
import { type Carrier, Solute, type SoluteStep } from "../../../solvers/physics/transport/solute.js";
import { remembered } from "../../domain/history.js";
import { keysMayVary, sampleKey } from "../../domain/sample.js";
import type { Settings } from "../../problem/settings.js";
import { Ledger } from "../../results/ledger.js";
import type { SubstanceSummary, TransportSummary } from "../../results/summary.js";
import type { State } from "../flow/context.js";
import type { Flow } from "../flow/flow.js";
import type { WaterPaths } from "../flow/scheme.js";
import { decayChain } from "./decay.js";
import { Retention, retains } from "./retention.js";
import { SoluteHistory } from "./solutes.js";

export interface Substance {
  readonly name: string;
  readonly history: SoluteHistory;
  readonly solute: Solute;
  readonly ledger: Ledger;
  /** By cell: the volume of water that would hold what the solid sorbs. */
  readonly sorbing: Float64Array;
  /** The last diffusion matrix, and what it was made from. */
  spread?: { readonly from: readonly unknown[]; readonly matrix: SparseMatrix };
}

const DISPERSIVITIES = ["longitudinal_dispersivity", "transverse_dispersivity"] as const;

/** Enters the mass that reactions add to each cell. */
export function bookReaction(ledger: Ledger, added: (cell: number) => number): void {
  ledger.sumByRegion(added).forEach((mass, account) => {
    ledger.state.cumulative[account] += mass;
    ledger.state.received += Math.max(0, mass);
  });
}

export class Transport {
  readonly substances: readonly Substance[];
  /** `volume` is the water in each element. */
  readonly water: { readonly volume: Float64Array; substeps: number };
  private readonly dispersivitiesAt: (time: number) => Float64Array[];
  private readonly disperses: boolean;
  private readonly paths: WaterPaths;
  /** If any substance diffuses or disperses. */
  private readonly diffusion: Diffusion | undefined;
  private readonly chain: DecayChain | undefined;
  readonly retention: Retention | undefined;
  private carried: { readonly solution: number; readonly carrier: Carrier } | undefined;

  /** Unless `followsWater`, the pore volume ignores storage and sinks leave their solute behind, as in Flow123d. */
  constructor(
    private readonly flow: Flow,
    private readonly settings: NonNullable<Settings["transport"]>,
    private readonly followsWater: boolean,
  ) {
    const { domain } = flow;
    this.paths = flow.scheme.paths as WaterPaths;
    this.disperses = DISPERSIVITIES.some((key) => domain.regions.lookUp(key).some(Boolean));
    this.dispersivitiesAt = remembered(keysMayVary(domain, DISPERSIVITIES), (time) =>
      DISPERSIVITIES.map((key) => sampleKey(domain, key, 0, "zero or positive", time)),
    );
    domain.regions.fields("porosity");
    const histories = settings.substances.map((name) => new SoluteHistory(domain, name));
    this.diffusion = this.disperses || histories.some(({ diffuses }) => diffuses) ? this.paths.diffusion() : undefined;
    this.substances = histories.map((history) => {
      const traceCount = history.diffuses || this.disperses ? (this.diffusion?.cellOfTrace.length ?? 0) : 0;
      const solute = new Solute(traceCount, domain.cells.count, domain.sides.count);
      const sorbing = new Float64Array(domain.cells.count);
      return { name: history.name, history, solute, ledger: new Ledger(flow.ledger.accounts), sorbing };
    });
    this.chain = decayChain(flow.run.problem, settings, flow.run.context.onWarning);
    this.water = { volume: new Float64Array(domain.cells.count), substeps: 0 };
    const capacityOf = (k: number): Float64Array => this.capacityOf(this.substances[k]);
    if (retains(domain))
      this.retention = new Retention(domain, flow.data.cellData.volume, this.substances, capacityOf, this.chain);
  }

  get state(): State {
    const parts = this.substances.flatMap(({ solute, ledger, sorbing }, k) => [
      [`sorption ${k}`, { sorbing }],
      [`solute ${k}`, solute.state],
      [`mass ${k}`, ledger.state],
    ]);
    return { ...Object.fromEntries(parts), poreWater: this.water, ...this.retention?.state };
  }

  /** Takes the volume of water from the porosity, or from the water content of a soil. */
  fillPores(time: number): void {
    const { data, domain } = this.flow;
    const porosity = sampleKey(domain, "porosity", 1, "positive", time);
    data.cellData.volume.forEach((volume, cell) => {
      const content = this.followsWater ? this.paths.waterContent?.(cell) : undefined;
      this.water.volume[cell] = volume * (content ?? porosity[cell]);
    });
  }

  start(time: number): void {
    this.fillPores(time);
    const { volume } = this.flow.data.cellData;
    const content = this.water.volume.map((water, cell) => water / volume[cell]);
    for (const substance of this.substances) {
      const { solute, history, ledger, sorbing } = substance;
      sorbing.set(history.sorption(content, time)?.map((share, cell) => share * volume[cell]) ?? []);
      solute.concentration.set(history.values("initial_concentration", time));
      if (this.diffusion && solute.state.values.length > solute.concentration.length)
        solute.state.values.set(gather(solute.concentration, this.diffusion.cellOfTrace));
      ledger.state.initial.set(this.stored(substance));
      ledger.state.received = ledger.state.initial.reduce((sum, mass) => sum + Math.abs(mass), 0);
    }
    this.retention?.start();
    this.measure(time);
  }

  /** Sets the rates in the ledgers to those of the present concentrations and the data at `time`. */
  measure(time: number): void {
    for (const substance of this.substances) {
      const { solute, ledger } = substance;
      solute.measure(this.stepOf(substance, time));
      ledger.setRates(solute.inflow, solute.source);
    }
  }

  /** Moves on with the accepted flow and the data at `time`. */
  advance(time: number, duration: number): void {
    const { volume } = this.water;
    const steps = this.substances.map((substance) => this.stepOf(substance, time));
    const [first, last] = [volume.slice(), this.volumeAfter(duration)];
    const isExplicit = this.settings.method === "explicit";
    const count = isExplicit ? this.substepsFor(steps, duration, first, last) : 1;
    const before = volume.slice();
    for (let done = 1; done <= count; done++) {
      this.flow.run.context.signal?.throwIfAborted();
      if (this.followsWater) {
        before.set(volume);
        for (let e = 0; e < volume.length; e++) volume[e] = first[e] + (done / count) * (last[e] - first[e]);
      }
      if (isExplicit) this.stepExplicitly(steps, duration / count, before);
      else this.stepImplicitly(steps, duration, before);
      this.retention?.step(duration / count);
    }
    this.water.substeps += count;
  }

  private massOf({ solute, sorbing }: Substance, water: Float64Array): Float64Array {
    return solute.concentration.map((value, e) => value * (water[e] + sorbing[e]));
  }

  private capacityOf({ sorbing }: Substance, water = this.water.volume): Float64Array {
    return water.map((held, e) => held + sorbing[e]);
  }

  /** Half of the decay goes before the step and half after it. */
  private stepExplicitly(steps: readonly SoluteStep[], duration: number, before: Float64Array): void {
    this.decay(duration / 2, before);
    this.substances.forEach((substance, k) => {
      const { solute, ledger } = substance;
      const mass = this.massOf(substance, before);
      solute.stepExplicitly(steps[k], { mass, duration, capacity: this.capacityOf(substance) });
      ledger.setRates(solute.inflow, solute.source);
      ledger.book(duration);
    });
    this.decay(duration / 2, this.water.volume);
  }

  private decay(duration: number, water: Float64Array): void {
    if (!this.chain) return;
    const masses = this.substances.map((substance) => this.massOf(substance, water));
    this.chain.react(masses, duration);
    this.substances.forEach((substance, k) => {
      const { solute, ledger, sorbing } = substance;
      const old = this.massOf(substance, water);
      for (let e = 0; e < old.length; e++) solute.concentration[e] = masses[k][e] / (water[e] + sorbing[e]);
      bookReaction(ledger, (e) => masses[k][e] - old[e]);
    });
  }

  /** Parents go first, and decay is part of each one's system. */
  private stepImplicitly(steps: readonly SoluteStep[], duration: number, before: Float64Array): void {
    const masses = this.substances.map((substance) => this.massOf(substance, before));
    const decay = this.chain && new DecayStep(this.chain, duration, masses);
    for (const k of this.chain?.order ?? masses.keys()) {
      const substance = this.substances[k];
      const { solute, ledger } = substance;
      const capacity = this.capacityOf(substance);
      const storing = decay?.begin(k) ?? { mass: masses[k], duration };
      solute.stepImplicitly(steps[k], { ...storing, capacity, reacts: decay !== undefined });
      const reacted = decay?.end(k, this.massOf(substance, this.water.volume));
      const source = reacted?.map((mass, e) => solute.source[e] + mass / duration) ?? solute.source;
      ledger.setRates(solute.inflow, source);
      ledger.book(duration);
    }
  }

  /** By account of the ledger. */
  stored({ solute, ledger, sorbing }: Substance): Float64Array {
    const moving = ledger.sumByRegion((e) => (this.water.volume[e] + sorbing[e]) * solute.concentration[e]);
    return this.retention?.stored(ledger, moving) ?? moving;
  }

  /** For the summary. */
  describe(): TransportSummary {
    if (this.diffusion || this.settings.method === "implicit")
      this.retention?.warnOfSplitting(this.water.substeps, this.flow.run.context);
    const describeOne = (substance: Substance): SubstanceSummary => ({
      mass: this.stored(substance).reduce((sum, mass) => sum + mass, 0),
      imbalance: substance.ledger.imbalance(this.stored(substance)),
      iterations: substance.solute.state.iterations,
    });
    const substances = Object.fromEntries(this.substances.map((one) => [one.name, describeOne(one)]));
    return { method: this.settings.method, steps: this.water.substeps, substances };
  }

  private volumeAfter(duration: number): Float64Array {
    const { storing } = this.flow.scheme.rates();
    const volume = this.water.volume.map((held, e) => held + (this.followsWater ? duration * storing[e] : 0));
    if (volume.every((held) => held > 0)) return volume;
    const fault = "the storativity releases more water than the pores of an element hold";
    throw new InputError(
      this.flow.run.problem.origin.at("regions"),
      fault,
      "Raise the porosity, or lower the storativity",
    );
  }

  private substepsFor(steps: readonly SoluteStep[], duration: number, first: Float64Array, last: Float64Array): number {
    const least = first.map((held, e) => Math.min(held, last[e]));
    const rate = Math.max(
      ...this.substances.map((one, k) => one.solute.fastestRate(steps[k], this.capacityOf(one, least))),
    );
    const count = Math.max(1, Math.ceil(duration * rate - 1e-9));
    const place = this.flow.run.problem.origin.at("transport", "method");
    checkLimit(place, "explicit steps", this.water.substeps + count, limits.timeSteps, "Use the implicit method");
    return count;
  }

  /** The accepted flow as a substance sees it. */
  carrier(): Carrier {
    const { scheme, domain, progress } = this.flow;
    if (this.carried?.solution === progress.solutions) return this.carried.carrier;
    const { inflow, source } = scheme.rates();
    const carrier = {
      advection: advectionMatrix(domain.cells.count, this.paths.visit, this.settings.upwinding),
      cells: this.paths.entries,
      traces: this.diffusion?.boundaryTraces ?? new Uint32Array(0),
      outflow: inflow.map((rate) => -rate),
      source: source.map((rate) => (this.followsWater ? rate : 0)),
    };
    this.carried = { solution: progress.solutions, carrier };
    return carrier;
  }

  stepOf(substance: Substance, time: number): SoluteStep {
    const { volume } = this.flow.data.cellData;
    const perVolume = substance.history.dataAt(time);
    const [supply, uptake] = [perVolume.supply, perVolume.uptake].map((density) =>
      density.map((value, e) => value * volume[e]),
    );
    return {
      carrier: this.carrier(),
      data: { ...perVolume, supply, uptake },
      diffusion: this.diffusionOf(substance, time),
    };
  }

  private diffusionOf(substance: Substance, time: number): SparseMatrix | undefined {
    if (!substance.history.diffuses && !this.disperses) return undefined;
    const { volume } = this.flow.data.cellData;
    const [coefficient] = substance.history.diffusionAt(time);
    const [longitudinal, transverse] = this.dispersivitiesAt(time);
    const from = [coefficient, longitudinal, this.carrier()];
    if (substance.spread?.from.every((part, k) => part === from[k])) return substance.spread.matrix;
    const diffusivity = coefficient.map((value, cell) => (value * this.water.volume[cell]) / volume[cell]);
    const velocity = this.disperses ? this.paths.velocity() : new Float64Array(3 * volume.length);
    const matrix = (this.diffusion as Diffusion).matrix({ diffusivity, longitudinal, transverse, velocity });
    substance.spread = { from, matrix };
    return matrix;
  }
}
