// Where sources act and water is stored: at the sides (lumped, thesis 5.5) or in the cells (mixed-hybrid).
import type { Rates } from "../data.js";
import { leakageHeadAt, matrixRate } from "../data.js";
import type { FlowCells } from "./cells.js";
import type { Conductor } from "./conductances.js";
import { sideConductances } from "./conductances.js";
import type { TraceFlow } from "./flow.js";
import type { Forcing, Topology } from "./model.js";
import { meanOfTraces } from "./model.js";
import type { Saturation, Step, StepData } from "./step-data.js";

export interface Storage extends Pick<Rates, "source" | "storing"> {
  /** Linearises at `heads`: fills all of `forcing` but `fixed`. */
  linearise(step: Step, heads: Float64Array, forcing: Forcing): void;
  /** Makes a recovered flow the true one, and fills the rates. */
  complete(step: Step, flow: TraceFlow): void;
  /** Follows a small change of the traces' heads, after the flow that it drives was added to `flow`. */
  extrapolate(step: Step, change: Float64Array, flow: TraceFlow): void;
  /** The water in a cell. */
  stored(data: StepData, cell: number): number;
}

/** The state that a step starts from. */
export interface Past {
  readonly heads: Float64Array;
  readonly elementHeads: Float64Array;
  /** By side: the water content that the fluxes so far account for. Empty without soils. */
  readonly content: Float64Array;
}

/** Equal shares pass this bound on triangles and tetrahedra of ordinary shape. */
const MAX_SHARE_OVER_CONDUCTANCE = 4;

/**
 * By side: its share of its cell's volume. The shares are equal, but for a bound on how far one may exceed the side's
 * share of the cell's conductance. The short side of a flat cell is fed only along the cell, so with an equal share it
 * would fill far more slowly than the cell does.
 */
export function lumpingShares({ model, conductances }: Conductor): Float64Array {
  return sharesOfSides(model.cells, conductances.between, MAX_SHARE_OVER_CONDUCTANCE);
}

/** The same for any conductances between the sides, and any such bound. */
export function sharesOfSides(cells: FlowCells, between: Float64Array, bound: number): Float64Array {
  const shares = sideConductances(cells, between);
  for (let c = 0; c < cells.count; c++) {
    const first = cells.firstSide[c];
    const end = first + cells.sideCount[c];
    let [conductance, sum] = [0, 0];
    for (let side = first; side < end; side++) conductance += shares[side];
    for (let side = first; side < end; side++) {
      shares[side] = Math.min(cells.weight[side], (bound * shares[side]) / conductance);
      sum += shares[side];
    }
    for (let side = first; side < end; side++) shares[side] /= sum;
  }
  return shares;
}

/** The mean of values by side over a cell. */
export function meanOfSides(cells: FlowCells, shares: Float64Array, bySide: Float64Array, cell: number): number {
  let sum = 0;
  for (let side = cells.firstSide[cell], end = side + cells.sideCount[cell]; side < end; side++)
    sum += shares[side] * bySide[side];
  return sum;
}

export class LumpedStorage implements Storage {
  readonly source: Float64Array;
  readonly storing: Float64Array;
  /** By side: what it receives from sources and storage, which corrects its flux. */
  private readonly received: Float64Array;

  constructor(
    private readonly model: Topology,
    private readonly shares: Float64Array,
    private readonly past: Past,
    private readonly soil: Saturation | undefined,
  ) {
    this.source = new Float64Array(model.cells.count);
    this.storing = new Float64Array(model.cells.count);
    this.received = new Float64Array(shares.length);
  }

  linearise({ data, rate }: Step, heads: Float64Array, { load, traceReaction }: Forcing): void {
    const { past, soil, shares, received } = this;
    const { cells, traces } = this.model;
    const { cellData } = data;
    const rounded = matrixRate(rate);
    load.fill(0);
    traceReaction.fill(0);
    for (let c = 0; c < cells.count; c++) {
      const leakance = cellData.leakance[c];
      const storativity = cellData.storativity[c];
      let source = 0;
      let storing = 0;
      for (let side = cells.firstSide[c], end = side + cells.sideCount[c]; side < end; side++) {
        const t = traces.ofSide[side];
        const volume = shares[side] * cellData.volume[c];
        const leakage = leakance === 0 ? 0 : leakance * (leakageHeadAt(cellData, c, data.elevation()[t]) - heads[t]);
        const wetting = soil ? soil.content[side] - past.content[side] : 0;
        const supplied = volume * (cellData.source[c] + leakage);
        const stored = volume * rate * (storativity * (heads[t] - past.heads[t]) + wetting);
        received[side] = supplied - stored;
        load[t] += supplied - stored;
        traceReaction[t] += volume * (leakance + rounded * (storativity + (soil ? soil.capacity[side] : 0)));
        source += supplied;
        storing += stored;
      }
      this.source[c] = source;
      this.storing[c] = storing;
    }
  }

  complete(_step: Step, { outflow }: TraceFlow): void {
    const { received } = this;
    for (let side = 0; side < received.length; side++) outflow[side] += received[side];
  }

  extrapolate({ data: { cellData }, rate }: Step, change: Float64Array, { outflow }: TraceFlow): void {
    const { soil, shares } = this;
    const { cells, traces } = this.model;
    const rounded = matrixRate(rate);
    for (let c = 0; c < cells.count; c++) {
      for (let side = cells.firstSide[c], end = side + cells.sideCount[c]; side < end; side++) {
        const volume = shares[side] * cellData.volume[c];
        const rise = change[traces.ofSide[side]];
        const wetting = soil ? soil.capacity[side] * rise : 0;
        const stored = volume * rounded * (cellData.storativity[c] * rise + wetting);
        const leaked = volume * cellData.leakance[c] * rise;
        if (soil) soil.content[side] += wetting;
        this.source[c] -= leaked;
        this.storing[c] += stored;
        outflow[side] -= leaked + stored;
      }
    }
  }

  stored({ cellData, elevation }: StepData, c: number): number {
    const { model, past, soil, shares } = this;
    const pressureHead = meanOfTraces(model, past.heads, c, shares) - meanOfTraces(model, elevation(), c, shares);
    const content = soil ? meanOfSides(model.cells, shares, soil.content, c) : 0;
    return cellData.volume[c] * (cellData.storativity[c] * pressureHead + content);
  }
}

export class CellStorage implements Storage {
  readonly source: Float64Array;
  readonly storing: Float64Array;

  constructor(
    private readonly model: Topology,
    private readonly past: Past,
  ) {
    this.source = new Float64Array(model.cells.count);
    this.storing = new Float64Array(model.cells.count);
  }

  linearise({ data, rate }: Step, _heads: Float64Array, forcing: Forcing): void {
    const { volume, storativity, leakance } = data.cellData;
    const rounded = matrixRate(rate);
    forcing.load.fill(0);
    forcing.traceReaction.fill(0);
    for (let c = 0; c < volume.length; c++) {
      forcing.source[c] = this.sourceAt(data, c, 0) + volume[c] * rounded * storativity[c] * this.past.elementHeads[c];
      forcing.reaction[c] = volume[c] * (leakance[c] + rounded * storativity[c]);
    }
  }

  complete({ data, rate }: Step, { head }: TraceFlow): void {
    const { volume, storativity } = data.cellData;
    const rounded = matrixRate(rate);
    for (let c = 0; c < volume.length; c++) {
      this.source[c] = this.sourceAt(data, c, head[c]);
      this.storing[c] = volume[c] * rounded * storativity[c] * (head[c] - this.past.elementHeads[c]);
    }
  }

  extrapolate(step: Step, _change: Float64Array, flow: TraceFlow): void {
    this.complete(step, flow);
  }

  stored({ cellData, elevation }: StepData, c: number): number {
    const pressureHead = this.past.elementHeads[c] - meanOfTraces(this.model, elevation(), c);
    return cellData.volume[c] * cellData.storativity[c] * pressureHead;
  }

  private sourceAt({ cellData, elevation }: StepData, c: number, head: number): number {
    const leakance = cellData.leakance[c];
    const drop = leakance === 0 ? 0 : leakageHeadAt(cellData, c, meanOfTraces(this.model, elevation(), c)) - head;
    return cellData.volume[c] * (cellData.source[c] + leakance * drop);
  }
}
