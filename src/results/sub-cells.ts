// The sub-cells of a result lie in a file beside it, as simplices that fill the cut elements.

import { concatenate, indicesWhere } from "../../core/arrays.js";
import { InputError } from "../../core/errors.js";
import type { RunOptions } from "../../core/run-options.js";
import { fileSystem } from "../../meshes/formats/files.js";
import { readMesh } from "../../meshes/formats/mesh-files.js";
import { selectCells } from "../../meshes/merge.js";
import type { Mesh } from "../../meshes/mesh.js";
import { DIMS, nodeCount } from "../../meshes/mesh.js";

/** The field with the index of a simplex's element among the result's cells of its dimension. */
export const PARENT = "element";

/** `subcells.vtu` for `result.vtu`, and `subcells-000001.vtu` for `result-000001.vtu`; nothing for other names. */
export function subCellFile(result: string): string | undefined {
  const name = result.replace(/(^|[\\/])result(-\d+)?\.vtu$/, "$1subcells$2.vtu");
  return name === result ? undefined : name;
}

/** Reads a mesh file, with the sub-cells that lie beside it. */
export function readResult(path: string, options: RunOptions): Mesh {
  const [mesh, beside] = [readMesh(path, options), subCellFile(path)];
  return beside && fileSystem().existsSync(beside) ? { ...mesh, subcells: readMesh(beside, options) } : mesh;
}

/** The result with its cut elements replaced by their sub-cells. */
export function withSubCells(mesh: Mesh): Mesh {
  const { subcells } = mesh;
  if (!subcells) return mesh;
  const parents = subcells.fields.find(({ name }) => name === PARENT)?.values;
  if (!parents?.every((rows, dim) => rows.every((row) => row >= 0 && row < mesh.cells[dim].count))) {
    const fault = `these are not the sub-cells of ${mesh.source}`;
    throw new InputError({ file: subcells.source }, fault, "Move the file away, or solve again");
  }
  const kept = parents.map((rows, dim) => {
    const isCut = new Uint8Array(mesh.cells[dim].count);
    for (const row of rows) isCut[row] = 1;
    return indicesWhere(isCut.length, (row) => isCut[row] === 0);
  });
  // Each simplex starts as a copy of its element, which gives it the region, and any field that it lacks.
  const copies = selectCells(
    mesh,
    kept.map((rows, dim) => concatenate([rows, Uint32Array.from(parents[dim])])),
  );
  const firstNode = nodeCount(mesh);
  for (const dim of DIMS) {
    const at = kept[dim].length;
    copies.cells[dim].nodes.set(
      subcells.cells[dim].nodes.map((node) => firstNode + node),
      (dim + 1) * at,
    );
    for (const { name, components, values } of copies.fields) {
      const own = subcells.fields.find((field) => field.name === name && field.components === components);
      if (own) values[dim].set(own.values[dim], components * at);
    }
  }
  return { ...copies, wells: mesh.wells, xyz: concatenate([mesh.xyz, subcells.xyz]) };
}
