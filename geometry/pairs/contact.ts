/** Two tetrahedra meet in a polyhedron of at most 8 faces, so of at most 12 corners. */
export const MAX_CORNERS = 12;
/** A corner's barycentric coordinates take 8 places: those on simplex A from 0, those on simplex B from `ON_B`. */
export const CORNER_STRIDE = 8;
export const ON_B = 4;

/** Where two simplices A and B meet. The corners of a polygon go around it. */
export class Contact {
  /** The number of corners; 0 if the simplices do not meet. */
  count = 0;
  dim = -1;
  readonly weights = new Float64Array(MAX_CORNERS * CORNER_STRIDE);
  /** Bit k of a corner is set if its coordinate k is not zero. This is exact, and is its topological position. */
  readonly supports = new Uint8Array(MAX_CORNERS);

  /** The support of the whole contact: the smallest faces of A and B that hold it. */
  carrier(): number {
    let carrier = 0;
    for (let c = 0; c < this.count; c++) carrier |= this.supports[c];
    return carrier;
  }
}

/** The support of a point inside both simplices. */
export function fullSupport(dimA: number, dimB: number): number {
  return ((2 << dimA) - 1) | (((2 << dimB) - 1) << ON_B);
}

/** Orders the first `count` entries of `ring`, corners of one polygon, around it. */
export function orderRing(supports: Uint8Array, ring: Uint8Array, count: number): void {
  let carrier = 0;
  for (let k = 0; k < count; k++) carrier |= supports[ring[k]];
  for (let k = 1; k < count - 1; k++) {
    // Two corners share a side if some coordinate vanishes at both, but not on the whole polygon.
    let next = k;
    while (next < count - 1 && (supports[ring[k - 1]] | supports[ring[next]]) === carrier) next++;
    const swapped = ring[k];
    ring[k] = ring[next];
    ring[next] = swapped;
  }
}

const facet = new Uint8Array(MAX_CORNERS); // Scratch of splitContact.
const seenFacets = new Uint16Array(CORNER_STRIDE);

/** Room for the output of `splitContact`. */
export const MAX_SPLIT_CORNERS = 4 * 20;

/** Splits a contact into simplices of its dimension. Writes dim + 1 corner numbers each, and returns their count. */
export function splitContact({ count, dim, supports }: Contact, out: Uint8Array): number {
  if (dim < 2) {
    out[0] = 0;
    out[1] = 1;
    return dim < 0 ? 0 : 1;
  }
  let at = 0;
  if (dim === 2) {
    for (let c = 2; c < count; c++, at += 3) {
      out[at] = 0;
      out[at + 1] = c - 1;
      out[at + 2] = c;
    }
    return count - 2;
  }
  // A cone from corner 0 over each facet that does not hold it. Coplanar faces of A and B give one facet twice.
  for (let k = 0; k < CORNER_STRIDE; k++) {
    let size = 0;
    let members = 0;
    for (let c = 0; c < count; c++) {
      if (supports[c] & (1 << k)) continue;
      facet[size++] = c;
      members |= 1 << c;
    }
    seenFacets[k] = members;
    if (size < 3 || members & 1 || seenFacets.indexOf(members) < k) continue;
    orderRing(supports, facet, size);
    for (let c = 2; c < size; c++, at += 4) {
      out[at] = 0;
      out[at + 1] = facet[0];
      out[at + 2] = facet[c - 1];
      out[at + 3] = facet[c];
    }
  }
  return at / 4;
}
