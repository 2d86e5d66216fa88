import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../../src/index.js";
import { folderWith } from "../../support.js";

const [K, RADIUS, LENGTH, DRAWDOWN, FAR] = [1e-7, 2, 20, 50, 100];
const WALLS = "abs(y) > 100 - 1e-6 || z > -1e-6 || z < -200 + 1e-6";
const LOG = Math.log(FAR / RADIUS);
const THIEM = (2 * Math.PI * K * LENGTH * DRAWDOWN) / LOG;
const level = (depth) => [0, LENGTH].map((x) => [x, 3, -depth]);
// biome-ignore format: a polygon
const fault = { name: "fault", conductivity: 1e-2, cross_section: 1e-3, points: [[7, -100, -200], [7, 100, -200], [7, 100, 0], [7, -100, 0]] };

/** A slab across a tunnel, whose walls have the heads of Thiem's solution. */
function slab({
  drain = { pressure_head: 0 },
  points = level(93),
  head,
  far,
  rock,
  tunnel,
  fractures,
  wells = [],
  ...top
} = {}) {
  return {
    meshes: [
      { box: { min: [0, -100, -200], max: [LENGTH, 100, 0], size: 20, name: "rock" } },
      { network: { size: 15, fractures, wells: [{ name: "tunnel", radius: RADIUS, points }, ...wells] } },
    ],
    regions: { rock: { conductivity: K, ...rock }, ...(tunnel && { tunnel }) },
    boundaries: {
      drain: { along: "tunnel", ...drain },
      far: {
        where: WALLS,
        head: head ?? `-93 + ${DRAWDOWN / LOG} * log(sqrt((y - 3)^2 + (z + 93)^2) / ${RADIUS})`,
        ...far,
      },
    },
    ...top,
  };
}

async function run(problem) {
  const output = folderWith();
  const { summary, balance } = await solve(problem, { output, report: false, threads: 1 });
  expect(summary.imbalance).toBeLessThan(1e-7);
  const { flux_in: fed } = balance.findLast(({ name }) => name === "drain").columns;
  const rows = (file) =>
    readFileSync(join(output, file), "utf8")
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.split(","));
  return { summary, rate: -summary.flux.drain, fed, rows };
}

const errorOf = (found, right) => Math.abs(found / right - 1);

test.each([
  ["in rock", {}, THIEM],
  ["through a fracture", { fractures: [fault] }, THIEM * (1 + 1e-5 / (K * LENGTH))],
  [
    "behind a lining",
    { drain: { robin: { pressure_head: 0, coefficient: 1e-8 } } },
    (THIEM * LOG) / (LOG + K / (RADIUS * 1e-8)),
  ],
])("a tunnel %s meets Thiem's rate", async (_, changes, right) => {
  const { rate, summary } = await run(slab(changes));
  expect(errorOf(rate, right)).toBeLessThan(0.01);
  expect(summary.warnings).toEqual([]);
});

test.each([5, 12, 33])("a tunnel %d below a fixed head meets the image solution", async (depth) => {
  const [focus, shape] = [Math.sqrt(depth ** 2 - RADIUS ** 2), Math.acosh(depth / RADIUS)];
  const head = `-${depth / shape / 2} * log(((y - 3)^2 + (z - ${focus})^2) / ((y - 3)^2 + (z + ${focus})^2))`;
  const { rate } = await run(slab({ points: level(depth), head }));
  expect(errorOf(rate, (2 * Math.PI * K * LENGTH * depth) / shape)).toBeLessThan(0.007);
});

test("the rate of a tunnel falls in time as Jacob and Lohman's", async () => {
  const time = { end: 4e3, step: 100 }; // K t / (S r²) = 100, where their G is 0.346.
  const { rate } = await run(
    slab({ drain: { head: -10 }, head: 0, rock: { storativity: 1e-6 }, initial: { head: 0 }, time }),
  );
  expect(errorOf(rate, 2 * Math.PI * K * LENGTH * 10 * 0.346)).toBeLessThan(0.03);
});

test("a tunnel that is dug at some time drains from then on, whatever conductivity it had", async () => {
  const drain = { changes: [{ time: 1, pressure_head: 0 }] };
  const dug = await run(slab({ drain, tunnel: { conductivity: K }, fractures: [fault], time: { end: 2, step: 1 } }));
  expect(errorOf(dug.rate, (await run(slab({ fractures: [fault] }))).rate)).toBeLessThan(1e-6);
});

// biome-ignore format: a line
const ramp = [[0, 3, -150], [LENGTH, 3, -30]];

test("no water runs down a sloping tunnel, or into it from a branch", async () => {
  const wells = [{ name: "tunnel", radius: RADIUS, points: [10, 60].map((y) => [10, y - 6, -91]) }];
  const plain = await run(slab({ points: ramp, head: 200, wells }));
  const open = await run(slab({ points: ramp, head: 200, wells, tunnel: { conductivity: 1e3 } }));
  expect(open.rate).toBe(plain.rate);
  expect(open.fed).toBeLessThan(1e-4 * open.rate);
});

test("a seeping tunnel gives nothing to the rock above the water table", async () => {
  const held = await run(slab({ points: ramp, head: -80 }));
  const seeping = await run(slab({ points: ramp, head: -80, drain: { seepage: true } }));
  expect(held.fed).toBeGreaterThan(0.3 * seeping.rate);
  expect(seeping.fed).toBeLessThan(1e-8 * seeping.rate);
  expect(seeping.rate).toBeGreaterThan(held.rate);
});

test("where parts a tunnel, and a section counts what is drained before it", async () => {
  const problem = slab({
    observe: {
      sections: { across: { point: [0, -50, 0], normal: [0, 1, 0] }, half: { point: [10, 0, 0], normal: [1, 0, 0] } },
    },
  });
  problem.boundaries.east = { along: "tunnel", where: "x > 10", pressure_head: 0 };
  const { summary } = await run(problem);
  for (const name of ["drain", "east"]) expect(errorOf(-summary.flux[name], THIEM / 2)).toBeLessThan(0.02);
  expect(Math.abs(summary.sections.half)).toBeLessThan(0.02 * THIEM);
});

test("a rate along a well draws Thiem's head", async () => {
  const observe = { points: { inside: { region: "tunnel" } } };
  const { rate, summary } = await run(slab({ drain: { rate: -THIEM }, tunnel: { conductivity: 1 }, observe }));
  expect(errorOf(rate, THIEM)).toBeLessThan(1e-8);
  expect(Math.abs(summary.observations.inside + 93)).toBeLessThan(0.015 * DRAWDOWN);
});

test("particles end in a tunnel after the time of radial flow", async () => {
  const particles = { count: 400, release: { points: [[11, 63, -93]] } };
  const { summary } = await run(slab({ rock: { porosity: 0.01 }, particles }));
  expect(summary.particles.ends).toEqual({ drain: 400 });
  expect(errorOf(summary.particles.time.mean, (0.01 * Math.PI * 60 ** 2 * LENGTH) / THIEM)).toBeLessThan(0.04);
});

test.each([
  ["a drain", {}],
  ["a well", { drain: { rate: -THIEM }, tunnel: { conductivity: 1, porosity: 1e-6 } }],
])("%s lets out a solute after the mean time of the rock's water", async (_, changes) => {
  const time = { end: 1e9, step: 5e7 };
  const { rate, rows, summary } = await run(
    slab({ ...changes, rock: { porosity: 0.01 }, far: { concentration: 1 }, transport: {}, time }),
  );
  const curve = rows("breakthrough.csv").filter(([at, name]) => name === "drain" && at > 0);
  const delay = curve.reduce((sum, row) => sum + time.step * (1 - row[3]), 0);
  expect(errorOf(delay, (0.01 * 200 * 200 * LENGTH) / rate)).toBeLessThan(0.01);
  expect(summary.transport.substances.concentration.imbalance).toBeLessThan(1e-9);
});

test.each([4, 4.3])("a ditch at x = %d drains a plane and the fracture that crosses it", async (x) => {
  // biome-ignore format: two lines
  const fractures = [{ name: "ditch", points: [[x, 0], [x, 10]] }, { points: [[0, 3.3], [10, 3.3]], conductivity: 100, cross_section: 0.01 }];
  const { rate } = await run({
    meshes: [{ box: { min: [0, 0], max: [10, 10], size: 1, name: "rock" } }, { network: { size: 0.8, fractures } }],
    regions: { rock: { conductivity: 1 } },
    boundaries: { far: { where: "x < 1e-9 || x > 10 - 1e-9", head: 1 }, drain: { along: "ditch", head: 0 } },
    coupling: "cut",
  });
  expect(errorOf(rate, 11 / x + 11 / (10 - x))).toBeLessThan(0.002);
});

test.each([
  [{ drain: { along: "rock", head: 0 } }, /"rock" is not made of segments/],
  [{ drain: { along: "tunel", head: 0 } }, /no region is called "tunel"/],
  [{ drain: { where: "x > 50", head: 0 }, tunnel: { conductivity: 1 } }, /selects no segment/],
  [{ drain: { dims: [1], head: 0 } }, /stands beside dims/],
  [{ drain: { rate: -1 } }, /"tunnel" has no conductivity/],
  [{ model: "dual-permeability" }, /along a line with dual permeability/],
])("%j is refused", (changes, message) => expect(run(slab(changes))).rejects.toThrow(message));
