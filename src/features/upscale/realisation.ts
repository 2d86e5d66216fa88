// The problem whose rock is upscaled: only its meshes and conductivities, with the seeds of one realisation.

import { InputError } from "../../../core/errors.js";
import { checkSpec } from "../../networks/spec.js";
import type { MeshEntry } from "../../problem/keys/meshes.js";
import { Problem } from "../../problem/problem.js";
import type { Settings } from "../../problem/settings.js";
import { readYaml } from "../../problem/yaml.js";
import type { Feature } from "../feature.js";
import { Deck } from "../flow123d/deck.js";
import { FEATURES } from "../list.js";

/** The keys at the top of a file that describe the rock and how it is solved. */
// biome-ignore format: a list
const KEPT = [
  "version", "units", "model", "scheme", "meshes", "gravity", "grid", "coupling", "search", "attach_distance",
  "contacts", "regions", "solver",
];
/** The keys of `regions`, and the cell data, that add water. */
export const SOURCE_KEYS: readonly string[] = ["source", "leakance"];

function only<Entry extends object>(entry: Entry, isKept: (key: string) => boolean): Entry {
  return Object.fromEntries(Object.entries(entry).filter(([key]) => isKept(key))) as Entry;
}

/** Steady flow without sources. A boundary stays only to tell that the groups which it names carry no flow. */
export function rockOf(problem: Problem): Problem {
  const { settings, origin } = problem;
  if (problem instanceof Deck)
    throw new InputError(origin.at(), "upscale does not take a Flow123d deck", "Give its mesh in a problem file");
  if (settings.model !== "darcy") {
    const fault = `upscale is not possible in the model ${settings.model}: its flow is not that of one conductivity`;
    throw new InputError(origin.at("model"), fault, "Upscale the rock alone, in the model darcy");
  }
  if (settings.scheme === "hierarchical") {
    const fault = "upscale is not possible in the scheme hierarchical: it gives no heads on the walls";
    throw new InputError(origin.at("scheme"), fault, "Remove the scheme, and refine the mesh under meshes");
  }
  const labelling = Object.entries(settings.boundaries).filter(([, { region }]) => region !== undefined);
  const rock: Settings = {
    ...only(settings, (key) => KEPT.includes(key)),
    boundaries: Object.fromEntries(labelling.map(([name, { region }]) => [name, { region }])),
  };
  const mapRegions = (isKept: (key: string) => boolean): Settings["regions"] =>
    Object.fromEntries(Object.entries(rock.regions).map(([name, entry]) => [name, only(entry, isKept)]));
  rock.regions = mapRegions((key) => !SOURCE_KEYS.includes(key));
  const active = FEATURES.filter((feature: Feature) => feature.isActive(rock));
  rock.regions = mapRegions((key) => active.some(({ keys }: Feature) => Object.hasOwn(keys.region ?? {}, key)));
  return new Problem(rock, origin, problem.written);
}

/** The problem with every seed, of a network or of a random field, raised by `offset`; and those seeds. */
export function realisationOf({ settings, origin, written }: Problem, offset: number): [Problem, number[]] {
  const seeds: number[] = [];
  const reseed = <Seeded extends { seed: number }>(entry: Seeded): Seeded => {
    seeds.push((entry.seed + offset) % 2 ** 32);
    return { ...entry, seed: seeds[seeds.length - 1] };
  };
  const meshes = settings.meshes.map((entry): MeshEntry => {
    if (typeof entry !== "object" || !("network" in entry) || entry.network.generate === undefined) return entry;
    const { generate } = entry.network;
    const file = typeof generate === "string" ? readYaml(origin.resolve(generate)) : undefined;
    const spec = reseed(file ? checkSpec(file.data, file.origin) : (generate as Exclude<typeof generate, string>));
    // The first realisation keeps its file, so that errors point there.
    return offset === 0 ? entry : { ...entry, network: { ...entry.network, generate: spec } };
  });
  const inFields = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(inFields);
    if (typeof value !== "object" || value === null || "at" in value) return value;
    if ("matern" in value) return { matern: reseed(value.matern as { seed: number }) };
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, inFields(part)]));
  };
  const regions = Object.fromEntries(Object.entries(settings.regions).map(([name, entry]) => [name, inFields(entry)]));
  return [new Problem({ ...settings, meshes, regions: regions as Settings["regions"] }, origin, written), seeds];
}
