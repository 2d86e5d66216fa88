// The heads of one level as the first guess of the next.

import { vector } from "../../../core/vectors.js";
import { centreOfCell, centreOfSide, elementOfCell } from "../../../solvers/schemes/simplex/cells.js";
import { headGradients } from "../../../solvers/schemes/simplex/flow.js";
import type { FlowModel } from "../../../solvers/schemes/simplex/model.js";
import type { TraceStepper } from "../../../solvers/schemes/simplex/stepper.js";

/**
 * By trace of the finer model: the mean of the linear heads of the coarse elements that hold its cells. `parents` gives
 * those by dimension and cell of the mesh. An element that was cut gives the head of its first cell.
 */
export function transferHeads(coarse: TraceStepper, fine: FlowModel, parents: readonly Uint32Array[]): Float64Array {
  const { model } = coarse.step.data;
  const gradients = headGradients(model, coarse.heads);
  const { elements, cells, traces } = fine;
  const [heads, seen] = [new Float64Array(traces.count), new Uint32Array(traces.count)];
  const [from, to] = [vector(), vector()];
  for (let c = 0; c < cells.count; c++) {
    const e = elementOfCell(cells, c);
    const parent = model.elements.ofCell[elements.dim[e]][parents[elements.dim[e]][elements.cell[e]]];
    if (parent < 0) continue;
    const first = model.cells.firstSide[parent];
    let mean = 0;
    for (let side = first; side < first + model.cells.sideCount[parent]; side++)
      mean += model.cells.weight[side] * coarse.heads[model.traces.ofSide[side]];
    centreOfCell(model, parent, from);
    for (let side = cells.firstSide[c], end = side + cells.sideCount[c]; side < end; side++) {
      centreOfSide(fine, side, to);
      let head = mean;
      for (let axis = 0; axis < 3; axis++) head += gradients[3 * parent + axis] * (to[axis] - from[axis]);
      const t = traces.ofSide[side];
      heads[t] += (head - heads[t]) / ++seen[t];
    }
  }
  return heads;
}
