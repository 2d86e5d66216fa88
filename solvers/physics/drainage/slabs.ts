// The layers of matrix diffusion, for water: the conductivity takes the place of θD, and the storativity that of θR.

import { gather, groupBy, range } from "../../../core/arrays.js";
import { conductivityAlong } from "../../schemes/simplex/materials.js";
import type { StepData } from "../../schemes/simplex/step-data.js";
import type { Rock } from "../transport/layers.js";
import { Layers, layerCount } from "../transport/layers.js";

/** Stands for a storativity that has become 0, by which the layers cannot divide. */
const NO_STORAGE = 1e-200;

/** The rock behind one piece of a fracture's walls. */
export interface Slab {
  /** The side or the row that it belongs to. */
  readonly owner: number;
  readonly host: number;
  readonly normal: Float64Array;
  readonly area: number;
  readonly depth: number;
  /** Of a row: see `RowLayers`. */
  readonly spacing?: number;
}

/** How many layers a slab needs for steps of this length; none if a step goes through it. */
function layersOf({ host, normal, depth }: Slab, { model, cellData }: StepData, step: number): number {
  const reach = Math.sqrt(
    (conductivityAlong(model.materials, host, normal, normal) * step) / cellData.storativity[host],
  );
  return layerCount(depth / reach) - 1;
}

/** Those that need layers for steps of this length, if any do. */
export function slabsFor(all: readonly Slab[], data: StepData, step: number): Slabs | undefined {
  const counts = all.map((slab) => layersOf(slab, data, step));
  const kept = all.filter((_, i) => counts[i] > 0);
  const count = counts.reduce((most, one) => Math.max(most, one), 0);
  return kept.length > 0 ? new Slabs(kept, count, data.model.cells.count) : undefined;
}

export class Slabs {
  readonly owner: Uint32Array;
  readonly spacing: Float64Array;
  readonly host: Uint32Array;
  readonly layers: Layers;
  private readonly normals: Float64Array;
  private readonly inCell: { readonly start: Uint32Array; readonly items: Uint32Array };
  private known: { readonly data: StepData; readonly rock: Rock } | undefined;

  constructor(slabs: readonly Slab[], count: number, cellCount: number) {
    this.owner = Uint32Array.from(slabs, ({ owner }) => owner);
    this.spacing = Float64Array.from(slabs, ({ spacing = 0 }) => spacing);
    this.host = Uint32Array.from(slabs, ({ host }) => host);
    this.normals = Float64Array.from(slabs.flatMap(({ normal }) => [...normal]));
    this.inCell = groupBy(this.host, cellCount);
    const [area, depth] = [
      Float64Array.from(slabs, (slab) => slab.area),
      Float64Array.from(slabs, (slab) => slab.depth),
    ];
    // Each wall has a value of its own, and all share a host whose value is 0.
    const [wall, host] = [Int32Array.from(range(slabs.length)), this.host.map(() => slabs.length)];
    this.layers = new Layers({ wall, host, area, depth, count }, 0);
  }

  rockIn(data: StepData): Rock {
    if (this.known?.data === data) return this.known.rock;
    const diffusivity = Float64Array.from(this.host, (cell, i) => {
      const normal = this.normals.subarray(3 * i, 3 * i + 3);
      return conductivityAlong(data.model.materials, cell, normal, normal);
    });
    const capacity = gather(data.cellData.storativity, this.host).map((value) => value || NO_STORAGE);
    this.known = { data, rock: { diffusivity, capacity } };
    return this.known.rock;
  }

  /** Ends a step with these heads before the layers. */
  update(rock: Rock, duration: number, heads: Float64Array): void {
    const values = new Float64Array(heads.length + 1);
    values.set(heads);
    this.layers.update(rock, duration, values);
  }

  massIn(cell: number): number {
    const { start, items } = this.inCell;
    const { state, stacks } = this.layers;
    let sum = 0;
    for (let k = start[cell]; k < start[cell + 1]; k++)
      for (let j = 0; j < stacks.count; j++) sum += state.mass[stacks.count * items[k] + j];
    return sum;
  }
}
