import { List, shared } from "../../../core/arrays.js";
import type { CutCells } from "../../../geometry/cells/polyhedra.js";
import { cornerOf, type Elements, elementOf, SIDES } from "../../../meshes/elements.js";
import type { Faces } from "../../../meshes/faces.js";

/** The heads on element sides. Sides on one face share a trace, unless a lower element or a jump lies between them. */
export interface Traces {
  readonly count: number;
  /** −1 for the unused places of segments and triangles. */
  readonly ofSide: Int32Array;
  /** The first side of each trace. The nodes of pipes follow these traces, and have none. */
  readonly side: Uint32Array;
}

/** The sides of an element that is a polyhedron, or several, are those of `cut`. */
export function numberTraces(elements: Elements, faces: Faces, cutSides: Uint32Array, cut?: CutCells): Traces {
  const ofSimplices = SIDES * elements.count;
  const ofSide = shared(Int32Array, ofSimplices + (cut?.face.length ?? 0)).fill(-1);
  const ofFace = new Int32Array(cut?.faceCount ?? faces.count).fill(-1);
  const isCut = new Uint8Array(ofSide.length);
  for (const side of cutSides) isCut[side] = 1;
  const first = new List(Uint32Array, ofFace.length);
  /** `whole` is the face of the mesh that the side's own is part of, or −1. */
  const number = (side: number, face: number, whole: number): void => {
    const isAlone = isCut[side] === 1 || (whole >= 0 && faces.elementOn[whole] >= 0);
    if (isAlone || ofFace[face] < 0) {
      ofSide[side] = first.length;
      if (!isAlone) ofFace[face] = first.length;
      first.push(side);
    } else ofSide[side] = ofFace[face];
  };
  for (let e = 0; e < elements.count; e++) {
    if (cut && cut.ofCell[e] >= 0) {
      for (let k = cut.start[cut.first[e]]; k < cut.start[cut.first[e + 1]]; k++)
        number(ofSimplices + k, cut.face[k], cut.corner[k] < 0 ? -1 : faces.ofSide[SIDES * e + cut.corner[k]]);
    } else {
      for (let side = SIDES * e; side <= SIDES * e + elements.dim[e]; side++)
        number(side, faces.ofSide[side], faces.ofSide[side]);
    }
  }
  return { count: first.length, ofSide, side: first.toShared() };
}

/** The sides that the side of an element consists of: itself, unless the element is a polyhedron. */
export function partsOfSide(elements: Elements, cut: CutCells | undefined, side: number): number[] {
  const e = elementOf(side);
  if (!cut || cut.ofCell[e] < 0) return [side];
  const parts: number[] = [];
  for (let k = cut.start[cut.first[e]]; k < cut.start[cut.first[e + 1]]; k++)
    if (cut.corner[k] === cornerOf(side)) parts.push(SIDES * elements.count + k);
  return parts;
}
