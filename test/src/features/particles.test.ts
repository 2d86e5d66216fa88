import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { readMesh, solve } from "../../../src/index.js";
import { cellValues, folderWith, shakenBox, unitDomain } from "../../support.js";

async function run(problem, options = {}) {
  const output = folderWith();
  const solution = await solve(problem, { report: false, ...options, output });
  const table = (name) =>
    Papa.parse(readFileSync(join(output, name), "utf8").trim(), { header: true, dynamicTyping: true }).data;
  return { ...solution, output, table, rows: table("particles.csv"), ...solution.summary.particles };
}

const ends = { inlet: { where: "x < 1e-9", head: 1 }, outlet: { where: "x > 1 - 1e-9", head: 0 } };
const box = (dim, size = 0.25) => ({ min: Array(dim).fill(0), max: Array(dim).fill(1), size, name: "rock" });
// biome-ignore format: a polygon
const plane = (height) => [[-1, -1], [2, -1], [2, 2], [-1, 2]].map(([x, y]) => [x, y, height(x, y)]);
const worst = (rows, error) => Math.max(...rows.map((row) => Math.abs(error(row))));
const shareBelow = (values, limit) => values.filter((value) => value <= limit).length / values.length;

test.each([1, 2, 3])("in uniform flow every path is straight and takes the same time, in %iD", async (dim) => {
  const { rows, output } = await run({
    meshes: [shakenBox(box(dim))],
    regions: { rock: { conductivity: 2, porosity: 0.3 } },
    boundaries: ends,
    particles: { release: "inlet", count: 200, paths: 10 },
  });
  expect(Object.keys(rows[0]).slice(0, 8).join()).toBe("id,end,time,length,resistance,x,y,z");
  expect(new Set(rows.map(({ end }) => end))).toEqual(new Set(["outlet"]));
  expect(worst(rows, ({ time }) => time - 0.15)).toBeLessThan(1e-7);
  expect(worst(rows, (p) => Math.hypot(p.length - 1, p.x - 1, p.y - p.start_y, p.z - p.start_z))).toBeLessThan(1e-6);
  const paths = readMesh(join(output, "pathlines.vtu"));
  expect(new Set(cellValues(paths, "particle")).size).toBe(10);
  expect(Math.max(...cellValues(paths, "time"))).toBeCloseTo(0.15, 6);
});

test.each([2, 3])("paths stay straight through cut cells, in %iD", async (dim) => {
  // biome-ignore format: two lines, or two planes that cross
  const fractures = dim === 2
    ? [[[-1, 0.37], [2, 0.37]], [[-1, 0.41], [2, 0.41]]]
    : [plane((_, y) => 0.2 + 0.43 * y), plane((_, y) => 0.9 - 0.71 * y)];
  const { rows } = await run({
    meshes: [shakenBox(box(dim)), { network: { fractures, size: 0.3 } }],
    regions: { rock: { conductivity: 1, porosity: 0.5 }, "fracture*": { conductivity: 100, cross_section: 1e-3 } },
    boundaries: ends,
    coupling: "cut",
    particles: { release: "inlet", count: 500 },
  });
  const [inRock, inFractures] = [rows.filter((p) => p.resistance === 0), rows.filter((p) => p.resistance > 0)];
  expect(inFractures.length / 500).toBeCloseTo(dim === 2 ? 0.2 / 1.2 : 0.2315 / 1.2315, 2);
  expect(worst(inRock, (p) => Math.hypot(p.time - 0.5, p.y - p.start_y, p.z - p.start_z))).toBeLessThan(1e-5);
  expect(worst(inFractures, (p) => Math.hypot(p.time / 0.01 - 1, p.resistance / 20 - 1))).toBeLessThan(1e-5);
});

test("under recharge a particle speeds up exponentially, and a sink takes its share", async () => {
  const problem = { meshes: [{ box: box(1) }], regions: { rock: { conductivity: 1, source: 2, porosity: 0.4 } } };
  const points = [[0.1], [0.6]];
  const { rows } = await run({ ...problem, boundaries: { outlet: ends.outlet }, particles: { release: { points } } });
  for (const [k, [x]] of points.entries()) expect(rows[k].time).toBeCloseTo(0.2 * Math.log(1 / x), 8);
  const drained = await run({
    ...problem,
    regions: { rock: { conductivity: 1, source: -0.3 } },
    boundaries: { ...ends, inlet: { where: "x < 1e-9", inflow: 1 } },
    particles: { release: "inlet", count: 4000 },
  });
  expect(Math.abs(drained.ends.rock / 4000 - 0.3)).toBeLessThan(0.02);
});

/** Fractures that cross, one of them with free tips, a seal, and a well that draws a part of the water. */
const scene = (coupling) => ({
  meshes: [
    { box: box(3) },
    {
      network: {
        size: 0.25,
        // biome-ignore format: polygons
        fractures: [
          plane((x) => 0.3 + 0.33 * x),
          [[0.15, 0.2, 0.1], [0.85, 0.7, 0.1], [0.85, 0.7, 0.9], [0.15, 0.2, 0.9]],
          [[0.62, -1, -1], [0.62, 2, -1], [0.62, 2, 2], [0.62, -1, 2]],
        ],
        // biome-ignore format: a line
        wells: [{ radius: 0.01, points: [[0.3, 0.7, 0.2], [0.35, 0.8, 0.9]] }],
      },
    },
  ],
  regions: {
    rock: { conductivity: 1, porosity: 0.05 },
    "fracture*": { conductivity: 200, cross_section: 0.005 },
    fracture_3: { conductivity: 0.02, porosity: 0.5 },
    well_1: { conductivity: 1e4, source: -1000 },
  },
  boundaries: ends,
  coupling,
  particles: { release: "inlet", count: 6000 },
});

test.each(["auto", "cut"])(
  "the mean time is the pore volume over the flow, and the mean resistance twice the area, with coupling %s",
  async (coupling) => {
    const { summary, time, resistance, ends: counts } = await run(scene(coupling));
    const areas = [Math.hypot(1, 0.33), 0.8 * Math.hypot(0.7, 0.5), 1];
    const volume = 0.05 + 0.005 * (areas[0] + areas[1] + 0.5) + Math.PI * 1e-4 * Math.hypot(0.05, 0.1, 0.7);
    const { inlet, outlet } = summary.flux;
    expect(Math.abs((time.mean * inlet) / volume - 1)).toBeLessThan(0.02);
    expect(Math.abs((resistance.mean * inlet) / (2 * (areas[0] + areas[1] + areas[2])) - 1)).toBeLessThan(0.03);
    expect(counts.outlet + counts.well_1).toBe(6000);
    expect(Math.abs(counts.outlet / 6000 + outlet / inlet)).toBeLessThan(0.015);
  },
);

test.each(["jump", "mortar-p1"])(
  "with coupling %s none is lost, and the run warns of what they miss",
  async (coupling) => {
    const { summary, ends: counts } = await run({ ...scene(coupling), particles: { release: "inlet" } });
    expect(counts.outlet + counts.well_1).toBe(1000);
    expect(summary.warnings).toContainEqual(expect.stringMatching(/particles cross .*fracture_3.* without entering/));
  },
);

test("a region without inflow releases particles with the water that leaves it", async () => {
  const { rows } = await run({
    meshes: [
      { box: box(2) },
      {
        network: {
          fractures: [
            [
              [0.4, 0],
              [0.4, 1],
            ],
          ],
          size: 0.3,
        },
      },
    ],
    regions: { rock: { conductivity: 1 }, fracture_1: { conductivity: 1e-3, cross_section: 1e-3 } },
    boundaries: ends,
    particles: { release: "fracture_1", count: 50 },
  });
  expect(worst(rows, ({ time, start_x }) => Math.hypot(time - 1.2, start_x - 0.4))).toBeLessThan(1e-6);
});

test("the seed decides the paths, and the threads do not", async () => {
  const problem = (seed) => ({ ...scene("cut"), particles: { release: "inlet", count: 4100, seed } });
  const [one, two] = [await run(problem(3), { threads: 1 }), await run(problem(3), { threads: 2 })];
  expect(two.rows).toEqual(one.rows);
  expect((await run(problem(4))).rows[0]).not.toEqual(one.rows[0]);
});

test("particles from a well of a network without rock sweep it", async () => {
  const { summary, time, resistance } = await run({
    meshes: [
      {
        network: {
          size: 0.1,
          clip: { min: [0, 0, 0], max: [1, 1, 1] },
          fractures: [plane(() => 0.4), plane((x) => 0.1 + 0.75 * x)],
          // biome-ignore format: a line
          wells: [{ name: "hole", radius: 0.001, points: [[0.8, 0.45, 0.3], [0.8, 0.45, 0.9]] }],
        },
      },
    ],
    regions: { "fracture*": { conductivity: 1, cross_section: 0.01 }, hole: { conductivity: 1e6, source: 1e4 } },
    boundaries: { rim: { where: "1", dims: [2], head: 0 } },
    particles: { release: "hole", count: 6000 },
  });
  expect(Math.abs((-time.mean * summary.flux.rim) / 0.0225 - 1)).toBeLessThan(0.03);
  expect(Math.abs((-resistance.mean * summary.flux.rim) / 4.5 - 1)).toBeLessThan(0.03);
});

test("the arrivals agree with the breakthrough of transport", async () => {
  const { rows, table } = await run({
    meshes: [
      { box: box(2, 1 / 24) },
      {
        network: {
          fractures: [
            [
              [0.1, 0.2],
              [0.8, 0.75],
            ],
          ],
          size: 0.04,
        },
      },
    ],
    regions: {
      rock: { conductivity: "exp(2 * y)", porosity: 0.2 },
      fracture_1: { conductivity: 300, cross_section: 0.01 },
    },
    boundaries: { ...ends, inlet: { ...ends.inlet, inflow_concentration: 1 } },
    time: { end: 0.2, step: 0.001 },
    transport: {},
    particles: { release: "inlet", count: 4000 },
  });
  const times = rows.map(({ time }) => time);
  const curve = table("breakthrough.csv").filter(({ name }) => name === "outlet");
  const gaps = curve.map(({ time, concentration }) => Math.abs(concentration - shareBelow(times, time)));
  expect(Math.max(...gaps)).toBeLessThan(0.1);
  expect(gaps.reduce((sum, gap) => sum + gap) / gaps.length).toBeLessThan(0.02);
});

test("sorption and diffusion into the rock delay the solute by Neretnieks's law", async () => {
  const { rows } = await run({
    meshes: [
      { box: box(2) },
      {
        network: {
          fractures: [
            [
              [0, 0.4],
              [1, 0.4],
            ],
          ],
          size: 0.2,
        },
      },
    ],
    regions: {
      rock: { conductivity: 1e-12, porosity: 0.01, diffusion: 1e-3, retardation: 10, cross_section: 3 },
      fracture_1: { conductivity: 1, cross_section: 3e-3, retardation: 2 },
    },
    boundaries: ends,
    particles: { release: "inlet", count: 6000 },
  });
  // With F = 2000 and κ = 1e-3, the share that has arrived is erfc(1 / √(time − 2)).
  const arrivals = rows.map(({ arrival }) => arrival);
  const erfc = { 0.1: 0.887537, 0.5: 0.4795, 1: 0.157299 };
  for (const [x, share] of Object.entries(erfc))
    expect(Math.abs(shareBelow(arrivals, 2 + 1 / x ** 2) - share)).toBeLessThan(0.015);
});

test("points come from a table, and a particle in still water is reported with its place", async () => {
  const points = join(folderWith({ "points.csv": "x,y\n0.3,0.6\n" }), "points.csv");
  const { summary, rows } = await run({
    meshes: [{ box: box(2) }],
    regions: { rock: { conductivity: 1 } },
    boundaries: { outlet: ends.outlet },
    particles: { release: { points } },
  });
  expect(rows).toMatchObject([{ id: 1, end: "stalled", time: 0 }]);
  expect(summary.warnings).toEqual([expect.stringMatching(/1 of 1 particles stall.*\(0.3, 0.6, 0\)/)]);
});

test.each([
  [{ particles: { release: "outlet" } }, /no water flows in through "outlet"/],
  [{ particles: { release: "inlett" } }, /Did you mean "inlet"/],
  [{ particles: { release: { points: [[2, 0]] } } }, /\(2, 0\) lies outside/],
  [{ meshes: [], ...unitDomain("tpfa", 2) }, /particles on a grid/],
  [
    { time: { end: 2, step: 1 }, boundaries: { ...ends, inlet: { ...ends.inlet, head: "1 + t" } } },
    /flow that changes in time/,
  ],
])("%j is refused", async (keys, message) => {
  const problem = { meshes: [{ box: box(2) }], regions: { rock: { conductivity: 1 } }, boundaries: ends };
  await expect(solve({ ...problem, particles: { release: "inlet" }, ...keys })).rejects.toThrow(message);
});
