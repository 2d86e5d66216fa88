// The levels of a refinement so far: what they say about the estimate, and whether it is small enough.

import { Locator } from "../../../geometry/locate.js";
import type { Domain } from "../../domain/domain.js";
import type { AccuracyLevel, ErrorSummary } from "../../results/summary.js";
import type { Flow } from "../flow/flow.js";
import type { Estimate, Lasting } from "./estimate.js";
import type { Excess } from "./weights.js";

/** A boundary is judged by its own flow, but by no less than this share of all inflows. */
const MIN_FLUX = 0.05;
/** The estimates must fall to this share of the tolerance, since they may be too low. */
const SAFETY = 0.8;
/** On the user's own mesh nothing has confirmed them yet. */
const FIRST_SAFETY = 0.2;
/** The bounds of the factor by which earlier levels correct an estimate. */
const [MIN_FACTOR, MAX_FACTOR] = [1, 4];
/** Errors that bisection does not remove: above this share of the tolerance they bar it, and the aim is a multiple of them. */
const [MAX_LASTING, OVER_LASTING] = [0.7, 3];

export interface Verdict {
  readonly error: ErrorSummary;
  readonly excess: Excess;
  /** The largest error, a flux's over its own size; and the parts that bisection does not remove. */
  readonly largest: number;
  readonly lasting: { readonly wells: number; readonly terrain: number };
}

interface Level extends AccuracyLevel {
  readonly inflows: readonly number[];
  readonly lack: Float64Array;
  readonly doubt: Float64Array;
}

/** The errors of the heads in the cells that hold the points under `observe`, over the range. */
function observedErrors(
  { problem }: Domain,
  { model, drift, local, range }: Estimate,
): { cell: number; error: number }[] {
  const { dim, first, count, sets } = model.elements;
  const entries = Object.values(problem.settings.observe?.points ?? {});
  if (entries.length === 0 || range === 0) return [];
  const locator = new Locator(sets[dim[count - 1]]);
  return entries.flatMap((entry) => {
    const [x, y = 0, z = 0] = (Array.isArray(entry) ? entry : entry.point) ?? [];
    const found = x === undefined ? -1 : locator.nearest(x, y, z, model.coupling.attachDistance ?? 0);
    const cell = first[dim[count - 1]] + found;
    return found < 0 ? [] : { cell, error: Math.sqrt(drift[cell] ** 2 + local[cell]) / range };
  });
}

export class Levels {
  private readonly all: Level[] = [];

  constructor(private readonly tolerance: number) {}

  get summaries(): AccuracyLevel[] {
    return this.all.map(({ unknowns, flux, error }) => ({ unknowns, flux, error }));
  }

  /** Flux + factor × lack is the same on all levels, if the estimate is off by that factor. */
  private factorOf(b: number, inflow: number, lack: number, doubt: number): number {
    const earlier = this.all.findLast((level) => Math.abs(level.lack[b]) > 1.5 * Math.abs(lack));
    if (!earlier) return 1;
    const unexplained = Math.abs(inflow - earlier.inflows[b]) - Math.max(doubt, earlier.doubt[b]);
    const factor = unexplained / Math.abs(earlier.lack[b] - lack);
    return Math.max(MIN_FACTOR, Math.min(MAX_FACTOR, factor));
  }

  /** Returns the calibrated estimates, how far they exceed what is aimed at, and the largest of them. */
  add({ domain, ledger, scheme }: Flow, estimate: Estimate): Verdict {
    const { inward, outward } = ledger.state;
    const { lack, doubt, inflow: total } = estimate;
    const inflows = domain.boundaries.map((_, b) => inward[b] + outward[b]);
    const last = this.all.at(-1);
    // Errors of both signs may cancel in an estimate. A flux that still moves has an error of about its last step.
    const errors = inflows.map((inflow, b) =>
      total > 0
        ? Math.max(
            this.factorOf(b, inflow, lack[b], doubt[b]) * Math.abs(lack[b]) + doubt[b],
            last ? Math.abs(inflow - last.inflows[b]) / 2 : 0,
          ) / total
        : 0,
    );
    const byName = (values: readonly number[]): Record<string, number> =>
      Object.fromEntries(domain.boundaries.map(({ name }, b) => [name, values[b]]));
    const error = { flux: byName(errors), head: estimate.summary.head };
    const allowed = this.tolerance * (last ? SAFETY : FIRST_SAFETY);
    const sizeOf = (b: number): number => Math.max(MIN_FLUX, total > 0 ? Math.max(inward[b], -outward[b]) / total : 1);
    this.all.push({ unknowns: scheme.session.counts.unknowns, flux: byName(inflows), error, inflows, lack, doubt });
    const observed = observedErrors(domain, estimate);
    const { wells, terrain } = estimate.lasting;
    const overOwn = (value: number, b: number): number => (total > 0 ? value / total / sizeOf(b) : 0);
    const largestOf = ({ flux, heads }: Lasting): number => Math.max(0, ...flux.map(overOwn), ...heads);
    const aim = (lasting: number): number =>
      lasting > MAX_LASTING * this.tolerance
        ? OVER_LASTING * lasting
        : Math.min(this.tolerance, allowed + (last ? lasting / 2 : 0));
    const ofHead = (dim: number): number => aim((wells.heads[dim] ?? 0) + (terrain.heads[dim] ?? 0));
    return {
      error,
      largest: Math.max(
        ...errors.map((value, b) => value / sizeOf(b)),
        ...estimate.heads,
        ...observed.map((point) => point.error),
      ),
      lasting: { wells: largestOf(wells), terrain: largestOf(terrain) },
      excess: {
        flux: errors.map((value, b) => value / sizeOf(b) / aim(overOwn(wells.flux[b] + terrain.flux[b], b))),
        heads: estimate.heads.map((value, dim) => value / ofHead(dim)),
        points: observed.map((point) => ({ cell: point.cell, excess: point.error / allowed })),
      },
    };
  }
}
