// What an advancing front needs of a bulk: its neighbours, its outer elements, and a way to find a start.
import { type Groups, indicesWhere } from "../../core/arrays.js";
import { boundsOf } from "../../meshes/measure.js";
import type { Simplices } from "../../meshes/mesh.js";
import { adjacency } from "../../meshes/topology.js";
import type { Bih } from "./bih.js";
import { treeOverSome } from "./box-search.js";
import { boxesOf } from "./boxes.js";

/** An `Adjacency` in which side i of simplex s is item `stride` × (`first` + s) + i. It may cover other simplices too. */
export interface BulkSides {
  readonly faceOf: Int32Array | Uint32Array;
  readonly sidesOn: Groups;
  readonly stride: number;
  readonly first: number;
}

export interface FrontBulk extends BulkSides {
  /** Over the outer elements: those with a face that does not join exactly two. */
  readonly outer: Bih;
  readonly bounds: ArrayLike<number>;
  /** Of all elements, where starts are found by the full search of thesis section 4.2: a scan of all boxes. */
  readonly boxes?: Float64Array;
}

export function prepareFrontBulk(set: Simplices, scansAll: boolean, sidesAtHand?: BulkSides): FrontBulk {
  const sides = sidesAtHand ?? { ...adjacency(set), stride: set.dim + 1, first: 0 };
  const outer = treeOverSome(set, outerElements(sides, set.count));
  return { ...sides, outer, bounds: boundsOf(outer.boxes), boxes: scansAll ? boxesOf(set) : undefined };
}

function outerElements({ sidesOn: { start, items }, stride, first }: BulkSides, count: number): Uint32Array {
  const isOuter = new Uint8Array(count);
  for (let face = 0; face + 1 < start.length; face++) {
    if (start[face + 1] - start[face] === 2) continue;
    for (let k = start[face]; k < start[face + 1]; k++) {
      const s = Math.floor(items[k] / stride) - first;
      if (s >= 0 && s < count) isOuter[s] = 1;
    }
  }
  return indicesWhere(count, (s) => isOuter[s] === 1);
}

/** Whether a front can carry these sets through a bulk: tetrahedra, or triangles in their plane, normal to an axis. */
export function canAdvance(bulk: Simplices, components: readonly Simplices[]): boolean {
  if (bulk.dim !== 2) return bulk.dim === 3;
  return [2, 1, 0].some((axis) => {
    const level = bulk.xyz[3 * bulk.nodes[0] + axis];
    return [bulk, ...components].every(({ xyz, nodes }) => nodes.every((node) => xyz[3 * node + axis] === level));
  });
}
