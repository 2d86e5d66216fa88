// Warnings of the places where water gets past a barrier, although the user may expect it not to.

import { indicesWhere } from "../../../core/arrays.js";
import { vector } from "../../../core/vectors.js";
import { elementOf, SIDES, sideCentre } from "../../../meshes/elements.js";
import { Barycentric } from "../element-geometry.js";
import { onHigher, type Points } from "../points.js";
import { warn } from "../report.js";
import type { Scene } from "../scene.js";
import type { BarrierGeometry } from "./barriers.js";

/** A leak is worth a warning if the fracture resists like this many elements of rock. */
const OVERLOOKED_BLOCKAGE = 30;

export function warnOfLeaks(scene: Scene, barriers: BarrierGeometry, points: Points): void {
  const { elements, sheets, options } = scene;
  const { contrast, cuts, jumps } = barriers;
  const isTight = (e: number): boolean => contrast.blockage[sheets.of[e]] > OVERLOOKED_BLOCKAGE;
  const isOverlooked = (e: number): boolean =>
    jumps[sheets.of[e]] === 0 && contrast.area[sheets.of[e]] > 0 && isTight(e);
  warn(scene, indicesWhere(elements.first[3], isOverlooked), (names) =>
    options.like
      ? `${names} became a barrier after the start, but the head stays continuous across it: use coupling: jump`
      : `The coupling ${scene.method} lets water pass freely across ${names}, which would hold it back: use auto or jump`,
  );
  warn(
    scene,
    cuts.unheeded,
    (names) =>
      `The barrier ${names} stays open on the faces that carry a conforming fracture: let both match the rock, or neither`,
  );
  warn(
    scene,
    piercedAtNodes(scene, barriers).filter(isTight),
    (names) =>
      `Water passes the barrier ${names} in fractures that share its nodes: to have them cut, mesh them apart from it`,
  );
  warn(
    scene,
    spanned(scene, barriers).filter(isTight),
    (names) =>
      `Water passes the barrier ${names} in an element that reaches boundaries on both sides of it: use a finer mesh`,
  );
  warn(
    scene,
    bypassed(scene, points),
    (names) =>
      `The barrier ${names} lies on a boundary whose condition acts on the rock directly: use a robin condition instead`,
  );
}

/** The walls that share a side with two elements of a fracture that they would cut. */
function piercedAtNodes({ elements, faces }: Scene, { walls, contrast }: BarrierGeometry): Uint32Array {
  const { start, items } = faces.sidesOn;
  const countsAt = (face: number, wall: number): boolean => {
    if (start[face + 1] - start[face] < 4 || faces.elementOn[face] >= 0) return false;
    return (
      items.subarray(start[face], start[face + 1]).filter((side) => contrast.cuts(wall, elementOf(side))).length >= 2
    );
  };
  return walls.members.filter((wall) => {
    for (let i = 0; i <= elements.dim[wall]; i++) if (countsAt(faces.ofSide[SIDES * wall + i], wall)) return true;
    return false;
  });
}

/** The walls between two sides of one element that belong to different boundaries. */
function spanned({ elements, options }: Scene, barriers: BarrierGeometry): number[] {
  const seen = new Map<number, { side: number; boundary: number }>();
  const [here, there] = [vector(), vector()];
  const found: number[] = [];
  (barriers.jumps.includes(1) ? (options.boundarySides ?? []) : []).forEach((sides, boundary) => {
    for (const side of sides) {
      const earlier = seen.get(elementOf(side));
      seen.set(elementOf(side), earlier ?? { side, boundary });
      if (!earlier || earlier.boundary === boundary) continue;
      sideCentre(elements, side, here);
      sideCentre(elements, earlier.side, there);
      for (const { wall } of barriers.walls.beyond(here, there, (other) => barriers.shields(other, elementOf(side))))
        found.push(wall);
    }
  });
  return found;
}

/** The tight elements on outer sides that have a condition. */
function bypassed({ elements, medium, options }: Scene, points: Points): number[] {
  if (!points.sides.view().includes(1)) return [];
  const held = new Set(options.boundarySides?.flatMap((sides) => [...sides]));
  const barycentric = new Barycentric(elements);
  const found: number[] = [];
  for (let p = 0; p < points.count; p++) {
    if (points.sides.data[p] === 2) continue;
    const [lower, host] = [points.lower.data[p], points.higher.data[p]];
    const weights = points.weights.data.subarray(onHigher(p), onHigher(p) + elements.dim[host] + 1);
    const i = weights.indexOf(Math.min(...weights));
    if (!held.has(SIDES * host + i)) continue;
    const inward = barycentric.load(host).gradients[i];
    const rock = medium.crossSection[host] * medium.conductivity(host, inward, inward) * barycentric.height(i);
    if (rock > medium.exchangeOf(lower, host)) found.push(lower);
  }
  return found;
}
