// Finds the cells of a mesh by their centroids, whatever their tags and order.

import { countUpTo } from "../../../core/timeline.js";
import { boundsOf, centroidOf } from "../../../meshes/measure.js";
import type { Simplices } from "../../../meshes/mesh.js";

/** Over the size of the mesh: a file may hold only six digits. */
const REACH = 1e-5;

/** The distance along a unit vector that no row of a structured mesh is normal to. */
const along = (p: ArrayLike<number>): number => (p[0] + Math.SQRT2 * p[1] + Math.sqrt(3) * p[2]) / Math.sqrt(6);

/** Gives the simplex whose centroid is at a point; −1 if there is none. */
export function cellFinder(set: Simplices): (point: ArrayLike<number>) => number {
  const bounds = boundsOf(set.xyz);
  const reach = REACH * Math.hypot(bounds[3] - bounds[0], bounds[4] - bounds[1], bounds[5] - bounds[2]);
  const centre = new Float64Array(3);
  const keys = Float64Array.from({ length: set.count }, (_, cell) => {
    centroidOf(set, cell, centre);
    return along(centre);
  });
  const order = Uint32Array.from(keys.keys()).sort((a, b) => keys[a] - keys[b]);
  keys.sort();
  return (point) => {
    const key = along(point);
    let [nearest, least] = [-1, reach];
    for (let k = countUpTo(keys, key - reach); keys[k] <= key + least; k++) {
      centroidOf(set, order[k], centre);
      const distance = Math.hypot(centre[0] - point[0], centre[1] - point[1], centre[2] - point[2]);
      if (distance < least) [nearest, least] = [order[k], distance];
    }
    return nearest;
  };
}
