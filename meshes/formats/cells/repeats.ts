// Cells that a file lists once for each of their groups.
import { gather, indicesWhere, List, range } from "../../../core/arrays.js";
import { sortRange } from "../../../core/sparse.js";
import { numberTuples } from "../../../core/tuples.js";
import { selectCells } from "../../merge.js";
import { type Cells, DIMS, type Mesh, nodeCount } from "../../mesh.js";

/** A hash for any order of a cell's nodes. It starts from the least node, so that cells near in a mesh are near in memory. */
function slotOf(nodes: Uint32Array, at: number, corners: number, bitsPerNode: number): number {
  let min = nodes[at];
  let sum = 0;
  for (let i = 0; i < corners; i++) {
    const mixed = Math.imul(nodes[at + i] + 1, 0x9e3779b1);
    sum = (sum + Math.imul(mixed ^ (mixed >>> 15), mixed | 1)) | 0;
    min = Math.min(min, nodes[at + i]);
  }
  return (min << bitsPerNode) | (sum >>> (32 - bitsPerNode));
}

/** The cells whose hash another cell has too: all that repeat, and about a tenth of the others. */
function suspects({ count, nodes }: Cells, corners: number, nodeTotal: number): Uint32Array {
  const bitsPerNode = Math.max(1, Math.min(Math.floor(Math.log2((32 * count) / nodeTotal)), Math.clz32(nodeTotal) - 1));
  const marks = new Int32Array(((nodeTotal << bitsPerNode) >>> 4) + 1); // Two bits a hash: seen, and seen again.
  for (let cell = 0; cell < count; cell++) {
    const slot = slotOf(nodes, cell * corners, corners, bitsPerNode);
    const seen = 1 << (2 * (slot & 15));
    marks[slot >>> 4] |= seen | ((marks[slot >>> 4] & seen) << 1);
  }
  const found = new List(Uint32Array);
  for (let cell = 0; cell < count; cell++) {
    const slot = slotOf(nodes, cell * corners, corners, bitsPerNode);
    if ((marks[slot >>> 4] & (2 << (2 * (slot & 15)))) !== 0) found.push(cell);
  }
  return found.view();
}

/** Visits, in their order, the cells that have the nodes of an earlier one, each with the first such cell. */
export function forEachRepeat(mesh: Mesh, dim: number, visit: (cell: number, first: number) => void): void {
  const chosen = suspects(mesh.cells[dim], dim + 1, nodeCount(mesh));
  if (chosen.length === 0) return;
  const tuples = gather(mesh.cells[dim].nodes, chosen, dim + 1);
  for (let at = 0; at < tuples.length; at += dim + 1) sortRange(tuples, at, at + dim + 1);
  const { count, numberOf } = numberTuples(tuples, dim + 1, nodeCount(mesh));
  const first = new Int32Array(count).fill(-1);
  for (let k = 0; k < chosen.length; k++) {
    if (first[numberOf[k]] < 0) first[numberOf[k]] = chosen[k];
    else visit(chosen[k], first[numberOf[k]]);
  }
}

function hasOneLabel({ count, labels }: Cells): boolean {
  for (let cell = 1; cell < count; cell++) if (labels[cell] !== labels[0]) return false;
  return true;
}

/** A cell in more groups than this starts anew, which bounds the time and memory for labels. */
const MAX_GROUPS_OF_A_CELL = 256;

/** Makes one cell of those that have the same nodes and different groups. It changes the arrays of `mesh`. */
export function joinRepeats(mesh: Mesh): Mesh {
  const labels = [...mesh.labels];
  const labelIndex = new Map(labels.map((label, index) => [label.join(), index]));
  const kept = DIMS.map((dim): Uint32Array | undefined => {
    const cells = mesh.cells[dim];
    if (hasOneLabel(cells)) return undefined;
    const isRepeat = new Uint8Array(cells.count);
    forEachRepeat(mesh, dim, (cell, first) => {
      const [own, added] = [labels[cells.labels[first]], labels[cells.labels[cell]]];
      if (own.length >= MAX_GROUPS_OF_A_CELL || added.some((region) => own.includes(region))) return;
      const both = [...own, ...added];
      if (!labelIndex.has(both.join())) labelIndex.set(both.join(), labels.push(both) - 1);
      cells.labels[first] = labelIndex.get(both.join()) as number;
      isRepeat[cell] = 1;
      for (const { components, values } of mesh.fields) {
        if (!Number.isNaN(values[dim][first * components])) continue;
        values[dim].copyWithin(first * components, cell * components, (cell + 1) * components);
      }
    });
    return isRepeat.includes(1) ? indicesWhere(cells.count, (cell) => isRepeat[cell] === 0) : undefined;
  });
  if (kept.every((cells) => cells === undefined)) return mesh;
  return selectCells(
    { ...mesh, labels },
    DIMS.map((dim) => kept[dim] ?? range(mesh.cells[dim].count)),
  );
}
