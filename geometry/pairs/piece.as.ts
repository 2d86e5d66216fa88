// What the kernels share: the output of a batch, and the corners of the piece in hand.

export const BATCH = 64;
const MAX_CORNERS = 12;
/** As in `contact.ts`. Also the place of B's first point among the eight of a pair. */
export const ON_B = 4;

/** A denominator below this share of its scale would cost a corner more than four digits. */
export const DIVISOR_BOUND = 1.0 / 8192;

/** The corners of a batch, as a `Page` holds them. */
export const SUPPORTS = memory.data(BATCH * MAX_CORNERS);
export const WEIGHTS = memory.data(8 * 3 * BATCH * MAX_CORNERS, 8);

/** The corners of one piece as they are found: eight coordinates and a support each, as in `Contact`. */
const FOUND = memory.data(64 * MAX_CORNERS, 16);
const FOUND_SUPPORTS = memory.data(16, 16);
/** The corners in the order of the output, by their numbers in `FOUND`. */
const ORDER = memory.data(16);

export let firstCorner = 0;
export let cornerCount = 0;
export let carrier = 0;
/** The least share of its scale that a denominator had. The corners err by about 2⁻⁵³ over this. */
let leastDivisor = 1.0;

export function at(array: usize, i: i32): f64 {
  return load<f64>(array + 8 * i);
}

export function put(array: usize, i: i32, value: f64): void {
  store<f64>(array + 8 * i, value);
}

/** The address of one of a pair's eight points. */
export function pointOf(pair: usize, vertex: i32): usize {
  return pair + 24 * vertex;
}

export function startPiece(first: i32): void {
  firstCorner = first;
  cornerCount = 0;
  carrier = 0;
  leastDivisor = 1;
  v128.store(FOUND_SUPPORTS, i8x16.splat(-1));
}

export function acceptDivisor(divisor: f64, scale: f64): bool {
  const share = divisor / scale;
  if (share < leastDivisor) leastDivisor = share;
  return share > DIVISOR_BOUND;
}

/** Whether a piece that is this share of its simplex has its measure to 2⁻³⁵ of itself, or to 2⁻⁴⁵ of the simplex. */
export function isResolved(share: f64): bool {
  return leastDivisor > 1.0 / 256 || share * leastDivisor > 1.0 / f64(1 << 18);
}

export function countCorner(support: i32): void {
  cornerCount++;
  carrier |= support;
}

export function supportOf(corner: i32): i32 {
  return load<u8>(FOUND_SUPPORTS + corner);
}

export function weightsOf(corner: i32): usize {
  return FOUND + 64 * corner;
}

export function isFound(support: i32): bool {
  return v128.any_true(i8x16.eq(v128.load(FOUND_SUPPORTS), i8x16.splat(i8(support))));
}

/**
 * Adds the point `along` the way from vertex s to vertex t of one simplex. Its coordinates on the other simplex are the
 * lanes of `low` and `high`.
 */
export function addFound(support: i32, s: i32, t: i32, along: f64, low: v128, high: v128): void {
  const weights = weightsOf(cornerCount);
  const own = weights + 8 * (s & ON_B);
  const other = weights + 8 * (~s & ON_B);
  v128.store(own, f64x2.splat(0));
  v128.store(own, f64x2.splat(0), 16);
  put(weights, t, along);
  put(weights, s, 1 - along);
  v128.store(other, low);
  v128.store(other, high, 16);
  store<u8>(FOUND_SUPPORTS + cornerCount, support);
  countCorner(support);
}

export function cornerAt(place: i32): i32 {
  return load<u8>(ORDER + place);
}

/** By ascending support, which is the order of `meet` in general position. */
export function sortCorners(): void {
  const supports = v128.load(FOUND_SUPPORTS);
  for (let c = 0; c < cornerCount; c++) {
    store<u8>(ORDER + popcnt(i8x16.bitmask(i8x16.lt_u(supports, i8x16.splat(i8(supportOf(c)))))), c);
  }
}

/** Reorders the sorted corners of a polygon around it, as `orderRing` does. */
export function orderPolygon(): void {
  for (let k = 1; k < cornerCount - 1; k++) {
    let next = k;
    while (next < cornerCount - 1 && (supportOf(cornerAt(k - 1)) | supportOf(cornerAt(next))) === carrier) next++;
    const swapped = cornerAt(k);
    store<u8>(ORDER + k, cornerAt(next));
    store<u8>(ORDER + next, swapped);
  }
}

/** Writes the corners in their order. Where a corner has under three free coordinates, the rest is never read. */
export function writeCorners(): void {
  for (let k = 0; k < cornerCount; k++) {
    const support = supportOf(cornerAt(k));
    const weights = weightsOf(cornerAt(k));
    const onA = support & 15;
    const onB = support & 240;
    const first = (onA & (onA - 1)) | (onB & (onB - 1));
    const second = first & (first - 1);
    const to = WEIGHTS + 24 * (firstCorner + k);
    store<u8>(SUPPORTS + firstCorner + k, support);
    put(to, 0, at(weights, ctz(first) & 7));
    put(to, 1, at(weights, ctz(second) & 7));
    put(to, 2, at(weights, ctz(second & (second - 1)) & 7));
  }
}
