// The results on trees: lines for the VTU, rows of the balance, and tables of nodes and edges.

import { MeshBuilder } from "../../../meshes/builder.js";
import { csvLine } from "../../../meshes/formats/table.js";
import { type CellField, DIMS, type Mesh } from "../../../meshes/mesh.js";
import { type Forest, findTrees, type TreeNode } from "../../../solvers/physics/trees/forest.js";
import type { PipeFlow, Piping } from "../../../solvers/schemes/pipes.js";
import { nodeInflows } from "../../../solvers/schemes/pipes.js";
import { elevation, newSite } from "../../problem/fields/field.js";
import type { NodeAccounts } from "../../results/ledger.js";

export interface TreeFlow extends Forest {
  /** By node: its head, what it passes to the domain, and what it receives from outside the model. */
  readonly head: Float64Array;
  readonly transfer: Float64Array;
  readonly inflow: Float64Array;
  /** By edge. */
  readonly flow: Float64Array;
}

export function treeFlow({ nodes, edges }: Forest, piping: Piping, flow: PipeFlow): TreeFlow {
  const transfer = new Float64Array(nodes.length);
  for (let k = 0; k < flow.exchanged.length; k++) transfer[piping.exchanges.from[k]] += flow.exchanged[k];
  return {
    nodes,
    edges,
    head: flow.heads.slice(),
    transfer,
    inflow: nodeInflows(piping, flow),
    flow: flow.piped.slice(),
  };
}

function treeName({ name }: TreeNode): string {
  return `tree_${name.replace(/^root_/, "")}`;
}

/** A segment for each edge, and a region for each tree. Without a radius, the velocity is that for a unit area. */
export function treeMesh({ nodes, edges, head, flow }: TreeFlow, gravity: readonly number[]): Mesh {
  const builder = new MeshBuilder("trees");
  const { treeOf, leaders } = findTrees({ nodes, edges });
  for (const { position } of nodes) builder.addNode(...position);
  const field = (
    name: string,
    components: number,
    valuesOf: (edge: Forest["edges"][number], k: number) => number | number[],
  ): CellField => {
    const values = Float64Array.from(edges.flatMap(valuesOf));
    return { name, components, values: DIMS.map((dim) => (dim === 1 ? values : new Float64Array())) };
  };
  edges.forEach(({ from, to }, k) => {
    const region = builder.region(1, treeOf[from] + 1, treeName(nodes[leaders[treeOf[from]]]));
    builder.addCell(1, [from, to], k + 1, builder.label([region]));
  });
  const height = nodes.map(({ position: [x, y, z] }) => elevation(gravity, { ...newSite(), x, y, z }));
  const areaOf = (radius: number | undefined): number => (radius ? Math.PI * radius * radius : 1);
  const fields = [
    field("head", 1, ({ from, to }) => (head[from] + head[to]) / 2),
    field("pressure_head", 1, ({ from, to }) => (head[from] - height[from] + head[to] - height[to]) / 2),
    field("velocity", 3, ({ from, to, radius }, k) => {
      const along = nodes[to].position.map((x, axis) => x - nodes[from].position[axis]);
      return along.map((part) => (part / (Math.hypot(...along) || 1)) * (flow[k] / areaOf(radius)));
    }),
    field("cross_section", 1, ({ radius }) => areaOf(radius)),
    field("flow", 1, (_, k) => flow[k]),
    field("head_from", 1, ({ from }) => head[from]),
    field("head_to", 1, ({ to }) => head[to]),
  ];
  return { ...builder.finish(), fields };
}

/** An account for each root, and one for the other sources of each tree that has any. Roots of one name share one. */
export function treeAccounts({ nodes, edges }: Forest): NodeAccounts {
  const { treeOf, leaders } = findTrees({ nodes, edges });
  const accounts: NodeAccounts["accounts"][number][] = [];
  const indexOf = new Map<string, number>();
  const ofNode = Int32Array.from(nodes, (node, k) => {
    const isRoot = node.role === "root" || node.head !== undefined;
    if (!isRoot && node.source === 0) return -1;
    const [name, kind] = isRoot
      ? [node.name, "root" as const]
      : [treeName(nodes[leaders[treeOf[k]]]), "region" as const];
    if (!indexOf.has(`${kind} ${name}`)) indexOf.set(`${kind} ${name}`, accounts.push({ name, kind }) - 1);
    return indexOf.get(`${kind} ${name}`) as number;
  });
  return { accounts, ofNode };
}

export function* formatNodeResults({ nodes, head, inflow, transfer }: TreeFlow): Iterable<string> {
  yield csvLine(["id", "x", "y", "z", "role", "compartment", "head", "inflow", "transfer"]);
  yield nodes
    .map(({ id, position, role, compartment }, k) =>
      csvLine([id, ...position, role, compartment, head[k], inflow[k], transfer[k]]),
    )
    .join("");
}

export function* formatEdgeResults({ nodes, edges, flow }: TreeFlow): Iterable<string> {
  yield csvLine(["from", "to", "conductance", "flow"]);
  yield edges
    .map(({ from, to, conductance }, k) => csvLine([nodes[from].id, nodes[to].id, conductance, flow[k]]))
    .join("");
}
