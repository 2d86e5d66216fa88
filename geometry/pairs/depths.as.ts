// The depths of a simplex's vertices under the faces of a tetrahedron: their barycentric coordinates times 6 × volume.
//
// Let s be the sides of the tetrahedron's box, r those of the pair's, and the scale S = sy sz rx + sx sz ry + sx sy rz.
// A depth is a sum of triple products whose sizes add up to at most 8 S, each rounded at most 12 times, so it errs by
// under 2⁻⁴⁶ S. S stretches with each axis, so flat layers of cells lose nothing.
import { at, ON_B, pointOf, put } from "./piece.as";

const DEPTH_BOUND = 1.0 / f64(i64(1) << 45);

/** A row of four for each of the pair's eight vertices. */
const DEPTHS = memory.data(32 * 8, 16);

/** What goes with the rows of one simplex. */
@unmanaged
export class Frame {
  scale!: f64;
  /** Six times the volume of the other simplex. */
  volume!: f64;
  maxDepth!: f64;
  /** Bit 4i + j: vertex i is surely on the inner side of face j, or surely on the outer. */
  inner!: i32;
  outer!: i32;
}

const FRAMES = memory.data(64, 16);

/** `first` is 0 for the rows of A, and `ON_B` for those of B. */
export function frameOf(first: i32): Frame {
  return changetype<Frame>(FRAMES + 8 * first);
}

export function depthsOf(vertex: i32): usize {
  return DEPTHS + 32 * vertex;
}

/** A bit for each of four lanes that exceeds `bound`. */
export function lanesOver(low: v128, high: v128, bound: v128): i32 {
  return i64x2.bitmask(f64x2.gt(low, bound)) | (i64x2.bitmask(f64x2.gt(high, bound)) << 2);
}

export function lanesUnder(low: v128, high: v128, bound: v128): i32 {
  return i64x2.bitmask(f64x2.lt(low, bound)) | (i64x2.bitmask(f64x2.lt(high, bound)) << 2);
}

/** The sides of the boxes of A, of B and of both, three each. */
const SIDES = memory.data(8 * 9, 8);

/** Writes the sides along `axis` and the next. A has `lastOfA` + 1 points. */
function measureBoxes(pair: usize, lastOfA: i32, axis: i32): void {
  const from = pair + 8 * axis;
  const a0 = v128.load(from);
  const a1 = v128.load(from, 24);
  const a2 = v128.load(pointOf(from, lastOfA - 1));
  const a3 = v128.load(pointOf(from, lastOfA));
  const b0 = v128.load(from, 96);
  const b1 = v128.load(from, 120);
  const b2 = v128.load(from, 144);
  const b3 = v128.load(from, 168);
  const lowA = f64x2.pmin(f64x2.pmin(a0, a1), f64x2.pmin(a2, a3));
  const highA = f64x2.pmax(f64x2.pmax(a0, a1), f64x2.pmax(a2, a3));
  const lowB = f64x2.pmin(f64x2.pmin(b0, b1), f64x2.pmin(b2, b3));
  const highB = f64x2.pmax(f64x2.pmax(b0, b1), f64x2.pmax(b2, b3));
  v128.store(SIDES + 8 * axis, f64x2.sub(highA, lowA));
  v128.store(SIDES + 8 * axis, f64x2.sub(highB, lowB), 24);
  v128.store(SIDES + 8 * axis, f64x2.sub(f64x2.pmax(highA, highB), f64x2.pmin(lowA, lowB)), 48);
}

function scaleOf(s: usize): f64 {
  return at(s, 2) * (at(s, 1) * at(SIDES, 6) + at(s, 0) * at(SIDES, 7)) + at(s, 0) * at(s, 1) * at(SIDES, 8);
}

export function findScales(pair: usize, lastOfA: i32): void {
  inline.always(measureBoxes(pair, lastOfA, 0));
  inline.always(measureBoxes(pair, lastOfA, 1));
  frameOf(0).scale = inline.always(scaleOf(SIDES + 24));
  frameOf(ON_B).scale = inline.always(scaleOf(SIDES));
}

/** Fills the rows of `count` vertices from `first` on, and their frame. The signs hold only if the volume is sure. */
export function findDepths(pair: usize, first: i32, count: i32): void {
  const frame = frameOf(first);
  const other = pointOf(pair, first ^ ON_B);
  const ox = at(other, 0);
  const oy = at(other, 1);
  const oz = at(other, 2);
  const e1x = at(other, 3) - ox;
  const e1y = at(other, 4) - oy;
  const e1z = at(other, 5) - oz;
  const e2x = at(other, 6) - ox;
  const e2y = at(other, 7) - oy;
  const e2z = at(other, 8) - oz;
  const e3x = at(other, 9) - ox;
  const e3y = at(other, 10) - oy;
  const e3z = at(other, 11) - oz;
  const n1x = e2y * e3z - e2z * e3y;
  const n1y = e2z * e3x - e2x * e3z;
  const n1z = e2x * e3y - e2y * e3x;
  const n2x = e3y * e1z - e3z * e1y;
  const n2y = e3z * e1x - e3x * e1z;
  const n2z = e3x * e1y - e3y * e1x;
  const n3x = e1y * e2z - e1z * e2y;
  const n3y = e1z * e2x - e1x * e2z;
  const n3z = e1x * e2y - e1y * e2x;
  const volume = e1x * n1x + e1y * n1y + e1z * n1z;
  const turn = f64x2.splat(copysign(1.0, volume));
  // The inner normals of the faces 0 and 1, and of 2 and 3.
  const lowX = f64x2.mul(turn, f64x2(-(n1x + n2x + n3x), n1x));
  const lowY = f64x2.mul(turn, f64x2(-(n1y + n2y + n3y), n1y));
  const lowZ = f64x2.mul(turn, f64x2(-(n1z + n2z + n3z), n1z));
  const highX = f64x2.mul(turn, f64x2(n2x, n3x));
  const highY = f64x2.mul(turn, f64x2(n2y, n3y));
  const highZ = f64x2.mul(turn, f64x2(n2z, n3z));
  const atOrigin = f64x2(abs(volume), 0);
  const doubt = f64x2.splat(DEPTH_BOUND * frame.scale);
  let largest = f64x2.splat(0);
  let inner = 0;
  let outer = 0;
  for (let i = 0; i < count; i++) {
    const point = pointOf(pair, first + i);
    const x = f64x2.splat(at(point, 0) - ox);
    const y = f64x2.splat(at(point, 1) - oy);
    const z = f64x2.splat(at(point, 2) - oz);
    const low = f64x2.add(f64x2.add(f64x2.mul(x, lowX), f64x2.mul(y, lowY)), f64x2.add(f64x2.mul(z, lowZ), atOrigin));
    const high = f64x2.add(f64x2.add(f64x2.mul(x, highX), f64x2.mul(y, highY)), f64x2.mul(z, highZ));
    v128.store(depthsOf(first + i), low);
    v128.store(depthsOf(first + i), high, 16);
    largest = f64x2.pmax(largest, f64x2.pmax(f64x2.abs(low), f64x2.abs(high)));
    inner |= lanesOver(low, high, doubt) << (4 * i);
    outer |= lanesUnder(low, high, f64x2.neg(doubt)) << (4 * i);
  }
  frame.volume = abs(volume);
  frame.maxDepth = f64x2.extract_lane(f64x2.pmax(largest, f64x2.shuffle(largest, largest, 1, 0)), 0);
  frame.inner = inner;
  frame.outer = outer;
}

/** Makes two triangles in a plane normal to `axis` the bases of two tetrahedra: on z = 0, with their apexes at z = 1. */
export function raiseApexes(pair: usize, axis: i32): void {
  for (let vertex = 0; vertex < 8; vertex++) {
    const point = pointOf(pair, vertex);
    if ((vertex & 3) === 3) {
      v128.store(point, v128.load(pointOf(pair, vertex - 3)));
      put(point, 2, 1);
    } else {
      put(point, axis, at(point, 2));
      put(point, 2, 0);
    }
  }
}
