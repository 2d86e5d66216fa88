import { expect, test } from "vitest";
import { boxMesh } from "../../../meshes/meshing/box.js";
import { setUpSolver } from "../../../solvers/linear/set-up.js";
import { assembleMatrix } from "../../../solvers/linear/system.js";
import { solve as solveProblem } from "../../../src/run/solve.js";
import { conformingCube, nonMatchingCube, plainBox } from "../../../src/verify/models/fractured-cube.js";
import { steadySystem } from "../../../src/verify/trace-system.js";
import { residualOf } from "./matrices.js";

const systemOf = (input, reaction = 0) => steadySystem(input, { threads: 1 }, reaction);

/** Solves, and checks the residual on the matrix assembled apart. */
function check(solver, { system, b }) {
  const x = new Float64Array(b.length);
  const { iterations } = solver.solve(b, x);
  expect(residualOf(assembleMatrix(system), b, x)).toBeLessThan(2e-8);
  return { iterations, ...solver.describe() };
}

function solve(linear, method = "amg", options = {}) {
  const solver = setUpSolver(linear.system, { method, tolerance: 1e-8 }, options);
  const outcome = check(solver, linear);
  solver.dispose();
  return outcome;
}

const cube = (coupling, contrast) => ({ ...nonMatchingCube(9, 4, contrast), coupling });
const tight = (input) => ({
  ...input,
  regions: { ...input.regions, "fracture*": { conductivity: 1e-6, cross_section: 0.01 } },
});

test.each([
  ...["auto", "direct-p0", "direct-p1", "mortar-p0", "mortar-p1"].flatMap((coupling) =>
    [1e2, 1e6].map((contrast) => [`${coupling} at contrast ${contrast}`, () => systemOf(cube(coupling, contrast))]),
  ),
  ["barriers", () => systemOf(tight(cube("jump", 1)))],
  ["conforming fractures", () => systemOf(conformingCube(10))],
  ["a plane", () => systemOf(plainBox(2, 60))],
  ["storage that dominates", () => systemOf(cube("mortar-p0", 1e4), 1e3)],
])("the multigrid needs at most 40 iterations for %s", (_, build) => {
  expect(solve(build()).iterations).toBeLessThanOrEqual(40);
});

test.each([
  ["dual", () => systemOf(cube("mortar-p0", 1e4))],
  ["lumped", () => systemOf(conformingCube(8))],
])("the %s step for dense networks converges with a factor no larger", (kind, build) => {
  const linear = build();
  const [exact, lumped] = ["auto", "lumped"].map((coupled) => solve(linear, "amg", { amg: { coupled } }));
  expect([exact.coupled_step, lumped.coupled_step]).toEqual(["exact", kind]);
  expect(lumped.factor_entries).toBeLessThanOrEqual(exact.factor_entries);
  expect(lumped.iterations).toBeLessThanOrEqual(50);
});

test("incomplete Cholesky converges on a stiff coupling", () => {
  expect(solve(systemOf(cube("mortar-p0", 1e6)), "icc").iterations).toBeLessThanOrEqual(60);
});

test.each(["cholesky", "amg", "auto"])("%s takes new values", (method) => {
  const [first, second] = [0, 5].map((reaction) => systemOf(nonMatchingCube(5, 2), reaction));
  const solver = setUpSolver(first.system, { method, tolerance: 1e-8 });
  check(solver, first);
  solver.update(second.system);
  check(solver, second);
  solver.dispose();
});

test("threads change no bit where rows are soft, stiff and plain", () => {
  const { system, b } = systemOf({ ...nonMatchingCube(22, 4, 300), coupling: "mortar-p0" });
  const [one, ...others] = [1, 2, 5].map((threads) => {
    const solver = setUpSolver(system, { method: "amg", tolerance: 1e-8 }, { threads });
    const x = new Float64Array(b.length);
    solver.solve(b, x);
    expect(solver.describe().coupled_unknowns).toBeGreaterThan(0);
    solver.dispose();
    return x;
  });
  expect(residualOf(assembleMatrix(system), b, one)).toBeLessThan(2e-8);
  for (const x of others) expect(x.every((value, i) => value === one[i])).toBe(true);
});

test("slivers cost few iterations", () => {
  const input = plainBox(3, 12);
  const { xyz } = input.meshes[0];
  // Single nodes move almost onto the opposite faces of their elements.
  const regular = boxMesh({ min: [0, 0, 0], max: [1, 1, 1], size: 1 / 12 }).xyz;
  const isChosen = (k) => k % 3 === 0 && [0, 1, 2].every((axis) => Math.round(12 * regular[k + axis]) % 4 === 2);
  xyz.set(regular.map((value, k) => (isChosen(k) ? value + 0.999 / 12 : value)));
  expect(solve(systemOf(input)).iterations).toBeLessThanOrEqual(25);
});

const box = { min: [0, 0, 0], max: [60, 60, 60] };
const network = (count, material) => ({
  meshes: [
    { box: { ...box, size: 10, name: "rock" } },
    { network: { size: 4, generate: { domain: box, sets: [{ count, radius: 10, vertices: 8, aperture: 5e-5 }] } } },
  ],
  regions: { rock: { conductivity: 1e-9 }, ...material },
  boundaries: { inlet: { where: "x <= 0", head: 1 }, outlet: { where: "x >= 60", head: 0 } },
});

async function compareWithFactor(problem) {
  const run = async (method, threads) => (await solveProblem({ ...problem, solver: { method } }, { threads })).summary;
  const [direct, one, two] = [await run("cholesky", 1), await run("amg", 1), await run("amg", 2)];
  expect(one.flux.inlet / direct.flux.inlet).toBeCloseTo(1, 6);
  expect(two.flux).toEqual(one.flux);
  return one.solver;
}

test("short rows keep the factor of a dense network small, and do not change its flux", async () => {
  const { iterations, factor_entries, coupled_unknowns } = await compareWithFactor(network(100, {}));
  expect(iterations).toBeLessThanOrEqual(32);
  expect(factor_entries).toBeLessThan(20 * coupled_unknowns);
});

test("patches smooth the cells that barriers cut, alike on any number of threads", async () => {
  const seals = { "*": { conductivity: 1e-17, cross_section: 0.1 }, rock: { conductivity: 1e-9, cross_section: 1 } };
  const { iterations, patches } = await compareWithFactor(network(40, seals));
  expect(patches).toBeGreaterThan(256);
  expect(iterations).toBeLessThanOrEqual(36);
});
