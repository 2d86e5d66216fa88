// Two triangles that cross in space. Each end of their segment is where an edge of one pierces the other, and the Plücker
// products of that edge with the other's edges are its coordinates there.
import { acceptDivisor, addFound, at, ON_B, pointOf, put } from "./piece.as";

/** A determinant of differences errs by under 2⁻⁵⁰ of its permanent, as in `predicates.ts`. */
const SIGN_BOUND = 1.0 / f64(i64(1) << 48);
const UNDERFLOW = 1e-200;

/** Of each vertex over the other triangle's plane, and their permanents. */
const HEIGHTS = memory.data(8 * 8, 8);
const PERMANENTS = memory.data(8 * 8, 8);

/** The permanent of the last product. */
let permanent: f64 = 0;

/** det[b − a, d − c, c − a]: the product of the lines ab and cd. It is 0 where its sign is in doubt. */
function product(a: usize, b: usize, c: usize, d: usize): f64 {
  const ux = at(b, 0) - at(a, 0);
  const uy = at(b, 1) - at(a, 1);
  const uz = at(b, 2) - at(a, 2);
  const vx = at(d, 0) - at(c, 0);
  const vy = at(d, 1) - at(c, 1);
  const vz = at(d, 2) - at(c, 2);
  const wx = at(c, 0) - at(a, 0);
  const wy = at(c, 1) - at(a, 1);
  const wz = at(c, 2) - at(a, 2);
  const value = wx * (uy * vz - uz * vy) + wy * (uz * vx - ux * vz) + wz * (ux * vy - uy * vx);
  permanent =
    abs(wx) * (abs(uy * vz) + abs(uz * vy)) +
    abs(wy) * (abs(uz * vx) + abs(ux * vz)) +
    abs(wz) * (abs(ux * vy) + abs(uy * vx));
  return abs(value) > SIGN_BOUND * permanent + UNDERFLOW ? value : 0;
}

/** For the triangle from vertex `first`: bit i if its vertex i is surely above the other's plane, bit 4 + i if below. */
function findHeights(pair: usize, first: i32): i32 {
  const other = pointOf(pair, first ^ ON_B);
  let signs = 0;
  for (let i = 0; i < 3; i++) {
    const height = inline.always(product(other, other + 24, other + 48, pointOf(pair, first + i)));
    put(HEIGHTS, first + i, height);
    put(PERMANENTS, first + i, permanent);
    signs |= (i32(height > 0) | (i32(height < 0) << 4)) << i;
  }
  return signs;
}

function addPiercings(pair: usize, first: i32): bool {
  const other = pointOf(pair, first ^ ON_B);
  for (let edge = 0; edge < 3; edge++) {
    const s = first + i32(edge === 0);
    const t = first + 2 - i32(edge === 2);
    if (at(HEIGHTS, s) > 0 === at(HEIGHTS, t) > 0) continue;
    const w0 = product(pointOf(pair, s), pointOf(pair, t), other + 24, other + 48);
    let scale = permanent + at(PERMANENTS, s) + at(PERMANENTS, t);
    const w1 = product(pointOf(pair, s), pointOf(pair, t), other + 48, other);
    scale += permanent;
    const w2 = product(pointOf(pair, s), pointOf(pair, t), other, other + 24);
    if (i32(w0 < 0) | i32(w1 < 0) | i32(w2 < 0) && i32(w0 > 0) | i32(w1 > 0) | i32(w2 > 0)) continue;
    const sum = w0 + w1 + w2;
    if (w0 === 0 || w1 === 0 || w2 === 0 || !acceptDivisor(abs(sum), scale + permanent)) return false;
    const along = at(HEIGHTS, s) / (at(HEIGHTS, s) - at(HEIGHTS, t));
    const support = (1 << s) | (1 << t) | (7 << (first ^ ON_B));
    addFound(support, s, t, along, f64x2(w0 / sum, w1 / sum), f64x2(w2 / sum, 0));
  }
  return true;
}

/** Finds the corners. Returns false if the position is too close to a special one for doubles. */
export function findCrossing(pair: usize): bool {
  const ofA = findHeights(pair, 0);
  if (ofA === 0x07 || ofA === 0x70) return true;
  const ofB = findHeights(pair, ON_B);
  if (ofB === 0x07 || ofB === 0x70) return true;
  return popcnt(ofA) + popcnt(ofB) === 6 && addPiercings(pair, 0) && addPiercings(pair, ON_B);
}
