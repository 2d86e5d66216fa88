import type { KeyPath, Origin } from "../../problem/origin.js";
import type { Names } from "./formula/compile.js";
import type { Warn } from "./records.js";
import type { DeckRegions } from "./regions.js";
import type { DeckClock } from "./times.js";

/** What all parts of a deck are read with. */
export interface DeckContext {
  readonly origin: Origin;
  readonly regions: DeckRegions;
  readonly warn: Warn;
}

/** Where in a deck a field is being read. */
export interface Reading extends DeckContext {
  readonly clock: DeckClock;
  readonly keyPath: KeyPath;
  readonly isOnBoundary: boolean;
  /** The other fields that a formula may use. */
  readonly names: Names;
  /** The words that stand for the codes 0, 1, … */
  readonly choices?: readonly string[];
}
