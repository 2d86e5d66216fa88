// The keys of `regions` as values by cell. The time has no default, so nothing is frozen by oversight.

import type { Bound } from "../problem/fields/evaluate.js";
import { scalarAt } from "../problem/fields/evaluate.js";
import type { Field, Site } from "../problem/fields/field.js";
import { newSite } from "../problem/fields/field.js";
import type { RegionEntry } from "../problem/settings.js";
import type { Interior } from "./interior.js";
import type { FieldsByLabel, Sites } from "./sites.js";

/** Writes a field's entries for a site from values[at]. */
export type Write = (field: Field, site: Site, values: Float64Array, at: number) => void;

/** Fills `values` for the sites that have a field, and returns it. A uniform field is asked once for each label. */
function sampleWith(
  sites: Sites,
  fields: FieldsByLabel,
  time: number,
  values: Float64Array,
  write: Write,
): Float64Array {
  if (!fields.some(Boolean)) return values;
  const { labels, count } = sites;
  const width = values.length / count;
  const site = newSite(time);
  const known = new Int32Array(fields.length).fill(-1);
  for (let i = 0; i < count; i++) {
    const first = known[labels[i]];
    const field = fields[labels[i]];
    if (first >= 0) for (let k = 0; k < width; k++) values[width * i + k] = values[width * first + k];
    else if (field) {
      write(field, sites.at(i, site), values, width * i);
      if (field.isUniform) known[labels[i]] = i;
    }
  }
  return values;
}

function scalarWithin(bound: Bound): Write {
  return (field, site, values, at) => {
    values[at] = scalarAt(field, site, bound);
  };
}

/** Scalar fields at the centres; 0 where there is none. */
export function sampleFields(sites: Sites, fields: FieldsByLabel, bound: Bound, time: number): Float64Array {
  return sampleWith(sites, fields, time, new Float64Array(sites.count), scalarWithin(bound));
}

/** Fills `values` from `fields`, which are those of a key, and where these lack from the file's cell data of that name. */
export function sampleKeyWith(
  { regions, cells }: Interior,
  key: keyof RegionEntry,
  time: number,
  values: Float64Array,
  write: Write,
  fields: FieldsByLabel = regions.fields(key),
): Float64Array {
  sampleWith(cells, fields, time, values, write);
  const own = cells.own(key);
  if (!own) return values;
  const site = newSite(time);
  let cell = 0;
  const field: Field = { place: own.place, components: 1, variesInTime: false, at: () => own.values[cell] };
  for (; cell < cells.count; cell++) {
    if (fields[cells.labels[cell]] || Number.isNaN(own.values[cell])) continue;
    write(field, cells.at(cell, site), values, (cell * values.length) / cells.count);
  }
  return values;
}

/** A scalar key at the centre of each cell; failing that, the file's cell data; else `absent`. */
export function sampleKey(
  interior: Interior,
  key: keyof RegionEntry,
  absent: number,
  bound: Bound,
  time: number,
): Float64Array {
  const values = new Float64Array(interior.cells.count);
  return sampleKeyWith(interior, key, time, absent === 0 ? values : values.fill(absent), scalarWithin(bound));
}

/** Whether any cell has a value for a key. */
export function isGiven({ regions, cells }: Interior, key: keyof RegionEntry): boolean {
  return regions.lookUp(key).some(Boolean) || cells.own(key) !== undefined;
}

export function mayVary(fields: readonly FieldsByLabel[]): boolean {
  return fields.flat().some((field) => field?.variesInTime);
}

export function keysMayVary({ regions }: Interior, keys: readonly (keyof RegionEntry)[]): boolean {
  return mayVary(keys.map((key) => regions.fields(key)));
}
