// Whether `auto` factorises or iterates. Costs are nanoseconds of one thread; only their ratios matter.
import type { Ordering } from "./cholesky/analysis.js";

/** Up to this size a factorisation takes a few milliseconds, and is the safer method. */
const ALWAYS_DIRECT = 4000;
const MAX_FACTOR_ENTRIES = 3e8;

export interface Workload {
  readonly size: number;
  /** Of the matrix. */
  readonly entries: number;
  /** For each set-up. */
  readonly solves: number;
}

function multigridCost({ entries, solves }: Workload): number {
  return entries * (100 + 140 * solves);
}

/** The fill is known only after ordering, which is wasted if it is too large. So ordering may cost half the multigrid. */
export function isWorthOrdering(work: Workload): boolean {
  return work.size <= ALWAYS_DIRECT || 30 * work.entries * Math.log2(work.size) < multigridCost(work) / 2;
}

export function isWorthFactorising(work: Workload, { entries, flops }: Pick<Ordering, "entries" | "flops">): boolean {
  const cost = 60 * work.entries + 5 * entries + 0.06 * flops + work.solves * (1.5 * entries + 8 * work.entries);
  return work.size <= ALWAYS_DIRECT || (entries <= MAX_FACTOR_ENTRIES && cost < multigridCost(work));
}

/** Whether a factor is small enough to fall back on. */
export function fitsInMemory({ entries }: Ordering): boolean {
  return entries <= MAX_FACTOR_ENTRIES;
}
