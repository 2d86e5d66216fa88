// The entry of the kernels: a batch of pairs in, rows of a `Page` out.
import { frameOf, raiseApexes } from "./depths.as";
import { polygonShare, polyhedronShare, segmentLength, segmentShare } from "./measures.as";
import { findOverlap } from "./overlap.as";
import {
  at,
  BATCH,
  carrier,
  cornerCount,
  isResolved,
  ON_B,
  orderPolygon,
  pointOf,
  sortCorners,
  startPiece,
  writeCorners,
} from "./piece.as";
import { sectionArea } from "./section.as";
import { meetPair } from "./triangle-tetrahedron.as";
import { findCrossing } from "./triangle-triangle.as";

export { SUPPORTS, WEIGHTS } from "./piece.as";
export { SECTIONS } from "./triangle-tetrahedron.as";

/** Four places for the points of A, and four for those of B. */
const PAIR_BYTES = 8 * 24;
export const POINTS = memory.data(PAIR_BYTES * BATCH, 16);
/** Two indices a pair. The unsettled pairs are moved to the front. */
export const PAIRS = memory.data(8 * BATCH, 8);
export const ROWS = memory.data(16 * BATCH, 8);
export const MEASURES = memory.data(8 * BATCH, 8);
export const COUNTS = memory.data(12, 8);

/** Of the piece in hand. */
let dim = 0;
let measure: f64 = 0;

// Each `settle` writes the corners of a pair's piece, if it has one, or returns false and leaves the pair to `meet`.

function settleSection(pair: usize): bool {
  if (!meetPair(pair)) return false;
  dim = 2;
  if (cornerCount > 0) measure = sectionArea(pair);
  return true;
}

function settleSegment(pair: usize, dimA: i32): bool {
  if (!(dimA === 1 ? findOverlap(pair, 1, 3) : findCrossing(pair))) return false;
  if (cornerCount !== 2) return cornerCount === 0;
  if (!isResolved(segmentShare())) return false;
  dim = 1;
  measure = segmentLength(pair, dimA);
  sortCorners();
  writeCorners();
  return true;
}

function settleOverlap(pair: usize, dimOfBoth: i32): bool {
  if (!findOverlap(pair, dimOfBoth, dimOfBoth)) return false;
  if (carrier !== ((2 << dimOfBoth) - 1) * 0x11) return cornerCount === 0;
  dim = dimOfBoth;
  sortCorners();
  if (dim === 2) orderPolygon();
  // The coordinates on the smaller simplex resolve the piece best.
  const first = frameOf(0).volume < frameOf(ON_B).volume ? ON_B : 0;
  const volume = frameOf(first ^ ON_B).volume;
  const share = dim === 2 ? polygonShare(first) : polyhedronShare(first);
  // A small polyhedron has small facets too, so its corners' errors weigh less.
  if (dim === 2 && !isResolved(share)) return false;
  measure = (share * volume) / (dim === 2 ? 2 : 6);
  writeCorners();
  return true;
}

function isLevel(triangle: usize, axis: i32, level: f64): bool {
  return at(triangle, axis) === level && at(triangle, 3 + axis) === level && at(triangle, 6 + axis) === level;
}

function settleTriangles(pair: usize): bool {
  for (let axis = 0; axis < 3; axis++) {
    if (!(isLevel(pair, axis, at(pair, axis)) && isLevel(pointOf(pair, ON_B), axis, at(pair, axis)))) continue;
    raiseApexes(pair, axis);
    return settleOverlap(pair, 2);
  }
  return settleSegment(pair, 2);
}

function settle(pair: usize, dimA: i32, dimB: i32): bool {
  if (dimB === 2) return settleTriangles(pair);
  if (dimA === 1) return settleSegment(pair, 1);
  return dimA === 2 ? settleSection(pair) : settleOverlap(pair, 3);
}

export function meetBatch(dimA: i32, dimB: i32, count: i32, firstCorner: i32): void {
  let pieces = 0;
  let corners = 0;
  let unsettled = 0;
  for (let k = 0; k < count; k++) {
    const indices = load<i64>(PAIRS + 8 * k);
    startPiece(corners);
    if (!settle(POINTS + PAIR_BYTES * k, dimA, dimB)) store<i64>(PAIRS + 8 * unsettled++, indices);
    else if (cornerCount > 0) {
      store<i64>(ROWS + 16 * pieces, indices);
      store<i32>(ROWS + 16 * pieces, firstCorner + corners, 8);
      store<i32>(ROWS + 16 * pieces, carrier | (cornerCount << 8) | (dim << 12), 12);
      store<f64>(MEASURES + 8 * pieces++, measure);
      corners += cornerCount;
    }
  }
  store<i32>(COUNTS, pieces);
  store<i32>(COUNTS, corners, 4);
  store<i32>(COUNTS, unsettled, 8);
}
