// What the multigrid needs to know of a system before it assembles anything.
import type { Blocks, Layout, Penalty } from "../system.js";
import type { Algebra } from "./algebra.js";

/** A point smoother copes with a penalty up to this multiple of the diagonal. */
const SOFT = 32;
/** The coarse levels see a stiffer one cut down to this multiple. */
export const STIFF = 8;

const CHUNK_LENGTH = 4096;

/** The blocks in the arena, as `Surveyed` of `surveyed.as.ts`. The arrays end with `release`. */
export interface Survey {
  readonly record: Uint32Array;
  readonly blockChunks: number;
  readonly unknownChunks: number;
  /** By unknown: the number of its nodes. The bulk has the most. */
  readonly corners: Uint8Array;
  /** By unknown: the diagonal entry from the blocks that own it. */
  readonly diagonal: Float64Array;
  /** By unknown: whether it is in a block that joins two dimensions. */
  readonly isLinked: Uint8Array;
  /** The places in `blocks.unknowns` of each unknown, as a chain that counts from 1, and the block of each place. */
  readonly firstPlace: Int32Array;
  readonly nextPlace: Int32Array;
  readonly blockOf: Int32Array;
  release(): void;
}

export function surveyBlocks(algebra: Algebra, blocks: Blocks, { nodes }: Layout): Survey {
  const { count, start, unknowns, valueStart, values } = blocks;
  const size = nodes.length / 3;
  const copies = [start, unknowns, valueStart, values, nodes].map((array) => algebra.copy(array));
  const places = [size, unknowns.length, unknowns.length].map((length) => algebra.array(Int32Array, length));
  const [corners, ownCorners, isLinked] = [size, count, size].map((length) => algebra.array(Uint8Array, length));
  const diagonal = algebra.vector(size);
  const arrays = [...copies, ...places, corners, ownCorners, diagonal, isLinked];
  const record = algebra.record([size, count, CHUNK_LENGTH, ...arrays]);
  const [blockChunks, unknownChunks] = [count, size].map((length) => Math.ceil(length / CHUNK_LENGTH));
  const { parts, width } = algebra.divide(size);
  algebra.spread.listPlaces(parts, record, width);
  algebra.spread.surveyBlocks(blockChunks, record);
  algebra.spread.sumDiagonal(unknownChunks, record);
  const release = (): void => algebra.free(record, ...arrays);
  const [firstPlace, nextPlace, blockOf] = places;
  return { record, blockChunks, unknownChunks, corners, diagonal, isLinked, firstPlace, nextPlace, blockOf, release };
}

export interface Stiffness {
  /** By row of the penalty: whether a point smoother cannot relax it. */
  readonly isStiff: Uint8Array;
  /** By row: its weight, cut down to what the elements of its highest dimension can bear. */
  readonly capped: Float64Array;
  /** By unknown: whether it is linked or in a stiff row. */
  readonly isCoupled: Uint8Array;
  /** By unknown: whether K itself is stiff there, through a link or a row that is multiplied out. */
  readonly isBound: Uint8Array;
}

/** A row longer than this costs less as a stiff one, which stays a factor, than multiplied out. */
const MAX_SOFT_ROW_LENGTH = 200;

/**
 * The wall of a barrier is a short row that is stiff for the barrier alone. Multiplied out, it leaves the rock's unknowns
 * plain. Beyond this stiffness, rounding would then swamp the barrier's own conductance.
 */
const WALL = { length: 24, stiffness: 1e9 };

/** By Gershgorin's theorem Jᵀ W J ≤ κ D if each weight is at most κ over its row's sum in |J| D⁻¹ |J|ᵀ. */
export function surveyPenalty(algebra: Algebra, { rows, weights }: Penalty, survey: Survey): Stiffness {
  const { corners, diagonal, isLinked } = survey;
  const { rowCount, start, columns, values } = rows;
  const load = algebra.vector(diagonal.length);
  for (let k = 0; k < start[rowCount]; k++) load[columns[k]] += Math.abs(values[k]);
  const isStiff = new Uint8Array(rowCount);
  const capped = new Float64Array(rowCount);
  const [isCoupled, isBound] = [isLinked.slice(), isLinked.slice()];
  const byCorners = new Float64Array(4);
  for (let r = 0; r < rowCount; r++) {
    byCorners.fill(0);
    for (let k = start[r]; k < start[r + 1]; k++) {
      if (values[k] !== 0)
        byCorners[corners[columns[k]]] += (Math.abs(values[k]) * load[columns[k]]) / diagonal[columns[k]];
    }
    const highest = byCorners[3] ? 3 : byCorners[2] ? 2 : byCorners[1] ? 1 : 0;
    capped[r] = Math.min(weights[r], STIFF / byCorners[highest]);
    const stiffness = weights[r] * (byCorners[0] + byCorners[1] + byCorners[2] + byCorners[3]);
    const length = start[r + 1] - start[r];
    if (!(stiffness > SOFT) && length <= MAX_SOFT_ROW_LENGTH) continue;
    const isWall = weights[r] * byCorners[highest] <= 1 && length <= WALL.length && stiffness <= WALL.stiffness;
    isStiff[r] = isWall ? 0 : 1;
    for (let k = start[r]; k < start[r + 1]; k++) {
      if (isWall && corners[columns[k]] === highest) continue;
      isCoupled[columns[k]] = 1;
      if (isWall) isBound[columns[k]] = 1;
    }
  }
  algebra.free(load);
  return { isStiff, capped, isCoupled, isBound };
}
