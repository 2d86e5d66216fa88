// Which reader a file needs, by its content where that tells and else by its name.

import { InputError } from "../../core/errors.js";
import type { Mesh } from "../mesh.js";
import { AVS_START, parseAvs } from "./avs.js";
import { gunzip } from "./compression.js";
import { isNetcdf, parseExodus } from "./exodus/reader.js";
import { parseGocad } from "./gocad.js";
import { isBinaryMedit, parseMedit } from "./medit.js";
import { parseMsh } from "./msh/reader.js";
import { parseObj } from "./obj.js";
import type { Reading } from "./reading.js";
import { Scanner } from "./scanner.js";
import { hasBinaryStlLength, parseStl } from "./stl.js";
import { decodeText, utf16Kind } from "./text.js";
import { parseLegacyVtk } from "./vtk/legacy.js";
import { parseVtkXml } from "./vtk/xml-reader.js";

type Parser = (scan: Scanner, reading: Reading) => Mesh;

const START_BYTES = 1 << 14;
/** netCDF and TIFF, whose zeros might pass for UTF-16. */
const BINARY_START = /^(CDF|\x89HDF|II[*+]|MM\0)/;
const GZIP_MAX_RATIO = 1040;

const BY_START: readonly (readonly [RegExp, Parser])[] = [
  [/^#\s*vtk\s+DataFile/i, parseLegacyVtk],
  [/^</, parseVtkXml],
  [/^solid\b/i, parseStl],
  [/^(#[^\r\n]*[\r\n]\s*)*GOCAD\s/i, parseGocad],
  [AVS_START, parseAvs],
  [/^[ \t]*\$(MeshFormat|NOD)\b/im, parseMsh],
  [/^[ \t]*MeshVersionFormatted\b/im, parseMedit],
  [/^v[ \t]+[-+.\d]/m, parseObj],
];
const BY_NAME: readonly (readonly [RegExp, Parser])[] = [
  [/\.stl(\.gz)?$/i, parseStl],
  [/\.obj(\.gz)?$/i, parseObj],
];
/** Files that are often taken for a mesh that can be read, tested on the name and the start of the content. */
const OTHERS: readonly (readonly [RegExp, string, string])[] = [
  [/^[^\n]*\n$/, "the file is empty", "Export the mesh again"],
  [/\nversion https:\/\/git-lfs/, "the file is only a pointer of Git LFS", "Fetch the mesh with git lfs pull"],
  [/^[^\n]*\.(geo|step|stp|brep)\n/i, "the file is a geometry, not a mesh", "Mesh it with Gmsh"],
  [
    /^[^\n]*\.(csv|fab|geojson|shp|wkt)\n/i,
    "the file is a table or a network, not a mesh",
    "Mesh it with mortise mesh",
  ],
  [/^[^\n]*\.inp\n\*/i, "the file is a mesh of Abaqus, not of AVS", "Convert it to VTU, with meshio for one"],
  [/^[^\n]*\.msh\n\(/i, "the file is a mesh of ANSYS Fluent, not of Gmsh", "Convert it to VTU, with meshio for one"],
];

/** The file's last bytes state its unpacked size, and no more than that is unpacked. */
function unzipped(bytes: Uint8Array, file: string): Uint8Array {
  const size = new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true);
  try {
    return gunzip(bytes, Math.min(size, GZIP_MAX_RATIO * bytes.length));
  } catch {
    const fault = "the gzip file is damaged, has several parts, or holds more than 4 GiB";
    throw new InputError({ file }, fault, "Unpack it, or copy it again");
  }
}

/** A scanner on the file's content, unpacked, and in UTF-8 if an editor has saved it as UTF-16. */
export function scannerOn(content: Uint8Array, file: string): Scanner {
  const isZipped = content.length > 18 && content[0] === 0x1f && content[1] === 0x8b && content[2] === 8;
  const bytes = isZipped ? unzipped(content, file) : content;
  const isWide =
    utf16Kind(bytes) !== undefined &&
    !hasBinaryStlLength(bytes) &&
    !BINARY_START.test(String.fromCharCode(...bytes.subarray(0, 4)));
  return new Scanner(isWide ? new TextEncoder().encode(decodeText(bytes, file)) : bytes, file);
}

export function parserFor(scan: Scanner): Parser {
  const { file, bytes, at } = scan;
  if (isNetcdf(scan)) return parseExodus;
  if (isBinaryMedit(scan)) return parseMedit;
  if (hasBinaryStlLength(bytes)) return parseStl;
  const start = scan.text(at, at + START_BYTES).trimStart();
  const found = BY_START.find(([mark]) => mark.test(start)) ?? BY_NAME.find(([mark]) => start && mark.test(file));
  if (found) return found[1];
  const [, fault, remedy] = OTHERS.find(([mark]) => mark.test(`${file}\n${start}`)) ?? [];
  const formats =
    "Give a file in one of the formats MSH, VTU, legacy VTK, STL, OBJ, Medit, AVS UCD, Exodus II or GOCAD";
  throw new InputError({ file }, fault ?? "the file does not start as any known mesh format does", remedy ?? formats);
}
