// Triangles that touch without sharing an edge. In the scheme hierarchical they would act as a wall.

import { InputError } from "../../../core/errors.js";
import { findSheets } from "../../../geometry/coupling/sheets.js";
import { elementCentre, elementOf, sideNode } from "../../../meshes/elements.js";
import { outerSide } from "../../../meshes/faces.js";
import { crossSectionHistory, sampleMaterials } from "../../domain/materials.js";
import type { MeshInterior } from "../../domain/meshes/mesh-domain.js";
import { coupleDomain, sampleWells } from "../simplex/coupling.js";

/** Directions and relative lengths that differ by less are the same. */
const SAME = 1e-6;

/** A triangle that the default scheme would join to another piece of the mesh. */
function touchingAnotherPiece(domain: MeshInterior): number | undefined {
  if (findSheets(domain.elements, domain.faces).count === 1) return undefined;
  const start = domain.problem.settings.time?.start ?? 0;
  const materials = sampleMaterials(domain, crossSectionHistory(domain)(start), start);
  const { rows } = coupleDomain(domain, materials, sampleWells(domain, start), [], {});
  return rows.rowCount > 0 ? elementOf(rows.columns[0]) : undefined;
}

/** At a hanging node, two outer sides leave one corner the same way and end apart. The lips of a slit end together. */
function besideHangingNode({ elements: { mesh, nodes }, faces }: MeshInterior): number | undefined {
  const leaving = new Map<number, { unit: number[]; length: number }[]>();
  for (let face = 0; face < faces.count; face++) {
    const side = outerSide(faces, face);
    if (side < 0) continue;
    const ends = [0, 1].map((i) => sideNode({ nodes }, side, i));
    for (const [from, to] of [ends, ends.toReversed()]) {
      const edge = [0, 1, 2].map((axis) => mesh.xyz[3 * to + axis] - mesh.xyz[3 * from + axis]);
      const length = Math.hypot(...edge);
      const unit = edge.map((part) => part / length);
      const others = leaving.get(from) ?? [];
      const along = others.filter((other) => Math.hypot(...unit.map((part, axis) => part - other.unit[axis])) < SAME);
      if (along.some((other) => Math.abs(other.length / length - 1) > SAME)) return elementOf(side);
      leaving.set(from, [...others, { unit, length }]);
    }
  }
  return undefined;
}

export function refuseUnmatchedTriangles(domain: MeshInterior): void {
  const triangle = besideHangingNode(domain) ?? touchingAnotherPiece(domain);
  if (triangle === undefined) return;
  const centre = new Float64Array(3);
  elementCentre(domain.elements, triangle, centre);
  const point = Array.from(centre, (coordinate) => Number(coordinate.toPrecision(8))).join(", ");
  throw new InputError(
    domain.problem.origin.at("meshes"),
    `the triangle around (${point}) meets another without sharing an edge, and the scheme hierarchical cannot join them`,
    "Give one mesh whose triangles share their nodes, with no node inside an edge",
  );
}
