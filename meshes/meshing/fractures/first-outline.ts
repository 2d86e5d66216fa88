import { InputError, type Place } from "../../../core/errors.js";
import { limits } from "../../../core/limits.js";
import {
  areaVector,
  between,
  boundsOfPoints,
  cross,
  distance,
  dot,
  minus,
  norm,
  plusScaled,
  pointsOf,
  unit,
  type Vector,
} from "../../../core/vectors.js";
import type { Fracture } from "../network.js";
import type { Edge, Outline } from "./outline.js";
import { crossingOf, tidy } from "./tidy.js";

const RELATIVE_TOLERANCE = 1e-8;
/** A vertex this near the one before it, as a share of the width, repeats it but for the digits that a file keeps. */
const REPEAT_DISTANCE = 1e-6;
/** Distances of a vertex from the mean plane, as shares of the polygon's diameter. */
const NOTABLE_WARP = 0.02;
const MAX_WARP = 0.2;

/** The normal of the largest triangle on two far points; none if all lie on a line. */
function spanningNormal(points: readonly Vector[], tolerance: number): Vector | undefined {
  const longest = (vectors: Vector[]): Vector => vectors.reduce((a, b) => (dot(b, b) > dot(a, a) ? b : a));
  const offsets = points.map((point) => minus(point, points[0]));
  const far = longest(offsets);
  const normal = longest(offsets.map((offset) => cross(far, offset)));
  return norm(normal) > tolerance * norm(far) ? normal : undefined;
}

/** Of a hole that does not cross the ring: whether the ring fails to wind around a point just inside it. */
function liesOutside(hole: readonly Vector[], ring: readonly Vector[], normal: Vector): boolean {
  const area = dot(areaVector(hole), normal);
  const edge = hole.findIndex((point, k) => k > 0 && norm(minus(point, hole[k - 1])) > 0);
  if (area === 0 || edge < 0) return false;
  const inward = cross(normal, minus(hole[edge], hole[edge - 1]));
  const probe = plusScaled(between(hole[edge - 1], hole[edge], 0.5), 1e-4 * Math.sign(area), inward);
  const rays = ring.map((point) => cross(normal, minus(point, probe)));
  const turn = (ray: Vector, other: Vector): number => Math.atan2(dot(normal, cross(ray, other)), dot(ray, other));
  return Math.abs(rays.reduce((sum, ray, k) => sum + turn(ray, rays[(k + 1) % rays.length]), 0)) < Math.PI;
}

/** A polyline keeps its tips. */
function withoutRepeats(ring: readonly Vector[], gap: number, isClosed: boolean): Vector[] {
  const kept = ring.slice(0, 1);
  for (let k = 1; k < ring.length; k++) if (!(distance(ring[k], kept[kept.length - 1]) <= gap)) kept.push(ring[k]);
  if (kept.length < 2) return kept;
  if (!isClosed) return kept.with(-1, ring[ring.length - 1]);
  return distance(kept[0], kept[kept.length - 1]) <= gap ? kept.slice(0, -1) : kept;
}

function checkPoints(rings: readonly (readonly number[])[], place: Place): void {
  for (const ring of rings) {
    if (ring.length % 3 !== 0) throw new InputError(place, "a vertex lacks a coordinate", "Give x, y and z of each");
    if (!ring.every((coordinate) => Math.abs(coordinate) <= limits.coordinate)) {
      throw new InputError(place, `a coordinate is not finite or beyond ${limits.coordinate}`, "Correct it");
    }
  }
}

/** The tidied outline, which has no edges if the fracture has no length or area. */
export function outlineOf(fracture: Fracture, place: Place, onWarp: () => void = () => {}): Outline {
  const isPolygon = fracture.kind === "polygon";
  const given = [fracture.points, ...((isPolygon && fracture.holes) || [])];
  checkPoints(given, place);
  const written = given.map(pointsOf);
  const { min, max } = boundsOfPoints(written.flat());
  const diameter = Math.hypot(...max.map((high, axis) => high - min[axis]));
  const magnitude = Math.max(...min.map(Math.abs), ...max.map(Math.abs));
  const tolerance = Math.max(RELATIVE_TOLERANCE * diameter, 16 * Number.EPSILON * magnitude, 1 / limits.coordinate);
  const width = isPolygon ? norm(areaVector(written[0])) / 2 / diameter : diameter;
  const rings = written.map((ring) => withoutRepeats(ring, REPEAT_DISTANCE * width, isPolygon));
  const points = rings.flat();
  const edges: Edge[] = [];
  let first = 0;
  for (const { length } of rings) {
    for (let k = isPolygon ? 0 : 1; k < length; k++) edges.push([first + ((k || length) - 1), first + k]);
    first += length;
  }
  if (!isPolygon) return tidy({ points, edges, tolerance });

  const spanning = rings[0].length >= 3 ? spanningNormal(rings[0], tolerance) : undefined;
  if (!spanning) return { points: [], edges: [], tolerance };
  const area = areaVector(rings[0]);
  const normal = unit(norm(area) > 1e-3 * norm(spanning) ? area : spanning); // The lobes of a crossed outline cancel.
  const heights = points.map((point) => dot(minus(point, points[0]), normal));
  const warp = (heights.reduce((a, b) => Math.max(a, b)) - heights.reduce((a, b) => Math.min(a, b))) / 2 / diameter;
  if (warp > MAX_WARP) {
    const fault = `the polygon is far from planar: a vertex is ${Math.round(100 * warp)}% of its diameter off its plane`;
    throw new InputError(place, fault, "Check its coordinates, or split it into planar polygons");
  }
  if (warp > NOTABLE_WARP) onWarp();
  const outline = tidy({ points, edges, normal, tolerance });
  const crossing = crossingOf(outline);
  if (crossing) {
    const fault = `the outline crosses itself or a hole near (${crossing.map((x) => +x.toPrecision(9)).join(", ")})`;
    throw new InputError(place, fault, "List the vertices in order around the polygon, and keep holes inside it");
  }
  if (rings.slice(1).some((hole) => liesOutside(hole, rings[0], normal))) {
    throw new InputError(place, "a hole lies outside its polygon", "Move it inside, or make it a fracture of its own");
  }
  return outline;
}
