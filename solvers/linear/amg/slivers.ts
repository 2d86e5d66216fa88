// A flat element binds its unknowns so tightly that a point smoother cannot move them one by one.
import type { Blocks } from "../system.js";
import type { Algebra } from "./algebra.js";
import type { Survey } from "./survey.js";

/** A block is a sliver if an entry exceeds this share of the geometric mean of the matrix's two diagonal entries. */
const BOUND = 0.7;
/** Beyond this share slivers bind each other in chains, which no patch holds whole. */
const CHAINED = 0.95;
/** Only the worst slivers are taken, up to this share of the unknowns: beyond it their factor is no longer small. */
const MAX_MARKED = 0.15;
/** The factor of so many unknowns is small in any case. */
const ALWAYS_MARKED = 10_000;

/** The unknowns of the slivers, but for mild ones that `isRelaxed` elsewhere. One may be listed twice. */
export function sliverUnknowns(
  algebra: Algebra,
  blocks: Blocks,
  { record, blockChunks, diagonal }: Survey,
  isRelaxed: (block: number) => boolean,
): number[] {
  const slivers: number[] = [];
  const bindings = algebra.vector(blocks.count);
  algebra.spread.measureBinding(blockChunks, record, bindings);
  for (let b = 0; b < blocks.count; b++) if (bindings[b] > (isRelaxed(b) ? CHAINED : BOUND) ** 2) slivers.push(b);
  const marked: number[] = [];
  for (const b of slivers.sort((one, other) => bindings[other] - bindings[one])) {
    if (marked.length > Math.max(ALWAYS_MARKED, MAX_MARKED * diagonal.length)) break;
    for (let k = blocks.start[b]; k < blocks.start[b + 1]; k++)
      if (blocks.unknowns[k] >= 0) marked.push(blocks.unknowns[k]);
  }
  algebra.free(bindings);
  return marked;
}
