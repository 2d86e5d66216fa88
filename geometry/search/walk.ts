// The bulk elements that one simplex meets. A corner on a side of such an element also lies on the neighbour there, so
// every step of the walk is a hit, touches included.
//
// Each connected piece of the simplex in a block of the bulk either reaches that block's boundary, or is the whole simplex.
// So a walk finds all, if it starts from the outer elements near the simplex and from all that hold any one of its points.
import { List } from "../../core/arrays.js";
import { ON_B } from "../pairs/contact.js";
import { searchBih } from "./bih.js";
import { boxOf } from "./boxes.js";
import type { FrontBulk } from "./front-bulk.js";
import { type Page, PageWriter, type Pairing } from "./page.js";

export class Walk {
  readonly writer: PageWriter;
  /** The elements that were met, in all walks since `finishPage`; and for each, a bit for each vertex of A that it holds. */
  readonly hosts = new List(Uint32Array);
  readonly heldVertices = new List(Uint8Array);
  private readonly queue = new List(Uint32Array);
  /** By bulk element: the number of the last walk that queued it. */
  private readonly queuedIn: Uint32Array;
  private walk = 1;
  private readonly box = new Float64Array(6);
  private readonly found = new List(Uint32Array);

  constructor(
    private readonly pairing: Pairing,
    private readonly bulk: FrontBulk,
  ) {
    this.writer = new PageWriter(pairing);
    this.queuedIn = new Uint32Array(pairing.setB.count);
  }

  /** Makes a bulk element a start of the next walk. */
  enqueue(b: number): void {
    if (this.queuedIn[b] === this.walk) return;
    this.queuedIn[b] = this.walk;
    this.queue.push(b);
  }

  /** Walks over simplex a, and tells whether the bulk holds it whole, clear of the boundary. */
  cover(a: number): boolean {
    const { queue, writer, hosts, box, found } = this;
    boxOf(this.pairing.setA, a, box);
    searchBih(this.bulk.outer, box, found);
    for (let k = 0; k < found.length; k++) this.enqueue(found.data[k]);
    const before = hosts.length;
    let isEnclosed = true;
    while (queue.length > 0) {
      const b = queue.data[--queue.length];
      if (!writer.test(a, b)) continue;
      let touched = 0; // The sides that hold a corner.
      let held = 0;
      for (let c = 0; c < writer.contact.count; c++) {
        const support = writer.contact.supports[c];
        const onA = support & ((1 << ON_B) - 1);
        if ((onA & (onA - 1)) === 0) held |= onA;
        touched |= ~support >> ON_B;
      }
      hosts.push(b);
      this.heldVertices.push(held);
      if (!this.enqueueNeighbours(b, touched)) isEnclosed = false;
    }
    this.walk++;
    return isEnclosed && hosts.length > before;
  }

  /** Across the sides that have a bit in `sides`. Tells whether each has a neighbour. */
  private enqueueNeighbours(b: number, sides: number): boolean {
    const { faceOf, sidesOn, stride, first } = this.bulk;
    let areInner = true;
    for (let i = 0; i <= this.pairing.setB.dim; i++) {
      if (!(sides & (1 << i))) continue;
      const side = stride * (first + b) + i;
      const at = sidesOn.start[faceOf[side]];
      if (sidesOn.start[faceOf[side] + 1] - at !== 2) areInner = false;
      else this.enqueue((((sidesOn.items[at] + sidesOn.items[at + 1] - side) / stride) | 0) - first);
    }
    return areInner;
  }

  finishPage(): Page {
    this.hosts.length = 0;
    this.heldVertices.length = 0;
    return this.writer.finishPage();
  }
}
