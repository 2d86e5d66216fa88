import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { solve } from "../../../src/index.js";
import { folderWith } from "../../support.js";

async function run(problem) {
  const output = folderWith();
  const { summary } = await solve(problem, { report: false, threads: 1, output });
  const table = (name) =>
    Papa.parse(readFileSync(join(output, name), "utf8").trim(), { header: true, dynamicTyping: true }).data;
  return { summary, table };
}

// biome-ignore format: a polygon
const sheet = ([x0, y0, x1, y1]) => [[x0, y0, 0], [x1, y1, 0], [x1, y1, 10], [x0, y0, 10]];
// biome-ignore format: a path of 100 m, which water passes in a year, with F = 2e4
const fractures = [[0, 10, 47, 10], [40, 3, 40, 37], [33, 30, 80, 30]].map(sheet);
const ends = { inlet: { where: "x < 1e-7", head: 1 }, outlet: { where: "x > 80 - 1e-7", head: 0 } };
const FRACTURE = { conductivity: 1e4, cross_section: 1e-4, retardation: 2 };
const BEHIND = { matrix_porosity: 0.005, matrix_diffusion: 1e-4, matrix_retardation: 4 };
const path = (more, keys) => ({
  meshes: [{ network: { size: 4, fractures } }],
  regions: { "fracture*": { ...FRACTURE, ...BEHIND, ...more } },
  boundaries: ends,
  particles: { release: "inlet", count: 8000, paths: 0, half_life: 10 },
  ...keys,
});

test.for([undefined, 0.05, 0.003, 1e-4])(
  "what survives decay is the Laplace transform of the arrivals, with rock of depth %s",
  async (depth) => {
    const { summary } = await run(path({ matrix_depth: depth }));
    const rate = Math.LN2 / 10;
    const k = Math.sqrt((4 * rate) / 1e-4);
    const exact = Math.exp(-2 * rate - 2e4 * 0.005 * 1e-4 * k * Math.tanh(k * (depth ?? Infinity)));
    expect(summary.warnings).toEqual([]);
    expect(Math.abs(summary.particles.surviving.mean - exact)).toBeLessThan(0.01);
  },
);

test.for([
  ["rock without end", {}],
  ["rock 1 cm deep", { matrix_depth: 0.01 }],
  ["rock of two depths", { matrix_depth: "x < 40 ? 0.003 : 0.05" }],
])("what arrives of a nuclide agrees with the breakthrough of transport: %s", async ([, more]) => {
  const { table } = await run(
    path(more, {
      boundaries: { ...ends, inlet: { ...ends.inlet, inflow_concentration: 1 } },
      particles: { release: "inlet", count: 4000, paths: 0 },
      transport: { substances: ["A"], decay: [{ parent: "A", half_life: 30 }] },
      time: { end: 20, step: 0.04, outputs: [] },
    }),
  );
  const rows = table("particles.csv");
  const arrived = (time) => rows.reduce((sum, row) => sum + (row.arrival_A <= time ? row.surviving_A : 0), 0) / 4000;
  const gaps = table("breakthrough.csv").map(({ time, concentration }) => Math.abs(concentration - arrived(time)));
  expect(gaps).toHaveLength(500);
  expect(Math.max(...gaps)).toBeLessThan(0.035);
});

test("a half-life of the particles' own beside transport is refused", async () => {
  await expect(run(path({}, { transport: {}, time: { end: 1, step: 1 } }))).rejects.toThrow(/transport.decay/);
});
