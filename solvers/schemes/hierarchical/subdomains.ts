// The work on each subdomain, which worker threads share. All subdomains have one pattern, and so one analysis.
import { range, shared, toShared } from "../../../core/arrays.js";
import { type Job, runJob, threadCount } from "../../../core/pool.js";
import type { RunOptions } from "../../../core/run-options.js";
import type { Analysis } from "../../linear/cholesky/analysis.js";
import {
  analysePartial,
  condense,
  expand,
  factorisePartial,
  type PartialFactor,
} from "../../linear/cholesky/partial.js";
import { assembleMatrix } from "../../linear/system.js";
import type { Lattice } from "./lattice.js";
import { type Coefficients, cellMatrix } from "./stencil.js";
import { type StepMatrix, stepSystem } from "./system.js";

/** Less work than this is done before a message has reached a worker. */
const FLOPS_FOR_THREADS = 2e8;
const ENTRIES_FOR_THREADS = 5e5;
const CHUNKS_A_THREAD = 16;

interface Pattern {
  readonly analysis: Analysis;
  readonly entryCount: number;
  /** Where each of the 16 entries of each cell's block stands in the sparse matrix. */
  readonly places: Uint32Array;
}

interface Factorising extends Pattern {
  readonly lattice: Lattice;
  readonly chunks: number;
  /** Of one subdomain of each kind. */
  readonly kinds: readonly { readonly coefficients: Coefficients; readonly diagonal: Float64Array }[];
  /** These two receive the factors and the Schur complements, one kind after another. */
  readonly values: Float64Array;
  readonly schur: Float64Array;
}

interface Substituting {
  readonly isForward: boolean;
  readonly chunks: number;
  /** With the values of all kinds. */
  readonly factor: PartialFactor;
  readonly kindOf: Uint32Array;
  readonly vectors: Float64Array;
}

function shareOf(count: number, chunk: number, chunks: number): [number, number] {
  return [Math.floor((count * chunk) / chunks), Math.floor((count * (chunk + 1)) / chunks)];
}

export const factoriseSubdomains: Job<Factorising, PartialFactor | undefined> = {
  module: import.meta.url,
  name: "factoriseSubdomains",
  prepare({ lattice, analysis, entryCount, places, chunks, kinds, values, schur }) {
    const [entries, block] = [new Float64Array(entryCount), new Float64Array(16)];
    return (chunk) => {
      let last: PartialFactor | undefined;
      for (let [kind, end] = shareOf(kinds.length, chunk, chunks); kind < end; kind++) {
        const { coefficients, diagonal } = kinds[kind];
        entries.fill(0);
        for (let c = 0; c < lattice.cellCount; c++) {
          cellMatrix(lattice, coefficients, c, block);
          block[0] += diagonal[c];
          for (let k = 0; k < 16; k++) entries[places[16 * c + k]] += block[k];
        }
        const result = factorisePartial(analysis, entries);
        values.set(result.factor.values, kind * result.factor.values.length);
        schur.set(result.schur, kind * result.schur.length);
        last = { ...result.factor, values };
      }
      return chunk === 0 ? last : undefined;
    };
  },
};

export const substituteInSubdomains: Job<Substituting, null> = {
  module: import.meta.url,
  name: "substituteInSubdomains",
  prepare:
    ({ isForward, chunks, factor, kindOf, vectors }) =>
    (chunk) => {
      const length = factor.valueStart[factor.rowCount.length];
      for (let [s, end] = shareOf(kindOf.length, chunk, chunks); s < end; s++) {
        const own = { ...factor, values: factor.values.subarray(kindOf[s] * length) };
        (isForward ? condense : expand)(own, vectors.subarray(s * factor.size));
      }
      return null;
    },
};

const patterns = new WeakMap<Lattice, Pattern>();

function patternOf(lattice: Lattice): Pattern {
  const known = patterns.get(lattice);
  if (known) return known;
  const rim = Int32Array.from(range(3 * lattice.n), (k) => lattice.cellCount + k);
  const coefficients = [new Float64Array(9).fill(1)];
  const system = stepSystem({ lattice, subdomains: 1, rim, coefficients, diagonal: new Float64Array(lattice.size) });
  const matrix = assembleMatrix(system);
  const { unknowns } = system.blocks;
  const places = shared(Uint32Array, 4 * unknowns.length);
  for (let k = 0; k < places.length; k++) {
    places[k] = matrix.columns.indexOf(unknowns[4 * (k >> 4) + (k & 3)], matrix.start[unknowns[k >> 2]]);
  }
  const pattern = { analysis: analysePartial(matrix, 3 * lattice.n), entryCount: matrix.values.length, places };
  patterns.set(lattice, pattern);
  return pattern;
}

/** Similar triangles of one material have one matrix, unless they store different amounts. */
function sortIntoKinds({ lattice, coefficients, diagonal }: StepMatrix): {
  kinds: Factorising["kinds"];
  kindOf: Uint32Array;
} {
  const kinds: Factorising["kinds"][number][] = [];
  const byKey = new Map<string, number>();
  const storage = toShared(diagonal);
  const kindOf = Uint32Array.from(coefficients, (a, s) => {
    const own = storage.subarray(s * lattice.cellCount, (s + 1) * lattice.cellCount);
    const isLevel = a.length === 9 && own.every((entry) => Math.abs(entry - own[0]) <= 1e-11 * own[0]);
    const shape = isLevel ? Array.from(a, (entry) => Math.round((1e11 * entry) / Math.min(a[0], a[4], a[8]))) : [];
    const key = isLevel ? `${a[0].toPrecision(11)} ${own[0].toPrecision(11)} ${shape}` : `${s}`;
    if (!byKey.has(key)) byKey.set(key, kinds.push({ coefficients: a, diagonal: own }) - 1);
    return byKey.get(key) as number;
  });
  return { kinds, kindOf: toShared(kindOf) };
}

/** The factors of the blocks Mⁱ, with their Schur complements on the multipliers. */
export class Subdomains {
  /** The unknowns of one subdomain after another, which `substitute` works on. */
  readonly vectors: Float64Array;
  readonly kindCount: number;
  private readonly kindOf: Uint32Array;
  private readonly factor: PartialFactor;
  private readonly schur: Float64Array;
  private readonly chunks: number;

  constructor(
    private readonly matrix: StepMatrix,
    private readonly options: RunOptions,
  ) {
    const { lattice, subdomains } = matrix;
    const pattern = patternOf(lattice);
    const { first, valueStart, flops } = pattern.analysis;
    const length = valueStart[first.indexOf(lattice.cellCount)];
    const { kinds, kindOf } = sortIntoKinds(matrix);
    const most = CHUNKS_A_THREAD * threadCount(options);
    const chunks = flops * kinds.length < FLOPS_FOR_THREADS ? 1 : Math.min(kinds.length, most);
    const [values, schur] = [length, (3 * lattice.n) ** 2].map((size) => shared(Float64Array, size * kinds.length));
    const input = { ...pattern, lattice, chunks, kinds, values, schur };
    this.factor = runJob(factoriseSubdomains, input, chunks, options, "factorise")[0] as PartialFactor;
    this.schur = schur;
    this.kindOf = kindOf;
    this.kindCount = kinds.length;
    this.vectors = shared(Float64Array, subdomains * lattice.size);
    this.chunks = length * subdomains < ENTRIES_FOR_THREADS ? 1 : Math.min(subdomains, most);
  }

  /** Nⁱ − Qⁱᵀ (Mⁱ)⁻¹ Qⁱ, by rows. */
  schurOf(subdomain: number): Float64Array {
    const length = (3 * this.matrix.lattice.n) ** 2;
    return this.schur.subarray(this.kindOf[subdomain] * length, (this.kindOf[subdomain] + 1) * length);
  }

  /** Forward, it leaves each subdomain's share of the multipliers' right-hand side. Backward, it finds the cell heads. */
  substitute(isForward: boolean): void {
    const { chunks, factor, kindOf, vectors } = this;
    const { threads, signal } = this.options;
    runJob(
      substituteInSubdomains,
      { isForward, chunks, factor, kindOf, vectors },
      chunks,
      { threads, signal },
      "solve",
    );
  }
}
