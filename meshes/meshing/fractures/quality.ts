// Delaunay refinement (Ruppert 1995), with off-centres (Üngör 2004) and diametral lenses (Shewchuk 2002).
import { next, previous, type Triangulation } from "./triangulation.js";

/** Half a degree above the promise, for polygons that are not quite planar. */
const MIN_ANGLE = (20.5 * Math.PI) / 180;
const MIN_SINE_SQUARED = Math.sin(MIN_ANGLE) ** 2;
/** An off-centre lies this many edge lengths from the shortest edge, and sees it under a little more than the bound. */
const OFF_CENTRE = 0.45 / Math.tan(MIN_ANGLE / 2);
/** A point that sees a side of the boundary under more than 120° encroaches on it. */
const LENS_COSINE_SQUARED = 0.25;

export interface QualityGoal {
  readonly longestEdge: number;
  /** Whether small angles count too. */
  readonly boundsAngles: boolean;
  readonly maxPoints: number;
  /** Called when a point is put midway between two of the boundary. */
  readonly onSplit: (point: number, a: number, b: number) => void;
}

function squaredLength({ uv, start }: Triangulation, side: number): number {
  const a = 2 * start.data[side];
  const b = 2 * start.data[next(side)];
  return (uv.data[a] - uv.data[b]) ** 2 + (uv.data[a + 1] - uv.data[b + 1]) ** 2;
}

/** The shortest side of a triangle that is too large or too sharp; −1 for a good one. */
function faultySide(mesh: Triangulation, triangle: number, goal: QualityGoal): number {
  const first = squaredLength(mesh, 3 * triangle);
  const second = squaredLength(mesh, 3 * triangle + 1);
  const third = squaredLength(mesh, 3 * triangle + 2);
  const min = Math.min(first, second, third);
  const max = Math.max(first, second, third);
  const side = 3 * triangle + (min === first ? 0 : min === second ? 1 : 2);
  if (max > goal.longestEdge ** 2) return side;
  if (!goal.boundsAngles) return -1;
  const apex = 2 * mesh.start.data[previous(side)];
  const area = mesh.leftOf(side, mesh.uv.data[apex], mesh.uv.data[apex + 1]);
  // At a corner of the outline the smallest angle is given, and the second smallest is judged.
  const isCorner = mesh.twin.data[next(side)] < 0 && mesh.twin.data[previous(side)] < 0;
  const legs = max * (isCorner ? min : first + second + third - min - max);
  return area * area < MIN_SINE_SQUARED * legs ? side : -1;
}

/** The circumcentre, or a point on the way to it from the shortest side if the triangle is sharp. */
function steinerPoint(mesh: Triangulation, side: number): [number, number] {
  const uv = mesh.uv.data;
  const [a, b, c] = [side, next(side), previous(side)].map((one) => 2 * mesh.start.data[one]);
  const legs = (uv[a] - uv[c]) * (uv[b] - uv[c]) + (uv[a + 1] - uv[c + 1]) * (uv[b + 1] - uv[c + 1]);
  const height = Math.min(legs / (2 * Math.abs(mesh.leftOf(side, uv[c], uv[c + 1]))), OFF_CENTRE);
  const [du, dv] = [uv[b] - uv[a], uv[b + 1] - uv[a + 1]];
  return [uv[a] + du / 2 - height * dv, uv[a + 1] + dv / 2 + height * du];
}

/** Walks straight from the middle of a side to a point: gives the triangle there, or ~side where the boundary stops it. */
function walk(mesh: Triangulation, from: number, u: number, v: number): number {
  const [uv, start, twin] = [mesh.uv.data, mesh.start.data, mesh.twin.data];
  const [a, b] = [2 * start[from], 2 * start[next(from)]];
  const [du, dv] = [u - (uv[a] + uv[b]) / 2, v - (uv[a + 1] + uv[b + 1]) / 2];
  let entry = from;
  for (let steps = mesh.start.length; steps > 0; steps--) {
    const apex = 2 * start[previous(entry)];
    const exit = du * (uv[apex + 1] - v) - dv * (uv[apex] - u) > 0 ? next(entry) : previous(entry);
    if (mesh.leftOf(exit, u, v) >= 0) break;
    if (twin[exit] < 0) return ~exit;
    entry = twin[exit];
  }
  return Math.floor(entry / 3);
}

/** A side of the boundary that a new point in this triangle would join and encroach on, or −1. */
function encroachedSide(mesh: Triangulation, triangle: number, u: number, v: number): number {
  const [uv, start, twin] = [mesh.uv.data, mesh.start.data, mesh.twin.data];
  const sides = [3 * triangle, 3 * triangle + 1, 3 * triangle + 2];
  for (let k = 0; k < sides.length && k < mesh.start.length; k++) {
    const side = sides[k];
    if (twin[side] >= 0) {
      if (mesh.encircles(twin[side], u, v)) sides.push(next(twin[side]), previous(twin[side]));
      continue;
    }
    const [a, b] = [2 * start[side], 2 * start[next(side)]];
    const [au, av, bu, bv] = [uv[a] - u, uv[a + 1] - v, uv[b] - u, uv[b + 1] - v];
    const product = au * bu + av * bv;
    if (product < 0 && product ** 2 > LENS_COSINE_SQUARED * (au * au + av * av) * (bu * bu + bv * bv)) return side;
  }
  return -1;
}

/** Adds points until every triangle is good. Tells whether the allowed points were enough. */
export function improve(mesh: Triangulation, goal: QualityGoal): boolean {
  const queue = mesh.changed;
  for (let triangle = 0; 3 * triangle < mesh.start.length; triangle++) queue.push(triangle);
  for (let k = 0; k < queue.length; k++) {
    const faulty = faultySide(mesh, queue.data[k], goal);
    if (faulty < 0) continue;
    if (mesh.pointCount >= goal.maxPoints) return false;
    const [u, v] = steinerPoint(mesh, faulty);
    const reached = walk(mesh, faulty, u, v);
    const side = reached < 0 ? ~reached : encroachedSide(mesh, reached, u, v);
    if (side < 0) {
      mesh.insert(reached, mesh.addPoint(u, v));
    } else {
      const [a, b] = [mesh.start.data[side], mesh.start.data[next(side)]];
      const uv = mesh.uv.data;
      const point = mesh.addPoint((uv[2 * a] + uv[2 * b]) / 2, (uv[2 * a + 1] + uv[2 * b + 1]) / 2);
      goal.onSplit(point, a, b);
      mesh.split(side, point);
    }
    queue.push(queue.data[k]);
  }
  return true;
}
