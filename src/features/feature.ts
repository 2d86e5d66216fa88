import { InputError } from "../../core/errors.js";
import type { KeyPath, Origin } from "../problem/origin.js";
import type { KeyGroup, RegionEntry, Settings } from "../problem/settings.js";
import type { Flow, Process } from "./flow/flow.js";
import type { Run } from "./flow/run.js";
import type { Scheme } from "./flow/scheme.js";

/** A part of what a problem file can ask for. `list.ts` has them all. */
export interface Feature {
  readonly keys: KeyGroup;
  isActive(settings: Settings): boolean;
  /** What makes it active, for a user who gave its keys in vain. */
  readonly needs: string;
  /** Those of its keys that format version 1 let stand without an effect. They get a warning, and the others an error. */
  readonly tolerated?: readonly string[];
  /** What it cannot be combined with, while it is active. */
  readonly conflicts?: readonly Conflict[];
  /** Its code is loaded only if it is active, which keeps the start short. */
  load?(): Promise<Parts>;
}

interface Conflict {
  /** The combination and the reason against it, as the table in the manual has them. */
  readonly what: string;
  readonly why: string;
  readonly remedy: string;
  /** The keys to blame, if the settings have this combination. */
  find(settings: Settings): KeyPath | false | undefined;
}

/** What an active feature brings to a run, in the order in which these are called. */
export interface Parts {
  /** Checks the settings, and adds to the run what the scheme must know. */
  prepare?(run: Run): void;
  /** Of the active features that have a scheme, the last in the list gives it. */
  scheme?(run: Run): Scheme;
  /** `earlier` are the processes of the features before it in the list. */
  process?(flow: Flow, earlier: readonly Process[]): Process | undefined;
}

export function idleKey(origin: Origin, keyPath: KeyPath, needs: string): InputError {
  const fault = `the key "${String(keyPath.at(-1))}" has no effect here`;
  return new InputError(origin.at(...keyPath), fault, `It needs ${needs}`);
}

/** The keys of the first entry of `regions` that has a key. */
export function findRegionKey({ regions }: Settings, key: keyof RegionEntry): KeyPath | undefined {
  const name = Object.keys(regions).find((candidate) => regions[candidate][key] !== undefined);
  return name === undefined ? undefined : ["regions", name, key];
}
