import { expect, test } from "vitest";
import { requireConvergence, setUpMatrixSolver } from "../../../solvers/linear/set-up.js";
import { SOLVER_METHODS } from "../../../solvers/linear/settings.js";
import { gridEdges, laplacian, randomVector } from "./matrices.js";

function remedyOf(method, convergence) {
  try {
    requireConvergence(method, convergence);
  } catch (error) {
    return error.remedy;
  }
}

const methods = [...SOLVER_METHODS.filter((method) => method !== "auto"), "block-diagonal"];

test.each(methods)("the advice after a failure of %s fits the method and the failure", (method) => {
  for (const status of ["stalled", "breakdown"]) {
    const remedy = remedyOf(method, { status, iterations: 7, residual: 0.5 });
    expect(remedy).not.toContain(`--solver ${method}`);
    expect(remedy.includes("max_iterations")).toBe(status === "stalled" && method !== "cholesky");
    expect(remedy.includes("subdomains")).toBe(method === "bddc");
    expect(remedy.includes("petsc")).toBe(method === "petsc");
  }
});

test.each(["cholesky", "auto"])("%s blames a singular matrix, and does not advise a factorisation", (method) => {
  const solver = setUpMatrixSolver(laplacian(64, gridEdges(4, 4, 4), 0), { method, tolerance: 1e-10 });
  const load = randomVector(64).map((value) => value + 1);
  const remedy = remedyOf(solver.method, solver.solve(load, new Float64Array(64)));
  solver.dispose();
  expect(remedy).toContain("singular");
  expect(remedy).not.toContain("cholesky");
});
