import type { Place } from "../../../core/errors.js";
import type { UnitOptions } from "../../../meshes/formats/table-checks.js";
import type { SECONDS } from "../../../meshes/formats/units.js";
import type { Ground } from "../ground.js";

/** Where and when a field is asked for its value. One object is reused from call to call. */
export interface Site {
  x: number;
  y: number;
  z: number;
  t: number;
  /** The cell of the problem's joined meshes that the point belongs to; −1 if there is none. */
  dim: number;
  cell: number;
}

export function newSite(t = 0): Site {
  return { x: 0, y: 0, z: 0, t, dim: -1, cell: -1 };
}

/** The head minus the pressure head. */
export function elevation(gravity: readonly number[], { x, y, z }: Site): number {
  return -(gravity[0] * x + gravity[1] * y + gravity[2] * z);
}

/** A value that may vary in space and time. */
export interface Field {
  readonly place: Place;
  /** 1 for a scalar. A tensor has 2 or 3 (its diagonal), 4 or 9 (by rows), or 6 (xx, yy, zz, xy, yz, xz). */
  readonly components: number;
  readonly variesInTime: boolean;
  /** True if the value is the same at all points, so that it need be asked for only once. */
  readonly isUniform?: boolean;
  /** True for a formula or a function, which has a value at every point and not one for each cell of some mesh. */
  readonly isFormula?: boolean;
  /** The times at which the value jumps or bends. Time steps end on them. */
  readonly breaks?: readonly number[];
  at(site: Site, component?: number): number;
}

/** What a field may need to know of its problem. */
export interface FieldContext extends UnitOptions {
  readonly ground?: () => Ground | undefined;
  readonly time?: {
    readonly start: number;
    readonly end: number;
    readonly date?: string;
    readonly unit?: keyof typeof SECONDS;
  };
}
