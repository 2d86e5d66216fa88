// Orientations as geologists give them, with x east, y north and z up, and discs as regular polygons.
import { coordinatesOf, cross, plusScaled, unit, type Vector } from "../../../core/vectors.js";

/** Sine and cosine of degrees, exact at right angles, so that a vertical or level fracture is exactly so. */
export function sineAndCosine(degrees: number): [number, number] {
  const pair = [Math.sin((degrees * Math.PI) / 180), Math.cos((degrees * Math.PI) / 180)];
  const [sine, cosine] = degrees % 90 === 0 ? pair.map(Math.round) : pair;
  return [sine, cosine];
}

/** The upward normal of a plane. The dip direction runs clockwise from north; both are in degrees. */
export function poleOf(dip: number, dipDirection: number): Vector {
  const [slope, up] = sineAndCosine(dip);
  const [east, north] = sineAndCosine(dipDirection);
  return [slope * east, slope * north, up];
}

/** Unit vectors along the strike and up the dip of the plane with this unit normal. */
export function planeAxes(normal: Vector): [Vector, Vector] {
  const strike = normal[0] === 0 && normal[1] === 0 ? ([1, 0, 0] as const) : unit([-normal[1], normal[0], 0]);
  return [strike, cross(normal, strike)];
}

/** The regular polygon with the area of the disc. `turn` is the angle of its first vertex from the strike. */
export function discVertices(centre: Vector, normal: Vector, radius: number, count: number, turn = 0): number[] {
  const step = (2 * Math.PI) / count;
  const reach = radius * Math.sqrt(step / Math.sin(step));
  const [u, v] = planeAxes(normal);
  const ring = Array.from({ length: count }, (_, k) => {
    const angle = turn + k * step;
    return plusScaled(plusScaled(centre, reach * Math.cos(angle), u), reach * Math.sin(angle), v);
  });
  return coordinatesOf(ring);
}
