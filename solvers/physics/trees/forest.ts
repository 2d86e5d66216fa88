import { UnionFind } from "../../../core/union-find.js";

export interface TreeNode {
  readonly id: string;
  readonly position: readonly [x: number, y: number, z: number];
  /** A root's head is prescribed, or its source is. Only terminals exchange water with the domain. */
  readonly role: "root" | "junction" | "terminal";
  readonly head?: number;
  /** A volume per time. */
  readonly source: number;
  /** Counts from 0. */
  readonly compartment: number;
  /** What the balance calls a root. */
  readonly name: string;
}

export interface TreeEdge {
  /** Indices of the nodes. A flow is positive from the first to the second. */
  readonly from: number;
  readonly to: number;
  /** The flow per difference of head. */
  readonly conductance: number;
  readonly radius?: number;
}

/** Vessel trees or well networks. They may hold loops, and several roots each. */
export interface Forest {
  readonly nodes: readonly TreeNode[];
  readonly edges: readonly TreeEdge[];
}

export interface Trees {
  /** By node. */
  readonly treeOf: Uint32Array;
  /** By tree: its first root, or its first node if it has none. */
  readonly leaders: readonly number[];
}

export function findTrees({ nodes, edges }: Forest): Trees {
  const parts = new UnionFind(nodes.length);
  for (const { from, to } of edges) parts.join(from, to);
  const { setOf: treeOf } = parts.number();
  const leaders: number[] = [];
  nodes.forEach(({ role }, node) => {
    const leader = leaders[treeOf[node]];
    if (leader === undefined || (role === "root" && nodes[leader].role !== "root")) leaders[treeOf[node]] = node;
  });
  return { treeOf, leaders };
}

export interface Fluid {
  readonly viscosity: number;
  /** Pressure over head. */
  readonly specific_weight: number;
}

/** Poiseuille's law, integrated along a pipe whose radius changes linearly from a to b. */
export function poiseuille({ viscosity, specific_weight }: Fluid, length: number, a: number, b = a): number {
  const fourthPower = (3 * (a * b) ** 3) / (a * a + a * b + b * b);
  return (Math.PI * specific_weight * fourthPower) / (8 * viscosity * length);
}
