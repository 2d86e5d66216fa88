import { List, type NumberArray } from "../../core/arrays.js";
import type { Simplices } from "../../meshes/mesh.js";
import { BATCH, batch, hasKernel, meetBatch } from "../pairs/batch.js";
import { CORNER_STRIDE, Contact, ON_B } from "../pairs/contact.js";
import { contactMeasure } from "../pairs/contact-measure.js";
import { meet } from "../pairs/meet.js";

/** Two sets to intersect, the lower dimension first. */
export interface Pairing {
  readonly setA: Simplices;
  readonly setB: Simplices;
  /** Leaves out pairs that meet only in nodes with equal numbers, and in the edge or face between those. */
  readonly skipsNeighbours: boolean;
  /** For a set against itself: the part of each simplex. Pairs within a part are left out, and each pair comes once. */
  readonly parts?: Uint32Array;
}

/** The pieces that one chunk of a search found. The corners stay here: the table of pieces only points to them. */
export interface Page {
  /** Four entries a piece: a, b, its first corner, and its shape (see `shapeOf`). */
  readonly rows: Uint32Array;
  readonly measures: Float64Array;
  readonly supports: Uint8Array;
  /**
   * `FREE` entries a corner: its barycentric coordinates that are not zero, on A and then on B. On each simplex the first
   * of those is left out, since it is 1 minus the others.
   */
  readonly weights: Float64Array;
}

/** A corner is where two faces meet whose dimensions add up to at most that of space. */
const FREE = 3;

/** A shape packs three numbers. Bits 0 to 7: the carrier; 8 to 11: the number of corners; 12 and 13: the dimension. */
function shapeOf(contact: Contact): number {
  return contact.carrier() | (contact.count << 8) | (contact.dim << 12);
}

export function carrierOfShape(shape: number): number {
  return shape & 255;
}

export function cornerCountOfShape(shape: number): number {
  return (shape >> 8) & 15;
}

export function dimOfShape(shape: number): number {
  return shape >> 12;
}

function append<T extends NumberArray>(list: List<T>, values: T, count: number): void {
  if (count === 0) return;
  list.reserve(count);
  list.data.set(values.subarray(0, count), list.length);
  list.length += count;
}

/** Tests candidate pairs and writes those that meet to a page. Its lists are reused, and so stay in the cache. */
export class PageWriter {
  readonly contact = new Contact();
  private readonly rows = new List(Uint32Array);
  private readonly measures = new List(Float64Array);
  private readonly supports = new List(Uint8Array);
  private readonly weights = new List(Float64Array);

  private readonly waiting = new Uint32Array(2 * BATCH);
  private waitingCount = 0;
  private readonly isBatched: boolean;

  constructor(private readonly pairing: Pairing) {
    this.isBatched = hasKernel(pairing.setA.dim, pairing.setB.dim);
  }

  /** Tests a pair now or later. */
  add(a: number, b: number): void {
    const { parts } = this.pairing;
    if (parts && (a >= b || parts[a] === parts[b])) return;
    if (!this.isBatched) {
      this.testInAnyPosition(a, b);
      return;
    }
    this.waiting[2 * this.waitingCount] = a;
    this.waiting[2 * this.waitingCount + 1] = b;
    if (++this.waitingCount === BATCH) this.flush();
  }

  /**
   * Tests a pair of two sets now, and tells whether it meets, also if it is then left out as mesh neighbours.
   * It leaves the number of corners and their supports in `contact`.
   */
  test(a: number, b: number): boolean {
    if (!this.isBatched) return this.testInAnyPosition(a, b);
    const { contact, rows, supports, weights, waiting } = this;
    if (this.waitingCount > 0) this.flush();
    waiting[0] = a;
    waiting[1] = b;
    meetBatch(this.pairing.setA, this.pairing.setB, waiting, 1, supports.length);
    if (batch.counts[2] > 0) return this.testInAnyPosition(a, b);
    if (batch.counts[0] === 0) return false;
    // For one piece, loops are faster than the views of `append`.
    contact.count = batch.counts[1];
    for (let k = 0; k < 4; k++) rows.push(batch.rows[k]);
    this.measures.push(batch.measures[0]);
    supports.reserve(contact.count);
    weights.reserve(FREE * contact.count);
    for (let c = 0; c < contact.count; c++) supports.data[supports.length++] = contact.supports[c] = batch.supports[c];
    for (let k = 0; k < FREE * contact.count; k++) weights.data[weights.length++] = batch.weights[k];
    return true;
  }

  private flush(): void {
    if (this.waitingCount === 0) return;
    const { counts, unsettled } = batch;
    meetBatch(this.pairing.setA, this.pairing.setB, this.waiting, this.waitingCount, this.supports.length);
    this.waitingCount = 0;
    append(this.rows, batch.rows, 4 * counts[0]);
    append(this.measures, batch.measures, counts[0]);
    append(this.supports, batch.supports, counts[1]);
    append(this.weights, batch.weights, FREE * counts[1]);
    for (let k = 0; k < counts[2]; k++) this.testInAnyPosition(unsettled[2 * k], unsettled[2 * k + 1]);
  }

  private testInAnyPosition(a: number, b: number): boolean {
    const { setA, setB, skipsNeighbours } = this.pairing;
    if (!meet(setA, a, setB, b, this.contact)) return false;
    if (!(skipsNeighbours && this.areNeighbours(a, b))) this.write(a, b);
    return true;
  }

  finishPage(): Page {
    this.flush();
    const { rows, measures, supports, weights } = this;
    const page = { rows: rows.copy(), measures: measures.copy(), supports: supports.copy(), weights: weights.copy() };
    for (const list of [rows, measures, supports, weights]) list.length = 0;
    return page;
  }

  private areNeighbours(a: number, b: number): boolean {
    const { setA, setB } = this.pairing;
    for (let c = 0; c < this.contact.count; c++) {
      const onA = this.contact.supports[c] & ((1 << ON_B) - 1);
      const onB = this.contact.supports[c] >> ON_B;
      if (onA & (onA - 1) || onB & (onB - 1)) return false;
      const nodeA = setA.nodes[a * (setA.dim + 1) + 31 - Math.clz32(onA)];
      if (nodeA !== setB.nodes[b * (setB.dim + 1) + 31 - Math.clz32(onB)]) return false;
    }
    return true;
  }

  private write(a: number, b: number): void {
    const { contact, rows, supports, weights } = this;
    const { setA } = this.pairing;
    rows.push(a);
    rows.push(b);
    rows.push(supports.length);
    rows.push(shapeOf(contact));
    this.measures.push(contactMeasure(contact, setA, a));
    supports.reserve(contact.count);
    weights.reserve(FREE * contact.count);
    const from = contact.weights;
    const to = weights.data;
    for (let c = 0; c < contact.count; c++) {
      const support = contact.supports[c];
      let at = FREE * supports.length;
      supports.data[supports.length++] = support;
      const onA = support & 15;
      const onB = support & 240;
      for (let free = (onA & (onA - 1)) | (onB & (onB - 1)); free !== 0; free &= free - 1) {
        to[at++] = from[c * CORNER_STRIDE + 31 - Math.clz32(free & -free)];
      }
    }
    weights.length = FREE * supports.length;
  }
}

/** Reads a piece of a page back into a contact. */
export function readContact(page: Page, row: number, out: Contact): void {
  const first = page.rows[4 * row + 2];
  out.count = cornerCountOfShape(page.rows[4 * row + 3]);
  out.dim = dimOfShape(page.rows[4 * row + 3]);
  for (let c = 0; c < out.count; c++) {
    const support = page.supports[first + c];
    out.supports[c] = support;
    const next = complete(page.weights, FREE * (first + c), support & 15, out.weights, c * CORNER_STRIDE);
    complete(page.weights, next, support >> ON_B, out.weights, c * CORNER_STRIDE + ON_B);
  }
}

/** Writes the four coordinates on one simplex, and returns where the stored ones end. */
function complete(from: Float64Array, start: number, support: number, to: Float64Array, first: number): number {
  const free = support & (support - 1);
  let at = start;
  let rest = 1;
  for (let i = 0; i < ON_B; i++) {
    to[first + i] = free & (1 << i) ? Math.max(0, from[at++]) : 0;
    rest -= to[first + i];
  }
  to[first + 31 - Math.clz32(support - free)] = Math.max(0, rest);
  return at;
}
