// The benchmarks of Flemisch et al. (2018) and Berre et al. (2021), on meshes that ignore their fractures.

import type { Mesh } from "../../meshes/mesh.js";
import { boxMesh } from "../../meshes/meshing/box.js";
import type { ProblemInput } from "../../src/features/schema.js";
import { shakenBrick, unstructuredSquare } from "../../src/verify/meshes.js";

/** A file of samples, and its column to compare with. */
export interface Curve {
  readonly file: string;
  readonly column: string;
  /** The fracture that the line runs in, if it is not in the rock. */
  readonly regions?: readonly string[];
}

export interface Case {
  readonly name: string;
  /** Holds `network.csv` and the curves. */
  readonly folder: string;
  /** The size of the elements of rock and fractures. */
  readonly size: number;
  rock(size: number): Mesh;
  readonly keys: Pick<ProblemInput, "regions" | "boundaries">;
  /** The regions next to which samples are left out. */
  readonly barriers?: readonly string[];
  readonly curves: readonly Curve[];
  /** The most that rms / range may be. */
  readonly limit?: number;
}

function moved(mesh: Mesh, move: (x: number, y: number) => number[]): Mesh {
  for (let at = 0; at < mesh.xyz.length; at += 3) mesh.xyz.set(move(mesh.xyz[at], mesh.xyz[at + 1]), at);
  return mesh;
}

function rectangle(width: number, height: number, size: number): Mesh {
  return moved(unstructuredSquare((2 * size) / Math.sqrt(width * height)), (x, y) => [
    (width * (x + 1)) / 2,
    (height * (y + 1)) / 2,
  ]);
}

function hydrocoinSection(size: number): Mesh {
  const surface = (x: number): number => 100 + Math.abs((x % 800) - 400) / 8;
  return moved(boxMesh({ min: [0, -1000], max: [1600, 150], size, name: "rock" }), (x, y) => [
    x,
    -1000 + ((y + 1000) * (surface(x) + 1000)) / 1150,
  ]);
}

const ROCK = { conductivity: 1 };
const CONDUCTIVE = { conductivity: 1e4, cross_section: 1e-4 };
const BLOCKING = { conductivity: 1e-4, cross_section: 1e-4 };
const WIDE = { conductivity: 1e4, cross_section: 1e-2 };
const UNIT_SQUARE = { size: 1 / 64, rock: (size: number): Mesh => rectangle(1, 1, size), limit: 0.02 };

function regular2d(variant: string, curves: Curve[]): Case {
  const blocks = variant === "blocking";
  const regions = { rock: ROCK, "fracture*": blocks ? BLOCKING : CONDUCTIVE };
  const boundaries = { inlet: { where: "x < 1e-9", inflow: 1 }, outlet: { where: "x > 1 - 1e-9", head: 1 } };
  const barriers = blocks ? ["fracture*"] : undefined;
  return {
    ...UNIT_SQUARE,
    name: `2d-regular-${variant}`,
    folder: "2d-regular",
    keys: { regions, boundaries },
    barriers,
    curves,
  };
}

function complex2d(variant: string, inlet: string, outlet: string): Case {
  const regions = { rock: ROCK, "fracture*": CONDUCTIVE, fracture_4: BLOCKING, fracture_5: BLOCKING };
  return {
    ...UNIT_SQUARE,
    name: `2d-complex-${variant.replace("_", "-")}`,
    folder: "2d-complex",
    keys: { regions, boundaries: { inlet: { where: inlet, head: 4 }, outlet: { where: outlet, head: 1 } } },
    barriers: ["fracture_4", "fracture_5"],
    curves: [{ file: `${variant}.csv`, column: "published" }],
  };
}

function regular3d(variant: string, limit: number): Case {
  const blocks = variant === "blocking";
  const tight = [
    "x > 0.5 && y < 0.5",
    "x > 0.75 && y > 0.5 && y < 0.75 && z > 0.5",
    "x > 0.625 && x < 0.75 && y > 0.5 && y < 0.625 && z > 0.5 && z < 0.75",
  ];
  const regions = {
    rock: { conductivity: `(${tight.join(") || (")}) ? 0.1 : 1` },
    "fracture*": blocks ? BLOCKING : CONDUCTIVE,
  };
  const boundaries = {
    inlet: { where: "x < 0.25 && y < 0.25 && z < 0.25", inflow: 1 },
    outlet: { where: "x > 0.875 && y > 0.875 && z > 0.875", head: 1 },
  };
  return {
    name: `3d-regular-${variant}`,
    folder: "3d-regular",
    size: 1 / 32,
    rock: (size) => shakenBrick([0, 0, 0], [1, 1, 1], size),
    keys: { regions, boundaries },
    barriers: blocks ? ["fracture*"] : undefined,
    curves: [{ file: `${variant}.csv`, column: "computed_equidim" }],
    limit,
  };
}

export const CASES: readonly Case[] = [
  regular2d("conductive", [
    { file: "conductive_y0.7.csv", column: "published" },
    { file: "conductive_x0.5.csv", column: "published", regions: ["fracture_2"] },
  ]),
  regular2d("blocking", [{ file: "blocking_diagonal.csv", column: "published" }]),
  complex2d("top_bottom", "y > 1 - 1e-9", "y < 1e-9"),
  complex2d("left_right", "x < 1e-9", "x > 1 - 1e-9"),
  {
    name: "2d-hydrocoin",
    folder: "2d-hydrocoin",
    size: 20,
    rock: hydrocoinSection,
    keys: {
      regions: {
        rock: { conductivity: 1e-8 },
        fracture_1: { conductivity: 1e-6, cross_section: 7.071 },
        fracture_2: { conductivity: 1e-6, cross_section: 14.758 },
      },
      boundaries: { surface: { where: "y > 99.9 && x > 0 && x < 1600", head: "y" } },
    },
    curves: [{ file: "line_y-200.csv", column: "computed_mixeddim" }],
    limit: 0.02,
  },
  {
    name: "2d-outcrop",
    folder: "2d-outcrop",
    size: 5,
    rock: (size) => rectangle(700, 600, size),
    keys: {
      regions: { rock: { conductivity: 1e-14 }, "fracture*": { conductivity: 1e-8, cross_section: 1e-2 } },
      boundaries: { inlet: { where: "x < 1e-6", head: 1013250 }, outlet: { where: "x > 700 - 1e-6", head: 0 } },
    },
    curves: ["line_y500.csv", "line_x625.csv"].map((file) => ({ file, column: "computed_mixeddim" })),
    limit: 0.02,
  },
  {
    name: "3d-single",
    folder: "3d-single",
    size: 5,
    rock: (size) => boxMesh({ min: [0, 0, 0], max: [100, 100, 100], size, name: "rock" }),
    keys: {
      regions: {
        rock: { conductivity: "z < 10 ? 1e-5 : 1e-6" },
        "fracture*": { conductivity: 0.1, cross_section: 1e-2 },
      },
      boundaries: { inlet: { where: "x < 1e-9 && z > 90", head: 4 }, outlet: { where: "y < 1e-9 && z < 10", head: 1 } },
    },
    curves: [{ file: "line.csv", column: "published" }],
    limit: 0.02,
  },
  regular3d("conductive", 0.06),
  regular3d("blocking", 0.04),
  {
    name: "3d-small-features",
    folder: "3d-small-features",
    size: 1 / 15,
    rock: (size) => shakenBrick([0, 0, 0], [1, 2.25, 1], size),
    keys: {
      regions: { rock: ROCK, "fracture*": WIDE },
      boundaries: {
        inlet: { where: "y < 1e-9 && z > 1 / 3 && z < 2 / 3", inflow: 1 },
        lower: { where: "y > 2.25 - 1e-9 && z < 1 / 3", head: 0 },
        upper: { where: "y > 2.25 - 1e-9 && z > 2 / 3", head: 0 },
      },
    },
    curves: ["line_0.csv", "line_1.csv"].map((file) => ({ file, column: "published" })),
  },
  {
    name: "3d-field",
    folder: "3d-field",
    size: 25,
    rock: (size) => boxMesh({ min: [-500, 100, -100], max: [350, 1500, 500], size, name: "rock" }),
    keys: {
      regions: { rock: ROCK, "fracture*": WIDE },
      boundaries: {
        inlet: {
          where: "x < -200 && y > 1200 && z > 300 && (y > 1500 - 1e-6 || x < -500 + 1e-6)",
          dims: [3],
          inflow: 1,
        },
        west: { where: "x < -500 + 1e-6 && y < 400 && z < 100", dims: [3], head: 0 },
        east: { where: "x > 350 - 1e-6 && y < 400 && z < 100", dims: [3], head: 0 },
      },
    },
    curves: ["line_0.csv", "line_1.csv"].map((file) => ({ file, column: "median" })),
  },
];
