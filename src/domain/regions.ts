// Which entry of `regions` holds for which cells.

import picomatch from "picomatch";
import { InputError, type Place, suggest } from "../../core/errors.js";
import type { Mesh, Region } from "../../meshes/mesh.js";
import type { FieldEntry } from "../problem/fields/kinds.js";
import type { KeyPath } from "../problem/origin.js";
import type { Problem } from "../problem/problem.js";
import type { RegionEntry } from "../problem/settings.js";
import type { FieldsByLabel } from "./sites.js";

/** All that is needed of a mesh or a grid to look its regions up. */
export type Labelled = Pick<Mesh, "regions" | "labels">;

const indices = new WeakMap<readonly Region[], Map<string, number[]>>();

/** Kept for each list of regions, since a network may have an entry for each of its thousands of fractures. */
function indexByName(regions: readonly Region[]): Map<string, number[]> {
  let byName = indices.get(regions);
  if (byName) return byName;
  byName = new Map();
  for (const [index, { name }] of regions.entries())
    byName.set(name.normalize(), [...(byName.get(name.normalize()) ?? []), index]);
  indices.set(regions, byName);
  return byName;
}

export function globTest(pattern: string): (name: string) => boolean {
  const matches = picomatch(pattern.normalize(), { dot: true, bash: true });
  return (name) => matches(name.normalize());
}

/** The indices of the regions with this name or, failing that, of those that it matches as a glob. */
export function matchRegions(regions: readonly Region[], pattern: string, place: Place): number[] {
  const named = indexByName(regions).get(pattern.normalize()) ?? [];
  const where = (accepts: (name: string) => boolean): number[] =>
    regions.flatMap(({ name }, index) => (accepts(name) ? [index] : []));
  const found = named.length > 0 || pattern === "" ? [...named] : where(globTest(pattern));
  if (found.length > 0) return found;
  throw new InputError(
    place,
    `no region is called "${pattern}"`,
    suggest(pattern, [...new Set(regions.map(({ name }) => name))]),
  );
}

/** By label: whether one of its regions has this name, or matches it as a glob. */
export function labelsNamed({ regions, labels }: Labelled, pattern: string, place: Place): boolean[] {
  const named = new Set(matchRegions(regions, pattern, place));
  return labels.map((label) => label.some((region) => named.has(region)));
}

/** What an entry of `regions` gives for a key, and where that stands. */
export interface Found<Value> {
  readonly name: string;
  readonly value: Value;
  readonly keyPath: KeyPath;
}

export class RegionTable {
  /** By label: the names of the entries that hold for it, in the order of the file. */
  readonly entriesOf: readonly (readonly string[])[];

  /** `partOf` gives the keys, within an entry, of a part whose values come first for a label. */
  constructor(
    readonly problem: Problem,
    readonly labelled: Labelled,
    private readonly partOf: (label: number) => KeyPath = () => [],
  ) {
    const { regions, labels } = labelled;
    const names = problem.namesIn("regions");
    const byRegion = regions.map((): number[] => []);
    names.forEach((name, entry) => {
      for (const region of matchRegions(regions, name, problem.origin.at("regions", name)))
        byRegion[region].push(entry);
    });
    const inOrder = (label: readonly number[]): number[] =>
      label.flatMap((region) => byRegion[region]).sort((a, b) => a - b);
    this.entriesOf = labels.map((label) => inOrder(label).map((entry) => names[entry]));
  }

  /** The first region of a label. */
  nameOf(label: number): string {
    return this.labelled.regions[this.labelled.labels[label][0]].name;
  }

  /** By label: what the last entry that has the key gives. */
  lookUp<Key extends keyof RegionEntry>(key: Key): (Found<NonNullable<RegionEntry[Key]>> | undefined)[] {
    const { regions } = this.problem.settings;
    return this.entriesOf.map((names, label) => {
      const path = this.partOf(label);
      for (const name of names.toReversed()) {
        const part = path.reduce<unknown>(
          (held, step) => (held as Record<PropertyKey, unknown>)?.[step],
          regions[name],
        );
        const own = (part as RegionEntry | undefined)?.[key];
        const value = own ?? regions[name][key];
        if (value === undefined || value === null) continue;
        return { name, value, keyPath: ["regions", name, ...(own === undefined ? [] : path), key] };
      }
      return undefined;
    });
  }

  /** By label: the field for a key whose value is a scalar or a tensor. */
  fields(key: keyof RegionEntry): FieldsByLabel {
    return this.lookUp(key).map((found) => found && this.problem.field(found.value as FieldEntry, ...found.keyPath));
  }
}
