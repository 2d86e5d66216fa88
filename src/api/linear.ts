export type { SparseMatrix } from "../../core/sparse.js";
export { setUpMatrixSolver } from "../../solvers/linear/set-up.js";
export type { SetUpOptions, SolverSettings } from "../../solvers/linear/settings.js";
export type { Convergence, Solver } from "../../solvers/linear/solver.js";
