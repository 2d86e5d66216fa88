// Wells whose discs overlap. The mesh gives the head that one disc causes at another; the wells, which are nearer to
// each other than their discs are on average, feel more. So the gaps g between wells and discs follow from the rates q
// by g = R q with a matrix R, and its inverse is written as a network: a link from each well to its disc, and a link
// between each two wells that see each other.
import { List } from "../../../core/arrays.js";
import { vector } from "../../../core/vectors.js";
import { buildBih, searchBih } from "../../search/bih.js";
import type { Disc } from "./disc.js";
import { coordinatesIn, pointIn } from "./frame.js";
import { discHead, excessAt, GOLDEN_ANGLE, isReached } from "./radial.js";

/** A piece of a well in the rock, or its passage through a fracture. */
export interface Inlet {
  readonly disc: Disc;
  readonly well: number;
  /** The sheet of the well; and that of the fracture, or −1 in the rock. */
  readonly sheet: number;
  readonly body: number;
  /** 2π k, times δ in a fracture. */
  readonly conductance: number;
  /** The diagonal of R. */
  readonly resistance: number;
}

/** A row: the gap of inlet `from`, minus that of `to` unless that is −1. */
export interface Link {
  readonly from: number;
  readonly to: number;
  readonly weight: number;
}

const DISC_POINTS = 64;
const AXIS_POINTS = 8;
/** Entries of R and of its inverse count from this share of the diagonal. */
const NEGLIGIBLE = 1e-3;
/** A row of the inverse is taken from about so many inlets around its own: it falls off quickly along the wells. */
const NEIGHBOURHOOD = 30;

/** R off its diagonal, by row. */
type Mutual = Map<number, number>[];

export function linksOf(inlets: readonly Inlet[]): Link[] {
  const mutual = mutualResistances(inlets);
  const inverse = inlets.map((_, i) => inverseRow(inlets, mutual, i));
  return inverse.flatMap((row, from) => {
    const own = row.get(from) as number;
    // Positive entries join pieces of one well, whose gaps are alike. They stay in the sum of the row.
    const links = [
      {
        from,
        to: -1,
        weight: Math.max(
          [...row.values()].reduce((a, b) => a + b),
          NEGLIGIBLE * own,
        ),
      },
    ];
    for (const [to, entry] of row) {
      const weight = -(entry + (inverse[to].get(from) ?? entry)) / 2;
      if (to > from && weight > NEGLIGIBLE * Math.min(own, inverse[to].get(to) as number))
        links.push({ from, to, weight });
    }
    return links;
  });
}

function mutualResistances(inlets: readonly Inlet[]): Mutual {
  const boxes = new Float64Array(6 * inlets.length);
  inlets.forEach(({ disc: { frame, outer, length } }, i) => {
    const [first, second, axis] = frame.basis;
    for (let k = 0; k < 3; k++) {
      const half = outer * Math.hypot(first[k], second[k]) + (length * Math.abs(axis[k])) / 2 + frame.radius;
      [boxes[6 * i + k], boxes[6 * i + k + 3]] = [frame.centre[k] - half, frame.centre[k] + half];
    }
  });
  const tree = buildBih(boxes.slice());
  const found = new List(Uint32Array);
  const mutual: Mutual = inlets.map(() => new Map());
  inlets.forEach((one, i) => {
    searchBih(tree, boxes.subarray(6 * i, 6 * i + 6), found);
    for (const j of found.view()) {
      const other = inlets[j];
      if (j <= i || one.body !== other.body || one.well === other.well) continue;
      const resistance = (felt(one, other) + felt(other, one)) / 2;
      if (resistance < NEGLIGIBLE * Math.sqrt(one.resistance * other.resistance)) continue;
      mutual[i].set(j, resistance);
      mutual[j].set(i, resistance);
    }
  });
  return mutual;
}

/** The head that a unit of water from `source` causes at a well, less what its disc causes on that well's disc. */
function felt({ disc: own, sheet }: Inlet, source: Inlet): number {
  const { disc } = source;
  const count = own.length > 0 ? AXIS_POINTS : 1;
  const point = vector();
  const touching = own.frame.radius + disc.frame.radius;
  let sum = 0;
  for (let k = 0; k < count; k++) {
    const [x, y, t] = coordinatesIn(
      disc.frame,
      pointIn(own.frame, 0, 0, ((k + 0.5) / count - 0.5) * own.length, point),
    );
    const distance = Math.hypot(x, y);
    if (disc.length > 0 && Math.abs(t) > disc.length / 2) continue;
    if (distance >= own.outer + disc.outer || !isReached(disc, x, y)) continue;
    if (distance < touching && sheet === source.sheet) continue; // The same place, shared among elements.
    sum += mutualLogarithm(disc, own.outer, Math.max(distance, touching));
  }
  return sum / (count * source.conductance * (disc.length || 1));
}

/** The counterpart of `Disc.logarithm` for a well at a distance, whose disc has the radius `outer`. */
function mutualLogarithm(disc: Disc, outer: number, distance: number): number {
  let gain = 0;
  for (let k = 0; k < DISC_POINTS; k++) {
    const radius = outer * Math.sqrt((k + 0.5) / DISC_POINTS);
    const [x, y] = [radius * Math.cos(k * GOLDEN_ANGLE), radius * Math.sin(k * GOLDEN_ANGLE)];
    const mean =
      (discHead(Math.hypot(distance + x, y), disc.outer) + discHead(Math.hypot(distance - x, y), disc.outer)) / 2;
    gain += (-Math.log(distance) - mean) / DISC_POINTS;
  }
  const overlap = (1 - (distance / (outer + disc.outer)) ** 2) ** 2;
  return gain / disc.fill + excessAt(disc, distance) + overlap * disc.unresolved;
}

function inverseRow(inlets: readonly Inlet[], mutual: Mutual, row: number): Map<number, number> {
  const near = new Set([row]);
  for (const i of near) if (near.size < NEIGHBOURHOOD) for (const j of mutual[i].keys()) near.add(j);
  const members = [...near];
  // Bores that touch, or that a negative skin widens until they do, can make R indefinite.
  for (let damping = 1; ; damping *= 0.9) {
    const entry = (i: number, j: number): number =>
      i === j ? inlets[i].resistance : damping * (mutual[i].get(j) ?? 0);
    const column = firstColumnOfInverse(members.map((i) => members.map((j) => entry(i, j))));
    if (column) return new Map(members.map((i, k) => [i, column[k]]));
  }
}

/** By elimination from the last row up. Nothing if the matrix is not safely positive definite. */
function firstColumnOfInverse(matrix: number[][]): number[] | undefined {
  const diagonal = matrix.map((row, i) => row[i]);
  for (let k = matrix.length - 1; k >= 0; k--) {
    if (matrix[k][k] < NEGLIGIBLE * diagonal[k]) return undefined;
    for (let i = 0; i < k; i++) {
      const factor = matrix[i][k] / matrix[k][k];
      for (let j = 0; j < k && factor !== 0; j++) matrix[i][j] -= factor * matrix[k][j];
    }
  }
  const column: number[] = [];
  for (const [i, row] of matrix.entries())
    column.push(column.reduce((sum, x, j) => sum - row[j] * x, Number(i === 0)) / row[i]);
  return column;
}
