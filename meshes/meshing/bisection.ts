// Conforming refinement by bisection of longest edges (Rivara 1984).
import { List } from "../../core/arrays.js";
import { DIMS, type Mesh, type Simplices } from "../mesh.js";
import { inherit, squaredDistance } from "./refined.js";

/** The node amid each edge that has been split: a hash table with rows of the two ends and the node. */
class Midpoints {
  private rows = new Int32Array(3 * 1024).fill(-1);
  private count = 0;

  /** −1 for an edge that is whole. */
  get(a: number, b: number): number {
    return this.rows[this.rowOf(Math.min(a, b), Math.max(a, b)) + 2];
  }

  set(a: number, b: number, middle: number): void {
    if (6 * ++this.count > this.rows.length) this.grow();
    this.put(Math.min(a, b), Math.max(a, b), middle);
  }

  private put(low: number, high: number, middle: number): void {
    const row = this.rowOf(low, high);
    this.rows[row] = low;
    this.rows[row + 1] = high;
    this.rows[row + 2] = middle;
  }

  private rowOf(low: number, high: number): number {
    const { rows } = this;
    const mask = rows.length / 3 - 1;
    const hash = Math.imul(Math.imul(low, 0x9e3779b1) ^ high, 0x85ebca6b);
    let slot = (hash ^ (hash >>> 15)) & mask;
    while (rows[3 * slot] >= 0 && (rows[3 * slot] !== low || rows[3 * slot + 1] !== high)) slot = (slot + 1) & mask;
    return 3 * slot;
  }

  private grow(): void {
    const old = this.rows;
    this.rows = new Int32Array(2 * old.length).fill(-1);
    for (let row = 0; row < old.length; row += 3) if (old[row] >= 0) this.put(old[row], old[row + 1], old[row + 2]);
  }
}

interface GrowingCells {
  readonly nodes: List<Uint32Array>;
  readonly parent: List<Uint32Array>;
  readonly flag: List<Uint8Array>;
}

function listOf<T extends Float64Array | Uint32Array | Uint8Array>(list: List<T>, values: ArrayLike<number>): List<T> {
  list.reserve(values.length);
  list.data.set(values);
  list.length = values.length;
  return list;
}

/**
 * A mesh under refinement. All cells order their edges alike, by length and then by nodes, so each face is split the
 * same way by the cells on both sides and by a cell of lower dimension that lies on it.
 */
export class Bisection {
  private readonly xyz: List<Float64Array>;
  private readonly cells: readonly GrowingCells[];
  private readonly midpoints = new Midpoints();
  /** By node: the last sweep that split an edge at it. */
  private readonly splitIn: List<Uint32Array>;
  private sweep = 1;
  private countsDown = false;

  constructor(private readonly coarse: Mesh) {
    this.xyz = listOf(new List(Float64Array), coarse.xyz);
    this.splitIn = listOf(new List(Uint32Array), new Uint32Array(coarse.xyz.length / 3));
    this.cells = coarse.cells.map(({ count, nodes }) => ({
      nodes: listOf(new List(Uint32Array), nodes),
      parent: listOf(
        new List(Uint32Array),
        new Uint32Array(count).map((_, cell) => cell),
      ),
      flag: listOf(new List(Uint8Array), new Uint8Array(count)),
    }));
  }

  /** The present cells, until the next `split`. */
  simplices(dim: number): Simplices {
    return { dim, count: this.cells[dim].parent.length, xyz: this.xyz.view(), nodes: this.cells[dim].nodes.view() };
  }

  /** A byte a cell for the caller's use, until the next `split`. Children inherit it. */
  flags(dim: number): Uint8Array {
    return this.cells[dim].flag.view();
  }

  /** Bisects these cells, and as many others as conformity needs. With `countsDown`, each bisection lowers a flag by 1. */
  split(dim: number, chosen: Iterable<number>, countsDown = false): void {
    this.countsDown = countsDown;
    this.sweep++;
    for (const cell of chosen) this.bisect(dim, cell);
    for (let before = -1; before < this.xyz.length; ) {
      before = this.xyz.length;
      this.sweep++;
      for (const d of [3, 2, 1]) {
        for (let cell = 0; cell < this.cells[d].parent.length; cell++) {
          while (this.hasHangingNode(d, cell)) this.bisect(d, cell);
        }
      }
    }
  }

  /** By dimension: the coarse cell that holds each present one. */
  get parents(): Uint32Array[] {
    return this.cells.map(({ parent }) => parent.view());
  }

  finish(): Mesh {
    const children = DIMS.map((dim) => ({
      nodes: this.cells[dim].nodes.toShared(),
      parent: this.cells[dim].parent.view(),
    }));
    return inherit(this.coarse, this.xyz.toShared(), children);
  }

  private hasHangingNode(dim: number, cell: number): boolean {
    const nodes = this.cells[dim].nodes.data;
    const splitIn = this.splitIn.data;
    const first = cell * (dim + 1);
    for (let i = first; i < first + dim; i++) {
      if (splitIn[nodes[i]] < this.sweep - 1) continue; // Each sweep clears what the one before it left hanging.
      for (let j = i + 1; j <= first + dim; j++) {
        if (splitIn[nodes[j]] >= this.sweep - 1 && this.midpoints.get(nodes[i], nodes[j]) >= 0) return true;
      }
    }
    return false;
  }

  private bisect(dim: number, cell: number): void {
    const { nodes, parent, flag } = this.cells[dim];
    const first = cell * (dim + 1);
    let [from, to, longest] = [0, 0, -1];
    for (let i = first; i < first + dim; i++) {
      for (let j = i + 1; j <= first + dim; j++) {
        const length = squaredDistance(this.xyz.data, nodes.data[i], nodes.data[j]);
        if (length < longest || (length === longest && !isEarlier(nodes.data, i, j, from, to))) continue;
        from = i;
        to = j;
        longest = length;
      }
    }
    const middle = this.midpoint(nodes.data[from], nodes.data[to]);
    for (let i = first; i <= first + dim; i++) nodes.push(i === from ? middle : nodes.data[i]);
    nodes.data[to] = middle;
    parent.push(parent.data[cell]);
    if (this.countsDown && flag.data[cell] > 0) flag.data[cell]--;
    flag.push(flag.data[cell]);
  }

  private midpoint(a: number, b: number): number {
    const known = this.midpoints.get(a, b);
    if (known >= 0) return known;
    const { xyz, splitIn } = this;
    for (let axis = 0; axis < 3; axis++) xyz.push((xyz.data[3 * a + axis] + xyz.data[3 * b + axis]) / 2);
    splitIn.push(0);
    splitIn.data[a] = splitIn.data[b] = this.sweep;
    this.midpoints.set(a, b, splitIn.length - 1);
    return splitIn.length - 1;
  }
}

/** Whether the edge between the entries i and j of `nodes` comes before that between k and l, by node numbers. */
function isEarlier(nodes: Uint32Array, i: number, j: number, k: number, l: number): boolean {
  const byLow = Math.min(nodes[i], nodes[j]) - Math.min(nodes[k], nodes[l]);
  return (byLow || Math.max(nodes[i], nodes[j]) - Math.max(nodes[k], nodes[l])) < 0;
}
