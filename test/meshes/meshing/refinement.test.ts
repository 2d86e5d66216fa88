import { expect, test } from "vitest";
import { intersectSets } from "../../../geometry/intersect-sets.js";
import { pluckerProduct } from "../../../geometry/predicates.js";
import { refineNear } from "../../../geometry/refine-near.js";
import { centroidOf, measureAt, measureOf, totalMeasure } from "../../../meshes/measure.js";
import { simplexMesh, simplices } from "../../../meshes/mesh.js";
import { boxMesh } from "../../../meshes/meshing/box.js";
import { refineUniformly } from "../../../meshes/meshing/refine-uniformly.js";
import { adjacency, numberFaces } from "../../../meshes/topology.js";
import { loadMeshes } from "../../../src/domain/meshes/load-meshes.js";
import { Problem } from "../../../src/index.js";
import { shakenBox } from "../../support.js";

const unitBox = (dim, size) => ({ min: Array(dim).fill(0), max: Array(dim).fill(1), size });
const fracture = simplexMesh("fracture", 2, [0.1, 0.1, 0.2, 0.9, 0.2, 0.5, 0.3, 0.8, 0.7], [0, 1, 2]);
const well = simplexMesh("well", 1, [0.13, 0.21, 0, 0.77, 0.9, 0], [0, 1]);

/** The nodes of the sides that only one cell has. A hanging node would add some inside. */
function outerSides(set) {
  const { faceOf, sidesOn } = adjacency(set);
  const width = set.dim + 1;
  return [...faceOf.keys()]
    .filter((side) => sidesOn.start[faceOf[side] + 1] - sidesOn.start[faceOf[side]] === 1)
    .map((side) =>
      set.nodes.slice(side - (side % width), side - (side % width) + width).filter((_, i) => i !== side % width),
    );
}

/** A shaken unit box with its outer sides as a region, and the measure of each cell as cell data. */
function labelledBox(dim) {
  const mesh = shakenBox(unitBox(dim, 1 / 3));
  const set = simplices(mesh, dim);
  const sides = simplexMesh(
    ".wall",
    dim - 1,
    mesh.xyz,
    outerSides(set).flatMap((side) => [...side]),
  );
  const cells = mesh.cells.with(dim - 1, { ...sides.cells[dim - 1], labels: sides.cells[dim - 1].labels.fill(1) });
  const values = cells.map(({ count }, d) =>
    Float64Array.from({ length: count }, (_, cell) => (d === dim ? cell : NaN)),
  );
  const fields = [{ name: "parent", components: 1, values }];
  return { ...mesh, cells, regions: [...mesh.regions, ...sides.regions], labels: [[0], [1]], fields };
}

function expectRefinementOf(coarse, fine, dim) {
  const set = simplices(fine, dim);
  const sides = outerSides(set);
  expect(sides.reduce((sum, side) => sum + measureAt(set.xyz, side, 0, dim - 1), 0)).toBeCloseTo(2 * dim, 10);
  expect(fine.cells[dim - 1].count).toBe(sides.length);
  expect(numberFaces(set, fine.cells[dim - 1].nodes).count).toBe(numberFaces(set).count);
  expect(new Set(fine.cells[dim - 1].labels)).toEqual(new Set([1]));
  const inherited = new Float64Array(coarse.cells[dim].count);
  for (let cell = 0; cell < set.count; cell++) inherited[fine.fields[0].values[dim][cell]] += measureOf(set, cell);
  for (const [cell, measure] of inherited.entries())
    expect(measure).toBeCloseTo(measureOf(simplices(coarse, dim), cell), 13);
  if (dim < 3) return;
  const sign = (cell) =>
    Math.sign(pluckerProduct(set.xyz, ...set.nodes.slice(4 * cell, 4 * cell + 4).map((n) => 3 * n)));
  expect(new Set(Array.from({ length: set.count }, (_, cell) => sign(cell)))).toEqual(new Set([1]));
}

/** The least measure over the longest edge to the power of the dimension. */
function worstShape(set) {
  let worst = Infinity;
  for (let cell = 0; cell < set.count; cell++) {
    const corners = [...set.nodes.subarray(cell * (set.dim + 1), (cell + 1) * (set.dim + 1))];
    const lengths = corners.flatMap((a) => corners.map((b) => measureAt(set.xyz, [a, b], 0, 1)));
    worst = Math.min(worst, measureOf(set, cell) / Math.max(...lengths) ** set.dim);
  }
  return worst;
}

test.each([2, 3])("uniform refinement in %iD conforms, keeps children together, and keeps shapes", (dim) => {
  const coarse = labelledBox(dim);
  const fine = refineUniformly(coarse, 2);
  expectRefinementOf(coarse, fine, dim);
  expect(fine.fields[0].values[dim].every((parent, cell) => parent === Math.floor(cell / 4 ** dim))).toBe(true);
  expect(worstShape(simplices(fine, dim))).toBeGreaterThan(0.99 * worstShape(simplices(coarse, dim)));
});

test.each([
  [2, well, 0.005],
  [3, well, 0.02],
  [3, fracture, 0.06],
])("bisection in %iD conforms, and reaches the size only nearby", (dim, near, size) => {
  const coarse = labelledBox(dim);
  const fine = refineNear(coarse, near, { size });
  expectRefinementOf(coarse, fine, dim);
  const set = simplices(fine, dim);
  const touched = [...intersectSets(simplices(near, near.regions[0].dim), set).b];
  const gridCell = size ** dim / (dim === 3 ? 6 : 2);
  expect(Math.max(...touched.map((cell) => measureOf(set, cell)))).toBeLessThan(1.0001 * gridCell);
  expect(set.count).toBeLessThan((near === well ? 0.05 : 0.7) / gridCell);
  expect(worstShape(set)).toBeGreaterThan(0.2 * worstShape(simplices(coarse, dim)));
});

test("a distance refines a band of that width", () => {
  const line = simplexMesh("line", 1, [0, 0.5, 0, 1, 0.5, 0], [0, 1]);
  const set = simplices(refineNear(boxMesh(unitBox(2, 0.25)), line, { size: 1 / 64, distance: 0.1 }), 2);
  const centre = new Float64Array(3);
  for (let cell = 0; cell < set.count; cell++) {
    centroidOf(set, cell, centre);
    if (Math.abs(centre[1] - 0.5) <= 0.1) expect(measureOf(set, cell)).toBe(1 / 64 ** 2 / 2);
    if (Math.abs(centre[1] - 0.5) > 0.2) expect(measureOf(set, cell)).toBeGreaterThan(1 / 64 ** 2);
  }
});

test("an entry of meshes refines uniformly, or near the regions named", () => {
  const network = {
    size: 0.1,
    fractures: [
      [
        [0, 0.3],
        [1, 0.3],
      ],
      [
        [0.6, 0.7],
        [0.7, 0.7],
      ],
    ],
  };
  const load = (refine) =>
    simplices(loadMeshes(new Problem({ meshes: [{ box: unitBox(2, 0.5), refine }, { network }] }), {}), 2);
  expect(load(2).count).toBe(128);
  expect(load({ size: 0.01, near: "fracture_2" }).count).toBeLessThan(load({ size: 0.01 }).count / 3);
  expect(totalMeasure(load([1, { size: 0.01 }]))).toBeCloseTo(1, 13);
  expect(() => load({ size: 0.01, near: "fractrue_2" })).toThrow(/Did you mean "fracture_2"/);
  expect(() => load(40)).toThrow(/refine.*limit/);
  expect(() => load({ size: 1e-12 })).toThrow(/refine.*limit/);
});
