// What both kinds of refinement share.
import { gather, indicesWhere, shared } from "../../core/arrays.js";
import { type Cells, DIMS, type Mesh } from "../mesh.js";

/** The cells of one dimension after refinement, and the cell of the coarse mesh that holds each. */
export interface Children {
  readonly nodes: Uint32Array;
  readonly parent: Uint32Array;
}

/** The mesh whose cells inherit the regions and cell data of their parents. They are tagged anew, from 1. */
export function inherit(coarse: Mesh, xyz: Float64Array, children: readonly Children[]): Mesh {
  let tag = 0;
  const cells = children.map(({ nodes, parent }, dim): Cells => {
    const tags = shared(Float64Array, parent.length);
    for (let cell = 0; cell < tags.length; cell++) tags[cell] = ++tag;
    return { count: parent.length, nodes, tags, labels: gather(coarse.cells[dim].labels, parent) };
  });
  const fields = coarse.fields.map((field) => ({
    ...field,
    values: DIMS.map((dim) => gather(field.values[dim], children[dim].parent, field.components)),
  }));
  return { source: coarse.source, xyz, cells, regions: coarse.regions, labels: coarse.labels, fields };
}

/** The same for cells that replace others: they keep their parents' tags, and the nodes that none has are dropped. */
export function withChildren(mesh: Mesh, xyz: Float64Array, children: readonly Children[]): Mesh {
  const isUsed = new Uint8Array(xyz.length / 3);
  for (const { nodes } of children) for (const node of nodes) isUsed[node] = 1;
  const used = indicesWhere(isUsed.length, (node) => isUsed[node] === 1);
  const numberOf = new Uint32Array(isUsed.length);
  for (const [k, node] of used.entries()) numberOf[node] = k;
  const next = inherit(mesh, gather(xyz, used, 3), children);
  const cells = next.cells.map((own, dim) => ({
    ...own,
    nodes: gather(numberOf, own.nodes),
    tags: gather(mesh.cells[dim].tags, children[dim].parent),
  }));
  return { ...next, cells };
}

export function squaredDistance(xyz: Float64Array, a: number, b: number): number {
  const dx = xyz[3 * a] - xyz[3 * b];
  const dy = xyz[3 * a + 1] - xyz[3 * b + 1];
  const dz = xyz[3 * a + 2] - xyz[3 * b + 2];
  return dx * dx + dy * dy + dz * dz;
}
