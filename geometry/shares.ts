import { gather, indicesWhere } from "../core/arrays.js";
import { sortRange } from "../core/sparse.js";
import { numberRows } from "../core/tuples.js";
import type { Simplices } from "../meshes/mesh.js";
import { fullSupport, ON_B } from "./pairs/contact.js";
import type { PieceTable } from "./piece-table.js";
import { divideSeams } from "./seams.js";

const NO_NODE = 2 ** 32 - 1;

/** Pairs hold the same piece exactly if the same two faces carry it; each of n such pairs gets 1/n. */
export function divideShares(pieces: PieceTable): Float64Array {
  const { setA, setB, count, carrier } = pieces;
  const share = new Float64Array(count).fill(1);
  const inside = fullSupport(setA.dim, setB.dim);
  const onFaces = indicesWhere(count, (piece) => carrier[piece] !== inside);
  if (onFaces.length === 0) return share;

  const facesA = carryingNodes(setA, pieces.a, carrier, 0, onFaces);
  const facesB = carryingNodes(setB, pieces.b, carrier, ON_B, onFaces);
  if (setB.dim > setA.dim) identifyByPlace(setB.xyz, facesB);
  const keys = new Float64Array(8 * onFaces.length);
  for (let k = 0; k < onFaces.length; k++) {
    sortRange(facesA, 4 * k, 4 * k + 4);
    sortRange(facesB, 4 * k, 4 * k + 4);
    let differ = 4 * k;
    while (differ < 4 * k + 3 && facesA[differ] === facesB[differ]) differ++;
    const flip = setA === setB && facesA[differ] > facesB[differ] ? 4 : 0; // Within one set, a pair has no order.
    for (let i = 0; i < 4; i++) {
      keys[8 * k + flip + i] = facesA[4 * k + i];
      keys[8 * k + 4 - flip + i] = facesB[4 * k + i];
    }
  }
  const { count: distinct, numberOf } = numberRows(keys, 8);
  const holders = new Uint32Array(distinct);
  for (const number of numberOf) holders[number]++;
  for (let k = 0; k < onFaces.length; k++) share[onFaces[k]] = 1 / holders[numberOf[k]];
  if (setB.dim > setA.dim && setA.dim > 0) divideSeams(pieces, onFaces, share);
  return share;
}

/** Four entries for each chosen piece: the nodes of the face that carries it, and NO_NODE for the others. */
function carryingNodes(
  { dim, nodes }: Simplices,
  simplexOf: Uint32Array,
  carrier: Uint8Array,
  firstBit: number,
  chosen: Uint32Array,
): Uint32Array {
  const faces = new Uint32Array(4 * chosen.length).fill(NO_NODE);
  for (let k = 0; k < chosen.length; k++) {
    for (let i = 0; i <= dim; i++) {
      if (carrier[chosen[k]] & (1 << (firstBit + i))) faces[4 * k + i] = nodes[simplexOf[chosen[k]] * (dim + 1) + i];
    }
  }
  return faces;
}

/** Gives nodes at one place one number, so that blocks of a bulk that are not glued still share their faces. */
function identifyByPlace(xyz: Float64Array, faces: Uint32Array): void {
  const slot = new Int32Array(xyz.length / 3).fill(-1);
  const used: number[] = [];
  for (const node of faces) if (node !== NO_NODE && slot[node] < 0) slot[node] = used.push(node) - 1;
  const { numberOf } = numberRows(gather(xyz, used, 3), 3);
  for (let k = 0; k < faces.length; k++) if (faces[k] !== NO_NODE) faces[k] = numberOf[slot[faces[k]]];
}
