// The path of a borehole from its deviation survey, by minimum curvature: a circular arc between stations.
import { between, cross, distance, dot, norm, plusScaled, type Vector } from "../../core/vectors.js";
import { poleOf } from "./fractures/disc.js";

export interface Station {
  /** The measured depth: the length along the hole from its collar. */
  readonly depth: number;
  /** Degrees from straight down, and clockwise from north. */
  readonly inclination: number;
  readonly azimuth: number;
}

/** A polyline with the measured depth of each vertex. */
export interface WellPath {
  readonly points: readonly Vector[];
  readonly depths: readonly number[];
}

/** A chord over this turn is shorter than its arc by 5·10⁻⁵. */
const MAX_TURN = (2 * Math.PI) / 180;

export function headingOf({ inclination, azimuth }: Omit<Station, "depth">): Vector {
  return poleOf(180 - inclination, azimuth);
}

/** A survey that starts below the collar is tied to it: from the vertical if it is nearly so, else straight. */
export function minimumCurvature(collar: Vector, stations: readonly Station[]): WellPath {
  const [first] = stations;
  const tie = { ...first, depth: 0, inclination: first.inclination < 5 ? 0 : first.inclination };
  const all = first.depth > 0 ? [tie, ...stations] : stations;
  const [points, depths] = [[collar], [0]];
  for (let k = 1; k < all.length; k++) {
    const [start, from, to] = [points[points.length - 1], headingOf(all[k - 1]), headingOf(all[k])];
    const [length, dogleg] = [all[k].depth - all[k - 1].depth, Math.atan2(norm(cross(from, to)), dot(from, to))];
    const pieces = Math.max(1, Math.ceil(dogleg / MAX_TURN));
    for (let piece = 1; piece <= pieces; piece++) {
      // The chord to a share s of the arc has the length 2 R sin(s β / 2), and the heading at s / 2.
      const half = (piece / pieces / 2) * dogleg;
      const scale = dogleg < 1e-9 ? 0 : (2 * length * Math.sin(half)) / dogleg / Math.sin(dogleg);
      const [a, b] = scale === 0 ? [length, 0] : [scale * Math.sin(dogleg - half), scale * Math.sin(half)];
      points.push(plusScaled(plusScaled(start, a, from), b, to));
      depths.push(piece === pieces ? all[k].depth : all[k - 1].depth + (length * piece) / pieces);
    }
  }
  return { points, depths };
}

export function pathThrough(points: readonly Vector[]): WellPath {
  const depths = [0];
  for (let k = 1; k < points.length; k++) depths.push(depths[k - 1] + distance(points[k - 1], points[k]));
  return { points, depths };
}

export function pointAtDepth({ points, depths }: WellPath, depth: number): Vector {
  const k = depths.findIndex((own) => own >= depth);
  if (k <= 0 || depths[k] === depth) return points.at(k) as Vector;
  return between(points[k - 1], points[k], (depth - depths[k - 1]) / (depths[k] - depths[k - 1]));
}

/** The part between two measured depths. */
export function partOfPath(path: WellPath, from: number, to: number): Vector[] {
  const inner = path.points.filter((_, k) => path.depths[k] > from && path.depths[k] < to);
  return [pointAtDepth(path, from), ...inner, pointAtDepth(path, to)];
}
