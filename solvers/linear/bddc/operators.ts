// What each iteration applies to an interface vector: the Schur complement (49), and BDDC (Algorithm 6).
import { shared } from "../../../core/arrays.js";
import { type Job, runJob } from "../../../core/pool.js";
import type { RunOptions } from "../../../core/run-options.js";
import type { Operator } from "../solver.js";
import { membersOf } from "./incidence.js";
import { entriesOf, type Interface, localPart, type Ragged, sizeOf } from "./interface.js";
import { type CoarseSpace, forEachMix, orderOf } from "./neumann.js";
import { backward, forward, multiplyPacked } from "./packed.js";

/**
 * A side's weight is (Σ Mₖ)⁻¹ M. Deluxe weights take the glob's block of the Schur complement for M, and `sums`
 * has the factor of Σ Mₖ by glob. The others are diagonal: `shares` is a broken vector that adds up to ones.
 */
export type Weighting = { readonly sums: Ragged } | { readonly shares: Float64Array };

interface State {
  readonly space: CoarseSpace;
  readonly schur: Ragged;
  readonly shares: Float64Array | undefined;
  /** An interface vector, a broken one and a coarse one. */
  readonly whole: Float64Array;
  readonly broken: Float64Array;
  readonly coarse: Float64Array;
}

/** Below this many entries of the Schur complements, waking threads costs more than a step. */
const MIN_ENTRIES_A_CHUNK = 200_000;
const MAX_CHUNKS = 256;

const STEPS = {
  multiply({ space, schur, whole, broken }: State, s: number): void {
    const x = restrict(space.face, whole, s);
    multiplyPacked(entriesOf(schur, s), 0, x.length, x, localPart(space.face, broken, s));
  },

  /** Weights the residual and eliminates its dual part, which leaves the subdomain's share of (61) in the primal. */
  descend(state: State, s: number): void {
    const { space, whole, broken } = state;
    const weighted = weigh(state, s, restrict(space.face, whole, s));
    const r = localPart(space.face, broken, s);
    const order = orderOf(space, s);
    for (let k = 0; k < r.length; k++) r[k] = weighted[order[k]];
    forEachMix(space, s, ({ values, rows, columns }, dualAt, primalAt) => {
      for (let j = 0; j < rows; j++) {
        for (let k = 0; k < columns; k++) r[dualAt + j] -= values[j * columns + k] * r[primalAt + k];
      }
    });
    forward(entriesOf(space.factors, s), r.length - sizeOf(space.primals, s), r);
  },

  /** Substitutes back from the coarse solution: the sum of the corrections (60) and (63), weighted. */
  ascend(state: State, s: number): void {
    const { space, broken, coarse } = state;
    const u = localPart(space.face, broken, s);
    const primals = membersOf(space.primals, s);
    const dual = u.length - primals.length;
    for (let k = 0; k < primals.length; k++) u[dual + k] = coarse[primals[k]];
    backward(entriesOf(space.factors, s), dual, u);
    forEachMix(space, s, ({ values, rows, columns }, dualAt, primalAt) => {
      for (let j = 0; j < rows; j++) {
        for (let k = 0; k < columns; k++) u[primalAt + k] -= values[j * columns + k] * u[dualAt + j];
      }
    });
    const [local, order] = [new Float64Array(u.length), orderOf(space, s)];
    for (let k = 0; k < u.length; k++) local[order[k]] = u[k];
    u.set(weigh(state, s, local));
  },
};

export const stepJob: Job<{ state: State; step: keyof typeof STEPS; chunks: number }, null> = {
  module: import.meta.url,
  name: "stepJob",
  prepare:
    ({ state, step, chunks }) =>
    (chunk) => {
      for (let s = chunk; s < state.space.face.subdomainCount; s += chunks) STEPS[step](state, s);
      return null;
    },
};

export function restrict({ places }: Interface, whole: Float64Array, s: number): Float64Array {
  const local = new Float64Array(sizeOf(places, s));
  for (let k = 0; k < local.length; k++) local[k] = whole[places.items[places.start[s] + k]];
  return local;
}

/** Adds up in a fixed order, so that the result does not depend on the threads. */
export function assemble({ places }: Interface, broken: Float64Array, whole: Float64Array): void {
  whole.fill(0);
  for (let k = 0; k < broken.length; k++) whole[places.items[k]] += broken[k];
}

/** M x */
function weigh({ space: { face }, schur, shares }: State, s: number, x: Float64Array): Float64Array {
  const y = new Float64Array(x.length);
  if (shares) {
    for (let k = 0; k < x.length; k++) y[k] = shares[face.places.start[s] + k] * x[k];
    return y;
  }
  const packed = entriesOf(schur, s);
  let from = 0;
  for (const glob of membersOf(face.globsIn, s)) {
    multiplyPacked(packed, from, from + sizeOf(face.globs, glob), x, y);
    from += sizeOf(face.globs, glob);
  }
  return y;
}

/** x ← (Σ Mₖ)⁻¹ x */
function divideBySums({ globCount, globs }: Interface, weighting: Weighting, x: Float64Array): void {
  if (!("sums" in weighting)) return;
  for (let glob = 0; glob < globCount; glob++) {
    const [factor, own] = [entriesOf(weighting.sums, glob), x.subarray(globs.start[glob], globs.start[glob + 1])];
    forward(factor, own.length, own);
    backward(factor, own.length, own);
  }
}

export function interfaceOperators(
  space: CoarseSpace,
  schur: Ragged,
  weighting: Weighting,
  coarseInverse: Operator,
  options: RunOptions,
): { matrix: Operator; preconditioner: Operator } {
  const { face, primals } = space;
  const size = face.globs.items.length;
  const [whole, broken, coarse] = [size, face.places.items.length, coarseInverse.size].map((n) =>
    shared(Float64Array, n),
  );
  const coarseLoad = new Float64Array(coarse.length);
  const state = { space, schur, shares: "shares" in weighting ? weighting.shares : undefined, whole, broken, coarse };
  const chunks = Math.min(face.subdomainCount, MAX_CHUNKS, Math.ceil(schur.values.length / MIN_ENTRIES_A_CHUNK));
  const quiet = { threads: options.threads, signal: options.signal };
  const run = (step: keyof typeof STEPS): unknown => runJob(stepJob, { state, step, chunks }, chunks, quiet, "solve");
  const multiply = (x: Float64Array, y: Float64Array): void => {
    whole.set(x);
    run("multiply");
    assemble(face, broken, y);
  };
  const precondition = (r: Float64Array, z: Float64Array): void => {
    whole.set(r);
    divideBySums(face, weighting, whole);
    run("descend");
    coarseLoad.fill(0);
    for (let s = 0; s < face.subdomainCount; s++) {
      const offset = face.places.start[s + 1] - primals.start[s + 1];
      for (let k = primals.start[s]; k < primals.start[s + 1]; k++) coarseLoad[primals.items[k]] += broken[offset + k];
    }
    coarseInverse.apply(coarseLoad, coarse);
    run("ascend");
    assemble(face, broken, z);
    divideBySums(face, weighting, z);
  };
  return { matrix: { size, apply: multiply }, preconditioner: { size, apply: precondition } };
}
