// A triangle and a tetrahedron in general position: the hot pair, in plain doubles.
//
// The triangle's plane cuts the tetrahedron in a section of three or four corners. The Plücker products of a cut edge
// with the triangle's edges are that corner's barycentric coordinates on the triangle, and one walk around the section
// clips it. Any sign that an error bound leaves open sends the pair to `meet`.
import { at, DIVISOR_BOUND, put } from "./piece.as";
import { clipSection, DEPTHS, HEIGHTS, next, setScales, storeProduct } from "./section.as";

/** Each value below is a sum of under 100 triple products, each rounded under 12 times: its error is far below this. */
const SIGN_BOUND = 1.0 / f64(i64(1) << 40);
const UNDERFLOW = 1e-250;

/** Eight bytes for each set of vertices above the plane: see `batch.ts`. */
export const SECTIONS = memory.data(32 * 8);

function signsOver(v0: f64, v1: f64, v2: f64, v3: f64, bound: f64): i32 {
  return i32(v0 > bound) | (i32(v1 > bound) << 1) | (i32(v2 > bound) << 2) | (i32(v3 > bound) << 3);
}

/**
 * `pair` holds the triangle's points and the tetrahedron's; vectors are relative to the tetrahedron's first.
 * Returns false if the position is too close to a special one for doubles.
 */
export function meetPair(pair: usize): bool {
  const ox = at(pair, 12);
  const oy = at(pair, 13);
  const oz = at(pair, 14);
  const e1x = at(pair, 15) - ox;
  const e1y = at(pair, 16) - oy;
  const e1z = at(pair, 17) - oz;
  const e2x = at(pair, 18) - ox;
  const e2y = at(pair, 19) - oy;
  const e2z = at(pair, 20) - oz;
  const e3x = at(pair, 21) - ox;
  const e3y = at(pair, 22) - oy;
  const e3z = at(pair, 23) - oz;
  const p0x = at(pair, 0) - ox;
  const p0y = at(pair, 1) - oy;
  const p0z = at(pair, 2) - oz;
  const p1x = at(pair, 3) - ox;
  const p1y = at(pair, 4) - oy;
  const p1z = at(pair, 5) - oz;
  const p2x = at(pair, 6) - ox;
  const p2y = at(pair, 7) - oy;
  const p2z = at(pair, 8) - oz;
  const size = Math.sqrt(
    e1x * e1x + e1y * e1y + e1z * e1z + e2x * e2x + e2y * e2y + e2z * e2z + e3x * e3x + e3y * e3y + e3z * e3z,
  );
  const spread = p0x * p0x + p0y * p0y + p0z * p0z + p1x * p1x + p1y * p1y + p1z * p1z + p2x * p2x + p2y * p2y;
  const reach = Math.sqrt((spread + p2z * p2z + size * size) / 2);

  const nx = (p1y - p0y) * (p2z - p0z) - (p1z - p0z) * (p2y - p0y);
  const ny = (p1z - p0z) * (p2x - p0x) - (p1x - p0x) * (p2z - p0z);
  const nz = (p1x - p0x) * (p2y - p0y) - (p1y - p0y) * (p2x - p0x);
  const h0 = -(nx * p0x + ny * p0y + nz * p0z);
  const h1 = h0 + (nx * e1x + ny * e1y + nz * e1z);
  const h2 = h0 + (nx * e2x + ny * e2y + nz * e2z);
  const h3 = h0 + (nx * e3x + ny * e3y + nz * e3z);
  const heightDoubt = SIGN_BOUND * reach * reach * reach + UNDERFLOW;
  const above = signsOver(h0, h1, h2, h3, heightDoubt);
  const below = signsOver(-h0, -h1, -h2, -h3, heightDoubt);
  if (above === 15 || below === 15) return true;

  // The moments of the edges 23, 31 and 12 are the normals of the faces 1, 2 and 3.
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
  if (!(Math.abs(volume) > DIVISOR_BOUND * size * size * size + UNDERFLOW)) return false;
  const turn = volume > 0 ? 1.0 : -1.0;
  const depthDoubt = SIGN_BOUND * size * size * reach + UNDERFLOW;
  let inner = 0; // Bit 4i + j: triangle vertex i is surely on the inner side of face j.
  let outer = 0;
  for (let i = 0; i < 3; i++) {
    const x = i === 0 ? p0x : i === 1 ? p1x : p2x;
    const y = i === 0 ? p0y : i === 1 ? p1y : p2y;
    const z = i === 0 ? p0z : i === 1 ? p1z : p2z;
    const d1 = turn * (n1x * x + n1y * y + n1z * z);
    const d2 = turn * (n2x * x + n2y * y + n2z * z);
    const d3 = turn * (n3x * x + n3y * y + n3z * z);
    const d0 = turn * volume - d1 - d2 - d3;
    put(DEPTHS, 4 * i, d0);
    put(DEPTHS, 4 * i + 1, d1);
    put(DEPTHS, 4 * i + 2, d2);
    put(DEPTHS, 4 * i + 3, d3);
    inner |= signsOver(d0, d1, d2, d3, depthDoubt) << (4 * i);
    outer |= signsOver(-d0, -d1, -d2, -d3, depthDoubt) << (4 * i);
  }
  if (outer & (outer >> 4) & (outer >> 8)) return true;
  if ((above | below) !== 15 || (inner | outer) !== 0xfff) return false;

  for (let i = 0; i < 3; i++) {
    // Edge i runs from s to t. Its product with an edge from vertex 0 needs only its moment s × t.
    const sx = i === 0 ? p1x : i === 1 ? p2x : p0x;
    const sy = i === 0 ? p1y : i === 1 ? p2y : p0y;
    const sz = i === 0 ? p1z : i === 1 ? p2z : p0z;
    const tx = i === 0 ? p2x : i === 1 ? p0x : p1x;
    const ty = i === 0 ? p2y : i === 1 ? p0y : p1y;
    const tz = i === 0 ? p2z : i === 1 ? p0z : p1z;
    const mx = sy * tz - sz * ty;
    const my = sz * tx - sx * tz;
    const mz = sx * ty - sy * tx;
    const with01 = mx * e1x + my * e1y + mz * e1z;
    const with02 = mx * e2x + my * e2y + mz * e2z;
    const with03 = mx * e3x + my * e3y + mz * e3z;
    // The other three reuse these, and the depths of s and t.
    const s = 4 * next(i);
    const t = 4 * next(next(i));
    storeProduct(16 * i, 0, 1, with01);
    storeProduct(16 * i, 0, 2, with02);
    storeProduct(16 * i, 0, 3, with03);
    storeProduct(16 * i, 2, 3, with03 - with02 + turn * (at(DEPTHS, t + 1) - at(DEPTHS, s + 1)));
    storeProduct(16 * i, 3, 1, with01 - with03 + turn * (at(DEPTHS, t + 2) - at(DEPTHS, s + 2)));
    storeProduct(16 * i, 1, 2, with02 - with01 + turn * (at(DEPTHS, t + 3) - at(DEPTHS, s + 3)));
  }
  put(HEIGHTS, 0, h0);
  put(HEIGHTS, 1, h1);
  put(HEIGHTS, 2, h2);
  put(HEIGHTS, 3, h3);
  const productDoubt = SIGN_BOUND * size * reach * reach + UNDERFLOW;
  setScales(turn / volume, productDoubt, DIVISOR_BOUND * size * reach * reach, DIVISOR_BOUND * size * size * reach);
  return clipSection(SECTIONS + 8 * (above + (turn > 0 ? 0 : 16)), inner);
}
