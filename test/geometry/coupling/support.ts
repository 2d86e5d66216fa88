import { meshNetwork } from "../../../meshes/meshing/mesh-network.js";
import { sample } from "../../../src/results/sample.js";
import { solve } from "../../../src/run/solve.js";
import { networkOf, polygon } from "../../meshes/meshing/shapes.js";
import { shakenBox } from "../../support.js";

export const square = (size) => ({ box: { min: [0, 0], max: [1, 1], size, name: "rock" } });
export const cube = (size) => ({ box: { min: [0, 0, 0], max: [1, 1, 1], size, name: "rock" } });
export const network = (fractures, size, more = {}) => ({ network: { fractures, size, ...more } });

export const polygons = (outlines, size) =>
  meshNetwork(networkOf(...outlines.map((points) => polygon(points))), { size });
export const shakenCube = (seed) => shakenBox(cube(1 / 6).box, seed);

export const segment = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y1],
];

/** The part of the plane x = at, from `low` to `high` in y and z. */
export const wall = (at, low = 0, high = 1) => [
  [at, low, low],
  [at, high, low],
  [at, high, high],
  [at, low, high],
];
export const level = (at, low = 0, high = 1) => wall(at, low, high).map(([x, y, z]) => [y, z, x]);

export const leftToRight = { inlet: { where: "x < 1e-9", head: 1 }, outlet: { where: "x > 1 - 1e-9", head: 0 } };
export const CONDUCTIVE = { conductivity: 1e4, cross_section: 1e-4 };
export const TIGHT = { conductivity: 1e-8, cross_section: 1e-4 };
/** The flux through the unit rock in series with a TIGHT barrier. */
export const SERIES = 1 / (1 + 1e4);

/** Flow from x = 0 to x = 1 through rock of conductivity 1, if the meshes have any. */
export async function flow(meshes, regions, more = {}) {
  const rock = meshes[0].network ? {} : { rock: { conductivity: 1 } };
  const solution = await solve({
    meshes,
    regions: { ...rock, ...regions },
    boundaries: leftToRight,
    solver: { method: "cholesky" },
    ...more,
  });
  const headAt = (point, dim) => sample(solution.mesh, [point], { fields: ["head"], dim }).rows[0][4];
  return { ...solution.summary, mesh: solution.mesh, headAt };
}

export const relativeError = (value, exact) => Math.abs(value / exact - 1);

/** A copy that is turned about two axes and moved by `origin`, and the inverse map's first coordinate. */
export function turned(mesh, origin) {
  const [c, s] = [Math.cos(0.7), Math.sin(0.7)];
  const xyz = mesh.xyz.slice();
  for (let at = 0; at < xyz.length; at += 3) {
    const [x, y, z] = xyz.subarray(at, at + 3);
    const v = s * x + c * y;
    xyz.set([c * x - s * y + origin, c * v - s * z + origin, s * v + c * z], at);
  }
  return { ...mesh, xyz };
}

export function turnedLeftToRight(origin) {
  const [c, s] = [Math.cos(0.7), Math.sin(0.7)];
  const along = `${c} * (x - ${origin}) + ${s} * (${c} * (y - ${origin}) + ${s} * z)`;
  return { inlet: { where: `${along} < 1e-6`, head: 1 }, outlet: { where: `${along} > 1 - 1e-6`, head: 0 } };
}
