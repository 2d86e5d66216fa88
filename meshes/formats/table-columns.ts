// What people call the columns of their tables.

const BRACKETED = /(?<=.)[[(]([^[\]()]*)[\])]$/;
/** A unit after the name, as in x_m or conductivity_m_s. Alone, "s" and "d" follow only a time: x_s is a start. */
const SUFFIXED =
  /(?<=[^\s_])[\s_]+((?:[ckmuµ]?m|ft|l)[23]?(?:[_/]|_per_)(?:s|h|d|day|yr)|[ckmuµ]?m2?|masl|ft|feet|deg|degrees|rad)$/i;
const TIME_SUFFIXED =
  /(?<=^(?:t|time|elapsed|elapsed[\s_]time))[\s_]+(s|sec|seconds|min|minutes|h|hr|hours|d|days?|yr|years)$/i;

function splitUnit(name: string): [stem: string, unit: string | undefined] {
  const bracketed = BRACKETED.exec(name);
  if (bracketed) return [name.slice(0, bracketed.index), bracketed[1]];
  const found = name.length > 200 ? null : (SUFFIXED.exec(name) ?? TIME_SUFFIXED.exec(name));
  return found ? [name.slice(0, found.index), found[1].replace(/_per_|_/i, "/")] : [name, undefined];
}

/** The unit that a column's name ends in. */
export function unitInName(name: string): string | undefined {
  return splitUnit(name)[1];
}

/** What is left of a column's name without case, blanks, hyphens, underscores and its unit. */
export function columnKey(name: string): string {
  return splitUnit(name.normalize("NFC").toLowerCase())[0].replace(/[\s_-]/g, "");
}

/** The names of x, y and z, the plainest first. */
export const AXIS_NAMES: readonly (readonly string[])[] = [
  ["x", "easting", "east", "x_coord", "utm_e", "utm_x", "x_utm", "utm_easting"],
  ["y", "northing", "north", "y_coord", "utm_n", "utm_y", "y_utm", "utm_northing"],
  ["z", "elevation", "elev", "z_coord", "altitude", "rl"],
];
/** These grow downwards. */
export const DEPTH_NAMES: readonly string[] = ["depth", "tvdss", "tvd"];

/** Whether a column's name suggests a vertical coordinate. */
export function looksLikeHeight(name: string): boolean {
  return /elev|altitude|depth|height|^tvd|^(z|rl|alt|level|masl|top|bottom)\d*$/.test(columnKey(name));
}

/** Whether a column may hold names, which may start with "#". */
export function holdsNames(name: string): boolean {
  return /(name|id|label|no|number)$|^(set|family|well|(bore|drill)?hole|station|point|sample|fracture|fault|trace)$/.test(
    columnKey(name),
  );
}
