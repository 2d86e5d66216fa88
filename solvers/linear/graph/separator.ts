// Multilevel vertex separators, refined by passes that move the separator towards one side at a time.
import { List } from "../../../core/arrays.js";
import { bestTrial } from "./bisect.js";
import { multilevel } from "./coarsen.js";
import { GainQueue } from "./gain-queue.js";
import { type Graph, totalWeight } from "./graph.js";

export const SEPARATOR = 2;
/** The greatest share of the weight on one side. */
const LARGEST_SIDE = 0.62;
const MAX_PASSES = 10;

// Work space that is kept between calls, as most graphs of a dissection are small.
const SMALL = 8192;
const smallQueue: GainQueue = new GainQueue(SMALL);
/** Changes in order: a vertex pulled into the separator, or the complement of one moved out of it. */
const changes: List<Int32Array> = new List(Int32Array);

function gainOf({ start, columns, weights }: Graph, labels: Uint8Array, v: number, other: number): number {
  let gain = weights[v];
  for (let k = start[v], end = start[v + 1]; k < end; k++)
    if (labels[columns[k]] === other) gain -= weights[columns[k]];
  return gain;
}

/** Takes u from the side `other` into the separator. */
function pull(graph: Graph, labels: Uint8Array, queue: GainQueue, u: number, other: number): void {
  const { start, columns, weights } = graph;
  let gain = weights[u];
  for (let k = start[u], end = start[u + 1]; k < end; k++) {
    const label = labels[columns[k]];
    if (label === other) gain -= weights[columns[k]];
    else if (label === SEPARATOR) queue.add(columns[k], weights[u]);
  }
  labels[u] = SEPARATOR;
  queue.add(u, gain);
  changes.push(u);
}

/** The separator's weight, raised as the sides grow unequal. */
function costOf(sums: Float64Array): number {
  const skew = (sums[0] - sums[1]) / (sums[0] + sums[1] + sums[SEPARATOR]);
  return (sums[SEPARATOR] + 1e-3) * (1 + skew * skew + 20 * Math.max(0, Math.abs(skew) - 0.4));
}

/** Moves separator vertices to side `to`, and keeps the best state met. Returns whether that is a new one. */
function push(graph: Graph, labels: Uint8Array, queue: GainQueue, sums: Float64Array, to: number): boolean {
  const { start, columns, weights } = graph;
  const other = 1 - to;
  for (let v = labels.indexOf(SEPARATOR); v >= 0; v = labels.indexOf(SEPARATOR, v + 1)) {
    queue.add(v, gainOf(graph, labels, v, other));
  }
  const heaviest = LARGEST_SIDE * (sums[0] + sums[1] + sums[SEPARATOR]);
  const patience = Math.min(300, 2 * queue.length);
  let min = costOf(sums);
  let kept = 0;
  changes.length = 0;
  for (let idle = 0; idle < patience && queue.length > 0 && sums[to] + weights[queue.top] <= heaviest; idle++) {
    const v = queue.top;
    const gain = queue.pop();
    labels[v] = to;
    changes.push(~v);
    sums[to] += weights[v];
    sums[SEPARATOR] -= gain;
    sums[other] -= weights[v] - gain;
    for (let k = start[v], end = start[v + 1]; k < end; k++) {
      if (labels[columns[k]] === other) pull(graph, labels, queue, columns[k], other);
    }
    const cost = costOf(sums);
    if (cost > 1.3 * min) idle += 4;
    if (cost >= min) continue;
    min = cost;
    kept = changes.length;
    idle = 0;
  }
  for (let at = changes.length - 1; at >= kept; at--) {
    const change = changes.data[at];
    const v = change < 0 ? ~change : change;
    sums[labels[v]] -= weights[v];
    labels[v] = change < 0 ? SEPARATOR : other;
    sums[labels[v]] += weights[v];
  }
  queue.clear();
  return kept > 0;
}

const sums: Float64Array = new Float64Array(3);

/** Improves a separator in place and returns its cost. */
function refineSeparator(graph: Graph, labels: Uint8Array): number {
  const queue = labels.length <= SMALL ? smallQueue : new GainQueue(labels.length);
  sums.fill(0);
  for (let v = 0; v < labels.length; v++) sums[labels[v]] += graph.weights[v];
  const lighter = sums[0] < sums[1] ? 0 : 1;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    if (!push(graph, labels, queue, sums, (lighter + pass) & 1) && pass > 0) break;
  }
  return costOf(sums);
}

/** Turns a bisection into a separator: the vertices of side 1 that touch side 0. */
function separateSides(graph: Graph, sides: Uint8Array): number {
  const { start, columns } = graph;
  for (let v = 0; v < sides.length; v++) {
    for (let k = start[v], end = start[v + 1]; k < end && sides[v] === 1; k++) {
      if (sides[columns[k]] === 0) sides[v] = SEPARATOR;
    }
  }
  return refineSeparator(graph, sides);
}

/** Labels the vertices 0, 1 or `SEPARATOR`, so that no edge joins 0 and 1. Larger graphs get more effort. */
export function separate(graph: Graph): Uint8Array {
  const size = graph.weights.length;
  const [coarsest, trials] = size > 5000 ? [200, 8] : size > 600 ? [80, 4] : [50, 2];
  const label = (level: Graph): Uint8Array =>
    bestTrial(level, trials, 0.45 * totalWeight(level), (sides) => separateSides(level, sides));
  return multilevel(graph, coarsest, label, refineSeparator);
}
