// `!FieldFE`: the cell data of a file, for the elements that it shares with the deck's mesh.
import { InputError, type Place, suggest } from "../../../core/errors.js";
import { countUpTo } from "../../../core/timeline.js";
import { Locator } from "../../../geometry/locate.js";
import { scannerOn } from "../../../meshes/formats/detect.js";
import { readBytes } from "../../../meshes/formats/files.js";
import { parseMesh, readElementData, readMesh } from "../../../meshes/formats/mesh-files.js";
import { fieldOnCells } from "../../../meshes/formats/msh/element-data.js";
import { centroidOf } from "../../../meshes/measure.js";
import { type CellField, type Mesh, simplices } from "../../../meshes/mesh.js";
import type { Field, Site } from "../../problem/fields/field.js";
import { cellFinder } from "./cell-finder.js";
import type { Reading } from "./reading.js";
import type { FieldValue } from "./schema.js";
import { sizeOfUnit } from "./units.js";

type Entry = FieldValue & { TYPE: "FieldFE" };

interface DataFile {
  /** The mesh whose cells the data are on: the file's own, or the deck's. */
  readonly holder: Mesh;
  readonly all: readonly { name: string; time: number; components: number; load(): CellField }[];
}

function readDataFile({ mesh_data_file: file, interpolation }: Entry, reading: Reading, place: Place): DataFile {
  if (/\.pvd$/i.test(file)) throw new InputError(place, "mortise takes no field from a .pvd", "Name a .vtu or .msh");
  const path = reading.origin.resolve(file);
  if (/\.vtu$/i.test(file)) {
    const holder = readMesh(path, { place });
    return { holder, all: holder.fields.map((field) => ({ ...field, time: 0, load: () => field })) };
  }
  const sections = readElementData(path, { place });
  const bytes = interpolation === "identic_mesh" ? undefined : readBytes(path, place);
  const holder = bytes && scannerOn(bytes, path).find("$Elements") >= 0 ? parseMesh(bytes, path) : reading.mesh;
  return { holder, all: sections.map((data) => ({ ...data, load: () => fieldOnCells(data, holder) })) };
}

/** Gives the cell of `holder` that is the asking element or boundary side; −1 if it has none there. */
function matcher(holder: Mesh, { mesh, isOnBoundary }: Reading, place: Place): (site: Site) => number {
  const finders: ReturnType<typeof cellFinder>[] = [];
  const locators: Locator[] = [];
  const point = new Float64Array(3);
  return (site) => {
    if (holder === mesh && !isOnBoundary) return site.cell;
    const dim = site.dim - Number(isOnBoundary);
    if (isOnBoundary) point.set([site.x, site.y, site.z]);
    else centroidOf(simplices(mesh, dim), site.cell, point);
    finders[dim] ??= cellFinder(holder, dim);
    const cell = finders[dim](point);
    if (cell >= 0 || dim === 0 || holder === mesh || holder.cells[dim].count === 0) return cell;
    locators[dim] ??= new Locator(simplices(holder, dim));
    if (locators[dim].nearest(point[0], point[1], point[2], 1e-12 * Math.hypot(...point)) < 0) return -1;
    const remedy = "Give data on the deck's own mesh; mortise transfer moves them there";
    throw new InputError(place, `the file's mesh has other elements at (${point.join(", ")})`, remedy);
  };
}

/** Of several times in the file, the latest that has come holds. */
export function elementField(value: Entry, reading: Reading): Field {
  const { origin, keyPath, clock, isOnBoundary } = reading;
  const { mesh_data_file: file, field_name: name, time_unit, read_time_shift = 0 } = value;
  const place = origin.at(...keyPath);
  const { holder, all } = readDataFile(value, reading, place);
  const steps = all.filter((data) => data.name === name).sort((one, other) => one.time - other.time);
  if (steps.length === 0) {
    const names = [...new Set(all.map((data) => data.name))];
    throw new InputError(place, `${file} has no element data "${name}"`, suggest(name, names));
  }
  const unit = time_unit === undefined ? clock.unit : sizeOfUnit(time_unit, place);
  const times = steps.map(({ time }) => time * unit - clock.seconds(read_time_shift));
  const { components } = steps[0];
  const cellAt = matcher(holder, reading, place);
  let loaded: { step: number; field: CellField } | undefined;
  const at: Field["at"] = (site, k = 0) => {
    const step = Math.max(0, countUpTo(times, site.t) - 1);
    if (loaded?.step !== step) loaded = { step, field: steps[step].load() };
    const cell = cellAt(site);
    const found = cell < 0 ? NaN : loaded.field.values[site.dim - Number(isOnBoundary)][components * cell + k];
    if (!Number.isNaN(found)) return found;
    if (value.default_value !== undefined) return value.default_value;
    const fault = `${file} has no "${name}" at (${site.x}, ${site.y}, ${site.z})`;
    throw new InputError(place, fault, "Give data for every element of the region, or a default_value");
  };
  return { place, components, variesInTime: steps.length > 1, at };
}
