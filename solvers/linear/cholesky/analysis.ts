// All that a factorisation needs and that depends on the pattern alone.

import { List } from "../../../core/arrays.js";
import type { RunOptions } from "../../../core/run-options.js";
import { sortRange } from "../../../core/sparse.js";
import { nestedDissection } from "../graph/dissect.js";
import type { Pattern } from "../graph/graph.js";
import { HEAP_BYTES, outOfMemory } from "../wasm/heap.js";
import { type EliminationTree, eliminationTree } from "./elimination-tree.js";
import type { Panels } from "./panels.js";
import { type Schedule, schedule } from "./schedule.js";

/** Two panels of this width stay in the second-level cache while one updates the other. */
export const PANEL_WIDTH = 96;

/** The order, and the cost of factorising in it, known before any memory is taken. */
export interface Ordering extends EliminationTree {
  readonly entries: number;
  readonly flops: number;
}

export interface Analysis extends Panels, Schedule {
  readonly order: Uint32Array;
  /** The number of columns that are factorised: all, but for `partial.ts`. */
  readonly eliminated: number;
  readonly entries: number;
  readonly flops: number;
  /** For each entry of the matrix its place in the factor, or −1 above the diagonal. */
  readonly targets: Int32Array;
}

/** By a checksum to which an entry and its mirror image add opposite amounts. The kernels check no bounds. */
function isSymmetric({ start, columns }: Pattern): boolean {
  const mix = (a: number, b: number): number => Math.imul(Math.imul(a + 1, 0x9e3779b1) ^ b, a + 2 * b + 0x85ebca6b);
  let sum = 0;
  for (let i = 0; i + 1 < start.length; i++) {
    for (let k = start[i], end = start[i + 1]; k < end; k++) sum = (sum + mix(i, columns[k]) - mix(columns[k], i)) | 0;
  }
  return sum === 0;
}

export function orderPattern(pattern: Pattern, options: RunOptions = {}, order?: Uint32Array): Ordering {
  if (!isSymmetric(pattern))
    throw new RangeError("The matrix must hold both its triangles, with the same entries in each");
  const tree = eliminationTree(pattern, order ?? nestedDissection(pattern, options));
  let [entries, flops] = [0, 0];
  for (let j = 0; j < tree.counts.length; j++) {
    entries += tree.counts[j];
    flops += tree.counts[j] * tree.counts[j];
  }
  return { ...tree, entries, flops };
}

/** The first column of each supernode. A child joins its parent if that stores few zeros. */
function findSupernodes({ parent, counts }: EliminationTree, eliminated: number): number[] {
  const size = parent.length;
  const first: number[] = [];
  const filled: number[] = [];
  for (let j = 0; j < size; j++) {
    let from = j;
    let entries = counts[j];
    while (j + 1 !== eliminated && parent[j] === j + 1 && counts[j + 1] === counts[j] - 1) entries += counts[++j];
    while (from > 0 && from !== eliminated && parent[from - 1] >= 0 && parent[from - 1] <= j) {
      const width = j + 1 - first[first.length - 1];
      const stored = (width * (width - 1)) / 2 + width * counts[j];
      const together = entries + filled[filled.length - 1];
      if (stored - together > stored * (width <= 4 ? 0.4 : width <= 16 ? 0.15 : 0.03)) break;
      entries = together;
      from = first.pop() ?? 0;
      filled.pop();
    }
    first.push(from);
    filled.push(entries);
  }
  first.push(size);
  return first;
}

/** The rows of a supernode are those of the matrix and those that its children pass up. */
function findPanels({ start, columns }: Pattern, tree: EliminationTree, eliminated: number): Panels {
  const { order, rank, counts } = tree;
  const supernodes = findSupernodes(tree, eliminated);
  let length = 0;
  for (let s = 1; s < supernodes.length; s++)
    length += supernodes[s] - supernodes[s - 1] + counts[supernodes[s] - 1] - 1;
  const rows = new Uint32Array(length);
  const seenIn = new Int32Array(order.length).fill(-1);
  const [first, rowStart, rowCount, valueStart] = [0, 1, 2, 3].map(() => new List(Uint32Array));
  const passed: number[] = []; // Ranges of `rows` that wait for their parent; the postorder makes this a stack.
  let [at, values] = [0, 0];
  for (let s = 0; s + 1 < supernodes.length; s++) {
    const from = supernodes[s];
    const to = supernodes[s + 1];
    const head = at;
    for (let j = from; j < to; j++) rows[at++] = j;
    const add = (i: number): void => {
      if (i < to || seenIn[i] === s) return;
      seenIn[i] = s;
      rows[at++] = i;
    };
    for (; passed.length > 0 && rows[passed[passed.length - 2]] < to; passed.length -= 2) {
      for (let k = passed[passed.length - 2]; k < passed[passed.length - 1]; k++) add(rows[k]);
    }
    for (let j = from; j < to; j++) for (let k = start[order[j]]; k < start[order[j] + 1]; k++) add(rank[columns[k]]);
    sortRange(rows, head + to - from, at);
    if (at > head + to - from) passed.push(head + to - from, at);
    const step = Math.ceil((to - from) / Math.ceil((to - from) / PANEL_WIDTH));
    for (let j = from; j < to; j += step) {
      first.push(j);
      rowStart.push(head + j - from);
      rowCount.push(at - head - (j - from));
      valueStart.push(values);
      values += Math.min(step, to - j) * (at - head - (j - from));
    }
  }
  if (8 * values > HEAP_BYTES) throw outOfMemory(8 * values);
  first.push(order.length);
  valueStart.push(values);
  return {
    first: first.copy(),
    rowStart: rowStart.copy(),
    rowCount: rowCount.copy(),
    rows,
    valueStart: valueStart.copy(),
  };
}

function findTargets({ start, columns }: Pattern, { order, rank }: EliminationTree, panels: Panels): Int32Array {
  const { first, rowStart, rowCount, rows, valueStart } = panels;
  const targets = new Int32Array(start[order.length]);
  const place = new Int32Array(order.length);
  for (let p = 0; p < rowCount.length; p++) {
    const width = first[p + 1] - first[p];
    for (let i = 0; i < rowCount[p]; i++) place[rows[rowStart[p] + i]] = valueStart[p] + i * width - first[p];
    for (let j = first[p]; j < first[p + 1]; j++) {
      for (let k = start[order[j]], end = start[order[j] + 1]; k < end; k++) {
        targets[k] = rank[columns[k]] < j ? -1 : place[rank[columns[k]]] + j;
      }
    }
  }
  return targets;
}

/** The pattern holds both triangles; its columns may be in any order. */
export function analyse(pattern: Pattern, ordering: Ordering = orderPattern(pattern), kept = 0): Analysis {
  const { order, entries, flops } = ordering;
  if (8 * entries > HEAP_BYTES) throw outOfMemory(8 * entries);
  const eliminated = order.length - kept;
  const panels = findPanels(pattern, ordering, eliminated);
  return {
    order,
    eliminated,
    entries,
    flops,
    ...panels,
    ...schedule(panels),
    targets: findTargets(pattern, ordering, panels),
  };
}
