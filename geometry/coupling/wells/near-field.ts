// The head near a well. The elements hold the smooth head of its disc; the table of this file, which a result carries,
// lets a reader put the well's logarithm back.
import { between, cross, dot, minus, type Vector } from "../../../core/vectors.js";
import type { Frame } from "./frame.js";
import { coordinatesIn } from "./frame.js";
import { discHead, discTraces, excessAt, isReached, meanHeadOn, type Profile, RINGS, SPOKES } from "./radial.js";

/** A piece of a well, or its passage through a fracture. */
export interface WellSource extends Profile {
  readonly frame: Pick<Frame, "centre" | "duals" | "radius">;
  /** 0 in a fracture. */
  readonly length: number;
  /** See `Disc`. */
  readonly offset: number;
}

/** A source with its rows of the coupling, each with the part of its exchange that adds to q / (2π k). */
export interface CoupledSource extends WellSource {
  readonly frame: Frame;
  readonly rows: (readonly [row: number, factor: number])[];
}

/** A row of the table: q / (2π k), length, radius, inner, outer, fill, offset; centre; duals; excess; 1 / reach; image, or 0. */
const COLUMNS = 7 + 3 + 9 + RINGS + SPOKES + 2;

/** `exchange` is the water of each row of the coupling. */
export function wellTable(sources: readonly CoupledSource[], exchange: Float64Array): Float64Array {
  const table = new Float64Array(COLUMNS * sources.length);
  sources.forEach(({ rows, length, frame, inner, outer, fill, offset, excess, reach, image }, k) => {
    const strength = rows.reduce((sum, [row, factor]) => sum + factor * exchange[row], 0);
    const lists = [frame.centre, ...frame.duals, excess, reach.map((distance) => 1 / distance), image];
    table.set(
      [strength, length, frame.radius, inner, outer, fill, offset, ...lists.flatMap((list) => Array.from(list))],
      COLUMNS * k,
    );
  });
  return table;
}

/** The logarithm is put back within so many widths of the disc or the cell; farther out the elements follow it. */
const RANGE = 2;
/** A fracture's cell counts while it stays within this slope of the plane in which a well passes. */
const MAX_SLOPE = 0.1;
const NUDGE = 1e-7;

export class NearField {
  private readonly sources: (WellSource & { readonly strength: number })[] = [];

  constructor(table: Float64Array) {
    for (let at = 0; at + COLUMNS <= table.length; ) {
      const take = (count: number): Float64Array => {
        at += count;
        return table.subarray(at - count, at);
      };
      const [strength, length, radius, inner, outer, fill, offset] = take(7);
      const frame = { radius, centre: take(3), duals: [take(3), take(3), take(3)] };
      const [excess, reach] = [take(RINGS), take(SPOKES).map((inverse) => 1 / inverse)];
      const mirrored = take(2);
      const image = mirrored.some((x) => x !== 0) ? mirrored : [];
      this.sources.push({ strength, length, frame, inner, outer, fill, offset, excess, reach, image });
    }
  }

  /** What the wells add to the linear head of a triangle or tetrahedron, at a point of it. */
  at(corners: readonly Vector[], given: Vector): number {
    const d = corners.length - 1;
    // A point on a side is moved a little into its cell, so that it belongs to one piece of a well.
    const point = corners.reduce((moved, corner, i) => between(moved, corner, (i + 1) * NUDGE), given);
    let sum = 0;
    for (const source of this.sources) {
      const { frame, length, outer } = source;
      if (d !== (length > 0 ? 3 : 2)) continue;
      const [x, y, t] = coordinatesIn(frame, point);
      const distance = Math.max(Math.hypot(x, y), frame.radius);
      if (Math.abs(t) > (length / 2 || MAX_SLOPE * distance)) continue;
      const seen = corners.map((corner) => coordinatesIn(frame, corner));
      const range = RANGE * Math.max(outer, ...seen.map((corner) => Math.hypot(corner[0] - x, corner[1] - y)));
      if (distance > range || (distance > frame.radius && !isReached(source, x, y))) continue;
      const weights = weightsOf(corners, point);
      const missed = discTraces(seen, source).reduce(
        (rest, trace, i) => rest - (1 - d * weights[i]) * trace,
        meanHeadOn([[x, y]], source),
      );
      const even = -Math.log(distance) - discHead(distance, outer) + missed;
      sum +=
        source.strength * (even / source.fill + excessAt(source, distance) - source.offset * (1 - distance / range));
    }
    return sum;
  }
}

/** The barycentric coordinates of a point, or of its foot on a triangle. */
function weightsOf([origin, ...others]: readonly Vector[], point: Vector): number[] {
  const [a, b, c = cross(a, b)] = others.map((corner) => minus(corner, origin));
  const normals = [cross(b, c), cross(c, a), cross(a, b)].slice(0, others.length);
  const rest = normals.map((normal) => dot(normal, minus(point, origin)) / dot(a, cross(b, c)));
  return [1 - rest.reduce((sum, weight) => sum + weight), ...rest];
}
