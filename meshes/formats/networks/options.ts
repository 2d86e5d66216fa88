import type { Place } from "../../../core/errors.js";
import type { UnitOptions } from "../table-checks.js";

/** What the rows of a CSV file may be, where the file does not say. */
export const NETWORK_FORMATS = [
  "segments",
  "polylines",
  "polygons",
  "ellipses",
  "ellipses-degrees",
  "wells",
  "fracpaq",
] as const;

/** dfnWorks changed the meaning of its angles in version 2.9.5, and its files carry no version. */
export const DFNWORKS_ANGLES = ["current", "old"] as const;
export type NetworkFormat = (typeof NETWORK_FORMATS)[number];

export interface NetworkFileOptions extends UnitOptions {
  /** What the rows of a table are, where it does not say. */
  readonly format?: NetworkFormat;
  /** `current`, as since dfnWorks 2.9.5, or `old`. */
  readonly dfnworksAngles?: (typeof DFNWORKS_ANGLES)[number];
  /** Where the user named the file, for the error if it is missing. */
  readonly place?: Place;
}

/** The most vertices that a file may ask to be computed for one ellipse. */
export const MAX_ELLIPSE_VERTICES = 10_000;

/** The remedy for a file that can be read in several ways. */
export function chooseFormat(...formats: readonly NetworkFormat[]): string {
  return `Say which with --format, or with the key format in a problem file: ${formats.join(" or ")}`;
}
