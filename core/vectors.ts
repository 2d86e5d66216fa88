// Vectors in space, in two forms. Loops over elements fill Float64Arrays in place, and allocate nothing. Work that is
// done once a fracture uses immutable tuples. No function takes both, so each is compiled for one kind of array.

/** A zero vector, to be filled in place. */
export function vector(): Float64Array {
  return new Float64Array(3);
}

export function dot3(u: Float64Array, v: Float64Array): number {
  return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
}

/** out = u × v, where `out` may be u or v. */
export function crossInto(u: Float64Array, v: Float64Array, out: Float64Array): Float64Array {
  const x = u[1] * v[2] - u[2] * v[1];
  const y = u[2] * v[0] - u[0] * v[2];
  out[2] = u[0] * v[1] - u[1] * v[0];
  out[0] = x;
  out[1] = y;
  return out;
}

/** Scales u to length 1 in place. A zero vector stays zero. */
export function normalise(u: Float64Array): Float64Array {
  const length = Math.sqrt(dot3(u, u)) || 1;
  for (let axis = 0; axis < 3; axis++) u[axis] /= length;
  return u;
}

export type Vector = readonly [number, number, number];

export function vectorAt(xyz: ArrayLike<number>, index: number): Vector {
  return [xyz[3 * index], xyz[3 * index + 1], xyz[3 * index + 2]];
}

export function pointsOf(xyz: ArrayLike<number>): Vector[] {
  const points: Vector[] = [];
  for (let index = 0; 3 * index < xyz.length; index++) points.push(vectorAt(xyz, index));
  return points;
}

export function coordinatesOf(points: readonly Vector[]): number[] {
  const xyz: number[] = [];
  for (const point of points) xyz.push(point[0], point[1], point[2]);
  return xyz;
}

export function minus(a: Vector, b: Vector): Vector {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

/** a + t b */
export function plusScaled(a: Vector, t: number, b: Vector): Vector {
  return [a[0] + t * b[0], a[1] + t * b[1], a[2] + t * b[2]];
}

/** A coordinate that the two ends share is kept exactly. */
export function between(a: Vector, b: Vector, t: number): Vector {
  return plusScaled(a, t, minus(b, a));
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

export function distance(a: Vector, b: Vector): number {
  return norm(minus(a, b));
}

export function unit(a: Vector): Vector {
  const length = norm(a);
  return [a[0] / length, a[1] / length, a[2] / length];
}

/** The distance from a point to the closed segment ab. */
export function distanceToSegment(point: Vector, a: Vector, b: Vector): number {
  const along = minus(b, a);
  const offset = minus(point, a);
  const t = Math.max(0, Math.min(1, dot(offset, along) / dot(along, along) || 0));
  return norm(plusScaled(offset, -t, along));
}

/** The right-handed rotation of `a` about a unit axis (Rodrigues). */
export function rotated(a: Vector, axis: Vector, angle: number): Vector {
  const cosine = Math.cos(angle);
  const turned = plusScaled([a[0] * cosine, a[1] * cosine, a[2] * cosine], Math.sin(angle), cross(axis, a));
  return plusScaled(turned, dot(axis, a) * (1 - cosine), axis);
}

/** Normal to a polygon, with twice its area as length (Newell). */
export function areaVector(ring: readonly Vector[]): Vector {
  let sum: Vector = [0, 0, 0];
  for (let k = 2; k < ring.length; k++) {
    sum = plusScaled(sum, 1, cross(minus(ring[k - 1], ring[0]), minus(ring[k], ring[0])));
  }
  return sum;
}

export function boundsOfPoints(points: readonly Vector[]): { min: number[]; max: number[] } {
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  for (const point of points) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], point[axis]);
      max[axis] = Math.max(max[axis], point[axis]);
    }
  }
  return { min, max };
}
