import type { Grid } from "../../../meshes/grid.js";
import { type Ground, verticalAxis } from "../../problem/ground.js";

/** The top of the highest cell that takes part in each column of the grid. */
export function gridGround({ dim, shape, min, step, cellAt }: Grid, gravity: readonly number[]): Ground {
  const up = verticalAxis(gravity, [0, 1, 2].slice(0, dim));
  const strides = [1, shape[0], shape[0] * shape[1]];
  const [u, v] = [0, 1, 2].filter((axis) => axis !== up);
  const top = (point: readonly number[]): number => {
    let highest = -1;
    // A point on a side between columns is in both.
    for (const shift of [-1e-6, 1e-6]) {
      const [i, j] = [u, v].map((axis) =>
        Math.min(shape[axis] - 1, Math.max(0, Math.floor((point[axis] - min[axis]) / step[axis] + shift))),
      );
      let k = shape[up] - 1;
      while (k > highest && cellAt[i * strides[u] + j * strides[v] + k * strides[up]] < 0) k--;
      highest = k;
    }
    return highest < 0 ? Number.NaN : min[up] + (highest + 1) * step[up];
  };
  return { up, top };
}
