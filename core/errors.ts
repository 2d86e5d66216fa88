import { closest, distance } from "fastest-levenshtein";

/** Where a fault lies, in the user's terms: a file, and a line or a key in it. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly key?: string;
}

export function describePlace({ file, line, key }: Place): string {
  return `${file}${line === undefined ? "" : `:${line}`}${key ? `: ${key}` : ""}`;
}

/** Bad input or usage. The command exits with 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  constructor(
    readonly place: Place,
    readonly fault: string,
    readonly remedy: string,
  ) {
    super(`${describePlace(place)}: ${fault}. ${remedy}${remedy.endsWith("?") ? "" : "."}`);
  }
}

/** An iteration that stopped short of its tolerance. The command exits with 3. */
export class ConvergenceError extends Error {
  override readonly name: string = "ConvergenceError";
  constructor(
    readonly fault: string,
    readonly residual: number,
    readonly remedy: string,
    /** Whether a shorter time step would not help either. */
    readonly isFinal = false,
  ) {
    super(`${fault}${Number.isNaN(residual) ? "" : `; the residual is ${residual.toExponential(2)}`}. ${remedy}.`);
  }
}

/** The remedy for an unknown name: the nearest known one if it is near, else the choices. */
export function suggest(name: string, known: readonly string[]): string {
  if (known.length === 0) return "There is none to choose from";
  const nearest = known.find((other) => other.toLowerCase() === name.toLowerCase()) ?? closest(name, known);
  const isNear = distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, name.length / 3);
  return isNear ? `Did you mean "${nearest}"?` : `Use one of ${listNames(known, 30)}`;
}

export function requireChoice(place: Place, value: string, known: readonly string[]): void {
  if (!known.includes(value)) throw new InputError(place, `"${value}" is not a known choice`, suggest(value, known));
}

export function listNames(names: readonly string[], max = 8): string {
  const more = names.length > max ? ` and ${names.length - max} more` : "";
  return `${names.slice(0, max).join(", ")}${more}`;
}
