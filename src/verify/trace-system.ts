import type { RunOptions } from "../../core/run-options.js";
import type { FlowModel } from "../../solvers/schemes/simplex/model.js";
import { freeEntries } from "../../solvers/schemes/simplex/trace-solver.js";
import type { TraceSystem } from "../../solvers/schemes/simplex/trace-system.js";
import { assembleTraceSystem } from "../../solvers/schemes/simplex/trace-system.js";
import { plainContext } from "../features/flow/context.js";
import { Run } from "../features/flow/run.js";
import type { ProblemInput } from "../features/schema.js";
import { ProblemFile } from "../features/schema.js";
import { simplexScheme } from "../features/simplex/scheme.js";

/** The linear system of a steady problem on simplices, whose solution is the heads of the free traces. */
export function steadySystem(
  input: ProblemInput,
  options: RunOptions = {},
  reaction = 0,
): { model: FlowModel; system: TraceSystem; b: Float64Array } {
  const { stepper } = simplexScheme(new Run(new ProblemFile(input), plainContext(options)));
  const { forcing, flow, step } = stepper;
  stepper.solver.dispose();
  stepper.prescribe();
  stepper.linearise();
  forcing.reaction.fill(reaction);
  stepper.recover();
  stepper.addBoundary();
  const system = assembleTraceSystem(step.data.model, step.data.conductances, forcing);
  return { model: step.data.model, system, b: freeEntries(system, flow.residual) };
}
