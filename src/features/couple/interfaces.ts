// Quadratures where cells of one dimension meet: on the contacts of blocks, and where fractures cross.

import { crossInto, normalise, vector } from "../../../core/vectors.js";
import { findContacts, SideProjection } from "../../../geometry/cells/contacts.js";
import { sideNormal } from "../../../geometry/cells/sub-faces.js";
import { diameterOf } from "../../../geometry/coupling/couple.js";
import { findCrossings } from "../../../geometry/coupling/crossings.js";
import { cuttingSpace } from "../../../geometry/coupling/cut/geometry.js";
import { Barycentric, edgeOf, pointAt, triangleNormal } from "../../../geometry/coupling/element-geometry.js";
import { onLower, Points } from "../../../geometry/coupling/points.js";
import type { Scene } from "../../../geometry/coupling/scene.js";
import { CORNER_STRIDE, Contact, ON_B } from "../../../geometry/pairs/contact.js";
import { cornerOf, elementOf, SIDES } from "../../../meshes/elements.js";

export interface InterfaceQuadrature {
  readonly weights: Float64Array;
  readonly xyz: Float64Array;
  /** Three entries a point: the unit normal of the first cell's side, or of the first fracture. */
  readonly normals: Float64Array;
  /** Two cells a point, and four barycentric coordinates on each. */
  readonly cells: Uint32Array;
  readonly barycentric: Float64Array;
}

function described(
  { elements }: Scene,
  points: Points,
  cellOf: Uint32Array,
  normalAt: (point: number) => Float64Array,
): InterfaceQuadrature {
  const [xyz, normals] = [new Float64Array(3 * points.count), new Float64Array(3 * points.count)];
  const cells = new Uint32Array(2 * points.count);
  for (let p = 0; p < points.count; p++) {
    pointAt(elements, points.lower.data[p], points.weights.data, onLower(p), xyz.subarray(3 * p, 3 * p + 3));
    normals.set(normalAt(p), 3 * p);
    cells.set([cellOf[points.lower.data[p]], cellOf[points.higher.data[p]]], 2 * p);
  }
  return { weights: points.measure.copy(), xyz, normals, cells, barycentric: points.weights.copy() };
}

/** It integrates products of linear functions exactly. `cellOf` numbers the elements. */
export function contactQuadrature(scene: Scene, cellOf: Uint32Array): InterfaceQuadrature {
  const { elements, faces, sheets, options } = scene;
  const dim = elements.sets[3].count > 0 ? 3 : sheets.isPlanar ? 2 : 0;
  const { sides, measure } = findContacts(
    elements,
    faces,
    dim,
    () => diameterOf(elements),
    options.attachDistance,
  ).touching;
  const [points, projection, contact] = [new Points(2), new SideProjection(elements), new Contact()];
  const corners: number[] = [];
  measure.forEach((size, k) => {
    const part = projection.load(sides[2 * k], sides[2 * k + 1]) ?? [];
    const carried = projection.carry(part);
    // `Points` weighs a polygon's triangles by coordinates 1 and 2, so each goes in alone, with its own measure.
    for (let last = dim - 1; last < part.length / SIDES; last++) {
      const chosen = dim === 3 ? [0, last - 1, last] : [0, 1];
      const simplex = chosen.flatMap((vertex) => part.slice(SIDES * vertex, SIDES * (vertex + 1)));
      chosen.forEach((vertex, c) => {
        contact.weights.set(simplex.slice(SIDES * c, SIDES * (c + 1)), CORNER_STRIDE * c);
        contact.weights.set(carried.slice(SIDES * vertex, SIDES * (vertex + 1)), CORNER_STRIDE * c + ON_B);
      });
      [contact.count, contact.dim] = [dim, dim - 1];
      const own = dim === 3 ? projection.metric.measure(simplex, new Float64Array(SIDES)) : size;
      points.add(elementOf(sides[2 * k]), elementOf(sides[2 * k + 1]), contact, own);
    }
    while (corners.length < points.count) corners.push(cornerOf(sides[2 * k]));
  });
  const barycentric = new Barycentric(elements);
  return described(scene, points, cellOf, (p) => sideNormal(barycentric.load(points.lower.data[p]), corners[p]));
}

/** One point for each piece of a line, at its middle. Segments have a normal only if they lie in one plane. */
export function crossingQuadrature(scene: Scene, cellOf: Uint32Array): InterfaceQuadrature {
  const { elements } = scene;
  const { points } = findCrossings(scene);
  const [{ across }, normal] = [cuttingSpace(scene), vector()];
  return described(scene, points, cellOf, (p) => {
    const e = points.lower.data[p];
    if (elements.dim[e] === 2) return triangleNormal(elements, e, normal);
    return normalise(crossInto(across, edgeOf(elements, e, 1, normal), normal));
  });
}
