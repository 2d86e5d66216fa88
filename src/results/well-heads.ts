import { vectorAt } from "../../core/vectors.js";
import { NearField } from "../../geometry/coupling/wells/near-field.js";
import { type Mesh, topDim } from "../../meshes/mesh.js";

/** What the logarithms of a result's wells add to the linear head at a point in a cell of `mesh`, a part of it. */
export function wellHeads({ wells }: Mesh, mesh: Mesh): (cell: number, point: readonly number[]) => number {
  const dim = topDim(mesh);
  if (!wells || dim < 2) return () => 0;
  const field = new NearField(wells);
  return (cell, point) => {
    const nodes = mesh.cells[dim].nodes.subarray((dim + 1) * cell, (dim + 1) * (cell + 1));
    return field.at(
      Array.from(nodes, (node) => vectorAt(mesh.xyz, node)),
      vectorAt(point, 0),
    );
  };
}
