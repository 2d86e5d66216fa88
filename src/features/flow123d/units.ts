// The units of a deck, such as "m/d" or "MPa/rho/g_; rho = 990*kg*m^-3; g_ = 9.8*m*s^-2".
import { InputError, type Place } from "../../../core/errors.js";
import { compileFormula } from "../../problem/formula.js";

const PREFIXES = { p: 1e-12, n: 1e-9, u: 1e-6, m: 1e-3, c: 1e-2, d: 0.1, h: 100, k: 1e3, M: 1e6, G: 1e9, T: 1e12 };
const PREFIXED = { m: 1, g: 1e-3, s: 1, A: 1, K: 1, cd: 1, mol: 1, N: 1, J: 1, W: 1, Pa: 1, C: 1, l: 1e-3 };
const DAY = 86_400;
const PLAIN = {
  min: 60,
  h: 3600,
  d: DAY,
  day: DAY,
  y: 365.2425 * DAY,
  year: 365.2425 * DAY,
  t: 1e3,
  rad: 1,
  D: 9.869233e-13,
};

const UNITS: Readonly<Record<string, number>> = {
  ...Object.fromEntries(
    Object.entries({ "": 1, ...PREFIXES }).flatMap(([prefix, factor]) =>
      Object.entries(PREFIXED).map(([name, size]) => [prefix + name, factor * size]),
    ),
  ),
  ...PLAIN,
};

/** The size of a unit in SI. Its dimension is not checked. */
export function sizeOfUnit(unit: string, place: Place): number {
  const [formula, ...definitions] = unit.split(";").filter((part, k) => k === 0 || part.trim() !== "");
  const known = { ...UNITS };
  const evaluate = (text: string): number => compileFormula(text, Object.keys(known), place).evaluate(known);
  try {
    for (const definition of definitions) {
      const [name, value = ""] = definition.split("=");
      known[name.trim()] = evaluate(value);
    }
    const size = evaluate(formula);
    if (size > 0 && size < Infinity) return size;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  throw new InputError(
    place,
    `the unit "${unit.slice(0, 80)}" is not known`,
    "Write it like m/d or kg*m^-3, or give SI values",
  );
}
