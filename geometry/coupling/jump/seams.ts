// A barrier often comes in pieces: a row of a table for each segment, or a polygon for each facet.
import { elementOf, SIDES } from "../../../meshes/elements.js";
import { type Crossings, END } from "../crossings.js";
import type { Scene } from "../scene.js";

export type Seam = readonly [number, number];

/** The pairs of sheets that share a side, or whose rims lie on each other. */
export function findSeams({ elements, faces, sheets }: Scene, { points, kinds }: Crossings): Seam[] {
  const ends = new Set<number>();
  const add = (element: number, other: number): void => {
    if (sheets.of[element] !== sheets.of[other]) ends.add(sheets.of[element] * sheets.count + sheets.of[other]);
  };
  for (let p = 0; p < points.count; p++) if (kinds.data[p] === END) add(points.lower.data[p], points.higher.data[p]);
  const { start, items } = faces.sidesOn;
  for (let side = 0; side < SIDES * elements.first[sheets.isPlanar ? 2 : 3]; side++) {
    const face = faces.ofSide[side];
    if (face >= 0) for (let k = start[face]; k < start[face + 1]; k++) add(elementOf(side), elementOf(items[k]));
  }
  return [...ends]
    .map((key): Seam => [Math.floor(key / sheets.count), key % sheets.count])
    .filter(([one, other]) => one < other && ends.has(other * sheets.count + one));
}
