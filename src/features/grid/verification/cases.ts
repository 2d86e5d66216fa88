// The test problems of Arrarás, Gaspar, Portero and Rodrigo (2019), section 4.
import { MeshBuilder } from "../../../../meshes/builder.js";
import type { Mesh } from "../../../../meshes/mesh.js";
import type { ProblemInput } from "../../schema.js";

type Conductivity = NonNullable<ProblemInput["regions"]>[string]["conductivity"];

/** Each of `segments` is x₀, y₀, x₁, y₁, and becomes the region fracture_1, fracture_2, … */
export function segmentMesh(segments: readonly (readonly number[])[]): Mesh {
  const builder = new MeshBuilder("fractures");
  segments.forEach(([x0, y0, x1, y1], k) => {
    const label = builder.label([builder.region(1, k + 1, `fracture_${k + 1}`)]);
    builder.addCell(1, [builder.addNode(x0, y0, 0), builder.addNode(x1, y1, 0)], k + 1, label);
  });
  return builder.finish();
}

function fractured(
  max: number[],
  cells: number[],
  aperture: number,
  fractures: [number[], Conductivity][],
  rock: Conductivity = 1,
): ProblemInput {
  const entries = fractures.map(([, conductivity], k) => [
    `fracture_${k + 1}`,
    { conductivity, cross_section: aperture },
  ]);
  return {
    scheme: "staggered",
    grid: { min: [0, 0], max, cells, name: "rock" },
    meshes: [segmentMesh(fractures.map(([ends]) => ends))],
    regions: { rock: { conductivity: rock }, ...Object.fromEntries(entries) },
  };
}

const LEFT_TO_RIGHT = { left: { where: "x < 1e-9", head: 0 }, right: { where: "x > 2 - 1e-9", head: 1 } };

/** 4.1.1, on 2n × n cells. */
export function oneFracture(n: number, conductivity: number, rock: Conductivity = 1): ProblemInput {
  const tips = { top: { where: "y > 0.5", dims: [1], head: 1 }, bottom: { where: "y < 0.5", dims: [1], head: 0 } };
  const medium = fractured([2, 1], [2 * n, n], 1e-2, [[[1, 0, 1, 1], conductivity]], rock);
  return { ...medium, boundaries: { ...LEFT_TO_RIGHT, ...tips } };
}

/** 4.1.2, on 2n × n cells. */
export function variableFracture(n: number): ProblemInput {
  const medium = fractured([2, 1], [2 * n, n], 1e-2, [[[1, 0, 1, 1], "abs(y - 0.5) < 0.25 ? 2e-3 : 1e2"]]);
  return { ...medium, boundaries: LEFT_TO_RIGHT };
}

const FOUR_FRACTURES: Record<"apart" | "connected", [number[], Conductivity][]> = {
  apart: [
    [[0, 0.8, 0.8, 0.8], 1e-2],
    [[0.2, 0.6, 1, 0.6], 1e-2],
    [[0, 0.4, 0.8, 0.4], 1e2],
    [[0.2, 0.2, 1, 0.2], 1e-2],
  ],
  connected: [
    [[0, 0.8, 0.6, 0.8], 1e2],
    [[0.2, 0.6, 1, 0.6], "x < 0.6 ? 1e2 : 1e-2"],
    [[0.2, 0, 0.2, 0.8], 1e2],
    [[0.6, 0, 0.6, 0.6], 1e-2],
  ],
};

/** 4.2.1 and 4.2.2. */
export function fourFractures(n: number, layout: keyof typeof FOUR_FRACTURES): ProblemInput {
  const boundaries = { top: { where: "y > 1 - 1e-9", head: 1 }, bottom: { where: "y < 1e-9", head: 0 } };
  return { ...fractured([1, 1], [n, n], 1e-2, FOUR_FRACTURES[layout]), boundaries };
}

/** 4.3: the regular network of Flemisch et al. (2018). */
export function regularNetwork(n: number, conductivity: number): ProblemInput {
  const segments = [
    [0.5, 0, 1],
    [0.75, 0.5, 1],
    [0.625, 0.5, 0.75],
  ].flatMap(([at, from, to]) => [
    [from, at, to, at],
    [at, from, at, to],
  ]);
  const boundaries = { inlet: { where: "x < 1e-9", inflow: 1 }, outlet: { where: "x > 1 - 1e-9", head: 1 } };
  return {
    ...fractured(
      [1, 1],
      [n, n],
      1e-4,
      segments.map((ends) => [ends, conductivity]),
    ),
    boundaries,
  };
}
