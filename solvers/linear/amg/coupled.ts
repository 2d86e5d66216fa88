// Relaxation of the coupled unknowns. It solves with M = K̃ + Jᵀ J, so it is exact in the penalty however stiff that is.
// K̃ is their own part of K if the factor of that is affordable, and else a diagonal.
import { analyse, orderPattern } from "../cholesky/analysis.js";
import { Cholesky } from "../cholesky/cholesky.js";
import { invert } from "../cholesky/elimination-tree.js";
import { type Algebra, type ArenaMatrix, entriesOf } from "./algebra.js";
import { factoriseInArena } from "./hierarchy.js";
import type { Split } from "./split.js";

export interface CoupledStep {
  /** Improves the coupled entries of x, whose residual is r, and brings r up to date. J x must be zero. */
  begin(b: Float64Array, x: Float64Array, r: Float64Array): void;
  /** Improves the coupled entries of x. */
  relax(b: Float64Array, x: Float64Array): void;
  describe(): Record<string, number | string>;
}

interface Inverse {
  readonly kind: "exact" | "lumped" | "dual";
  readonly factor: Cholesky;
  /** x += M⁻¹ (r − Jᵀ J x), where r leaves the penalty out: the stiff terms cancel before they are formed. */
  improve(r: Float64Array, x: Float64Array): void;
}

/** Jacobi's diagonal, as a share of the absolute row sum. Above one half, the step converges. */
const LUMPED = 0.65;
/** A lumped step smooths about half as well as a sweep. */
const LUMPED_STEPS = 2;
/** Rows of this mean length, as mortars have, make the dual factor much the smaller. */
const LONG_ROW = 12;
/** Bounds on the entries of the exact block and of its factor: a multiple of K's entries, and what is always cheap. */
const BLOCK = { share: 1, allowance: 2e6 };
const FACTOR = { share: 4, allowance: 1e7 };

/** K among the coupled unknowns. Entries between two that are not both kept are lumped into a diagonal that bounds them. */
function localStiffness(
  algebra: Algebra,
  { stiffness, plainCount }: Split,
  isKept: (i: number) => boolean,
): ArenaMatrix {
  const { rowCount, start, columns, values } = stiffness;
  const isTied = (i: number, j: number): boolean => j >= plainCount && j !== i && isKept(i) && isKept(j);
  const lengths = algebra.array(Uint32Array, rowCount - plainCount + 1).fill(1, 1);
  for (let i = plainCount; i < rowCount; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) if (isTied(i, columns[k])) lengths[i - plainCount + 1]++;
  }
  const local = algebra.withRowLengths(lengths, rowCount - plainCount);
  for (let i = plainCount, at = 0; i < rowCount; i++) {
    const head = at++;
    let diagonal = 0;
    let dropped = 0;
    for (let k = start[i]; k < start[i + 1]; k++) {
      if (columns[k] === i) diagonal += values[k];
      else if (isTied(i, columns[k])) {
        local.columns[at] = columns[k] - plainCount;
        local.values[at++] = values[k];
      } else if (columns[k] >= plainCount) dropped += Math.abs(values[k]);
    }
    local.columns[head] = i - plainCount;
    local.values[head] = isKept(i) ? diagonal + dropped : Math.max(diagonal, LUMPED * (diagonal + dropped));
  }
  return local;
}

function primalInverse(algebra: Algebra, kind: Inverse["kind"], local: ArenaMatrix, factor: Cholesky): Inverse {
  const improve = (r: Float64Array, x: Float64Array): void => {
    algebra.multiplyAdd(local, x, 1, r, r);
    factor.applyInArena(r, x);
  };
  return { kind, factor, improve };
}

function exactInverse(algebra: Algebra, split: Split): Inverse | undefined {
  const budget = ({ share, allowance }: typeof BLOCK): number => share * entriesOf(split.stiffness) + allowance;
  if (algebra.productEntries(split.columns, split.rows) > budget(BLOCK)) return undefined;
  const local = localStiffness(algebra, split, () => true);
  const matrix = algebra.product(split.columns, split.rows, local);
  const ordering = orderPattern(matrix, { threads: algebra.threads });
  const isCheap = ordering.entries <= budget(FACTOR);
  const factor = isCheap && new Cholesky(analyse(matrix, ordering), {}, algebra).factorise(matrix.values);
  algebra.release(matrix);
  if (factor) return primalInverse(algebra, "exact", local, factor);
  algebra.release(local);
  return undefined;
}

/** K is kept only where it is stiff itself. */
function lumpedInverse(algebra: Algebra, split: Split): Inverse {
  const order = invert(split.rank);
  const local = localStiffness(algebra, split, (i) => split.isBound[order[i]] === 1);
  const matrix = algebra.product(split.columns, split.rows, local);
  const factor = factoriseInArena(algebra, matrix);
  algebra.release(matrix);
  return primalInverse(algebra, "lumped", local, factor);
}

/** The lumped inverse by Woodbury's identity: it factorises I + J D⁻¹ Jᵀ, which has only as many rows as J. */
function dualInverse(algebra: Algebra, split: Split): Inverse {
  const { rows, columns } = split;
  const inverse = localStiffness(algebra, split, () => false);
  for (let i = 0; i < inverse.rowCount; i++) inverse.values[i] = 1 / inverse.values[i];
  const lift = algebra.product(inverse, columns);
  const matrix = algebra.product(rows, lift);
  for (let r = 0; r < matrix.rowCount; r++) matrix.values[matrix.columns.indexOf(r, matrix.start[r])] += 1;
  const factor = factoriseInArena(algebra, matrix);
  algebra.release(matrix);
  const multipliers = algebra.vector(rows.rowCount);
  const improve = (r: Float64Array, x: Float64Array): void => {
    algebra.addScaled(inverse.values, r, x);
    algebra.multiply(rows, x, multipliers);
    factor.applyInArena(multipliers, multipliers);
    algebra.multiplyAdd(lift, multipliers, -1, x, x);
  };
  return { kind: "dual", factor, improve };
}

export function coupledStep(algebra: Algebra, split: Split, mayBeExact: boolean): CoupledStep {
  const { size, plainCount, stiffness, rows, hasLinks } = split;
  const count = size - plainCount;
  if (count === 0) return { begin: () => {}, relax: () => {}, describe: () => ({}) };
  const isDual = entriesOf(rows) > LONG_ROW * rows.rowCount && rows.rowCount < count && !hasLinks;
  const { kind, factor, improve } =
    (mayBeExact && exactInverse(algebra, split)) || (isDual ? dualInverse : lumpedInverse)(algebra, split);
  const coupledRows = algebra.adopt({ ...stiffness, rowCount: count, start: stiffness.start.subarray(plainCount) });
  const [r, change] = [0, 1].map(() => algebra.vector(count));
  const space = algebra.space(count);
  const steps = kind === "exact" ? 1 : LUMPED_STEPS;
  const step = (b: Float64Array, x: Float64Array): void => {
    algebra.multiplyAdd(coupledRows, x, -1, b.subarray(plainCount), r);
    improve(r, x.subarray(plainCount));
  };
  return {
    begin(b, x, residual) {
      const own = x.subarray(plainCount);
      change.set(own);
      r.set(residual.subarray(plainCount));
      improve(r, own);
      for (let done = 1; done < steps; done++) step(b, x);
      space.combine(1, own, -1, change);
      algebra.run.subtractTransposed(1, coupledRows.record, change, residual);
      split.addPenalty(x, -1, residual);
    },
    relax(b, x) {
      for (let done = 0; done < steps; done++) step(b, x);
    },
    describe: () => ({ coupled_unknowns: count, coupled_step: kind, ...factor.describe() }),
  };
}
