// The results within cut elements.

import { gather, range } from "../../../core/arrays.js";
import { vector } from "../../../core/vectors.js";
import type { CutCells } from "../../../geometry/cells/polyhedra.js";
import { tileSubCells } from "../../../geometry/cells/tiles.js";
import { centroidOf } from "../../../meshes/measure.js";
import type { CellField, Mesh } from "../../../meshes/mesh.js";
import { simplices } from "../../../meshes/mesh.js";
import type { Shapes } from "../../../solvers/schemes/simplex/cells.js";
import { centreOfCell } from "../../../solvers/schemes/simplex/cells.js";
import type { CellFields } from "../../domain/domain.js";
import { memoised } from "../../domain/history.js";
import type { MeshInterior } from "../../domain/meshes/mesh-domain.js";
import { elevation, newSite } from "../../problem/fields/field.js";
import { PARENT } from "../../results/sub-cells.js";

/** Gives `Mesh.subcells` for a result and its fields by cell, or nothing if no element has several cells. */
export function subCellMesher(
  { elements, problem }: MeshInterior,
  shapes: Shapes,
  cut: CutCells,
): (result: Mesh, fields: CellFields) => Mesh | undefined {
  if (cut.element.length === elements.count) return () => undefined;
  const tiled = memoised(() => tileSubCells(elements, cut));
  return (result, fields) => {
    const { xyz, nodes, cell } = tiled();
    const parents = cell.map((cells, dim) => {
      const rowOf = new Uint32Array(elements.count);
      let row = 0;
      for (const e of elements.ofCell[dim]) if (e >= 0) rowOf[e] = row++;
      return cells.map((c) => rowOf[cut.element[c]]);
    });
    const cells = parents.map((rows, dim) => {
      const { tags, labels } = result.cells[dim];
      return { count: rows.length, nodes: nodes[dim], tags: gather(tags, rows), labels: gather(labels, rows) };
    });
    const all = { ...fields, subcell: Float64Array.from(range(cut.element.length)) };
    const own = Object.entries(all).map(([name, byCell]): CellField => {
      const components = byCell.length / cut.element.length;
      return { name, components, values: cell.map((chosen) => gather(byCell, chosen, components)) };
    });
    const parent = { name: PARENT, components: 1, values: parents.map((rows) => Float64Array.from(rows)) };
    const mesh = { ...result, xyz, cells, fields: [...own, parent] };
    moveHeads(mesh, shapes, cell, problem.settings.gravity);
    return mesh;
  };
}

/** From the centroid of each sub-cell to those of its simplices. */
function moveHeads(
  mesh: Mesh,
  shapes: Shapes,
  cells: readonly Uint32Array[],
  gravity: Parameters<typeof elevation>[0],
): void {
  const [head, pressure, gradient] = ["head", "pressure_head", "head_gradient"].map(
    (name) => mesh.fields.find((field) => field.name === name)?.values,
  );
  if (!head || !pressure) return;
  const [from, to, site] = [vector(), vector(), newSite()];
  cells.forEach((own, dim) => {
    const tiles = simplices(mesh, dim);
    for (let k = 0; k < own.length; k++) {
      centreOfCell(shapes, own[k], from);
      centroidOf(tiles, k, to);
      for (let axis = 0; gradient && axis < 3; axis++)
        head[dim][k] += gradient[dim][3 * k + axis] * (to[axis] - from[axis]);
      site.x = to[0];
      site.y = to[1];
      site.z = to[2];
      pressure[dim][k] = head[dim][k] - elevation(gravity, site);
    }
  });
}
