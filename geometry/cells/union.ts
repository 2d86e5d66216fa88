// The space that several meshes of rock fill, with each point in one cell only. Clipping needs that.

import { indicesWhere, range } from "../../core/arrays.js";
import type { Elements } from "../../meshes/elements.js";
import { numberElements } from "../../meshes/elements.js";
import type { Faces } from "../../meshes/faces.js";
import { findFaces } from "../../meshes/faces.js";
import { boundsOf } from "../../meshes/measure.js";
import { mergeMeshes, selectCells } from "../../meshes/merge.js";
import type { Mesh, Simplices } from "../../meshes/mesh.js";
import { DIMS, simplices } from "../../meshes/mesh.js";
import { diameterOf } from "../coupling/couple.js";
import { hasRock } from "../coupling/sheets.js";
import { carve } from "./carve.js";
import { findContacts } from "./contacts.js";
import { Blocks } from "./nesting.js";

/** Whether two boxes share more than a side. Those of a plane model may be flat. */
function overlap(one: ArrayLike<number>, other: ArrayLike<number>): boolean {
  return [0, 1, 2].every(
    (axis) => one[axis] === one[axis + 3] || (one[axis] < other[axis + 3] && other[axis] < one[axis + 3]),
  );
}

/** Earlier meshes cover later ones here, so that one which is nested simply drops out. */
export function unionOfRock(meshes: readonly Mesh[], dim: number): Simplices {
  const boxes = meshes.length > 1 ? meshes.map(({ xyz }) => boundsOf(xyz)) : [];
  if (!boxes.some((box, k) => boxes.slice(0, k).some((other) => overlap(box, other))))
    return simplices(mergeMeshes(meshes), dim);
  const rockOf = (mesh: Mesh): { elements: Elements; faces: Faces; blocks: Blocks } => {
    const elements = numberElements(
      mesh,
      DIMS.map((d) => range(d === dim ? mesh.cells[d].count : 0)),
    );
    const faces = findFaces(elements);
    return { elements, faces, blocks: new Blocks(elements, faces, dim) };
  };
  const given = rockOf(mergeMeshes(meshes.toReversed()));
  if (!hasRock(given.elements) || given.blocks.covered().length === 0) return simplices(mergeMeshes(meshes), dim);
  const { touching, nearly } = findContacts(given.elements, given.faces, dim, () => diameterOf(given.elements));
  const facing = new Set([...touching.sides, ...nearly.sides]);
  const carved = carve(
    given.elements,
    given.blocks.blades().filter(({ side }) => !facing.has(side)),
  );
  const { elements, blocks } = carved ? rockOf(carved) : given;
  const isCovered = new Set(blocks.covered());
  const kept = elements.ofCell.map((ofCell, d) =>
    indicesWhere(d === dim ? ofCell.length : 0, (cell) => !isCovered.has(ofCell[cell])),
  );
  return simplices(selectCells(elements.mesh, kept), dim);
}
