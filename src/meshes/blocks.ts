// What `mortise info` tells about the blocks of a mesh's rock.

import { range } from "../../core/arrays.js";
import { findContacts } from "../../geometry/cells/contacts.js";
import { Blocks } from "../../geometry/cells/nesting.js";
import { diameterOf } from "../../geometry/coupling/couple.js";
import { hasRock } from "../../geometry/coupling/sheets.js";
import { numberElements } from "../../meshes/elements.js";
import { findFaces } from "../../meshes/faces.js";
import type { Mesh } from "../../meshes/mesh.js";
import { DIMS, topDim } from "../../meshes/mesh.js";

export interface BlockInfo {
  /** The areas, or lengths in 2D, over which outer sides touch, and nearly touch. */
  readonly touching: number;
  readonly nearlyTouching: number;
  /** The elements that another block overlaps or covers. */
  readonly overlapping: number;
}

/** Nothing for a mesh without rock. Its elements must have a measure. */
export function describeBlocks(mesh: Mesh): BlockInfo | undefined {
  const dim = topDim(mesh);
  if (dim < 2) return undefined;
  const elements = numberElements(
    mesh,
    DIMS.map((d) => range(d === dim ? mesh.cells[d].count : 0)),
  );
  if (!hasRock(elements)) return undefined;
  const faces = findFaces(elements);
  const { touching, nearly } = findContacts(elements, faces, dim, () => diameterOf(elements));
  const { replaced, overlapping } = new Blocks(elements, faces, dim).nesting();
  const [joined, apart] = [touching, nearly].map(({ measure }) => measure.reduce((sum, part) => sum + part, 0));
  return { touching: joined, nearlyTouching: apart, overlapping: replaced.length + overlapping.length };
}
