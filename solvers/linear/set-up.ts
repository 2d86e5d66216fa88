import { ConvergenceError, InputError, type Place } from "../../core/errors.js";
import { checkMemory } from "../../core/memory.js";
import type { RunOptions } from "../../core/run-options.js";
import type { SparseMatrix } from "../../core/sparse.js";
import { algebraFor, fitsArena } from "./amg/amg.js";
import { setUpBddc } from "./bddc/solver.js";
import { checkMatrix } from "./check-matrix.js";
import { OwnSolver } from "./own-solver.js";
import { setUpPetsc } from "./petsc/solver.js";
import type { SetUpOptions, SolverSettings } from "./settings.js";
import type { Convergence, Solver } from "./solver.js";
import type { System } from "./system.js";
import { HeapFullError } from "./wasm/heap.js";

const METHOD: Place = { file: "solver", key: "method" };

/** The least that BDDC takes for an unknown. */
const BDDC_BYTES = 2000;

export function setUpSolver(system: System, settings: SolverSettings, options: SetUpOptions = {}): Solver {
  if (settings.method === "bddc") return setUpBddc(system, settings, options);
  if (settings.method === "petsc") return setUpPetsc(system, settings, options);
  refuseGridMethod(settings);
  try {
    return new OwnSolver(system, settings, options);
  } catch (error) {
    if (!(error instanceof HeapFullError) || settings.method !== "auto") throw error;
  }
  // The subdomains of BDDC lie in ordinary arrays, so only the machine bounds them.
  const what = `${system.size} unknowns, which are too many for the multigrid,`;
  checkMemory(METHOD, what, BDDC_BYTES * system.size, "Use petsc, coarsen the meshes");
  options.onWarning?.(
    `The multigrid for ${system.size} unknowns does not fit WebAssembly's 4 GiB, so bddc takes over. That is several times as slow; --solver petsc may be faster`,
  );
  return setUpBddc(system, settings, options);
}

/** Lets idle threads get the memory ready for blocks with this many entries. Dispose of it after the set-up. */
export function reserveSolver(
  entries: number,
  { method }: SolverSettings,
  options: RunOptions,
): { dispose(): void } | undefined {
  return method === "bddc" || method === "petsc" || !fitsArena(entries) ? undefined : algebraFor(entries, options);
}

/** For a symmetric positive definite matrix that holds both its triangles, with sorted columns. */
export function setUpMatrixSolver(matrix: SparseMatrix, settings: SolverSettings, options: SetUpOptions = {}): Solver {
  checkMatrix(matrix);
  return setUpSoundMatrix(matrix, settings, options);
}

/** The same without the check, for a matrix that is symmetric by construction. */
export function setUpSoundMatrix(matrix: SparseMatrix, settings: SolverSettings, options: SetUpOptions): Solver {
  if (settings.method === "bddc" || settings.method === "petsc") {
    throw new InputError(
      METHOD,
      `${settings.method} needs a system of element blocks`,
      "Use auto, amg, cholesky or icc",
    );
  }
  refuseGridMethod(settings);
  return new OwnSolver(matrix, settings, options);
}

function refuseGridMethod({ method }: SolverSettings): void {
  if (method !== "multigrid") return;
  const remedy = "Use amg, or solve on a Cartesian grid with scheme: staggered";
  throw new InputError(METHOD, "multigrid is the geometric method of the staggered scheme", remedy);
}

const TRY_DIRECT = "try --solver cholesky if the model fits in memory";
/** What to try in place of each iterative method. */
const ALTERNATIVES: Readonly<Record<string, string | undefined>> = {
  icc: "try --solver amg or --solver cholesky",
  amg: TRY_DIRECT,
  multigrid: TRY_DIRECT,
  bddc: "try fewer solver.subdomains or --solver amg",
  petsc: "try another solver.petsc_preconditioner or --solver amg",
};

/** More iterations help neither a factorisation nor an iteration that broke down: there the matrix is at fault. */
function remedyFor(method: string, status: "stalled" | "breakdown"): string {
  const remedy =
    status === "stalled" && method !== "cholesky"
      ? "Raise solver.max_iterations"
      : "The matrix is singular or too ill-conditioned: look for extreme contrasts of materials and for flat elements";
  const alternative = ALTERNATIVES[method];
  return alternative ? `${remedy}, or ${alternative}` : remedy;
}

/** Lets only a solution pass that is converged, or as good as rounding allows. */
export function requireConvergence(method: string, convergence: Convergence): Convergence {
  const { status, iterations, residual } = convergence;
  if (status === "converged" || status === "rounding") return convergence;
  const fault = `The ${method} solver ${status === "stalled" ? "did not converge in" : "broke down after"} ${iterations} iterations`;
  throw new ConvergenceError(fault, residual, remedyFor(method, status));
}
