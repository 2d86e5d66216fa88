// The bounding interval hierarchy of Wächter and Keller: each node parts its boxes along one axis with two planes.
import { gather, List, range } from "../../core/arrays.js";
import { boxesMeet } from "./boxes.js";

const LEAF_SIZE = 8;
const LEAF = 3;
/** Deeper than this, a node becomes a leaf however many boxes it holds. */
const MAX_DEPTH = 100;

/** Flat and shared between threads. Node 0 is the root, and a left child follows its parent. */
export interface Bih {
  /** Two entries a node: 4 × (the right child) + the axis, and 0; or 4 × (the first item) + LEAF, and the end. */
  readonly links: Uint32Array;
  /** Two entries a node: where the left child's boxes end, and where the right child's begin. */
  readonly planes: Float64Array;
  /** The indices of the boxes, leaf by leaf, and the boxes in that order. */
  readonly items: Uint32Array;
  readonly boxes: Float64Array;
}

/** `boxes` has six numbers a box, as `boxOf` writes them. */
export function buildBih(boxes: Float64Array): Bih {
  const items = range(boxes.length / 6);
  const links = new List(Uint32Array);
  const planes = new List(Float64Array);

  /** `cell` bounds twice the centres of the boxes, and is halved on the way down. */
  const build = (from: number, to: number, cell: Float64Array, depth: number): void => {
    const node = links.length;
    for (let k = 0; k < 2; k++) {
      links.push(k === 0 ? 4 * from + LEAF : to);
      planes.push(0);
    }
    for (let tries = 0; to - from > LEAF_SIZE && depth < MAX_DEPTH && tries < 2; tries++) {
      const axis = longestAxis(cell);
      const middle = (cell[axis] + cell[axis + 3]) / 2;
      const cut = partition(boxes, items, from, to, axis, middle, planes.data, node);
      if (cut === from || cut === to) {
        boundCentres(boxes, items, from, to, cell);
        continue;
      }
      const right = cell.slice();
      right[axis] = middle;
      cell[axis + 3] = middle;
      build(from, cut, cell, depth + 1);
      links.data[node] = 4 * (links.length / 2) + axis;
      build(cut, to, right, depth + 1);
      return;
    }
  };

  const root = new Float64Array(6);
  boundCentres(boxes, items, 0, items.length, root);
  build(0, items.length, root, 0);
  return { links: links.toShared(), planes: planes.toShared(), items, boxes: gather(boxes, items, 6) };
}

function longestAxis(cell: Float64Array): number {
  const axis = cell[4] - cell[1] > cell[3] - cell[0] ? 1 : 0;
  return cell[5] - cell[2] > cell[axis + 3] - cell[axis] ? 2 : axis;
}

function boundCentres(boxes: Float64Array, items: Uint32Array, from: number, to: number, cell: Float64Array): void {
  cell.fill(Infinity, 0, 3).fill(-Infinity, 3, 6);
  for (let k = from; k < to; k++) {
    for (let axis = 0; axis < 3; axis++) {
      const centre = boxes[6 * items[k] + axis] + boxes[6 * items[k] + axis + 3];
      if (centre < cell[axis]) cell[axis] = centre;
      if (centre > cell[axis + 3]) cell[axis + 3] = centre;
    }
  }
}

/** Moves the items with centres up to `middle` to the front, writes the two planes, and returns where the rest start. */
function partition(
  boxes: Float64Array,
  items: Uint32Array,
  from: number,
  to: number,
  axis: number,
  middle: number,
  planes: Float64Array,
  at: number,
): number {
  let leftEnd = -Infinity;
  let rightStart = Infinity;
  let cut = from;
  for (let k = from; k < to; k++) {
    const item = items[k];
    const low = boxes[6 * item + axis];
    const high = boxes[6 * item + axis + 3];
    if (low + high <= middle) {
      if (high > leftEnd) leftEnd = high;
      items[k] = items[cut];
      items[cut++] = item;
    } else if (low < rightStart) rightStart = low;
  }
  planes[at] = leftEnd;
  planes[at + 1] = rightStart;
  return cut;
}

/** The axis that a node splits, or LEAF. */
function axisOf(link: number): number {
  return link & 3;
}

/** The right child of a node, or the first item of a leaf. */
function targetOf(link: number): number {
  return link >>> 2;
}

const stack = new Uint32Array(MAX_DEPTH + 2); // Scratch of searchBih.

/** Replaces the content of `found` with the indices of the boxes that meet `box`. */
export function searchBih({ links, planes, items, boxes }: Bih, box: Float64Array, found: List<Uint32Array>): void {
  found.length = 0;
  let waiting = 0;
  let node = 0;
  for (;;) {
    const link = links[2 * node];
    const axis = axisOf(link);
    if (axis === LEAF) {
      const end = links[2 * node + 1];
      for (let k = targetOf(link); k < end; k++) if (boxesMeet(boxes, 6 * k, box)) found.push(items[k]);
    } else {
      if (box[axis + 3] >= planes[2 * node + 1]) stack[waiting++] = targetOf(link);
      if (box[axis] <= planes[2 * node]) {
        node++;
        continue;
      }
    }
    if (waiting === 0) return;
    node = stack[--waiting];
  }
}
