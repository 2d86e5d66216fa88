// The single fracture of thesis section 3.4, set up as a problem and compared with its series.

import type { RunOptions } from "../../core/run-options.js";
import type { CouplingMethod } from "../../geometry/coupling/methods.js";
import { centroidOf, measureOf } from "../../meshes/measure.js";
import { type CellField, type Mesh, simplices, topDim } from "../../meshes/mesh.js";
import type { ProblemInput } from "../features/schema.js";
import type { Solution } from "../results/solution.js";
import { withSubCells } from "../results/sub-cells.js";
import { solve } from "../run/solve.js";
import { type SingleFracture, singleFractureSolution } from "./single-fracture-solution.js";

export function conductiveFracture(exchange: number): SingleFracture {
  return { transmissivity: 10, tipHead: 5, above: { conductivity: 1, exchange, head: 10 } };
}

export const BARRIER: SingleFracture = {
  transmissivity: 0.5,
  tipHead: 0,
  above: { conductivity: 5, exchange: 20, head: 10 },
  below: { conductivity: 2, exchange: 10, head: -10 },
};

/** Regions and boundaries for a bulk of dimension `dim`. Unequal σ come from the thickness, as σ = 2 kₙ δ². */
export function singleFractureKeys(
  { transmissivity, tipHead, above, below = above }: SingleFracture,
  dim: number,
  [rock, fracture] = ["rock", "fracture"],
): ProblemInput {
  const thickness = Math.sqrt(above.exchange / below.exchange);
  return {
    regions: {
      [rock]: {
        conductivity: `y > 0 ? ${above.conductivity / thickness} : ${below.conductivity}`,
        cross_section: `y > 0 ? ${thickness} : 1`,
      },
      [fracture]: { conductivity: transmissivity, normal_conductivity: below.exchange / 2 },
    },
    boundaries: {
      above: { where: "y > 1 - 1e-9", head: above.head },
      below: { where: "y < -1 + 1e-9", head: below.head },
      tips: { where: "abs(x) > 1 - 1e-9", dims: [dim - 1], head: tipHead },
    },
  };
}

export interface Errors {
  /** (Σ |T| e²)^½ at the centroids, for a unit depth. */
  readonly rock: number;
  readonly fracture: number;
  /** Relative. */
  readonly tipFlux: number;
}

/** (Σ |T| e²)^½ of a field at the centroids of the cells of one dimension. */
export function centroidError(
  mesh: Mesh,
  dim: number,
  name: string,
  truth: (x: number, y: number) => number[],
): number {
  const { values, components } = mesh.fields.find((field) => field.name === name) as CellField;
  const set = simplices(mesh, dim);
  const centre = new Float64Array(3);
  let sum = 0;
  for (let s = 0; s < set.count; s++) {
    centroidOf(set, s, centre);
    const squares = truth(centre[0], centre[1]).map((exact, k) => (values[dim][components * s + k] - exact) ** 2);
    sum += measureOf(set, s) * squares.reduce((total, square) => total + square);
  }
  return Math.sqrt(sum);
}

export function errorsOf(problem: SingleFracture, { mesh, summary }: Solution, depth = 1): Errors {
  const exact = singleFractureSolution(problem);
  const top = topDim(mesh);
  const norm = (dim: number, truth: (x: number, y: number) => number): number =>
    centroidError(withSubCells(mesh), dim, "head", (x, y) => [truth(x, y)]) / Math.sqrt(depth);
  const tipFlux = Math.abs(summary.flux.tips / (2 * depth * exact.tipFlux) + 1);
  return { rock: norm(top, exact.rockHead), fracture: norm(top - 1, exact.fractureHead), tipFlux };
}

export async function solveSingleFracture(
  problem: SingleFracture,
  meshes: Mesh[],
  coupling: CouplingMethod,
  options: RunOptions = {},
  depth = 1,
): Promise<Errors> {
  const keys = singleFractureKeys(problem, topDim(meshes[0]));
  return errorsOf(problem, await solve({ ...keys, meshes, coupling }, options), depth);
}
