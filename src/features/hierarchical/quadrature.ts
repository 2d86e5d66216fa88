// The paper's rules of quadrature: the midpoints of the sides in a cell, and Simpson's rule on an edge.

import type { Elements } from "../../../meshes/elements.js";
import { SIDES, sideNode } from "../../../meshes/elements.js";
import type { SiteFunction } from "../../domain/conditions/condition.js";
import { atElement, atSide } from "../../domain/meshes/element-sites.js";
import type { MeshInterior } from "../../domain/meshes/mesh-domain.js";
import type { FieldsByLabel } from "../../domain/sites.js";
import { scalarAt } from "../../problem/fields/evaluate.js";
import type { Site } from "../../problem/fields/field.js";
import { newSite } from "../../problem/fields/field.js";

/** Points are drawn in by this share of the way to the centre, so data that jump at a side are taken on the right side. */
const INSET = 1e-7;

/** Moves a site along the line to a node: by 1 it arrives there. */
function towards(xyz: Float64Array, node: number, share: number, site: Site): Site {
  site.x += share * (xyz[3 * node] - site.x);
  site.y += share * (xyz[3 * node + 1] - site.y);
  site.z += share * (xyz[3 * node + 2] - site.z);
  return site;
}

export function triangleMean(elements: Elements, e: number, site: Site, value: SiteFunction): number {
  const { x, y, z } = atElement(elements, e, site);
  let sum = 0;
  for (let i = 0; i < 3; i++) {
    site.x = x;
    site.y = y;
    site.z = z;
    sum += value(towards(elements.mesh.xyz, elements.nodes[SIDES * e + i], (INSET - 1) / 2, site));
  }
  return sum / 3;
}

/** It is summed from differences, so a constant stays exact. */
export function edgeMean(elements: Elements, side: number, site: Site, value: SiteFunction): number {
  const middle = value(atSide(elements, side, site));
  const atEnd = (i: number): number =>
    value(towards(elements.mesh.xyz, sideNode(elements, side, i), 1 - INSET, atSide(elements, side, site)));
  return middle + (atEnd(0) - middle + (atEnd(1) - middle)) / 6;
}

export function withTriangleMeans(interior: MeshInterior): MeshInterior {
  const { cells, elements } = interior;
  const average = (fields: FieldsByLabel, time: number, values: Float64Array): void => {
    const site = newSite(time);
    const densities = fields.map((field) => field && !field.isUniform && ((at: Site): number => scalarAt(field, at)));
    for (let e = 0; e < cells.count; e++) {
      const density = densities[cells.labels[e]];
      if (density) values[e] = triangleMean(elements, e, site, density);
    }
  };
  return { ...interior, cells: { ...cells, average } };
}
