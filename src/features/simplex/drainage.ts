// In the time t a change of head goes √(K t / S) into the rock. Elements that are much larger miss the water that it frees.

import { sizeOf } from "../../../geometry/coupling/element-geometry.js";
import { elementOfCell, elementOfSide } from "../../../solvers/schemes/simplex/cells.js";
import { TENSOR } from "../../../solvers/schemes/simplex/materials.js";
import type { StepData } from "../../../solvers/schemes/simplex/step-data.js";
import type { Run } from "../flow/run.js";

/** Of an element's size. */
const MIN_DEPTH = 0.1;

/** Warns if that holds, over the whole run, for most of the rock beside the fractures. */
export function warnOfShallowDrainage({ problem, context, start }: Run, { model, cellData }: StepData): void {
  const { elements, cells, coupling, arms, materials } = model;
  const duration = (problem.settings.time?.end ?? Infinity) - start;
  if (duration === Infinity) return;
  const dimOf = (side: number): number => elements.dim[elementOfSide(cells, side)];
  const top = elements.dim[elements.count - 1];
  const beside = new Set(
    Array.from(
      arms.side.filter((side) => dimOf(side) === top),
      (side) => cells.ofSide[side],
    ),
  );
  for (let r = 0; r < coupling.rows.rowCount; r++) {
    const sides = coupling.rows.columns.subarray(coupling.rows.start[r], coupling.rows.start[r + 1]);
    if (sides.some((side) => dimOf(side) === top - 1))
      for (const side of sides) if (dimOf(side) === top) beside.add(cells.ofSide[side]);
  }
  const depthIn = (cell: number): number =>
    Math.sqrt(
      (Math.max(...materials.conductivity.subarray(TENSOR * cell, TENSOR * cell + 3)) * duration) /
        cellData.storativity[cell],
    );
  const coarse = [...beside].filter((cell) => depthIn(cell) < MIN_DEPTH * sizeOf(elements, elementOfCell(cells, cell)));
  if (2 * coarse.length <= beside.size) return;
  context.onWarning?.(
    `In this run a change of head goes only about ${depthIn(coarse[0]).toPrecision(2)} into the rock beside the fractures, far less than its elements are wide, so the water that they exchange is unreliable: refine the rock there`,
  );
}
