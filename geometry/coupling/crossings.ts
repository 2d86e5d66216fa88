// Codimension 0: where sheets of one dimension cross, overlap, or end on each other.

import { indicesWhere, List } from "../../core/arrays.js";
import { normalise, vector } from "../../core/vectors.js";
import { elementOf, SIDES, sideMeasure } from "../../meshes/elements.js";
import { outerSide } from "../../meshes/faces.js";
import { intersectSets } from "../intersect-sets.js";
import { CORNER_STRIDE, Contact, ON_B } from "../pairs/contact.js";
import { Barycentric, edgeOf } from "./element-geometry.js";
import { forEachNear } from "./near.js";
import { Points } from "./points.js";
import type { Scene } from "./scene.js";

/** `END`: a free side of the first element lies on the second. `OVERLAP`: both share a length or an area. */
export const CROSS = 0;
export const END = 1;
export const OVERLAP = 2;

/** A point for each pair of elements. Both have one dimension, whatever `Points` calls them. */
export class Crossings {
  readonly points = new Points();
  readonly kinds = new List(Uint8Array);
  /** Three entries a point: the direction of the line that two triangles share. */
  readonly directions = new List(Float64Array);

  constructor(private readonly scene: Scene) {}

  add(a: number, b: number, contact: Contact, measure: number, kind: number): void {
    const { elements } = this.scene;
    this.points.add(a, b, contact, measure);
    this.kinds.push(kind);
    direction.fill(0);
    for (let i = 1; i <= elements.dim[a] && contact.dim === 1; i++) {
      const change = contact.weights[CORNER_STRIDE + i] - contact.weights[i];
      edgeOf(elements, a, i, edge);
      for (let axis = 0; axis < 3; axis++) direction[axis] += change * edge[axis];
    }
    for (const component of normalise(direction)) this.directions.push(component);
  }
}

const [direction, edge] = [vector(), vector()]; // Scratch of Crossings.add.

export function findCrossings(scene: Scene): Crossings {
  const { first } = scene.elements;
  const crossings = new Crossings(scene);
  for (const dim of [1, 2]) {
    if (dim === 2 && scene.sheets.isPlanar && scene.options.isolatesBlocks) continue;
    const parts = scene.sheets.of.subarray(first[dim], first[dim + 1]);
    if (parts.every((sheet) => sheet === parts[0])) continue;
    addPieces(scene, dim, parts, attachEnds(scene, dim, crossings), crossings);
  }
  return crossings;
}

/** The sides of segments or triangles that nothing else shares. */
export function freeSides({ elements: { first }, faces }: Scene, dim: number): Uint32Array {
  const isFree = (side: number): boolean => faces.ofSide[side] >= 0 && outerSide(faces, faces.ofSide[side]) >= 0;
  const from = SIDES * first[dim];
  return indicesWhere(SIDES * first[dim + 1] - from, (k) => isFree(from + k)).map((k) => from + k);
}

/** Returns how much of each side is attached to each sheet, under the key side × sheets + sheet. */
function attachEnds(scene: Scene, dim: number, crossings: Crossings): Map<number, number> {
  const { elements, sheets, reach } = scene;
  const covers = new Map<number, number>();
  const keys: number[] = [];
  const onContact = new Set(scene.options.touching?.sides);
  const isApart = (element: number, host: number): boolean => sheets.of[element] !== sheets.of[host];
  const from = crossings.points.count;
  forEachNear(
    scene,
    { items: freeSides(scene, dim), areSides: true },
    dim,
    isApart,
    (side, host, contact, fraction) => {
      const measure = fraction * sideMeasure(elements, side);
      if (fraction < 0.5 && measure < 10 * reach) return; // A touch at a corner.
      const key = side * sheets.count + sheets.of[host];
      covers.set(key, (covers.get(key) ?? 0) + fraction);
      if (onContact.has(side)) return; // Blocks of triangles share traces there, which a fracture may part.
      keys.push(key);
      crossings.add(elementOf(side), host, contact, measure, END);
    },
  );
  // A side along an edge of the other sheet lies against the elements on both sides of that edge.
  keys.forEach((key, k) => {
    crossings.points.measure.data[from + k] /= Math.max(1, covers.get(key) as number);
  });
  return covers;
}

function addPieces(scene: Scene, dim: number, parts: Uint32Array, attached: Map<number, number>, out: Crossings): void {
  const { elements, sheets, reach } = scene;
  const set = elements.sets[dim];
  const pieces = intersectSets(set, set, { ...scene.options, parts, skipsNeighbours: true });
  const contact = new Contact();
  const barycentric = new Barycentric(elements);
  const endsHere = (element: number, at: number, other: number): boolean => {
    for (let i = 0; i <= dim && attached.size > 0; i++) {
      if (!attached.has((SIDES * element + i) * sheets.count + sheets.of[other])) continue;
      const farthest = Math.max(contact.weights[at + i], contact.weights[contact.dim * CORNER_STRIDE + at + i]);
      if (farthest * barycentric.load(element).height(i) <= 2 * reach) return true;
    }
    return false;
  };
  for (let p = 0; p < pieces.count; p++) {
    const measure = pieces.share[p] * (pieces.dim[p] === 0 ? 1 : pieces.measure[p]);
    if (pieces.dim[p] < dim - 1 || measure === 0) continue;
    const a = elements.first[dim] + pieces.a[p];
    const b = elements.first[dim] + pieces.b[p];
    pieces.read(p, contact);
    if (contact.dim === dim) out.add(a, b, contact, measure, OVERLAP);
    else if (!endsHere(a, 0, b) && !endsHere(b, ON_B, a)) out.add(a, b, contact, measure, CROSS);
  }
}
