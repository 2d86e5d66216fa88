// Shares on a seam: where blocks of a bulk abut with faces that do not match, the pieces on its two sides overlap
// without being the same.
import { CORNER_STRIDE, Contact, fullSupport, ON_B } from "./pairs/contact.js";
import { flatOverlap } from "./pairs/flat-overlap.js";
import type { PieceTable } from "./piece-table.js";
import { pluckerProduct } from "./predicates.js";

const contact = new Contact(); // Scratch.

/** Lowers the shares of full-dimensional pieces on faces of B where these overlap. `onFaces` is ascending. */
export function divideSeams(pieces: PieceTable, onFaces: Uint32Array, share: Float64Array): void {
  const { setA, setB, a, dim, carrier } = pieces;
  const inside = fullSupport(setA.dim, setB.dim) >> ON_B;
  const isOnSeam = (p: number): boolean =>
    dim[p] === setA.dim && carrier[p] >> ON_B !== inside && (setA.dim === 1 || share[p] === 1);
  const chosen = onFaces.filter(isOnSeam);
  for (let from = 0, to = 0; from < chosen.length; from = to) {
    while (to < chosen.length && a[chosen[to]] === a[chosen[from]]) to++;
    if (to - from > 1)
      (setA.dim === 1 ? divideIntervals : dividePolygons)(pieces, [...chosen.subarray(from, to)], share);
  }
}

/** Overlaps below this share of a piece are rounding at a common end. */
const NOISE = 1e-11;

/** A piece's share is the mean over it of one over the number of holders. */
function divideIntervals(pieces: PieceTable, group: readonly number[], share: Float64Array): void {
  const intervals = group.map((p) => {
    const { weights } = pieces.read(p, contact);
    return [weights[1], weights[CORNER_STRIDE + 1]].sort((x, y) => x - y);
  });
  const cuts = [...new Set(intervals.flat())].sort((x, y) => x - y);
  const placeOf = new Map(cuts.map((cut, k) => [cut, k]));
  const spans = intervals.map((ends) => ends.map((end) => placeOf.get(end) as number));
  const holders = new Uint32Array(cuts.length);
  for (const [from, to] of spans) for (let k = from; k < to; k++) holders[k]++;
  spans.forEach(([from, to], member) => {
    let mean = 0;
    for (let k = from; k < to; k++) mean += (cuts[k + 1] - cuts[k]) / (holders[k] * (cuts[to] - cuts[from]));
    if (mean > 0 && (share[group[member]] - mean) * (cuts[to] - cuts[from]) > NOISE) share[group[member]] = mean;
  });
}

/** A seam has two sides, so a piece gives up half of what it has in common with others. */
function dividePolygons(pieces: PieceTable, group: readonly number[], share: Float64Array): void {
  const sides = group.map((p) => sideOf(pieces, p));
  if (sides.every((side) => side === sides[0])) return;
  const fans = group.map((p) => {
    const { count, weights } = pieces.read(p, contact);
    const corner = (c: number): number[] => [weights[c * CORNER_STRIDE + 1], weights[c * CORNER_STRIDE + 2]];
    return Array.from({ length: count - 2 }, (_, c) => [...corner(0), ...corner(c + 1), ...corner(c + 2)]);
  });
  const common = (one: number[][], other: number[][]): number =>
    one.reduce((sum, first) => other.reduce((part, second) => part + flatOverlap(2, first, second), sum), 0);
  group.forEach((p, member) => {
    const opposite = fans.filter((_, other) => sides[other] !== sides[member]).flat();
    const fraction = common(fans[member], opposite) / common(fans[member], fans[member]);
    if (fraction > NOISE) share[p] = fraction > 1 - NOISE ? 0.5 : 1 - fraction / 2;
  });
}

/** On which side of triangle a the tetrahedron b lies, given that it has a face in a's plane. */
function sideOf({ setA, setB, a, b, carrier }: PieceTable, p: number): boolean {
  const apex = setB.nodes[4 * b[p] + 31 - Math.clz32(15 & ~(carrier[p] >> ON_B))];
  const corners = [0, 1, 2].flatMap((i) => [
    ...setA.xyz.subarray(3 * setA.nodes[3 * a[p] + i], 3 * setA.nodes[3 * a[p] + i] + 3),
  ]);
  return pluckerProduct(Float64Array.of(...corners, ...setB.xyz.subarray(3 * apex, 3 * apex + 3)), 0, 3, 6, 9) > 0;
}
