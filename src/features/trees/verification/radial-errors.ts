import type { Mesh } from "../../../../meshes/mesh.js";
import { gaussRule } from "../../../../solvers/physics/trees/gauss.js";
import { type RadialCase, radialSolution } from "./radial.js";

export interface RadialErrors {
  /** Root mean squares at the cell centres: as they are, and with the mean error removed, as the paper has it. */
  readonly plain: number;
  readonly head: number;
  /** The L² error of the Raviart–Thomas field. */
  readonly flux: number;
}

export function boxValues({ boxes }: Mesh, name: string): Float64Array {
  return boxes?.values[name] as Float64Array;
}

export function rootMeanSquare(values: Float64Array): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
}

export function radialErrors(name: RadialCase, n: number, mesh: Mesh): RadialErrors {
  const exact = radialSolution(name);
  const at = (index: number): number => index / n - 0.5;
  const errors = boxValues(mesh, "head").map(
    (head, c) => head - exact(Math.hypot(at((c % n) + 0.5), at(Math.floor(c / n) + 0.5)))[0],
  );
  const mean = errors.reduce((sum, error) => sum + error) / errors.length;
  const velocity = boxValues(mesh, "velocity");
  const { points, weights } = gaussRule(2);
  let square = 0;
  for (const axis of [0, 1]) {
    for (let line = 0; line < n; line++) {
      // A centre's velocity is the mean of two faces, and the first face of each line is closed.
      for (let i = 0, low = 0; i < n; i++) {
        const high = 2 * velocity[3 * (axis === 0 ? i + n * line : line + n * i) + axis] - low;
        for (let k = 0; k < 4; k++) {
          const along = at(i + points[k & 1]);
          const r = Math.hypot(along, at(line + points[k >> 1]));
          const error = low + (high - low) * points[k & 1] + (exact(r)[1] * along) / r;
          square += weights[k & 1] * weights[k >> 1] * error * error;
        }
        low = high;
      }
    }
  }
  return {
    plain: rootMeanSquare(errors),
    head: rootMeanSquare(errors.map((error) => error - mean)),
    flux: Math.sqrt(square) / n,
  };
}
