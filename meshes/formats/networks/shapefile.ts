// ESRI's shapefile: the geometry in `.shp`, and beside it the attributes in `.dbf` and the projection in `.prj`.
import { InputError } from "../../../core/errors.js";
import type { Network } from "../../meshing/network.js";
import { damaged, guarded, loadLibrary } from "../libraries.js";
import { decodeBytes } from "../text.js";
import type { NetworkFileOptions } from "./options.js";
import { PROPERTY_SPELLINGS } from "./properties.js";
import { type Geometry, networkOfFeatures, warnOfDegrees } from "./trace-map.js";

interface Shpjs {
  parseShp(bytes: Uint8Array): (Geometry | null)[];
  parseDbf(bytes: Uint8Array, encoding?: string): Record<string, unknown>[];
}

/** Gives the file with this extension that lies beside the `.shp`, if there is one. */
export type Companions = (extension: string) => Uint8Array | undefined;

const MAGIC = 9994;
const HEADER_BYTES = 100;
/** dBASE cuts the names of columns to this length. */
const NAME_LENGTH = 10;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export function isShapefile(bytes: Uint8Array): boolean {
  return bytes.length >= HEADER_BYTES && viewOf(bytes).getInt32(0) === MAGIC;
}

/** The library stops at a broken record without a word, so the records must be seen to fill the file. */
function checkRecords(bytes: Uint8Array, file: string): void {
  const view = viewOf(bytes);
  let at = HEADER_BYTES;
  while (at + 8 <= bytes.length) at += 8 + 2 * view.getUint32(at + 4);
  if (at !== bytes.length || at !== 2 * view.getUint32(24)) throw damaged(file, "shape", "its records do not fill it");
}

function attributesIn(
  library: Shpjs,
  table: Uint8Array,
  count: number,
  encoding: string,
  file: string,
): Record<string, unknown>[] {
  const rows = viewOf(table).getUint32(4, true);
  if (rows !== count)
    throw new InputError({ file }, `its .dbf has ${rows} rows for ${count} shapes`, "Export the map again");
  const whole = (name: string): string =>
    PROPERTY_SPELLINGS.find(
      (known) =>
        known.length > NAME_LENGTH &&
        known.slice(0, NAME_LENGTH) === name.toLowerCase() &&
        !known.startsWith("hydraulic"),
    ) ?? name;
  return library
    .parseDbf(table, encoding)
    .map((row) => Object.fromEntries(Object.entries(row).map(([name, value]) => [whole(name), value])));
}

export function parseShapefile(
  bytes: Uint8Array,
  file: string,
  companions: Companions,
  options: NetworkFileOptions,
): Network {
  checkRecords(bytes, file);
  const library = loadLibrary<Shpjs>("shpjs", "../lib/index.js"); // Its CommonJS build runs only in a browser.
  const [table, page, projection] = ["dbf", "cpg", "prj"].map(companions);
  const shapes = guarded(file, "shape", () => library.parseShp(bytes));
  const encoding = page ? decodeBytes(page).trim() : "utf-8";
  const rows = table && guarded(file, "dBASE", () => attributesIn(library, table, shapes.length, encoding, file));
  const system = projection ? decodeBytes(projection) : "";
  if (/^\s*GEOG/.test(system)) warnOfDegrees(file, options);
  else if (/UNIT\["[^"]*f(oo|ee)t/i.test(system))
    options.onWarning?.(`${file}: the coordinates are in feet, and are not converted`);
  return networkOfFeatures(
    file,
    shapes.map((geometry, k) => ({ geometry, properties: rows?.[k] })),
    options,
  );
}
