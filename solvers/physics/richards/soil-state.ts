// The soils of a mesh at the heads of its traces. Water is held at the sides, as lumping has it (thesis 5.5).

import { elementOfSide } from "../../schemes/simplex/cells.js";
import type { Conductances } from "../../schemes/simplex/conductances.js";
import type { Topology } from "../../schemes/simplex/model.js";
import { meanOfTraces } from "../../schemes/simplex/model.js";
import type { Saturation } from "../../schemes/simplex/step-data.js";
import { meanOfSides } from "../../schemes/simplex/storage.js";
import type { Soil } from "./soil.js";

/** By cell; none where it stays saturated. */
export type Soils = readonly (Soil | undefined)[];

export class SoilState implements Saturation {
  readonly content: Float64Array;
  readonly capacity: Float64Array;
  readonly conductivity: Float64Array;
  readonly slope: Float64Array;
  /** By side: the derivative of its cell's k / k_s by its head. */
  readonly sensitivity: Float64Array;
  /** Whether a cell takes its conductivity from where its water comes, instead of the mean. */
  isUpstream = false;
  /** By trace: see `Soil.evaluate`. Zero until `followMesh` is called. */
  readonly spacing: Float64Array;
  /** By cell: a floor under k / k_s. */
  floor: Float64Array | undefined;
  private readonly relative: Float64Array;
  private readonly between: Float64Array;
  private readonly inner: Float64Array;

  /** `shares` are those of the lumping. */
  constructor(
    private readonly model: Topology,
    readonly shares: Float64Array,
  ) {
    const { count, firstPair } = model.cells;
    this.content = new Float64Array(shares.length);
    this.capacity = new Float64Array(shares.length);
    this.conductivity = new Float64Array(shares.length).fill(1);
    this.slope = new Float64Array(shares.length);
    this.sensitivity = new Float64Array(shares.length);
    this.relative = new Float64Array(count);
    this.spacing = new Float64Array(model.traces.count);
    this.between = new Float64Array(firstPair[count]);
    this.inner = new Float64Array(count);
  }

  /** Takes each trace's spacing from its first element: the leg of a right simplex of that measure. */
  followMesh(): void {
    const { elements, cells, traces } = this.model;
    traces.side.forEach((side, t) => {
      const e = elementOfSide(cells, side);
      this.spacing[t] = (elements.measure[e] * [1, 1, 2, 6][elements.dim[e]]) ** (1 / elements.dim[e]);
    });
  }

  update(soils: Soils, heads: Float64Array, elevation: Float64Array): void {
    const { content, capacity, conductivity, slope, spacing } = this;
    const { cells, traces } = this.model;
    for (let side = 0; side < content.length; side++) {
      const trace = traces.ofSide[side];
      if (trace < 0) continue;
      const soil = soils[cells.ofSide[side]];
      const first = traces.side[trace];
      if (first < side && soils[cells.ofSide[first]] === soil) {
        content[side] = content[first];
        capacity[side] = capacity[first];
        conductivity[side] = conductivity[first];
        slope[side] = slope[first];
        continue;
      }
      soil?.evaluate(heads[trace] - elevation[trace], spacing[trace]);
      content[side] = soil ? soil.content : 0;
      capacity[side] = soil ? soil.capacity : 0;
      conductivity[side] = soil ? soil.conductivity : 1;
      slope[side] = soil ? soil.slope : 0;
    }
    for (let c = 0; c < soils.length; c++) this.weigh(c, heads);
  }

  /** The mean over a cell's sides. */
  meanOf(bySide: Float64Array, cell: number): number {
    return meanOfSides(this.model.cells, this.shares, bySide, cell);
  }

  /** A cell's k / k_s. */
  relativeOf(cell: number): number {
    return Math.max(this.relative[cell], this.floor ? this.floor[cell] : 0);
  }

  /** The mean of the sides, or that of the sides above the mean head, weighted by their excess. */
  private weigh(c: number, heads: Float64Array): void {
    const { conductivity, slope, sensitivity, shares } = this;
    const { cells, traces } = this.model;
    const first = cells.firstSide[c];
    const end = first + cells.sideCount[c];
    const mean = this.isUpstream ? meanOfTraces(this.model, heads, c, shares) : Infinity;
    let [total, weighted] = [0, 0];
    for (let side = first; side < end; side++) {
      const excess = shares[side] * Math.max(0, heads[traces.ofSide[side]] - mean);
      total += excess;
      weighted += excess * conductivity[side];
      sensitivity[side] = shares[side] * slope[side];
    }
    this.relative[c] = total > 0 ? weighted / total : this.meanOf(conductivity, c);
    if (total === 0) return;
    let shift = 0;
    for (let side = first; side < end; side++) {
      const excess = heads[traces.ofSide[side]] - mean;
      const pull = excess > 0 ? (shares[side] * (conductivity[side] - this.relative[c])) / total : 0;
      sensitivity[side] = (shares[side] * Math.max(0, excess) * slope[side]) / total + pull;
      shift += pull;
    }
    for (let side = first; side < end; side++) sensitivity[side] -= shares[side] * shift;
  }

  /** The conductances with each cell's relative conductivity. Arms keep the saturated one. */
  scale(saturated: Conductances): Conductances {
    const { between, inner } = this;
    const { firstPair } = this.model.cells;
    for (let c = 0; c < inner.length; c++) {
      const relative = this.relativeOf(c);
      inner[c] = relative * saturated.inner[c];
      for (let k = firstPair[c]; k < firstPair[c + 1]; k++) between[k] = relative * saturated.between[k];
    }
    return { ...saturated, between, inner };
  }
}
