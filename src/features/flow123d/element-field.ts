// `!FieldFE`: the cell data of a file, on the deck's own mesh or on another.
import { InputError } from "../../../core/errors.js";
import { countUpTo } from "../../../core/timeline.js";
import { centroidOf } from "../../../meshes/measure.js";
import {
  type CellField,
  DIMS,
  isBoundaryRegion,
  type Mesh,
  regionOf,
  type Simplices,
  simplices,
  topDim,
} from "../../../meshes/mesh.js";
import type { Field, Site } from "../../problem/fields/field.js";
import { cellFinder } from "./cell-finder.js";
import { type FileEntry, readDataFile } from "./data-file.js";
import { holderSearch } from "./holders.js";
import { byIntersection, byQuadrature, type Stencil } from "./interpolation.js";
import type { Reading } from "./reading.js";
import { sizeOfUnit } from "./units.js";

/** A frame begins this share of its time early, so that the step that ends there, which samples just before, has it. */
const LEAD = 1e-11;

/** For a simplex of the deck's elements, or of its outer sides. */
type Stencils = (set: Simplices, simplex: number) => Stencil;

function lazily<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as Value;
  };
}

/** The cells of `holder` with the same centroids. None if it is another mesh, whose cells cover ours or lie elsewhere. */
function byPosition(holder: Mesh, { regions, isOnBoundary }: Reading): Stencils | undefined {
  const finder = lazily((dim: number) => cellFinder(simplices(holder, dim)));
  const holders = lazily((dim: number) => holderSearch(simplices(holder, dim)));
  const centre = new Float64Array(3);
  const stencils: Stencils = (set, simplex) => {
    centroidOf(set, simplex, centre);
    const cell = finder(set.dim)(centre);
    return cell < 0 ? [] : [{ dim: set.dim, cell, weight: 1 }];
  };
  if (holder === regions.mesh) return stencils;
  let hasMatch = false;
  for (const set of isOnBoundary ? regions.outerSides : regions.elements.sets) {
    for (let simplex = 0; simplex < set.count; simplex++) {
      if (stencils(set, simplex).length > 0) hasMatch = true;
      else if (set.dim > 0 && holders(set.dim)([...centre]).length > 0) return undefined;
    }
  }
  return hasMatch ? stencils : undefined;
}

function stencilsFor(
  { interpolation, mesh_data_file: file }: FileEntry,
  holder: Mesh,
  first: CellField,
  reading: Reading,
): Stencils {
  const { isOnBoundary, warn } = reading;
  if (interpolation === "P0_intersection" && isOnBoundary) {
    const ofSet = lazily((set: Simplices) => byIntersection(holder, set));
    return (set, simplex) => ofSet(set)(simplex);
  }
  if (!interpolation.startsWith("P0")) {
    const same = byPosition(holder, reading);
    if (same) return same;
    warn(`${file} has another mesh than the deck, so its data are interpolated as by P0_gauss`);
  }
  const counts = (dim: number, cell: number): boolean =>
    !isBoundaryRegion(regionOf(holder, dim, cell)) ||
    (isOnBoundary && !Number.isNaN(first.values[dim][first.components * cell]));
  const hasCells = (dim: number): boolean => holder.cells[dim].labels.some((_, cell) => counts(dim, cell));
  if (DIMS.some((dim) => dim > 0 && dim < topDim(holder) && hasCells(dim)))
    warn(`The lines and triangles of ${file} count only for points that lie on them; Flow123d also counts them nearby`);
  return byQuadrature(holder, counts);
}

/** The stencil of the element or boundary side that asks. */
function stencilAt(stencils: Stencils, { regions, isOnBoundary }: Reading): (site: Site) => Stencil {
  const sets = isOnBoundary ? regions.outerSides : DIMS.map((dim) => simplices(regions.mesh, dim));
  const ofDim = lazily((dim: number) => lazily((simplex: number) => (simplex < 0 ? [] : stencils(sets[dim], simplex))));
  if (!isOnBoundary) return ({ dim, cell }) => ofDim(dim)(cell);
  const finder = lazily((dim: number) => cellFinder(sets[dim]));
  return ({ dim, x, y, z }) => ofDim(dim - 1)(finder(dim - 1)([x, y, z]));
}

/** Of several times in the file, the latest that has come holds. */
export function elementField(entry: FileEntry, reading: Reading): Field {
  const { origin, keyPath, clock, isOnBoundary, regions, warn } = reading;
  const { mesh_data_file: file, field_name: name, time_unit, read_time_shift = 0, default_value } = entry;
  const place = origin.at(...keyPath);
  const { holder, frames } = readDataFile(entry, reading, place);
  const unit = time_unit === undefined ? clock.unit : sizeOfUnit(time_unit, place);
  const shift = clock.seconds(read_time_shift);
  const times = frames
    .map(({ time }) => time * unit - shift)
    .map((t) => t - LEAD * (Math.abs(t) + Math.abs(clock.start)));
  let loaded = { frame: 0, field: frames[0].load() };
  const { components } = loaded.field;
  const isOwn = holder === regions.mesh && !isOnBoundary;
  const stencilOf = isOwn
    ? ({ dim, cell }: Site): Stencil => [{ dim, cell, weight: 1 }]
    : stencilAt(stencilsFor(entry, holder, loaded.field, reading), reading);
  const absent = (site: Site): number => {
    if (default_value !== undefined) return default_value;
    const fault = `${file} has no "${name}" at (${site.x}, ${site.y}, ${site.z})`;
    throw new InputError(place, fault, "Give data for every element of the region, or a default_value");
  };
  const at: Field["at"] = (site, k = 0) => {
    const frame = Math.max(0, countUpTo(times, site.t) - 1);
    if (loaded.frame !== frame) loaded = { frame, field: frames[frame].load() };
    const stencil = stencilOf(site);
    if (stencil.length === 0 && !entry.interpolation.startsWith("P0")) return absent(site);
    let [sum, covered] = [0, 0];
    for (const { dim, cell, weight } of stencil) {
      const value = loaded.field.values[dim][components * cell + k];
      sum += weight * (Number.isNaN(value) ? absent(site) : value);
      covered += weight;
    }
    if (covered < 1 - 1e-9)
      warn(`${place.key}: some elements reach outside the mesh of ${file}, where "${name}" counts as 0`);
    return sum;
  };
  return { place, components, variesInTime: frames.length > 1, at };
}
