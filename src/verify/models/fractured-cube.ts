// Unit cubes with fractures, on which the linear solvers are verified and timed.

import { MeshBuilder } from "../../../meshes/builder.js";
import type { Mesh } from "../../../meshes/mesh.js";
import { boxMesh } from "../../../meshes/meshing/box.js";
import type { ProblemInput } from "../../features/schema.js";

const APERTURE = 0.01;

const FLOW_ALONG_X = { inlet: { where: "x < 1e-9", head: 1 }, outlet: { where: "x > 1 - 1e-9", head: 0 } };

/** The steps along an edge that give a cube about this many tetrahedra. */
export function stepsFor(tetrahedra: number): number {
  return Math.round(Math.cbrt(tetrahedra / 6));
}

/** The unit square or cube, with its inner nodes moved by up to a fifth of a step, so that no two elements are alike. */
export function unevenBox(dim: 2 | 3, steps: number): Mesh {
  const mesh = boxMesh({ min: Array(dim).fill(0), max: Array(dim).fill(1), size: 1 / steps, name: "rock" });
  const { xyz } = mesh;
  for (let k = 0; k < xyz.length; k++) if (xyz[k] > 0 && xyz[k] < 1) xyz[k] += (0.2 * Math.sin(k * k)) / steps;
  return mesh;
}

/** A rectangle that crosses others, in a position and tilt that an additive sequence spreads over the cube. */
function rectangle(index: number): number[][] {
  const spread = (root: number): number => 2 * (((index + 1) * Math.sqrt(root)) % 1) - 1;
  const [normal, first, second] = [index % 3, (index + 1) % 3, (index + 2) % 3];
  return [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map(([u, v]) => {
    const point = [0, 0, 0];
    point[first] = 0.5 + 0.12 * spread(2) + 0.33 * u;
    point[second] = 0.5 + 0.12 * spread(3) + 0.33 * v;
    point[normal] = 0.5 + 0.28 * spread(5) + 0.1 * u * spread(7) + 0.1 * v * spread(11);
    return point;
  });
}

export function plainBox(dim: 2 | 3, steps: number): ProblemInput {
  return { meshes: [unevenBox(dim, steps)], regions: { rock: { conductivity: 1 } }, boundaries: FLOW_ALONG_X };
}

/** Rock of conductivity 1 with interior rectangles of conductivity `contrast`, each meshed on its own at the rock's size. */
export function nonMatchingCube(steps: number, fractureCount: number, contrast = 1e4): ProblemInput {
  if (fractureCount === 0) return plainBox(3, steps);
  const fractures = Array.from({ length: fractureCount }, (_, index) => rectangle(index));
  return {
    meshes: [unevenBox(3, steps), { network: { fractures, size: 1.3 / steps, name: "fracture" } }],
    regions: { rock: { conductivity: 1 }, "fracture*": { conductivity: contrast, cross_section: APERTURE } },
    boundaries: FLOW_ALONG_X,
  };
}

/**
 * A cube of tetrahedra, with fractures on its two vertical diagonal planes and a channel where they meet. The grid is
 * mirrored in the planes x = ½ and y = ½, which puts faces on both diagonals. `steps` is even.
 * `place` may move the nodes, which are given by their coordinates in the unit cube.
 */
export function diagonalCubeMesh(steps: number, place = (point: number[]): number[] => point): Mesh {
  const half = steps / 2;
  const quarter = boxMesh({ min: [0, 0, 0], max: [half, half, steps], size: 1 });
  const builder = new MeshBuilder("diagonal cube");
  for (let k = 0; k <= steps; k++) {
    for (let j = 0; j <= steps; j++) {
      for (let i = 0; i <= steps; i++) {
        const [x, y, z] = place([i / steps, j / steps, k / steps]);
        builder.addNode(x, y, z);
      }
    }
  }
  const labels = (["channel", "fracture", "rock"] as const).map((name, d) =>
    builder.label([builder.region((d + 1) as 1 | 2 | 3, d + 1, name)]),
  );
  let tag = 0;
  const add = (points: readonly number[][], signX: number, signY: number): void => {
    const nodes = points.map(([i, j, k]) => half + signX * i + (steps + 1) * (half + signY * j + (steps + 1) * k));
    builder.addCell(points.length - 1, nodes, ++tag, labels[points.length - 2]);
  };
  const { count, nodes } = quarter.cells[3];
  for (let c = 0; c < count; c++) {
    const points = Array.from(nodes.subarray(4 * c, 4 * c + 4), (n) =>
      [0, 1, 2].map((axis) => Math.round(quarter.xyz[3 * n + axis])),
    );
    const onDiagonal = points.filter(([i, j]) => i === j);
    const hasFracture = onDiagonal.length === 3 && points.some(([i, j]) => i > j);
    for (const [signX, signY] of [
      [1, 1],
      [1, -1],
      [-1, 1],
      [-1, -1],
    ]) {
      add(points, signX, signY);
      if (hasFracture) add(onDiagonal, signX, signY);
    }
  }
  for (let k = 0; k < steps; k++)
    add(
      [
        [0, 0, k],
        [0, 0, k + 1],
      ],
      1,
      1,
    );
  return builder.finish();
}

/** The cube of Table III of Šístek, Březina and Sousedík (2015). The paper gives the conductivities; the rest is ours. */
export function conformingCube(steps: number): ProblemInput {
  return {
    meshes: [diagonalCubeMesh(steps)],
    regions: {
      rock: { conductivity: 0.1 },
      fracture: { conductivity: 1, cross_section: APERTURE },
      channel: { conductivity: 10, cross_section: APERTURE ** 2 },
    },
    boundaries: { top: { where: "z > 1 - 1e-9", head: "1 + x" }, bottom: { where: "z < 1e-9", head: 0 } },
  };
}

/**
 * A kilometre of granite with the conductivities and the aperture of the paper's Bedřichov tunnel. The elements shrink
 * towards a drain along the middle, where the fractures cross.
 */
export function tunnelSite(steps: number): ProblemInput {
  const graded = (u: number): number => 500 * (2 * u - 1) * (0.05 + 0.95 * Math.abs(2 * u - 1));
  const place = ([x, y, z]: number[]): number[] => [graded(x), graded(y), 1000 * z];
  return {
    meshes: [diagonalCubeMesh(steps, place)],
    regions: {
      rock: { conductivity: 1e-10 },
      fracture: { conductivity: 1e-7, cross_section: 1.1 },
      channel: { conductivity: 1e-5, cross_section: 1 },
    },
    boundaries: {
      surface: { where: "x > 499.999", head: "500 + 0.1 * y" },
      portal: { where: "z < 0.001", dims: [1], head: 0 },
    },
  };
}
