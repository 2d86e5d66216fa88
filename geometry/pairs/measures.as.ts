// The measure of the piece in hand, from its corners' barycentric coordinates.
import { at, cornerAt, cornerCount, supportOf, weightsOf } from "./piece.as";

/** By vertex: a bit for each corner on the face opposite it. */
const FACETS = memory.data(16, 16);

/** Of a segment on simplex A, which has up to three vertices. */
export function segmentLength(pair: usize, dimA: i32): f64 {
  const u = at(weightsOf(1), 1) - at(weightsOf(0), 1);
  const v = at(weightsOf(1), 2) - at(weightsOf(0), 2);
  let square = 0.0;
  for (let axis = 0; axis < 3; axis++) {
    const origin = at(pair, axis);
    const step = u * (at(pair, 3 + axis) - origin) + v * (at(pair, 3 * dimA + axis) - origin);
    square += step * step;
  }
  return sqrt(square);
}

/** Of the same segment, about the share of A's size. */
export function segmentShare(): f64 {
  return abs(at(weightsOf(1), 1) - at(weightsOf(0), 1)) + abs(at(weightsOf(1), 2) - at(weightsOf(0), 2));
}

/** The share that an ordered polygon covers of the triangle whose coordinates start at `first`. */
export function polygonShare(first: i32): f64 {
  const apex = weightsOf(cornerAt(0)) + 8 * first;
  let sum = 0.0;
  for (let k = 2; k < cornerCount; k++) {
    const p = weightsOf(cornerAt(k - 1)) + 8 * first;
    const q = weightsOf(cornerAt(k)) + 8 * first;
    sum += (at(p, 1) - at(apex, 1)) * (at(q, 2) - at(apex, 2)) - (at(p, 2) - at(apex, 2)) * (at(q, 1) - at(apex, 1));
  }
  return abs(sum);
}

function lanesEqual(lanes: v128, value: i32): i32 {
  return i16x8.bitmask(i16x8.eq(lanes, i16x8.splat(i16(value))));
}

/** The lanes that have two corners or more, but not the corner `without`. */
function lanesBeside(lanes: v128, without: i32): i32 {
  const beyondOne = v128.and(lanes, i16x8.sub(lanes, i16x8.splat(1)));
  return lanesEqual(v128.and(lanes, i16x8.shl(i16x8.splat(1), without)), 0) & ~lanesEqual(beyondOne, 0);
}

/**
 * The share that a polyhedron fills of the tetrahedron whose coordinates start at `first`: a cone from corner 0 over each
 * facet, which is a fan from its own first corner over its edges. An edge is the corners that two facets share.
 * No term is negative, so a tiny piece keeps its digits.
 */
export function polyhedronShare(first: i32): f64 {
  let facets = i16x8.splat(0);
  for (let c = 0; c < cornerCount; c++) {
    const coordinates = v128.and(i16x8.splat(i16(supportOf(c))), i16x8(1, 2, 4, 8, 16, 32, 64, 128));
    facets = v128.or(facets, v128.and(i16x8.eq(coordinates, i16x8.splat(0)), i16x8.shl(i16x8.splat(1), c)));
  }
  v128.store(FACETS, facets);
  const apex = weightsOf(0) + 8 * first;
  const x = at(apex, 1);
  const y = at(apex, 2);
  const z = at(apex, 3);
  let sum = 0.0;
  for (let open = lanesBeside(facets, 0); open !== 0; ) {
    const facet = i32(load<u16>(FACETS + 2 * ctz(open)));
    open &= ~lanesEqual(facets, facet); // Coplanar faces of A and B give one facet twice.
    const hub = weightsOf(ctz(facet)) + 8 * first;
    const hx = at(hub, 1) - x;
    const hy = at(hub, 2) - y;
    const hz = at(hub, 3) - z;
    const edges = v128.and(facets, i16x8.splat(i16(facet)));
    for (let rim = lanesBeside(edges, ctz(facet)); rim !== 0; ) {
      const edge = facet & i32(load<u16>(FACETS + 2 * ctz(rim)));
      rim &= ~lanesEqual(edges, edge);
      const p = weightsOf(ctz(edge)) + 8 * first;
      const q = weightsOf(31 - clz(edge)) + 8 * first;
      const px = at(p, 1) - x;
      const py = at(p, 2) - y;
      const pz = at(p, 3) - z;
      const qx = at(q, 1) - x;
      const qy = at(q, 2) - y;
      const qz = at(q, 3) - z;
      sum += abs(hx * (py * qz - pz * qy) + hy * (pz * qx - px * qz) + hz * (px * qy - py * qx));
    }
  }
  return sum;
}
