// Each domain of a dual-permeability problem as a problem of Richards' equation, with errors at the user's own keys.

import { conditionsOf } from "../../domain/conditions/list.js";
import type { MeshDomain } from "../../domain/meshes/mesh-domain.js";
import type { Found, RegionTable } from "../../domain/regions.js";
import type { RegionEntry } from "../../problem/settings.js";

export type PreferentialEntry = NonNullable<RegionEntry["preferential"]>;

/** The object with some of its members replaced. */
function overlay<T extends object>(whole: T, members: Partial<T>): T {
  return Object.assign(Object.create(whole), members);
}

/** By label: what the last entry with this key under `preferential` gives. */
export function lookUpPreferential<Key extends keyof PreferentialEntry>(
  { problem, entriesOf }: RegionTable,
  key: Key,
): (Found<NonNullable<PreferentialEntry[Key]>> | undefined)[] {
  const valueIn = (name: string): PreferentialEntry[Key] | undefined =>
    problem.settings.regions[name].preferential?.[key];
  return entriesOf.map((names) => {
    const name = names.findLast((candidate) => valueIn(candidate) !== undefined);
    if (name === undefined) return undefined;
    const value = valueIn(name) as NonNullable<PreferentialEntry[Key]>;
    return { name, value, keyPath: ["regions", name, "preferential", key] };
  });
}

/** The keys under `preferential` in place of those of the matrix. */
export function preferentialDomain(matrix: MeshDomain): MeshDomain {
  const { problem, regions } = matrix;
  const lookUp = (key: keyof RegionEntry): unknown[] => {
    const own = lookUpPreferential(regions, key as keyof PreferentialEntry);
    return regions.lookUp(key).map((found, label) => own[label] ?? found);
  };
  const boundaries = matrix.boundaries.map((boundary) => {
    const own = problem.settings.boundaries[boundary.name].preferential;
    if (!own) return boundary;
    return { ...boundary, conditions: conditionsOf(problem, own, ["boundaries", boundary.name, "preferential"]) };
  });
  return { ...matrix, boundaries, regions: overlay(regions, { lookUp: lookUp as RegionTable["lookUp"] }) };
}
