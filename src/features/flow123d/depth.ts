// `d` in a formula: the distance along a direction up to the triangles of a region.
import { gather, indicesWhere } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import {
  coordinatesOf,
  dot,
  minus,
  norm,
  plusScaled,
  pointsOf,
  unit,
  type Vector,
  vectorAt,
} from "../../../core/vectors.js";
import { Locator } from "../../../geometry/locate.js";
import { measureOf } from "../../../meshes/measure.js";
import { regionOf, simplices } from "../../../meshes/mesh.js";
import type { Field } from "../../problem/fields/field.js";
import { holderSearch } from "./holders.js";
import type { Reading } from "./reading.js";

/** A triangle whose shadow has less than this share of its area is parallel to the direction. */
const EDGE_ON = 1e-6;

export function depthField(region: string | undefined, direction: string | number[], reading: Reading): Field {
  const { regions, origin, keyPath, warn } = reading;
  const { mesh } = regions;
  const place = origin.at(...keyPath);
  if (region === undefined) throw new InputError(place, "the depth d has no surface", "Give surface_region");
  const given = typeof direction === "string" ? (direction.match(/[^\s,[\]]+/g) ?? []).map(Number) : direction;
  if (given.length !== 3 || !(norm(vectorAt(given, 0)) > 0))
    throw new InputError(place, "surface_direction is no direction", 'Write it like "0 0 1"');
  const up = unit(vectorAt(given, 0));
  const centre = vectorAt(mesh.xyz, 0);
  const shadow = (point: Vector): Vector => plusScaled(minus(point, centre), -dot(minus(point, centre), up), up);
  const names = regions.resolve(region, place);
  const all = simplices(mesh, 2);
  const flat = { ...all, xyz: Float64Array.from(coordinatesOf(pointsOf(mesh.xyz).map(shadow))) };
  const chosen = indicesWhere(
    all.count,
    (cell) => names.includes(regionOf(mesh, 2, cell).name) && measureOf(flat, cell) > EDGE_ON * measureOf(all, cell),
  );
  if (chosen.length === 0)
    throw new InputError(place, `"${region}" has no triangles that face surface_direction`, "Name the top boundary");
  const surface = { ...flat, count: chosen.length, nodes: gather(all.nodes, chosen, 3) };
  const [holdersOf, locator] = [holderSearch(surface), new Locator(surface)];
  const at: Field["at"] = ({ x, y, z }) => {
    const below = shadow([x, y, z]);
    const holders = holdersOf(below);
    if (holders.length === 0) {
      warn(`"${region}" does not cover all points of ${place.key}; their depth is below its nearest edge`);
      holders.push({ simplex: locator.nearest(...below, Infinity), weights: [...locator.weights.subarray(0, 3)] });
    }
    const depths = holders.map(({ simplex, weights }) =>
      weights.reduce(
        (sum, weight, i) =>
          sum + weight * dot(minus(vectorAt(mesh.xyz, surface.nodes[3 * simplex + i]), [x, y, z]), up),
        0,
      ),
    );
    const above = depths.filter((depth) => depth >= -EDGE_ON * Math.max(...depths));
    return above.length > 0 ? Math.min(...above) : Math.max(...depths);
  };
  return { place, components: 1, variesInTime: false, at };
}
