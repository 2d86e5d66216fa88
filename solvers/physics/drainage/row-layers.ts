// A fracture within an element meets the rock through one row, whose weight is right for a steady flow. A sudden change
// draws on rock that is much nearer, and layers pass that water sooner. It still comes out of the rock's traces, so
// nothing is stored twice. Where the fracture passes near those, they would give their water too soon instead, so
// the rest of the weight sets in with a delay, as behind an inductance.
//
//      fracture ── its walls ──┬── the prompt conductance ─────┬── the rock's linear function
//                              ├── conductance ── capacity ────┤
//                              └── the rest ── inductance ─────┘
//
// On a line of nodes at the spacing h, the lumped scheme passes K k √(1 + k²h²/4) with k = √(sS/K), in place of K k.
// The constants below make up the difference of the two impedances within a tenth.

import { toShared } from "../../../core/arrays.js";
import type { EmbeddedRows } from "../../../geometry/coupling/scene.js";
import { matrixRate } from "../../schemes/data.js";
import type { RowLaw } from "../../schemes/simplex/model.js";
import type { Step } from "../../schemes/simplex/step-data.js";
import { DEEPEST_CONDUCTANCE } from "../transport/layers.js";
import type { Slabs } from "./slabs.js";

/** The prompt conductance is at most this times K/h, and the inductance is this times h³S/K². */
const PROMPT = 6;
const INDUCTANCE = 0.35;
/** The layers leave at least this share of the prompt conductance to themselves, which keeps them finite. */
const MIN_SHARE = 0.25;

/** As in `stacksOf`, layers and conductance together must pass K (k + 2/h). `conductance` is the kink's, over K. */
export function depthBeside(conductance: number, spacing: number): number {
  const prompt = Math.min(conductance, PROMPT / spacing);
  return DEEPEST_CONDUCTANCE / Math.max(prompt - 2 / spacing, MIN_SHARE * prompt);
}

export class RowLayers {
  /** By slab: the flux through the inductance. */
  private readonly delayed: Float64Array;
  /** By slab, within a step: each branch passes its conductance × the gap behind the walls − its release. */
  private readonly slow: { readonly conductance: Float64Array; readonly release: Float64Array };
  private readonly all: { readonly conductance: Float64Array; readonly release: Float64Array };

  /** The owner of a slab is its place in `Coupling.embedded`, and its spacing is h. */
  constructor(private readonly slabs: Slabs) {
    this.delayed = new Float64Array(slabs.owner.length);
    [this.slow, this.all] = [0, 1].map(() => ({ conductance: this.delayed.slice(), release: this.delayed.slice() }));
  }

  get state(): Record<string, Float64Array> {
    return { rows: this.slabs.layers.state.mass, delayed: this.delayed };
  }

  /** Begins a step. In a steady state the rows are as the coupling gave them. */
  lawFor({ data, rate }: Step): RowLaw | undefined {
    const { slabs, slow, all } = this;
    const { layers, spacing } = slabs;
    const { row, kink } = data.model.coupling.embedded as EmbeddedRows;
    const { weights: steady } = data.model.coupling;
    const [weights, release] = [toShared(steady.slice()), new Float64Array(steady.length)];
    const [rock, rounded] = [slabs.rockIn(data), matrixRate(rate)];
    if (rate > 0) layers.condense(rock, 1 / rate);
    slabs.owner.forEach((k, i) => {
      const passing = layers.stacks.area[i] * rock.diffusivity[i];
      const prompt = Math.min(kink[k], (PROMPT * passing) / spacing[i]);
      const inertia = (rounded * INDUCTANCE * spacing[i] ** 3 * rock.capacity[i]) / (passing * rock.diffusivity[i]);
      slow.conductance[i] = 1 / (1 / (kink[k] - prompt) + inertia);
      slow.release[i] = -slow.conductance[i] * inertia * this.delayed[i];
      all.conductance[i] = prompt + slow.conductance[i] + (rate > 0 ? layers.conductance[i] : 0);
      all.release[i] = rate > 0 ? slow.release[i] + layers.release[i] : 0;
      if (row[k] < 0) return;
      weights[row[k]] = 1 / (Math.max(0, 1 / steady[row[k]] - 1 / kink[k]) + 1 / all.conductance[i]);
      release[row[k]] = (all.release[i] * weights[row[k]]) / all.conductance[i];
    });
    return rate > 0 ? { weights, release } : undefined;
  }

  /** Ends it. `exchange` is by row. */
  accept({ data, rate }: Step, exchange: Float64Array): void {
    const { slabs, slow, all } = this;
    const { row } = data.model.coupling.embedded as EmbeddedRows;
    const rock = slabs.rockIn(data);
    const gaps = Float64Array.from(
      slabs.owner,
      (k, i) => ((exchange[row[k]] ?? 0) + all.release[i]) / all.conductance[i],
    );
    this.delayed.set(gaps.map((gap, i) => slow.conductance[i] * gap - slow.release[i]));
    if (rate > 0) slabs.update(rock, 1 / rate, gaps);
    else {
      slabs.layers.state.mass.fill(0);
      slabs.layers.fill(rock, (i) => gaps[i]);
    }
  }
}
