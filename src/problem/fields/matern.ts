// Gaussian random fields with the Matérn covariance, by circulant embedding (Dietrich and Newsam, 1997).
import FFT from "fft.js";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { InputError, type Place } from "../../../core/errors.js";
import { checkLimit } from "../../../core/limits.js";

export interface MaternGrid {
  /** The number of points along each of one to three axes. */
  readonly cells: readonly number[];
  /** The distance between points along each axis, over the correlation length. */
  readonly steps: readonly number[];
  /** ν: ½ gives the exponential covariance, and the field grows smoother with it. */
  readonly smoothness: number;
  readonly seed: number;
}

const MAX_POINTS = 2 ** 25;
/** The embedding is doubled until its negative eigenvalues, which are dropped, hold less than this of the variance. */
const MAX_DROPPED = 1e-3;
const TABLE_SIZE = 1024;
/** exp(−this) is lost in rounding. */
const NEGLIGIBLE = 36;

/**
 * The correlation is the mean of exp(−z² / 4u) over a gamma distribution of u with shape ν, and the trapezoidal rule in
 * s = log(u / ν) gives that to rounding.
 */
function correlationOf(smoothness: number): (distance: number) => number {
  const step = 0.25 / Math.sqrt(Math.max(1, smoothness));
  const [weights, rates]: number[][] = [[], []];
  for (let s = Math.log(2 + 80 / smoothness); s > 0 || smoothness * (Math.exp(s) - 1 - s) < NEGLIGIBLE; s -= step) {
    weights.push(Math.exp(smoothness * (s + 1 - Math.exp(s))));
    rates.push(Math.exp(-s));
  }
  const total = weights.reduce((sum, weight) => sum + weight);
  return (distance) => {
    const square = distance * distance;
    let sum = 0;
    for (let k = 0; k < rates.length && square * rates[k] < NEGLIGIBLE; k++)
      sum += weights[k] * Math.exp(-square * rates[k]);
    return distance === 0 ? 1 : sum / total;
  };
}

/** 2¹⁻ᵛ zᵛ Kᵥ(z) / Γ(ν) at z = 2 √ν r, for the distance r in correlation lengths and a smoothness ν from 0.05 to 100. */
export function maternCorrelation(smoothness: number, distance: number): number {
  return isSmoothness(smoothness) ? correlationOf(smoothness)(distance) : NaN;
}

function isSmoothness(value: number): boolean {
  return value >= 0.05 && value <= 100;
}

/** The correlation between `least` and `most`, interpolated from a table that is even in the logarithm. */
function tabulate(smoothness: number, least: number, most: number): (distance: number) => number {
  const step = Math.log((2 * most) / least) / TABLE_SIZE;
  const exact = correlationOf(smoothness);
  const table = new Float64Array(TABLE_SIZE + 3).map((_, k) => exact(least * Math.exp((k - 1) * step)));
  return (distance) => {
    if (distance === 0) return 1;
    const at = Math.log(distance / least) / step + 1;
    const k = Math.round(at);
    const t = at - k;
    return table[k] + (t * (table[k + 1] - table[k - 1] + t * (table[k + 1] - 2 * table[k] + table[k - 1]))) / 2;
  };
}

/** The discrete Fourier transform along every axis, in place, of interleaved complex numbers. */
function transform(data: Float64Array, shape: readonly number[]): void {
  let stride = 2;
  for (const size of shape) {
    if (size === 1) continue;
    const fft = new FFT(size);
    const [line, image] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    for (let block = 0; block < data.length; block += stride * size) {
      for (let from = block; from < block + stride; from += 2) {
        for (let k = 0; k < 2 * size; k++) line[k] = data[from + (k >> 1) * stride + (k & 1)];
        fft.transform(image, line);
        for (let k = 0; k < 2 * size; k++) data[from + (k >> 1) * stride + (k & 1)] = image[k];
      }
    }
    stride *= size;
  }
}

/** The eigenvalues of the covariance matrix on a torus of this shape, as real parts. */
function spectrum(shape: readonly number[], steps: readonly number[], smoothness: number): Float64Array {
  const farthest = Math.hypot(...shape.map((size, axis) => size * steps[axis]));
  const correlation = tabulate(smoothness, Math.min(...steps), farthest);
  const [xs, ys, zs] = shape.map((size, axis) =>
    new Float64Array(size).map((_, k) => (Math.min(k, size - k) * steps[axis]) ** 2),
  );
  const data = new Float64Array(2 * xs.length * ys.length * zs.length);
  let at = 0;
  for (const z of zs) for (const y of ys) for (const x of xs) data[2 * at++] = correlation(Math.sqrt(x + y + z));
  transform(data, shape);
  return data;
}

function embed(
  cells: readonly number[],
  steps: readonly number[],
  smoothness: number,
  place: Place,
): [number[], Float64Array] {
  let shape = cells.map((count) => (count === 1 ? 1 : 2 ** Math.ceil(Math.log2(2 * (count - 1)))));
  for (;;) {
    const size = shape[0] * shape[1] * shape[2];
    checkLimit(place, "points of the embedding", size, MAX_POINTS, "Give the field fewer cells or a shorter length");
    const data = spectrum(shape, steps, smoothness);
    let dropped = 0;
    for (let k = 0; k < data.length; k += 2) if (data[k] < 0) dropped -= data[k] / size;
    if (dropped <= MAX_DROPPED) return [shape, data];
    const periods = shape.map((count, axis) => (count === 1 ? Infinity : count * steps[axis]));
    shape = shape.map((count, axis) => (periods[axis] < 1.5 * Math.min(...periods) ? 2 * count : count));
  }
}

/** One sample with mean 0 and variance 1, with x running fastest. A seed always gives the same sample. */
export function sampleMatern(grid: MaternGrid, place: Place = { file: "matern" }): Float64Array {
  const { smoothness, seed } = grid;
  const isGrid =
    grid.cells.length <= 3 &&
    grid.cells.every(
      (count, axis) => Number.isInteger(count) && count > 0 && grid.steps[axis] > 0 && grid.steps[axis] < 1e100,
    );
  if (!isGrid || !isSmoothness(smoothness)) {
    throw new InputError(
      place,
      "the field is not defined",
      "Give 1 to 3 counts of cells, a positive step for each, and a smoothness from 0.05 to 100",
    );
  }
  const cells = [0, 1, 2].map((axis) => grid.cells[axis] ?? 1);
  const [shape, data] = embed(
    cells,
    cells.map((_, axis) => grid.steps[axis] ?? grid.steps[0]),
    smoothness,
    place,
  );
  const random = mersenne(seed);
  for (let k = 0; k < data.length; k += 2) {
    // Box and Muller's pair of normal numbers, scaled by the root of the eigenvalue.
    const radius = Math.sqrt((-4 * Math.log(1 - uniformFloat64(random)) * Math.max(0, data[k])) / data.length);
    const angle = 2 * Math.PI * uniformFloat64(random);
    data[k] = radius * Math.cos(angle);
    data[k + 1] = radius * Math.sin(angle);
  }
  transform(data, shape);
  const sample = new Float64Array(cells[0] * cells[1] * cells[2]);
  for (let k = 0, at = 0; k < cells[2]; k++) {
    for (let j = 0; j < cells[1]; j++) {
      for (let i = 0; i < cells[0]; i++) sample[at++] = data[2 * (i + shape[0] * (j + shape[1] * k))];
    }
  }
  return sample;
}
