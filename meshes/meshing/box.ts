import { InputError, type Place } from "../../core/errors.js";
import { checkLimit, limits } from "../../core/limits.js";
import { type Dim, type Mesh, simplexMesh } from "../mesh.js";

export interface Box {
  /** One, two or three coordinates, for segments, triangles or tetrahedra. */
  readonly min: readonly number[];
  readonly max: readonly number[];
  /** The longest step of the grid; one number, or one for each axis. */
  readonly size: number | readonly number[];
  readonly name?: string;
}

/** Kuhn's split of a cube: one simplex for each order of the axes. It conforms across cubes. */
// biome-ignore format: a row a dimension
const AXIS_ORDERS: readonly (readonly (readonly number[])[])[] = [
  [],
  [[0]],
  [[0, 1], [1, 0]],
  [[0, 1, 2], [0, 2, 1], [1, 2, 0], [1, 0, 2], [2, 0, 1], [2, 1, 0]],
];

/** The number of steps along each of three axes, 0 where the box has none, and the number of simplices. */
export function boxCounts({ min, max, size }: Box, place: Place): { steps: number[]; cellCount: number } {
  const dim = min.length;
  const sizes = typeof size === "number" ? min.map(() => size) : size;
  if (dim < 1 || dim > 3 || max.length !== dim || sizes.length !== dim) {
    throw new InputError(place, "min, max and size differ in length", "Give each one, two or three coordinates");
  }
  if (!min.every((low, axis) => low < max[axis] && sizes[axis] > 0)) {
    throw new InputError(place, "the box is empty", "Put max above min on every axis, and give a positive size");
  }
  const steps = [0, 1, 2].map((k) => (k < dim ? Math.max(1, Math.ceil((max[k] - min[k]) / sizes[k] - 1e-9)) : 0));
  const cellCount = steps.reduce((product, count) => product * Math.max(1, count), AXIS_ORDERS[dim].length);
  checkLimit(place, "elements", cellCount, limits.elements, "Choose a larger size");
  return { steps, cellCount };
}

/** A regular grid of simplices, all positively oriented. */
export function boxMesh(box: Box, place: Place = { file: box.name ?? "box" }): Mesh {
  const { min, max, name = "box" } = box;
  const dim = min.length as Dim;
  const { steps, cellCount } = boxCounts(box, place);
  const [nx, ny, nz] = steps.map((count) => Math.max(1, count));
  const [xs, ys, zs] = steps.map((count, k) =>
    Float64Array.from({ length: count + 1 }, (_, i) =>
      i === count ? (max[k] ?? 0) : min[k] + ((max[k] - min[k]) * i) / count,
    ),
  );
  const xyz = new Float64Array(3 * xs.length * ys.length * zs.length);
  let at = 0;
  for (const z of zs) {
    for (const y of ys) {
      for (const x of xs) {
        xyz[at++] = x;
        xyz[at++] = y;
        xyz[at++] = z;
      }
    }
  }

  const stride = [1, xs.length, xs.length * ys.length];
  const pattern = AXIS_ORDERS[dim].flatMap((order, index) => {
    const path = [0];
    for (const axis of order) path.push(path[path.length - 1] + stride[axis]);
    return index % 2 === 0 ? path : [path[1], path[0], ...path.slice(2)]; // Odd orders turn the simplex over.
  });
  const nodes = new Uint32Array(cellCount * (dim + 1));
  at = 0;
  for (let k = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++) for (const step of pattern) nodes[at++] = i + j * stride[1] + k * stride[2] + step;
    }
  }
  return simplexMesh(name, dim, xyz, nodes);
}
