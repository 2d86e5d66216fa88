import { InputError } from "../../../core/errors.js";

/** Values at the centres of square or oblong cells, row by row; NaN where there is none. */
export interface Raster {
  readonly counts: readonly [columns: number, rows: number];
  /** The centre of the first cell, and the steps to the next column and row. Rows usually run south. */
  readonly first: readonly [x: number, y: number];
  readonly steps: readonly [x: number, y: number];
  readonly values: Float32Array | Float64Array;
  readonly isInDegrees?: boolean;
}

export const MAX_RASTER_CELLS = 200_000_000;

/** Bilinear between the centres, and constant across the outer half of the cells on the rim. */
export function rasterAt({ counts, first, steps, values }: Raster, file: string, x: number, y: number): number {
  const [[i, s], [j, t]] = [x, y].map((coordinate, axis) => {
    const position = (coordinate - first[axis]) / steps[axis];
    if (!(Math.abs(position - (counts[axis] - 1) / 2) <= counts[axis] / 2 + 1e-6)) {
      const ends = [-0.5, counts[axis] - 0.5].map((k) => Number((first[axis] + k * steps[axis]).toPrecision(12)));
      const fault = `(${x}, ${y}) lies outside the raster, whose ${"xy"[axis]} runs from ${Math.min(...ends)} to ${Math.max(...ends)}`;
      throw new InputError({ file }, fault, "Give one that covers the box, in the same coordinates");
    }
    const inside = Math.min(Math.max(position, 0), counts[axis] - 1);
    return [Math.floor(inside), inside - Math.floor(inside)];
  });
  let [sum, weights] = [0, 0];
  for (let corner = 0; corner < 4; corner++) {
    const weight = (corner % 2 ? s : 1 - s) * (corner > 1 ? t : 1 - t);
    const value = values[i + (corner % 2) + counts[0] * (j + (corner >> 1))];
    if (weight > 0 && Number.isFinite(value)) [sum, weights] = [sum + weight * value, weights + weight];
  }
  // A point in a cell that has a value, or on its edge, has a quarter of the weights at least.
  if (weights >= 0.25 - 1e-9) return sum / weights;
  throw new InputError({ file }, `the raster has no data at (${x}, ${y})`, "Fill its gaps, or move the box");
}
