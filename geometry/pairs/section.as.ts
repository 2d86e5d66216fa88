// Clips the section of a tetrahedron by a triangle, and writes the polygon's corners as a `Page` holds them.
import { at, cornerCount, countCorner, firstCorner, ON_B, put, SUPPORTS, WEIGHTS } from "./piece.as";

const MAX_CORNERS = 7;
const ALL_OF_A = 7;
const ALL_OF_B = 15 << ON_B;

/** Of the tetrahedron's vertices over the triangle's plane. */
export const HEIGHTS = memory.data(8 * 4, 8);
/** [4i + j]: triangle vertex i's coordinate j on the tetrahedron, times 6 × volume. */
export const DEPTHS = memory.data(8 * 12, 8);
/** [16i + 4a + b]: triangle edge i with tetrahedron edge ab. */
const PRODUCTS = memory.data(8 * 48, 8);
/** The coordinates 1 and 2 on the triangle, of each corner of the polygon. */
const ON_TRIANGLE = memory.data(8 * 2 * MAX_CORNERS, 8);

let perVolume: f64 = 0;
let productDoubt: f64 = 0;
let minHeightSpan: f64 = 0;
let minDepthSpan: f64 = 0;

/** The triangle's vertex after i. */
export function next(i: i32): i32 {
  return (0b00_10_01 >> (2 * i)) & 3; // A table of two bits an entry: 0 → 1, 1 → 2, 2 → 0.
}

/** An edge that the triangle's plane cuts is 4 × (its end below the plane) + (its end above). */
function endBelow(edge: i32): i32 {
  return edge >> 2;
}

function endAbove(edge: i32): i32 {
  return edge & 3;
}

export function setScales(inverseVolume: f64, doubt: f64, heightSpan: f64, depthSpan: f64): void {
  perVolume = inverseVolume;
  productDoubt = doubt;
  minHeightSpan = heightSpan;
  minDepthSpan = depthSpan;
}

export function storeProduct(first: i32, from: i32, to: i32, product: f64): void {
  put(PRODUCTS, first + 4 * from + to, product);
  put(PRODUCTS, first + 4 * to + from, -product);
}

/** Bit 4i + j of `inner`: triangle vertex i is on the inner side of face j. */
export function clipSection(section: usize, inner: i32): bool {
  const size = load<u8>(section, 3) === 255 ? 3 : 4;
  let beyond = 0; // Bit 3k + i: corner k of the section is beyond the triangle's edge i.
  for (let k = 0; k < size; k++) {
    const edge = i32(load<u8>(section + k));
    const w0 = at(PRODUCTS, edge);
    const w1 = at(PRODUCTS, 16 + edge);
    const w2 = at(PRODUCTS, 32 + edge);
    if (!(abs(w0) > productDoubt && abs(w1) > productDoubt && abs(w2) > productDoubt)) return false;
    beyond |= (i32(w0 < 0) | (i32(w1 < 0) << 1) | (i32(w2 < 0) << 2)) << (3 * k);
  }
  for (let k = 0; k < size; k++) {
    const following = k + 1 === size ? 0 : k + 1;
    const from = i32(load<u8>(section + k));
    const to = i32(load<u8>(section + following));
    const here = (beyond >> (3 * k)) & 7;
    const there = (beyond >> (3 * following)) & 7;
    if (here === 0 && !addCutEdge(from)) return false;
    if ((here & there) !== 0 || (here | there) === 0) continue;
    const face = ctz(~((1 << endBelow(from)) | (1 << endAbove(from)) | (1 << endBelow(to)) | (1 << endAbove(to))));
    const sides = (inner >> face) & 0x111;
    // Bit i: the ends of the triangle's edge i lie on different sides of this face.
    const straddling =
      (((sides >> 4) ^ (sides >> 8)) & 1) | (((sides ^ (sides >> 8)) & 1) << 1) | (((sides ^ (sides >> 4)) & 1) << 2);
    if ((here & straddling) !== 0 && !addCrossing((here & straddling) >> 1, face)) return false;
    if ((there & straddling) === 0) continue;
    const edge = (there & straddling) >> 1;
    if (!addCrossing(edge, face)) return false;
    for (let v = next(next(edge)); ((inner >> (4 * v)) & 15) === 15; v = next(v)) addVertex(v);
  }
  if (inner === 0xfff) for (let v = 0; v < 3; v++) addVertex(v);
  return true;
}

function addCorner(support: i32, u: f64, v: f64, first: f64, second: f64, third: f64): void {
  const corner = firstCorner + cornerCount;
  store<u8>(SUPPORTS + corner, support);
  put(WEIGHTS, 3 * corner, first);
  put(WEIGHTS, 3 * corner + 1, second);
  put(WEIGHTS, 3 * corner + 2, third);
  put(ON_TRIANGLE, 2 * cornerCount, u);
  put(ON_TRIANGLE, 2 * cornerCount + 1, v);
  countCorner(support);
}

function addCutEdge(edge: i32): bool {
  const low = min(endBelow(edge), endAbove(edge));
  const high = max(endBelow(edge), endAbove(edge));
  const sum = at(PRODUCTS, edge) + at(PRODUCTS, 16 + edge) + at(PRODUCTS, 32 + edge);
  if (sum < minHeightSpan) return false;
  const u = at(PRODUCTS, 16 + edge) / sum;
  const v = at(PRODUCTS, 32 + edge) / sum;
  const along = at(HEIGHTS, low) / (at(HEIGHTS, low) - at(HEIGHTS, high));
  addCorner(ALL_OF_A | (((1 << low) | (1 << high)) << ON_B), u, v, u, v, along);
  return true;
}

function depthAlong(s: i32, t: i32, along: f64, j: i32): f64 {
  return (at(DEPTHS, 4 * s + j) + along * (at(DEPTHS, 4 * t + j) - at(DEPTHS, 4 * s + j))) * perVolume;
}

function addCrossing(edge: i32, face: i32): bool {
  const s = i32(edge === 0);
  const t = 2 - i32(edge === 2);
  const span = at(DEPTHS, 4 * s + face) - at(DEPTHS, 4 * t + face);
  if (abs(span) < minDepthSpan) return false;
  const along = at(DEPTHS, 4 * s + face) / span;
  const u = f64(s) * (1 - along) + f64(2 - t) * along;
  const support = (ALL_OF_A | ALL_OF_B) & ~((1 << edge) | (1 << (ON_B + face)));
  const second = depthAlong(s, t, along, 1 + i32(face < 2));
  addCorner(support, u, f64(t - 1) * along, along, second, depthAlong(s, t, along, 2 + i32(face < 3)));
  return true;
}

function addVertex(v: i32): void {
  const first = at(DEPTHS, 4 * v + 1) * perVolume;
  const second = at(DEPTHS, 4 * v + 2) * perVolume;
  addCorner((1 << v) | ALL_OF_B, f64(v & 1), f64(v >> 1), first, second, at(DEPTHS, 4 * v + 3) * perVolume);
}

export function sectionArea(pair: usize): f64 {
  const u = at(ON_TRIANGLE, 0);
  const v = at(ON_TRIANGLE, 1);
  let fraction = 0.0;
  for (let k = 2; k < 2 * cornerCount - 2; k += 2) {
    fraction +=
      (at(ON_TRIANGLE, k) - u) * (at(ON_TRIANGLE, k + 3) - v) -
      (at(ON_TRIANGLE, k + 1) - v) * (at(ON_TRIANGLE, k + 2) - u);
  }
  let square = 0.0;
  for (let i = 0, j = 2; i < 3; j = i++) {
    const minor =
      (at(pair, 3 + i) - at(pair, i)) * (at(pair, 6 + j) - at(pair, j)) -
      (at(pair, 3 + j) - at(pair, j)) * (at(pair, 6 + i) - at(pair, i));
    square += minor * minor;
  }
  return (abs(fraction) * sqrt(square)) / 2;
}
