import type { Place } from "../../core/errors.js";

/** An axis-parallel box with two or three coordinates. */
export interface Extent {
  readonly min: readonly number[];
  readonly max: readonly number[];
}

/** A fracture or a well, before it is meshed. */
export interface Fracture {
  /** A trace is a fracture of a 2D model. Traces and wells are polylines. */
  readonly kind: "polygon" | "trace" | "well";
  /** x, y and z of each vertex, in order. A polygon need not repeat its first vertex. */
  readonly points: readonly number[];
  /** The outlines of a polygon's holes. */
  readonly holes?: readonly (readonly number[])[];
  /** The name of a further region, which several fractures may share. */
  readonly set?: string;
  /** The borehole that an interval is part of: one more region. */
  readonly hole?: string;
  /** These become cell data. Those named as keys of `regions`, such as `cross_section`, reach the solver. */
  readonly properties?: Readonly<Record<string, number>>;
  /** Where the user gave it, for messages. */
  readonly place?: Place;
}

export interface Network {
  /** The file's name, or another name that messages can use. */
  readonly source: string;
  readonly fractures: readonly Fracture[];
  /** The domain that the file states. Nothing is clipped to it unless asked. */
  readonly domain?: Extent;
}

/** Density × gravity / viscosity of water near 20 °C, in 1/(m s): it turns a permeability into a conductivity. */
export const WATER_FLUIDITY = 9.81e6;

/** The conductivity between parallel plates. Times the aperture, it gives the cubic law. */
export function plateConductivity(aperture: number, fluidity = WATER_FLUIDITY): number {
  return (fluidity * aperture * aperture) / 12;
}

/**
 * The region of each fracture: `name`_1, `name`_2, … in the order of the network. Wells are well_1, well_2, …,
 * unless there is nothing else and `name` is given.
 */
export function fractureNames({ fractures }: Network, name?: string): string[] {
  const onlyWells = fractures.every(({ kind }) => kind === "well");
  const counts = new Map<string, number>();
  return fractures.map(({ kind }) => {
    const stem = kind === "well" ? ((onlyWells ? name : undefined) ?? "well") : (name ?? "fracture");
    counts.set(stem, (counts.get(stem) ?? 0) + 1);
    return `${stem}_${counts.get(stem)}`;
  });
}
