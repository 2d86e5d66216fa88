import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { multiply } from "../../core/sparse.js";
import { writeMesh } from "../../meshes/formats/mesh-files.js";
import { simplexMesh } from "../../meshes/mesh.js";
import { boxMesh } from "../../meshes/meshing/box.js";
import { couple, solve } from "../../src/index.js";
import { fractureMesh, shakenBrick } from "../../src/verify/meshes.js";
import { folderWith, mortise, python, root, testWith } from "../support.js";

const rock = shakenBrick([-1, -1, 0], [1, 1, 1], 2 / 7);
const fracture = fractureMesh(0.3, 1);
const sum = (values) => values.reduce((total, value) => total + value, 0);

function times(matrix, vector) {
  const product = new Float64Array(matrix.rowCount);
  multiply(matrix, Float64Array.from(vector), product);
  return product;
}

function coupledFolder(bulk, ...flags) {
  const folder = folderWith();
  writeMesh(join(folder, "rock.msh"), bulk);
  writeMesh(join(folder, "fracture.msh"), fracture);
  return { folder, ...mortise(["couple", "rock.msh", "fracture.msh", "-o", "out", "--json", ...flags], folder) };
}

test("the mass matrices integrate products of linear functions exactly, also along a well", () => {
  for (const [lower, measure, square] of [
    [fracture, 2, 2 / 3],
    [simplexMesh("well", 1, [0, 0, 0, 0, 0, 1], [0, 1]), 1, 1 / 3],
  ]) {
    const { mesh, mass, quadrature } = couple([rock, lower]);
    const z = mesh.xyz.filter((_, at) => at % 3 === 2);
    expect(sum(times(mass.p1.p1, z).map((value, node) => value * z[node]))).toBeCloseTo(square, 12);
    expect(sum(times(mass.p0.p1, z))).toBeCloseTo(measure / 2, 12);
    expect(sum(mass.p1.p0.values)).toBeCloseTo(measure, 12);
    expect(sum(mass.p0.p0.values)).toBeCloseTo(measure, 12);
    for (const side of [quadrature.lower, quadrature.higher]) {
      expect(
        Math.max(...times(side.p1, z).map((value, p) => Math.abs(value - quadrature.xyz[3 * p + 2]))),
      ).toBeLessThan(1e-13);
    }
  }
});

test.each(["direct-p1", "mortar-p1", "embedded"])("R and T of %s agree on a linear head", (method) => {
  const { mesh, cells, R, T } = couple([rock, fracture], { method });
  const heads = new Float64Array(R.columnCount);
  cells.dim.forEach((dim, cell) => {
    const nodes = mesh.cells[dim].nodes.subarray((dim + 1) * cells.index[cell], (dim + 1) * (cells.index[cell] + 1));
    const atNodes = Array.from(
      nodes,
      (node) => mesh.xyz[3 * node] + 2 * mesh.xyz[3 * node + 1] - mesh.xyz[3 * node + 2],
    );
    for (let i = 0; i <= dim; i++) heads[cells.traces[4 * cell + i]] = (sum(atNodes) - atNodes[i]) / dim;
  });
  const [onFracture, inRock] = [times(R, heads), times(T, heads)];
  expect(Math.max(...onFracture)).toBeGreaterThan(0.5);
  expect(Math.max(...onFracture.map((value, r) => Math.abs(value - inRock[r])))).toBeLessThan(1e-11);
});

test("the command writes a row of mortar P0 for each triangle, with weights that add up to the area", () => {
  const { folder, json } = coupledFolder(rock, "--method", "mortar-p0");
  expect(json).toMatchObject({ rows: fracture.cells[2].count, cells: rock.cells[3].count + fracture.cells[2].count });
  const lines = (name) =>
    readFileSync(join(folder, "out", name), "utf8")
      .trimEnd()
      .split("\n");
  expect(sum(lines("weights.mtx").slice(2).map(Number))).toBeCloseTo(2, 12);
  expect(lines("R.mtx")[1]).toBe(`${json.rows} ${json.traces} ${3 * json.rows}`);
  for (const table of ["nodes", "cells", "traces"]) expect(lines(`${table}.csv`)).toHaveLength(json[table] + 1);
});

test("an unknown method, and an option that the method does not use, are refused", () => {
  expect(() => couple([rock], { method: "mortar" })).toThrow(/"mortar" is not a known choice/);
  expect(() => couple([rock], { radius: 1 })).toThrow(/mortar-p0 does not use it/);
});

testWith(
  python,
  "-c",
  "import scipy",
)("the SciPy example finds the flux that solve does", async () => {
  // With faces on the fracture, nodal elements can follow the kink in the head.
  const box = boxMesh({ min: [-1, -1, 0], max: [1, 1, 1], size: 0.25, name: "rock" });
  const { folder } = coupledFolder(box);
  const flux = Number(
    execFileSync(python, [join(root, "examples/scipy_coupling.py"), join(folder, "out")], { encoding: "utf8" }),
  );
  const { summary } = await solve({
    meshes: [box, fracture],
    coupling: "embedded",
    regions: { rock: { conductivity: 1 }, fracture: { conductivity: 10, exchange: 20 } },
    boundaries: { inlet: { where: "y < -1 + 1e-9", head: 1 }, outlet: { where: "x < -1 + 1e-9", dims: [2], head: 0 } },
  });
  expect(Math.abs(flux / summary.flux.inlet - 1)).toBeLessThan(0.005);
});
