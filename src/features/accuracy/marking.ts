// The next mesh: each element is bisected until its share of the blame is expected below one threshold.

import { indicesWhere } from "../../../core/arrays.js";
import { sizeOf } from "../../../geometry/coupling/element-geometry.js";
import type { Mesh } from "../../../meshes/mesh.js";
import { Bisection } from "../../../meshes/meshing/bisection.js";
import { elementOfSide } from "../../../solvers/schemes/simplex/cells.js";
import type { FlowModel } from "../../../solvers/schemes/simplex/model.js";

/** An element's edges are halved at most this often in one level. */
const MAX_HALVINGS = 2;
/** A fracture or well is kept from getting more than this many times as coarse as the cells that it is coupled to. */
const MAX_COARSENESS = 2;
const SEARCH_STEPS = 12;

/** By element: how often it is bisected, so that about `added` elements are added, before conformity adds its own. */
function bisectionsFor({ elements: { dim, count } }: FlowModel, blame: Float64Array, added: number): Uint8Array {
  const logarithms = blame.map(Math.log2);
  const times = new Uint8Array(count);
  const addedAt = (threshold: number): number => {
    let sum = 0;
    for (let e = 0; e < count; e++) {
      // The energy of the error goes with the measure times the square of the size.
      const wanted = Math.ceil((logarithms[e] - threshold) / (1 + 2 / dim[e]));
      times[e] = Math.max(0, Math.min(wanted, MAX_HALVINGS * dim[e]));
      sum += (1 << times[e]) - 1;
    }
    return sum;
  };
  let high = logarithms.reduce((max, value) => Math.max(max, value), -Infinity);
  let low = high - 30;
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const middle = (low + high) / 2;
    if (addedAt(middle) >= added) low = middle;
    else high = middle;
  }
  addedAt(low);
  return times;
}

/** No indicator sees what a fracture's linear head misses of finer rock around it, so it follows the rock. */
function followRock({ elements, cells, coupling }: FlowModel, times: Uint8Array): void {
  const { start, columns, rowCount } = coupling.rows;
  const { dim } = elements;
  const sizeAfter = (e: number): number => sizeOf(elements, e) / 2 ** (times[e] / dim[e]);
  for (let r = 0; r < rowCount; r++) {
    const members = Array.from(columns.subarray(start[r], start[r + 1]), (side) => elementOfSide(cells, side));
    const top = members.reduce((max, e) => Math.max(max, dim[e]), 0);
    const rock = members.reduce((max, e) => (dim[e] === top ? Math.max(max, sizeAfter(e)) : max), 0);
    for (const e of members)
      while (dim[e] < top && times[e] < MAX_HALVINGS * dim[e] && sizeAfter(e) > MAX_COARSENESS * rock) times[e]++;
  }
}

/** The mesh with about `growth` times as many more elements, and those that keep it conforming. */
export function refinedMesh(
  model: FlowModel,
  blame: Float64Array,
  growth: number,
): { mesh: Mesh; parents: Uint32Array[] } {
  const { elements } = model;
  const times = bisectionsFor(model, blame, growth * elements.count);
  followRock(model, times);
  const bisection = new Bisection(elements.mesh);
  for (let e = 0; e < elements.count; e++) bisection.flags(elements.dim[e])[elements.cell[e]] = times[e];
  for (const dim of [3, 2, 1]) {
    for (;;) {
      const left = bisection.flags(dim);
      const chosen = indicesWhere(left.length, (cell) => left[cell] > 0);
      if (chosen.length === 0) break;
      bisection.split(dim, chosen, true);
    }
  }
  return { mesh: bisection.finish(), parents: bisection.parents };
}
