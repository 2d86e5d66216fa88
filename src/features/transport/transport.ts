// The substances of a problem on the flow of any scheme.

import { gather } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import type { DecayChain } from "../../../solvers/physics/reactions/decay.js";
import { advectionMatrix } from "../../../solvers/physics/transport/advection.js";
import type { Diffusion, Spreading } from "../../../solvers/physics/transport/dispersion.js";
import { Layers, type Rock } from "../../../solvers/physics/transport/layers.js";
import { type Layout, Limiter } from "../../../solvers/physics/transport/limiter.js";
import { type Carrier, Solute, type SoluteStep } from "../../../solvers/physics/transport/solute.js";
import { remembered } from "../../domain/history.js";
import { keysMayVary, sampleKey } from "../../domain/sample.js";
import { newSite } from "../../problem/fields/field.js";
import type { Settings } from "../../problem/settings.js";
import { Ledger } from "../../results/ledger.js";
import type { SubstanceSummary, TransportSummary } from "../../results/summary.js";
import type { State } from "../flow/context.js";
import type { Flow } from "../flow/flow.js";
import type { WaterPaths } from "../flow/scheme.js";
import { decayChain } from "./decay.js";
import { type Matrix, matrixInMesh, matrixWithoutMesh } from "./matrix.js";
import { Retention, retains } from "./retention.js";
import { SoluteHistory } from "./solutes.js";
import { type Carried, capacityOf, massOf, stepExplicitly, stepImplicitly } from "./steps.js";

export interface Substance extends Carried {
  readonly name: string;
  readonly history: SoluteHistory;
  /** The last diffusion matrix and rock behind the walls, and what they were made from. */
  spread?: { readonly from: readonly unknown[]; readonly terms: Pick<SoluteStep, "diffusion" | "rock"> };
}

const DISPERSIVITIES = ["longitudinal_dispersivity", "transverse_dispersivity"] as const;

function layoutOf({ domain: { cells }, scheme }: Flow): Layout {
  const [centres, site] = [new Float64Array(3 * cells.count), newSite()];
  for (let c = 0; c < cells.count; c++) {
    const { x, y, z } = cells.at(c, site);
    centres.set([x, y, z], 3 * c);
  }
  return { centres, centreOfSide: scheme.paths?.centreOfSide };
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
  private readonly matrix: Matrix | undefined;
  /** For the limiter, if there is one. */
  private readonly layout: Layout | undefined;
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
    // Flow123d has neither layers nor a limiter, and a run goes on as it began.
    const isPlain = !followsWater || flow.run.context.begunWith === 1;
    this.layout = isPlain || settings.advection === "upwind" ? undefined : layoutOf(flow);
    this.matrix = isPlain
      ? undefined
      : (matrixWithoutMesh(flow, histories) ?? (this.diffusion && matrixInMesh(flow, this.diffusion, histories)));
    this.substances = histories.map((history) => {
      const traceCount = history.diffuses || this.disperses ? (this.diffusion?.cellOfTrace.length ?? 0) : 0;
      const layers = this.matrix && new Layers(this.matrix.stacks, traceCount);
      const solute = new Solute(traceCount, domain.cells.count, domain.sides.count, layers);
      const sorbing = new Float64Array(domain.cells.count);
      return { name: history.name, history, solute, ledger: new Ledger(flow.ledger.accounts), sorbing };
    });
    this.chain = decayChain(flow.run.problem, settings, flow.run.context.onWarning);
    this.water = { volume: new Float64Array(domain.cells.count), substeps: 0 };
    const capacityFor = (k: number): Float64Array => capacityOf(this.substances[k], this.water.volume);
    if (retains(domain))
      this.retention = new Retention(domain, flow.data.cellData.volume, this.substances, capacityFor, this.chain);
    if (this.retention && this.matrix?.stacks.host) {
      flow.run.context.onWarning?.(
        "The rock's cells are too coarse for matrix diffusion, and the layers that stand in know neither isotherms nor stagnant water. Give the rock a retardation instead",
      );
    }
  }

  get state(): State {
    const parts = this.substances.flatMap(({ solute, ledger, sorbing }, k) => [
      [`sorption ${k}`, { sorbing }],
      [`solute ${k}`, solute.state],
      ...(solute.layers ? [[`layers ${k}`, solute.layers.state]] : []),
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
      const { rock } = this.diffusionOf(substance, time);
      if (rock && solute.layers && !solute.layers.stacks.host) {
        const [initial, { wall }] = [history.values("matrix_initial_concentration", time), solute.layers.stacks];
        solute.layers.fill(rock, (stack) => initial[wall[stack]]);
      }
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
      const water = { before, after: volume };
      (isExplicit ? stepExplicitly : stepImplicitly)(this.substances, this.chain, steps, duration / count, water);
      this.retention?.step(duration / count);
    }
    this.water.substeps += count;
  }

  /** By account of the ledger. */
  stored(substance: Substance): Float64Array {
    const { layers } = substance.solute;
    const mass = massOf(substance, this.water.volume);
    layers?.addToWalls(layers.state.mass, mass);
    const moving = substance.ledger.sumByRegion((e) => mass[e]);
    return this.retention?.stored(substance.ledger, moving) ?? moving;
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
    const rate = Math.max(...this.substances.map((one, k) => one.solute.fastestRate(steps[k], capacityOf(one, least))));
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
      limiter: this.layout && new Limiter(this.paths.visit, this.layout),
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
      ...this.diffusionOf(substance, time),
    };
  }

  private diffusionOf(substance: Substance, time: number): Pick<SoluteStep, "diffusion" | "rock"> {
    const rockFor = (spreading?: Spreading): Rock | undefined =>
      this.matrix?.rock(this.substances.indexOf(substance), spreading, capacityOf(substance, this.water.volume));
    if (!substance.history.diffuses && !this.disperses) return { diffusion: undefined, rock: rockFor() };
    const { volume } = this.flow.data.cellData;
    const [coefficient] = substance.history.diffusionAt(time);
    const [longitudinal, transverse] = this.dispersivitiesAt(time);
    const from = [coefficient, longitudinal, this.carrier()];
    if (substance.spread?.from.every((part, k) => part === from[k])) return substance.spread.terms;
    const diffusivity = coefficient.map((value, cell) => (value * this.water.volume[cell]) / volume[cell]);
    const velocity = this.disperses ? this.paths.velocity() : new Float64Array(3 * volume.length);
    const spreading = { diffusivity, longitudinal, transverse, velocity };
    const terms = { diffusion: (this.diffusion as Diffusion).matrix(spreading), rock: rockFor(spreading) };
    substance.spread = { from, terms };
    return terms;
  }
}
