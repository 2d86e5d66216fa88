// Codimension 1: where triangles lie in tetrahedra, and segments in triangles.
import { groupBy, indicesWhere } from "../../core/arrays.js";
import { faceUnder } from "../../meshes/faces.js";
import { intersectSets } from "../intersect-sets.js";
import { Contact } from "../pairs/contact.js";
import type { Pieces } from "../pieces.js";
import { Barycentric } from "./element-geometry.js";
import { forEachNear, isOnOuterSide } from "./near.js";
import { type Degree, Points } from "./points.js";
import type { Scene } from "./scene.js";
import { setOf } from "./sheets.js";

/** The contacts within reach (`near.ts`) replace an element's exact pieces if they cover this share more of it. */
const GAIN = 1e-3;

/** The elements of a dimension that do not lie on the sides of others by their nodes. */
export function looseElements({ elements, faces }: Scene, dim: number): Uint32Array {
  const { first, sets } = elements;
  return indicesWhere(sets[dim].count, (s) => faceUnder(elements, faces, first[dim] + s) < 0).map(
    (s) => first[dim] + s,
  );
}

/** The points come in the order of their lower elements, and those of one pair follow each other. */
export function findOverlaps(scene: Scene, degreeOf: (dim: number) => Degree): Points {
  const points = new Points();
  for (const dim of [1, 2]) {
    points.degree = degreeOf(dim);
    if (scene.elements.sets[dim + 1].count > 0) addOverlaps(scene, dim, points);
  }
  return points;
}

function addOverlaps(scene: Scene, dim: number, points: Points): void {
  const { elements, sheets } = scene;
  const loose = looseElements(scene, dim);
  const pieces = intersectSets(setOf(elements, dim, loose), elements.sets[dim + 1], scene.options);
  const hostOf = (piece: number): number => elements.first[dim + 1] + pieces.b[piece];
  // A channel in space may lie in several fractures, so each sheet is a body of its own.
  const hasBodies = dim === 1 && !sheets.isPlanar;
  const bodyOf = (host: number): number => (hasBodies ? sheets.of[host] : 0);
  const coverOf = (a: number, body: number): number => {
    let sum = 0;
    for (let p = pieces.start[a]; p < pieces.start[a + 1]; p++)
      if (bodyOf(hostOf(p)) === body) sum += partOf(pieces, p);
    return sum / elements.measure[loose[a]];
  };
  const doubtful = loose.filter((_, a) => hasBodies || coverOf(a, 0) < 1 - GAIN);
  const near = nearPoints(scene, doubtful, dim, points.degree);
  const nearOf = groupBy(near.lower.view(), elements.first[dim + 1]);

  points.reserve(pieces.count + near.count);
  const contact = new Contact();
  const barycentric = new Barycentric(elements);
  const scales = new Map<number, number>(); // By body, where what lies near counts.
  loose.forEach((lower, a) => {
    if (scales.size > 0) scales.clear();
    if (nearOf.start[lower] < nearOf.start[lower + 1]) {
      const own = nearOf.items.subarray(nearOf.start[lower], nearOf.start[lower + 1]);
      const bodyAt = (p: number): number => bodyOf(near.higher.data[p]);
      for (const body of new Set(own.map(bodyAt))) {
        const sum = own.reduce((total, p) => total + (bodyAt(p) === body ? near.measure.data[p] : 0), 0);
        const cover = sum / elements.measure[lower];
        if (Math.min(1, cover) > coverOf(a, body) + GAIN) scales.set(body, Math.min(1, 1 / cover));
      }
      for (const p of own) if (scales.has(bodyAt(p))) points.copy(near, p, scales.get(bodyAt(p)) as number);
    }
    for (let p = pieces.start[a]; p < pieces.start[a + 1]; p++) {
      const host = hostOf(p);
      if (partOf(pieces, p) === 0 || (scales.size > 0 && scales.has(bodyOf(host)))) continue;
      pieces.read(p, contact);
      points.add(lower, host, contact, partOf(pieces, p), isOnOuterSide(scene, barycentric, host, contact) ? 1 : 2);
    }
  });
}

/** The measure that a piece adds to its simplex A; a touch adds none. */
export function partOf(pieces: Pieces, piece: number): number {
  return pieces.dim[piece] === pieces.setA.dim ? pieces.share[piece] * pieces.measure[piece] : 0;
}

function nearPoints(scene: Scene, items: Uint32Array, dim: number, degree: Degree): Points {
  const near = new Points(degree);
  const barycentric = new Barycentric(scene.elements);
  forEachNear(
    scene,
    { items, areSides: false },
    dim + 1,
    () => true,
    (lower, host, contact, fraction) => {
      const sides = isOnOuterSide(scene, barycentric, host, contact) ? 1 : 2;
      near.add(lower, host, contact, fraction * scene.elements.measure[lower], sides);
    },
  );
  return near;
}
