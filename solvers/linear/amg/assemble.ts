// The system's parts in the arena, with the unknowns renumbered.
import type { SparseMatrix } from "../../../core/sparse.js";
import type { Layout } from "../system.js";
import type { Algebra, ArenaMatrix } from "./algebra.js";
import type { Survey } from "./survey.js";

const MAX_BITS = 7;

/** The cell of each node on a Morton curve through a grid with 2^bits cells along its longest edge. */
function mortonCells(xyz: Float64Array, bits: number): Uint32Array {
  const low = new Float64Array(3).fill(Infinity);
  for (let k = 0; k < xyz.length; k++) low[k % 3] = Math.min(low[k % 3], xyz[k]);
  let extent = Number.MIN_VALUE;
  for (let k = 0; k < xyz.length; k++) extent = Math.max(extent, xyz[k] - low[k % 3]);
  const spread = new Uint32Array(2 ** bits);
  for (let i = 1; i < spread.length; i++) spread[i] = (spread[i >> 1] << 3) | (i & 1);
  const cells = new Uint32Array(xyz.length / 3);
  for (let k = 0; k < xyz.length; k++) {
    cells[(k / 3) | 0] |= spread[Math.floor(((xyz[k] - low[k % 3]) / extent) * (spread.length - 0.01))] << (k % 3);
  }
  return cells;
}

/** What relaxes an unknown: the point smoother, a patch, or the coupled step. */
export const POINT = 0;
export const PATCH = 1;
export const COUPLED = 2;

export interface Ranks {
  /** The new number of each unknown. */
  readonly rank: Uint32Array;
  /** The unknowns of the point smoother come first. With those of the patches they are the plain ones. */
  readonly pointCount: number;
  readonly plainCount: number;
}

/** New numbers: by kind, and then along a Morton curve, so that neighbours are close in memory. */
export function rankUnknowns(algebra: Algebra, { xyz, nodes }: Layout, kinds: Uint8Array): Ranks {
  const size = kinds.length;
  const bits = Math.min(MAX_BITS, Math.ceil(Math.log2(size / 8 + 1) / 3));
  const cells = mortonCells(xyz, bits);
  const next = new Uint32Array(3 * 8 ** bits + 1);
  const rank = algebra.array(Uint32Array, size);
  for (let i = 0; i < size; i++) {
    rank[i] = (kinds[i] << (3 * bits)) | (nodes[3 * i] < 0 ? 0 : cells[nodes[3 * i]]);
    next[rank[i] + 1]++;
  }
  for (let key = 1; key < next.length; key++) next[key] += next[key - 1];
  const [pointCount, plainCount] = [PATCH, COUPLED].map((kind) => next[kind * 8 ** bits]);
  for (let i = 0; i < size; i++) rank[i] = next[rank[i]]++;
  return { rank, pointCount, plainCount };
}

/** The sum of the blocks and `extra`, whose rows are empty or have a diagonal entry. */
export function assembleBlocks(algebra: Algebra, survey: Survey, rank: Uint32Array, extra: ArenaMatrix): ArenaMatrix {
  const operands = [survey.record, rank, extra.record] as const;
  const lengths = algebra.array(Uint32Array, rank.length + 1);
  algebra.spread.countRows(survey.unknownChunks, ...operands, lengths);
  const matrix = algebra.withRowLengths(lengths, rank.length);
  algebra.spread.fillRows(survey.unknownChunks, ...operands, matrix.record);
  return matrix;
}

/** The chosen rows, each times the root of its weight, with column c moved to rank[c] − `offset`. */
export function weightedRows(
  algebra: Algebra,
  rows: SparseMatrix,
  weights: Float64Array,
  chosen: Uint32Array,
  rank: Uint32Array,
  offset = 0,
): ArenaMatrix {
  const lengths = algebra.array(Uint32Array, chosen.length + 1);
  for (let r = 0; r < chosen.length; r++) lengths[r + 1] = rows.start[chosen[r] + 1] - rows.start[chosen[r]];
  const weighted = algebra.withRowLengths(lengths, rank.length - offset);
  for (let r = 0, at = 0; r < chosen.length; r++) {
    const root = Math.sqrt(weights[chosen[r]]);
    for (let k = rows.start[chosen[r]]; k < rows.start[chosen[r] + 1]; k++, at++) {
      weighted.columns[at] = rank[rows.columns[k]] - offset;
      weighted.values[at] = root * rows.values[k];
    }
  }
  return weighted;
}
