// The faces whose elements a fracture parts. They form a staircase along it, on which the head may jump.

import { elementOf, SIDES } from "../../../meshes/elements.js";
import type { Scene } from "../scene.js";
import type { Cut, Cuts } from "./cut.js";
import type { Walls } from "./walls.js";

/** Looks at the faces of the elements that `isTouched` marks. */
export function findCuts(
  { elements, faces }: Scene,
  walls: Walls,
  isTouched: Uint8Array,
  parts: (wall: number, element: number) => boolean,
): Cuts {
  const { start, items } = faces.sidesOn;
  const isSeen = new Uint8Array(faces.count);
  const list: Cut[] = [];
  const sides: number[] = [];
  const unheeded: number[] = [];
  for (let side = 0; side < SIDES * elements.count; side++) {
    const face = faces.ofSide[side];
    if (isTouched[elementOf(side)] === 0 || face < 0 || isSeen[face] === 1) continue;
    isSeen[face] = 1;
    const from = items[start[face]];
    for (let k = start[face] + 1; k < start[face + 1]; k++) {
      const to = items[k];
      const hits = walls.between(
        elementOf(from),
        elementOf(to),
        (wall) => parts(wall, elementOf(from)) || parts(wall, elementOf(to)),
      );
      if (hits.length === 0) continue;
      if (faces.elementOn[face] >= 0) {
        unheeded.push(hits[0].wall);
        continue;
      }
      list.push({ from, to, hits, path: walls.lastPath() });
      sides.push(to);
      if (start[face + 1] - start[face] === 2) sides.push(from);
    }
  }
  return { list, sides: Uint32Array.from(sides), unheeded };
}
