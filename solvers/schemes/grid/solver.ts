// The solvers of the heads on a grid, with the fluxes eliminated.

import type { RunOptions } from "../../../core/run-options.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { algebraicMultigrid } from "../../linear/amg/amg.js";
import { cholesky } from "../../linear/cholesky/cholesky.js";
import { flexibleGmres } from "../../linear/fgmres.js";
import { incompleteCholesky } from "../../linear/icc.js";
import { iterationOf } from "../../linear/method.js";
import { setUpSolver } from "../../linear/set-up.js";
import type { SetUpOptions, SolverSettings } from "../../linear/settings.js";
import type { Operator, Preconditioner, Solver } from "../../linear/solver.js";
import type { SchemeOptions } from "../session.js";
import type { GridCircuit } from "./circuit.js";
import { wallTriangles } from "./circuit.js";
import type { FluxMass } from "./flux-mass.js";
import { finestLevel } from "./multigrid/finest-level.js";
import { setUpGeometricSolver } from "./multigrid/solver.js";
import { addNetInflows, circuitMatrix, circuitSystem } from "./resistors.js";
import type { GridSolverSettings } from "./settings.js";
import { isDecomposing, multigridOf, twoPointSolver } from "./settings.js";

const MAX_ITERATIONS = 5000;
/** The two-point matrix is within a factor of three of the exact one, so as a preconditioner it need not be solved well. */
const INNER_TOLERANCE = 0.1;

/** For GᵀM⁻¹G + diag(shift). Without `mass`, M is the lumped matrix. */
export function setUpGridSolver(
  circuit: GridCircuit,
  shift: Float64Array,
  mass: FluxMass | undefined,
  settings: GridSolverSettings,
  options: SchemeOptions,
): Solver {
  const matrix = (): SparseMatrix => options.assemble(() => circuitMatrix(circuit, shift));
  const geometric = (own: GridSolverSettings, ownOptions: SetUpOptions): Solver =>
    setUpGeometricSolver(
      options.assemble(() => finestLevel(circuit, shift)),
      own,
      ownOptions,
    );
  if (!mass) {
    if (isDecomposing(settings))
      return setUpSolver(circuitSystem(circuit, shift, wallTriangles(circuit)), settings, options);
    return settings.isGeometric ? geometric(settings, options) : twoPointSolver(circuit, matrix(), settings, options);
  }
  const operator = schurComplement(circuit, shift, mass);
  if (settings.isGeometric) {
    const quiet = { ...options, onResidual: undefined, onProgress: undefined };
    const inner = geometric({ ...settings, max_iterations: undefined }, quiet);
    const apply = (r: Float64Array, z: Float64Array): void => void inner.solve(r, z.fill(0), INNER_TOLERANCE);
    const iterate = flexibleGmres(operator, { size: circuit.size, apply });
    const maxIterations = settings.max_iterations ?? MAX_ITERATIONS;
    return { ...inner, solve: (b, x, tolerance = settings.tolerance) => iterate(b, x, { tolerance, maxIterations }) };
  }
  const method = settings.method === "cholesky" || settings.method === "icc" ? settings.method : "amg";
  const preconditioner =
    method === "amg"
      ? algebraicMultigrid(matrix(), { ...multigridOf(settings), border: circuit.border, threads: options.threads })
      : method === "icc"
        ? incompleteCholesky(matrix())
        : cholesky(matrix(), options);
  return iterativeSolver(method, operator, preconditioner, settings, options);
}

function schurComplement(circuit: GridCircuit, shift: Float64Array, mass: FluxMass): Operator {
  const { size, pointCount } = circuit;
  const [heads, inflows] = [new Float64Array(pointCount), new Float64Array(pointCount)];
  const flows = new Float64Array(circuit.from.length);
  return {
    size,
    apply(x, y) {
      heads.set(x);
      mass.addFlows(heads, flows.fill(0), false);
      addNetInflows(circuit, flows, inflows.fill(0));
      for (let i = 0; i < size; i++) y[i] = shift[i] * x[i] - inflows[i];
    },
  };
}

/** Flexible conjugate gradients. */
function iterativeSolver(
  method: "amg" | "cholesky" | "icc",
  matrix: Operator,
  preconditioner: Preconditioner & { dispose?(): void },
  settings: SolverSettings,
  options: RunOptions,
): Solver {
  const dispose = (): void => preconditioner.dispose?.();

  const iterate = iterationOf({ name: method, matrix, preconditioner, flexible: true, dispose }, options);
  const maxIterations = settings.max_iterations ?? MAX_ITERATIONS;
  return {
    method,
    solve: (b, x, tolerance = settings.tolerance) => iterate(b, x, { tolerance, maxIterations }),
    describe: () => preconditioner.describe(),
    dispose,
  };
}
