import type { Pattern } from "./graph.js";

export const LEAF_SIZE = 160;
/** Neighbours outside the leaf count towards degrees. Beyond this many bits they share bits, which blurs degrees only. */
const MAX_BITS = 1024;
const MAX_WORDS = MAX_BITS / 32;

const adjacency: Int32Array = new Int32Array(LEAF_SIZE * MAX_WORDS);
const degrees: Int32Array = new Int32Array(LEAF_SIZE);
const leaf: Uint32Array = new Uint32Array(LEAF_SIZE);
const GONE = 2 * MAX_BITS;

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Fills `adjacency`, each vertex being its own neighbour, and returns the number of words in use. */
function readLeaf({ start, columns }: Pattern, size: number, local: Int32Array): number {
  const halo: number[] = [];
  adjacency.fill(0, 0, size * MAX_WORDS);
  for (let i = 0; i < size; i++) local[leaf[i]] = i;
  for (let i = 0; i < size; i++) {
    adjacency[i * MAX_WORDS + (i >> 5)] |= 1 << i;
    for (let k = start[leaf[i]], end = start[leaf[i] + 1]; k < end; k++) {
      if (local[columns[k]] < 0) local[columns[k]] = size + ((halo.push(columns[k]) - 1) % (MAX_BITS - size));
      adjacency[i * MAX_WORDS + (local[columns[k]] >> 5)] |= 1 << local[columns[k]];
    }
  }
  for (let i = 0; i < size; i++) local[leaf[i]] = -1;
  for (const v of halo) local[v] = -1;
  return Math.min(MAX_WORDS, (size + halo.length + 31) >> 5);
}

/** Gives i the neighbours of the pivot, without the pivot. */
function absorb(i: number, pivot: number, words: number): void {
  let degree = -1;
  for (let w = 0; w < words; w++) {
    adjacency[i * MAX_WORDS + w] |= adjacency[pivot * MAX_WORDS + w];
    degree += countBits(adjacency[i * MAX_WORDS + w]);
  }
  if (i !== pivot) adjacency[i * MAX_WORDS + (pivot >> 5)] &= ~(1 << pivot);
  degrees[i] = i === pivot ? degree + 1 : degree;
}

/** Sorts at most `LEAF_SIZE` vertices in place by exact minimum degree, on bit sets. `local` is as for `subgraph`. */
export function orderLeaf(pattern: Pattern, vertices: Uint32Array, local: Int32Array): void {
  const size = vertices.length;
  if (size <= 2) return;
  leaf.set(vertices);
  const words = readLeaf(pattern, size, local);
  for (let i = 0; i < size; i++) absorb(i, i, words);
  for (let step = 0; step < size; step++) {
    let pivot = 0;
    for (let i = 1; i < size; i++) if (degrees[i] < degrees[pivot]) pivot = i;
    vertices[step] = leaf[pivot];
    degrees[pivot] = GONE;
    for (let w = 0; 32 * w < size; w++) {
      for (let bits = adjacency[pivot * MAX_WORDS + w]; bits !== 0; bits &= bits - 1) {
        const i = 32 * w + 31 - Math.clz32(bits & -bits);
        if (i < size && i !== pivot) absorb(i, pivot, words);
      }
    }
  }
}
