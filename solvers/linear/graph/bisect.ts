// Multilevel bisection (Karypis and Kumar 1998) with the refinement of Fiduccia and Mattheyses (1982).
import { multilevel } from "./coarsen.js";
import { GainQueue } from "./gain-queue.js";
import { breadthFirst, type Graph, totalWeight } from "./graph.js";

const COARSEST = 120;
const TRIALS = 6;
const PASSES = 6;

/** Side 0 is grown breadth first from `seed` until it has the weight `goal`. */
function growSide(graph: Graph, seed: number, goal: number): Uint8Array {
  const sides = new Uint8Array(graph.weights.length).fill(1);
  let weight = 0;
  for (const v of breadthFirst(graph, seed).order) {
    if (weight + graph.weights[v] / 2 > goal) break;
    sides[v] = 0;
    weight += graph.weights[v];
  }
  return sides;
}

/** The labels of least cost among trials from seeds spread over the graph. `improve` returns the cost. */
export function bestTrial(
  graph: Graph,
  trials: number,
  goal: number,
  improve: (labels: Uint8Array) => number,
): Uint8Array {
  let best: Uint8Array = new Uint8Array(0);
  let min = Infinity;
  for (let trial = 0; trial < trials; trial++) {
    const labels = growSide(graph, Math.floor(((trial + 0.5) * graph.weights.length) / trials), goal);
    const cost = improve(labels);
    if (cost < min) [best, min] = [labels, cost];
  }
  return best;
}

/** The weight of v's edges that cross the cut, or of those that do not. */
function tiesOf({ start, columns, edgeWeights }: Graph, sides: Uint8Array, v: number, across: boolean): number {
  let sum = 0;
  for (let k = start[v], end = start[v + 1]; k < end; k++) {
    if ((sides[columns[k]] !== sides[v]) === across) sum += edgeWeights ? edgeWeights[k] : 1;
  }
  return sum;
}

/** Moves vertices across to lessen the cut, keeping side 0 within `slack` of `goal`. Returns the cut. */
function refineCut(graph: Graph, sides: Uint8Array, goal: number, slack: number): number {
  const { start, columns, edgeWeights, weights } = graph;
  const size = weights.length;
  const queues = [new GainQueue(size), new GainQueue(size)];
  const movedIn = new Uint8Array(size);
  const patience = Math.min(200, 15 + size / 50);
  let cut = 0;
  for (let pass = 1, kept = 1; pass <= PASSES && kept > 0; pass++) {
    let excess = -goal;
    cut = 0;
    for (let v = 0; v < size; v++) {
      const across = tiesOf(graph, sides, v, true);
      if (across > 0 || start[v] === start[v + 1]) queues[sides[v]].add(v, across - tiesOf(graph, sides, v, false));
      if (sides[v] === 0) excess += weights[v];
      cut += across / 2;
    }
    const moves: number[] = [];
    let minExcess = Math.max(slack, Math.abs(excess));
    kept = 0;
    for (let now = cut; moves.length - kept < patience; ) {
      const from = excess > 0 ? 0 : 1;
      if (queues[from].length === 0) break;
      const v = queues[from].top;
      now -= queues[from].pop();
      sides[v] = 1 - from;
      excess += from === 0 ? -weights[v] : weights[v];
      movedIn[v] = pass;
      moves.push(v);
      for (let k = start[v]; k < start[v + 1]; k++) {
        const u = columns[k];
        if (movedIn[u] === pass) continue;
        const queue = queues[sides[u]];
        if (queue.has(u)) queue.add(u, (sides[u] === from ? 2 : -2) * (edgeWeights ? edgeWeights[k] : 1));
        else queue.add(u, tiesOf(graph, sides, u, true) - tiesOf(graph, sides, u, false));
      }
      const off = Math.max(slack, Math.abs(excess));
      if (off < minExcess || (off === minExcess && now < cut)) [minExcess, cut, kept] = [off, now, moves.length];
    }
    for (const v of moves.slice(kept)) sides[v] ^= 1;
    for (const queue of queues) queue.clear();
  }
  return cut;
}

/** Sides 0 and 1 with a light cut between them. Side 0 gets `share` of the weight, to within `tolerance` of the whole. */
export function bisect(graph: Graph, share = 0.5, tolerance = 0.01): Uint8Array {
  const total = totalWeight(graph);
  const refine = (level: Graph, sides: Uint8Array): number =>
    refineCut(level, sides, share * total, total * Math.max(tolerance, 1 / level.weights.length));
  const label = (level: Graph): Uint8Array => bestTrial(level, TRIALS, share * total, (sides) => refine(level, sides));
  return multilevel(graph, COARSEST, label, refine);
}
