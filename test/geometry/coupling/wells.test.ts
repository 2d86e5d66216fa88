import { describe, expect, test } from "vitest";
import { cross, dot, unit } from "../../../core/vectors.js";
import { MeshBuilder } from "../../../meshes/builder.js";
import { boxMesh } from "../../../meshes/meshing/box.js";
import { sample } from "../../../src/results/sample.js";
import { solve } from "../../../src/run/solve.js";
import { folderWith } from "../../support.js";
import { relativeError } from "./support.js";

const BORE = { radius: 0.1, conductivity: 1e9 };
const box = (max, size = 10) => ({ box: { min: max.map(() => 0), max, size, name: "rock" } });
const upright = (x, y, top = 20, foot = 0) => [
  [x, y, foot],
  [x, y, top],
];
const sides = "min(x, y) < 1e-6 || max(x, y) > 100 - 1e-6";
const headOf = (result, point, dim) => sample(result, [point], { fields: ["head"], dim }).rows[0][4];

function run(meshes, regions, boundaries, options = {}) {
  const problem = { meshes, regions: { rock: { conductivity: 1 }, "well*": BORE, ...regions }, boundaries };
  return solve(problem, { threads: 1, report: false, ...options });
}

/** The head of an endless well along `direction` in rock with K = diag(1, 1, kv), and its rate per length. */
function lineWell(centre, direction, kv) {
  const u = unit(cross(direction, [0, 1, 0]));
  const v = unit(cross(direction, u));
  const form = (a, b) => dot(a, [b[0], b[1], kv * b[2]]);
  const [uu, uv, vv] = [form(u, u), form(u, v), form(v, v)];
  const k = Math.sqrt(uu * vv - uv * uv);
  const [p, q] = [u, v].map((w) => `(${["x", "y", "z"].map((x, i) => `${w[i]} * (${x} - ${centre[i]})`).join(" + ")})`);
  const radius = (BORE.radius * Math.sqrt((uu + vv) / k + 2)) / 2;
  const head = `log(sqrt((${vv} * ${p}^2 - ${2 * uv} * ${p} * ${q} + ${uu} * ${q}^2) / ${k}) / ${radius})`;
  return { head, rate: 2 * Math.PI * k };
}

describe.each([
  ["cubes", 10],
  ["cells of 20:1", 0.5],
])("on %s a well meets Thiem's rate", (_, dz) => {
  const layouts = {
    vertical: { cells: [8, 8, 2], direction: [0, 0, 1], axis: 2 },
    slanted: { cells: [8, 7, dz === 10 ? 4 : 12], direction: [10, 3, dz === 10 ? 20 : 2], axis: 2 },
    horizontal: { cells: [1, 12, dz === 10 ? 8 : 30], direction: [1, 0, 0], axis: 0 },
  };
  test.each(Object.keys(layouts).flatMap((name) => [1, 0.01, 0.001].map((kv) => [name, kv])))(
    "%s, with kv/kh = %d",
    async (name, kv) => {
      const { cells, direction, axis } = layouts[name];
      const size = [10, 10, dz];
      const max = cells.map((count, i) => count * size[i]);
      const centre = max.map((x, i) => x / 2 + (i === axis ? 0 : [0.2, -0.3, 0.3][i] * size[i]));
      const ends = [-0.5, 0.5].map((t) => centre.map((x, i) => x + (t * max[axis] * direction[i]) / direction[axis]));
      const { head, rate } = lineWell(centre, direction, kv);
      const along = "xyz"[axis];
      const where = name === "slanted" ? "1" : `${along} > 1e-6 && ${along} < ${max[axis]} - 1e-6`;
      const { summary } = await run(
        [box(max, size), { network: { wells: [ends], size: 10 } }],
        { rock: { conductivity: [1, 1, kv] } },
        { walls: { where, dims: [3], head }, pump: { where: `${along} > ${max[axis]} - 1e-6`, dims: [1], head: 0 } },
      );
      const length = Math.hypot(...ends[1].map((x, i) => x - ends[0][i]));
      // A side has one prescribed head, which cannot follow the logarithm where a slanted well runs out through it.
      const grazes = name === "slanted" && dz < 1 && kv === 1;
      expect(relativeError(-summary.flux.pump, rate * length)).toBeLessThan(kv < 0.01 || grazes ? 0.06 : 0.03);
    },
  );
});

test.each([0.3, 2, 8])("a well %d from a prescribed head draws as it and its image do", async (y) => {
  const head = `log(hypot(x - 52, y - ${y}) / hypot(x - 52, y + ${y})) + ${Math.acosh(y / BORE.radius)}`;
  const { summary } = await run(
    [box([100, 100, 10]), { network: { wells: [upright(52, y, 10)], size: 10 } }],
    {},
    {
      walls: { where: sides, head },
      pump: { where: "z > 10 - 1e-6", dims: [1], head: 0 },
    },
  );
  expect(relativeError(summary.flux.pump, -20 * Math.PI)).toBeLessThan(0.035);
});

test.each([
  [2, 1, true],
  [30, 1, false],
  [6, 0.01, false],
])("a well %d deep below a prescribed head, with kv/kh = %d, gets a warning: %s", async (depth, kv, warns) => {
  const warnings: string[] = [];
  await run(
    [box([30, 30, depth], [10, 10, depth / 2]), { network: { wells: [upright(12, 17, depth)], size: 10 } }],
    { rock: { conductivity: [1, 1, kv] } },
    { top: { where: `z > ${depth} - 1e-6`, dims: [3], head: 1 }, pump: { where: "z < 1e-6", dims: [1], head: 0 } },
    { onWarning: (message) => warnings.push(message) },
  );
  expect(/well_1 ends on a prescribed head/.test(warnings.join())).toBe(warns);
});

test("an idle well beside a prescribed head in anisotropic rock leaves a linear head as it is", async () => {
  const { mesh } = await run(
    [box([40, 40, 20]), { network: { wells: [upright(13, 4)], size: 10 } }],
    { rock: { conductivity: [1, 1, 0.001] } },
    { walls: { where: "z > 1e-6 && z < 20 - 1e-6", head: "x + 2 * y" } },
  );
  expect(headOf(mesh, [13, 4, 5], 1)).toBeCloseTo(21, 5);
  expect(headOf(mesh, [14, 5, 13])).toBeCloseTo(24, 5);
});

describe("a well draws nothing through", () => {
  const wells = [
    [
      [22, 0, 12],
      [22, 50, 12],
    ],
  ];
  const boundaries = {
    upper: { where: "x < 1e-6 && z > 10", dims: [3], head: 1 },
    lower: { where: "x < 1e-6 && z < 8", dims: [3], head: 1 },
    pump: { where: "y > 50 - 1e-6", dims: [1], head: 0 },
  };

  test("a layer that is tight only across itself", async () => {
    const rock = { conductivity: [1, 1, "z > 8 && z < 10 ? 1e-12 : 1"] };
    const { summary } = await run(
      [box([50, 50, 16], [25, 25, 2]), { network: { wells, size: 25 } }],
      { rock },
      boundaries,
    );
    expect(Math.abs(summary.flux.lower / summary.flux.pump)).toBeLessThan(1e-7);
  });

  test("a barrier that shares the rock's nodes", async () => {
    const { xyz, cells } = boxMesh(box([50, 50, 20], [25, 25, 10]).box);
    const builder = new MeshBuilder("layers");
    for (let at = 0; at < xyz.length; at += 3) builder.addNode(xyz[at], xyz[at + 1], xyz[at + 2]);
    const [rock, seal] = [builder.region(3, 1, "rock"), builder.region(2, 2, "seal")].map((k) => builder.label([k]));
    for (let cell = 0; cell < cells[3].count; cell++) {
      const nodes = [...cells[3].nodes.subarray(4 * cell, 4 * cell + 4)];
      builder.addCell(3, nodes, cell + 1, rock);
      const level = nodes.filter((node) => xyz[3 * node + 2] === 10);
      if (level.length === 3 && nodes.some((node) => xyz[3 * node + 2] < 10))
        builder.addCell(2, level, 1000 + cell, seal);
    }
    const regions = { seal: { conductivity: 1e-14, cross_section: 0.01 } };
    const { summary } = await run([builder.finish(), { network: { wells, size: 25 } }], regions, boundaries);
    expect(Math.abs(summary.flux.lower / summary.flux.pump)).toBeLessThan(1e-7);
  });
});

describe("wells see each other", () => {
  const doublet = (top) => ({
    a: { where: `z > ${top} - 1e-6 && x < 52.01`, dims: [1], head: 1 },
    b: { where: `z > ${top} - 1e-6 && x > 52.01`, dims: [1], head: 0 },
  });

  test.each([
    [0.5, 1],
    [4, 1],
    [15, 1],
    [2, 0.01],
  ])("%d apart with kv/kh = %d, in segments that do not line up", async (gap, kv) => {
    const wells = [52, 52 + gap].map((x, k) => ({
      network: { wells: [upright(x, 47)], size: [7, 4][k], name: `well${k}` },
    }));
    // The walls carry the exact head of both, from the foci of their bores.
    const [middle, focus] = [52 + gap / 2, Math.sqrt(gap ** 2 / 4 - BORE.radius ** 2)];
    const logarithm = Math.acosh(gap / 2 / BORE.radius);
    const head = `0.5 + log(hypot(x - ${middle + focus}, y - 47) / hypot(x - ${middle - focus}, y - 47)) / ${2 * logarithm}`;
    const { summary } = await run(
      [box([100, 100, 20]), ...wells],
      { rock: { conductivity: [1, 1, kv] } },
      {
        ...doublet(20),
        walls: { where: sides, head },
      },
    );
    expect(relativeError(summary.flux.a, (20 * Math.PI) / logarithm)).toBeLessThan(0.03);
  });

  test("in a layer of triangles", async () => {
    const wells = [upright(52, 47, 1), upright(53, 47, 1)];
    const { summary } = await run([box([100, 100]), { network: { wells, size: 1 } }], {}, doublet(1));
    expect(relativeError(summary.flux.a, Math.PI / Math.acosh(5))).toBeLessThan(0.01);
  });

  test("where three that pump together act as one of the radius (3 r a²)^⅓", async () => {
    const wells = [0, 1, 2].map((k) =>
      upright(52 + Math.cos((2 * Math.PI * k) / 3), 47 + Math.sin((2 * Math.PI * k) / 3), 10),
    );
    const { summary } = await run(
      [box([100, 100, 10]), { network: { wells, size: 5 } }],
      {},
      {
        walls: { where: sides, head: `log(hypot(x - 52, y - 47) / ${Math.cbrt(3 * BORE.radius)})` },
        pump: { where: "z > 10 - 1e-6", dims: [1], head: 0 },
      },
    );
    expect(relativeError(summary.flux.pump, -20 * Math.PI)).toBeLessThan(0.02);
  });
});

test.each([
  [0.09, true],
  [0.11, false],
])("a lateral that starts %d from the axis of a cased bore of radius 0.1 joins it: %s", async (gap, joins) => {
  const wells = [
    upright(12, 17, 20, 3),
    [
      [12, 17 + gap, 10.3],
      [35, 30, 8],
    ],
  ];
  const { summary } = await run(
    [box([40, 40, 20]), { network: { wells, size: 5 } }],
    { well_1: { exchange: 0 } },
    {
      walls: { where: "x < 1e-6", head: 1 },
      pump: { where: "z > 20 - 1e-6", dims: [1], head: 0 },
    },
  );
  expect(summary.flux.pump < -1).toBe(joins);
});

describe("sampled heads follow the logarithm", () => {
  const around = [0.1, 1, 5, 12, 20, 35].flatMap((distance) =>
    [0.3, 2, 4.4].map((angle) => [52 + distance * Math.cos(angle), 47 + distance * Math.sin(angle)]),
  );
  const thiem = {
    walls: { where: sides, head: "log(hypot(x - 52, y - 47) / 0.1)" },
    pump: { where: "z > 20 - 1e-6", dims: [1], head: 0 },
  };

  test.each([
    ["in tetrahedra", [100, 100, 20], [7, 10, 13]],
    ["in triangles", [100, 100], [0]],
  ])("%s, also from the file", async (_, max, levels) => {
    const output = folderWith();
    await run([box(max, 25), { network: { wells: [upright(52, 47)], size: 10 } }], {}, thiem, { output });
    const points = around.flatMap(([x, y]) => levels.map((z) => [x, y, z]));
    const errors = sample(output, points, { fields: ["head"] }).rows.map(([, x, y, , head]) =>
      Math.abs(head - Math.log(Math.hypot(x - 52, y - 47) / 0.1)),
    );
    expect(Math.max(...errors)).toBeLessThan(0.08);
  });

  test("in time, as Theis says", async () => {
    const { mesh } = await solve({
      meshes: [box([600, 600], 25), { network: { wells: [upright(308, 296, 1)], size: 1 } }],
      regions: { rock: { conductivity: 1, storativity: 1e-4 }, well_1: BORE },
      boundaries: { pump: { where: "z > 1 - 1e-6", dims: [1], rate: -4 * Math.PI } },
      initial: { head: 0 },
      time: { end: 1, step: 0.02 },
    });
    const u = (25 * 1e-4) / 4;
    expect(relativeError(-headOf(mesh, [311, 300]), -0.5772157 - Math.log(u) + u)).toBeLessThan(0.02);
  });

  test("but not behind a barrier", async () => {
    const fractures = [
      [
        [55, 0, 0],
        [55, 100, 0],
        [55, 100, 20],
        [55, 0, 20],
      ],
    ];
    const { mesh } = await run(
      [box([100, 100, 20]), { network: { wells: [upright(49, 47)], fractures, size: 10 } }],
      { fracture_1: { conductivity: 1e-12, cross_section: 0.01 } },
      { walls: { where: "x < 1e-6 || x > 100 - 1e-6", head: 1 }, pump: thiem.pump },
    );
    expect(headOf(mesh, [59.5, 47, 11])).toBeCloseTo(1, 6);
  });
});
