// The second step of the cut. A face is split once, by the cuts of all its elements, so they all see the same pieces.

import type { Groups } from "../../core/arrays.js";
import { indicesWhere } from "../../core/arrays.js";
import type { Job } from "../../core/pool.js";
import type { Elements } from "../../meshes/elements.js";
import { cornerOf, elementOf, SIDES } from "../../meshes/elements.js";
import type { Faces } from "../../meshes/faces.js";
import { Barycentric } from "../coupling/element-geometry.js";
import type { Cutting } from "./cover.js";
import { CoverFinder } from "./cover.js";
import type { Cutters } from "./cutters.js";
import { hasBothSigns, zeroSide } from "./cutters.js";
import type { Polytope } from "./polytope.js";
import { simplexOf, split } from "./polytope.js";
import type { Beside, SubFaceTable } from "./sub-faces.js";
import { normalOf, SubFaceList, sideNormal } from "./sub-faces.js";

export interface FaceWork {
  readonly cutting: Cutting;
  readonly sidesOn: Groups;
  readonly elementOn: Int32Array;
  readonly cutters: Cutters;
  readonly onSides: Cutters;
  readonly rims: Cutters;
  /** The faces that may be split or covered, `chunkLength` to a chunk. */
  readonly chosen: Uint32Array;
  readonly chunkLength: number;
}

/** A piece of a face, with the mask of the sub-cell behind each of the face's sides. */
export interface Piece {
  readonly facet: Polytope;
  readonly masks: readonly number[];
}

/** The faces that a function splits or vanishes on. */
export function facesToCut(
  { count, dim }: Elements,
  faces: Faces,
  splitting: readonly Cutters[],
  onSides: Cutters,
): Uint32Array {
  const isChosen = new Uint8Array(faces.count);
  for (let e = 0; e < count; e++) {
    for (const { start, values } of splitting) {
      for (let k = start[e]; k < start[e + 1]; k++)
        for (let i = 0; i <= dim[e]; i++)
          if (hasBothSigns(values, SIDES * k, i)) isChosen[faces.ofSide[SIDES * e + i]] = 1;
    }
    for (let k = onSides.start[e]; k < onSides.start[e + 1]; k++)
      isChosen[faces.ofSide[SIDES * e + zeroSide(onSides.values, SIDES * k)]] = 1;
  }
  return indicesWhere(faces.count, (face) => isChosen[face] === 1);
}

/** Sets a bit in the mask of one side where a function is positive. `side` is −1 for no mask. */
export function splitByOne(pieces: readonly Piece[], values: ArrayLike<number>, side: number, bit: number): Piece[] {
  const next: Piece[] = [];
  for (const { facet, masks } of pieces) {
    const [negative, positive] = split(facet, values, 0);
    if (negative) next.push({ facet: negative, masks });
    if (positive) next.push({ facet: positive, masks: side < 0 ? masks : masks.with(side, masks[side] | (1 << bit)) });
  }
  return next;
}

const onFace = new Float64Array(SIDES); // Scratch of splitPieces.

/** `places` lead from an element's nodes to those of the face's first. `side` is its index on the face, or −1 for no mask. */
function splitPieces(
  pieces: Piece[],
  { start, values }: Cutters,
  element: number,
  places: readonly number[],
  side: number,
): Piece[] {
  let all = pieces;
  for (let k = start[element]; k < start[element + 1]; k++) {
    onFace.fill(0);
    for (let i = 0; i < SIDES; i++) if (places[i] >= 0) onFace[places[i]] = values[SIDES * k + i];
    all = splitByOne(all, onFace, side, k - start[element]);
  }
  return all;
}

function cutFace(work: FaceWork, face: number, covers: CoverFinder, barycentric: Barycentric, out: SubFaceList): void {
  const { nodes, dim } = work.cutting.elements;
  const sides = work.sidesOn.items.subarray(work.sidesOn.start[face], work.sidesOn.start[face + 1]);
  const owner = elementOf(sides[0]);
  let pieces: Piece[] = [{ facet: simplexOf(dim[owner], cornerOf(sides[0])), masks: Array.from(sides, () => 0) }];
  const besides: Beside[] = [];
  const patches: number[] = [];
  let facing: Float64Array | undefined;
  sides.forEach((side, k) => {
    const [element, corner] = [elementOf(side), cornerOf(side)];
    const places = [-1, -1, -1, -1];
    for (let i = 0; i <= dim[owner]; i++)
      for (let j = 0; i !== corner && j <= dim[owner]; j++)
        if (nodes[SIDES * owner + j] === nodes[SIDES * element + i]) places[i] = j;
    pieces = splitPieces(splitPieces(pieces, work.cutters, element, places, k), work.rims, element, places, -1);
    const carry = (point: Float64Array): number[] => places.map((place) => (place < 0 ? 0 : point[place]));
    besides.push({ element, corner, mask: 0, carry, normal: sideNormal(barycentric.load(element), corner) });
    const { start, patch, values } = work.onSides;
    for (let at = start[element]; at < start[element + 1]; at++) {
      if (zeroSide(values, SIDES * at) !== corner || patches.includes(patch[at])) continue;
      patches.push(patch[at]);
      facing ??= normalOf(barycentric, values, SIDES * at, dim[owner]);
    }
  });
  const mayBeCovered = facing !== undefined && sides.length === 2 && work.elementOn[face] < 0;
  const centre = new Float64Array(SIDES);
  covers.metric.load(owner);
  for (const { facet, masks } of pieces) {
    const own = besides.map((beside, k) => ({ ...beside, mask: masks[k] }));
    const cover = mayBeCovered ? covers.of(facet, owner, patches, facing as Float64Array) : undefined;
    if (cover && cover.covered > 0) out.addFacet(own, cover);
    else if (pieces.length > 1) out.addOpen(own, covers.metric.measure(facet, centre), centre);
  }
}

export const cutFacesJob: Job<FaceWork, SubFaceTable> = {
  module: import.meta.url,
  name: "cutFacesJob",
  prepare(work) {
    const [covers, barycentric] = [new CoverFinder(work.cutting), new Barycentric(work.cutting.elements)];
    return (chunk) => {
      const out = new SubFaceList();
      for (const face of work.chosen.subarray(chunk * work.chunkLength, (chunk + 1) * work.chunkLength))
        cutFace(work, face, covers, barycentric, out);
      return out.table;
    };
  },
};
