import { measureAt } from "../../meshes/measure.js";
import type { Simplices } from "../../meshes/mesh.js";
import { CORNER_STRIDE, type Contact, MAX_CORNERS, MAX_SPLIT_CORNERS, splitContact } from "./contact.js";

const offsets = new Float64Array(3 * MAX_CORNERS); // Scratch: the corners, relative to the first node of A.
const split = new Uint8Array(MAX_SPLIT_CORNERS);
const part = new Uint32Array(4);

/** Writes a contact's corners relative to the first node of simplex a, which costs no accuracy in map coordinates. */
export function cornerOffsets(contact: Contact, { dim, xyz, nodes }: Simplices, a: number, out: Float64Array): void {
  const origin = 3 * nodes[a * (dim + 1)];
  for (let c = 0; c < contact.count; c++) {
    for (let axis = 0; axis < 3; axis++) {
      let sum = 0;
      for (let i = 1; i <= dim; i++) {
        sum += contact.weights[c * CORNER_STRIDE + i] * (xyz[3 * nodes[a * (dim + 1) + i] + axis] - xyz[origin + axis]);
      }
      out[3 * c + axis] = sum;
    }
  }
}

/** Length, area or volume of a contact on simplex a of `set`; 0 for a point. */
export function contactMeasure(contact: Contact, set: Simplices, a: number): number {
  const { dim } = contact;
  if (dim <= 0) return 0;
  if (dim === 2 && set.dim === 2) return areaFraction(contact) * measureAt(set.xyz, set.nodes, 3 * a, 2);
  cornerOffsets(contact, set, a, offsets);
  let measure = 0;
  for (let s = splitContact(contact, split) - 1; s >= 0; s--) {
    for (let i = 0; i <= dim; i++) part[i] = split[s * (dim + 1) + i];
    measure += measureAt(offsets, part, 0, dim);
  }
  return measure;
}

/** The share of triangle A that a polygon covers. */
function areaFraction({ count, weights }: Contact): number {
  let sum = 0;
  for (let at = CORNER_STRIDE; at < (count - 1) * CORNER_STRIDE; at += CORNER_STRIDE) {
    const next = at + CORNER_STRIDE;
    sum +=
      (weights[at + 1] - weights[1]) * (weights[next + 2] - weights[2]) -
      (weights[at + 2] - weights[2]) * (weights[next + 1] - weights[1]);
  }
  return Math.abs(sum);
}
