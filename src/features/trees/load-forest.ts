// The `trees` of a problem, read and checked.
import { describePlace, InputError, listNames } from "../../../core/errors.js";
import { limits } from "../../../core/limits.js";
import type { RunOptions } from "../../../core/run-options.js";
import { readBytes } from "../../../meshes/formats/files.js";
import {
  type Fluid,
  type Forest,
  poiseuille,
  type TreeEdge,
  type TreeNode,
} from "../../../solvers/physics/trees/forest.js";
import type { Origin } from "../../problem/origin.js";
import type { EdgeEntry, NodeEntry, TreesEntry } from "./keys.js";
import { type Placed, parseEdges, parseNodes, parseSwc, type TreeEntries } from "./tree-files.js";

export interface LoadedForest extends Forest {
  /** By node: what the user wrote, and where. */
  readonly entries: readonly Placed<NodeEntry>[];
}

export function loadForest(trees: TreesEntry, origin: Origin, { onWarning }: RunOptions): LoadedForest {
  const read = <Entry>(
    key: "nodes" | "edges",
    given: string | readonly Entry[] | undefined,
    parse: (bytes: Uint8Array, file: string, warn: typeof onWarning) => Placed<Entry>[],
  ): Placed<Entry>[] => {
    if (typeof given !== "string")
      return (given ?? []).map((entry, k) => ({ ...entry, place: origin.at("trees", key, k) }));
    const path = origin.resolve(given);
    return parse(readBytes(path, origin.at("trees", key)), path, onWarning);
  };
  const parts: TreeEntries[] = [
    { nodes: read("nodes", trees.nodes, parseNodes), edges: read("edges", trees.edges, parseEdges) },
    ...trees.swc.map((entry, k) => {
      const file = origin.resolve(entry.file);
      const name = entry.name ?? file.replace(/^.*[/\\]|\.[^./\\]*$/g, "");
      return parseSwc(readBytes(file, origin.at("trees", "swc", k, "file")), { ...entry, file, name });
    }),
  ];
  const entries = { nodes: parts.flatMap(({ nodes }) => nodes), edges: parts.flatMap(({ edges }) => edges) };
  if (entries.nodes.length === 0)
    throw new InputError(origin.at("trees"), "there is no node", "Give nodes and edges, or swc");
  return buildForest(entries, trees, onWarning);
}

export function buildForest(
  { nodes: entries, edges: links }: TreeEntries,
  fluid: Fluid,
  warn?: (message: string) => void,
): LoadedForest {
  const indexOf = new Map<string, number>();
  entries.forEach((entry, node) => {
    const { id, place } = entry;
    const earlier = indexOf.get(`${id}`);
    if (earlier !== undefined) {
      throw new InputError(
        place,
        `node ${id} is also at ${describePlace(entries[earlier].place)}`,
        "Give each node its own id",
      );
    }
    if (!positionOf(entry).every((x) => Math.abs(x) <= limits.coordinate))
      throw new InputError(place, `node ${id} lies too far out`, "Check its coordinates");
    indexOf.set(`${id}`, node);
  });
  const edges = links.map((link) => buildEdge(link, entries, indexOf, fluid));
  const neighbours = entries.map((): number[] => []);
  for (const { from, to } of edges) {
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  const compartments = spreadCompartments(entries, neighbours);
  const nodes = entries.map((entry, node) => buildNode(entry, new Set(neighbours[node]).size, compartments[node]));
  const doubtful = [...new Set(edges.map(({ from }) => from))].filter(
    (node) => nodes[node].role === "terminal" && nodes[node].source !== 0 && !entries[node].role,
  );
  if (doubtful.length > 0) {
    const ids = listNames(doubtful.map((node) => nodes[node].id));
    warn?.(`The nodes ${ids} have a source but are leaves, and so terminals. The role root makes a Neumann root`);
  }
  const lone = nodes.filter(({ source }, node) => neighbours[node].length === 0 && source === 0 && !entries[node].role);
  if (lone.length > 0) {
    const ids = listNames(lone.map(({ id }) => id));
    warn?.(
      `The nodes ${ids} have no edge, and as terminals pass water between the cells around them. Join or remove them`,
    );
  }
  return { nodes, edges, entries };
}

function positionOf({ x, y, z = 0 }: NodeEntry): TreeNode["position"] {
  return [x, y, z];
}

function buildNode(entry: Placed<NodeEntry>, degree: number, compartment: number): TreeNode {
  const { head, source = 0, place } = entry;
  const id = `${entry.id}`;
  if (head !== undefined && source !== 0)
    throw new InputError(place, `node ${id} has both a head and a source`, "Keep one of them");
  const role = entry.role ?? (head !== undefined ? "root" : degree <= 1 ? "terminal" : "junction");
  if (degree === 0 && role !== "terminal") {
    throw new InputError(place, `node ${id} has no edge`, "Join it to a tree, or give it the role terminal");
  }
  return { id, position: positionOf(entry), role, head, source, compartment, name: entry.name ?? `root_${id}` };
}

function buildEdge(
  edge: Placed<EdgeEntry>,
  nodes: readonly NodeEntry[],
  indexOf: Map<string, number>,
  fluid: Fluid,
): TreeEdge {
  const refuse = (fault: string, remedy: string): InputError =>
    new InputError(edge.place, `the edge from ${edge.from} to ${edge.to} ${fault}`, remedy);
  const [from, to] = [edge.from, edge.to].map((id) => {
    const node = indexOf.get(`${id}`);
    if (node === undefined) throw refuse(`names the unknown node ${id}`, "List it among the nodes, or correct the id");
    return node;
  });
  if (from === to) throw refuse("joins a node to itself", "Remove it");
  const [a, b] = [from, to].map((node) => edge.radius ?? nodes[node].radius ?? NaN);
  const radius = (a + b) / 2 || undefined;
  if (edge.conductance !== undefined) return { from, to, conductance: edge.conductance, radius };
  if (!radius) throw refuse("has neither a conductance nor a radius", "Give one of them");
  const [start, end] = [positionOf(nodes[from]), positionOf(nodes[to])];
  const length = edge.length ?? Math.hypot(...start.map((x, axis) => x - end[axis]));
  if (length === 0) throw refuse("has no length", "Merge its nodes, or give it a length or a conductance");
  const conductance = poiseuille(fluid, length, a, b);
  if (!(conductance > 0 && conductance < Infinity))
    throw refuse(`has the conductance ${conductance}`, "Check its radius");
  return { from, to, conductance, radius };
}

/** A node without a compartment takes that of the nearest node along the edges that has one, or else 0. */
function spreadCompartments(entries: readonly NodeEntry[], neighbours: readonly (readonly number[])[]): number[] {
  const compartments = entries.map(({ compartment }) => compartment);
  const queue = compartments.flatMap((compartment, node) => (compartment === undefined ? [] : node));
  for (const node of queue) {
    for (const next of neighbours[node]) {
      if (compartments[next] !== undefined) continue;
      compartments[next] = compartments[node];
      queue.push(next);
    }
  }
  return compartments.map((compartment) => compartment ?? 0);
}
