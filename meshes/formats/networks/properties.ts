// What files call the properties of a fracture, and how those become keys of `regions`.
import { InputError, type Place } from "../../../core/errors.js";
import { plateConductivity, WATER_FLUIDITY } from "../../meshing/network.js";
import { columnKey } from "../table-columns.js";

/** Each property, with its other spellings. */
const SPELLINGS: Readonly<Record<string, readonly string[]>> = {
  cross_section: ["aperture", "hydraulic_aperture", "thickness"],
  conductivity: ["hydraulic_conductivity"],
  transmissivity: [],
  permeability: [],
  normal_conductivity: [],
  exchange: [],
  storativity: [],
  porosity: [],
  source: [],
  radius: [],
  skin: [],
};
const POSITIVE = ["cross_section", "conductivity", "transmissivity", "permeability", "normal_conductivity", "radius"];

/** In m², this is the permeability of a gap of 11 cm. */
export const MAX_PERMEABILITY = 1e-3;

export const PROPERTY_SPELLINGS: readonly string[] = Object.entries(SPELLINGS).flat(2);

/** The name under which a property is kept. */
export function propertyName(written: string): string {
  const key = columnKey(written);
  const known = Object.entries(SPELLINGS).find((names) => names.flat().some((name) => columnKey(name) === key));
  return known?.[0] ?? written.trim().toLowerCase().replace(/\s+/g, "_");
}

/**
 * Adds the conductivity that a transmissivity (m²/s) or a permeability (m²) implies, for water. Without an aperture,
 * that of parallel plates with the same transmissivity or permeability is taken.
 */
export function withConductivity(
  written: Readonly<Record<string, number>>,
  place: Place,
  isWell = false,
): Record<string, number> {
  const { radius, ...others } = written; // To the solver, a radius makes segments a well.
  const given: Record<string, number> =
    isWell || radius === undefined ? written : { ...others, fracture_radius: radius };
  for (const name of POSITIVE) {
    if (given[name] <= 0) {
      const fault = `the ${name === "cross_section" ? "aperture" : name} is ${given[name]}`;
      throw new InputError(place, fault, "Give a number above 0, or leave the fracture out");
    }
  }
  const { conductivity, transmissivity, permeability, cross_section: aperture } = given;
  if (isWell) return permeability ? { conductivity: WATER_FLUIDITY * permeability, ...given } : given;
  if (transmissivity !== undefined) {
    const implied = conductivity ? transmissivity / conductivity : Math.cbrt(transmissivity / plateConductivity(1));
    const cross_section = aperture ?? implied;
    return { ...given, cross_section, conductivity: conductivity ?? transmissivity / cross_section };
  }
  if (permeability === undefined || conductivity !== undefined) return given;
  return {
    ...given,
    cross_section: aperture ?? Math.sqrt(12 * permeability),
    conductivity: WATER_FLUIDITY * permeability,
  };
}
