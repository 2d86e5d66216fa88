import { expect, test } from "vitest";
import { fittedOrder } from "../../../src/features/verification/order.js";
import { sample } from "../../../src/results/sample.js";
import { solve } from "../../../src/run/solve.js";
import { folderWith, seeded, shakenBox } from "../../support.js";

const TENSORS = { 2: [3, 1, 0, 1, 2, 0, 0, 0, 1], 3: [3, 1, 0.5, 1, 2, -0.4, 0.5, -0.4, 1] };
const dot = (u, v) => u.reduce((sum, x, k) => sum + x * v[k], 0);
const linear = ([a, b, c]) => `(${a} * x + ${b} * y + ${c} * z)`;
const unitBox = (dim, size, from = 0, to = 1, name = "rock") => ({
  min: [from, 0, 0].slice(0, dim),
  max: [to, 1, 1].slice(0, dim),
  size,
  name,
});

/** The greatest error of the head at 300 points. */
function errorOf(result, dim, exact) {
  const random = seeded(5);
  const points = Array.from({ length: 300 }, () => [0, 1, 2].map((axis) => (axis < dim ? random() : 0)));
  const { rows } = sample(result, points, { fields: ["head"] });
  return rows.map((row, k) => Math.abs(row[4] - exact(points[k])));
}

test.each([2, 3])(
  "a head that is linear on each side of a plane fracture is exact in %iD, also in the files",
  async (dim) => {
    const slope = [1, -0.31, dim === 3 ? 0.17 : 0];
    const normal = slope.map((x) => x / Math.hypot(...slope));
    const gradient = [0.7, 0.4, dim === 3 ? -0.2 : 0];
    const tensor = TENSORS[dim];
    const crossing = dot(
      normal,
      [0, 3, 6].map((at) => dot(tensor.slice(at, at + 3), gradient)),
    );
    const [conductivity, aperture] = [2e-3, 1e-3];
    const jump = (crossing * aperture) / conductivity;
    const corners =
      dim === 2
        ? [
            [0, 0],
            [1, 0],
          ]
        : [
            [0, 0],
            [1, 0],
            [1, 1],
            [0, 1],
          ];
    const fracture = corners.map(([y, z]) => [0.437 + 0.31 * y - 0.17 * z, y, z].slice(0, dim));
    const output = folderWith();
    const { mesh, summary } = await solve(
      {
        meshes: [shakenBox(unitBox(dim, 0.25)), { network: { fractures: [fracture], size: 0.3 } }],
        coupling: "cut",
        regions: { rock: { conductivity: tensor }, "fracture*": { conductivity, cross_section: aperture } },
        boundaries: {
          rock: { where: "true", dims: [dim], head: `${linear(gradient)} + (${linear(slope)} > 0.437 ? ${jump} : 0)` },
          rim: { where: "true", dims: [dim - 1], head: `${linear(gradient)} + ${jump / 2}` },
        },
        solver: { method: "cholesky" },
      },
      { output, report: false },
    );
    const exact = (point) => dot(gradient, point) + (dot(slope, point) > 0.437 ? jump : 0);
    expect(summary.coupling).toEqual({ fracture_1: "cut" });
    for (const result of [mesh, output]) expect(Math.max(...errorOf(result, dim, exact))).toBeLessThan(1e-9);
  },
);

const twoBlocks = (dim, size, ratio, conductivity, head, keys = {}) => ({
  meshes: [shakenBox(unitBox(dim, size, 0, 0.5, "a"), 1), shakenBox(unitBox(dim, size / ratio, 0.5, 1, "b"), 2)],
  regions: { "*": { conductivity } },
  boundaries: { all: { where: "true", head } },
  solver: { tolerance: 1e-12 },
  ...keys,
});

test.each([
  [2, 1],
  [2, 3],
  [2, 10],
  [3, 1],
  [3, 2.5],
  [3, 10],
])("a linear head crosses a contact in %iD at a ratio of %f", async (dim, ratio) => {
  const gradient = [0.7, 0.4, -0.2];
  const { mesh, summary } = await solve(twoBlocks(dim, ratio > 5 ? 1 : 0.5, ratio, TENSORS[dim], linear(gradient)));
  expect(summary.contact_area).toBeCloseTo(1, 9);
  expect(summary.warnings).toEqual([]);
  expect(Math.max(...errorOf(mesh, dim, (point) => dot(gradient, point)))).toBeLessThan(1e-9);
});

test("a smooth head converges at second order across a contact", async () => {
  const [steps, errors] = [[1 / 8, 1 / 16, 1 / 32], []];
  for (const size of steps) {
    const { mesh } = await solve(twoBlocks(2, size, 1.5, 1, "exp(2 * x) * cos(2 * y)"));
    errors.push(Math.hypot(...errorOf(mesh, 2, ([x, y]) => Math.exp(2 * x) * Math.cos(2 * y))));
  }
  expect(fittedOrder(steps, errors)).toBeGreaterThan(1.85);
});

const ACROSS = { in: { where: "x < 1e-9", head: 1 }, out: { where: "x > 1 - 1e-9", head: 0 } };
const across = async (meshes, keys = {}) =>
  (await solve({ meshes, regions: { "*": { conductivity: 1 } }, boundaries: ACROSS, ...keys })).summary;

test("blocks stay apart on request, and are named if they nearly touch or overlap", async () => {
  const from = (x) => [{ box: unitBox(3, 0.25, 0, 0.5, "a") }, { box: unitBox(3, 0.2, x, 1, "b") }];
  const apart = await across(from(0.5), { contacts: "none" });
  expect([Math.abs(apart.flux.in) < 1e-12, apart.warnings]).toEqual([true, []]);
  expect((await across(from(0.5), { coupling: "jump" })).warnings.join()).toMatch(/a, b touch over an area of 1.00/);
  expect((await across(from(0.501))).warnings.join()).toMatch(/nearly touch.*attach_distance: 0.0011/);
  expect((await across(from(0.501), { attach_distance: 0.0011 })).flux.in).toBeCloseTo(1 / 0.999, 8);
  expect((await across(from(0.37), { coupling: "jump" })).warnings.join()).toMatch(/a, b overlap/);
});

test.each([2, 3])("a seal that crosses a contact holds in %iD", async (dim) => {
  const halves = [
    [0, 0.5, 0.25],
    [0.5, 1, 0.17],
  ].map(([from, to, size], k) => ({
    box: { min: [0, from, 0].slice(0, dim), max: [1, to, 1].slice(0, dim), size, name: `rock${k}` },
  }));
  const seal =
    dim === 2
      ? [
          [0.3, 0],
          [0.7, 1],
        ]
      : [
          [0.3, 0, 0],
          [0.7, 1, 0],
          [0.7, 1, 1],
          [0.3, 0, 1],
        ];
  const regions = { "rock*": { conductivity: 1 }, "fracture*": { conductivity: 1e-9, cross_section: 1e-3 } };
  const { flux } = await across([...halves, { network: { fractures: [seal], size: 0.3 } }], { regions });
  expect(flux.in / (1e-6 * Math.hypot(0.4, 1))).toBeCloseTo(1, 5);
});

test("a curved contact is joined within attach_distance", async () => {
  const bent = (mesh) => ({
    ...mesh,
    xyz: mesh.xyz.map((x, k) => (k % 3 ? x : x + 0.4 * x * (1 - x) * Math.sin(3 * mesh.xyz[k + 1]))),
  });
  const meshes = [shakenBox(unitBox(3, 0.25, 0, 0.5, "a")), shakenBox(unitBox(3, 0.17, 0.5, 1, "b"))].map(bent);
  const { flux, warnings } = await across(meshes, { attach_distance: 0.02 });
  expect(warnings).toEqual([]);
  expect(Math.abs(flux.in - 1)).toBeLessThan(0.01);
});
