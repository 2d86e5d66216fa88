// Which blocks of a system touch each other: through an unknown, or through a row of the penalty.
import { type Groups, groupBy, List, shared } from "../../../core/arrays.js";
import { SparseBuilder } from "../../../core/sparse.js";
import type { Graph } from "../graph/graph.js";
import type { Blocks, System } from "../system.js";

export interface Incidence {
  /** By unknown: the blocks that act on it. */
  readonly blocksAt: Groups;
  /** By penalty row: blocks that hold all its unknowns between them, a smallest one (the fracture's) first. */
  readonly blocksUnder: Groups;
}

/** Where more blocks than this meet in an unknown, the graph chains them instead of joining every pair. */
const LARGEST_CLIQUE = 8;

export function incidenceOf(system: System): Incidence {
  const blocksAt = invert({ start: system.blocks.start, items: system.blocks.unknowns }, system.size);
  return { blocksAt, blocksUnder: coverRows(system, blocksAt) };
}

/** By item: the groups that list it, in ascending order. Negative items are left out. */
export function invert(groups: { start: Uint32Array; items: Uint32Array | Int32Array }, itemCount: number): Groups {
  const groupAt = new Uint32Array(groups.items.length);
  for (let g = 0; g + 1 < groups.start.length; g++) groupAt.fill(g, groups.start[g], groups.start[g + 1]);
  const { start, items } = groupBy(groups.items, itemCount);
  for (let k = 0; k < items.length; k++) items[k] = groupAt[items[k]];
  return { start, items };
}

export function membersOf({ start, items }: Groups, group: number): Uint32Array {
  return items.subarray(start[group], start[group + 1]);
}

/** Prefers the blocks that lie in the row with all their unknowns: these are the elements that the fracture cuts. */
function coverRows({ size, blocks, penalty }: System, blocksAt: Groups): Groups {
  const { rows, weights } = penalty;
  const start = shared(Uint32Array, rows.rowCount + 1);
  const items = new List(Uint32Array);
  const rowAt = new Int32Array(size).fill(-1);
  const coveredIn = new Int32Array(size).fill(-1);
  for (let r = 0; r < rows.rowCount; r++) {
    const end = weights[r] > 0 ? rows.start[r + 1] : 0;
    for (let k = rows.start[r]; k < end; k++) rowAt[rows.columns[k]] = r;
    for (let k = rows.start[r]; k < end; k++) {
      const unknown = rows.columns[k];
      if (coveredIn[unknown] === r) continue;
      const block = minOutside(blocks, membersOf(blocksAt, unknown), rowAt, r);
      if (block < 0) continue;
      for (let i = blocks.start[block]; i < blocks.start[block + 1]; i++) {
        if (blocks.unknowns[i] >= 0) coveredIn[blocks.unknowns[i]] = r;
      }
      items.push(block);
      const first = items.data[start[r]];
      if (blocks.start[block + 1] - blocks.start[block] >= blocks.start[first + 1] - blocks.start[first]) continue;
      items.data[start[r]] = block;
      items.data[items.length - 1] = first;
    }
    start[r + 1] = items.length;
  }
  return { start, items: items.toShared() };
}

/** The candidate with the fewest unknowns outside the row; −1 if there is none. */
function minOutside({ start, unknowns }: Blocks, candidates: Uint32Array, rowAt: Int32Array, row: number): number {
  let best = -1;
  let min = Infinity;
  for (const block of candidates) {
    let outside = 0;
    for (let i = start[block]; i < start[block + 1]; i++) if (unknowns[i] >= 0 && rowAt[unknowns[i]] !== row) outside++;
    if (outside >= min) continue;
    best = block;
    min = outside;
  }
  return best;
}

/** The symmetric graph of the blocks. A penalty row joins its first block to each of the others. */
export function blockGraph({ blocks }: System, { blocksAt, blocksUnder }: Incidence): Graph {
  const rowsOver = invert(blocksUnder, blocks.count);
  const graph = new SparseBuilder(blocks.count);
  const joinedTo = new Int32Array(blocks.count).fill(-1);
  for (let b = 0; b < blocks.count; b++) {
    for (let i = blocks.start[b]; i < blocks.start[b + 1]; i++) {
      if (blocks.unknowns[i] < 0) continue;
      let from = blocksAt.start[blocks.unknowns[i]];
      let to = blocksAt.start[blocks.unknowns[i] + 1];
      if (to - from > LARGEST_CLIQUE) {
        const at = blocksAt.items.indexOf(b, from);
        [from, to] = [Math.max(from, at - 1), Math.min(to, at + 2)];
      }
      for (let k = from; k < to; k++) if (blocksAt.items[k] !== b) graph.add(blocksAt.items[k], 1);
    }
    for (let at = rowsOver.start[b]; at < rowsOver.start[b + 1]; at++) {
      const first = blocksUnder.start[rowsOver.items[at]];
      const end = blocksUnder.items[first] === b ? blocksUnder.start[rowsOver.items[at] + 1] : first + 1;
      for (let k = first; k < end; k++) {
        const other = blocksUnder.items[k];
        if (other !== b && joinedTo[other] !== b) graph.add(other, 1);
        joinedTo[other] = b;
      }
    }
    graph.endRow();
  }
  const { start, columns, values } = graph.finish();
  return { start, columns, edgeWeights: new Int32Array(values), weights: new Int32Array(blocks.count).fill(1) };
}
