// Lumping gives the trace on a fracture's wall a share of its cell's storage, which would empty at once when the
// fracture's head drops. Here graded layers of the same capacity hold that water instead. At early times they pass
// K (k − G) with k = √(sS/K), and G is about the conductance that the mesh adds behind them.

import { gather } from "../../../core/arrays.js";
import { matrixRate } from "../../schemes/data.js";
import type { TraceFlow } from "../../schemes/simplex/flow.js";
import type { Forcing } from "../../schemes/simplex/model.js";
import type { Step, StepData } from "../../schemes/simplex/step-data.js";
import type { Past, Storage } from "../../schemes/simplex/storage.js";
import type { Rock } from "../transport/layers.js";
import { HOSTED_CAPACITY } from "../transport/layers.js";
import type { Slabs } from "./slabs.js";

export class WallStorage implements Storage {
  readonly source: Float64Array;
  readonly storing: Float64Array;
  /** By slab: its trace, and what it stores per time beyond what lumping would. */
  private readonly traces: Int32Array;
  private readonly excess: Float64Array;
  /** By slab: the derivative of `excess` by the head. */
  private readonly slope: Float64Array;

  /** The layers' masses are what they hold beyond equilibrium with the accepted head. */
  constructor(
    private readonly lumped: Storage,
    private readonly past: Past,
    private readonly shares: Float64Array,
    private readonly slabs: Slabs,
    { model }: StepData,
  ) {
    [this.source, this.storing] = [lumped.source, lumped.storing];
    const sides = slabs.owner;
    this.traces = gather(model.traces.ofSide, sides);
    [this.excess, this.slope] = [new Float64Array(sides.length), new Float64Array(sides.length)];
  }

  linearise(step: Step, heads: Float64Array, forcing: Forcing): void {
    const { excess, slope, slabs, traces } = this;
    const { data, rate } = step;
    this.lumped.linearise(step, heads, forcing);
    if (rate > 0) slabs.layers.condense(this.rockIn(data), 1 / rate);
    const { conductance, release } = slabs.layers;
    const rounded = matrixRate(rate);
    traces.forEach((t, i) => {
      const [rise, capacity] = [heads[t] - this.past.heads[t], this.capacityOf(data, i)];
      excess[i] = rate > 0 ? (conductance[i] - rate * capacity) * rise - release[i] : 0;
      slope[i] = rate > 0 ? conductance[i] - rounded * capacity : 0;
      forcing.load[t] -= excess[i];
      forcing.traceReaction[t] += slope[i];
      this.storing[slabs.host[i]] += excess[i];
    });
  }

  complete(step: Step, flow: TraceFlow): void {
    this.lumped.complete(step, flow);
    this.slabs.owner.forEach((side, i) => {
      flow.outflow[side] -= this.excess[i];
    });
  }

  extrapolate(step: Step, change: Float64Array, flow: TraceFlow): void {
    this.lumped.extrapolate(step, change, flow);
    this.slabs.owner.forEach((side, i) => {
      const stored = this.slope[i] * change[this.traces[i]];
      this.storing[this.slabs.host[i]] += stored;
      flow.outflow[side] -= stored;
    });
  }

  stored(data: StepData, cell: number): number {
    return this.lumped.stored(data, cell) + this.slabs.massIn(cell);
  }

  /** Before `heads` become the accepted ones. */
  accept({ data, rate }: Step, heads: Float64Array): void {
    const { layers } = this.slabs;
    if (rate === 0) {
      layers.state.mass.fill(0);
      return;
    }
    const [rock, rises] = [this.rockIn(data), Float64Array.from(this.traces, (t) => heads[t] - this.past.heads[t])];
    this.slabs.update(rock, 1 / rate, rises);
    layers.fill(rock, (i) => -rises[i]);
  }

  private capacityOf(data: StepData, slab: number): number {
    const { slabs, shares } = this;
    return shares[slabs.owner[slab]] * data.cellData.volume[slabs.host[slab]] * slabs.rockIn(data).capacity[slab];
  }

  /** The capacity follows the cell's volume, should that change. */
  private rockIn(data: StepData): Rock {
    const { area, depth } = this.slabs.layers.stacks;
    const capacity = area.map((wall, i) => this.capacityOf(data, i) / (HOSTED_CAPACITY * wall * depth[i]));
    return { diffusivity: this.slabs.rockIn(data).diffusivity, capacity };
  }
}
