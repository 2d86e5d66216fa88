// The multigrid as a solver, alone or inside FGMRES, and the general solvers on the same equations.
import { report } from "../../../../core/run-options.js";
import { norm } from "../../../../core/sparse.js";
import { flexibleGmres } from "../../../linear/fgmres.js";
import type { Iteration } from "../../../linear/krylov.js";
import { setUpSolver } from "../../../linear/set-up.js";
import type { SetUpOptions, SolverSettings } from "../../../linear/settings.js";
import type { Operator, Solver } from "../../../linear/solver.js";
import { applyLevel, diagonalOf, type Level } from "./level.js";
import { levelSystem } from "./level-system.js";
import { type CycleSettings, Multigrid, PAPER_CYCLE } from "./multigrid.js";

export interface GeometricSettings extends SolverSettings, Partial<CycleSettings> {
  readonly krylov?: "fgmres" | "none";
}

const MAX_ITERATIONS = 500;
const RESTART = 40;
/** After so many iterations `auto` goes over to a general solver, whose coarse spaces follow the conductivity. */
const PATIENCE = 40;

function cyclesAlone(
  level: Level,
  operator: Operator,
  multigrid: Multigrid,
  onStep: (residual: number) => void,
): Iteration {
  const residualVector = new Float64Array(operator.size);
  /** What rounding x alone leaves of the residual. */
  const floorOf = (x: Float64Array): number =>
    4 * Number.EPSILON * norm(diagonalOf(level).map((entry, i) => entry * x[i]));
  return (b, x, { tolerance, maxIterations }) => {
    const scale = norm(b) || 1;
    for (let iterations = 0, before = Infinity; ; iterations++) {
      operator.apply(x, residualVector);
      for (let i = 0; i < b.length; i++) residualVector[i] -= b[i];
      const residual = norm(residualVector) / scale;
      if (iterations > 0) onStep(residual * scale);
      if (residual <= tolerance) return { status: "converged", iterations, residual };
      if (!(residual < 1 / Number.EPSILON)) return { status: "breakdown", iterations, residual };
      if (residual > before / 2 && residual < 1 && residual * scale <= floorOf(x))
        return { status: "rounding", iterations, residual };
      if (iterations === maxIterations) return { status: "stalled", iterations, residual };
      before = residual;
      multigrid.improve(b, x);
    }
  };
}

function multigridSolver(level: Level, settings: GeometricSettings, options: SetUpOptions): Solver {
  const {
    cycle = PAPER_CYCLE.cycle,
    smoothing = PAPER_CYCLE.smoothing,
    smoother = "auto",
    krylov = "fgmres",
  } = settings;
  const multigrid = new Multigrid(level, { cycle, smoothing, smoother }, options);
  const operator: Operator = { size: multigrid.size, apply: (x, y) => applyLevel(level, x, y) };
  let [scale, goal] = [1, 1];
  const onStep = (residual: number): void => {
    options.onResidual?.(residual / scale);
    report(options, "solve", Math.min(1, Math.max(0, Math.log(residual / scale) / Math.log(goal)) || 0));
  };
  const iterate =
    krylov === "none"
      ? cyclesAlone(level, operator, multigrid, onStep)
      : flexibleGmres(operator, multigrid, RESTART, onStep);
  const maxIterations = settings.max_iterations ?? MAX_ITERATIONS;
  return {
    method: "multigrid",
    solve(b, x, tolerance = settings.tolerance) {
      [scale, goal] = [norm(b), tolerance];
      options.onResidual?.(1);
      return iterate(b, x, { tolerance, maxIterations });
    },
    describe: () => ({ ...multigrid.describe(), krylov }),
    dispose: () => multigrid.dispose(),
  };
}

export function setUpGeometricSolver(level: Level, settings: GeometricSettings, options: SetUpOptions): Solver {
  const general = (): Solver => setUpSolver(levelSystem(level), settings, options);
  if (settings.method === "multigrid") return multigridSolver(level, settings, options);
  if (settings.method !== "auto") return general();
  let solver = multigridSolver(
    level,
    { ...settings, max_iterations: Math.min(PATIENCE, settings.max_iterations ?? PATIENCE) },
    options,
  );
  return {
    get method(): string {
      return solver.method;
    },
    solve(b, x, tolerance) {
      const first = solver.solve(b, x, tolerance);
      const isSettled =
        first.status === "converged" || first.status === "rounding" || first.iterations === settings.max_iterations;
      if (isSettled || solver.method !== "multigrid") return first;
      solver.dispose();
      solver = general();
      const second = solver.solve(b, first.residual < 1 ? x : x.fill(0), tolerance);
      return { ...second, iterations: first.iterations + second.iterations };
    },
    describe: () => solver.describe(),
    dispose: () => solver.dispose(),
  };
}
