// A uniform grid of bins over the boxes of one set, for the simplices of another. A bin lists every box that a usual
// simplex can meet if its own box starts there, so a search is one short scan in place of a descent through a tree.
import { shared } from "../../core/arrays.js";
import { growMemory, instantiate, newMemory } from "../../core/wasm.js";
import type { Simplices } from "../../meshes/mesh.js";
import { chooseGrid, STEPS, sampleOf, toSteps, writeBoundingPlanes } from "./bin-grid.js";
import { base64 } from "./bytes.js";

/** The most simplices in one call of a search. */
export const MAX_SIMPLICES_A_CALL = 8192;
const PAIRS_AT_ONCE = 2048;
const MAX_BYTES = 2 ** 30;
const POINT_BYTES = 2048;
const PAGE = 65_536;
/** The address of the record that `bins.as.ts` reads. */
const RECORD = 1024;

/** Bins own their memory until `releaseBins`. */
export interface Bins {
  readonly memory: WebAssembly.Memory;
  /** The simplex of each box. */
  readonly items: Uint32Array;
  /** Each thread takes the next `scratchBytes` from this address on. */
  readonly nextScratch: Int32Array;
  readonly scratchBytes: number;
}

export type Visit = (item: number, simplex: number) => void;

interface Kernels {
  readonly tried: WebAssembly.Global;
  enterAll(record: number, from: number, to: number, writes: number): void;
  addUp(record: number): number;
  scan(
    record: number,
    nodes: number,
    dim: number,
    from: number,
    count: number,
    points: number,
    out: number,
    enough: number,
  ): number;
}

/** The memory of released bins, which the next take over: its pages are mapped already. No live bins use it. */
let spare: WebAssembly.Memory | undefined;

/** Ends the life of bins that no thread searches any more. */
export function releaseBins({ memory }: Bins): void {
  spare = memory;
}

/** Nothing where the sizes vary so much that a tree is faster. `boxes` are those of the `items` of `set`. */
export function buildBins(
  set: Simplices,
  items: Uint32Array,
  boxes: Float64Array,
  other: Simplices,
  threads: number,
): Bins | undefined {
  const grid = chooseGrid(boxes, other);
  if (!grid) return undefined;
  const { counts, reach } = grid;
  const corners = new Uint16Array(8 * items.length);
  toSteps(boxes, grid, corners);
  const total = countEntries(corners, reach);
  const binCount = counts[0] * counts[1] * counts[2];
  const scratchBytes = POINT_BYTES + 16 * MAX_SIMPLICES_A_CALL + 8 * (PAIRS_AT_ONCE + items.length + 2);
  const planeSets = set.dim >= 2 ? items.length : 0;
  const sizes = [
    (8 * other.xyz.length) / 3,
    16 * items.length,
    4 * binCount + 4,
    4 * total,
    4 * total,
    4 * total,
    64 * planeSets,
    scratchBytes * threads,
  ];
  const at = [RECORD + 64];
  for (const size of sizes) at.push(at[at.length - 1] + 64 * Math.ceil(size / 64));
  if (total > 64 * items.length + 4 * other.count || at[8] > MAX_BYTES) return undefined;

  const memory = spare ?? newMemory(MAX_BYTES / PAGE);
  spare = undefined;
  growMemory(memory, Math.max(0, Math.ceil((at[8] - memory.buffer.byteLength) / PAGE)));
  const { buffer } = memory;
  new Int32Array(buffer, RECORD).set([...counts, reach, ...at.slice(0, 6), planeSets > 0 ? at[6] : 0]);
  toSteps(other.xyz, grid, new Uint16Array(buffer, at[0]));
  new Uint16Array(buffer, at[1]).set(corners);
  new Int32Array(buffer, at[2], binCount + 1).fill(0);
  const planes = new Float32Array(buffer, at[6]);
  for (let box = 0; box < planeSets; box++) writeBoundingPlanes(set, items[box], grid, planes, 16 * box);
  const kernels = instantiate<Kernels>(base64, memory);
  kernels.enterAll(RECORD, 0, items.length, 0);
  kernels.addUp(RECORD);
  kernels.enterAll(RECORD, 0, items.length, 1);
  const bins = { memory, items, nextScratch: shared(Int32Array, 1).fill(at[7]), scratchBytes };
  if (!isCrowded(bins, kernels, other)) return bins;
  releaseBins(bins);
  return undefined;
}

function countEntries(corners: Uint16Array, reach: number): number {
  let total = 0;
  for (let at = 0; at < corners.length; at += 8) {
    let count = 1;
    for (let k = at; k < at + 3; k++)
      count *= ((corners[k + 4] / STEPS) | 0) - ((Math.max(0, corners[k] - reach) / STEPS) | 0) + 1;
    total += count;
  }
  return total;
}

/** Whether a sample of the simplices scans long lists for little. */
function isCrowded({ memory, nextScratch }: Bins, kernels: Kernels, { dim, count, nodes }: Simplices): boolean {
  const sample = sampleOf(count);
  const [at] = nextScratch;
  const copy = new Uint32Array(memory.buffer, at, dim + 1);
  let found = 0;
  for (const s of sample) {
    for (let i = 0; i <= dim; i++) copy[i] = nodes[(dim + 1) * s + i];
    found += kernels.scan(RECORD, at, dim, 0, 1, at + 16, at + 48, 1);
  }
  return kernels.tried.value > 400 * sample.length + 200 * found;
}

/** For one thread: a search that visits, once each, the items that may meet the simplices `from` up to `to`. */
export function binSearch(bins: Bins, { dim, nodes }: Simplices, visit: Visit): (from: number, to: number) => void {
  const { memory, items, nextScratch, scratchBytes } = bins;
  const kernels = instantiate<Kernels>(base64, memory);
  const points = Atomics.add(nextScratch, 0, scratchBytes);
  const at = points + POINT_BYTES;
  const copy = new Uint32Array(memory.buffer, at, 4 * MAX_SIMPLICES_A_CALL);
  const pairs = new Int32Array(memory.buffer, at + copy.byteLength);
  return (from, to) => {
    copy.set(nodes.subarray((dim + 1) * from, (dim + 1) * to));
    for (let next = 0; next < to - from; next = pairs[0]) {
      const count = kernels.scan(RECORD, at, dim, next, to - from, points, pairs.byteOffset, PAIRS_AT_ONCE);
      for (let k = 1; k <= count; k++) visit(items[pairs[2 * k]], from + pairs[2 * k + 1]);
    }
  };
}
