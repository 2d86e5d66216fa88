// A callback may call the library again, and two runs may be under way at once. Neither changes a result.
import { expect, test } from "vitest";
import { intersect } from "../geometry/intersect.js";
import { boxMesh } from "../meshes/meshing/box.js";
import { meshNetwork } from "../meshes/meshing/mesh-network.js";
import { setUpMatrixSolver } from "../solvers/linear/set-up.js";
import { solve } from "../src/index.js";
import { nonMatchingCube } from "../src/verify/models/fractured-cube.js";
import { gridEdges, laplacian, randomVector } from "./solvers/linear/matrices.js";
import { headsOf } from "./solvers/linear/models.js";

/** A cube with an oblique fracture. With 12 steps or more, the search has several chunks for threads to share. */
function fracturedCube(steps, tilt) {
  const points = [0, 0, 0.3, 1, 0, 0.3 + tilt, 1, 1, 0.4 + tilt, 0, 1, 0.4];
  const rock = boxMesh({ min: [0, 0, 0], max: [1, 1, 1], size: 1 / steps });
  return [rock, meshNetwork({ source: "fracture", fractures: [{ kind: "polygon", points }] }, { size: 1 / steps })];
}

function pairsOf(meshes, options) {
  const { a, b, measure } = intersect(meshes, options).pieces.get("2d-3d");
  return [a, b, measure].map((column) => column.join());
}

const [outer, inner] = [fracturedCube(24, 0.2), fracturedCube(14, 0.5)];

test.each([
  ["auto", 1],
  ["auto", 3],
  ["bih", 3],
])("intersect may be called from onProgress, with the search %s on %i threads", (search, threads) => {
  const expected = [outer, inner].map((meshes) => pairsOf(meshes, { search, threads }));
  const nested = [];
  const onProgress = () => nested.push(pairsOf(inner, { search, threads }));
  expect(pairsOf(outer, { search, threads, onProgress })).toEqual(expected[0]);
  expect(nested.length).toBeGreaterThan(1);
  for (const pairs of nested) expect(pairs).toEqual(expected[1]);
});

test("a call that is aborted inside onProgress leaves the outer one its workers", () => {
  const expected = pairsOf(outer, { threads: 3 });
  const aborted = () => intersect(inner, { threads: 3, signal: AbortSignal.abort(new Error("stop")) });
  expect(pairsOf(outer, { threads: 3, onProgress: () => expect(aborted).toThrow("stop") })).toEqual(expected);
});

test.each(["cholesky", "amg", "icc"])(
  "a solver of the method %s may be used from the callbacks of another",
  (method) => {
    const solution = (steps, options) => {
      const size = steps ** 3;
      const matrix = laplacian(size, gridEdges(steps, steps, steps), 0.01);
      const solver = setUpMatrixSolver(matrix, { method, tolerance: 1e-10 }, { threads: 2, ...options });
      const x = new Float64Array(size);
      solver.solve(randomVector(size), x);
      solver.dispose();
      return x.join();
    };
    const [large, small] = [solution(20), solution(7)];
    const nested = () => expect(solution(7)).toBe(small);
    expect(solution(20, { onProgress: nested, onResidual: nested })).toBe(large);
  },
);

const cube = (steps, method) => ({ ...nonMatchingCube(steps, 3), solver: { method } });

test.each(["cholesky", "amg", "bddc"])(
  "intersect and solve may be called from the callbacks of solve by %s",
  async (method) => {
    const [large, small] = [headsOf(await solve(cube(8, method))), headsOf(await solve(cube(4, method)))];
    const pairs = pairsOf(inner);
    const started = new Map();
    const nested = (stage) => {
      if (started.has(stage)) return;
      started.set(stage, solve(cube(4, method), { threads: 2 }));
      expect(pairsOf(inner, { threads: 2 })).toEqual(pairs);
    };
    const options = { threads: 2, onProgress: ({ stage }) => nested(stage), onResidual: () => nested("residual") };
    expect(headsOf(await solve(cube(8, method), options))).toEqual(large);
    for (const solution of await Promise.all(started.values())) expect(headsOf(solution)).toEqual(small);
  },
);

test("runs that take turns give what each gives alone", async () => {
  const problems = [cube(8, "amg"), cube(6, "cholesky"), cube(7, "bddc"), cube(5, "amg")];
  const { signal } = new AbortController(); // With a signal, a run yields to the event loop between its stages.
  const alone = [];
  for (const problem of problems) alone.push(headsOf(await solve(problem, { threads: 2 })));
  const together = await Promise.all(problems.map((problem) => solve(problem, { threads: 2, signal })));
  expect(together.map(headsOf)).toEqual(alone);
});
