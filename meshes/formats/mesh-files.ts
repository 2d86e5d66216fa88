// Reading and writing meshes in any format.
import { InputError, type Place } from "../../core/errors.js";
import { type RunOptions, report } from "../../core/run-options.js";
import type { Mesh } from "../mesh.js";
import { parserFor, scannerOn } from "./detect.js";
import { paths, readBytes, writeFile } from "./files.js";
import type { ElementData } from "./msh/element-data.js";
import { parseMshData } from "./msh/reader.js";
import { formatMsh } from "./msh/writer.js";
import { Reading } from "./reading.js";
import { formatVtu } from "./vtu-writer.js";

export interface ReadOptions extends RunOptions {
  /** Where the user named the file, for the error if it is missing. */
  readonly place?: Place;
  /** In a VTK file: the cell data that number the regions. */
  readonly regionArray?: string;
}

function parse(bytes: Uint8Array, reading: Reading, options: ReadOptions): Mesh {
  const { regionArray: name } = options;
  if (name !== undefined) reading.regionArray = { name, isTaken: false };
  const scan = scannerOn(bytes, reading.file);
  const mesh = parserFor(scan)(scan, reading);
  if (reading.regionArray && !reading.regionArray.isTaken) {
    throw new InputError(
      { file: reading.file },
      "only VTK files have an array of regions to choose",
      "Leave that setting out",
    );
  }
  for (const warning of reading.warnings) options.onWarning?.(`${reading.file}: ${warning}`);
  return mesh;
}

/** The mesh in the bytes of a file in any format that is read. Messages use `name`. It needs no file system. */
export function parseMesh(bytes: Uint8Array, name: string, options: ReadOptions = {}): Mesh {
  return parse(bytes, new Reading(name), options);
}

/** A mesh, what else was found out about its file, and the paths of all the files that were read. */
export function readMeshFile(
  path: string,
  options: ReadOptions = {},
): { mesh: Mesh; reading: Reading; files: string[] } {
  report(options, "read", 0);
  const files = [path];
  const reading = new Reading(path, (name, place) => {
    const file = paths().resolve(paths().dirname(place.file), name.replaceAll("\\", "/"));
    files.push(file);
    return { file, bytes: readBytes(file, place) };
  });
  return { mesh: parse(readBytes(path, options.place), reading, options), reading, files };
}

/** Reads an MSH, VTK, STL, OBJ, Medit, AVS, Exodus or GOCAD file. Cells of other shapes become simplices, which keep the cell's tag. */
export function readMesh(path: string, options: ReadOptions = {}): Mesh {
  return readMeshFile(path, options).mesh;
}

/** Each field of an MSH file's $ElementData at each of its times, by element tag. The file need hold no mesh. */
export function readElementData(path: string, options: ReadOptions = {}): ElementData[] {
  return parseMshData(scannerOn(readBytes(path, options.place), path));
}

export const MESH_FORMATS = ["vtu", "msh22", "msh41"] as const;
export type MeshFormat = (typeof MESH_FORMATS)[number];

export interface WriteOptions {
  /** By default `vtu` for a name that ends in .vtu, and `msh41` for .msh. */
  readonly format?: MeshFormat;
  /** By default VTU is binary and MSH is text. Neither loses a bit. */
  readonly binary?: boolean;
}

/** The format that a file of this name is written in. */
export function formatFor(path: string, format?: MeshFormat): MeshFormat {
  const chosen = format ?? (/\.vtu$/i.test(path) ? "vtu" : /\.msh$/i.test(path) ? "msh41" : undefined);
  if (chosen && MESH_FORMATS.includes(chosen)) return chosen;
  const remedy = `End the name with .vtu or .msh, or choose one of the formats ${MESH_FORMATS.join(", ")}`;
  throw new InputError({ file: path }, "a mesh cannot be written in this format", remedy);
}

/** The bytes of a mesh file, in parts. It needs no file system. */
export function formatMesh(
  mesh: Mesh,
  format: MeshFormat,
  { binary }: Pick<WriteOptions, "binary"> = {},
): Uint8Array[] {
  if (format === "vtu") return formatVtu(mesh, { ascii: binary === false });
  return formatMsh(mesh, { version: format === "msh22" ? 2.2 : 4.1, binary });
}

/** Writes a `.vtu` or `.msh` file, with the regions and cell data. */
export function writeMesh(path: string, mesh: Mesh, options: WriteOptions = {}): void {
  writeFile(path, formatMesh(mesh, formatFor(path, options.format), options));
}
