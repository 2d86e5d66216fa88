import { measureOf } from "../meshes/measure.js";
import { type MergedMesh, partOf } from "../meshes/merge.js";
import type { Layer } from "./layers.js";
import type { Corner, Pieces } from "./pieces.js";

export const KINDS = ["1d-1d", "1d-2d", "1d-3d", "2d-2d", "2d-3d", "3d-3d"] as const;
export type Kind = (typeof KINDS)[number];

/** The measures are sums of share × measure. */
export interface Totals {
  readonly pairs: number;
  readonly length?: number;
  readonly area?: number;
  readonly volume?: number;
}

/** An element in the user's terms. */
export interface ElementName {
  /** The place of its mesh among those given. */
  readonly mesh: number;
  readonly tag: number;
  readonly dim: number;
  /** Its index among that mesh's cells of its dimension. */
  readonly cell: number;
}

/** Two elements that meet. `a` has the lower dimension; on a tie the earlier mesh, then the smaller tag. */
export interface Pair {
  readonly a: ElementName;
  readonly b: ElementName;
  /** Of the intersection. */
  readonly dim: number;
  readonly cornerCount: number;
  readonly measure: number;
  /** Divides a piece among the pairs that hold it, so that share × measure counts it once. */
  readonly share: number;
  /** Those of a polygon go around it. */
  corners(): Corner[];
}

/** How much of a fracture or a well no element of the bulk holds. */
export interface Outside {
  readonly region: string;
  readonly dim: number;
  readonly measure: number;
  readonly outside: number;
}

const MEASURES = ["", "length", "area", "volume"];
/** An element with less than this share of it uncovered is covered up to rounding. */
const UNCOVERED = 1e-9;

/** The result of `intersect`: the pairs of elements that meet. */
export class Intersections implements Iterable<Pair> {
  constructor(
    private readonly merged: MergedMesh,
    private readonly layers: readonly Layer[],
    /** The pairs of each kind as flat arrays. `element` names their simplices. */
    readonly pieces: ReadonlyMap<Kind, Pieces>,
    /** Spent on trees and adjacency, and on the pairs. */
    readonly seconds: { readonly setUp: number; readonly pairs: number },
  ) {}

  get count(): number {
    return [...this.pieces.values()].reduce((sum, pieces) => sum + pieces.count, 0);
  }

  /** For each kind asked for whose two dimensions the meshes have. */
  totals(): Partial<Record<Kind, Totals>> {
    const entries = [...this.pieces].map(([kind, pieces]) => {
      const dims = kind === "2d-2d" ? [1, 2] : [pieces.setA.dim];
      return [
        kind,
        { pairs: pieces.count, ...Object.fromEntries(dims.map((dim) => [MEASURES[dim], pieces.total(dim)])) },
      ];
    });
    return Object.fromEntries(entries);
  }

  element(dim: number, simplex: number): ElementName {
    const cell = this.layers[dim].cellOf(simplex);
    const mesh = partOf(this.merged, dim, cell);
    return { mesh, tag: this.layers[dim].tagOf(simplex), dim, cell: cell - this.merged.firstCell[dim][mesh] };
  }

  /** An entry for each region below the bulk's dimension; none if there is no bulk. */
  outside(): Outside[] {
    const bulk = this.layers.findLast((layer) => layer.set.count > 0);
    if (!bulk?.fillsSpace()) return [];
    const sums = new Map<number, { measure: number; outside: number }>();
    for (const { setA, setB, start, dim, share, measure } of this.pieces.values()) {
      if (setB.dim !== bulk.dim || setA.dim === bulk.dim) continue;
      for (let a = 0; a < setA.count; a++) {
        const whole = measureOf(setA, a);
        let rest = whole;
        for (let p = start[a]; p < start[a + 1]; p++) if (dim[p] === setA.dim) rest -= share[p] * measure[p];
        const region = this.layers[setA.dim].regionOf(a);
        const sum = sums.get(region) ?? { measure: 0, outside: 0 };
        sum.measure += whole;
        if (rest > UNCOVERED * whole) sum.outside += rest;
        sums.set(region, sum);
      }
    }
    const { regions } = this.merged;
    return [...sums].map(([region, sum]) => ({ region: regions[region].name, dim: regions[region].dim, ...sum }));
  }

  /** The pairs by mesh and tag of a, and then of b. */
  *[Symbol.iterator](): Iterator<Pair> {
    const tables = [...this.pieces.values()];
    const keys = new Float64Array(4 * this.count);
    const tableOf = new Uint8Array(this.count);
    const pieceOf = new Uint32Array(this.count);
    let row = 0;
    tables.forEach((pieces, table) => {
      for (let piece = 0; piece < pieces.count; piece++, row++) {
        const { a, b } = this.pair(pieces, piece);
        keys.set([a.mesh, a.tag, b.mesh, b.tag], 4 * row);
        tableOf[row] = table;
        pieceOf[row] = piece;
      }
    });
    const order = Array.from({ length: this.count }, (_, k) => 4 * k).sort(
      (i, j) =>
        keys[i] - keys[j] || keys[i + 1] - keys[j + 1] || keys[i + 2] - keys[j + 2] || keys[i + 3] - keys[j + 3],
    );
    for (const at of order) yield this.pair(tables[tableOf[at / 4]], pieceOf[at / 4]);
  }

  private pair(pieces: Pieces, piece: number): Pair {
    const a = this.element(pieces.setA.dim, pieces.a[piece]);
    const b = this.element(pieces.setB.dim, pieces.b[piece]);
    const isSwapped = a.dim === b.dim && a.mesh === b.mesh && a.tag > b.tag;
    return {
      a: isSwapped ? b : a,
      b: isSwapped ? a : b,
      dim: pieces.dim[piece],
      cornerCount: pieces.cornerCount[piece],
      measure: pieces.measure[piece],
      share: pieces.share[piece],
      corners: () =>
        pieces.corners(piece).map((corner) => (isSwapped ? { ...corner, onA: corner.onB, onB: corner.onA } : corner)),
    };
  }
}
