// The one rule for keys: a key that no active feature declares has no effect, and the user is told so.

import { InputError } from "../../core/errors.js";
import type { RunOptions } from "../../core/run-options.js";
import type { KeyPath } from "../problem/origin.js";
import type { Problem } from "../problem/problem.js";
import type { KeyGroup, Settings } from "../problem/settings.js";
import type { Feature } from "./feature.js";
import { idleKey } from "./feature.js";
import { FEATURES } from "./list.js";
import { problemSchema } from "./schema.js";

/** Each key of the problem that differs from its default, with where it stands. */
function* givenKeys(settings: Settings): Iterable<[where: keyof KeyGroup, path: KeyPath, key: string]> {
  const defaults: Record<string, unknown> = problemSchema.parse({});
  const entries: [keyof KeyGroup, KeyPath, object][] = [
    ["top", [], settings],
    ["solver", ["solver"], settings.solver],
  ];
  for (const [name, entry] of Object.entries(settings.regions)) entries.push(["region", ["regions", name], entry]);
  for (const [name, entry] of Object.entries(settings.boundaries))
    entries.push(["boundary", ["boundaries", name], entry]);
  for (const [where, path, entry] of entries) {
    for (const [key, value] of Object.entries(entry))
      if (value !== undefined && !(where === "top" && value === defaults[key])) yield [where, path, key];
  }
}

/** The features that a problem uses. Refuses those that cannot be combined, and names the keys that have no effect. */
export function activeFeatures({ settings, origin }: Problem, { onWarning }: RunOptions): Feature[] {
  const all: readonly Feature[] = FEATURES;
  const active = all.filter((feature) => feature.isActive(settings));
  for (const { what, why, remedy, find } of active.flatMap(({ conflicts }) => conflicts ?? [])) {
    const path = find(settings);
    if (path) throw new InputError(origin.at(...path), `${what} is not possible: ${why}`, remedy);
  }
  const told = new Set<string>();
  for (const [where, path, key] of givenKeys(settings)) {
    const declares = (feature: Feature): boolean => Object.hasOwn(feature.keys[where] ?? {}, key);
    const owner = all.find(declares);
    if (!owner || told.has(`${where} ${key}`) || active.some(declares)) continue;
    told.add(`${where} ${key}`);
    const idle = idleKey(origin, [...path, key], owner.needs);
    if (!owner.tolerated?.includes(key)) throw idle;
    onWarning?.(idle.message);
  }
  return active;
}
