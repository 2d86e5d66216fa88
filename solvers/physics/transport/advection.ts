// Upwind fluxes between cells.

import { Entries } from "../../../core/entries.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import type { MixingNode } from "../../schemes/mixing-node.js";

/** Mixes completely: at a node, each cell that takes water gets it from all that give, in proportion. */
class Mixer implements MixingNode {
  private readonly members: number[] = [];
  private readonly gives: number[] = [];
  private count = 0;

  /** `upwinding` is ξ of (2.9), the weight of the giver in the water of an exchange. */
  constructor(
    private readonly entries: Entries,
    private readonly upwinding: number,
  ) {}

  add(element: number, flux: number): void {
    if (this.count > 0 && this.members[this.count - 1] === element) this.gives[this.count - 1] += flux;
    else {
      this.members[this.count] = element;
      this.gives[this.count++] = flux;
    }
  }

  close(isExchange: boolean): void {
    const upwinding = isExchange ? this.upwinding : 1;
    const { members, gives, count } = this;
    let given = 0;
    for (let i = 0; i < count; i++) given += Math.max(0, gives[i]);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count && gives[i] > 0; j++) {
        const flux = -gives[j] * (gives[i] / given);
        if (flux > 0) this.entries.addFlux(members[i], members[j], upwinding * flux, (1 - upwinding) * flux);
      }
    }
    this.count = 0;
  }
}

/** The matrix that turns concentrations into each cell's net loss to the others. Its columns sum to zero. */
export function advectionMatrix(cellCount: number, visit: (node: MixingNode) => void, upwinding: number): SparseMatrix {
  const entries = new Entries(cellCount);
  visit(new Mixer(entries, upwinding));
  return entries.finish();
}

/** Each element's place in an order where it comes after those that feed it, as far as circling water allows. */
export function downstreamPlaces({ rowCount, start, columns, values }: SparseMatrix): Uint32Array {
  const place = new Uint32Array(rowCount);
  const next = Uint32Array.from(start);
  const isSeen = new Uint8Array(rowCount);
  const stack = new Uint32Array(rowCount);
  for (let root = 0, placed = 0; root < rowCount; root++) {
    if (isSeen[root]) continue;
    isSeen[root] = 1;
    stack[0] = root;
    for (let top = 0; top >= 0; ) {
      const e = stack[top];
      const k = next[e]++;
      if (k >= start[e + 1]) place[stack[top--]] = placed++;
      else if (values[k] < 0 && !isSeen[columns[k]]) {
        isSeen[columns[k]] = 1;
        stack[++top] = columns[k];
      }
    }
  }
  return place;
}
