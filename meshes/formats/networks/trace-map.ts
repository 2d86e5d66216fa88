// Maps from a GIS: a geometry and a row of attributes for each feature.
import { InputError, listNames, type Place } from "../../../core/errors.js";
import type { Fracture, Network } from "../../meshing/network.js";
import { type Row, Table } from "../table.js";
import { warnOfNoData } from "../table-checks.js";
import { Attributes, warnOfMissingApertures } from "./attributes.js";
import type { NetworkFileOptions } from "./options.js";
import { withNetworkUnits } from "./units.js";

/** As in GeoJSON, and not yet checked. */
export interface Geometry {
  readonly type?: unknown;
  readonly coordinates?: unknown;
  readonly geometries?: unknown;
}

export interface MapFeature {
  readonly geometry: Geometry | null | undefined;
  readonly row: Row;
  readonly place: Place;
}

type Shape = Pick<Fracture, "points" | "holes"> & { readonly isPolygon: boolean };

function listOf(value: unknown, place: Place): unknown[] {
  if (Array.isArray(value)) return value;
  throw new InputError(place, "the geometry is damaged", "Export the map again");
}

function lineOf(positions: unknown, place: Place): number[] {
  return listOf(positions, place).flatMap((position) => {
    const [x, y, z = 0] = listOf(position, place);
    if ([x, y, z].every(Number.isFinite)) return [x, y, z] as number[];
    throw new InputError(place, "a coordinate is no finite number", "Export the map again");
  });
}

/** Nothing for points. */
function shapesOf(geometry: MapFeature["geometry"], place: Place, isNested = false): Shape[] {
  const { type, coordinates, geometries } = geometry ?? { type: "Point" };
  if (type === "GeometryCollection" && !isNested)
    return listOf(geometries, place).flatMap((part) => shapesOf(part as Geometry, place, true));
  const [, multi, kind] = /^(multi)?(point|linestring|polygon)$/i.exec(typeof type === "string" ? type : "") ?? [];
  if (!kind) throw new InputError(place, "the geometry is of an unknown type", "Export lines, with curves as segments");
  if (/point/i.test(kind)) return [];
  const parts = (multi ? listOf(coordinates, place) : [coordinates]).filter((part) => listOf(part, place).length > 0);
  return parts.map((part) => {
    if (/line/i.test(kind)) return { isPolygon: false, points: lineOf(part, place) };
    const [points, ...holes] = listOf(part, place).map((ring) => lineOf(ring, place));
    return { isPolygon: true, points, holes: holes.length > 0 ? holes : undefined };
  });
}

const hasHeight = ({ points }: Shape): boolean => points.some((value, k) => k % 3 === 2 && value !== 0);

/**
 * Lines are the fractures of a 2D model, or wells if the format says so. Polygons are fractures if they have heights.
 * `taken` are the columns of the table that hold the geometry.
 */
export function networkOfMap(
  written: Table,
  features: readonly MapFeature[],
  taken: readonly number[],
  options: NetworkFileOptions,
): Network {
  const { file } = written;
  const { format, onWarning } = options;
  const attributes = new Attributes(withNetworkUnits(written, options), taken, options);
  const shapes = features.map(({ geometry, place }) => shapesOf(geometry, place));
  const takesPolygons = format === "polygons" || shapes.flat().some((shape) => shape.isPolygon && hasHeight(shape));
  const lineKind = format === "wells" ? "well" : "trace";
  const flattens = lineKind === "trace" && !takesPolygons && shapes.flat().some(hasHeight);
  const leftOut: string[] = [];
  const fractures = features.flatMap(({ row, place }, k) => {
    const own = shapes[k].filter(({ isPolygon }) => takesPolygons || !isPolygon);
    if (own.length === 0) leftOut.push(place.key ?? `line ${place.line}`);
    return own.map(({ isPolygon, points, holes }): Fracture => {
      const kind = isPolygon ? "polygon" : lineKind;
      const placed = flattens ? points.map((value, at) => (at % 3 === 2 ? 0 : value)) : points;
      return { kind, points: placed, holes, ...attributes.of([row], kind === "well", place) };
    });
  });
  if (leftOut.length > 0)
    onWarning?.(`${file}: left out for being empty, a point or an area of the map: ${listNames(leftOut)}`);
  if (flattens)
    onWarning?.(`${file}: the lines are read as traces in 2D, without their heights; the format wells keeps those`);
  warnOfNoData(written, options);
  warnOfMissingApertures(file, fractures, options);
  return { source: file, fractures };
}

/** The same for features whose attributes are an object. They count from 1. */
export function networkOfFeatures(
  file: string,
  features: readonly { geometry?: Geometry | null; properties?: Readonly<Record<string, unknown>> | null }[],
  options: NetworkFileOptions,
): Network {
  const cellOf = (value: unknown): string =>
    typeof value === "string" ? value.trim() : Number.isFinite(value) ? `${value}` : "";
  const filled = features.flatMap(({ properties }) =>
    Object.entries(properties ?? {}).filter(([, value]) => cellOf(value)),
  );
  const names = [...new Set(filled.map(([name]) => name))];
  if (names.length > 1000)
    throw new InputError({ file }, `the features have ${names.length} attributes`, "Keep at most 1000");
  const all = features.map(({ geometry, properties }, k) => ({
    geometry,
    row: { line: k + 1, cells: names.map((name) => cellOf(properties?.[name])) },
    place: { file, key: `feature ${k + 1}` },
  }));
  const table = new Table(
    file,
    { line: 0, cells: names },
    all.map(({ row }) => row),
    [],
    ",",
  );
  return networkOfMap(table, all, [], options);
}

export function warnOfDegrees(file: string, { onWarning }: NetworkFileOptions): void {
  onWarning?.(
    `${file}: the coordinates seem to be longitude and latitude, and are taken as lengths; project the map, as to UTM`,
  );
}
