// The top of a mesh of triangles or tetrahedra: the highest of its outer sides over each point of the map.
import RBush, { type BBox } from "rbush";
import { boundsOf } from "./measure.js";
import type { Simplices } from "./mesh.js";
import { adjacency } from "./topology.js";

/** How far beside the mesh a point may lie, over the mesh's size. */
const REACH = 1e-9;

/** The height along the axis `up` over or under a point; NaN beside the mesh. */
export function topSurface(set: Simplices, up: number): (point: readonly number[]) => number {
  const { dim, xyz, nodes } = set;
  const bounds = boundsOf(xyz);
  const extent = (axis: number): number => bounds[3 + axis] - bounds[axis];
  const [u, v] = [0, 1, 2].filter((axis) => axis !== up).sort((a, b) => extent(b) - extent(a));
  const reach = REACH * extent(u) + 4 * Number.EPSILON * Math.max(...bounds.map(Math.abs));
  const { start, items } = adjacency(set).sidesOn;
  const sides: (BBox & { corners: number[] })[] = [];
  for (let face = 0; face + 1 < start.length; face++) {
    if (start[face + 1] - start[face] !== 1) continue;
    const [side, opposite] = [items[start[face]], items[start[face]] % (dim + 1)];
    const corners = [...nodes.subarray(side - opposite, side - opposite + dim + 1)].filter((_, i) => i !== opposite);
    const [us, vs] = [u, v].map((axis) => corners.map((node) => xyz[3 * node + axis]));
    const [minY, maxY] = dim === 3 ? [Math.min(...vs), Math.max(...vs)] : [0, 0];
    sides.push({ minX: Math.min(...us), maxX: Math.max(...us), minY, maxY, corners });
  }
  const tree = new RBush<(typeof sides)[number]>().load(sides);
  return (point) => {
    const [x, y] = [point[u], dim === 3 ? point[v] : 0];
    let top = -Infinity;
    for (const { corners, minX, maxX, minY, maxY } of tree.search({
      minX: x - reach,
      maxX: x + reach,
      minY: y - reach,
      maxY: y + reach,
    })) {
      // Barycentric coordinates on the map, times the side's area or length there.
      const weights = corners.map((_, i) => {
        const [a, b] = [3 * corners[(i + 1) % dim], 3 * corners[(i + 2) % dim]];
        return dim === 2
          ? (i === 0 ? 1 : -1) * (xyz[a + u] - x)
          : (xyz[a + u] - x) * (xyz[b + v] - y) - (xyz[a + v] - y) * (xyz[b + u] - x);
      });
      const whole = weights.reduce((sum, weight) => sum + weight);
      const slack = reach * (dim === 2 ? 1 : maxX - minX + maxY - minY);
      if (Math.abs(whole) <= slack || weights.some((weight) => weight * Math.sign(whole) < -slack)) continue;
      const heights = corners.map((node) => xyz[3 * node + up]);
      top = Math.max(
        top,
        heights[0] + weights.reduce((sum, weight, i) => sum + (weight / whole) * (heights[i] - heights[0]), 0),
      );
    }
    return top === -Infinity ? Number.NaN : top;
  };
}
