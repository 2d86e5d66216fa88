// A row that joins one element of tight rock to many of a fracture fills the matrix with the square of its length.
// Where the fracture conducts far better than the row, its head is about level under the row, so one unknown can stand
// for all. The preconditioner is built on such short rows, and only the product with the matrix has the true ones.
import type { SparseMatrix } from "../../../core/sparse.js";
import type { Penalty, System } from "../system.js";
import type { Survey } from "./survey.js";

/** The most that a row's weight may be, times the resistance that it meets in the fracture. */
const LEVEL = 0.5;
/** Fewer unknowns of the fracture cost less multiplied out. */
const MIN_MERGED = 5;

const MIN_FILL = 3;

export interface Shortened {
  readonly penalty: Penalty;
  /** The rows that differ from those given. */
  readonly changed: Uint32Array;
}

/** Short rows cost a second product in each iteration. That pays if the rows, multiplied out, far outweigh the blocks. */
function isWorthShortening({ blocks, penalty: { rows } }: System): boolean {
  let squares = 0;
  for (let r = 0; r < rows.rowCount; r++) squares += (rows.start[r + 1] - rows.start[r]) ** 2;
  return squares > MIN_FILL * blocks.valueStart[blocks.count];
}

export function shortenRows(system: System, survey: Survey): Shortened {
  const { size, blocks, penalty } = system;
  if (!isWorthShortening(system)) return { penalty, changed: new Uint32Array(0) };
  const { corners, diagonal, firstPlace, nextPlace, blockOf } = survey;
  const { rows, weights } = penalty;
  const { rowCount, start, columns, values } = rows;
  const changed = new Uint32Array(rowCount);
  const short: SparseMatrix = {
    ...rows,
    start: new Uint32Array(rowCount + 1),
    columns: new Uint32Array(start[rowCount]),
    values: new Float64Array(start[rowCount]),
  };
  /** By unknown: 2r + 1 if row r may merge it, and 2r + 2 if it does. */
  const marks = new Uint32Array(size);
  const queue: number[] = [];
  /** Marks those that the fracture joins to the first within the row: a barrier may lie between the others. */
  const merge = (first: number, mark: number): number => {
    let count = 1;
    queue[0] = first;
    marks[first] = mark + 1;
    for (let done = 0; done < count; done++) {
      for (let place = firstPlace[queue[done]]; place > 0; place = nextPlace[place - 1]) {
        for (let k = blocks.start[blockOf[place - 1]], end = blocks.start[blockOf[place - 1] + 1]; k < end; k++) {
          if (blocks.unknowns[k] < 0 || marks[blocks.unknowns[k]] !== mark) continue;
          marks[blocks.unknowns[k]] = mark + 1;
          queue[count++] = blocks.unknowns[k];
        }
      }
    }
    return count;
  };
  let changedCount = 0;
  for (let r = 0, at = 0; r < rowCount; r++) {
    const mark = 2 * r + 1;
    let highest = 0;
    for (let k = start[r]; k < start[r + 1]; k++) highest = Math.max(highest, corners[columns[k]]);
    let count = 0;
    let resistance = 0;
    let chief = -1;
    for (let k = start[r]; k < start[r + 1]; k++) {
      if (corners[columns[k]] === highest) continue;
      marks[columns[k]] = mark;
      count++;
      resistance += Math.abs(values[k]) / diagonal[columns[k]];
      if (chief < 0 || Math.abs(values[k]) > Math.abs(values[chief])) chief = k;
    }
    // A wall's row has one unknown of the rock. It may be far stiffer than the rock, which would magnify any error.
    const isWall = start[r + 1] - start[r] === count + 1;
    const isShortened =
      !isWall && count >= MIN_MERGED && weights[r] * resistance <= LEVEL && merge(columns[chief], mark) >= MIN_MERGED;
    let sum = 0;
    for (let k = start[r]; k < start[r + 1]; k++) {
      if (isShortened && marks[columns[k]] === mark + 1) sum += values[k];
      else {
        short.columns[at] = columns[k];
        short.values[at++] = values[k];
      }
    }
    if (isShortened) {
      changed[changedCount++] = r;
      short.columns[at] = columns[chief];
      short.values[at++] = sum;
    }
    short.start[r + 1] = at;
  }
  return { penalty: changedCount > 0 ? { rows: short, weights } : penalty, changed: changed.slice(0, changedCount) };
}

/**
 * y += (true rows' term − short rows' term) x, with unknown i at rank[i]. The rows stay outside the arena, whose 4 GiB
 * they would otherwise take a fifth of.
 */
export function restoringProduct(
  { rows, weights }: Penalty,
  { penalty, changed }: Shortened,
  rank: Uint32Array,
): (x: Float64Array, y: Float64Array) => void {
  const both = [rows, penalty.rows];
  const start = new Uint32Array(2 * changed.length + 1);
  for (let k = 0; k < 2 * changed.length; k++)
    start[k + 1] = start[k] + both[k & 1].start[changed[k >> 1] + 1] - both[k & 1].start[changed[k >> 1]];
  const [columns, values] = [new Uint32Array(start[start.length - 1]), new Float64Array(start[start.length - 1])];
  for (let k = 0; k < 2 * changed.length; k++) {
    const [given, root] = [both[k & 1], Math.sqrt(weights[changed[k >> 1]])];
    for (let at = start[k], from = given.start[changed[k >> 1]]; at < start[k + 1]; at++, from++) {
      columns[at] = rank[given.columns[from]];
      values[at] = root * given.values[from];
    }
  }
  return (x, y) => addAlternating({ start, columns, values }, x, y);
}

/** y += Σ ± (row · x) row, where every other row has the minus. */
function addAlternating(
  { start, columns, values }: Pick<SparseMatrix, "start" | "columns" | "values">,
  x: Float64Array,
  y: Float64Array,
): void {
  for (let r = 0; r + 1 < start.length; r++) {
    const end = start[r + 1];
    let gap = 0;
    for (let k = start[r]; k < end; k++) gap += values[k] * x[columns[k]];
    if (r & 1) gap = -gap;
    for (let k = start[r]; k < end; k++) y[columns[k]] += gap * values[k];
  }
}
