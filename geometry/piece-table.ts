import type { Simplices } from "../meshes/mesh.js";
import type { Contact } from "./pairs/contact.js";

/** The columns of `Pieces` from which the shares are computed. */
export interface PieceTable {
  readonly setA: Simplices;
  readonly setB: Simplices;
  readonly count: number;
  readonly a: Uint32Array;
  readonly b: Uint32Array;
  readonly dim: Uint8Array;
  readonly carrier: Uint8Array;
  read(piece: number, out: Contact): Contact;
}
