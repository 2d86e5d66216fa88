// Simplices that fill the sub-cells, for files and pictures.

import { List } from "../../core/arrays.js";
import { vector } from "../../core/vectors.js";
import type { Elements } from "../../meshes/elements.js";
import { SIDES } from "../../meshes/elements.js";
import { DIMS } from "../../meshes/mesh.js";
import { pointAt } from "../coupling/element-geometry.js";
import type { CutCells } from "./polyhedra.js";
import type { Polytope } from "./polytope.js";
import { simplexOf, split, zeroSet } from "./polytope.js";

/** A simplex with less than this share of its element is flat. */
const FLAT = 1e-12;
/** Vertices nearer than this, in barycentric coordinates, are one. So many of the latest are compared. */
const SAME = 1e-12;
const REMEMBERED = 48;

export interface Tiles {
  readonly xyz: Float64Array;
  /** By dimension: the nodes of the simplices, and the cell that each is part of. */
  readonly nodes: readonly Uint32Array[];
  readonly cell: readonly Uint32Array[];
}

/** The facets of an element's sub-cells, by their masks. */
function facetsOf({ cutters: { start, values } }: CutCells, e: number, dim: number): Map<number, Polytope[]> {
  const facets = new Map<number, Polytope[]>();
  const count = start[e + 1] - start[e];
  const part = (facet: Polytope | undefined, mask: number, k: number, own: number): void => {
    if (!facet) return;
    if (k === count) facets.set(mask, [...(facets.get(mask) ?? []), facet]);
    else {
      const [negative, positive] = k === own ? [facet, facet] : split(facet, values, SIDES * (start[e] + k));
      part(negative, mask, k + 1, own);
      part(positive, mask | (1 << k), k + 1, own);
    }
  };
  for (let corner = 0; corner <= dim; corner++) part(simplexOf(dim, corner), 0, 0, -1);
  for (let k = 0; k < count; k++) part(zeroSet(dim, values, SIDES * (start[e] + k)), 0, 0, k);
  return facets;
}

/** The signed share of its element that the simplex of these vertices has. */
export function shareOf(vertices: readonly number[], simplex: readonly number[]): number {
  const entry = (row: number, column: number): number =>
    row < simplex.length && column < simplex.length
      ? vertices[SIDES * simplex[row] + column] - vertices[SIDES * simplex[0] + column]
      : +(row === column);
  const minor = (a: number, b: number): number => entry(2, a) * entry(3, b) - entry(2, b) * entry(3, a);
  return entry(1, 1) * minor(2, 3) - entry(1, 2) * minor(1, 3) + entry(1, 3) * minor(1, 2);
}

function vertexOf(vertices: number[], facet: Polytope, at: number): number {
  for (let k = vertices.length - SIDES; k >= Math.max(0, vertices.length - SIDES * REMEMBERED); k -= SIDES) {
    let i = 1;
    while (i < SIDES && Math.abs(vertices[k + i] - facet[at + i]) < SAME) i++;
    if (i === SIDES) return k / SIDES;
  }
  return vertices.push(facet[at], facet[at + 1], facet[at + 2], facet[at + 3]) / SIDES - 1;
}

/**
 * The vertices, in barycentric coordinates, and for each polyhedron of an element the simplices that fill it. It is
 * convex, so those are the pyramids from one vertex over its facets.
 */
export function tileElement(cut: CutCells, e: number, dim: number): { vertices: number[]; simplices: number[][][] } {
  const facets = facetsOf(cut, e, dim);
  const vertices: number[] = [];
  const simplices = Array.from(cut.mask.subarray(cut.first[e], cut.first[e + 1]), (mask) => {
    const own: number[][] = [];
    let apex = -1;
    for (const facet of facets.get(mask) ?? []) {
      const corners: number[] = [];
      for (let at = 0; at < facet.length; at += SIDES) corners.push(vertexOf(vertices, facet, at));
      if (apex < 0) apex = corners[0];
      for (let k = dim - 1; k < corners.length && !corners.includes(apex); k++) {
        const simplex = dim === 3 ? [apex, corners[0], corners[k - 1], corners[k]] : [apex, ...corners];
        const share = shareOf(vertices, simplex);
        if (share < 0) [simplex[0], simplex[1]] = [simplex[1], simplex[0]];
        if (Math.abs(share) >= FLAT) own.push(simplex);
      }
    }
    return own;
  });
  return { vertices, simplices };
}

/** Elements of one cell are left out. */
export function tileSubCells(elements: Elements, cut: CutCells): Tiles {
  const [xyz, point] = [new List(Float64Array), vector()];
  const [nodes, cell] = [DIMS.map(() => new List(Uint32Array)), DIMS.map(() => new List(Uint32Array))];
  for (let e = 0; e < elements.count; e++) {
    if (cut.first[e + 1] - cut.first[e] < 2) continue;
    const [dim, base] = [elements.dim[e], xyz.length / 3];
    const { vertices, simplices } = tileElement(cut, e, dim);
    for (const [k, own] of simplices.entries()) {
      for (const simplex of own) {
        for (const vertex of simplex) nodes[dim].push(base + vertex);
        cell[dim].push(cut.cell[cut.first[e] + k]);
      }
    }
    for (let at = 0; at < vertices.length; at += SIDES) {
      pointAt(elements, e, vertices, at, point);
      for (let axis = 0; axis < 3; axis++) xyz.push(point[axis]);
    }
  }
  return { xyz: xyz.copy(), nodes: nodes.map((list) => list.copy()), cell: cell.map((list) => list.copy()) };
}
