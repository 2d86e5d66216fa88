// In the time t a change of head goes √(K t / S) into the rock. Elements that are much larger need layers for that.

import { sizeOf } from "../../../geometry/coupling/element-geometry.js";
import { DrainingStepper } from "../../../solvers/physics/drainage/stepper.js";
import { elementOfCell, elementOfSide } from "../../../solvers/schemes/simplex/cells.js";
import { TENSOR } from "../../../solvers/schemes/simplex/materials.js";
import type { StepData } from "../../../solvers/schemes/simplex/step-data.js";
import type { TraceSolver } from "../../../solvers/schemes/simplex/trace-solver.js";
import type { Run } from "../flow/run.js";
import { shortestStep } from "../transport/matrix.js";

/** Of an element's size. */
const MIN_DEPTH = 0.1;
/** Up to this depth, the layers are right within a tenth. */
const WITHIN_LAYERS = 0.015;

/** The stepper with layers behind the fractures, unless the run has no storage or keeps to the plain scheme. */
export function drainingStepper(
  run: Run,
  data: StepData,
  solver: TraceSolver,
  shares: Float64Array | undefined,
): DrainingStepper | undefined {
  const { time } = run.problem.settings;
  if (!time || !data.cellData.storativity.some(Boolean)) return undefined;
  // Decks and runs begun by the last release have equal shares.
  const hasLayers = shares !== undefined && !run.hasEqualShares;
  const uses = (pattern: RegExp): boolean =>
    Object.values(data.model.coupling.methods).some((method) => pattern.test(method));
  if (!hasLayers || uses(/jump|direct|mortar/))
    warnOfShallowDrainage(
      run,
      data,
      0,
      "is unreliable: refine the rock there, or leave scheme and coupling to their defaults",
    );
  else warnOfShallowDrainage(run, data, WITHIN_LAYERS, "may be off by up to a quarter: refine the rock there");
  return hasLayers ? new DrainingStepper(data, solver, shares, shortestStep(run)) : undefined;
}

/** Warns if the whole run goes between `least` and `MIN_DEPTH` into most of the elements beside the fractures. */
function warnOfShallowDrainage(
  { problem, context, start }: Run,
  { model, cellData }: StepData,
  least: number,
  verdict: string,
): void {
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
  const coarse = [...beside].filter((cell) => {
    const share = depthIn(cell) / sizeOf(elements, elementOfCell(cells, cell));
    return share >= least && share < MIN_DEPTH;
  });
  if (2 * coarse.length <= beside.size) return;
  context.onWarning?.(
    `In this run a change of head goes only about ${depthIn(coarse[0]).toPrecision(2)} into the rock beside the fractures, far less than its elements are wide, so the water that they exchange ${verdict}`,
  );
}
