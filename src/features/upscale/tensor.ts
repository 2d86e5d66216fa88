// Tensors of one to three rows.

import type { Vector } from "../../../core/vectors.js";
import { cross, dot } from "../../../core/vectors.js";
import type { Response } from "./block.js";

export type Tensor = number[][];

export interface PrincipalAxis {
  readonly conductivity: number;
  readonly direction: number[];
}

/** Jacobi's rotations converge quadratically, so these reach rounding. */
const SWEEPS = 8;

/** The symmetric part of the K with flux = K × fall in each response. `responses` go with `axes`. */
export function fitTensor(axes: readonly number[], responses: readonly Omit<Response, "disturbance">[]): Tensor {
  const falls = [0, 1, 2].map((axis): Vector => {
    const [x, y, z] = responses[axes.indexOf(axis)]?.fall ?? [0, 1, 2].map((other) => Number(other === axis));
    return [x, y, z];
  });
  const duals = falls.map((_, k) => cross(falls[(k + 1) % 3], falls[(k + 2) % 3]));
  const entry = (i: number, j: number): number =>
    responses.reduce((sum, { flux }, k) => sum + flux[i] * duals[axes[k]][j], 0) / dot(falls[0], duals[0]);
  return axes.map((i) => axes.map((j) => (entry(i, j) + entry(j, i)) / 2));
}

/** The largest first. */
export function principalAxes(tensor: Tensor): PrincipalAxis[] {
  const rows = tensor.map((row) => [...row]);
  const directions = tensor.map((row, i) => row.map((_, j) => Number(i === j)));
  const turn = (matrix: Tensor, i: number, j: number, angle: number): void => {
    const [one, other, cos, sin] = [matrix[i], matrix[j], Math.cos(angle), Math.sin(angle)];
    matrix[i] = one.map((value, k) => cos * value + sin * other[k]);
    matrix[j] = other.map((value, k) => cos * value - sin * one[k]);
  };
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let j = 1; j < rows.length; j++) {
      for (let i = 0; i < j; i++) {
        const angle = Math.atan2(2 * rows[i][j], rows[i][i] - rows[j][j]) / 2;
        turn(rows, i, j, angle);
        rows.splice(0, rows.length, ...rows.map((_, k) => rows.map((row) => row[k])));
        turn(rows, i, j, angle);
        turn(directions, i, j, angle);
      }
    }
  }
  return directions
    .map((direction, k) => ({ conductivity: rows[k][k], direction }))
    .sort((one, other) => other.conductivity - one.conductivity);
}

/** Entry by entry: the mean, and for several tensors the sample's standard deviation. */
export function statisticsOf(tensors: readonly Tensor[]): { mean: Tensor; deviation?: Tensor } {
  const sum = (term: (value: number, i: number, j: number) => number): Tensor =>
    tensors[0].map((row, i) => row.map((_, j) => tensors.reduce((all, one) => all + term(one[i][j], i, j), 0)));
  const mean = sum((value) => value / tensors.length);
  if (tensors.length === 1) return { mean };
  const variance = sum((value, i, j) => (value - mean[i][j]) ** 2 / (tensors.length - 1));
  return { mean, deviation: variance.map((row) => row.map(Math.sqrt)) };
}
