// Where fractures lie in the rock without matching it, for the diffusion between the two.

import type { RunOptions } from "../../../core/run-options.js";
import { cellAt } from "../../../geometry/cells/polyhedra.js";
import { intersectSets } from "../../../geometry/intersect-sets.js";
import { CORNER_STRIDE, Contact, ON_B } from "../../../geometry/pairs/contact.js";
import { type Elements, SIDES } from "../../../meshes/elements.js";
import type { FlowModel } from "../../schemes/simplex/model.js";

/** A piece of a cell inside one of a dimension more, or on a wall of it. */
export interface Embedded {
  /** That wall, as a side. */
  readonly wall?: number;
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
  const { cells: cut } = coupling;
  const hasWalls = new Uint8Array(elements.count);
  for (let w = 0; cut && w + 1 < cut.walls.start.length; w++) {
    const { start, sides, element, measure, weights } = cut.walls;
    const whole = measure.subarray(start[w], start[w + 1]).reduce((sum, part) => sum + part);
    for (const side of [sides[2 * w], sides[2 * w + 1]]) {
      const higher = cut.cell[cut.owner[side]];
      for (let piece = start[w]; piece < start[w + 1]; piece++) {
        if (elements.dim[cut.element[higher]] > elements.dim[element[piece]]) hasWalls[element[piece]] = 1;
        const lower = cellAt(cut, element[piece], weights, SIDES * piece);
        const share = (measure[piece] * cut.sideMeasure[side]) / whole;
        found.push({ lower, higher, measure: share, distance: 0, wall: SIDES * elements.count + side });
      }
    }
  }
  const [contact, centre] = [new Contact(), new Float64Array(CORNER_STRIDE)];
  for (const dim of coupling.rows.rowCount === 0 ? [] : [1, 2]) {
    const pieces = intersectSets(sets[dim], sets[dim + 1], options);
    for (let p = 0; p < pieces.count; p++) {
      const [lower, higher] = [first[dim] + pieces.a[p], first[dim + 1] + pieces.b[p]];
      if (pieces.dim[p] !== dim || hasWalls[lower] || arms.start[lower + 1] > arms.start[lower]) continue;
      const measure = pieces.share[p] * pieces.measure[p];
      const { count, weights } = pieces.read(p, contact);
      centre.fill(0);
      for (let k = 0; k < CORNER_STRIDE * count; k++) centre[k % CORNER_STRIDE] += weights[k] / count;
      const distance = meanDistance(elements, lower, higher);
      found.push({
        lower: cellAt(cut, lower, centre, 0),
        higher: cellAt(cut, higher, centre, ON_B),
        measure,
        distance,
      });
    }
  }
  return found;
}
