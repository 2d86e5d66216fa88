// The search by boxes alone: the simplices of one set pass, chunk by chunk, through an index over the other.
import { gather, indicesWhere, List, range } from "../../core/arrays.js";
import { type Job, runJob, threadCount } from "../../core/pool.js";
import type { RunOptions } from "../../core/run-options.js";
import type { Simplices } from "../../meshes/mesh.js";
import { type Bih, buildBih, searchBih } from "./bih.js";
import { type Bins, binSearch, buildBins, MAX_SIMPLICES_A_CALL, releaseBins, type Visit } from "./bins.js";
import { boxesOf, boxOf } from "./boxes.js";
import { type Page, PageWriter, type Pairing } from "./page.js";

export interface BoxSearch {
  readonly pairing: Pairing;
  readonly index: Bih | Bins;
  readonly isIndexOverA: boolean;
  /** For a set against itself: the part that is not in the index. Otherwise −1. */
  readonly leftOut: number;
  /** The simplices that pass through the index run from `first` up to `end`. */
  readonly first: number;
  readonly end: number;
  readonly chunkSize: number;
  readonly chunkCount: number;
}

/** Fewer simplices than this, or than a small share of the nodes, do not repay the set-up of bins. */
const MIN_SIMPLICES_FOR_BINS = 256;

/** A worker takes about this long to start and to compile its code. */
const MICROSECONDS_FOR_THREAD = 150_000;

/** By default, one thread for each share of the work that repays its start. The times are those of usual meshes. */
export function threadsFor({ setA, setB }: Pairing, options: RunOptions): number {
  const microseconds = 0.2 * setB.count + (setA.dim === 3 ? 10 * (setA.count + setB.count) : 4 * setA.count);
  const repaid = options.threads ?? Math.ceil(microseconds / MICROSECONDS_FOR_THREAD);
  return Math.min(threadCount(options), Math.max(1, repaid));
}

export const boxSearchJob: Job<BoxSearch, Page> = {
  module: import.meta.url,
  name: "boxSearchJob",
  prepare({ pairing, index, isIndexOverA, leftOut, first, end, chunkSize }) {
    const passing = isIndexOverA ? pairing.setB : pairing.setA;
    const writer = new PageWriter(pairing);
    const test: Visit = (other, s) => {
      const isOtherA = isIndexOverA && !(leftOut >= 0 && s < other && pairing.parts?.[s] === leftOut);
      writer.add(isOtherA ? other : s, isOtherA ? s : other);
    };
    const search = "memory" in index ? binSearch(index, passing, test) : treeSearch(index, passing, test);
    return (chunk) => {
      search(first + chunk * chunkSize, Math.min(end, first + (chunk + 1) * chunkSize));
      return writer.finishPage();
    };
  },
};

function treeSearch(tree: Bih, passing: Simplices, visit: Visit): (from: number, to: number) => void {
  const box = new Float64Array(6);
  const found = new List(Uint32Array);
  return (from, to) => {
    for (let s = from; s < to; s++) {
      boxOf(passing, s, box);
      searchBih(tree, box, found);
      for (let k = 0; k < found.length; k++) visit(found.data[k], s);
    }
  };
}

/** Without a tree over B at hand, indexes the smaller set: an index over a bulk costs more than the search. */
export function planBoxSearch(pairing: Pairing, mayUseBins: boolean, options: RunOptions, treeOverB?: Bih): BoxSearch {
  const { setA, setB, parts } = pairing;
  const isIndexOverA = parts !== undefined || (!treeOverB && setA.count <= setB.count);
  const [indexed, passing] = isIndexOverA ? [setA, setB] : [setB, setA];
  const leftOut = parts ? largestPart(parts) : -1;
  const chunkSize = passing.count > 4 * indexed.count ? MAX_SIMPLICES_A_CALL : 2048;
  const [first, end] = parts ? passingRange(parts, leftOut) : [0, passing.count];
  const plan = {
    pairing,
    isIndexOverA,
    leftOut,
    first,
    end,
    chunkSize,
    chunkCount: Math.ceil((end - first) / chunkSize),
  };
  if (treeOverB && !parts) return { ...plan, index: treeOverB };
  const items = parts ? indicesWhere(indexed.count, (s) => parts[s] !== leftOut) : range(indexed.count);
  const boxes = boxesOfSome(indexed, items);
  const repaysBins = items.length > 0 && passing.count >= Math.max(MIN_SIMPLICES_FOR_BINS, passing.xyz.length / 100);
  const index =
    (mayUseBins && repaysBins && buildBins(indexed, items, boxes, passing, threadsFor(pairing, options))) ||
    treeOver(boxes, items);
  return { ...plan, index, chunkCount: items.length > 0 ? plan.chunkCount : 0 };
}

/** A plan runs once. */
export function runBoxSearch(plan: BoxSearch, options: RunOptions): Page[] {
  const pages = runJob(
    boxSearchJob,
    plan,
    plan.chunkCount,
    { ...options, threads: threadsFor(plan.pairing, options) },
    "intersect",
  );
  // Not after a failure or an abort: a worker may then still be writing to the memory.
  if ("memory" in plan.index) releaseBins(plan.index);
  return pages;
}

function boxesOfSome(set: Simplices, chosen: Uint32Array): Float64Array {
  return boxesOf(
    chosen.length === set.count ? set : { ...set, count: chosen.length, nodes: gather(set.nodes, chosen, set.dim + 1) },
  );
}

function treeOver(boxes: Float64Array, items: Uint32Array): Bih {
  const tree = buildBih(boxes);
  return { ...tree, items: gather(items, tree.items) };
}

/** `chosen` is ascending. */
export function treeOverSome(set: Simplices, chosen: Uint32Array): Bih {
  return treeOver(boxesOfSome(set, chosen), chosen);
}

/** No pair lies within one part, so the largest, which may be a whole bulk, need not be in the index. */
function largestPart(parts: Uint32Array): number {
  const sizes = new Uint32Array(parts.reduce((max, part) => Math.max(max, part), 0) + 1);
  for (const part of parts) sizes[part]++;
  return sizes.indexOf(sizes.reduce((max, size) => Math.max(max, size)));
}

/** Of two parts, the one in the index would meet only itself there. */
function passingRange(parts: Uint32Array, leftOut: number): [number, number] {
  const indexed = parts.find((part) => part !== leftOut);
  const areTwo = parts.every((part) => part === leftOut || part === indexed);
  return areTwo ? [parts.indexOf(leftOut), parts.lastIndexOf(leftOut) + 1] : [0, parts.length];
}
