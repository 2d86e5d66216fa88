import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Timeline, timesWithin } from "../../../../core/timeline.js";
import { profileOf } from "../../../../src/features/verification/columns.js";
import { fittedOrder } from "../../../../src/features/verification/order.js";
import { solve } from "../../../../src/run/solve.js";
import { verify } from "../../../../src/verify/verify.js";
import { fuzzAsync } from "../../../fuzz.js";
import { folderWith, shakenBox } from "../../../support.js";

const line = (size = 0.1) => [{ box: { min: [0], max: [1], size, name: "rock" } }];
const [left, right] = [{ where: "x < 1e-9" }, { where: "x > 1 - 1e-9" }];
const run = (problem, options = {}) => solve(problem, { threads: 1, ...options });
const worst = (mesh, exact) =>
  Math.max(...profileOf(mesh, "head", 0).map(({ at, value }) => Math.abs(value - exact(at))));
const row = (balance, name) => balance.findLast((one) => one.name === name);

test("steps are equal between marks, and end on them", () => {
  const timeline = new Timeline(timesWithin([0.3, 0.1 + 0.2, 1, 7], 0, 1), { first: 0.1, least: 0, most: 0.1 });
  const times = [];
  while (!timeline.isOver) {
    timeline.accept(timeline.next(), Infinity);
    times.push(timeline.time);
  }
  expect(times).toHaveLength(10);
  expect([times[2], times[9]]).toEqual([0.3, 1]);
});

test("the plain scheme undershoots where (5.18) says, and the lumped one does not", async () => {
  expect(await verify("lumping")).toMatchObject([{ passes: true }]);
});

describe.for(["lumped", "mixed-hybrid"])("the %s scheme", (scheme) => {
  test("converges at second order on distorted triangles, with steps of h²", async () => {
    const sizes = [1 / 8, 1 / 16, 1 / 32];
    const errors = [];
    for (const size of sizes) {
      const { mesh, summary } = await run({
        scheme,
        meshes: [shakenBox({ min: [0, 0], max: [1, 1], size, name: "rock" })],
        regions: { rock: { conductivity: 2, storativity: 4, source: "(2 * pi^2 - 4) * sin(pi * x) * exp(-t)" } },
        boundaries: { ends: { where: "x < 1e-9 || x > 1 - 1e-9", head: 0 } },
        initial: { head: "sin(pi * x)" },
        time: { end: 1 / 16, step: size * size },
      });
      expect(summary.imbalance).toBeLessThan(1e-9);
      expect(summary.solver.setups).toBe(1);
      const misfits = profileOf(mesh, "head", 0).map(
        ({ at, value }) => value - Math.sin(Math.PI * at) * Math.exp(-1 / 16),
      );
      errors.push(Math.hypot(...misfits) / Math.sqrt(misfits.length));
    }
    expect(fittedOrder(sizes, errors)).toBeGreaterThan(1.8);
  });

  test("meets the steady solution with leakage", async () => {
    const { mesh, summary } = await run({
      scheme,
      meshes: line(0.01),
      regions: { rock: { conductivity: 1, leakance: 4, leakage_head: 1 } },
      boundaries: { left: { ...left, head: 0 } },
    });
    expect(worst(mesh, (x) => 1 - Math.cosh(2 * (1 - x)) / Math.cosh(2))).toBeLessThan(1e-4);
    expect(summary.flux.left).toBeCloseTo(-2 * Math.tanh(2), 3);
  });
});

const tank = { meshes: line(), regions: { rock: { conductivity: 1, storativity: 2 } }, initial: { head: 5 } };

test("steps grow to the longest although outputs keep them below their bound", async () => {
  const { summary } = await run({ ...tank, time: { end: 10, step: 1, first_step: 0.9, outputs: { every: 1 } } });
  expect(summary.steps).toBe(11);
});

test("a closed tank stores what a table of steps feeds it, whatever the time step", async () => {
  const folder = folderWith({ "rain.csv": "time,other,rain\n0,9,1\n0.37,9,3\n0.9,9,0\n" });
  const inflow = { table: join(folder, "rain.csv"), column: "rain", interpolation: "step" };
  const { balance } = await run({ ...tank, boundaries: { left: { ...left, inflow } }, time: { end: 2, step: 1 } });
  expect(row(balance, "left").columns.cumulative).toBeCloseTo(0.37 + 3 * 0.53, 10);
  expect(row(balance, "rock").columns.stored).toBeCloseTo(10 + 0.37 + 3 * 0.53, 8);
});

test.for(["time,rate\nn/a,1\n1,2\n", "n/a,1\n1,2\n"])(
  "a faulty first row of a table is not passed over: %j",
  async (text) => {
    const inflow = { table: join(folderWith({ "t.csv": text }), "t.csv") };
    await expect(
      run({ ...tank, boundaries: { left: { ...left, inflow } }, time: { end: 1, step: 1 } }),
    ).rejects.toThrow(/n\/a/);
  },
);

test("a damaged table is read or refused", async () => {
  const { refused } = await fuzzAsync(
    "time,rate\n0,1\n0.5,2.5\n1,-3e-1\n",
    (bytes) => {
      const inflow = { table: join(folderWith({ "t.csv": bytes }), "t.csv") };
      return run({ ...tank, boundaries: { left: { ...left, inflow } }, time: { end: 1, step: 1 } });
    },
    { count: 60 },
  );
  expect(refused).toBeGreaterThan(0);
});

test("a boundary changes its kind, and a conductivity its value, from their times on", async () => {
  const { balance, summary } = await run({
    meshes: line(),
    regions: { rock: { conductivity: "t < 2 ? 1 : 3" } },
    boundaries: { left: { ...left, inflow: 7, changes: [{ time: 1, head: 2 }] }, right: { ...right, head: 0 } },
    time: { end: 3, step: 0.5, outputs: [1, 2] },
  });
  const fluxes = balance.filter(({ name }) => name === "left").map(({ time, flux }) => [time, Number(flux.toFixed(9))]);
  expect(fluxes).toEqual([
    [1, 7],
    [2, 2],
    [3, 6],
  ]);
  expect(summary.solver.setups).toBe(3);
});

test("a change of the storativity makes no water, and a steady start stays", async () => {
  const { mesh, summary } = await run({
    meshes: line(),
    regions: { rock: { conductivity: 1, storativity: "1 + t" } },
    boundaries: { left: { ...left, head: 1001 }, right: { ...right, head: 1000 } },
    initial: { steady: true },
    time: { end: 1, step: 0.25 },
  });
  expect(worst(mesh, (x) => 1001 - x)).toBeLessThan(1e-10);
  expect(summary.imbalance).toBeLessThan(1e-10);
});

test.for([
  [3, -2],
  [0.5, 0],
])("with the head %d upstream, a seepage face at 1 takes in %d", async ([head, flux]) => {
  const boundaries = { left: { ...left, head }, face: { ...right, seepage: { head: 1 } } };
  const { summary } = await run({ meshes: line(), regions: tank.regions, boundaries });
  expect(summary.flux.face).toBeCloseTo(flux, 10);
});

test("the face of a dam finds where it seeps, and lets no water in", async () => {
  const { balance, summary } = await run({
    gravity: [0, -1, 0],
    meshes: [{ box: { min: [0, 0], max: [1, 1], size: 0.1, name: "rock" } }],
    regions: { rock: { conductivity: 1 } },
    boundaries: { left: { ...left, head: 0.6 }, face: { ...right, seepage: true } },
  });
  expect(row(balance, "face").columns.flux_in).toBeLessThan(1e-10);
  expect(summary.flux.face).toBeLessThan(-0.1);
  expect(summary.nonlinear_iterations).toBeGreaterThan(1);
});

test.for([
  [4, -4 / 3],
  [-9, 2],
])("with the head %d inland, a river at 2 over a bottom at 1 gives %d", async ([head, flux]) => {
  const river = { head: 2, bottom: 1, coefficient: 2 };
  const { summary } = await run({
    meshes: line(),
    regions: tank.regions,
    boundaries: { left: { ...left, head }, river: { ...right, river } },
  });
  expect(summary.flux.river).toBeCloseTo(flux, 10);
});

test.for([
  [{ initial: undefined }, /initial: an unsteady problem needs an initial state/],
  [{ time: { end: 1, step: 0.1, outputs: [2] } }, /time.outputs\[0\]: the time 2 is outside the run/],
  [{ time: { end: 1, step: 1e-9 } }, /time.step: .* more than the limit/],
  [{ time: { end: 0, step: 1 } }, /time.end: it is not after 0/],
  [{ regions: { rock: { conductivity: 1, storativity: -1 } } }, /storativity: the value is -1/],
  [{ regions: { rock: { conductivity: 1, leakance: 1 } } }, /needs exactly one head/],
  [{ regions: { rock: { conductivity: 1, porosity: 0.1 } } }, /"porosity" has no effect here. It needs transport/],
  [{ regions: { rock: { conductivity: 1, storativity: 0 } } }, /no path to a fixed head/],
  [{ boundaries: { left: { ...left, head: 1, seepage: true } } }, /both head and seepage/],
  [
    {
      boundaries: {
        left: {
          ...left,
          head: {
            table: [
              [1, 0],
              [0, 1],
            ],
          },
        },
      },
    },
    /the time 0 comes after 1/,
  ],
])("a faulty problem is refused by its key: %#", async ([change, message]) => {
  await expect(run({ ...tank, time: { end: 1, step: 0.5 }, ...change })).rejects.toThrow(message);
});
