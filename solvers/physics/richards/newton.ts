// Newton's correction. Its matrix is Picard's plus the change of the conductivities, and is not symmetric.

import { multiply, type SparseMatrix } from "../../../core/sparse.js";
import { flexibleGmres } from "../../linear/fgmres.js";
import { incompleteLu } from "../../linear/ilu.js";
import { assembleMatrix } from "../../linear/system.js";
import { freeEntries, spreadEntries } from "../../schemes/simplex/trace-solver.js";
import type { TraceSystem } from "../../schemes/simplex/trace-system.js";
import type { RichardsStepper } from "./stepper.js";

const STOP = { tolerance: 1e-4, maxIterations: 30 };
const INNER_TOLERANCE = 1e-2;

function jacobianOf({ step, heads, soil }: RichardsStepper, system: TraceSystem): SparseMatrix {
  const { cells, traces } = step.data.model;
  const { between } = step.data.conductances;
  const { start, valueStart } = system.blocks;
  const values = Float64Array.from(system.blocks.values);
  const saturated = new Float64Array(cells.sideCount.reduce((most, count) => Math.max(most, count), 0));
  for (let c = 0; c < cells.count; c++) {
    const [first, own] = [cells.firstSide[c], cells.sideCount[c]];
    saturated.fill(0, 0, own); // What would enter through each side at saturation.
    for (let j = 1, pair = cells.firstPair[c]; j < own; j++) {
      for (let i = 0; i < j; i++) {
        const passing = between[pair++] * (heads[traces.ofSide[first + i]] - heads[traces.ofSide[first + j]]);
        saturated[i] += passing;
        saturated[j] -= passing;
      }
    }
    for (let i = 0, width = start[c + 1] - start[c]; i < own; i++) {
      for (let j = 0; j < own; j++) values[valueStart[c] + i * width + j] += saturated[i] * soil.sensitivity[first + j];
    }
  }
  return assembleMatrix({ ...system, blocks: { ...system.blocks, values } });
}

/**
 * Replaces the stepper's change, which is Picard's, by Newton's if that can be found. The preconditioner is the solver
 * of Picard's matrix, for stiff couplings and saturated zones, and then an incomplete LU, for what gravity carries.
 */
export function findNewtonChange(stepper: RichardsStepper): boolean {
  const { solver, flow, change } = stepper;
  const system = solver.system as TraceSystem;
  const { size, unknownOf } = system;
  const jacobian = jacobianOf(stepper, system);
  stepper.completeJacobian?.(jacobian, unknownOf);
  const [right, solution, rest, part] = [0, 1, 2, 3].map(() => new Float64Array(size));
  const factor = incompleteLu(jacobian, solution);
  const precondition = (b: Float64Array, x: Float64Array): void => {
    solver.solveFree(b, x, INNER_TOLERANCE);
    multiply(jacobian, x, rest);
    for (let i = 0; i < size; i++) rest[i] = b[i] - rest[i];
    factor.apply(rest, part);
    for (let i = 0; i < size; i++) x[i] += part[i];
  };
  freeEntries(system, flow.residual, right);
  const iterate = flexibleGmres({ size, apply: (x, y) => multiply(jacobian, x, y) }, { size, apply: precondition });
  if (!(iterate(right, solution, STOP).residual < 0.1)) return false;
  spreadEntries(system, solution, change);
  return true;
}
