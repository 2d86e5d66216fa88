import { List } from "../../../core/arrays.js";

/** Vertex v has the neighbours columns[start[v]] up to columns[start[v + 1]]. Edges are listed at both ends; no loops. */
export interface Graph {
  readonly start: Uint32Array;
  readonly columns: Uint32Array;
  /** Positive. One for each entry of `columns`; all 1 if absent. */
  readonly edgeWeights?: Int32Array;
  /** One for each vertex. */
  readonly weights: Int32Array;
}

/** The structure of a symmetric matrix. */
export type Pattern = Pick<Graph, "start" | "columns">;

export function totalWeight({ weights }: Graph): number {
  let total = 0;
  for (let v = 0; v < weights.length; v++) total += weights[v];
  return total;
}

/**
 * The graph on `vertices`, numbered as they are listed; loops are dropped.
 * `local` is work space: −1 for every vertex of the whole graph, before and after.
 */
export function subgraph(
  graph: Pattern & Partial<Graph>,
  vertices: Uint32Array,
  local: Int32Array = new Int32Array(graph.start.length - 1).fill(-1),
): Graph {
  const { start: from, columns: neighbours, edgeWeights: given } = graph;
  const weights = new Int32Array(vertices.length);
  let max = 0;
  for (let i = 0; i < vertices.length; i++) {
    local[vertices[i]] = i;
    weights[i] = graph.weights ? graph.weights[vertices[i]] : 1;
    max += from[vertices[i] + 1] - from[vertices[i]];
  }
  const start = new Uint32Array(vertices.length + 1);
  const columns = new Uint32Array(max);
  const edgeWeights = given && new Int32Array(max);
  let count = 0;
  for (let i = 0; i < vertices.length; i++) {
    for (let k = from[vertices[i]], end = from[vertices[i] + 1]; k < end; k++) {
      const j = local[neighbours[k]];
      if (j < 0 || j === i) continue;
      if (edgeWeights && given) edgeWeights[count] = given[k];
      columns[count++] = j;
    }
    start[i + 1] = count;
  }
  for (let i = 0; i < vertices.length; i++) local[vertices[i]] = -1;
  return { start, columns: columns.subarray(0, count), edgeWeights: edgeWeights?.subarray(0, count), weights };
}

/** The vertices in breadth-first order from `seed`, one connected part after another, and where each part ends. */
export function breadthFirst({ start, columns }: Pattern, seed = 0): { order: Uint32Array; ends: Uint32Array } {
  const size = start.length - 1;
  const order = new Uint32Array(size);
  const isSeen = new Uint8Array(size);
  const ends = new List(Uint32Array, 4);
  for (let head = 0, tail = 0, root = seed; tail < size; root = (root + 1) % size) {
    if (isSeen[root] === 1) continue;
    isSeen[root] = 1;
    order[tail++] = root;
    for (; head < tail && tail < size; head++) {
      for (let k = start[order[head]], end = start[order[head] + 1]; k < end; k++) {
        if (isSeen[columns[k]] === 1) continue;
        isSeen[columns[k]] = 1;
        order[tail++] = columns[k];
      }
    }
    ends.push(tail);
  }
  return { order, ends: ends.view() };
}
