// Where fractures lie in the rock without matching it, for the diffusion between the two.
import type { RunOptions } from "../../../core/run-options.js";
import { intersectSets } from "../../../geometry/intersect-sets.js";
import { type Elements, SIDES } from "../../../meshes/elements.js";
import type { FlowModel } from "../../schemes/simplex/model.js";

/** A piece of an element inside one of a dimension more. */
export interface Embedded {
  readonly lower: number;
  readonly higher: number;
  readonly measure: number;
  /** The mean distance of the higher element's points from the plane or line of the lower. */
  readonly distance: number;
}

/** The mean of |d| over its root mean square, for the distance d from a plane through or beside a simplex. */
const MEAN_OVER_RMS = 0.8;

const inner = (u: readonly number[], v: readonly number[]): number => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];

function meanDistance({ mesh, nodes, dim }: Elements, lower: number, higher: number): number {
  const offset = (place: number): number[] =>
    [0, 1, 2].map((axis) => mesh.xyz[3 * nodes[place] + axis] - mesh.xyz[3 * nodes[SIDES * lower] + axis]);
  const tangents: number[][] = [];
  const across = (vector: number[]): number[] =>
    tangents.reduce((rest, t) => rest.map((x, axis) => x - (t[axis] * inner(rest, t)) / inner(t, t)), vector);
  for (let i = 1; i <= dim[lower]; i++) tangents.push(across(offset(SIDES * lower + i)));
  const corners = Array.from({ length: dim[higher] + 1 }, (_, i) => across(offset(SIDES * higher + i)));
  const total = corners.reduce((sum, corner) => sum.map((x, axis) => x + corner[axis]));
  const squares = corners.reduce((sum, corner) => sum + inner(corner, corner), inner(total, total));
  return MEAN_OVER_RMS * Math.sqrt(squares / (corners.length * (corners.length + 1)));
}

export function findEmbedded({ elements, arms, coupling }: FlowModel, options: RunOptions): Embedded[] {
  const { sets, first } = elements;
  const found: Embedded[] = [];
  for (const dim of coupling.rows.rowCount === 0 ? [] : [1, 2]) {
    const pieces = intersectSets(sets[dim], sets[dim + 1], options);
    for (let p = 0; p < pieces.count; p++) {
      const [lower, higher] = [first[dim] + pieces.a[p], first[dim + 1] + pieces.b[p]];
      if (pieces.dim[p] !== dim || arms.start[lower + 1] > arms.start[lower]) continue;
      const measure = pieces.share[p] * pieces.measure[p];
      found.push({ lower, higher, measure, distance: meanDistance(elements, lower, higher) });
    }
  }
  return found;
}
