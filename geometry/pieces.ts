import { List, Sum } from "../core/arrays.js";
import { sortRange } from "../core/sparse.js";
import type { Simplices } from "../meshes/mesh.js";
import { CORNER_STRIDE, Contact, ON_B } from "./pairs/contact.js";
import { cornerOffsets } from "./pairs/contact-measure.js";
import type { PieceTable } from "./piece-table.js";
import { carrierOfShape, cornerCountOfShape, dimOfShape, type Page, readContact } from "./search/page.js";
import { divideShares } from "./shares.js";

/** Where a corner lies on one element. */
export interface CornerPlace {
  readonly barycentric: number[];
  /** The smallest face of the element that holds the corner: its dimension, and its vertices' places in the element. */
  readonly position: { readonly dim: number; readonly vertices: number[] };
}

export interface Corner {
  readonly point: [number, number, number];
  readonly onA: CornerPlace;
  readonly onB: CornerPlace;
}

/** All intersections between two sets of simplices: a column a property, a row a piece, sorted by a and then b. */
export class Pieces implements PieceTable {
  readonly count: number;
  /** The pieces of simplex a run from start[a] up to start[a + 1]. */
  readonly start: Uint32Array;
  readonly a: Uint32Array;
  readonly b: Uint32Array;
  readonly dim: Uint8Array;
  readonly cornerCount: Uint8Array;
  /** The smallest faces of a and b that hold the piece, as in `Contact.carrier`. */
  readonly carrier: Uint8Array;
  readonly measure: Float64Array;
  /** Divides a piece among the pairs that hold it, so that share × measure counts it once. */
  readonly share: Float64Array;
  private readonly pageOf: Uint32Array;
  private readonly rowOf: Uint32Array;

  constructor(
    readonly setA: Simplices,
    readonly setB: Simplices,
    private readonly pages: readonly Page[],
  ) {
    this.start = countRows(pages, setA.count);
    this.count = this.start[setA.count];
    this.a = new Uint32Array(this.count);
    this.b = new Uint32Array(this.count);
    this.dim = new Uint8Array(this.count);
    this.cornerCount = new Uint8Array(this.count);
    this.carrier = new Uint8Array(this.count);
    this.measure = new Float64Array(this.count);
    this.pageOf = new Uint32Array(this.count);
    this.rowOf = new Uint32Array(this.count);
    const next = this.start.slice();
    for (let page = 0; page < pages.length; page++) this.placeRows(page, next);
    const scratch = new List(Uint32Array);
    for (let a = 0; a < setA.count; a++) if (!this.isSorted(a)) this.sortRows(a, scratch);
    this.share = divideShares(this);
  }

  /** Fills `out` with a piece's corners, without allocating. */
  read(piece: number, out: Contact): Contact {
    readContact(this.pages[this.pageOf[piece]], this.rowOf[piece], out);
    return out;
  }

  /** A piece's corners as plain objects; those of a polygon go around it. */
  corners(piece: number): Corner[] {
    const { setA, setB } = this;
    const contact = this.read(piece, new Contact());
    const offsets = new Float64Array(3 * contact.count);
    cornerOffsets(contact, setA, this.a[piece], offsets);
    const origin = 3 * setA.nodes[this.a[piece] * (setA.dim + 1)];
    return Array.from({ length: contact.count }, (_, c): Corner => {
      const place = (first: number, dim: number): CornerPlace => {
        const at = c * CORNER_STRIDE + first;
        const vertices = [0, 1, 2, 3].filter((i) => contact.supports[c] & (1 << (first + i)));
        const barycentric = [...contact.weights.subarray(at, at + dim + 1)];
        return { barycentric, position: { dim: vertices.length - 1, vertices } };
      };
      const [x, y, z] = [0, 1, 2].map((axis) => setA.xyz[origin + axis] + offsets[3 * c + axis]);
      return { point: [x, y, z], onA: place(0, setA.dim), onB: place(ON_B, setB.dim) };
    });
  }

  /** The sum of share × measure over the pieces of one dimension. */
  total(dim: number): number {
    const sum = new Sum();
    for (let p = 0; p < this.count; p++) if (this.dim[p] === dim) sum.add(this.share[p] * this.measure[p]);
    return sum.value;
  }

  private placeRows(page: number, next: Uint32Array): void {
    const { rows, measures } = this.pages[page];
    for (let row = 0; row < measures.length; row++) this.place(next[rows[4 * row]]++, page, row);
  }

  private place(piece: number, page: number, row: number): void {
    const { rows, measures } = this.pages[page];
    const shape = rows[4 * row + 3];
    this.a[piece] = rows[4 * row];
    this.b[piece] = rows[4 * row + 1];
    this.carrier[piece] = carrierOfShape(shape);
    this.cornerCount[piece] = cornerCountOfShape(shape);
    this.dim[piece] = dimOfShape(shape);
    this.measure[piece] = measures[row];
    this.pageOf[piece] = page;
    this.rowOf[piece] = row;
  }

  private isSorted(a: number): boolean {
    for (let p = this.start[a] + 1; p < this.start[a + 1]; p++) if (this.b[p - 1] > this.b[p]) return false;
    return true;
  }

  private sortRows(a: number, scratch: List<Uint32Array>): void {
    const from = this.start[a];
    const count = this.start[a + 1] - from;
    scratch.reserve(4 * count);
    const old = scratch.data; // The b, sorted; and then the b, page and row of each piece.
    for (let k = 0; k < count; k++) {
      old[k] = old[count + 3 * k] = this.b[from + k];
      old[count + 3 * k + 1] = this.pageOf[from + k];
      old[count + 3 * k + 2] = this.rowOf[from + k];
    }
    sortRange(old, 0, count);
    for (let at = count; at < 4 * count; at += 3)
      this.place(from + placeIn(old, count, old[at]), old[at + 1], old[at + 2]);
  }
}

function countRows(pages: readonly Page[], simplexCount: number): Uint32Array {
  const start = new Uint32Array(simplexCount + 1);
  for (const { rows } of pages) for (let at = 0; at < rows.length; at += 4) start[rows[at] + 1]++;
  for (let a = 0; a < simplexCount; a++) start[a + 1] += start[a];
  return start;
}

function placeIn(sorted: Uint32Array, count: number, item: number): number {
  let low = 0;
  for (let high = count; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= item) low = middle;
    else high = middle;
  }
  return low;
}
