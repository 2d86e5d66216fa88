// The simplices that hold a point, up to rounding.
import { List, range } from "../../../core/arrays.js";
import { buildBih, searchBih } from "../../../geometry/search/bih.js";
import { boxesOf } from "../../../geometry/search/boxes.js";
import { boundsOf, measureAt } from "../../../meshes/measure.js";
import type { Simplices } from "../../../meshes/mesh.js";

const ROUNDING = 1e-8;

export function longestSide(xyz: Float64Array): number {
  const box = boundsOf(xyz);
  return Math.max(box[3] - box[0], box[4] - box[1], box[5] - box[2]);
}

export interface Holder {
  readonly simplex: number;
  /** The barycentric coordinates of the point. */
  readonly weights: readonly number[];
}

/** A point divides a simplex into parts whose measures sum to the whole only if it lies within. */
export function holderSearch(set: Simplices): (point: readonly number[]) => Holder[] {
  if (set.count === 0) return () => [];
  const { dim, xyz, nodes } = set;
  const tree = buildBih(boxesOf(set));
  const reach = ROUNDING * longestSide(xyz);
  const [found, corners, order] = [new List(Uint32Array), new Float64Array(12), range(4)];
  return (point) => {
    searchBih(tree, Float64Array.from([-reach, reach].flatMap((offset) => point.map((x) => x + offset))), found);
    return [...found.view()].flatMap((simplex) => {
      const weights = Array.from({ length: dim + 1 }, (_, replaced) => {
        for (let i = 0; i <= dim; i++) {
          const node = nodes[(dim + 1) * simplex + i];
          for (let k = 0; k < 3; k++) corners[3 * i + k] = i === replaced ? point[k] : xyz[3 * node + k];
        }
        return measureAt(corners, order, 0, dim) / measureAt(xyz, nodes, (dim + 1) * simplex, dim);
      });
      return weights.reduce((sum, weight) => sum + weight) <= 1 + ROUNDING ? { simplex, weights } : [];
    });
  };
}
