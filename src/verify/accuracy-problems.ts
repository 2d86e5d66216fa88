// Problems with exact solutions, on meshes too coarse for them. The estimate's constants are fitted on those of `FITTED`.

import type { ProblemInput } from "../features/schema.js";
import type { Site } from "../problem/fields/field.js";
import { unstructuredSquare } from "./meshes.js";
import { BARRIER, conductiveFracture, singleFractureKeys } from "./single-fracture.js";
import type { SingleFracture } from "./single-fracture-solution.js";
import { singleFractureSolution } from "./single-fracture-solution.js";
import type { ThiemCase } from "./thiem.js";
import { thiem } from "./thiem.js";

type Head = (x: number, y: number, z: number) => number;
type Meshes = NonNullable<ProblemInput["meshes"]>;

export interface ExactProblem {
  readonly problem: ProblemInput;
  /** Of some boundaries. */
  readonly flux: Readonly<Record<string, number>>;
  /** In the cells of the highest dimension. */
  readonly head?: Head;
  /** The distance from the plane in which the head jumps. A cell across it shows a mean of both sides, and is left out. */
  readonly barrier?: Head;
}

const SEAL = { conductivity: 1e-10, cross_section: 1e-4 };
const CONDUIT = { conductivity: 1e9, cross_section: 1e-4 };
const ROCK = { conductivity: 1 };

function atSite(value: Head): (site: Site) => number {
  return ({ x, y, z }) => value(x, y, z);
}

function box(dim: number, size: number | number[], from = -1): Meshes[number] {
  return { box: { min: Array(dim).fill(from), max: Array(dim).fill(1), size, name: "rock" } };
}

/** The box (−1, 1)ᵈ of unit conductivity, with an exact head on its walls. The flux through x = −1 is by quadrature. */
function walled(dim: number, meshes: Meshes, regions: ProblemInput["regions"], head: Head): ExactProblem {
  const [count, step] = [200, 1e-5];
  let west = 0;
  for (let k = 0; k < count ** (dim - 1); k++) {
    const [y, z] = [k % count, Math.floor(k / count)].map((i, axis) => (axis < dim - 1 ? (2 * i + 1) / count - 1 : 0));
    west += ((head(-1 - step, y, z) - head(-1 + step, y, z)) / (2 * step)) * (2 / count) ** (dim - 1);
  }
  const wall = { dims: [dim], head: atSite(head) };
  const boundaries = { walls: { where: "1", ...wall }, west: { where: "x < -1 + 1e-9", ...wall } };
  return { problem: { meshes, regions, boundaries }, flux: { west }, head };
}

/** A crack of half-length a in uniform flow: across it if it is sealed, else along it. The potential is √(z² − a²). */
function crack(isSealed: boolean, rock: Meshes[number], a: number, angle: number): ExactProblem {
  const [cos, sin, x0, y0] = [Math.cos(angle), Math.sin(angle), -0.13, 0.07];
  const head: Head = (x, y) => {
    const [u, v] = [cos * (x - x0) + sin * (y - y0), cos * (y - y0) - sin * (x - x0)];
    const phase = (Math.atan2(v, u - a) + Math.atan2(v, u + a)) / 2;
    return Math.sqrt(Math.hypot(u - a, v) * Math.hypot(u + a, v)) * (isSealed ? Math.sin(phase) : Math.cos(phase));
  };
  const network = { size: a / 2, fractures: [[-a, a].map((u) => [x0 + cos * u, y0 + sin * u])] };
  const exact = walled(2, [rock, { network }], { rock: ROCK, fracture_1: isSealed ? SEAL : CONDUIT }, head);
  return isSealed ? { ...exact, barrier: (x, y) => cos * (y - y0) - sin * (x - x0) } : exact;
}

/** The same for a disc of radius a, in the oblate spheroidal coordinate ξ. */
function disc(isSealed: boolean, size: number | number[], a: number, angle: number): ExactProblem {
  const [cos, sin, corners] = [Math.cos(angle), Math.sin(angle), 32];
  const head: Head = (x, y, z) => {
    const [u, w] = [cos * (x + 0.1) + sin * z, cos * z - sin * (x + 0.1)];
    const beyond = (u * u + y * y + w * w) / (a * a) - 1;
    const xi = Math.sqrt((beyond + Math.hypot(beyond, (2 * w) / a)) / 2);
    const acot = Math.atan2(1, xi);
    return isSealed ? w * (1 + (2 / Math.PI) * (1 / xi - acot)) : u * (1 - (2 / Math.PI) * (acot - xi / (1 + xi * xi)));
  };
  const turn = (2 * Math.PI) / corners;
  const radius = a * Math.sqrt(turn / Math.sin(turn)); // The polygon has the disc's area.
  const outline = Array.from({ length: corners }, (_, k) => {
    const u = radius * Math.cos(k * turn);
    return [cos * u - 0.1, radius * Math.sin(k * turn), sin * u];
  });
  const meshes = [box(3, size), { network: { size: a / 2, fractures: [outline] } }];
  const exact = walled(3, meshes, { rock: ROCK, fracture_1: isSealed ? SEAL : CONDUIT }, head);
  return isSealed ? { ...exact, barrier: (x, _, z) => cos * z - sin * (x + 0.1) } : exact;
}

/** A quarter turn of the unit square swaps its two heads with its two walls, so it conducts as the plain square does. */
function pinwheel(
  meshes: Meshes,
  share: number,
  u = "x",
  regions: ProblemInput["regions"] = { rock: ROCK },
): ExactProblem {
  const boundaries = {
    inlet: { where: `${u} < 1e-9 && y < ${share} || y < 1e-9 && ${u} < ${1 - share}`, head: 1 },
    outlet: { where: `${u} > 1 - 1e-9 && y > ${1 - share} || y > 1 - 1e-9 && ${u} > ${share}`, head: 0 },
  };
  return { problem: { meshes, regions, boundaries }, flux: { inlet: 1 } };
}

/** The same on two fractures without rock, which are the square folded at a right angle. */
function folded(size: number): ExactProblem {
  const strip = (from: number[], to: number[]): number[][] =>
    [from, to, to, from].map(([x, z], k) => [x, k < 2 ? 0 : 1, z]);
  const network = { size, fractures: [strip([0, 0], [0.6, 0]), strip([0.6, 0], [0.6, 0.4])] };
  return pinwheel([{ network }], 0.5, "(x + z)", { "fracture*": { conductivity: 1e3, cross_section: 1e-3 } });
}

/** From x = 0 to x = 1 through a unit square or cube. */
function across(dim: number, size: number, conductivity: string, inlet: number, head?: Head): ExactProblem {
  const boundaries = { inlet: { where: "x < 1e-9", head: 1 }, outlet: { where: "x > 1 - 1e-9", head: 0 } };
  return {
    problem: { meshes: [box(dim, size, 0)], regions: { rock: { conductivity } }, boundaries },
    flux: { inlet },
    head,
  };
}

/** A mound that a source keeps up. */
function mound(dim: number, size: number): ExactProblem {
  const head: Head = (x, y, z) => Math.exp(-6 * ((x + 0.4) ** 2 + y * y + z * z));
  const source: Head = (x, y, z) => (12 * dim - 144 * ((x + 0.4) ** 2 + y * y + z * z)) * head(x, y, z);
  return walled(dim, [box(dim, size)], { rock: { ...ROCK, source: atSite(source) } }, head);
}

function single(fracture: SingleFracture, size: number): ExactProblem {
  const { tipFlux, inflowAbove, rockHead } = singleFractureSolution(fracture);
  const network = { size, fractures: [[-1, 1].map((x) => [x, 0])] };
  const problem = { ...singleFractureKeys(fracture, 2, ["rock", "fracture_1"]), meshes: [box(2, size), { network }] };
  return {
    problem,
    flux: { tips: -2 * tipFlux, above: inflowAbove },
    head: rockHead,
    barrier: fracture.below && ((_, y) => y),
  };
}

function well(setting: ThiemCase): ExactProblem {
  const { problem, rate } = thiem(setting);
  return { problem, flux: { well: -rate } };
}

/** A wall that stops short of the base of a long strip. The flux is from a conformal map. */
function gapUnderWall(): ExactProblem {
  const network = { size: 1, fractures: [[10, 0.45].map((y) => [20.3, y])] };
  const meshes = [{ box: { min: [0, 0], max: [40, 10], size: 1, name: "rock" } }, { network }];
  const boundaries = { inlet: { where: "x < 1e-6", head: 1 }, outlet: { where: "x > 40 - 1e-6", head: 0 } };
  const inlet = 1 / (4 - (4 / Math.PI) * Math.log(Math.sin((Math.PI * 0.45) / 20)));
  return { problem: { meshes, regions: { rock: ROCK, fracture_1: SEAL }, boundaries }, flux: { inlet } };
}

/** Keller's √(k₁k₂). */
const CHECKERBOARD = "(x - 0.5) * (y - 0.5) > 0 ? 9 : 1";

export const FITTED: Readonly<Record<string, () => ExactProblem>> = {
  "2D sealed crack, two cells long": () => crack(true, box(2, 0.5), 0.5, 1.2),
  "2D conductive crack": () => crack(false, unstructuredSquare(0.3), 0.6, 0.3),
  "2D heads on half sides": () => pinwheel([box(2, 0.125, 0)], 0.5),
  "2D checkerboard": () => across(2, 0.125, CHECKERBOARD, 3),
  "2D mound": () => mound(2, 0.25),
  "2D fracture that drains the rock": () => single(conductiveFracture(20), 0.4),
  "3D sealed disc": () => disc(true, 0.5, 0.6, 1.2),
  "3D conductive disc": () => disc(false, 0.4, 0.7, 0.3),
  "3D heads on half sides": () => pinwheel([box(3, 0.25, 0)], 0.5),
  "3D exponential conductivity": () =>
    across(3, 0.25, "exp(-6 * x)", 6 / Math.expm1(6), (x) => 1 - Math.expm1(6 * x) / Math.expm1(6)),
  "3D well": () => well({ size: 25, x: 7, y: -4 }),
  "3D folded fractures without rock": () => folded(0.2),
};

export const HELD_OUT: Readonly<Record<string, () => ExactProblem>> = {
  "2D sealed crack in cells of 50:1": () => crack(true, box(2, [0.5, 0.01]), 0.5, 0.8),
  "2D conductive crack in cells of 10:1": () => crack(false, box(2, [0.5, 0.05]), 0.7, -0.6),
  "2D gap under a wall": gapUnderWall,
  "2D heads that end within sides": () => pinwheel([box(2, 0.2, 0)], 0.27),
  "2D tight layer within cells": () => across(2, 0.125, "x > 0.42 && x < 0.61 ? 0.01 : 1", 1 / 19.81),
  "2D leaky barrier": () => single(BARRIER, 0.25),
  "3D large sealed disc": () => disc(true, 0.3, 0.8, 0.9),
  "3D conductive disc in cells of 5:1": () => disc(false, [0.5, 0.5, 0.1], 0.75, -0.5),
  "3D heads on half sides, cells of 10:1": () => pinwheel([box(3, [0.25, 0.25, 0.025], 0)], 0.5),
  "3D mound": () => mound(3, 0.4),
  "3D well through a fracture": () => well({ size: 40, x: -31, y: 12, transmissivity: 1e-4 }),
  "3D well in anisotropic rock": () => well({ size: 20, x: 55, y: 33, anisotropy: 10 }),
};
