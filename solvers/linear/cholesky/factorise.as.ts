// Left-looking factorisation. Panels are stored by rows, so every product is a dot product of two rows and needs no packing.
// biome-ignore-all lint/style/useImportType: AssemblyScript has no such import.
import { addProduct, dot, Integers, Reals } from "../wasm/arrays.as";
import { Factor } from "./factor.as";

/** A pivot below this share of its diagonal entry is rounding noise. */
const MIN_PIVOT: f64 = 4e-16;

// The result of `multiplyTile`: one row of a against both rows of b.
let tile0: v128 = f64x2.splat(0);
let tile1: v128 = f64x2.splat(0);
let tile2: v128 = f64x2.splat(0);
let tile3: v128 = f64x2.splat(0);

function sumsOf(left: v128, right: v128): v128 {
  return f64x2.add(f64x2.shuffle(left, right, 0, 2), f64x2.shuffle(left, right, 1, 3));
}

/** The products of four rows at a with two rows at b, over `length` entries. Eight sums fill the registers. */
function multiplyTile(a: Reals, b: Reals, stride: i32, length: i32): void {
  const step = usize(stride) << 3;
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s10 = s00;
  let s11 = s00;
  let s20 = s00;
  let s21 = s00;
  let s30 = s00;
  let s31 = s00;
  let p = a.address(0);
  let q = b.address(0);
  for (const end = a.address(length & ~1); p < end; p += 16, q += 16) {
    const b0 = v128.load(q);
    const b1 = v128.load(q + step);
    let row = v128.load(p);
    s00 = addProduct(s00, row, b0);
    s01 = addProduct(s01, row, b1);
    row = v128.load(p + step);
    s10 = addProduct(s10, row, b0);
    s11 = addProduct(s11, row, b1);
    row = v128.load(p + 2 * step);
    s20 = addProduct(s20, row, b0);
    s21 = addProduct(s21, row, b1);
    row = v128.load(p + 3 * step);
    s30 = addProduct(s30, row, b0);
    s31 = addProduct(s31, row, b1);
  }
  tile0 = sumsOf(s00, s01);
  tile1 = sumsOf(s10, s11);
  tile2 = sumsOf(s20, s21);
  tile3 = sumsOf(s30, s31);
  if (length & 1) {
    const last = f64x2(load<f64>(q), load<f64>(q + step));
    tile0 = addProduct(tile0, v128.load64_splat(p), last);
    tile1 = addProduct(tile1, v128.load64_splat(p + step), last);
    tile2 = addProduct(tile2, v128.load64_splat(p + 2 * step), last);
    tile3 = addProduct(tile3, v128.load64_splat(p + 3 * step), last);
  }
}

function subtractPair(row: Reals, left: i32, right: i32, pair: v128): void {
  row[left] -= f64x2.extract_lane(pair, 0);
  row[right] -= f64x2.extract_lane(pair, 1);
}

/** Subtracts the product of an earlier panel's rows from `from` on with those of them that are the target's columns. */
function update(factor: Factor, target: i32, source: i32, from: i32, places: Integers): void {
  const width = factor.width(source);
  const count = factor.rowCount[source];
  const rows = factor.rowsOf(source);
  const values = factor.valuesOf(source);
  const first = factor.first[target];
  const into = factor.valuesOf(target);
  let to = from;
  while (to < count && rows[to] < factor.first[target + 1]) to++;
  let i = from;
  for (; i + 4 <= count; i += 4) {
    const row0 = into.from(places[rows[i]]);
    const row1 = into.from(places[rows[i + 1]]);
    const row2 = into.from(places[rows[i + 2]]);
    const row3 = into.from(places[rows[i + 3]]);
    for (let j = from, end = min(to, i + 4); j < end; j += 2) {
      // An odd last column is paired with the row after it, whose products are replaced by zeros.
      multiplyTile(values.from(i * width), values.from(j * width), width, width);
      const isPair = j + 1 < end;
      const keep = i64x2(-1, isPair ? -1 : 0);
      const left = rows[j] - first;
      const right = isPair ? rows[j + 1] - first : left;
      subtractPair(row0, left, right, v128.and(tile0, keep));
      subtractPair(row1, left, right, v128.and(tile1, keep));
      subtractPair(row2, left, right, v128.and(tile2, keep));
      subtractPair(row3, left, right, v128.and(tile3, keep));
    }
  }
  for (; i < count; i++) {
    const row = into.from(places[rows[i]]);
    for (let j = from, end = min(to, i + 1); j < end; j++) {
      row[rows[j] - first] -= dot(values.from(i * width), values.from(j * width), width);
    }
  }
}

/** Solves for the entries of one row from column `from` up to `to`. */
function solveRow(panel: Reals, width: i32, row: Reals, from: i32, to: i32): void {
  for (let j = from; j < to; j++) row[j] = (row[j] - dot(row, panel.from(j * width), j)) * panel[j * width + j];
}

function solvePair(row: Reals, j: i32, products: v128, pivots: Reals, width: i32): void {
  const left = (row[j] - f64x2.extract_lane(products, 0)) * pivots[0];
  row[j] = left;
  row[j + 1] = (row[j + 1] - f64x2.extract_lane(products, 1) - left * pivots[width]) * pivots[width + 1];
}

function solveBelow(panel: Reals, width: i32, count: i32): void {
  let i = width;
  for (; i + 4 <= count; i += 4) {
    const row = panel.from(i * width);
    for (let j = 0; j + 1 < width; j += 2) {
      multiplyTile(row, panel.from(j * width), width, j);
      const pivots = panel.from(j * width + j);
      solvePair(row, j, tile0, pivots, width);
      solvePair(row.from(width), j, tile1, pivots, width);
      solvePair(row.from(2 * width), j, tile2, pivots, width);
      solvePair(row.from(3 * width), j, tile3, pivots, width);
    }
    for (let k = 0; k < 4; k++) solveRow(panel, width, row.from(k * width), width & ~1, width);
  }
  for (; i < count; i++) solveRow(panel, width, panel.from(i * width), 0, width);
}

/** Returns the number of lost pivots. Each is replaced by its diagonal entry, which ties that unknown to zero. */
function factoriseTriangle(panel: Reals, width: i32, diagonal: Reals): i32 {
  let lost = 0;
  for (let i = 0; i < width; i++) {
    const row = panel.from(i * width);
    solveRow(panel, width, row, 0, i);
    let pivot = row[i] - dot(row, row, i);
    if (!(pivot > MIN_PIVOT * abs(diagonal[i]))) {
      pivot = diagonal[i] === 0 ? 1 : max(abs(diagonal[i]), abs(pivot));
      lost++;
    }
    row[i] = 1 / sqrt(pivot);
  }
  return lost;
}

/** Spins, then naps for 50 µs at a time, which spares every panel a notification. */
function awaitPanel(state: usize): void {
  for (let spin = 0; atomic.load<i32>(state) === 0; spin++) if (spin > 20000) atomic.wait<i32>(state, 0, 50000);
}

/** Tasks are claimed in order and wait only for earlier ones, so the panels of one separator form a pipeline. */
export function factorisePanels(chunk: i32, thread: i32, factor: Factor, firstTask: i32): void {
  const task = firstTask + chunk;
  const places = factor.places.from(thread * factor.size);
  for (let panel = factor.tasks[2 * task]; panel < factor.tasks[2 * task + 1]; panel++) {
    const width = factor.width(panel);
    const count = factor.rowCount[panel];
    const rows = factor.rowsOf(panel);
    const values = factor.valuesOf(panel);
    const diagonal = factor.x.from(factor.first[panel]);
    for (let i = 0; i < width; i++) diagonal[i] = values[i * width + i];
    for (let i = 0; i < count; i++) places[rows[i]] = i * width;
    for (let k = factor.updateStart[panel]; k < factor.updateStart[panel + 1]; k++) {
      if (factor.first[factor.updates[2 * k]] >= factor.eliminated) break;
      awaitPanel(factor.states.address(factor.updates[2 * k]));
      update(factor, panel, factor.updates[2 * k], factor.updates[2 * k + 1], places);
    }
    const isKept = factor.first[panel] >= factor.eliminated;
    const lost = isKept ? 0 : factoriseTriangle(values, width, diagonal);
    if (!isKept) solveBelow(values, width, count);
    atomic.store<i32>(factor.states.address(panel), 1 + lost);
  }
}
