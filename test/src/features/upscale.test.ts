import { join } from "node:path";
import { expect, test } from "vitest";
import { solve, upscale } from "../../../src/index.js";
import { folderWith, mortise, root, unitDomain } from "../../support.js";

const diagonal = (values) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));

/** Each entry within a share of the geometric mean of the diagonal entries in its row and column. */
function expectTensor(found, exact, share) {
  expect(found).toHaveLength(exact.length);
  const errors = exact.flatMap((row, i) =>
    row.map((value, j) => Math.abs(found[i][j] - value) / Math.sqrt(exact[i][i] * exact[j][j])),
  );
  expect(Math.max(...errors)).toBeLessThan(share);
}

const cube = { box: { min: [0, 0, 0], max: [1, 1, 1], size: 0.25, name: "rock" } };
// biome-ignore format: a polygon
const plane = (height) => [[-1, -1], [2, -1], [2, 2], [-1, 2]].map(([x, y]) => [x, y, height(x, y)]);
const withFracture = (points, fracture) => ({
  meshes: [cube, { network: { fractures: [points], size: 0.3 } }],
  regions: { rock: { conductivity: 1e-8 }, fracture_1: { cross_section: 1e-3, ...fracture } },
});

test.each([
  ["mixed-hybrid", 3],
  ["lumped", 2],
  ["tpfa", 3],
  ["staggered", 2],
])("layers have the arithmetic mean along them and the harmonic across, in %s", async (scheme, dim) => {
  const regions = { rock: { conductivity: "x < 0.25 ? 100 : 1", source: 3, ...(dim === 2 && { cross_section: 7 }) } };
  const { conductivity, walls } = await upscale({ ...unitDomain(scheme, dim, 4), regions });
  expect(walls).toBe("permeameter");
  expectTensor(conductivity, diagonal([1 / 0.7525, 25.75, 25.75].slice(0, dim)), 1e-6);
});

test.each([
  ["auto", 1e-6],
  ["permeameter", 1e-6],
])("uniform rock keeps its full tensor, in map coordinates, with the walls %s", async (walls, share) => {
  // biome-ignore format: a matrix
  const exact = [[3, 1, 0.5], [1, 2, -0.3], [0.5, -0.3, 1]];
  const box = { min: [5e5, 6e6, -300], max: [5e5 + 30, 6e6 + 20, -290], size: 5, name: "rock" };
  const result = await upscale({ meshes: [{ box }], regions: { rock: { conductivity: exact } } }, { walls });
  expectTensor(result.conductivity, exact, share);
  for (const { conductivity, direction } of result.principal) {
    for (const [i, row] of exact.entries())
      expect(row.reduce((sum, value, j) => sum + value * direction[j], 0)).toBeCloseTo(conductivity * direction[i], 5);
  }
});

test.each([0, 0.3])("a through-going fracture of slope %f adds T A / V in its plane", async (slope) => {
  const problem = withFracture(
    plane((x) => 0.37 + slope * x),
    { conductivity: 1e-2 },
  );
  const area = Math.hypot(1, slope);
  const normal = [-slope / area, 0, 1 / area];
  const exact = normal.map((a, i) => normal.map((b, j) => +(i === j) * 1e-8 + 1e-5 * area * (+(i === j) - a * b)));
  expectTensor((await upscale(problem)).conductivity, exact, 1e-4);
});

test("a barrier is in series with the rock", async () => {
  const problem = withFracture(
    plane(() => 0.37),
    { conductivity: 1e-12 },
  );
  expectTensor((await upscale(problem)).conductivity, diagonal([1e-8, 1e-8, 1e-8 / 11]), 1e-4);
});

test("a network without rock conducts only where it connects", async () => {
  const fractures = [
    [
      [0, 0.3],
      [2, 0.3],
    ],
    [
      [1, 0],
      [1, 0.6],
    ],
  ];
  const { conductivity } = await upscale({
    meshes: [{ network: { fractures, size: 0.2, clip: { min: [0, 0], max: [2, 1] } } }],
    regions: { "fracture*": { conductivity: 5, cross_section: 0.01 } },
  });
  expect(conductivity[0][0]).toBeCloseTo(0.05, 6);
  expect(conductivity[1][1]).toBe(0);
});

test("fractures that reach both walls but do not join them give exactly no conductivity", async () => {
  // biome-ignore format: two lines
  const fractures = [[[0, 0.3], [1.3, 0.4]], [[0.7, 0.7], [2, 0.6]]];
  const { conductivity, warnings } = await upscale({
    meshes: [{ network: { fractures, size: 0.2, clip: { min: [0, 0], max: [2, 1] } } }],
    regions: { "fracture*": { conductivity: 5, cross_section: 0.01 } },
  });
  expect([conductivity, warnings]).toEqual([diagonal([0, 0]), []]);
});

test("realisations follow the seeds, and a random field in the plane has its geometric mean", async () => {
  const matern = (seed) => ({ min: [0, 0], max: [1, 1], length: 0.1, ln_variance: 1, geometric_mean: 2, seed });
  const problem = (seed) => ({
    ...unitDomain("tpfa", 2, 48),
    regions: { rock: { conductivity: { matern: matern(seed) } } },
  });
  const { conductivity, standard_deviation, realisations } = await upscale(problem(5), { realisations: 12 });
  expect(realisations[3]).toEqual((await upscale(problem(8))).realisations[0]);
  expect(standard_deviation[0][0]).toBeGreaterThan(0.1);
  expect(Math.abs(conductivity[0][0] - 2)).toBeLessThan((3 * standard_deviation[0][0]) / Math.sqrt(12));
});

test("the command takes the example's seeds in turn, and agrees with a solve between two walls", async () => {
  const path = join(root, "examples/upscaling/problem.yaml");
  const { json } = mortise(["upscale", path, "--realisations", "2", "--json"]);
  expect(json.realisations.map(({ seed }) => seed)).toEqual([1, 2]);
  const [first, second] = json.realisations.map(({ conductivity }) => conductivity[0][0]);
  expect(json.conductivity[0][0] / ((first + second) / 2)).toBeCloseTo(1, 12);
  expect(first).not.toBe(second);
  // Sealed walls turn the mean gradient a little, which the tensor allows for and a single flow does not.
  expect(Math.abs((await solve(path)).summary.flux.inlet / 400 / first - 1)).toBeLessThan(0.25);
});

test("a spec in a file gets the next seed too, and the keys of a run in time are passed over", async () => {
  const spec = (seed) =>
    `{seed: ${seed}, domain: {min: [0, 0], max: [1, 1]}, sets: [{count: 12, radius: 0.3, aperture: 1e-3}]}`;
  const problem = (generate) => `
meshes: [{box: {min: [0, 0], max: [1, 1], size: 0.2, name: rock}}, {network: {generate: ${generate}, size: 0.2}}]
regions: {rock: {conductivity: 1e-4, storativity: 1, porosity: 0.1}}
boundaries: {left: {where: x < 1e-9, head: 1, concentration: 1}}
time: {end: 1, step: 1}
transport: {}`;
  const folder = folderWith({ "spec.yaml": spec(3), "a.yaml": problem("spec.yaml"), "b.yaml": problem(spec(4)) });
  const { realisations, warnings } = await upscale(join(folder, "a.yaml"), { realisations: 2 });
  expect(realisations[1]).toEqual((await upscale(join(folder, "b.yaml"))).realisations[0]);
  expect(warnings).toEqual([]);
});

test.each([
  [{ model: "richards" }, {}, /not possible in the model richards/],
  [{ scheme: "hierarchical" }, {}, /not possible in the scheme hierarchical/],
  [{}, { realisations: 2 }, /nothing in the problem is random/],
  [{ meshes: [cube, { box: { ...cube.box, min: [1, 0, 0], max: [2, 1, 0.5] } }] }, {}, /does not fill a box/],
])("what has no tensor is refused: %j %j", async (keys, options, message) => {
  const problem = { meshes: [cube], regions: { rock: { conductivity: 1 } }, ...keys };
  await expect(upscale(problem, options)).rejects.toThrow(message);
});
