// The key `refine` of an entry of `meshes`.

import { indicesWhere } from "../../../core/arrays.js";
import { InputError, type Place } from "../../../core/errors.js";
import { limits } from "../../../core/limits.js";
import type { RunOptions } from "../../../core/run-options.js";
import { refineNear } from "../../../geometry/refine-near.js";
import { mergeMeshes, selectCells } from "../../../meshes/merge.js";
import { DIMS, isBoundaryRegion, type Mesh, topDim } from "../../../meshes/mesh.js";
import { refineUniformly } from "../../../meshes/meshing/refine-uniformly.js";
import type { Refinement } from "../../problem/keys/meshes.js";
import { matchRegions } from "../regions.js";
import { checkModelSize } from "./model-size.js";

/** The cells below a dimension in the regions that `near` names; by default in all that are not boundaries. */
function cellsIn(
  meshes: readonly Mesh[],
  dim: number,
  near: string | string[] | undefined,
  place: Place,
): Mesh | undefined {
  if (meshes.length === 0) return undefined;
  const all = mergeMeshes(meshes);
  const named =
    near === undefined ? undefined : new Set([near].flat().flatMap((name) => matchRegions(all.regions, name, place)));
  const isChosen = all.labels.map((label) => label.some((k) => named?.has(k) ?? !isBoundaryRegion(all.regions[k])));
  const chosen = DIMS.map((d) => {
    const { count, labels } = all.cells[d];
    return indicesWhere(d < dim ? count : 0, (cell) => isChosen[labels[cell]]);
  });
  return chosen.some(({ length }) => length > 0) ? selectCells(all, chosen) : undefined;
}

/** Mesh `index`, refined as its entry asks. */
export function refineEntry(
  meshes: readonly Mesh[],
  index: number,
  refine: Refinement,
  place: Place,
  options: RunOptions,
): Mesh {
  let mesh = meshes[index];
  const dim = topDim(mesh);
  for (const rule of [refine].flat()) {
    if (typeof rule === "number") {
      const counts = mesh.cells.map(({ count }, d) => count * 2 ** (d * rule));
      if (counts[dim] <= limits.elements) checkModelSize(counts, place, "Choose fewer levels");
      mesh = refineUniformly(mesh, rule, place);
      continue;
    }
    // A mesh's own cells of lower dimension often only label its sides, so by default they come second.
    const others = meshes.filter((_, k) => k !== index);
    const first = rule.near === undefined ? cellsIn(others, dim, undefined, place) : undefined;
    const targets = first ?? cellsIn(meshes, dim, rule.near, place);
    if (!targets) {
      throw new InputError(
        place,
        "there is no fracture or well to refine around",
        "Add one, or give refine a number of levels",
      );
    }
    mesh = refineNear(mesh, targets, { ...options, size: rule.size, distance: rule.distance, place });
  }
  return mesh;
}
