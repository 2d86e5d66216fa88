import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { sample, solve } from "../../../src/index.js";
import { folderWith, unitDomain } from "../../support.js";

async function run(problem, options = {}) {
  const output = options.output ?? folderWith();
  const solution = await solve(problem, { report: false, ...options, output });
  const table = (name) =>
    Papa.parse(readFileSync(join(output, name), "utf8").trim(), { header: true, dynamicTyping: true }).data;
  return { ...solution, output, table };
}

const ends = { left: { where: "x < 1e-9", head: 1 }, right: { where: "x > 1 - 1e-9", head: 0 } };
const across = (x) => ({ point: [x, 0.5, 0.5], normal: [1, 0, 0] });
// biome-ignore format: a polygon
const wall = (x, slope) => [[x, -1, -1], [x + 3 * slope, 2, -1], [x + 3 * slope, 2, 2], [x, -1, 2]];

const site = {
  meshes: [
    { box: { min: [0, 0, 0], max: [1, 1, 1], size: 0.25, name: "rock" } },
    {
      network: {
        size: 0.3,
        fractures: [
          { name: "joints", points: wall(0.43, 0.02).map(([x, y, z]) => [y, z, x]) },
          { name: "seal", points: wall(0.55, 0.05) },
        ],
        // biome-ignore format: a line
        wells: [{ name: "hole", radius: 0.01, points: [[0.1, 0.3, 0.8], [0.45, 0.35, 0.2]] }],
      },
    },
  ],
  regions: {
    rock: { conductivity: 1 },
    joints: { conductivity: 1e3, cross_section: 1e-3 },
    seal: { conductivity: 1e-3, cross_section: 1e-3 },
    hole: { conductivity: 1e4 },
  },
  boundaries: ends,
};

test("a section passes the inflow before it, through rock, fractures and wells", async () => {
  const oblique = { point: [0.4, 0.5, 0.5], normal: [-3, -1, 0.5] };
  const sections = { inlet: across(0), a: across(0.25), b: across(0.37), c: across(0.63), outlet: across(1), oblique };
  const { summary } = await run({ ...site, observe: { sections } });
  for (const [name, flux] of Object.entries(summary.sections))
    expect(flux / summary.flux.left, name).toBeCloseTo(name === "oblique" ? -1 : 1, 7);
});

test.each([
  ["mixed-hybrid", 3],
  ["lumped", 2],
  ["hierarchical", 2],
  ["tpfa", 3],
  ["staggered", 2],
])("a section counts the part of a source and of a boundary before it, in %s", async (scheme, dim) => {
  const { summary } = await run({
    ...unitDomain(scheme, dim, 3),
    regions: { rock: { conductivity: 1, source: 2 } },
    boundaries: { right: ends.right, rain: { where: "y > 1 - 1e-9", inflow: 5 } },
    observe: { sections: { slanted: { point: [0.2, 0], normal: [1, -0.3] } } },
  });
  expect(summary.sections.slanted).toBeCloseTo(2 * 0.35 + 5 * 0.5, 7);
});

/** A unit rise of head at x = 0 of a column whose other end is held. */
const column = (scheme) => ({
  ...(scheme === "tpfa"
    ? { grid: { min: [0, 0], max: [1, 0.1], cells: [40, 1], name: "rock" } }
    : { meshes: [{ box: { min: [0, 0], max: [1, 0.1], size: [0.025, 0.1], name: "rock" } }] }),
  scheme,
  regions: { rock: { conductivity: 1, storativity: 1 } },
  boundaries: ends,
  initial: { head: 0 },
  time: { end: 0.1, step: 0.002, outputs: [0.05, 0.1] },
  observe: { points: { p: [0.3125, 0.05] }, sections: { s: across(0.3125) } },
});

test.each(["lumped", "mixed-hybrid", "tpfa"])("points and sections follow the Fourier series in %s", async (scheme) => {
  const { table, summary } = await run(column(scheme));
  const [x, t] = [0.3125, 0.1];
  const series = (term) =>
    [1, 2, 3, 4].reduce((sum, n) => sum + 2 * term(n * Math.PI) * Math.exp(-((n * Math.PI) ** 2) * t), 0);
  const rows = table("observations.csv");
  expect(Object.keys(rows[0]).slice(0, 3)).toEqual(["time", "name", "head"]);
  expect(rows).toHaveLength(summary.steps + 1);
  expect(Math.abs(rows.at(-1).head - (1 - x - series((k) => Math.sin(k * x) / k)))).toBeLessThan(0.004);
  expect(rows.at(-1).drawdown).toBe(-summary.observations.p);
  expect(table("sections.csv")).toHaveLength(summary.steps);
  expect(Math.abs(summary.sections.s / (0.1 * (1 + series((k) => Math.cos(k * x)))) - 1)).toBeLessThan(0.005);
});

test("a resumed run has the rows of a whole one", async () => {
  const problem = { ...column("lumped"), time: { end: 0.1, step: 0.025, outputs: [0.05, 0.1] } };
  const [output, stop] = [folderWith(), new AbortController()];
  const onFrame = ({ time }) => time > 0.04 && stop.abort();
  await expect(run(problem, { output, signal: stop.signal, onFrame })).rejects.toThrow();
  const [resumed, whole] = [await run(problem, { output, resume: true }), await run(problem)];
  for (const name of ["observations.csv", "sections.csv"]) expect(resumed.table(name)).toEqual(whole.table(name));
});

test("points have the heads of sample, beside a well, on both sides of a seal and in a fracture", async () => {
  const points = { nearWell: [0.2, 0.33, 0.65], before: [0.62, 0.5, 0.8], behind: [0.63, 0.5, 0.8] };
  const inJoint = { point: [0.8, 0.3, 0.466], region: "joints" };
  const { summary, mesh } = await run({
    ...site,
    observe: { points: { ...points, inJoint, hole: { region: "hole" } } },
  });
  const heads = (at, regions) => sample(mesh, at, { fields: ["head"], regions }).rows.map((row) => row[4]);
  const { hole, ...observed } = summary.observations;
  const expected = [...heads(Object.values(points)), ...heads([inJoint.point], ["joints"])];
  for (const [k, head] of Object.values(observed).entries()) expect(head).toBeCloseTo(expected[k], 12);
  expect(hole).toBeCloseTo(heads([[0.275, 0.325, 0.5]], ["hole"])[0], 2);
});

test("the budget of each zone closes with its boundaries", async () => {
  const boundaries = Object.fromEntries(
    Object.entries(ends).flatMap(([name, end]) => [2, 3].map((dim) => [name + dim, { ...end, dims: [dim] }])),
  );
  const regions = { ...site.regions, hole: { conductivity: 1e4, source: 100 } };
  const { table, summary, balance } = await run({ ...site, regions, boundaries });
  const rows = table("budget.csv");
  const given = (zone) => rows.reduce((sum, { from, to, flux }) => sum + flux * (+(from === zone) - +(to === zone)), 0);
  expect(rows.every(({ flux }) => flux >= 0)).toBe(true);
  expect(given("rock")).toBeCloseTo(summary.flux.left3 + summary.flux.right3, 6);
  expect(given("joints")).toBeCloseTo(summary.flux.left2 + summary.flux.right2, 6);
  expect(given("seal")).toBeCloseTo(0, 6);
  expect(given("hole")).toBeCloseTo(balance.find(({ name }) => name === "well_1").flux, 6);
});

test("many fractures without a set count for their glob, and a model of one zone has no budget", async () => {
  const fractures = Array.from({ length: 21 }, (_, k) => [0.1, 0.9].map((x) => [x, (k + 0.6) / 22]));
  const plain = { ...unitDomain("mixed-hybrid", 2, 4), regions: { rock: { conductivity: 1 } }, boundaries: ends };
  expect(existsSync(join((await run(plain)).output, "budget.csv"))).toBe(false);
  const { table } = await run({
    ...plain,
    meshes: [...plain.meshes, { network: { fractures, size: 0.4 } }],
    regions: { ...plain.regions, "frac*": { conductivity: 10, cross_section: 0.01, source: 1 } },
  });
  expect(table("budget.csv")).toEqual([{ time: 0, from: "frac*", to: "rock", flux: expect.closeTo(21 * 0.008, 7) }]);
});

test.each([
  [{ points: { far: [2, 0.5] } }, /observe.points.far.*lies farther than/],
  [{ points: { p: { region: "rocks" } } }, /Did you mean "rock"/],
  [{ sections: { far: across(2) } }, /cuts neither the model nor a boundary/],
  [{ sections: { flat: { point: [0, 0], normal: [0, 0] } } }, /the normal is zero/],
])("%j is refused", async (observe, message) => {
  const problem = { ...unitDomain("lumped", 2), regions: { rock: { conductivity: 1 } }, boundaries: ends, observe };
  await expect(solve(problem)).rejects.toThrow(message);
});

test.each([
  ["a mesh", { meshes: [{ box: { min: [0, 0], max: [1, 0.25], size: 0.125, name: "rock" } }] }],
  ["a grid", { grid: { min: [0, 0], max: [1, 0.25], cells: [8, 2], name: "rock" } }],
])("points on %s record each substance as it decays", async (_, domain) => {
  const { table } = await run({
    ...domain,
    regions: {
      rock: { conductivity: 1, porosity: "0.1 + 0.2 * (x > 0.5)", initial_concentration: { A: "1 + (x > 0.5)" } },
    },
    boundaries: { left: { ...ends.left } },
    transport: {
      substances: ["A", "B"],
      method: "explicit",
      decay: [{ parent: "A", half_life: 1, products: { B: 1 } }],
    },
    time: { end: 2, step: 1 },
    observe: { points: { east: [0.8, 0.1], all: { region: "rock" } } },
  });
  const rows = table("observations.csv");
  expect(rows).toHaveLength(6);
  for (const { time, name, A, B } of rows) {
    const first = name === "east" ? 2 : (0.1 + 0.3 * 2) / 0.4; // The mean is that of the water.
    expect([A, B]).toEqual([expect.closeTo(first / 2 ** time, 8), expect.closeTo(first * (1 - 2 ** -time), 8)]);
  }
});

test("measurements stand beside the steps that they span, and add no step", async () => {
  const measured_head = {
    table: [
      [0.5, 10],
      [0.75, 0],
      [2, 5],
    ],
  };
  const { table } = await run({
    ...unitDomain("lumped", 2),
    regions: { "*": { conductivity: 1 } },
    boundaries: ends,
    time: { end: 3, step: 1 },
    observe: { points: { gauge: { point: [0.5, 0.5], measured_head } } },
  });
  expect(table("observations.csv").map((row) => row.measured_head)).toEqual([null, 1, 5, null]);
});
