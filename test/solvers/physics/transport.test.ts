import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simplexMesh } from "../../../meshes/mesh.js";
import { cubeWithMatchingFracture } from "../../../src/features/transport/verification/suites/transport.js";
import { profileOf } from "../../../src/features/verification/columns.js";
import { solve } from "../../../src/run/solve.js";
import { verify } from "../../../src/verify/verify.js";
import { folderWith, shakenBox } from "../../support.js";

const [left, right] = [{ where: "x < 1e-9" }, { where: "x > 1 - 1e-9" }];
const run = (problem, options = {}) => solve({ transport: {}, ...problem }, { threads: 1, ...options });
const line = (size) => [{ box: { min: [0], max: [1], size, name: "rock" } }];

test("transport meets Ogata–Banks, conserves mass, and keeps a uniform concentration across fractures", async () => {
  expect(await verify("transport")).toMatchObject([{ passes: true }, { passes: true }]);
});

test("diffusion is exact for a linear concentration on distorted tetrahedra", async () => {
  const { mesh } = await run({
    meshes: [shakenBox({ min: [0, 0, 0], max: [1, 1, 1], size: 0.25, name: "rock" })],
    regions: { rock: { conductivity: 1, porosity: 0.1, diffusion: 1 } },
    boundaries: { left: { ...left, head: 0, concentration: 1 }, right: { ...right, concentration: 0 } },
    time: { end: 3000, step: 1000 },
  });
  for (const { at, value } of profileOf(mesh, "concentration", 0)) expect(value).toBeCloseTo(1 - at, 9);
});

test("a dispersivity spreads like a diffusion of dispersivity × speed", async () => {
  const profiles = [];
  for (const spreading of [{ diffusion: 0.08 }, { longitudinal_dispersivity: 0.02 }]) {
    const { mesh } = await run({
      meshes: line(0.02),
      regions: { rock: { conductivity: 1, porosity: 0.25, ...spreading } },
      boundaries: { left: { ...left, inflow: 1, concentration: 1 }, right: { ...right, head: 0 } },
      time: { end: 0.1, step: 0.01 },
    });
    profiles.push(profileOf(mesh, "concentration", 0));
  }
  for (const [k, { value }] of profiles[0].entries()) expect(profiles[1][k].value).toBeCloseTo(value, 9);
});

test.for(["implicit", "explicit"])(
  "%s: streams mix at a junction by their flows, as the breakthrough curve shows",
  async (method) => {
    const output = folderWith();
    const { summary } = await run(
      {
        meshes: [simplexMesh("pipe", 1, [0, 1, 0, 0, -1, 0, 0.5, 0, 0, 1, 0, 0], [0, 2, 1, 2, 2, 3])],
        regions: { pipe: { conductivity: 1 } },
        boundaries: {
          one: { where: "y > 0.9", rate: 1, inflow_concentration: { a: 8 } },
          other: { where: "y < -0.9", rate: 3, inflow_concentration: { b: 8 } },
          outlet: { ...right, head: 0 },
        },
        time: { end: 100, step: 10 },
        transport: { method, substances: ["a", "b"] },
      },
      { output, report: false },
    );
    const rows = readFileSync(join(output, "breakthrough.csv"), "utf8")
      .trim()
      .split("\n")
      .slice(-2)
      .map((text) => text.split(","));
    expect(rows.map(([time, name, substance, c]) => [time, name, substance, Number(Number(c).toFixed(6))])).toEqual([
      ["100", "outlet", "a", 2],
      ["100", "outlet", "b", 6],
    ]);
    expect(summary.transport.steps > 10).toBe(method === "explicit");
    expect(readFileSync(join(output, "solute-balance.csv"), "utf8")).toMatch(/^time,name,flux,kind,substance,/);
  },
);

test("sources bring their concentration, sinks take the element's, and solute is added and exchanged", async () => {
  const { mesh, summary } = await run({
    meshes: line(0.1),
    regions: {
      rock: {
        conductivity: 1,
        source: "x < 0.5 ? 2 : -2",
        source_concentration: 3,
        solute_source: "x < 0.5 ? 2 : 0",
        solute_transfer: 1,
        transfer_concentration: 4,
      },
    },
    boundaries: { left: { ...left, head: 0 } },
    time: { end: 1000, step: 100 },
  });
  for (const { value } of profileOf(mesh, "concentration", 0)) expect(value).toBeCloseTo(4, 9);
  expect(summary.transport.substances.concentration.imbalance).toBeLessThan(1e-10);
});

test.for([true, false])(
  "a fast fracture (matching: %s) feeds the rock by diffusion in long steps",
  async (isMatching) => {
    const count = 8;
    const nodes = Array.from({ length: (count + 1) ** 2 }, (_, n) => [
      (n % (count + 1)) / count,
      0.47,
      Math.floor(n / (count + 1)) / count,
    ]);
    const triangles = Array.from({ length: count * count }, (_, c) => c + Math.floor(c / count)).flatMap((n) => [
      n,
      n + 1,
      n + count + 2,
      n,
      n + count + 2,
      n + count + 1,
    ]);
    const rock = { box: { min: [0, 0, 0], max: [1, 1, 1], size: 1 / count, name: "rock" } };
    const { summary } = await run({
      meshes: isMatching
        ? [cubeWithMatchingFracture(1 / count)]
        : [rock, simplexMesh("fracture", 2, nodes.flat(), triangles)],
      regions: {
        rock: { conductivity: 1e-12, porosity: 0.1, diffusion: 1e-3 },
        fracture: { conductivity: 1e6, cross_section: 1e-5, diffusion: 1e-3 },
      },
      boundaries: { left: { ...left, head: 1, inflow_concentration: 1 }, right: { ...right, head: 0 } },
      time: { end: 30, step: 2 },
    });
    const halfSpaces = 2 * 0.1 * 2 * Math.sqrt((1e-3 * 30) / Math.PI);
    expect(Math.abs(summary.transport.substances.concentration.mass / halfSpaces - 1)).toBeLessThan(
      isMatching ? 0.05 : 0.1,
    );
  },
);

test("an unknown substance is refused", async () => {
  const regions = { rock: { conductivity: 1, diffusion: { slat: 1 } } };
  const problem = { meshes: line(0.5), regions, time: { end: 1, step: 1 }, transport: { substances: ["salt"] } };
  await expect(run(problem)).rejects.toThrow(/diffusion.slat: "slat" is no substance. Did you mean "salt"/);
});
