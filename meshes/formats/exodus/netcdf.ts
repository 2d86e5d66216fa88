// Classic netCDF. The library reads the header; the values go straight into typed arrays.
import type { NetCDFReader } from "netcdfjs";
import { guarded, loadLibrary } from "../libraries.js";
import type { Scanner } from "../scanner.js";
import { type Variable, type Variables, WANTED } from "./variables.js";

const TYPES: Readonly<Record<string, readonly [bytes: number, read: (view: DataView, at: number) => number]>> = {
  char: [1, (view, at) => view.getUint8(at)],
  int: [4, (view, at) => view.getInt32(at)],
  float: [4, (view, at) => view.getFloat32(at)],
  double: [8, (view, at) => view.getFloat64(at)],
};

/** The library allocates whatever the header announces, so its counts are first held against the file's length. */
function checkCounts(scan: Scanner): void {
  const count = (what: string, bytesEach: number): number => scan.fitting(scan.uint32(), what, bytesEach);
  const skip = (what: string, bytesEach: number): number =>
    scan.take(4 * Math.ceil((count(what, bytesEach) * bytesEach) / 4));
  const list = (what: string, skipRest: () => unknown): void => {
    scan.take(4);
    for (let left = count(what, 8); left > 0; left--) {
      skip("letters", 1);
      skipRest();
    }
  };
  const attributes = (): void => list("attributes", () => skip("values", [1, 1, 1, 2, 4, 4, 8][scan.uint32()] ?? 8));
  scan.at = 8;
  list("dimensions", () => scan.take(4));
  attributes();
  list("variables", () => {
    skip("dimensions", 4);
    attributes();
    scan.take(scan.bytes[3] === 1 ? 12 : 16);
  });
}

export function classicVariables(scan: Scanner): Variables {
  const { bytes, file } = scan;
  Object.assign(scan, { isBinary: true, littleEndian: false });
  if (bytes[3] > 2) throw scan.error("the file is netCDF of the kind CDF-5", "Convert it with nccopy -k netCDF-4");
  checkCounts(scan);
  const library = loadLibrary<{ NetCDFReader: typeof NetCDFReader }>("netcdfjs");
  const {
    dimensions = [],
    variables = [],
    recordDimension,
  } = guarded(file, "netCDF", () => new library.NetCDFReader(bytes));
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const found = new Map<string, Variable>();
  let taken = 0;
  for (const variable of variables.filter(({ name }) => WANTED.test(name))) {
    const { name, type, record, offset } = variable;
    if (record && recordDimension.length === 0) continue;
    if (!Object.hasOwn(TYPES, type)) throw scan.error(`"${name}" has the type ${type}`);
    const [size, read] = TYPES[type];
    const shape = variable.dimensions.slice(record ? 1 : 0).map((id) => dimensions[id]?.size ?? Number.NaN);
    const count = shape.reduce((product, length) => product * length, 1);
    scan.at = offset + (record ? (recordDimension.length - 1) * (recordDimension.recordStep ?? 0) : 0);
    const from = scan.take(count * size);
    taken += count * size;
    if (taken > bytes.length) throw scan.error("the variables overlap");
    const values = new Float64Array(count);
    for (let k = 0; k < count; k++) values[k] = read(view, from + k * size);
    const attributes = variable.attributes as { name: string; value: unknown }[];
    found.set(name, { shape, values, elementType: `${attributes.find((one) => one.name === "elem_type")?.value}` });
  }
  return found;
}
