// Arrows of the velocity, lying in the surfaces that are shown.
import { Triangle, Vector3 } from "three";
import { Shapes } from "./shapes.js";

/** The distance between arrows, in half diagonals of the model. */
const SPACING = 0.08;
/** An arrow shrinks to its least share over so many decades of speed below the fastest of its surface. */
const DECADES = 3;
const LEAST_SHARE = 0.3;

interface Seat {
  readonly shape: number;
  readonly centre: Vector3;
  /** From the middle of its bin. */
  readonly offset: number;
}

/** The triangle nearest to the middle of each bin. */
function seatsOn(triangles: Shapes): Seat[] {
  const seats = new Map<number, Seat>();
  const { data } = triangles.corners;
  const centre = new Vector3();
  for (let shape = 0; shape < triangles.cells.length; shape++) {
    let [bin, offset] = [0, 0];
    for (let axis = 0, at = 9 * shape; axis < 3; axis++, at++) {
      const middle = (data[at] + data[at + 3] + data[at + 6]) / 3;
      const index = Math.round(middle / SPACING);
      centre.setComponent(axis, middle);
      bin = 64 * bin + index;
      offset += (middle - SPACING * index) ** 2;
    }
    if (offset < (seats.get(bin)?.offset ?? Infinity)) seats.set(bin, { shape, centre: centre.clone(), offset });
  }
  return [...seats.values()];
}

/** Three segments an arrow. The part of the velocity that leaves the surface is not drawn. */
export function arrowShapes(triangles: Shapes, velocity: Float32Array): Shapes {
  const arrows = new Shapes();
  const { corners, cells } = triangles;
  const seats = seatsOn(triangles).map(({ shape, centre }) => {
    const cell = cells.data[shape];
    const [a, b, c] = [0, 3, 6].map((at) => new Vector3().fromArray(corners.data, 9 * shape + at));
    return {
      cell,
      centre,
      normal: new Triangle(a, b, c).getNormal(new Vector3()),
      flow: new Vector3().fromArray(velocity, 3 * cell),
    };
  });
  const fastest = seats.reduce((most, { flow }) => Math.max(most, flow.length() || 0), 0);
  for (const { cell, centre, normal, flow } of seats) {
    const speed = flow.length();
    if (!(speed > 1e-9 * fastest) || normal.lengthSq() === 0) continue;
    const share = Math.max(LEAST_SHARE, 1 + ((1 - LEAST_SHARE) * Math.log10(speed / fastest)) / DECADES);
    const half = flow.multiplyScalar((0.4 * SPACING * share) / speed).projectOnPlane(normal);
    const tip = centre.clone().add(half);
    const barb = (side: number): Vector3 =>
      half
        .clone()
        .cross(normal)
        .multiplyScalar(0.3 * side)
        .addScaledVector(half, -0.7)
        .add(tip);
    for (const from of [centre.sub(half), barb(1), barb(-1)]) arrows.add(cell, Float32Array.of(...from, ...tip), 2);
  }
  return arrows;
}
