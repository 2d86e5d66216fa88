import { InputError, type Place } from "./errors.js";

/** Bounds on what input may ask for. Each is checked before memory is taken. */
export const limits = {
  nodes: 200_000_000,
  elements: 200_000_000,
  /** A file, or what is decompressed from it: the longest typed array of Node 20. */
  bytes: 2 ** 32 - 1,
  yamlAliases: 10_000,
  formulaDepth: 100,
  formulaLength: 10_000,
  timeSteps: 10_000_000,
  /** Each takes about 10 MB and a share of the address space. */
  threads: 256,
  /** Magnitude of a coordinate; products of three must not overflow. */
  coordinate: 1e60,
} as const;

export function checkLimit(place: Place, what: string, count: number, max: number, remedy: string): void {
  if (!(count <= max)) throw new InputError(place, `${count} ${what} are more than the limit of ${max}`, remedy);
}
