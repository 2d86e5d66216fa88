import { expect, test } from "vitest";
import { solve } from "../../../src/index.js";

const column = (size) => [{ box: { min: [0], max: [1], size, name: "rock" } }];
const field = ({ mesh }, name) => mesh.fields.find((one) => one.name === name).values[1];
const largestGap = (one, other) => Math.max(...one.map((value, k) => Math.abs(value - other[k])));

const front = (time) => ({
  meshes: column(0.025),
  regions: { rock: { conductivity: 1, porosity: 1 } },
  boundaries: { in: { where: "x < 1e-9", head: 1, inflow_concentration: 1 }, out: { where: "x > 1 - 1e-9", head: 0 } },
  transport: { substances: ["tracer"] },
  time: { end: 0.6, ...time },
});

test("a front is smeared by long steps, with a warning, and kept by a tolerance", async () => {
  const exact = field(await solve(front({ step: 2e-4 })), "tracer");
  const coarse = await solve(front({ step: 0.1 }));
  expect(largestGap(field(coarse, "tracer"), exact)).toBeGreaterThan(0.1);
  expect(coarse.summary.warnings).toEqual([expect.stringMatching(/error of \d+ % in the concentration of tracer/)]);
  const controlled = await solve(front({ step: 0.1, tolerance: 0.01 }));
  expect(largestGap(field(controlled, "tracer"), exact)).toBeLessThan(0.015);
  expect(controlled.summary.warnings).toEqual([]);
  expect(controlled.summary.steps).toBeLessThan(2000);
});

test.each([0, 0.5])("the water taken up after a jump at time %d is 2 √(t / π) within the tolerance", async (at) => {
  const table = [...(at > 0 ? [[0, 0]] : []), [at, 1]];
  const { summary, balance } = await solve({
    meshes: column(0.005),
    regions: { rock: { conductivity: 1, storativity: 1 } },
    boundaries: { in: { where: "x < 1e-9", head: { table, interpolation: "step" } } },
    initial: { head: 0 },
    time: { end: at + 0.04, step: 0.04, tolerance: 0.005 },
  });
  const taken = balance.findLast(({ name }) => name === "in").columns.cumulative;
  expect(Math.abs(taken / (2 * Math.sqrt(0.04 / Math.PI)) - 1)).toBeLessThan(0.005);
  expect(summary.warnings).toEqual([]);
  expect(summary.steps).toBeLessThan(300);
});

test("a flow at rest takes its longest steps again after the first few", async () => {
  const { summary } = await solve({
    meshes: column(0.1),
    regions: { rock: { conductivity: 1, storativity: 1 } },
    boundaries: { in: { where: "x < 1e-9", head: 300 }, out: { where: "x > 1 - 1e-9", head: 299 } },
    initial: { steady: true },
    time: { end: 10, step: 1, tolerance: 0.01 },
  });
  expect(summary.steps).toBeLessThan(20);
});
