// The fractures and wells of a mesh that are meshed apart from the rock, and how much of them lies outside it.
import { indicesWhere } from "../core/arrays.js";
import type { RunOptions } from "../core/run-options.js";
import { UnionFind } from "../core/union-find.js";
import { boundsOf, measureOf } from "../meshes/measure.js";
import { isBoundaryRegion, type Mesh, nodeCount, regionOf, type Simplices, simplices } from "../meshes/mesh.js";
import { sharesInside, subsetOf } from "./clip-mesh.js";
import { extentOf } from "./clip-to-bulk.js";
import { Locator } from "./locate.js";

/** What lies within this share of the rock's diagonal counts as on its boundary. */
const REACH = 1e-5;
const MOST = 0.5 + 1e-6;

export function reachOf({ xyz }: Simplices): number {
  const [x, y, z, ...far] = boundsOf(xyz);
  return REACH * Math.hypot(far[0] - x, far[1] - y, far[2] - z);
}

/**
 * By node: the part, of cells that hang together by nodes, that it belongs to. It is −1 for a part that shares nodes
 * with rock, and for one that does not belong in the rock, as a well that pierces an aquifer of triangles. Triangles
 * are rock only if they lie in an axis-parallel plane.
 */
export function looseParts(mesh: Mesh, bulk: Simplices, reach: number): Int32Array {
  const partOf = new Int32Array(nodeCount(mesh)).fill(-1);
  if (mesh.cells.every(({ count }, dim) => dim === 0 || dim >= bulk.dim || count === 0)) return partOf;
  const extent = bulk.dim === 2 ? extentOf(bulk) : undefined;
  const level = extent ? extent.min.findIndex((low, axis) => low === extent.max[axis]) : 0;
  if (level < 0) return partOf;
  const sets = new UnionFind(partOf.length);
  mesh.cells.forEach(({ nodes }, dim) => {
    for (let k = 0; k < nodes.length; k++) if (k % (dim + 1) > 0) sets.join(nodes[k - 1], nodes[k]);
  });
  const isBound = new Uint8Array(partOf.length);
  for (const node of mesh.cells[bulk.dim].nodes) isBound[sets.find(node)] = 1;
  for (let node = 0; extent && node < partOf.length; node++)
    if (Math.abs(mesh.xyz[3 * node + level] - extent.min[level]) > reach) isBound[sets.find(node)] = 1;
  for (const dim of [1, 2])
    for (const node of mesh.cells[dim].nodes) if (!isBound[sets.find(node)]) partOf[node] = sets.find(node);
  return partOf;
}

/** The regions of loose cells that have more than half of their length or area outside the rock, with that share. */
export function mostlyOutside(
  mesh: Mesh,
  bulk: Simplices,
  options: RunOptions = {},
): { name: string; share: number }[] {
  const reach = reachOf(bulk);
  const partOf = looseParts(mesh, bulk, reach);
  /** By region: its measure, and the parts that its cells have outside. One along the boundary is not really outside. */
  const sums = new Map<string, { whole: number; parts: { outside: number; corners?: Uint32Array }[] }>();
  let locator: Locator | undefined;
  const isNear = (node: number): boolean => {
    locator ??= new Locator(bulk);
    return locator.nearest(mesh.xyz[3 * node], mesh.xyz[3 * node + 1], mesh.xyz[3 * node + 2], reach) >= 0;
  };
  for (let dim = 1; dim < bulk.dim; dim++) {
    const set = simplices(mesh, dim);
    const cells = indicesWhere(
      set.count,
      (cell) => partOf[set.nodes[(dim + 1) * cell]] >= 0 && !isBoundaryRegion(regionOf(mesh, dim, cell)),
    );
    if (cells.length === 0) continue;
    sharesInside(subsetOf(set, cells), bulk, options).forEach((share, k) => {
      const [{ name }, measure] = [regionOf(mesh, dim, cells[k]), measureOf(set, cells[k])];
      const sum = sums.get(name) ?? { whole: 0, parts: [] };
      sums.set(name, sum);
      sum.whole += measure;
      if (share === 1) return;
      const corners = share < 0.5 ? set.nodes.subarray((dim + 1) * cells[k], (dim + 1) * (cells[k] + 1)) : undefined;
      sum.parts.push({ outside: (1 - share) * measure, corners });
    });
  }
  return [...sums].flatMap(([name, { whole, parts }]) => {
    const shareOf = (some: typeof parts): number => some.reduce((sum, { outside }) => sum + outside, 0) / whole;
    // Finding what is near takes a tree of the whole rock, so it waits until it can matter.
    const share = shareOf(parts) > MOST ? shareOf(parts.filter(({ corners }) => !corners?.every(isNear))) : 0;
    return share > MOST ? [{ name, share }] : [];
  });
}
