// What the header of a network may call its columns.
import type { Table } from "../table.js";
import { AXIS_NAMES, columnKey, DEPTH_NAMES } from "../table-columns.js";
import { PROPERTY_SPELLINGS } from "./properties.js";

export const AXES = ["x", "y", "z"];
const withIds = (...names: string[]): string[] => names.flatMap((name) => [name, `${name}_id`, `${name}_name`]);
/** Columns of ids that also tell the kind. */
export const FRACTURE_ID = withIds("fracture", "frac");
export const WELL_ID = [...withIds("well", "borehole", "drillhole", "hole"), "bh_id"];
export const ID = ["id", "fid", ...FRACTURE_ID, ...WELL_ID, ...withIds("trace")];
export const SET = ["set", "set_name", "family", "name"];
export const DIP_DIRECTION = ["dip_direction", "dip_dir", "dip_azimuth", "dip_azi", "dip_az"];
export const AZIMUTH = ["azimuth", "azi", "azim", "az", "azm", "bearing", "trend", "hazi", "azim_gn", "azim_tn"];
export const INCLINATION = ["inclination", "inc", "incl", "devi", "drift_angle"];
export const ANGLES = ["dip", "strike", ...DIP_DIRECTION, ...AZIMUTH, ...INCLINATION];
export const MEASURED_DEPTH = ["md", "measured_depth", "depth", "at", "dept"];
export const LENGTH = ["length", "trace_length"];
export const HOLE_LENGTH = ["length", "total_depth", "max_depth", "eoh", "td", "depth"];
export const TOP = ["top", "top_z", "z_top", "top_elevation", "top_depth", "screen_top"];
export const BOTTOM = ["bottom", "bottom_z", "z_bottom", "bottom_elevation", "bottom_depth", "screen_bottom", "base"];
/** What the two ends of a segment may be called, before or after the axis. */
const ENDS = [
  ["start", "end"],
  ["begin", "end"],
  ["from", "to"],
  ["a", "b"],
  ["s", "e"],
];
/** The names of x, y and z. A depth stands for z only where there is none. */
const SPELT_AXES = [AXIS_NAMES[0], AXIS_NAMES[1], [...AXIS_NAMES[2], ...DEPTH_NAMES]];
const ofEnd = (end: string, axis: readonly string[]): string[] =>
  axis.flatMap((name) => [`${end}_${name}`, `${name}_${end}`]);
const ofPoint = (axis: readonly string[]): string[] =>
  axis.flatMap((name) => [name, ...["pt", "c", "centre", "center", "collar"].flatMap((end) => ofEnd(end, [name]))]);

const LENGTHS = [
  ...["radius", "diameter", ...MEASURED_DEPTH, ...LENGTH, ...HOLE_LENGTH, ...TOP, ...BOTTOM],
  ...SPELT_AXES.flatMap((axis) => [...ofPoint(axis), ...[...ENDS.flat(), "mid"].flatMap((end) => ofEnd(end, axis))]),
];
const LENGTH_KEYS = new Set(LENGTHS.map(columnKey));

export function isLength(name: string): boolean {
  return LENGTH_KEYS.has(columnKey(name).replace(/\d+$/, ""));
}

export function isDepth(name: string | undefined): boolean {
  return DEPTH_NAMES.some((depth) => columnKey(name ?? "").includes(depth));
}

const GEOMETRY = ["wkt", "geometry", "geom", "wkt_geom", "the_geom", "shape"];

/** The names that tell our header from a title. */
export const NETWORK_COLUMNS: readonly string[] = [
  ...ID,
  ...SET,
  ...ANGLES,
  ...PROPERTY_SPELLINGS,
  ...GEOMETRY,
  "kind",
  ...LENGTHS,
  ...SPELT_AXES.flat().flatMap((name) => [0, 1, 2, 3, 4].map((k) => `${name}${k}`)),
];

/** The columns of x, y and z; −1 for a z that the file lacks. */
export type VertexColumns = readonly number[];

function isWhole(vertices: readonly VertexColumns[]): boolean {
  return vertices.length > 0 && vertices.every(([x, y]) => x >= 0 && y >= 0);
}

function numberedColumns(table: Table): VertexColumns[] {
  const keys = new Map(table.header?.map((name, column) => [columnKey(name), column]));
  const stems = new Set([...keys.keys()].flatMap((key) => /^(\D+)\d+$/.exec(key)?.[1] ?? []));
  const [x = "x", y = "y", z] = SPELT_AXES.map((axis) => axis.map(columnKey).find((name) => stems.has(name)));
  const numbered: VertexColumns[] = [];
  for (let k = keys.has(`${x}0`) ? 0 : 1; keys.has(`${x}${k}`); k++) {
    const columnOf = (axis: string): number => keys.get(`${axis}${k}`) ?? table.require(`${axis}${k}`);
    numbered.push([columnOf(x), columnOf(y), z ? columnOf(z) : -1]);
  }
  return numbered;
}

/** The columns of each vertex, if the header names any. */
export function vertexColumns(table: Table): VertexColumns[] {
  const columnsOf = (end: string): VertexColumns => SPELT_AXES.map((axis) => table.column(...ofEnd(end, axis)));
  const segments = ENDS.map((names) => {
    const ends = names.map(columnsOf);
    if (isWhole(ends) && ends.some(([, , z]) => z >= 0))
      for (const end of names) table.require(...ofEnd(end, SPELT_AXES[2]));
    return ends;
  });
  const single = [SPELT_AXES.map((axis) => table.column(...ofPoint(axis)))];
  const hasAzimuth = table.column(...LENGTH) >= 0 && table.column(...AZIMUTH, "strike") >= 0;
  const anchors = hasAzimuth ? ["start", "begin", "from", "mid"].map((end) => [columnsOf(end)]) : [];
  return [numberedColumns(table), ...segments, single, ...anchors].find(isWhole) ?? [];
}
