// Every model and solver on polyhedra: two blocks that do not match, with a slanted seal in one of them.
import { expect, test } from "vitest";
import { solve } from "../../../src/run/solve.js";

const block = (from, to, size, name) => ({ box: { min: [from, 0, 0], max: [to, 1, 1], size, name } });
const seal = [
  [0.3, 0, 0],
  [0.4, 1, 0],
  [0.4, 1, 1],
  [0.3, 0, 1],
];
const boundaries = { in: { where: "x < 1e-9", head: 3 }, out: { where: "x > 1 - 1e-9", head: 2 } };
const problem = (rock = {}, keys = {}, ofSeal = {}) => ({
  meshes: [block(0, 0.5, 0.34, "rock_a"), block(0.5, 1, 0.25, "rock_b"), { network: { size: 0.4, fractures: [seal] } }],
  regions: {
    "rock*": { conductivity: 1, ...rock },
    "fracture*": { conductivity: 1e-6, cross_section: 1e-3, ...ofSeal },
  },
  boundaries,
  ...keys,
});
/** The rock in series with the seal, whose slant adds to its area. */
const FLUX = 1 / (1 + 1e3 / Math.hypot(1, 0.1));
const inTime = { time: { end: 50, step: 10 }, initial: { head: 2.5 } };
const soil = { theta_r: 0.05, theta_s: 0.4, alpha: 1, n: 2 };
const preferential = { fraction: 0.1, conductivity: 1, soil, interface_area: 1, resistance: 1 };

test.each([
  ...["cholesky", "amg", "icc", "bddc"].map((method) => [method, problem({}, { solver: { method } })]),
  ["unsteady flow", problem({ storativity: 1e-2 }, inTime)],
  ["the lumped scheme", problem({ storativity: 1e-2 }, { ...inTime, scheme: "lumped" })],
  ["Richards' equation", problem({ soil }, { ...inTime, model: "richards" })],
  ["dual permeability", problem({ soil, preferential }, { ...inTime, model: "dual-permeability" })],
])("%s gives the flux of the series", async (_, input) => {
  const { flux, imbalance } = (await solve(input)).summary;
  expect(Math.abs(flux.in / FLUX - 1)).toBeLessThan(1e-4);
  expect(imbalance).toBeLessThan(1e-5);
});

test("unsaturated flow through a cut conduit is that through an embedded one, within the mesh's error", async () => {
  const inflow = async (coupling) => {
    const input = problem(
      { soil },
      { model: "richards", coupling, time: { end: 0.05, step: 0.01 }, initial: { head: -1 } },
      { conductivity: 10, soil },
    );
    const { summary, balance } = await solve(input);
    expect(summary.imbalance).toBeLessThan(1e-6);
    return balance.findLast(({ name }) => name === "in").columns.cumulative;
  };
  expect(Math.abs((await inflow("cut")) / (await inflow("embedded")) - 1)).toBeLessThan(0.05);
});

test("a run too short for the rock's elements to drain, in a scheme without layers, gets a warning", async () => {
  const warningsTo = async (end) =>
    (
      await solve(
        problem({ storativity: 1 }, { scheme: "mixed-hybrid", time: { end, step: end }, initial: { head: 2 } }),
      )
    ).summary.warnings.join();
  expect(await warningsTo(1e-6)).toMatch(/goes only about 0.0010 into the rock/);
  expect(await warningsTo(1)).not.toMatch(/into the rock/);
});
