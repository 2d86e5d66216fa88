import { indicesWhere, List } from "../../core/arrays.js";
import { numberRows } from "../../core/tuples.js";
import { UnionFind } from "../../core/union-find.js";
import { isDegenerate } from "../../geometry/validate.js";
import { forEachRepeat } from "../../meshes/formats/cells/repeats.js";
import { type Mesh, nodeCount, simplices } from "../../meshes/mesh.js";

export interface Defects {
  /** Elements with the nodes of an earlier one. */
  readonly duplicateElements: number;
  /** Elements whose length, area or volume is exactly zero. */
  readonly zeroMeasure: number;
  /** Nodes with exactly the coordinates of an earlier one. Elements do not join there. */
  readonly coincidentNodes: number;
  /** Nodes that are no element's corner; those in the middle of second-order cells are among them. */
  readonly unusedNodes: number;
  /** The sets of elements that hang together by nodes. */
  readonly parts: number;
  /** The tags of the first few such elements. */
  readonly duplicateTags: readonly number[];
  readonly zeroMeasureTags: readonly number[];
}

const MAX_TAGS = 10;
const FLOW_DIMS = [1, 2, 3];

function countParts(mesh: Mesh): Pick<Defects, "parts" | "unusedNodes"> {
  const sets = new UnionFind(nodeCount(mesh));
  const topDimAt = new Int8Array(nodeCount(mesh)).fill(-1);
  mesh.cells.forEach(({ nodes }, dim) => {
    for (let first = 0; first < nodes.length; first += dim + 1) {
      const root = sets.find(nodes[first]);
      for (let k = first; k <= first + dim; k++) {
        topDimAt[nodes[k]] = dim;
        if (sets.find(nodes[k]) !== root) sets.join(nodes[k], root);
      }
    }
  });
  return {
    unusedNodes: topDimAt.reduce((sum, dim) => sum + (dim < 0 ? 1 : 0), 0),
    parts: topDimAt.reduce((sum, dim, node) => sum + (dim > 0 && sets.find(node) === node ? 1 : 0), 0),
  };
}

export function findDefects(mesh: Mesh): Defects {
  const duplicates = FLOW_DIMS.map((dim) => {
    const found = new List(Uint32Array);
    forEachRepeat(mesh, dim, (cell) => found.push(cell));
    return found.view();
  });
  const flat = FLOW_DIMS.map((dim) => {
    const set = simplices(mesh, dim);
    return indicesWhere(set.count, (cell) => isDegenerate(set, cell));
  });
  const total = (lists: Uint32Array[]): number => lists.reduce((sum, cells) => sum + cells.length, 0);
  const tagsOf = (lists: Uint32Array[]): number[] => {
    const tags = lists.flatMap((cells, k) =>
      Array.from(cells.subarray(0, MAX_TAGS), (cell) => mesh.cells[k + 1].tags[cell]),
    );
    return [...new Set(tags)].slice(0, MAX_TAGS);
  };
  return {
    duplicateElements: total(duplicates),
    zeroMeasure: total(flat),
    coincidentNodes: nodeCount(mesh) - numberRows(mesh.xyz, 3).count,
    ...countParts(mesh),
    duplicateTags: tagsOf(duplicates),
    zeroMeasureTags: tagsOf(flat),
  };
}
