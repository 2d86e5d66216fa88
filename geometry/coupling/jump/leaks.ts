// Warnings of the places where water gets past the staircase of a barrier.

import { vector } from "../../../core/vectors.js";
import { elementOf, sideCentre } from "../../../meshes/elements.js";
import { isTight, warnOfBypasses } from "../leaks.js";
import type { Points } from "../points.js";
import { warn } from "../report.js";
import type { Scene } from "../scene.js";
import type { BarrierGeometry } from "./barriers.js";

export function warnOfLeaks(scene: Scene, barriers: BarrierGeometry, points: Points): void {
  const { contrast, cuts, jumps } = barriers;
  warnOfBypasses(scene, contrast, points, jumps);
  warn(
    scene,
    cuts.unheeded,
    (names) =>
      `The barrier ${names} stays open on the faces that carry a conforming fracture: let both match the rock, or neither`,
  );
  warn(
    scene,
    spanned(scene, barriers).filter((wall) => isTight(scene, contrast, wall)),
    (names) =>
      `Water passes the barrier ${names} in an element that reaches boundaries on both sides of it: use a finer mesh`,
  );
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
