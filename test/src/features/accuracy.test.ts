import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../../src/index.js";
import { FITTED, HELD_OUT } from "../../../src/verify/accuracy-problems.js";
import { measureErrors, missOf } from "../../../src/verify/suites/accuracy.js";
import { folderWith, mortise } from "../../support.js";

const PROBLEMS = { ...FITTED, ...HELD_OUT };
const halfSides = () => FITTED["2D heads on half sides"]().problem;

test.each([
  "2D conductive crack",
  "2D checkerboard",
  "2D heads that end within sides",

  "3D conductive disc",
  "3D exponential conductivity",
  "3D heads on half sides",
])("one solve estimates the errors of: %s", async (name) => {
  const { flux, head } = await measureErrors(PROBLEMS[name]());
  expect(Math.max(...flux)).toBeGreaterThan(0.01);
  expect([missOf(flux), missOf(head)]).toEqual([undefined, undefined]);
});

test.each(["2D checkerboard", "3D well through a fracture", "3D folded fractures without rock"])(
  "accuracy reaches 1 % on few unknowns: %s",
  async (name) => {
    const { flux, reached, unknowns } = await measureErrors(PROBLEMS[name](), 0.01);
    expect(reached).toBe(true);
    expect(flux[0]).toBeLessThan(0.01);
    expect(unknowns).toBeLessThan(12_000);
  },
);

test("a linear head has no error, across a barrier and on a large datum, and its mesh stays", async () => {
  const { summary, mesh } = await solve({
    meshes: [
      { box: { min: [0, 0], max: [1, 1], size: 0.2, name: "rock" } },
      { network: { size: 0.3, fractures: [[0, 1].map((y) => [0.47, y])] } },
    ],
    regions: { rock: { conductivity: 1 }, fracture_1: { conductivity: 1e-4, cross_section: 1e-4 } },
    boundaries: { in: { where: "x < 1e-9", head: 501 }, out: { where: "x > 1 - 1e-9", head: 500 } },
    accuracy: 1e-4,
  });
  expect(summary.accuracy).toMatchObject({ reached: true, levels: [{ unknowns: summary.unknowns }] });
  expect(summary.error.head + summary.error.flux.in).toBeLessThan(1e-6);
  expect(mesh.fields.map(({ name }) => name)).toContain("error_indicator");
});

test("at max_unknowns the best level is the result, with a warning", async () => {
  const { summary } = await solve({ ...halfSides(), accuracy: { tolerance: 1e-4, max_unknowns: 1500 } });
  expect(summary.accuracy.reached).toBe(false);
  expect(summary.unknowns).toBeGreaterThan(1000);
  expect(summary.unknowns).toBeLessThanOrEqual(1500);
  expect(summary.accuracy.levels.at(-1).flux).toEqual(summary.flux);
  expect(summary.warnings).toEqual([expect.stringContaining("max_unknowns")]);
});

test("an interruption leaves the last whole level", async () => {
  const [output, controller] = [join(folderWith(), "out"), new AbortController()];
  let levels = 0;
  const onProgress = ({ stage }) => stage === "refine" && ++levels === 3 && controller.abort(new Error("stop"));
  const run = solve({ ...halfSides(), accuracy: 1e-4 }, { output, onProgress, signal: controller.signal });
  await expect(run).rejects.toThrow("stop");
  const { accuracy, unknowns } = JSON.parse(readFileSync(join(output, "summary.json"), "utf8"));
  expect(accuracy.reached).toBe(false);
  expect(accuracy.levels).toHaveLength(3);
  expect(accuracy.levels[2].unknowns).toBe(unknowns);
  expect(readFileSync(join(output, "report.html"), "utf8")).toContain("Refinement");
});

test("an observed head reaches the tolerance where the rms would hide its error", async () => {
  const { problem, head } = FITTED["2D mound"]();
  const boundaries = { walls: problem.boundaries.walls };
  const observe = { points: { top: [-0.41, 0.01] } };
  const { summary } = await solve({ ...problem, boundaries, observe, accuracy: 0.01 });
  expect(Math.abs(summary.observations.top - head(-0.41, 0.01, 0))).toBeLessThan(0.01);
});

test("the estimate holds the error at the tip of a well", async () => {
  // With its image in the closed top, the well is half a thin rod. The walls carry the potential of its even charge.
  const [length, radius] = [0.3, 0.002];
  const log = Math.log((2 * length) / radius);
  const rate = ((2 * Math.PI * length) / log) * (1 + (1 - Math.LN2) / log + (1.094 - Math.PI ** 2 / 12) / log ** 2);
  const head = ({ x, y, z }) =>
    (rate / (4 * Math.PI * length)) *
    (Math.asinh((length - z) / Math.hypot(x, y)) + Math.asinh((length + z) / Math.hypot(x, y)));
  const { summary } = await solve({
    meshes: [
      { box: { min: [-0.55, -0.48, -1], max: [0.45, 0.52, 0], size: 0.2, name: "rock" } },
      { network: { size: 0.2, wells: [[0, -length].map((z) => [0, 0, z])] } },
    ],
    regions: { rock: { conductivity: 1 }, well_1: { radius, conductivity: 1e11 } },
    boundaries: { walls: { where: "z < -1e-9", dims: [3], head }, well: { where: "z > -1e-9", dims: [1], head: 1 } },
  });
  const error = Math.abs(summary.flux.well / rate - 1);
  expect(summary.error.flux.well).toBeGreaterThan(error / 1.5);
  expect(summary.error.flux.well).toBeLessThan(Math.max(0.02, 1.5 * error));
});

test("a tolerance below the error of a well's index stops early, and says why", async () => {
  const { summary } = await solve({ ...FITTED["3D well"]().problem, accuracy: 0.001 });
  expect(summary.accuracy.reached).toBe(false);
  expect(summary.unknowns).toBeLessThan(30_000);
  expect(summary.warnings).toEqual([expect.stringContaining("wells and tunnels")]);
});

test("terrain is sampled anew, until the flow under a valley is that of a fine box", async () => {
  const valley = (size) => ({
    meshes: [{ box: { min: [0, 0], max: [1, 1], size, name: "rock", top: "0.5 - 0.3 * exp(-((x - 0.5) / 0.15)^2)" } }],
    regions: { rock: { conductivity: 1 } },
    boundaries: { in: { where: "x < 1e-9", head: 1 }, out: { where: "x > 1 - 1e-9", head: 0 } },
  });
  const fine = (await solve(valley(0.008))).summary.flux.in;
  const once = (await solve(valley(0.2))).summary;
  expect(once.flux.in / fine - 1).toBeGreaterThan(0.03);
  expect(missOf([once.flux.in / fine - 1, once.error.flux.in])).toBeUndefined();
  const { summary } = await solve({ ...valley(0.2), accuracy: 0.01 });
  expect(Math.abs(summary.flux.in / fine - 1)).toBeLessThan(0.01);
  expect(summary.warnings).toEqual([]);
});

test("a run in time takes the mesh of its steady flow, and is refused if there is none", async () => {
  const inTime = { regions: { rock: { conductivity: 1, storativity: 1e-6 } }, initial: { head: 0 }, accuracy: 0.02 };
  const { summary } = await solve({ ...halfSides(), ...inTime, time: { end: 1, step: 0.5 } });
  expect(summary.flux.inlet).toBeCloseTo(1, 1.4);
  expect(summary.error).toBeUndefined();
  const filling = { boundaries: { in: { where: "x < 1e-9", inflow: 1 } }, time: { end: 1, step: 1 } };
  await expect(solve({ ...halfSides(), ...inTime, ...filling })).rejects.toThrow(/steady flow.*there is none/);
});

test("couplings whose errors the estimate cannot see get none, and refuse accuracy", async () => {
  const problem = { ...FITTED["2D conductive crack"]().problem, coupling: "mortar-p0" };
  expect((await solve(problem)).summary.error).toBeUndefined();
  await expect(solve({ ...problem, accuracy: 0.01 })).rejects.toThrow(/accuracy with the coupling/);
});

test("the command prints each flux with its estimate, and takes --accuracy", () => {
  const folder = folderWith({ "problem.yaml": JSON.stringify(halfSides()) });
  const { stdout } = mortise(["solve", "problem.yaml", "--accuracy", "0.05"], folder);
  expect(stdout).toMatch(/inlet: 9\.\d+e-1 \(estimated error [\d.]+ % of all inflows\)/);
  expect(stdout).toContain("accuracy reached");
});
