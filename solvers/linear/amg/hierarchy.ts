import { analyse, orderPattern } from "../cholesky/analysis.js";
import { Cholesky } from "../cholesky/cholesky.js";
import { aggregationProlongation } from "./aggregate.js";
import { type Algebra, type ArenaMatrix, entriesOf } from "./algebra.js";
import { gaussSeidel } from "./smoother.js";

export interface AmgSettings {
  /** `smoothed` by default. */
  readonly aggregation?: "smoothed" | "plain";
  /** `V` by default. A `K` cycle is not a fixed operator, so it needs a flexible Krylov method. */
  readonly cycle?: "V" | "K";
  /** `lumped` treats the coupled unknowns of any system as those of a dense network. */
  readonly coupled?: "auto" | "lumped";
  /** This many unknowns at the end, such as nodes with thousands of neighbours, stay out of all aggregates. */
  readonly border?: number;
}

/** Sets x to about A⁻¹ b. Both are in the arena. */
export type Cycle = (b: Float64Array, x: Float64Array) => void;

export interface Hierarchy {
  readonly cycle: Cycle;
  /** By level, the finest first. */
  readonly sizes: readonly number[];
  /** Of the matrices of all levels. */
  readonly entries: number;
}

const COARSEST = 600;
/** A level that keeps more than this share of its unknowns is factorised instead. */
const STALLED = 0.8;

/** The factor of a matrix in the arena. */
export function factoriseInArena(algebra: Algebra, matrix: ArenaMatrix): Cholesky {
  const analysis = analyse(matrix, orderPattern(matrix, { threads: algebra.threads }));
  return new Cholesky(analysis, {}, algebra).factorise(matrix.values);
}

/** Two steps of flexible CG in place of one cycle (Notay and Vassilevski 2008). */
function accelerate(algebra: Algebra, matrix: ArenaMatrix, cycle: Cycle): Cycle {
  const { vector, dot, combine } = algebra.space(matrix.rowCount);
  const [image, r, second, secondImage] = [0, 1, 2, 3].map(vector);
  return (b, x) => {
    cycle(b, x);
    algebra.multiply(matrix, x, image);
    const energy = dot(x, image);
    if (!(energy > 0)) return;
    const step = dot(x, b) / energy;
    r.set(b);
    combine(-step, image, 1, r);
    cycle(r, second);
    algebra.multiply(matrix, second, secondImage);
    const overlap = dot(second, image) / energy;
    const secondEnergy = dot(second, secondImage) - overlap * overlap * energy;
    const secondStep = secondEnergy > 0 ? dot(second, r) / secondEnergy : 0;
    combine(secondStep, second, step - secondStep * overlap, x);
  };
}

/** Adds P C R r to x, where C is the coarse level's cycle. */
export function coarseCorrection(
  algebra: Algebra,
  restriction: ArenaMatrix,
  prolongation: ArenaMatrix,
  coarse: Cycle,
): Cycle {
  const [b, correction] = [0, 1].map(() => algebra.vector(restriction.rowCount));
  return (r, x) => {
    algebra.multiply(restriction, r, b);
    coarse(b, correction);
    algebra.multiplyAdd(prolongation, correction, 1, x, x);
  };
}

/** One Gauss–Seidel sweep forwards before the coarse correction and one backwards after it, so the cycle is symmetric. */
export function buildHierarchy(algebra: Algebra, matrix: ArenaMatrix, settings: AmgSettings): Hierarchy {
  const { aggregation = "smoothed", cycle: shape = "V", border = 0 } = settings;
  const size = matrix.rowCount;
  const prolongation =
    size - border > COARSEST && aggregationProlongation(algebra, matrix, border, aggregation === "smoothed");
  if (!prolongation || prolongation.columnCount - border > STALLED * (size - border)) {
    const factor = factoriseInArena(algebra, matrix);
    return { cycle: (b, x) => factor.applyInArena(b, x), sizes: [size], entries: entriesOf(matrix) };
  }
  const restriction = algebra.transposed(prolongation);
  const coarse = algebra.galerkin(restriction, matrix, prolongation);
  const below = buildHierarchy(algebra, coarse, settings);
  const isAccelerated = shape === "K" && below.sizes.length > 1 && 2 * entriesOf(coarse) < entriesOf(matrix);
  const correct = coarseCorrection(
    algebra,
    restriction,
    prolongation,
    isAccelerated ? accelerate(algebra, coarse, below.cycle) : below.cycle,
  );
  const smoother = gaussSeidel(algebra, matrix);
  const r = algebra.vector(size);
  const cycle: Cycle = (b, x) => {
    smoother.begin(b, x, r);
    correct(r, x);
    smoother.end(b, x);
  };
  return { cycle, sizes: [size, ...below.sizes], entries: entriesOf(matrix) + below.entries };
}
