// The frames of one field in a `.msh`, `.vtu` or `.pvd`.
import { InputError, type Place, suggest } from "../../../core/errors.js";
import { scannerOn } from "../../../meshes/formats/detect.js";
import { paths, readBytes } from "../../../meshes/formats/files.js";
import { parseMesh, readElementData } from "../../../meshes/formats/mesh-files.js";
import { fieldOnCells } from "../../../meshes/formats/msh/element-data.js";
import { decodeText } from "../../../meshes/formats/text.js";
import type { CellField, Mesh } from "../../../meshes/mesh.js";
import type { FieldValue } from "./common-schema.js";
import type { Reading } from "./reading.js";

export type FileEntry = FieldValue & { TYPE: "FieldFE" };

export interface DataFile {
  /** The mesh whose cells the data are on: the file's own, or the deck's. */
  readonly holder: Mesh;
  /** By ascending time, in the file's unit. */
  readonly frames: readonly { readonly time: number; load(): CellField }[];
}

function missing(place: Place, file: string, name: string, all: readonly { name: string }[]): InputError {
  const names = [...new Set(all.map((data) => data.name))];
  return new InputError(place, `${file} has no element data "${name}"`, suggest(name, names));
}

/** The file with its section of native data in the place of its cell data; none if it has no such section. */
function nativeAsCellData(bytes: Uint8Array): Uint8Array | undefined {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const [from, to] = [buffer.indexOf("<Flow123dData"), buffer.indexOf("</Flow123dData>")];
  if (from < 0 || to < from) return undefined;
  const rest = to + "</Flow123dData>".length;
  const section = buffer
    .toString("latin1", from, rest)
    .replaceAll("Flow123dData", "CellData")
    .replace(/NumberOfComponents="\d+"/g, "")
    .replaceAll("n_dofs_per_element", "NumberOfComponents");
  const before = buffer.toString("latin1", 0, from).replace(/(?<=<\/?)CellData/g, "Unread");
  return Buffer.concat([Buffer.from(before + section, "latin1"), buffer.subarray(rest)]);
}

/** Native data are a value for each element, or for each of its corners. */
function meanOfCorners(field: CellField, place: Place): CellField {
  const { components } = field;
  if (components === 1) return field;
  const values = field.values.map((all, dim) => {
    if (all.length > 0 && (components > 4 || components <= dim))
      throw new InputError(place, `mortise lacks native data of ${components} unknowns an element`, "Give cell data");
    return Float64Array.from({ length: all.length / components }, (_, cell) =>
      all.subarray(components * cell, components * cell + dim + 1).reduce((sum, value) => sum + value / (dim + 1), 0),
    );
  });
  return { ...field, components: 1, values };
}

function readVtu(path: string, { field_name: name, input_discretization }: FileEntry, place: Place): [Mesh, CellField] {
  const bytes = readBytes(path, place);
  const mesh = parseMesh(bytes, path);
  const plain = mesh.fields.find((field) => field.name === name);
  const renamed = plain && input_discretization !== "native_data" ? undefined : nativeAsCellData(bytes);
  const native = renamed && parseMesh(renamed, path).fields.find((field) => field.name === name);
  const field = native ? meanOfCorners(native, place) : plain;
  if (!field) throw missing(place, path, name, mesh.fields);
  return [mesh, field];
}

function readCollection(path: string, entry: FileEntry, { origin }: Reading, place: Place): DataFile {
  const listed = (decodeText(readBytes(path, place), path).match(/<DataSet\b[^>]*>/g) ?? []).map((tag) => ({
    time: Number(/timestep="([^"]*)"/.exec(tag)?.[1]),
    file: origin.resolve(paths().resolve(paths().dirname(path), /file="([^"]*)"/.exec(tag)?.[1] ?? "")),
  }));
  if (listed.length === 0 || listed.some(({ time }) => Number.isNaN(time)))
    throw new InputError(place, `${path} lists no frames with times`, "Name a .pvd of results");
  const [holder] = readVtu(listed[0].file, entry, place);
  const load = (file: string): CellField => {
    const [mesh, field] = readVtu(file, entry, place);
    if (mesh.cells.every(({ count }, dim) => count === holder.cells[dim].count)) return field;
    throw new InputError(place, `${file} has another mesh than the first frame`, "Give all frames on one mesh");
  };
  return { holder, frames: listed.map(({ time, file }) => ({ time, load: () => load(file) })) };
}

function readFrames(entry: FileEntry, reading: Reading, place: Place): DataFile {
  const path = reading.origin.resolve(entry.mesh_data_file);
  if (/\.pvd$/i.test(path)) return readCollection(path, entry, reading, place);
  if (/\.vtu$/i.test(path)) {
    const [holder, field] = readVtu(path, entry, place);
    return { holder, frames: [{ time: 0, load: () => field }] };
  }
  const sections = readElementData(path, { place });
  const bytes = entry.interpolation === "identic_mesh" ? undefined : readBytes(path, place);
  const holder = bytes && scannerOn(bytes, path).find("$Elements") >= 0 ? parseMesh(bytes, path) : reading.regions.mesh;
  const named = sections.filter(({ name }) => name === entry.field_name);
  if (named.length === 0) throw missing(place, entry.mesh_data_file, entry.field_name, sections);
  return { holder, frames: named.map((data) => ({ time: data.time, load: () => fieldOnCells(data, holder) })) };
}

export function readDataFile(entry: FileEntry, reading: Reading, place: Place): DataFile {
  const { holder, frames } = readFrames(entry, reading, place);
  return { holder, frames: frames.toSorted((one, other) => one.time - other.time) };
}
