import { expect, test } from "vitest";
import { mergeMeshes } from "../../../meshes/merge.js";
import { couple } from "../../../src/features/couple/couple.js";
import { describeMesh } from "../../../src/meshes/info.js";
import { shakenBox } from "../../support.js";
import { level, polygons, wall } from "../coupling/support.js";

test.each([2, 3])("the quadrature of a contact in %iD integrates y² exactly, and its normals point out", (dim) => {
  const block = (from, to, size) => shakenBox({ min: [from, 0, 0].slice(0, dim), max: [to, 1, 1].slice(0, dim), size });
  const { weights, xyz, normals, cells } = couple([block(0, 0.5, 0.25), block(0.5, 1, 0.2)]).contacts;
  expect(
    weights.reduce(
      (sum, weight, p) =>
        sum + weight * xyz[3 * p + 1] ** 2 * normals[3 * p] * Math.sign(cells[2 * p + 1] - cells[2 * p]),
      0,
    ),
  ).toBeCloseTo(1 / 3, 12);
});

test("the quadrature of a crossing has its length and its middle", () => {
  const { weights, xyz } = couple([polygons([wall(0.43)], 0.3), polygons([level(0.61)], 0.2)]).crossings;
  expect(weights.reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 12);
  expect(weights.reduce((sum, weight, p) => sum + weight * xyz[3 * p + 1], 0)).toBeCloseTo(0.5, 12);
});

test("info names blocks that touch, nearly touch and overlap", () => {
  const block = (from, to) => shakenBox({ min: [from, 0, 0], max: [to, 1, 1], size: 0.25 });
  const blocksFrom = (x) => describeMesh(mergeMeshes([block(0, 0.5), block(x, 1)])).blocks;
  expect(blocksFrom(0.5)).toEqual({ touching: expect.closeTo(1, 9), nearlyTouching: 0, overlapping: 0 });
  expect(blocksFrom(0.501)).toEqual({ touching: 0, nearlyTouching: expect.closeTo(1, 9), overlapping: 0 });
  expect(blocksFrom(0.3).overlapping).toBeGreaterThan(100);
});
