// The steps of one substance. Its mass in an element is c times a capacity: the volume of water, and what sorbs.
import { multiply, type SparseMatrix } from "../../../core/sparse.js";
import { diagonalPlaces } from "../../linear/ilu.js";
import { keepWithin } from "./bounds.js";
import { type Effort, ImplicitSystem, netLoss, type Terms } from "./implicit-system.js";
import type { Layers, Rock } from "./layers.js";
import type { Limiter } from "./limiter.js";

/** The limiter's fluxes have settled once a pass changes no concentration by this share of the greatest. */
const SETTLED = 0.01;
const MAX_PASSES = 3;
/** Where a step flushes a cell many times, a whole change would overshoot, and the cell would flicker. */
const RELAXATION = 0.7;

/** The flow as transport sees it. Rates are volumes per time. */
export interface Carrier {
  readonly advection: SparseMatrix;
  readonly limiter?: Limiter;
  /** By side of the boundaries: its cell, its trace in the diffusion matrix, and its outflow. */
  readonly cells: Uint32Array;
  readonly traces: Uint32Array;
  readonly outflow: Float64Array;
  /** By element: the water of sources, which bring their own concentration, and of sinks, which take the element's. */
  readonly source: Float64Array;
}

export interface SoluteData {
  /** By element: it gains `supply` − `uptake` × its concentration, as a mass per time. */
  readonly supply: Float64Array;
  readonly uptake: Float64Array;
  readonly sourceConcentration: Float64Array;
  /** By boundary side: the concentration of inflow, and 1 where diffusion sees it too. */
  readonly boundary: Float64Array;
  readonly isHeld: Uint8Array;
}

export interface SoluteStep {
  readonly carrier: Carrier;
  readonly data: SoluteData;
  readonly diffusion: SparseMatrix | undefined;
  /** Behind the walls, if there are layers. */
  readonly rock?: Rock;
}

/** A step in which an element's mass becomes `mass` + `duration` × its net inflow, and is then `capacity` × c. */
export interface Storing {
  readonly mass: Float64Array;
  readonly duration: number;
  readonly capacity: Float64Array;
  /** Whether `mass` holds decay and ingrowth. */
  readonly reacts?: boolean;
}

export class Solute {
  /** `values` has the traces, if there is diffusion, and then the elements. `diffusing` is by boundary side. */
  readonly state: { values: Float64Array; diffusing: Float64Array } & Effort;
  readonly concentration: Float64Array;
  /** As `measure` left them: the mass per time into each boundary side, and from the sources of each element. */
  readonly inflow: Float64Array;
  readonly source: Float64Array;
  private readonly gain: Float64Array;
  private readonly loss: Float64Array;
  private readonly scratch: Float64Array;
  private implicit: ImplicitSystem | undefined;

  constructor(
    private readonly traceCount: number,
    elementCount: number,
    sideCount: number,
    readonly layers?: Layers,
  ) {
    this.state = {
      values: new Float64Array(traceCount + elementCount),
      diffusing: new Float64Array(sideCount),
      iterations: 0,
      fill: 0,
    };
    this.concentration = this.state.values.subarray(traceCount);
    this.inflow = new Float64Array(sideCount);
    this.source = new Float64Array(elementCount);
    this.gain = new Float64Array(elementCount);
    this.loss = new Float64Array(elementCount);
    this.scratch = new Float64Array(elementCount);
  }

  private get system(): ImplicitSystem {
    this.implicit ??= new ImplicitSystem(this.traceCount, this.gain.length, this.state);
    return this.implicit;
  }

  /** Takes the rates at the present concentrations. */
  measure({ carrier, data }: SoluteStep): void {
    const { concentration, inflow, source } = this;
    const { cells, outflow } = carrier;
    for (let k = 0; k < cells.length; k++) {
      inflow[k] = this.state.diffusing[k] - outflow[k] * (outflow[k] > 0 ? concentration[cells[k]] : data.boundary[k]);
    }
    for (let e = 0; e < source.length; e++) {
      const water = carrier.source[e];
      const carried = water * (water > 0 ? data.sourceConcentration[e] : concentration[e]);
      source[e] = data.supply[e] - data.uptake[e] * concentration[e] + carried;
    }
  }

  /** The largest share of its water that an element renews per time: one over the longest explicit step. */
  fastestRate(step: SoluteStep, volume: Float64Array): number {
    return this.renewal(step, volume, 1).reduce((most, rate) => Math.max(most, rate), 0);
  }

  /** By element: its Courant number. */
  private renewal(step: SoluteStep, volume: Float64Array, duration: number): Float64Array {
    const { advection } = step.carrier;
    const diagonal = diagonalPlaces(advection);
    this.collect(step);
    return this.loss.map((loss, e) => (duration * (loss + advection.values[diagonal[e]])) / volume[e]);
  }

  /** Forward Euler for advection and sources, then backward Euler for diffusion. Leaves the step's rates. */
  stepExplicitly(step: SoluteStep, { mass, duration, capacity }: Storing): void {
    const { concentration, inflow, source, scratch: lost } = this;
    const { cells, advection, limiter } = step.carrier;
    const { diffusing } = this.state;
    diffusing.fill(0);
    this.measure(step);
    multiply(advection, concentration, lost);
    for (let k = 0; k < cells.length; k++) lost[cells[k]] -= inflow[k];
    if (limiter) {
      const gained = new Float64Array(lost.length);
      const held = mass.map((stored, e) => Math.min(capacity[e], stored / concentration[e] || capacity[e]));
      limiter.correct(concentration, gained, this.renewal(step, held, duration));
      for (let e = 0; e < lost.length; e++) lost[e] -= gained[e];
    }
    for (let e = 0; e < lost.length; e++) {
      concentration[e] = (mass[e] + duration * (source[e] - lost[e])) / capacity[e];
    }
    if (!step.diffusion && !step.rock) return;
    this.gain.fill(0);
    this.loss.fill(0);
    const moved = concentration.map((value, e) => value * capacity[e]);
    this.solve(step, undefined, { mass: moved, duration, capacity }, () => {
      for (let k = 0; k < cells.length; k++) inflow[k] += diffusing[k];
    });
  }

  /** Backward Euler for all. Leaves the step's rates. */
  stepImplicitly(step: SoluteStep, storing: Storing): void {
    this.collect(step);
    this.solve(step, step.carrier.advection, storing, () => this.measure(step));
  }

  /** What the boundary and the sources give each element: `gain` − `loss` × its concentration. */
  private collect({ carrier, data }: SoluteStep): void {
    const { gain, loss } = this;
    for (let e = 0; e < gain.length; e++) {
      gain[e] = data.supply[e] + Math.max(0, carrier.source[e]) * data.sourceConcentration[e];
      loss[e] = data.uptake[e] + Math.max(0, -carrier.source[e]);
    }
    carrier.outflow.forEach((outflow, k) => {
      if (outflow > 0) loss[carrier.cells[k]] += outflow;
      else gain[carrier.cells[k]] -= outflow * data.boundary[k];
    });
  }

  /** `measure` sees the concentrations that the fluxes belong to, before they are cut to their bounds. */
  private solve(step: SoluteStep, advection: SparseMatrix | undefined, storing: Storing, measure: () => void): void {
    const { gain, loss, concentration, scratch: old, state, traceCount, layers } = this;
    const { carrier, data, rock } = step;
    const { mass, duration, capacity } = storing;
    const isHeld = (k: number): boolean => step.diffusion !== undefined && data.isHeld[k] === 1;
    old.set(concentration);
    const supply = new Float64Array(state.values.length);
    for (let e = 0; e < gain.length; e++) {
      supply[traceCount + e] = gain[e] + mass[e] / duration;
      loss[e] += capacity[e] / duration;
    }
    let { diffusion } = step;
    if (layers && rock) {
      layers.condense(rock, duration);
      layers.load(supply, loss);
      diffusion &&= layers.link(diffusion, rock);
    }
    carrier.traces.forEach((t, k) => {
      if (isHeld(k)) state.values[t] = data.boundary[k];
    });
    const terms = { advection, diffusion, held: carrier.traces.filter((_, k) => isHeld(k)) };
    const limiter = advection && carrier.limiter;
    this.system.solve(terms, loss, limiter ? this.corrected(limiter, terms, supply) : supply, state.values);
    carrier.traces.forEach((t, k) => {
      state.diffusing[k] = diffusion && isHeld(k) ? netLoss(diffusion, t, state.values) : 0;
    });
    if (layers && rock) layers.update(rock, duration, state.values);
    measure();
    if (!diffusion && !limiter) return;
    const bounds = boundsOf(step, old, storing.reacts ? (e) => mass[e] / capacity[e] : undefined);
    keepWithin(layers && rock ? layers.widen(bounds, rock) : bounds, concentration, old, capacity);
  }

  /** Deferred correction: the supply with the limiter's fluxes, once rough solves have made those settle. */
  private corrected(limiter: Limiter, terms: Terms, supply: Float64Array): Float64Array {
    const { concentration, traceCount, state } = this;
    const guess = concentration.slice();
    for (let pass = 0, isSettled = false; ; pass++) {
      const corrected = supply.slice();
      limiter.correct(guess, corrected.subarray(traceCount));
      if (isSettled || pass === MAX_PASSES) return corrected;
      this.system.solve(terms, this.loss, corrected, state.values, true);
      const most = concentration.reduce((max, value) => Math.max(max, Math.abs(value)), 0);
      isSettled = concentration.every((value, e) => Math.abs(value - guess[e]) <= SETTLED * most);
      for (let e = 0; e < guess.length; e++) guess[e] += RELAXATION * (concentration[e] - guess[e]);
    }
  }
}

/** The range that the maximum principle allows. `reacted` is what `old` would become in a closed element. */
function boundsOf(
  { carrier, data }: SoluteStep,
  old: Float64Array,
  reacted: ((e: number) => number) | undefined,
): [number, number] {
  const bounds: [number, number] = [Infinity, -Infinity];
  const admit = (value: number): void => {
    bounds[0] = Math.min(bounds[0], value);
    bounds[1] = Math.max(bounds[1], value);
  };
  for (let e = 0; e < old.length; e++) {
    admit(old[e]);
    if (reacted) admit(reacted(e));
    if (carrier.source[e] > 0) admit(data.sourceConcentration[e]);
    if (data.supply[e] !== 0 || data.uptake[e] > 0) admit(data.supply[e] / data.uptake[e]);
  }
  data.boundary.forEach((value, k) => {
    if (data.isHeld[k] === 1 || carrier.outflow[k] < 0) admit(value);
  });
  return bounds;
}
