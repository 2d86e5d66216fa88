import type { RunOptions } from "../../../core/run-options.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { setUpSoundMatrix } from "../../linear/set-up.js";
import type { SolverSettings } from "../../linear/settings.js";
import type { Solver } from "../../linear/solver.js";
import type { GeometricSettings } from "./multigrid/solver.js";
import type { Circuit } from "./resistors.js";

export const MULTIGRIDS = ["k-cycle", "smoothed", "plain"] as const;
export const BLOCK_FORMS = ["block-diagonal", "block-lower", "block-upper"] as const;
export const PRECONDITIONERS = [...MULTIGRIDS, ...BLOCK_FORMS] as const;

export type BlockForm = (typeof BLOCK_FORMS)[number];

export interface GridSolverSettings extends GeometricSettings {
  readonly preconditioner?: (typeof PRECONDITIONERS)[number];
  /** Whether the geometric multigrid is to be used, which needs a full planar grid without pipes. */
  readonly isGeometric?: boolean;
}

export function isDecomposing({ method }: SolverSettings): boolean {
  return method === "bddc" || method === "petsc";
}

export function blockFormOf({ preconditioner }: GridSolverSettings): BlockForm | undefined {
  return BLOCK_FORMS.find((form) => form === preconditioner);
}

/**
 * `plain` is the paper's: unsmoothed aggregation in a V-cycle. The K-cycle is the default in space: its coarse levels are far
 * sparser than smoothed ones there, and it keeps its rate where the transfer outweighs the conductivity.
 */
export function multigridOf({ preconditioner }: GridSolverSettings): {
  aggregation: "smoothed" | "plain";
  cycle: "V" | "K";
} {
  if (preconditioner === "plain") return { aggregation: "plain", cycle: "V" };
  return preconditioner === "smoothed" ? { aggregation: "smoothed", cycle: "V" } : { aggregation: "plain", cycle: "K" };
}

/** Multigrid keeps the tree nodes out of its aggregates, so that a terminal's long row fills no coarse level. */
export function twoPointSolver(
  { border }: Circuit,
  matrix: SparseMatrix,
  settings: GridSolverSettings,
  options: RunOptions,
): Solver {
  const method = settings.method === "auto" || settings.method === "multigrid" ? "amg" : settings.method;
  return setUpSoundMatrix(matrix, { ...settings, method }, { ...options, border, amg: multigridOf(settings) });
}
