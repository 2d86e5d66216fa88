// Where fractures lie in the rock without matching it, for the diffusion between the two.

import type { RunOptions } from "../../../core/run-options.js";
import { cellAt } from "../../../geometry/cells/polyhedra.js";
import { sizeOf } from "../../../geometry/coupling/element-geometry.js";
import { intersectSets } from "../../../geometry/intersect-sets.js";
import { CORNER_STRIDE, Contact, ON_B } from "../../../geometry/pairs/contact.js";
import { type Elements, SIDES } from "../../../meshes/elements.js";
import { elementOfSide } from "../../schemes/simplex/cells.js";
import type { FlowModel } from "../../schemes/simplex/model.js";

/** A piece of a cell inside one of a dimension more, or on a wall of it. */
export interface Embedded {
  /** That wall, as a side. */
  readonly wall?: number;
  /** The trace that the piece has on it, and its share of the wall. */
  readonly trace?: number;
  readonly share?: number;
  readonly lower: number;
  readonly higher: number;
  readonly measure: number;
  /** The mean distance of the higher element's points from the plane or line of the lower. */
  readonly distance: number;
  /** Unless the lower is a fracture in the higher: whether it is a well, or crosses one of its own dimension. */
  readonly kind?: "well" | "crossing";
  /** Where it passes through the other: the same distance, of its own points. */
  readonly ownDistance?: number;
  /** Where conduits cross and both are cut: the side of the lower along the line. */
  readonly ownWall?: number;
}

/** The dimensions of two elements, and of their contact. */
const MEETINGS: readonly { own: number; other: number; dim: number; kind?: Embedded["kind"] }[] = [
  { own: 1, other: 2, dim: 1 },
  { own: 2, other: 3, dim: 2 },
  { own: 1, other: 3, dim: 1, kind: "well" },
  { own: 1, other: 2, dim: 0, kind: "well" },
  { own: 1, other: 1, dim: 0, kind: "crossing" },
  { own: 2, other: 2, dim: 1, kind: "crossing" },
];

/** The mean of |d| over its root mean square, for the distance d from a plane through or beside a simplex. */
const MEAN_OVER_RMS = 0.8;

/** Of an element's size. A stiffer link of traces that do not match would conduct along their line. */
const TRACE_DEPTH = 0.05;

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

export function findEmbedded({ elements, cells, arms, coupling }: FlowModel, options: RunOptions): Embedded[] {
  const { sets, first } = elements;
  const found: Embedded[] = [];
  const { cells: cut } = coupling;
  const walled = new Set<number>();
  const pairOf = (a: number, b: number): number => Math.min(a, b) * elements.count + Math.max(a, b);
  const hasWalls = new Uint8Array(elements.count);
  for (let w = 0; cut && w + 1 < cut.walls.start.length; w++) {
    const { start, sides, element, measure, weights } = cut.walls;
    if (cut.face[sides[2 * w]] === cut.face[sides[2 * w + 1]]) continue;
    const whole = measure.subarray(start[w], start[w + 1]).reduce((sum, part) => sum + part);
    for (const side of [sides[2 * w], sides[2 * w + 1]]) {
      const higher = cut.cell[cut.owner[side]];
      for (let piece = start[w]; piece < start[w + 1]; piece++) {
        if (elements.dim[cut.element[higher]] > elements.dim[element[piece]]) hasWalls[element[piece]] = 1;
        else walled.add(pairOf(element[piece], cut.element[higher]));
        const lower = cellAt(cut, element[piece], weights, SIDES * piece);
        const share = (measure[piece] * cut.sideMeasure[side]) / whole;
        found.push({ lower, higher, measure: share, distance: 0, wall: SIDES * elements.count + side });
      }
    }
  }
  coupling.junctions?.measure.forEach((measure, piece) => {
    const [ownWall, wall] = coupling.junctions?.sides.subarray(2 * piece, 2 * piece + 2) ?? [];
    if (ownWall < 0 || wall < 0) return;
    const [one, other] = [elementOfSide(cells, ownWall), elementOfSide(cells, wall)];
    const [ownDistance, distance] = [TRACE_DEPTH * sizeOf(elements, one), TRACE_DEPTH * sizeOf(elements, other)];
    walled.add(pairOf(one, other));
    const [lower, higher] = [cells.ofSide[ownWall], cells.ofSide[wall]];
    found.push({ lower, higher, measure, kind: "crossing", wall, ownWall, distance, ownDistance });
  });
  const liesIn = new Uint8Array(elements.count);
  const [contact, centre] = [new Contact(), new Float64Array(CORNER_STRIDE)];
  for (const { own, other, dim, kind } of coupling.rows.rowCount === 0 ? [] : MEETINGS) {
    const pieces = intersectSets(sets[own], sets[other], { ...options, skipsNeighbours: kind === "crossing" });
    for (let p = 0; p < pieces.count; p++) {
      const [lower, higher] = [first[own] + pieces.a[p], first[other] + pieces.b[p]];
      if (pieces.dim[p] !== dim || walled.has(pairOf(lower, higher))) continue;
      const isJoined = hasWalls[lower] || arms.start[lower + 1] > arms.start[lower];
      if (kind !== "crossing" && (isJoined || (kind === "well" && liesIn[lower]))) continue;
      if (!kind) liesIn[lower] = 1;
      const measure = pieces.share[p] * (dim === 0 ? 1 : pieces.measure[p]);
      const { count, weights } = pieces.read(p, contact);
      centre.fill(0);
      for (let k = 0; k < CORNER_STRIDE * count; k++) centre[k % CORNER_STRIDE] += weights[k] / count;
      found.push({
        lower: cellAt(cut, lower, centre, 0),
        higher: cellAt(cut, higher, centre, ON_B),
        measure,
        kind,
        distance: meanDistance(elements, lower, higher),
        ownDistance: dim < own ? meanDistance(elements, higher, lower) : 0,
      });
    }
  }
  return found;
}
