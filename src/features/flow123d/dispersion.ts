// The equation and boundary types of `!Solute_AdvectionDiffusion_DG`, by mortise's implicit finite volumes.

import { gather, isSameArray } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { justAfter, justBefore } from "../../../core/timeline.js";
import { findFaces } from "../../../meshes/faces.js";
import { diffusionMatrix } from "../../../solvers/physics/transport/diffusion.js";
import { dispersionOf } from "../../../solvers/physics/transport/dispersion.js";
import { type Effort, ImplicitSystem, netLoss } from "../../../solvers/physics/transport/implicit-system.js";
import { wallTraces } from "../../../solvers/physics/transport/wall-traces.js";
import { TENSOR } from "../../../solvers/schemes/simplex/materials.js";
import { type Topology, topologyOf } from "../../../solvers/schemes/simplex/model.js";
import { memoised, remembered } from "../../domain/history.js";
import { scalarAt } from "../../problem/fields/evaluate.js";
import { newSite } from "../../problem/fields/field.js";
import { Ledger } from "../../results/ledger.js";
import type { TransportSummary } from "../../results/summary.js";
import type { State } from "../flow/context.js";
import type { Flow } from "../flow/flow.js";
import type { SimplexScheme } from "../simplex/scheme.js";
import { Transport } from "../transport/transport.js";
import type { DeckSolutes, DeckSubstance } from "./advection.js";
import { SOLUTE_BOUNDARIES } from "./common-schema.js";
import type { InputFields } from "./input-fields.js";
import { molecularTensors } from "./molecular.js";
import { type Sampler, samplerOf } from "./sampler.js";

/** What the substances share. */
interface Medium {
  readonly flow: Flow<SimplexScheme>;
  readonly transport: Transport;
  readonly inputs: InputFields;
  readonly sample: Sampler;
  readonly topology: Topology;
  /** By boundary side. */
  readonly traces: Uint32Array;
}

/** Each element, or boundary side, receives `gain` − `loss` × the element's concentration. */
interface Linear {
  readonly gain: Float64Array;
  readonly loss: Float64Array;
}

/** With less transverse dispersion than this share, the incomplete LU of tetrahedra is unstable. */
const MIN_TRANSVERSE = 0.01;

/** The diffusion matrix at a time, from K = θ^(4/3) D + Bear's tensor. */
function diffusionHistory(
  { flow, transport, inputs, sample, topology }: Medium,
  k: number,
): (time: number) => SparseMatrix {
  const { cells } = flow.domain;
  const given = inputs.inBulk("diff_m", k);
  const molecular = remembered(
    given.variesInTime,
    (time) => [molecularTensors(topology.elements, given, time)] as const,
  );
  const matrixOf = memoised(
    (_carrier: unknown, ...[tensors, porosity, longitudinal, transverse, exchangeFactor]: Float64Array[]) => {
      const { crossSection } = flow.scheme.stepper.step.data.model.materials;
      const across = transverse.map((value, e) =>
        Math.max(value, topology.elements.dim[e] === 3 ? MIN_TRANSVERSE * longitudinal[e] : 0),
      );
      if (!isSameArray(across, transverse))
        inputs.context.warn(`In tetrahedra disp_t is raised to ${MIN_TRANSVERSE} of disp_l, which the solver needs`);
      const spreading = {
        diffusivity: new Float64Array(cells.count),
        longitudinal,
        transverse: across,
        velocity: flow.scheme.paths.velocity(),
      };
      const bear = dispersionOf(spreading, crossSection);
      const conductivity = bear.conductivity.map(
        (value, i) => value + porosity[Math.floor(i / TENSOR)] ** (4 / 3) * tensors[i],
      );
      const normalConductivity = bear.normalConductivity.fill(NaN);
      return diffusionMatrix(
        topology,
        { ...bear, conductivity, normalConductivity, exchangeFactor },
        wallTraces(topology, []),
      );
    },
  );
  return (time) =>
    matrixOf(
      transport.carrier(),
      molecular(time)[0],
      sample("porosity", time),
      ...["disp_l", "disp_t", "fracture_sigma"].map((key) => sample(key, time, k)),
    );
}

class DispersedSubstance implements DeckSubstance {
  /** `values` has the traces and then the elements. */
  readonly state: { values: Float64Array; capacity: Float64Array } & Effort;
  readonly concentration: Float64Array;
  readonly capacity: Float64Array;
  readonly ledger: Ledger;
  private readonly system: ImplicitSystem;
  private readonly diffusionAt: (time: number) => SparseMatrix;

  constructor(
    private readonly medium: Medium,
    readonly name: string,
    private readonly index: number,
  ) {
    const [traceCount, count] = [medium.topology.traces.count, medium.flow.domain.cells.count];
    this.capacity = new Float64Array(count);
    this.state = { values: new Float64Array(traceCount + count), capacity: this.capacity, fill: 0, iterations: 0 };
    this.concentration = this.state.values.subarray(traceCount);
    this.ledger = new Ledger(medium.flow.ledger.accounts);
    this.system = new ImplicitSystem(traceCount, count, this.state);
    this.diffusionAt = diffusionHistory(medium, index);
  }

  get stored(): Float64Array {
    return this.ledger.sumByRegion((e) => this.capacity[e] * this.concentration[e]);
  }

  start(time: number): void {
    const { sample, topology } = this.medium;
    this.concentration.set(sample("init_conc", time, this.index, "finite"));
    this.state.values.set(gather(this.concentration, gather(topology.cells.ofSide, topology.traces.side)));
    this.fill(time);
    this.ledger.state.initial.set(this.stored);
    this.ledger.state.received = this.stored.reduce((sum, mass) => sum + Math.abs(mass), 0);
  }

  step(time: number, duration: number): void {
    const { concentration, capacity, medium } = this;
    const { advection, cells } = medium.transport.carrier();
    const { gain, loss } = this.sourcesAt(time);
    for (let e = 0; e < gain.length; e++) gain[e] += (capacity[e] * concentration[e]) / duration;
    this.fill(time);
    for (let e = 0; e < gain.length; e++) loss[e] += capacity[e] / duration;
    const sides = this.sidesAt(time);
    cells.forEach((e, k) => {
      gain[e] += sides.gain[k];
      loss[e] += sides.loss[k];
      if (!Number.isNaN(sides.held[k])) this.state.values[medium.traces[k]] = sides.held[k];
    });
    const held = medium.traces.filter((_, k) => !Number.isNaN(sides.held[k]));
    const supply = new Float64Array(this.state.values.length);
    supply.set(gain, supply.length - gain.length);
    this.system.solve({ advection, diffusion: this.diffusionAt(time), held }, loss, supply, this.state.values);
    this.measure(time);
    this.ledger.book(duration);
  }

  measure(time: number): void {
    const { concentration, medium } = this;
    const { cells } = medium.transport.carrier();
    const [sides, sources, diffusion] = [this.sidesAt(time), this.sourcesAt(time), this.diffusionAt(time)];
    const diffusing = (k: number): number =>
      Number.isNaN(sides.held[k]) ? 0 : netLoss(diffusion, medium.traces[k], this.state.values);
    this.ledger.setRates(
      sides.gain.map((gain, k) => gain - sides.loss[k] * concentration[cells[k]] + diffusing(k)),
      sources.gain.map((gain, e) => gain - sources.loss[e] * concentration[e]),
    );
  }

  private fill(time: number): void {
    const { sample, flow } = this.medium;
    const [porosity, density] = [sample("porosity", time, 0, "positive"), sample("rock_density", time)];
    const sorption = sample("sorption_coefficient", time, this.index);
    this.capacity.set(
      flow.data.cellData.volume.map(
        (volume, e) => volume * (porosity[e] + (1 - porosity[e]) * density[e] * sorption[e]),
      ),
    );
  }

  private sourcesAt(time: number): Linear {
    const { sample, flow } = this.medium;
    const { volume } = flow.data.cellData;
    const [density, sigma, target] = ["sources_density", "sources_sigma", "sources_conc"].map((key) =>
      sample(key, time, this.index, "finite"),
    );
    return {
      gain: volume.map((size, e) => size * (density[e] + sigma[e] * target[e])),
      loss: volume.map((size, e) => size * sigma[e]),
    };
  }

  /** `held` is the concentration that diffusion sees on a side, or NaN. */
  private sidesAt(time: number): Linear & { readonly held: Float64Array } {
    const { flow, inputs, transport } = this.medium;
    const { boundaries, sides } = flow.domain;
    const { crossSection } = flow.scheme.stepper.step.data.model.materials;
    const { outflow } = transport.carrier();
    const [gain, loss, held] = [0, 0, NaN].map((value) => new Float64Array(sides.count).fill(value));
    const site = newSite(time);
    for (const { name, first, end } of boundaries) {
      const fields = ["bc_type", "bc_conc", "bc_flux", "bc_robin_sigma"].map((key) =>
        inputs.field(name, key, this.index),
      );
      for (let k = first; k < end; k++) {
        const [code, outside, flux, sigma] = fields.map((field) => scalarAt(field, sides.at(k, site)));
        const type = SOLUTE_BOUNDARIES[code];
        if (!type) throw new InputError(fields[0].place, `${code} is no code of a type`, "Give 0, 1, 2 or 3");
        if (type === "dirichlet") held[k] = outside;
        const area = sides.measures[k] * crossSection[sides.cells[k]];
        const isCarried = type === "inflow" || type === "dirichlet";
        gain[k] = isCarried ? Math.max(0, -outflow[k]) * outside : area * (flux + sigma * outside);
        loss[k] = isCarried ? Math.max(0, outflow[k]) : area * sigma + (type === "diffusive_flux" ? outflow[k] : 0);
      }
    }
    return { gain, loss, held };
  }
}

export class Dispersion implements DeckSolutes {
  readonly substances: readonly DispersedSubstance[];
  private readonly progress = { steps: 0, dataTime: 0 };

  constructor(flow: Flow<SimplexScheme>, settings: ConstructorParameters<typeof Transport>[1], inputs: InputFields) {
    const { domain, scheme } = flow;
    const { elements } = scheme.stepper.step.data.model;
    const topology = topologyOf(elements, findFaces(elements), new Uint32Array(0));
    const traces = Uint32Array.from(gather(topology.traces.ofSide, domain.sides.ids));
    const transport = new Transport(flow, { ...settings, substances: [] }, false);
    const medium = { flow, transport, inputs, sample: samplerOf(domain, inputs), topology, traces };
    this.substances = settings.substances.map((name, k) => new DispersedSubstance(medium, name, k));
  }

  get state(): State {
    const parts = this.substances.flatMap(({ state, ledger }, k) => [
      [`solute ${k}`, state],
      [`mass ${k}`, ledger.state],
    ]);
    return { ...Object.fromEntries(parts), dispersion: this.progress };
  }

  start(time: number): void {
    this.progress.dataTime = justAfter(time);
    for (const substance of this.substances) substance.start(this.progress.dataTime);
    this.measure();
  }

  step(from: number, to: number): number {
    this.progress.dataTime = justBefore(to, from);
    for (const substance of this.substances) substance.step(this.progress.dataTime, to - from);
    this.progress.steps++;
    return to;
  }

  measure(): void {
    for (const substance of this.substances) substance.measure(this.progress.dataTime);
  }

  describe(): TransportSummary {
    const entries = this.substances.map(({ name, stored, ledger, state }) => [
      name,
      {
        mass: stored.reduce((sum, mass) => sum + mass, 0),
        imbalance: ledger.imbalance(stored),
        iterations: state.iterations,
      },
    ]);
    return { method: "implicit", steps: this.progress.steps, substances: Object.fromEntries(entries) };
  }
}
