import { join } from "node:path";
import { expect, test } from "vitest";
import { outerSidesOf } from "../../../geometry/snap-to-boundary.js";
import { MeshBuilder } from "../../../meshes/builder.js";
import { writeMesh } from "../../../meshes/formats/mesh-files.js";
import { totalMeasure } from "../../../meshes/measure.js";
import { mergeMeshes } from "../../../meshes/merge.js";
import { simplexMesh, simplices } from "../../../meshes/mesh.js";
import { boxMesh } from "../../../meshes/meshing/box.js";
import { qualityOf } from "../../../meshes/quality.js";
import { loadMeshes } from "../../../src/domain/meshes/load-meshes.js";
import { Problem, transfer } from "../../../src/index.js";
import { describeMesh } from "../../../src/meshes/info.js";
import { solve } from "../../../src/run/solve.js";
import { moved } from "../../geometry/scenes.js";
import { folderWith, shakenBox } from "../../support.js";

const CUBE = { min: [0, 0, 0], max: [1, 1, 1], size: 0.25, name: "rock" };
const sheet = (size, place, seed = 1) =>
  moved(shakenBox({ min: [0, 0], max: [1, 1], size, name: "fault" }, seed), place);
const areaOf = (mesh) => totalMeasure(simplices(mesh, 2));
const rimOf = (mesh) => totalMeasure(outerSidesOf(simplices(mesh, 2)));
const overshooting = sheet(0.15, ([u, v]) => [2 * u - 0.3, 0.43, 1.5 * v - 0.2]);

function saved(mesh, name = "mesh.vtu") {
  const file = join(folderWith(), name);
  writeMesh(file, mesh);
  return file;
}

function load(meshes) {
  const warnings = [];
  return { ...loadMeshes(new Problem({ meshes }), { onWarning: (text) => warnings.push(text) }), warnings };
}

test("a surface is cut at a sloping top, hangs together, and is named for lying mostly outside", () => {
  const rock = moved(boxMesh(CUBE), ([x, y, z]) => [x, y, z * (1 - x / 2)]);
  const mesh = load([rock, saved(overshooting)]);
  expect(areaOf(mesh)).toBeCloseTo(0.75, 7);
  expect(rimOf(mesh)).toBeCloseTo(2.5 + Math.hypot(1, 0.5), 7);
  expect(mesh.warnings).toEqual([expect.stringMatching(/mostly outside the rock: fault \(75 %\)/)]);
  expect(areaOf(load([rock, { file: saved(overshooting), clip: false }]))).toBeCloseTo(3, 10);
});

test("a surface in the rock's own file is clipped too, and info names it", () => {
  const both = mergeMeshes([boxMesh(CUBE), overshooting]);
  expect(areaOf(load([saved(both)]))).toBeCloseTo(1, 7);
  expect(describeMesh(both).outside).toEqual([{ name: "fault", share: expect.closeTo(2 / 3, 7) }]);
});

test("in a plane, traces are clipped and a well that pierces it is not", () => {
  const lines = simplexMesh("lines", 1, [-0.3, 0.4, 0, 1.2, 0.4, 0, 0.5, 0.7, -1, 0.5, 0.7, 1], [0, 1, 2, 3]);
  const mesh = load([{ box: { min: [0, 0], max: [1, 1], size: 0.5 } }, saved(lines)]);
  expect(totalMeasure(simplices(mesh, 1))).toBeCloseTo(3, 10);
});

test.each([
  [{ where: "z > 1.2" }, 1.1],
  [{ region: ".pump" }, 1.1],
  [{ where: "z > 1 - 1e-9", dims: [1] }, 0.8],
])("a well that sticks out of the top keeps its pump %j", async (place, length) => {
  const builder = new MeshBuilder("well");
  for (const z of [0.2, 0.7, 1.3]) builder.addNode(0.4, 0.55, z);
  for (const k of [0, 1]) builder.addCell(1, [k, k + 1], k + 1, builder.label([builder.region(1, 1, "well")]));
  builder.addCell(0, [2], 3, builder.label([builder.region(0, 2, ".pump")]));
  const { summary, mesh } = await solve({
    meshes: [{ box: CUBE }, saved(builder.finish())],
    regions: { rock: { conductivity: 1 }, well: { conductivity: 1e6, radius: 0.01 } },
    boundaries: { wall: { where: "x < 1e-9", head: 0 }, pump: { ...place, rate: -1 } },
  });
  expect(summary.flux.wall).toBeCloseTo(1, 6);
  expect(totalMeasure(simplices(mesh, 1))).toBeCloseTo(length, 10);
});

const arch = ([u, v]) => [Math.cos(2 * u), v, Math.sin(2 * u)];

test.each([1, 0.02])("size meshes a curved surface anew from edges of %d / 2", (given) => {
  const before = sheet(given / 2, arch);
  const mesh = load([{ file: saved(before), size: 0.15 }]);
  expect(qualityOf(simplices(mesh, 2)).longestEdge).toBeLessThan(0.22);
  expect(mesh.cells[2].count).toBeLessThan(700);
  expect(areaOf(mesh) / areaOf(before)).toBeCloseTo(1, 2);
  expect(rimOf(mesh) / rimOf(before)).toBeCloseTo(1, 2);
});

test.each([
  [0.05, 0.17],
  [0.17, 0.05],
])("a field passes between meshes of one curved surface, of the sizes %d and %d", async (fromSize, toSize) => {
  const dome = (point) => arch(point).map((x, axis) => (axis === 1 ? x : x * (1 + 0.2 * Math.sin(3 * point[1]))));
  const [source, target] = [sheet(fromSize, dome), sheet(toSize, dome, 2)];
  const values = source.cells.map(({ count }) => new Float64Array(count).fill(3));
  const from = { ...source, fields: [{ name: "f", components: 1, values }] };
  const warnings = [];
  const { mesh, integrals } = transfer(from, target, "f", { onWarning: (text) => warnings.push(text) });
  expect(integrals[0].to[0] / integrals[0].from[0]).toBeCloseTo(1, 3);
  for (const value of mesh.fields[0].values[2]) expect(Math.abs(value / 3 - 1)).toBeLessThan(0.08);
  expect(warnings).toEqual([]);

  const boundaries = { a: { where: "y < 1e-9", head: 1 }, b: { where: "y > 1 - 1e-9", head: 0 } };
  const fluxWith = async (conductivity) =>
    (await solve({ meshes: [target], regions: { fault: { conductivity } }, boundaries })).summary.flux.a;
  expect(await fluxWith({ file: saved(from), field: "f" })).toBeCloseTo(await fluxWith(3), 7);
  const far = saved(moved(from, ([x, y, z]) => [x, y, z + 0.4]));
  await expect(fluxWith({ file: far, field: "f" })).rejects.toThrow(/has no "f" at/);
});
