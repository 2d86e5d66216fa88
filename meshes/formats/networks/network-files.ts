import { InputError } from "../../../core/errors.js";
import { coordinatesOf } from "../../../core/vectors.js";
import type { Network } from "../../meshing/network.js";
import { fileSystem, readBytes, writeFile } from "../files.js";
import { parseTable, type Table } from "../table.js";
import { warnOfNoData } from "../table-checks.js";
import { codePageWarning, decodeText } from "../text.js";
import { isDepth, NETWORK_COLUMNS, vertexColumns } from "./columns.js";
import { formatNetwork } from "./csv-writer.js";
import { isDfnWorks, parseDfnWorks } from "./dfnworks.js";
import { isFab, parseFab } from "./fracman.js";
import { isGeoJson, parseGeoJson } from "./geojson.js";
import { networkByNames } from "./network-csv.js";
import { chooseFormat, type NetworkFileOptions } from "./options.js";
import { hasEllipseHeader, networkByPlaces } from "./porepy.js";
import { PROPERTY_SPELLINGS } from "./properties.js";
import { type Companions, isShapefile, parseShapefile } from "./shapefile.js";
import { isSurvey, surveyPath } from "./survey.js";
import { withNetworkUnits } from "./units.js";
import { isWkt, parseWkt } from "./wkt.js";

function surveyedWell(table: Table, options: NetworkFileOptions): Network {
  const { points } = surveyPath(table, [0, 0, 0], undefined, options);
  options.onWarning?.(`${table.file}: the survey starts at (0, 0, 0); under wells in a problem file it takes a collar`);
  return {
    source: table.file,
    fractures: [{ kind: "well", points: coordinatesOf(points), place: { file: table.file } }],
  };
}

function networkOfTable(table: Table, options: NetworkFileOptions): Network {
  const vertices = options.format?.startsWith("ellipses") ? [] : vertexColumns(table);
  const hasElevation = vertices.length > 1 || (vertices[0]?.[2] >= 0 && !isDepth(table.header?.[vertices[0][2]]));
  const listsCollars = vertices.length > 0 && table.column("md", "measured_depth", "tvd") < 0;
  if (isSurvey(table) && !hasElevation && !listsCollars) return surveyedWell(table, options);
  if (vertices[0]?.join() === "0,1,2" && vertices.length === 1 && !options.format && hasEllipseHeader(table)) {
    const fault = "the rows are ellipses, whose angles may be in radians or in degrees";
    throw table.error(table.rows[0], fault, chooseFormat("ellipses", "ellipses-degrees"));
  }
  // A header of nothing but x0, y0, z0, … above PorePy's polygons leaves them PorePy's, with their domain line.
  const isBare =
    vertices.length > 2 &&
    table.header?.every((name) => /^([xyz]_?\d+|\.\.\.|…)$/i.test(name)) &&
    vertices[0].join() === "0,1,2";
  if (isBare) return networkByPlaces(table, { ...options, format: options.format ?? "polygons" });
  if (vertices.length > 0) return networkByNames(table, vertices, options);
  const property = table.header?.[table.column(...PROPERTY_SPELLINGS, "set")];
  if (property === undefined) return networkByPlaces(table, options);
  const fault = `the column "${property}" can be read only if the header names the coordinates too`;
  throw table.error(undefined, fault, "Call them x0, y0, z0, x1, y1, z1, …, or x, y, z");
}

function parseText(text: string, file: string, options: NetworkFileOptions): Network {
  const isOwn = text.startsWith("# mortise network"); // Its names of sets may look like anything.
  if (isGeoJson(text)) return parseGeoJson(text, file, options);
  if (!isOwn && isWkt(text)) return parseWkt(text, file, options);
  if (!isOwn && (isFab(text) || isDfnWorks(text))) {
    if (options.format)
      throw new InputError({ file }, "the file is no table, and says what it holds", "Leave out the format");
    return isFab(text) ? parseFab(text, file, options) : parseDfnWorks(text, file, options);
  }
  const table = parseTable(text, file, { columns: NETWORK_COLUMNS, ragged: true, onWarning: options.onWarning });
  if (table.rows.length === 0) return { source: file, fractures: [] };
  const network = networkOfTable(withNetworkUnits(table, options), options);
  if (!isOwn) warnOfNoData(table, options);
  return network;
}

function networkOfBytes(bytes: Uint8Array, file: string, companions: Companions, options: NetworkFileOptions): Network {
  const isShapes = isShapefile(bytes);
  const network = isShapes
    ? parseShapefile(bytes, file, companions, options)
    : parseText(decodeText(bytes, file), file, options);
  const warning = codePageWarning(
    bytes,
    network.fractures.flatMap(({ set }) => set ?? []),
  );
  if (warning && !isShapes) options.onWarning?.(`${file}: ${warning}`);
  if (network.fractures.length > 0) return network;
  throw new InputError(
    { file },
    "the file holds no fracture",
    "Give a table, a trace map, or a dfnWorks or FracMan file",
  );
}

/** Reads a network from a file's content. The content decides the format, not the name. */
export function parseNetwork(content: Uint8Array | string, file: string, options: NetworkFileOptions = {}): Network {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  return networkOfBytes(bytes, file, () => undefined, options);
}

/** Reads our own CSV, PorePy's, dfnWorks' polygons, ellipses and rectangles, FracMan's `.fab`, or a trace map. */
export function readNetwork(path: string, options: NetworkFileOptions = {}): Network {
  const companions: Companions = (extension) => {
    const candidates = [extension, extension.toUpperCase()].map((ending) => path.replace(/(\.\w+)?$/, `.${ending}`));
    const found = candidates.find(fileSystem().existsSync);
    return found === undefined ? undefined : readBytes(found);
  };
  return networkOfBytes(readBytes(path, options.place), path, companions, options);
}

/** Writes our own CSV. */
export function writeNetwork(path: string, network: Network): void {
  writeFile(path, formatNetwork(network));
}
