// A simplex against one that fills its space: a segment or a tetrahedron with a tetrahedron, or two triangles in a plane.
//
// A corner is a vertex of one simplex inside the other, or the crossing of an edge with a face. If the ends s and t have
// the rows of depths Ds and Dt, the edge crosses face j at |Dt[j]| Ds + |Ds[j]| Dt, up to a factor: these are its Plücker
// products with that face's edges. A value within its error bound is known to be zero if its points share a coordinate, as
// they do on the walls of a box. Any other doubt sends the pair to `meet`.
import { depthsOf, findDepths, findScales, frameOf, lanesOver, lanesUnder } from "./depths.as";
import { acceptDivisor, addFound, at, isFound, ON_B, pointOf, put } from "./piece.as";

/** A product errs by under 4 × (the largest depth) × (a depth's error), plus its own rounding. */
const PRODUCT_BOUND = 1.0 / f64(i64(1) << 43);
/** Between these scales, a product of two depths neither overflows nor underflows. */
const MIN_SCALE = 1e-100;
const MAX_SCALE = 1e100;

/** The ends of the six edges, a hexadecimal digit each from the right. */
const STARTS = 0x211000;
const ENDS = 0x332321;

/** Of the space: 2 or 3. */
let dim = 3;

function endOf(ends: i32, crossing: i32): i32 {
  return (ends >> (crossing & ~3)) & 3;
}

/** From four bits a vertex to four bits an edge: those of its start, and those of its end. */
function atStarts(signs: i32): i32 {
  return ((signs & 15) * 0x111) | ((signs & 0xf0) * 0x1100) | ((signs & 0xf00) << 12);
}

function atEnds(signs: i32): i32 {
  return (signs >> 4) | ((signs >> 8) << 12) | ((signs >> 12) << 20);
}

/** Whether these vertices, a bit each, share a coordinate. */
function areLevel(pair: usize, vertices: i32): bool {
  const first = pointOf(pair, ctz(vertices));
  let axes = (1 << dim) - 1;
  for (let rest = vertices & (vertices - 1); rest !== 0; rest &= rest - 1) {
    const point = pointOf(pair, ctz(rest));
    axes &= i64x2.bitmask(f64x2.eq(v128.load(point), v128.load(first))) | (i32(at(point, 2) === at(first, 2)) << 2);
  }
  return axes !== 0;
}

/** Half of the products of a crossing: `offset` is 0 or 16 bytes. */
function productsOf(s: usize, t: usize, face: i32, offset: i32): v128 {
  const ofS = f64x2.mul(f64x2.abs(v128.load64_splat(t + 8 * face)), v128.load(s + offset));
  return f64x2.add(ofS, f64x2.mul(f64x2.abs(v128.load64_splat(s + 8 * face)), v128.load(t + offset)));
}

/** Adds those of `count` vertices from `first` on that lie in the other simplex. */
function addVertices(pair: usize, first: i32, count: i32): bool {
  const frame = frameOf(first);
  const other = first ^ ON_B;
  const faces = (2 << dim) - 1;
  const asked = (faces * 0x1111) & ((1 << (4 * count)) - 1);
  for (let open = asked & ~(frame.inner | frame.outer); open !== 0; open &= open - 1) {
    const vertex = first + (ctz(open) >> 2);
    const face = ctz(open) & 3;
    if (!areLevel(pair, (1 << vertex) | ((faces ^ (1 << face)) << other))) return false;
    put(depthsOf(vertex), face, 0);
  }
  const beyond = frame.outer | (frame.outer >> 2);
  for (let inside = asked & 0x1111 & ~(beyond | (beyond >> 1)); inside !== 0; inside &= inside - 1) {
    const vertex = first + (ctz(inside) >> 2);
    const support = (frame.inner >> ctz(inside)) & 15;
    if (popcnt(support) === 1) return false; // A common node: the two may be mesh neighbours.
    const volume = f64x2.splat(frame.volume);
    const low = f64x2.div(v128.load(depthsOf(vertex)), volume);
    const high = f64x2.div(v128.load(depthsOf(vertex), 16), volume);
    inline.always(addFound((1 << vertex) | (support << other), vertex, vertex, 0, low, high));
  }
  return true;
}

/** Adds the points where the edges of one simplex cross the faces of the other. Crossing 4e + j is edge e with face j. */
function addCrossings(pair: usize, first: i32): bool {
  const frame = frameOf(first);
  const other = first ^ ON_B;
  const faces = (2 << dim) - 1;
  const outStarts = atStarts(frame.outer);
  const outEnds = atEnds(frame.outer);
  let behind = outStarts & outEnds;
  behind |= behind >> 2;
  behind = ((behind | (behind >> 1)) & 0x111111) * 15; // All crossings of the edges that lie beyond some face.
  const doubt = f64x2.splat(PRODUCT_BOUND * frame.maxDepth * frame.scale);
  let hits = 0; // In a loop of their own, since no branch predicts them.
  const straddling = (atStarts(frame.inner) & outEnds) | (outStarts & atEnds(frame.inner));
  for (let open = straddling & ~behind; open !== 0; open &= open - 1) {
    const crossing = ctz(open);
    const s = depthsOf(first + endOf(STARTS, crossing));
    const t = depthsOf(first + endOf(ENDS, crossing));
    const low = inline.always(productsOf(s, t, crossing & 3, 0));
    const high = inline.always(productsOf(s, t, crossing & 3, 16));
    hits |= i32(lanesUnder(low, high, f64x2.neg(doubt)) === 0) << crossing;
  }
  for (; hits !== 0; hits &= hits - 1) {
    const face = ctz(hits) & 3;
    const s = first + endOf(STARTS, ctz(hits));
    const t = first + endOf(ENDS, ctz(hits));
    const edge = (1 << s) | (1 << t);
    const low = inline.always(productsOf(depthsOf(s), depthsOf(t), face, 0));
    const high = inline.always(productsOf(depthsOf(s), depthsOf(t), face, 16));
    const onFace = faces ^ (1 << face);
    const positive = lanesOver(low, high, doubt);
    const support = edge | (positive << other);
    if (positive !== onFace) {
      for (let open = onFace & ~positive; open !== 0; open &= open - 1) {
        if (!areLevel(pair, edge | ((onFace ^ (open & -open)) << other))) return false;
      }
      if (isFound(support)) continue;
    }
    const span = at(depthsOf(s), face) - at(depthsOf(t), face);
    const sum = abs(span) * frame.volume;
    if (!acceptDivisor(sum, frame.maxDepth * frame.scale)) return false;
    const factor = f64x2.splat(1 / sum);
    const along = at(depthsOf(s), face) / span;
    inline.always(addFound(support, s, t, along, f64x2.mul(low, factor), f64x2.mul(high, factor)));
  }
  return true;
}

function isWellShaped(first: i32): bool {
  const frame = frameOf(first);
  return acceptDivisor(frame.volume, frame.scale) && frame.scale > MIN_SCALE && frame.scale < MAX_SCALE;
}

function isBeyondFace(first: i32, count: i32): bool {
  const outer = frameOf(first).outer | (-1 << (4 * count));
  return (outer & (outer >> 4) & (outer >> 8) & (outer >> 12) & 15) !== 0;
}

/** Finds the corners. Returns false if the position is too close to a special one for doubles. */
export function findOverlap(pair: usize, dimA: i32, dimB: i32): bool {
  dim = dimB;
  const isSolid = dimA === dimB;
  findScales(pair, isSolid ? 3 : 1);
  findDepths(pair, 0, dimA + 1);
  if (!isWellShaped(0)) return false;
  if (isBeyondFace(0, dimA + 1)) return true;
  if (isSolid) {
    findDepths(pair, ON_B, dimB + 1);
    if (!isWellShaped(ON_B)) return false;
    if (isBeyondFace(ON_B, dimB + 1)) return true;
    if (!addVertices(pair, ON_B, dimB + 1)) return false;
  }
  // In a plane, the edges of B cross only those of A, and these crossings are found from A.
  return addVertices(pair, 0, dimA + 1) && addCrossings(pair, 0) && (dimA < 3 || addCrossings(pair, ON_B));
}
