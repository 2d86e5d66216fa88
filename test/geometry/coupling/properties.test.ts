import fc from "fast-check";
import { expect, test } from "vitest";
import { COUPLING_METHODS } from "../../../geometry/coupling/methods.js";
import { assembleMatrix } from "../../../solvers/linear/system.js";
import { conductorOf } from "../../../solvers/schemes/simplex/conductances.js";
import { recoverFlow } from "../../../solvers/schemes/simplex/flow.js";
import { noForcing } from "../../../solvers/schemes/simplex/model.js";
import { assembleTraceSystem } from "../../../solvers/schemes/simplex/trace-system.js";
import { plainContext } from "../../../src/features/flow/context.js";
import { Run } from "../../../src/features/flow/run.js";
import { simplexSetting } from "../../../src/features/simplex/setting.js";
import { Problem } from "../../../src/index.js";
import { seeded, shakenBox } from "../../support.js";
import { cube, square } from "./support.js";

/** Fractures of any contrast and, in 3D, a well. With `onGrid` their corners are nodes or centres of the rock. */
function randomSetting(coupling, dim, seed, onGrid, regions = {}) {
  const random = seeded(seed);
  const point = () => Array.from({ length: dim }, () => (onGrid ? Math.floor(9 * random()) / 8 : random()));
  const isProper = ([a, b, c]) => {
    const [u, v] = [b, c ?? b].map((end) => end.map((x, k) => x - a[k]));
    return dim === 2
      ? Math.hypot(...u) > 0.05
      : Math.hypot(...u.map((_, k) => u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3])) > 0.05;
  };
  const fractures = [];
  while (fractures.length < 3) {
    const points = Array.from({ length: dim }, point);
    if (isProper(points)) fractures.push({ points, conductivity: 10 ** (10 * random() - 6), cross_section: 1e-3 });
  }
  const wells =
    dim === 3 ? [{ points: [[0.5, 0.25, 1], point().with(2, 0.125)], conductivity: 1e3, cross_section: 1e-4 }] : [];
  const { box } = dim === 2 ? square(0.25) : cube(0.25);
  const meshes = [
    onGrid ? { box } : shakenBox(box, seed),
    { network: { fractures, wells, size: 0.15 + 0.4 * random() } },
  ];
  const problem = new Problem({ meshes, regions: { rock: { conductivity: 1 }, ...regions }, coupling });
  return simplexSetting(new Run(problem, plainContext({ threads: 1 })));
}

const scenes = [fc.constantFrom(2, 3), fc.nat(), fc.boolean()];

test.each(COUPLING_METHODS)("%s is symmetric, positive semi-definite, zero on constants and conservative", (method) => {
  fc.assert(
    fc.property(...scenes, (dim, seed, onGrid) => {
      const model = randomSetting(method, dim, seed, onGrid).modelAt(0);
      const { rows, weights } = model.coupling;
      expect(weights.length).toBeGreaterThan(0);
      expect(weights.every((weight) => weight >= 0 && weight < Infinity)).toBe(true);
      const sums = weights.map((_, r) => {
        const row = rows.values.subarray(rows.start[r], rows.start[r + 1]);
        return (
          Math.abs(row.reduce((sum, value) => sum + value, 0)) / row.reduce((sum, value) => sum + Math.abs(value), 0)
        );
      });
      expect(sums.every((sum) => sum < 1e-9)).toBe(true);

      const [conductances, forcing] = [conductorOf(model).conductances, noForcing(model)];
      const { rowCount, start, columns, values } = assembleMatrix(assembleTraceSystem(model, conductances, forcing));
      const random = seeded(seed);
      const [x, y] = [0, 1].map(() => Float64Array.from({ length: rowCount }, () => random() - 0.5));
      const form = (u, v) =>
        u.reduce(
          (sum, entry, r) =>
            sum +
            entry *
              values.subarray(start[r], start[r + 1]).reduce((row, a, k) => row + a * v[columns[start[r] + k]], 0),
          0,
        );
      const energy = form(x, x);
      expect(energy).toBeGreaterThan(0);
      expect(Math.abs(form(x, y) - form(y, x)) / energy).toBeLessThan(1e-12);
      expect(
        Math.abs(
          form(
            x,
            x.map(() => 1),
          ),
        ) / energy,
      ).toBeLessThan(1e-9);

      // For any heads, the water that the traces gain adds up to nothing, and the fluxes are those of the matrix.
      const { residual } = recoverFlow(model, conductances, forcing, x);
      expect(Math.abs(residual.reduce((sum, gain) => sum + gain)) / energy).toBeLessThan(1e-9);
      expect(residual.reduce((sum, gain, t) => sum - gain * x[t], 0) / energy).toBeCloseTo(1, 9);
    }),
    { numRuns: 10, seed: 5 },
  );
});

test("coupling again for other materials keeps the traces", () => {
  const opening = { "fracture*": { exchange_factor: "t > 0 ? 1e12 : 1" } };
  const { modelAt } = randomSetting("auto", 2, 3, false, opening);
  const [coupling, again] = [0, 1].map((time) => modelAt(time).coupling);
  expect(coupling.cutSides.length).toBeGreaterThan(0);
  expect(again.cutSides).toEqual(coupling.cutSides);
  expect(Math.max(...again.weights)).toBeGreaterThan(Math.max(...coupling.weights));
});
