// A network of pipes that any scheme can carry: its nodes are further unknowns, and some exchange water with cells.
import { Entries } from "../../core/entries.js";
import { cholesky } from "../linear/cholesky/cholesky.js";

export interface Links {
  readonly from: Uint32Array;
  readonly to: Uint32Array;
  /** The flow from the first end to the second, per difference of head. */
  readonly conductance: Float64Array;
}

export interface Piping {
  /** By node: its prescribed head or NaN, and the volume per time that it receives. */
  readonly head: Float64Array;
  readonly source: Float64Array;
  /** From node to node. */
  readonly pipes: Links;
  /** From a node to a cell. */
  readonly exchanges: Links;
}

/** The heads of the nodes, and the flows of the pipes and of the exchanges. */
export interface PipeFlow {
  readonly heads: Float64Array;
  readonly piped: Float64Array;
  readonly exchanged: Float64Array;
}

/** By node: what it receives from outside the model. */
export function nodeInflows({ head, source, pipes, exchanges }: Piping, flow: PipeFlow): Float64Array {
  const leaving = new Float64Array(head.length);
  for (let k = 0; k < flow.exchanged.length; k++) leaving[exchanges.from[k]] += flow.exchanged[k];
  for (let k = 0; k < flow.piped.length; k++) {
    leaving[pipes.from[k]] += flow.piped[k];
    leaving[pipes.to[k]] -= flow.piped[k];
  }
  return leaving.map((rate, node) => (Number.isNaN(head[node]) ? source[node] : rate));
}

/** Pipes store nothing, so the heads of their nodes follow from those of the cells. */
export function nodeHeads({ head, source, pipes, exchanges }: Piping, cellHeads: Float64Array): Float64Array {
  const matrix = new Entries(head.length);
  const isFree = (node: number): boolean => Number.isNaN(head[node]);
  const right = head.map((given, node) => (isFree(node) ? source[node] : given));
  const pull = (node: number, conductance: number, towards: number): void => {
    if (!isFree(node)) return;
    matrix.add(node, node, conductance);
    right[node] += conductance * towards;
  };
  for (let node = 0; node < head.length; node++) if (!isFree(node)) matrix.add(node, node, 1);
  exchanges.conductance.forEach((conductance, k) => {
    pull(exchanges.from[k], conductance, cellHeads[exchanges.to[k]]);
  });
  pipes.conductance.forEach((conductance, k) => {
    const [from, to] = [pipes.from[k], pipes.to[k]];
    if (isFree(from) && isFree(to)) matrix.addFlux(from, to, conductance, -conductance);
    else pull(isFree(from) ? from : to, conductance, head[isFree(from) ? to : from]);
  });
  const factor = cholesky(matrix.finish(), { threads: 1 });
  const heads = new Float64Array(head.length);
  factor.apply(right, heads);
  factor.dispose();
  return heads;
}
