import { gather } from "../../core/arrays.js";
import { UnionFind } from "../../core/union-find.js";
import { type Elements, elementOf, SIDES } from "../../meshes/elements.js";
import type { Faces } from "../../meshes/faces.js";
import { regionOf, type Simplices } from "../../meshes/mesh.js";
import { Barycentric } from "./element-geometry.js";

/** A sheet is one fracture, channel or well: segments or triangles of one region that hang together. */
export interface Sheets {
  readonly count: number;
  /** By element, up to the first tetrahedron. */
  readonly of: Uint32Array;
  /** Whether all triangles lie in one plane and are the rock. Their regions then do not part sheets. */
  readonly isPlanar: boolean;
}

/** Nodes may leave a plane by this share of the largest element. */
const FLATNESS = 1e-3;

export function findSheets(elements: Elements, faces: Faces): Sheets {
  const { mesh, first, dim, cell } = elements;
  const isPlanar = first[3] === first[4] && liesInOnePlane(elements);
  const colour = (e: number): number => (isPlanar && dim[e] === 2 ? -1 : mesh.cells[dim[e]].labels[cell[e]]);
  const parts = new UnionFind(first[3]);
  const { start, items } = faces.sidesOn;
  for (let side = 0; side < SIDES * first[3]; side++) {
    const face = faces.ofSide[side];
    if (face < 0) continue;
    for (let k = start[face]; items[k] < side; k++) {
      if (colour(elementOf(items[k])) === colour(elementOf(side))) parts.join(elementOf(items[k]), elementOf(side));
    }
  }
  const { count, setOf } = parts.number();
  return { count, of: setOf, isPlanar };
}

/** Whether the model has tetrahedra, or triangles that all lie in one plane. */
export function hasRock(elements: Elements): boolean {
  return elements.sets[3].count > 0 || liesInOnePlane(elements);
}

function liesInOnePlane(elements: Elements): boolean {
  const { first, measure, sets, mesh } = elements;
  if (sets[2].count === 0) return false;
  let largest = first[2];
  for (let e = first[2]; e < first[3]; e++) if (measure[e] > measure[largest]) largest = e;
  const barycentric = new Barycentric(elements).load(largest);
  const weights = new Float64Array(SIDES);
  const slack = FLATNESS * Math.sqrt(measure[largest]);
  return sets[2].nodes.every((node) => barycentric.weigh(mesh.xyz, 3 * node, weights) <= slack);
}

export function regionName({ mesh, dim, cell }: Elements, element: number): string {
  return regionOf(mesh, dim[element], cell[element]).name;
}

/** Some elements of one dimension as a set for geometry. */
export function setOf({ sets, first }: Elements, dim: number, chosen: Uint32Array): Simplices {
  const places = chosen.map((e) => e - first[dim]);
  return { dim, count: chosen.length, xyz: sets[dim].xyz, nodes: gather(sets[dim].nodes, places, dim + 1) };
}
