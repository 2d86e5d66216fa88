// A binary tree that fills a volume: each branch halves the territory of its parent.
import type { EdgeEntry, NodeEntry } from "../keys.js";
import type { Point } from "./shape.js";

export interface VesselTree {
  readonly name: string;
  readonly terminals: number;
  readonly root: Point;
  readonly head: number;
  /** Of the first edge. The others follow Murray's law: the cube of a radius is in proportion to the flow. */
  readonly radius: number;
  readonly compartment: number;
}

/** A terminal's r1, over the radius of a ball as large as its territory. Supports then overlap about threefold. */
const REACH = 1.5;
/** How far a fork lies on the way from its parent to the middle of its territory. */
const ADVANCE = 0.7;

const rounded = (value: number): number => Number(value.toFixed(3));

/** Sorts the points along their longest extent, tilted at random. */
function sortAcross(points: readonly Point[], middle: readonly number[], random: () => number): Point[] {
  const spread = middle.map((centre, axis) => points.reduce((sum, point) => sum + (point[axis] - centre) ** 2, 0));
  const longest = spread.indexOf(Math.max(...spread));
  const [a, b, c] = middle.map((_, axis) => (axis === longest ? 1 : 0.8 * (random() - 0.5)));
  return points.toSorted((p, q) => a * (p[0] - q[0]) + b * (p[1] - q[1]) + c * (p[2] - q[2]));
}

/** Adds twice as many nodes as the tree has terminals. `points` sample a territory of this volume. */
export function growTree(
  tree: VesselTree,
  { points, volume }: { readonly points: readonly Point[]; readonly volume: number },
  random: () => number,
  { nodes, edges }: { readonly nodes: NodeEntry[]; readonly edges: EdgeEntry[] },
): void {
  const { name, head, compartment } = tree;
  const r1 = rounded(REACH * Math.cbrt((3 * volume) / (4 * Math.PI * tree.terminals)));
  const add = (position: readonly number[], own: Partial<NodeEntry>): number => {
    const [x, y, z] = position.map(rounded);
    return nodes.push({ id: nodes.length, x, y, z, compartment, ...own }) - 1;
  };
  const branch = (parent: number, start: readonly number[], territory: readonly Point[], terminals: number): void => {
    const middle = start.map((_, axis) => territory.reduce((sum, point) => sum + point[axis], 0) / territory.length);
    const end = terminals === 1 ? middle : start.map((x, axis) => x + ADVANCE * (middle[axis] - x));
    const node = add(end, terminals === 1 ? { r1 } : {});
    edges.push({ from: parent, to: node, radius: rounded(tree.radius * Math.cbrt(terminals / tree.terminals)) });
    if (terminals === 1) return;
    const first = Math.min(terminals - 1, Math.max(1, Math.round(terminals * (0.4 + 0.2 * random()))));
    const sorted = sortAcross(territory, middle, random);
    const cut = Math.round((sorted.length * first) / terminals);
    branch(node, end, sorted.slice(0, cut), first);
    branch(node, end, sorted.slice(cut), terminals - first);
  };
  branch(add(tree.root, { head, name }), tree.root, points, tree.terminals);
}
