// Which determinants decide a pair of simplices. Vertices are named by their bit in a support (see `Contact`).
import { fullSupport, ON_B } from "./contact.js";

/** For a pair whose vertices span `rank` dimensions. A basis is a set of rank + 1 vertices, and has a determinant. */
export interface CircuitTable {
  /** Every basis, as a bit mask. */
  readonly bases: Uint8Array;
  /** Every set of rank + 2 vertices with some from each simplex: rank + 2 terms each. */
  readonly circuits: Terms;
  /** Every facet of either simplex that spans a hyperplane: its terms run from wallStart[w] to wallStart[w + 1]. */
  readonly walls: Terms;
  readonly wallStart: Uint16Array;
}

/** Term k is sign[k] times the determinant of basis[k], and belongs to vertex[k]. */
interface Terms {
  readonly vertex: Uint8Array;
  readonly basis: Uint8Array;
  readonly sign: Int8Array;
}

type Term = readonly [vertex: number, basis: number, sign: number];

const SIMPLEX_MASKS = [(1 << ON_B) - 1, ((1 << ON_B) - 1) << ON_B];
const tables: CircuitTable[] = [];

export function circuitTable(dimA: number, dimB: number, rank: number): CircuitTable {
  const key = 16 * dimA + 4 * dimB + rank;
  tables[key] ??= buildTable(fullSupport(dimA, dimB), rank);
  return tables[key];
}

function members(mask: number): number[] {
  return [0, 1, 2, 3, 4, 5, 6, 7].filter((vertex) => mask & (1 << vertex));
}

function subsets(mask: number, size: number): number[] {
  return Array.from({ length: 256 }, (_, set) => set).filter(
    (set) => (set & mask) === set && members(set).length === size,
  );
}

/** The parity of a vertex's place among the members of a set. */
function parity(set: number, vertex: number): number {
  return members(set & ((1 << vertex) - 1)).length % 2 === 0 ? 1 : -1;
}

function pack(terms: readonly Term[]): Terms {
  return {
    vertex: Uint8Array.from(terms, (term) => term[0]),
    basis: Uint8Array.from(terms, (term) => term[1]),
    sign: Int8Array.from(terms, (term) => term[2]),
  };
}

function buildTable(all: number, rank: number): CircuitTable {
  // Cramer's rule gives the affine dependence; B's terms are negated, so that a corner has terms of one sign.
  const circuits = subsets(all, rank + 2)
    .filter((set) => SIMPLEX_MASKS.every((simplex) => set & simplex))
    .flatMap((set) => members(set).map((v): Term => [v, set & ~(1 << v), parity(set, v) * (v < ON_B ? 1 : -1)]));
  // A wall separates if the other simplex lies strictly on one side, and the wall's own last vertex on the other.
  const walls = SIMPLEX_MASKS.toReversed().flatMap((simplex) =>
    subsets(all & simplex, rank).map((wall) =>
      members(all & ~wall).map((v): Term => [v, wall | (1 << v), parity(wall, v) * (simplex & (1 << v) ? -1 : 1)]),
    ),
  );
  const wallStart = new Uint16Array(walls.length + 1);
  for (const [w, terms] of walls.entries()) wallStart[w + 1] = wallStart[w] + terms.length;
  return {
    bases: Uint8Array.from(subsets(all, rank + 1)),
    circuits: pack(circuits),
    walls: pack(walls.flat()),
    wallStart,
  };
}
