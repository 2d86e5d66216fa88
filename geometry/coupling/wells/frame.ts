// Coordinates around a well in which the conductivity is even, so that its head depends on the distance ρ alone.
import { crossInto, dot3, vector } from "../../../core/vectors.js";
import { type Elements, SIDES } from "../../../meshes/elements.js";

/** A piece of a well. Its section is an ellipse with the first of `radii` along `across`. */
export interface Bore {
  readonly centre: Float64Array;
  readonly axis: Float64Array;
  /** 0 where it pierces a triangle, whose normal is then the axis. */
  readonly length: number;
  readonly across: Float64Array;
  readonly radii: readonly number[];
  readonly skin: number;
  readonly isDrain?: boolean;
}

/**
 * A point is centre + x first + y second + t axis. The water runs to the well in the plane of `first` and `second`,
 * which in anisotropic rock is not normal to a slanted well. An area across the well is the same in x and y.
 */
export interface Frame {
  readonly centre: Float64Array;
  /** first, second and axis. */
  readonly basis: readonly Float64Array[];
  /** The gradients of x, y and t. */
  readonly duals: readonly Float64Array[];
  /** In x and y. */
  readonly conductivity: number;
  /** In t. */
  readonly axialConductivity: number;
  /** Of the circle in x and y that acts like the bore. */
  readonly radius: number;
}

/** `tensor` gives uᵀKv. */
export function frameOf(bore: Bore, tensor: (u: Float64Array, v: Float64Array) => number): Frame {
  const { axis, across: u } = bore;
  const v = crossInto(axis, u, vector());
  const [uu, uv, vv] = [tensor(u, u), tensor(u, v), tensor(v, v)];
  // S = √(K / k), with det S = 1, maps a plane of the even conductivity k = √det K to that across the well.
  const k = Math.sqrt(uu * vv - uv * uv);
  const [a, b, c] = [uu + k, uv, vv + k].map((entry) => entry / Math.sqrt(k * (uu + vv + 2 * k)));
  const [ofX, ofY] = [u.map((_, i) => c * u[i] - b * v[i]), u.map((_, i) => a * v[i] - b * u[i])];
  const [tiltX, tiltY] = [ofX, ofY].map((dual) => (bore.length > 0 ? tensor(axis, dual) / k : 0));
  const first = u.map((_, i) => a * u[i] + b * v[i] + tiltX * axis[i]);
  const second = u.map((_, i) => b * u[i] + c * v[i] + tiltY * axis[i]);
  const ofT = axis.map((_, i) => axis[i] - tiltX * ofX[i] - tiltY * ofY[i]);
  // In that plane the bore is an ellipse, which acts like a circle with the mean of its half axes.
  const [r, s] = bore.radii;
  return {
    centre: bore.centre.slice(),
    basis: [first, second, axis],
    duals: [ofX, ofY, ofT],
    conductivity: k,
    axialConductivity: tensor(ofT, ofT),
    radius: Math.sqrt((c * c + b * b) * r * r + (a * a + b * b) * s * s + 2 * r * s) / 2,
  };
}

export function pointIn({ centre, basis }: Frame, x: number, y: number, t: number, out: Float64Array): Float64Array {
  for (let i = 0; i < 3; i++) out[i] = centre[i] + (x * basis[0][i] + y * basis[1][i] + t * basis[2][i]);
  return out;
}

const offset = vector(); // Scratch of coordinatesIn.

/** x, y and t of the point from xyz[at]. */
export function coordinatesIn(frame: Pick<Frame, "centre" | "duals">, xyz: ArrayLike<number>, at = 0): number[] {
  for (let i = 0; i < 3; i++) offset[i] = xyz[at + i] - frame.centre[i];
  return [dot3(frame.duals[0], offset), dot3(frame.duals[1], offset), dot3(frame.duals[2], offset)];
}

export function cornersIn(frame: Frame, { dim, nodes, mesh }: Elements, element: number): number[][] {
  return Array.from({ length: dim[element] + 1 }, (_, i) =>
    coordinatesIn(frame, mesh.xyz, 3 * nodes[SIDES * element + i]),
  );
}
