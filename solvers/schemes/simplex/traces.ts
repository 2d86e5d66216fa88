import { List, shared } from "../../../core/arrays.js";
import { type Elements, SIDES } from "../../../meshes/elements.js";
import type { Faces } from "../../../meshes/faces.js";

/** The heads on element sides. Sides on one face share a trace, unless a lower element or a jump lies between them. */
export interface Traces {
  readonly count: number;
  /** −1 for the unused places of segments and triangles. */
  readonly ofSide: Int32Array;
  /** The first side of each trace. The nodes of pipes follow these traces, and have none. */
  readonly side: Uint32Array;
}

export function numberTraces(elements: Elements, faces: Faces, cutSides: Uint32Array): Traces {
  const ofSide = shared(Int32Array, SIDES * elements.count).fill(-1);
  const ofFace = new Int32Array(faces.count).fill(-1);
  const isCut = new Uint8Array(ofSide.length);
  for (const side of cutSides) isCut[side] = 1;
  const first = new List(Uint32Array, faces.count);
  for (let side = 0; side < ofSide.length; side++) {
    const face = faces.ofSide[side];
    if (face < 0) continue;
    const isAlone = isCut[side] === 1 || faces.elementOn[face] >= 0;
    if (isAlone || ofFace[face] < 0) {
      ofSide[side] = first.length;
      if (!isAlone) ofFace[face] = first.length;
      first.push(side);
    } else ofSide[side] = ofFace[face];
  }
  return { count: first.length, ofSide, side: first.toShared() };
}
