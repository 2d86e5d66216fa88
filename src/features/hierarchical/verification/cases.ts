// The two problems with known solutions in Arrarás and Portero, section 5.1, and the errors of the scheme on them.

import type { RunOptions } from "../../../../core/run-options.js";
import { type Mesh, simplexMesh } from "../../../../meshes/mesh.js";
import { forEachCell } from "../../../../solvers/schemes/hierarchical/grid.js";
import type { Site } from "../../../problem/fields/field.js";
import { plainContext } from "../../flow/context.js";
import { Flow } from "../../flow/flow.js";
import { Run } from "../../flow/run.js";
import type { ProblemInput } from "../../schema.js";
import { ProblemFile } from "../../schema.js";
import { HierarchicalScheme } from "../scheme.js";
import { buildHierarchicalSetting } from "../setting.js";

/** The head is course(t) × shape(x, y), and the flux is course(t) × flux(x, y). */
export interface KnownSolution {
  readonly mesh: Mesh;
  readonly end: number;
  readonly conductivity: string | number[][];
  course(t: number): number;
  shape(x: number, y: number): number;
  flux(x: number, y: number): number[];
  source(site: Site): number;
}

const { PI, sin, cos } = Math;

function triangles(points: number[][], corners: number[]): Mesh {
  return simplexMesh(
    "rock",
    2,
    points.flatMap(([x, y]) => [x, y, 0]),
    corners,
  );
}

// biome-ignore format: a table
const HEPTAGON = triangles(
  [[0, 0], [0.7, -0.9], [1.9, -1.2], [2.8, -0.8], [3.2, 0], [2.4, 0.9], [1, 1], [1, -0.2], [2, 0.1]],
  [7, 6, 0, 7, 0, 1, 7, 1, 2, 7, 2, 8, 7, 8, 6, 8, 2, 3, 8, 3, 4, 8, 4, 5, 8, 5, 6],
);
// biome-ignore format: a table
const TWO_HALVES = triangles([[0, 0], [0.5, 0], [1, 0], [0, 1], [0.5, 1], [1, 1]], [0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4]);

/** 5.1.1: a full tensor on a heptagon. */
export const SMOOTH: KnownSolution = {
  mesh: HEPTAGON,
  end: 2,
  conductivity: [
    [2, 1],
    [1, 2],
  ],
  course: (t) => sin(PI * t),
  shape: (x, y) => sin(PI * x) * sin(PI * y),
  flux(x, y) {
    const [alongX, alongY] = [PI * cos(PI * x) * sin(PI * y), PI * sin(PI * x) * cos(PI * y)];
    return [-2 * alongX - alongY, -alongX - 2 * alongY];
  },
  source: ({ x, y, t }) =>
    (PI * cos(PI * t) + 4 * PI * PI * sin(PI * t)) * sin(PI * x) * sin(PI * y) -
    2 * PI * PI * sin(PI * t) * cos(PI * x) * cos(PI * y),
};

/** 5.1.2: the problem of Mackinnon and Carey, with a jump of the conductivity. */
export const DISCONTINUOUS: KnownSolution = {
  mesh: TWO_HALVES,
  end: 3,
  conductivity: "x < 0.5 ? 1 : 2",
  course: (t) => t * t,
  shape: (x) => (x <= 0.5 ? (5 * x) / 12 - (x * x) / 2 : (5 * x + 1) / 24 - (x * x) / 4),
  flux: (x) => [x - 5 / 12, 0],
  source: ({ x, y, t }) => 2 * t * DISCONTINUOUS.shape(x, y) + t * t,
};

export function knownProblem(known: KnownSolution, refine: number, step: number): ProblemInput {
  const { mesh, conductivity, source, end } = known;
  return {
    scheme: "hierarchical",
    meshes: [mesh],
    refine,
    regions: { rock: { conductivity, storativity: 1, source } },
    boundaries: { all: { where: "1", head: ({ x, y, t }: Site) => known.course(t) * known.shape(x, y) } },
    initial: { head: 0 },
    time: { end, step },
  };
}

/** The norms (19) to (21), each the largest over the steps. (20) is integrated by the midpoint rule. */
export interface Errors {
  head: number;
  headAtMost: number;
  postProcessed: number;
  normalFlux: number;
}

/** Returns what gives the errors of a run's present state at a time. */
function errorGauge(known: KnownSolution, run: HierarchicalScheme): (time: number) => Errors {
  const { grid, areas } = run.setting;
  const { beyond, cellCount } = grid.lattice;
  const [heads, centreFluxes] = [1, 2].map((width) => new Float64Array(width * grid.cellCount));
  const [fluxes, normals] = [0, 1].map(() => new Float64Array(6 * grid.cellCount)); // At the middles of the sides.
  forEachCell(grid, (c, points) => {
    const centre = [0, 1].map((axis) => (points[axis] + points[3 + axis] + points[6 + axis]) / 3);
    heads[c] = known.shape(centre[0], centre[1]);
    centreFluxes.set(known.flux(centre[0], centre[1]), 2 * c);
    for (let m = 0; m < 3; m++) {
      const [p, q] = [3 * ((m + 1) % 3), 3 * ((m + 2) % 3)];
      fluxes.set(known.flux((points[p] + points[q]) / 2, (points[p + 1] + points[q + 1]) / 2), 6 * c + 2 * m);
      normals.set([points[q + 1] - points[p + 1], points[p] - points[q]], 6 * c + 2 * m); // Corners run anticlockwise.
    }
  });
  return (time) => {
    const { outflow, atCentres } = run.fluxes();
    const course = known.course(time);
    let [head, headAtMost, postProcessed, normalFlux, edges] = [0, 0, 0, 0, 0];
    for (let c = 0; c < grid.cellCount; c++) {
      const gap = run.datum + run.flow.heads[c] - course * heads[c];
      head += gap * gap;
      headAtMost = Math.max(headAtMost, Math.abs(gap));
      for (let m = 0, at = 6 * c; m < 3; m++, at += 2) {
        const share = beyond[3 * (c % cellCount) + m] < cellCount ? 0.5 : 1;
        const exact = course * (fluxes[at] * normals[at] + fluxes[at + 1] * normals[at + 1]);
        normalFlux += (share * (outflow[3 * c + m] - exact) ** 2) / (normals[at] ** 2 + normals[at + 1] ** 2);
        edges += share;
      }
      for (let axis = 0; axis < 2; axis++) {
        postProcessed += (atCentres[3 * c + axis] - course * centreFluxes[2 * c + axis]) ** 2 * areas[c];
      }
    }
    return {
      head: Math.sqrt(head / grid.cellCount),
      headAtMost,
      postProcessed: Math.sqrt(postProcessed),
      normalFlux: Math.sqrt(normalFlux / edges),
    };
  };
}

export function errorsOf(known: KnownSolution, refine: number, step: number, options: RunOptions = {}): Errors {
  const run = new Run(new ProblemFile(knownProblem(known, refine, step)), plainContext(options));
  run.solves = Math.round(known.end / step);
  const scheme = new HierarchicalScheme(run, buildHierarchicalSetting(run.problem, known.mesh, options));
  const flow = new Flow(run, scheme);
  const errorsAt = errorGauge(known, scheme);
  const most: Errors = { head: 0, headAtMost: 0, postProcessed: 0, normalFlux: 0 };
  try {
    flow.start();
    for (let k = 1; k <= Math.round(known.end / step); k++) {
      flow.step({ from: (k - 1) * step, to: k * step, mayJump: false });
      const errors = errorsAt(k * step);
      for (const key of Object.keys(most) as (keyof Errors)[]) most[key] = Math.max(most[key], errors[key]);
    }
  } finally {
    scheme.session.dispose();
  }
  return most;
}
