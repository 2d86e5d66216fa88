// A well that a problem file gives by its points or its survey, whole or in intervals.
import { InputError, type Place } from "../../../core/errors.js";
import { coordinatesOf, type Vector } from "../../../core/vectors.js";
import { readSurvey } from "../../../meshes/formats/networks/survey.js";
import type { UnitOptions } from "../../../meshes/formats/table-checks.js";
import type { Fracture } from "../../../meshes/meshing/network.js";
import { partOfPath, pathThrough, type WellPath } from "../../../meshes/meshing/well-path.js";
import type { Ground } from "../../problem/ground.js";
import type { WellEntry } from "../../problem/keys/meshes.js";
import type { Origin } from "../../problem/origin.js";

/** Cell data with one value on all intervals of a hole. Packers part them, however near their ends are. */
export const PACKED_HOLE = "packed_hole";

type Locate = (...keys: PropertyKey[]) => Place;

export interface NetworkOptions extends UnitOptions {
  /** For a collar without a height. */
  readonly ground?: Ground;
}

function pathOf(
  { points, survey, collar, name }: WellEntry,
  origin: Origin,
  at: Locate,
  options: NetworkOptions,
): WellPath {
  if (points && survey === undefined && !collar) {
    if (points.every(({ length }) => length === points[0].length))
      return pathThrough(points.map(([x, y, z = 0]): Vector => [x, y, z]));
    throw new InputError(at(), "some points have two coordinates and some three", "Give all the same number");
  }
  if (points || survey === undefined || !collar) {
    throw new InputError(at(), "a well needs either points, or a survey and a collar", "Give just one of the two");
  }
  const [x, y, z = options.ground?.up === 2 ? options.ground.top([x, y, 0]) : Number.NaN] = collar;
  if (Number.isNaN(z))
    throw new InputError(at("collar"), "there is no rock here to take the height from", "Give x, y and z");
  return readSurvey(origin.resolve(survey), [x, y, z], name, { ...options, place: at("survey") });
}

type Values = Pick<WellEntry, "radius" | "cross_section" | "conductivity" | "normal_conductivity" | "skin" | "storage">;

/** The storage C of a whole well or interval is a storativity C / V of its water. */
function propertiesOf({ storage, ...given }: Values, length: number, place: Place): Record<string, number> {
  if (storage === undefined) return given;
  const area = given.cross_section ?? Math.PI * (given.radius ?? Number.NaN) ** 2;
  if (Number.isNaN(area)) throw new InputError(place, "storage needs the radius of the well", "Give it beside storage");
  return { ...given, storativity: storage / (area * length) };
}

/** The whole well, or a line for each of its intervals. The rest of such a hole is sealed. `id` tells the holes apart. */
export function loadWell(
  entry: WellEntry,
  origin: Origin,
  at: Locate,
  options: NetworkOptions,
  id: number,
): Fracture[] {
  const { points, survey, collar, name, intervals, ...values } = entry;
  const path = pathOf(entry, origin, at, options);
  const end = path.depths[path.depths.length - 1];
  if (!intervals) {
    return [
      {
        kind: "well",
        points: coordinatesOf(path.points),
        set: name,
        properties: propertiesOf(values, end, at()),
        place: at(),
      },
    ];
  }
  return intervals.map(({ name: own, from, to, ...ownValues }, k) => {
    const place = at("intervals", k);
    if (!(from < to && from < end && to <= end * (1 + 1e-9))) {
      throw new InputError(
        place,
        `${from} to ${to} is no part of the hole, which is ${Number(end.toPrecision(8))} long`,
        "Give measured depths, the upper one first",
      );
    }
    const other = intervals.slice(0, k).find((earlier) => earlier.from < to && from < earlier.to);
    if (other)
      throw new InputError(
        place,
        `the interval overlaps "${other.name}"`,
        "Let one end where the next starts, or before",
      );
    const properties = { ...propertiesOf({ ...values, ...ownValues }, to - from, place), [PACKED_HOLE]: id };
    return {
      kind: "well",
      points: coordinatesOf(partOfPath(path, from, Math.min(to, end))),
      set: own,
      hole: name,
      properties,
      place,
    };
  });
}
