import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../../src/index.js";
import { folderWith } from "../../support.js";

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

test("a step across a formula's jump is repeated, and the uptake is still 2 √(t / π)", async () => {
  const { summary, balance } = await solve({
    meshes: column(0.005),
    regions: { rock: { conductivity: 1, storativity: 1 } },
    boundaries: { in: { where: "x < 1e-9", head: "t > 0.96 ? 1 : 0" } },
    initial: { head: 0 },
    time: { end: 1, step: 0.25, tolerance: 0.01 },
  });
  const taken = balance.findLast(({ name }) => name === "in").columns.cumulative;
  expect(Math.abs(taken / (2 * Math.sqrt(0.04 / Math.PI)) - 1)).toBeLessThan(0.01);
  expect(summary.retries).toBeGreaterThan(0);
  expect(summary.imbalance).toBeLessThan(1e-9);
  expect(summary.warnings).toEqual([]);
});

test("a repeated step leaves no trace in the solute's mass or in the observations", async () => {
  const problem = front({ end: 2.5, step: 0.5, tolerance: 0.05 });
  problem.boundaries.in.inflow_concentration = "t > 2.1 ? 1 : 0";
  const output = join(folderWith(), "out");
  const { summary } = await solve({ ...problem, observe: { points: { mid: [0.3, 0, 0] } } }, { output, report: false });
  expect(summary.retries).toBeGreaterThan(0);
  expect(summary.transport.substances.tracer.mass).toBeCloseTo(0.4, 3);
  const rows = readFileSync(join(output, "observations.csv"), "utf8").trim().split("\n").slice(1);
  const times = rows.map((row) => Number.parseFloat(row));
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(times).toHaveLength(summary.steps + 1);
});

test("a storm on dry soil brings its whole rain, and a front near that of short steps", async () => {
  const storm = (time) =>
    solve({
      model: "richards",
      gravity: [-1, 0, 0],
      meshes: column(0.02),
      regions: { rock: { conductivity: 0.25, soil: { theta_s: 0.43, theta_r: 0.078, alpha: 3.6, n: 1.56 } } },
      boundaries: { top: { where: "x > 1 - 1e-9", inflow: "0.2 * exp(-((t - 3) / 0.4)^2)" } },
      initial: { pressure_head: -2 },
      time: { end: 4.5, ...time },
    });
  const [fine, coarse] = [await storm({ step: 2e-3 }), await storm({ step: 0.5 })];
  const controlled = await storm({ step: 0.5, tolerance: 0.01 });
  const gap = (run) => largestGap(field(run, "water_content"), field(fine, "water_content")) / (0.43 - 0.078);
  expect(gap(coarse)).toBeGreaterThan(0.1);
  expect(gap(controlled)).toBeLessThan(0.02);
  const rain = controlled.balance.findLast(({ name }) => name === "top").columns.cumulative;
  expect(Math.abs(rain / (0.08 * Math.sqrt(Math.PI)) - 1)).toBeLessThan(0.01);
  expect(controlled.summary.warnings).toEqual([]);
});
