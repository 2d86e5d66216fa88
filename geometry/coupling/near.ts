// What lies against an element within a small distance. Intersections are exact, but a tip that was meant to end on
// a fracture, or a channel that was meant to lie in one, misses it by rounding.

import { List } from "../../core/arrays.js";
import { cornerOf, elementOf, SIDES } from "../../meshes/elements.js";
import { outerSide } from "../../meshes/faces.js";
import { CORNER_STRIDE, Contact, ON_B } from "../pairs/contact.js";
import { buildBih, searchBih } from "../search/bih.js";
import { boxOf } from "../search/boxes.js";
import { Barycentric } from "./element-geometry.js";
import { polygonFraction } from "./points.js";
import type { Scene } from "./scene.js";

/** Whole elements, or single sides (4e + i) of elements. */
export interface Probes {
  readonly items: Uint32Array;
  readonly areSides: boolean;
}

/** `fraction` is the share of the probe that the contact covers. The contact's simplex A is the probe's element. */
export type NearVisitor = (probe: number, host: number, contact: Contact, fraction: number) => void;

/**
 * Visits the probes that lie flat against a host of dimension `dim`, and clips them to it. Flat means within the
 * scene's reach of a segment's line, a triangle's plane, or the plane of a tetrahedron's outer side.
 */
export function forEachNear(
  scene: Scene,
  probes: Probes,
  dim: number,
  accepts: (element: number, host: number) => boolean,
  visit: NearVisitor,
): void {
  if (probes.items.length === 0) return;
  const { first, sets } = scene.elements;
  const tree = buildBih(probeBoxes(scene, probes));
  const clipper = new Clipper(scene);
  const box = new Float64Array(6);
  const found = new List(Uint32Array);
  for (let host = first[dim]; host < first[dim + 1]; host++) {
    if (dim === 3 && !hasOuterSide(scene, host)) continue;
    boxOf(sets[dim], host - first[dim], box);
    searchBih(tree, box, found);
    for (let k = 0; k < found.length; k++) {
      const item = probes.items[found.data[k]];
      const element = probes.areSides ? elementOf(item) : item;
      if (!accepts(element, host)) continue;
      const fraction = clipper.clip(element, probes.areSides ? cornerOf(item) : -1, host);
      if (fraction > 0) visit(item, host, clipper.contact, fraction);
    }
  }
}

function hasOuterSide({ faces }: Scene, tetrahedron: number): boolean {
  for (let i = 0; i < SIDES; i++) if (outerSide(faces, faces.ofSide[SIDES * tetrahedron + i]) >= 0) return true;
  return false;
}

function probeBoxes({ elements, reach }: Scene, { items, areSides }: Probes): Float64Array {
  const boxes = new Float64Array(6 * items.length);
  items.forEach((item, k) => {
    const element = areSides ? elementOf(item) : item;
    boxes.fill(Infinity, 6 * k, 6 * k + 3).fill(-Infinity, 6 * k + 3, 6 * k + 6);
    for (let i = 0; i <= elements.dim[element]; i++) {
      if (areSides && i === cornerOf(item)) continue;
      for (let axis = 0; axis < 3; axis++) {
        const x = elements.mesh.xyz[3 * elements.nodes[SIDES * element + i] + axis];
        boxes[6 * k + axis] = Math.min(boxes[6 * k + axis], x - reach);
        boxes[6 * k + axis + 3] = Math.max(boxes[6 * k + axis + 3], x + reach);
      }
    }
  });
  return boxes;
}

/** Whether all corners of a contact lie within reach of one outer side of `host`, its simplex B. */
export function isOnOuterSide(
  { elements, faces, reach }: Scene,
  barycentric: Barycentric,
  host: number,
  contact: Contact,
): boolean {
  for (let i = 0; i <= elements.dim[host]; i++) {
    if (outerSide(faces, faces.ofSide[SIDES * host + i]) < 0) continue;
    const limit = reach / barycentric.load(host).height(i);
    let c = 0;
    while (c < contact.count && Math.abs(contact.weights[c * CORNER_STRIDE + ON_B + i]) <= limit) c++;
    if (c === contact.count) return true;
  }
  return false;
}

class Clipper {
  readonly contact = new Contact();
  private readonly before = new Float64Array(this.contact.weights.length);
  private readonly barycentric: Barycentric;

  constructor(private readonly scene: Scene) {
    this.barycentric = new Barycentric(scene.elements);
  }

  /** Clips an element without its node `skip` to the host, widened by the reach. Returns the share that is left. */
  clip(element: number, skip: number, host: number): number {
    const { contact, barycentric, scene } = this;
    const { dim, nodes, mesh } = scene.elements;
    barycentric.load(host);
    contact.count = 0;
    for (let i = 0; i <= dim[element]; i++) {
      if (i === skip) continue;
      const at = CORNER_STRIDE * contact.count++;
      for (let k = 0; k < ON_B; k++) contact.weights[at + k] = k === i ? 1 : 0;
      if (barycentric.weigh(mesh.xyz, 3 * nodes[SIDES * element + i], contact.weights, at + ON_B) > scene.reach)
        return 0;
    }
    contact.dim = contact.count - 1;
    if (dim[host] === 3 && !isOnOuterSide(scene, barycentric, host, contact)) return 0;
    for (let i = 0; i <= dim[host] && contact.count > contact.dim; i++)
      this.keepAbove(ON_B + i, -scene.reach / barycentric.height(i));
    if (contact.count <= contact.dim) return 0;
    if (contact.dim === 2) return polygonFraction(contact);
    const moving = skip === 0 ? 1 : 0;
    return contact.dim === 0 ? 1 : Math.abs(contact.weights[moving] - contact.weights[CORNER_STRIDE + moving]);
  }

  /** One step of Sutherland and Hodgman's clipping. A segment is an open chain. */
  private keepAbove(coordinate: number, min: number): void {
    const { contact, before } = this;
    const { count, weights } = contact;
    before.set(weights);
    contact.count = 0;
    for (let c = 0; c < count; c++) {
      const from = CORNER_STRIDE * c;
      const to = CORNER_STRIDE * ((c + 1) % count);
      const [here, next] = [before[from + coordinate] - min, before[to + coordinate] - min];
      if (here >= 0) this.push(from, to, 0);
      if (here >= 0 !== next >= 0 && (contact.dim === 2 || c === 0)) this.push(from, to, here / (here - next));
    }
  }

  private push(from: number, to: number, t: number): void {
    const { contact, before } = this;
    const at = CORNER_STRIDE * contact.count++;
    for (let k = 0; k < CORNER_STRIDE; k++) contact.weights[at + k] = (1 - t) * before[from + k] + t * before[to + k];
  }
}
