import { expect, test } from "vitest";
import { solve } from "../../../src/index.js";
import { maternCorrelation, sampleMatern } from "../../../src/problem/fields/matern.js";

test("the correlation has its closed forms at half-integer smoothness", () => {
  const forms = { 0.5: () => 1, 1.5: (z) => 1 + z, 2.5: (z) => 1 + z + (z * z) / 3 };
  for (const [smoothness, polynomial] of Object.entries(forms)) {
    for (const distance of [0, 1e-4, 0.1, 1, 5]) {
      const z = 2 * Math.sqrt(+smoothness) * distance;
      expect(maternCorrelation(+smoothness, distance)).toBeCloseTo(polynomial(z) * Math.exp(-z), 10);
    }
  }
});

test.each([
  { cells: [40], steps: [0.2], smoothness: 0.3 },
  { cells: [12, 9], steps: [0.4, 0.8], smoothness: 1.5 },
  { cells: [5, 4, 3], steps: [1, 0.7, 1.5], smoothness: 0.5 },
])("samples on $cells have the covariance that was asked for", (grid) => {
  const samples = Array.from({ length: 150 }, (_, seed) => sampleMatern({ ...grid, seed }));
  const meanProduct = (stride, count) => {
    const products = samples.flatMap((sample) =>
      Array.from(sample).flatMap((value, i) =>
        stride > 0 && Math.floor(i / stride) % count === count - 1 ? [] : value * sample[i + stride],
      ),
    );
    return products.reduce((a, b) => a + b) / products.length;
  };
  expect(Math.abs(meanProduct(0) - 1)).toBeLessThan(0.07);
  grid.cells.reduce((stride, count, axis) => {
    const correlation = meanProduct(stride, count) / meanProduct(0);
    expect(Math.abs(correlation - maternCorrelation(grid.smoothness, grid.steps[axis]))).toBeLessThan(0.04);
    return stride * count;
  }, 1);
});

const matern = { min: [0, 0], max: [1, 1], length: 0.3, ln_variance: 0.5, cells: [8, 8], seed: 7 };
const problem = (field) => ({
  regions: { rock: { conductivity: { matern: field } } },
  boundaries: { inlet: { where: "x < 1e-9", head: 1 }, outlet: { where: "x > 1 - 1e-9", head: 0 } },
});
const box = (size) => [{ box: { min: [0, 0], max: [1, 1], size, name: "rock" } }];
const onGrid = { scheme: "staggered", grid: { min: [0, 0], max: [1, 1], cells: [64, 64], name: "rock" } };

test("a seed gives one field in every scheme, and another seed another", async () => {
  const inflow = async (scheme, field = matern) => (await solve({ ...scheme, ...problem(field) })).summary.flux.inlet;
  const staggered = await inflow(onGrid);
  expect((await inflow({ meshes: box(1 / 32) })) / staggered).toBeCloseTo(1, 1.7);
  expect((await inflow({ scheme: "hierarchical", meshes: box(1 / 8), refine: 3 })) / staggered).toBeCloseTo(1, 2);
  expect(await inflow(onGrid, { ...matern, seed: 8 })).not.toBeCloseTo(staggered, 2);
});

test.each([
  [{ log10_variance: 1 }, /exactly one variance/],
  [{ max: [0.5, 1] }, /outside the field's box/],
  [{ max: [0, 1] }, /box is empty/],
  [{ length: [1] }, /differ in their axes/],
  [{ cells: [1e6, 1e6] }, /more than the limit/],
])("a field with %j is refused", async (change, message) => {
  await expect(solve({ ...onGrid, ...problem({ ...matern, ...change }) })).rejects.toThrow(message);
});
