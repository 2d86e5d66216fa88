// The loops of `bins.ts`. Coordinates are in steps, as four 16-bit lanes a point.

const STEP_BITS = 7;
/** The order of a mesh is often random in space, so its data are fetched for this many simplices at a time. */
const BATCH = 64;
/** Three coordinates from a bin's origin pack into one integer, each under a guard bit that a borrow clears. */
const GUARDS = (1 << 9) | (1 << 19) | (1 << 29);

/** Mirrors the record that `bins.ts` writes. */
@unmanaged
class Bins {
  countX!: i32;
  countY!: i32;
  countZ!: i32;
  reach!: i32;
  steps!: usize;
  corners!: usize;
  start!: usize;
  /** By entry: the packed corners of a box from its bin's origin, and its number. */
  lows!: usize;
  highs!: usize;
  boxes!: usize;
  planes!: usize;
}

function pack(x: i32, y: i32, z: i32): i32 {
  return x | (y << 10) | (z << 20);
}

/** A point from the origin of a bin, held to what nine bits take. */
function within(point: v128, x: i32, y: i32, z: i32): i32 {
  const origin = i64x2.splat((i64(x) | (i64(y) << 16) | (i64(z) << 32)) << STEP_BITS);
  const lanes = i64x2.extract_lane(i16x8.min_u(i16x8.sub_sat_u(point, origin), i16x8.splat(511)), 0);
  return pack(i32(lanes) & 511, i32(lanes >> 16) & 511, i32(lanes >> 32) & 511);
}

function binsOf(point: v128): i64 {
  return i64x2.extract_lane(i16x8.shr_u(point, STEP_BITS), 0);
}

function lane(lanes: i64, axis: i32): i32 {
  return i32(lanes >> (16 * axis)) & 0xffff;
}

/** Counts a box in its bins, or writes its entries from the end of each. */
function enter(bins: Bins, box: i32, writes: bool): void {
  const low = v128.load64_zero(bins.corners + 16 * box);
  const high = v128.load64_zero(bins.corners + 16 * box, 8);
  const first = binsOf(i16x8.sub_sat_u(low, i16x8.splat(i16(bins.reach))));
  const last = binsOf(high);
  for (let z = lane(first, 2); z <= lane(last, 2); z++) {
    for (let y = lane(first, 1); y <= lane(last, 1); y++) {
      for (let x = lane(first, 0); x <= lane(last, 0); x++) {
        const at = bins.start + 4 * ((z * bins.countY + y) * bins.countX + x);
        const entry = load<i32>(at) + (writes ? -1 : 1);
        store<i32>(at, entry);
        if (!writes) continue;
        store<i32>(bins.lows + 4 * entry, within(low, x, y, z));
        store<i32>(bins.highs + 4 * entry, within(high, x, y, z) | GUARDS);
        store<i32>(bins.boxes + 4 * entry, box);
      }
    }
  }
}

/** The last box first, so that each bin's list ascends, and most rows of pieces need no sorting. */
export function enterAll(bins: Bins, from: i32, to: i32, writes: bool): void {
  for (let box = to - 1; box >= from; box--) enter(bins, box, writes);
}

/** Turns the counts into the ends of the bins, and returns their sum. */
export function addUp(bins: Bins): i32 {
  let sum = 0;
  for (let bin = 0; bin <= bins.countX * bins.countY * bins.countZ; bin++) {
    sum += load<i32>(bins.start + 4 * bin);
    store<i32>(bins.start + 4 * bin, sum);
  }
  return sum;
}

function heights(plane: usize, xs: v128, ys: v128, zs: v128): v128 {
  const inPlane = f32x4.add(f32x4.mul(xs, v128.load32_splat(plane)), f32x4.mul(ys, v128.load32_splat(plane, 4)));
  return f32x4.add(inPlane, f32x4.add(f32x4.mul(zs, v128.load32_splat(plane, 8)), v128.load32_splat(plane, 12)));
}

function isBeyond(values: v128): i32 {
  return i32(i32x4.all_true(f32x4.gt(values, f32x4.splat(1))));
}

/** Whether a bounding plane of a simplex lies between it and the four points at `points`. */
function isSeparated(plane: usize, points: usize): i32 {
  const pq = v128.load(points);
  const rs = v128.load(points, 16);
  const xy = i16x8.shuffle(pq, rs, 0, 4, 8, 12, 1, 5, 9, 13);
  const zw = i16x8.shuffle(pq, rs, 2, 6, 10, 14, 3, 7, 11, 15);
  const xs = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(xy));
  const ys = f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(xy));
  const zs = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(zw));
  const across = heights(plane, xs, ys, zs);
  const sides = isBeyond(heights(plane + 16, xs, ys, zs)) | isBeyond(heights(plane + 32, xs, ys, zs));
  const isInGrid = i32(i64x2.extract_lane(zw, 1) === 0);
  return (
    isInGrid & (isBeyond(across) | isBeyond(f32x4.neg(across)) | sides | isBeyond(heights(plane + 48, xs, ys, zs)))
  );
}

/** How many entries this thread has tried. */
export let tried: f64 = 0;

/** Keeps loads alive whose only purpose is to fill the cache. */
export let touched: i32 = 0;

function highCorner(points: usize): v128 {
  const pair = i16x8.max_u(v128.load(points), v128.load(points, 16));
  return i16x8.max_u(pair, i64x2.shuffle(pair, pair, 1, 0));
}

function lowCorner(points: usize): v128 {
  const pair = i16x8.min_u(v128.load(points), v128.load(points, 16));
  return i16x8.min_u(pair, i64x2.shuffle(pair, pair, 1, 0));
}

/** A simplex larger than usual goes on in the following bins, for the boxes that those are the first to list. */
function lastBins(bins: Bins, points: usize): i64 {
  return binsOf(i16x8.max_u(lowCorner(points), i16x8.sub_sat_u(highCorner(points), i16x8.splat(i16(bins.reach)))));
}

function scanSimplex(bins: Bins, points: usize, simplex: i32, from: usize): usize {
  const low = lowCorner(points);
  const high = highCorner(points);
  const reach = bins.reach;
  const first = binsOf(low);
  const last = lastBins(bins, points);
  let out = from;
  for (let z = lane(first, 2); z <= lane(last, 2); z++) {
    for (let y = lane(first, 1); y <= lane(last, 1); y++) {
      for (let x = lane(first, 0); x <= lane(last, 0); x++) {
        const bin = bins.start + 4 * ((z * bins.countY + y) * bins.countX + x);
        const size = load<i32>(bin, 4) - load<i32>(bin);
        if (size === 0) continue;
        tried += f64(size);
        const least = within(low, x, y, z);
        const most = within(high, x, y, z) | GUARDS;
        const floor = reach * pack(i32(x > lane(first, 0)), i32(y > lane(first, 1)), i32(z > lane(first, 2))) - GUARDS;
        const leasts = i32x4.splat(least);
        const mosts = i32x4.splat(most);
        const floors = i32x4.splat(floor);
        const guards = i32x4.splat(GUARDS);
        for (let entry = load<i32>(bin), end = entry + size; entry < end; entry += 32) {
          // Bits first and pairs after: a store between the loads would hold them up.
          const count = min(32, end - entry);
          let hits = 0;
          for (let k = 0; k < count; k += 4) {
            const lows = v128.load(bins.lows + 4 * (entry + k));
            const meets = v128.and(i32x4.sub(mosts, lows), i32x4.sub(v128.load(bins.highs + 4 * (entry + k)), leasts));
            hits |= i32x4.bitmask(i32x4.eq(v128.and(v128.and(meets, i32x4.sub(lows, floors)), guards), guards)) << k;
          }
          for (hits &= -1 >>> (32 - count); hits !== 0; hits &= hits - 1, out += 8) {
            store<i64>(out, i64(load<u32>(bins.boxes + 4 * (entry + ctz(hits)))) | (i64(simplex) << 32));
          }
        }
      }
    }
  }
  return out;
}

/**
 * Copies the points of `count` simplices, four each, and fetches their bins; without branches, the fetches overlap.
 * Returns a bit for each simplex that has anything to scan.
 */
function gather(bins: Bins, nodes: usize, dim: i32, count: i32, points: usize): u64 {
  const steps = bins.steps;
  for (let at = nodes, to = points, end = points + 32 * count; to < end; at += 4 * (dim + 1), to += 32) {
    store<i64>(to, load<i64>(steps + 8 * load<i32>(at)));
    store<i64>(to, load<i64>(steps + 8 * load<i32>(at + 4 * min(dim, 1))), 8);
    store<i64>(to, load<i64>(steps + 8 * load<i32>(at + 4 * min(dim, 2))), 16);
    store<i64>(to, load<i64>(steps + 8 * load<i32>(at + 4 * dim)), 24);
  }
  let sum = 0;
  let busy: u64 = 0;
  for (let k = 0; k < count; k++) {
    const first = binsOf(lowCorner(points + 32 * k));
    const bin = bins.start + 4 * ((lane(first, 2) * bins.countY + lane(first, 1)) * bins.countX + lane(first, 0));
    const isFilled = i32(load<i32>(bin) !== load<i32>(bin, 4));
    const from = isFilled * 4 * load<i32>(bin);
    const to = isFilled * 4 * load<i32>(bin, 4);
    sum += load<i32>(bins.lows + from) + load<i32>(bins.highs + from) + load<i32>(bins.boxes + from);
    sum += load<i32>(bins.lows + to) + load<i32>(bins.highs + to) + load<i32>(bins.boxes + to);
    busy |= u64(isFilled | i32(lastBins(bins, points + 32 * k) !== first)) << k;
  }
  touched = sum;
  return busy;
}

/**
 * Writes the (box, simplex) pairs of the simplices from `from` on, until `count` is reached or there are `enough`.
 * The first pair at `out` says where to go on. `points` is scratch for `BATCH` simplices. Returns the number of pairs.
 */
export function scan(
  bins: Bins,
  nodes: usize,
  dim: i32,
  from: i32,
  count: i32,
  points: usize,
  out: usize,
  enough: i32,
): i32 {
  let end = out + 8;
  let simplex = from;
  while (simplex < count && end <= out + 8 * enough) {
    const first = simplex;
    const last = min(count, first + BATCH);
    const begin = end;
    let busy = gather(bins, nodes + 4 * (dim + 1) * first, dim, last - first, points);
    for (; busy !== 0 && end <= out + 8 * enough; busy &= busy - 1) {
      end = scanSimplex(bins, points + 32 * i32(ctz(busy)), first + i32(ctz(busy)), end);
    }
    simplex = busy === 0 ? last : first + i32(ctz(busy));
    if (bins.planes === 0) continue;
    let kept = begin;
    for (let at = begin; at < end; at += 8) touched += load<i32>(bins.planes + 64 * load<i32>(at));
    for (let at = begin; at < end; at += 8) {
      const isOff = isSeparated(bins.planes + 64 * load<i32>(at), points + 32 * (load<i32>(at, 4) - first));
      store<i64>(kept, load<i64>(at));
      kept += 8 - 8 * isOff;
    }
    end = kept;
  }
  store<i32>(out, simplex);
  return i32((end - out) >> 3) - 1;
}
