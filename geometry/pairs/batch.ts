// Hands batches of pairs to the kernels of `batch.as.ts`.
import { instantiate, newMemory } from "../../core/wasm.js";
import type { Simplices } from "../../meshes/mesh.js";
import { base64 } from "./bytes.js";

export const BATCH = 64;

/**
 * By the set of vertices above the plane, plus 16 if the tetrahedron is inverted: the section's corners,
 * anticlockwise from above. A corner is 4 × (the cut edge's end below) + (its end above).
 */
const SECTIONS: readonly Uint8Array[] = Array.from({ length: 32 }, (_, key) => {
  const above = [0, 1, 2, 3].filter((v) => key & (1 << v));
  const below = [0, 1, 2, 3].filter((v) => !(key & (1 << v)));
  const order = [...below, ...above];
  const inversions = order.flatMap((v, i) => order.slice(i).filter((later) => later < v)).length;
  const corners = below.flatMap((from, i) => (i === 1 ? above.toReversed() : above).map((to) => 4 * from + to));
  const isReversed = (inversions + (key >> 4)) % 2 === 1;
  return Uint8Array.from(isReversed ? corners.toReversed() : corners);
});

type Address = "SECTIONS" | "POINTS" | "PAIRS" | "ROWS" | "MEASURES" | "SUPPORTS" | "WEIGHTS" | "COUNTS";
type Kernel = Readonly<Record<Address, WebAssembly.Global>> & {
  meetBatch(dimA: number, dimB: number, count: number, firstCorner: number): void;
};

const memory = newMemory(1);
const kernel = instantiate<Kernel>(base64, memory);
const { buffer } = memory;
for (const [key, section] of SECTIONS.entries())
  new Uint8Array(buffer, kernel.SECTIONS.value + 8 * key).set([...section, 255]);
const points = new Float64Array(buffer, kernel.POINTS.value);
const indices = new Uint32Array(buffer, kernel.PAIRS.value);

/** What `meetBatch` leaves, until its next call. The four lists continue those of a `Page`. */
export const batch = {
  /** The numbers of pieces, of their corners, and of unsettled pairs. */
  counts: new Uint32Array(buffer, kernel.COUNTS.value),
  rows: new Uint32Array(buffer, kernel.ROWS.value),
  measures: new Float64Array(buffer, kernel.MEASURES.value),
  supports: new Uint8Array(buffer, kernel.SUPPORTS.value),
  weights: new Float64Array(buffer, kernel.WEIGHTS.value),
  unsettled: indices,
};

export function hasKernel(dimA: number, dimB: number): boolean {
  return dimB === 3 ? dimA > 0 : dimA === 2;
}

function gather({ dim, xyz, nodes }: Simplices, pairs: Uint32Array, count: number, side: number): void {
  for (let k = 0; k < count; k++) {
    const simplex = pairs[2 * k + side];
    indices[2 * k + side] = simplex;
    for (let at = (dim + 1) * simplex, to = 24 * k + 12 * side, end = at + dim; at <= end; at++) {
      const node = 3 * nodes[at];
      points[to++] = xyz[node];
      points[to++] = xyz[node + 1];
      points[to++] = xyz[node + 2];
    }
  }
}

/** `pairs` holds up to `BATCH` times (a, b). The corners are numbered from `firstCorner`. */
export function meetBatch(
  setA: Simplices,
  setB: Simplices,
  pairs: Uint32Array,
  count: number,
  firstCorner: number,
): void {
  gather(setA, pairs, count, 0);
  gather(setB, pairs, count, 1);
  kernel.meetBatch(setA.dim, setB.dim, count, firstCorner);
}
