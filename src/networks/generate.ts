import { InputError } from "../../core/errors.js";
import { checkLimit } from "../../core/limits.js";
import { type RunOptions, report } from "../../core/run-options.js";
import type { Network } from "../../meshes/meshing/network.js";
import { randomStream } from "../../meshes/meshing/stochastic/distributions.js";
import { Origin } from "../problem/origin.js";
import { readYaml } from "../problem/yaml.js";
import { type Cluster, findClusters } from "./clusters.js";
import { type Drawn, drawSet } from "./draw-set.js";
import { checkSpec, MAX_FRACTURES, type NetworkSpec, type Spec } from "./spec.js";

/** Any bits that set the seed of the scatter apart from that of the geometry. */
const SCATTER_SEED = 0x5bd1e995;

type SpecOrigin = Pick<Origin, "file" | "at">;

export interface GenerateOptions extends RunOptions {
  /** Overrides the seed of the spec. */
  readonly seed?: number;
}

export interface GeneratedNetwork {
  /** Fractures are whole: meshing clips them. */
  readonly network: Network;
  readonly seed: number;
  /** P32, or P21 in 2D: the measure of fractures inside the domain, divided by its own. */
  readonly intensity: number;
  readonly sets: readonly { readonly name: string; readonly count: number; readonly intensity: number }[];
  readonly clusters: readonly Cluster[];
}

function intensityOf(drawn: readonly Drawn[]): number {
  return drawn.reduce((sum, { intensity }) => sum + intensity, 0);
}

/** The fractures of these clusters in their old order, and the clusters with indices into them. */
function only(drawn: readonly Drawn[], clusters: readonly Cluster[]): [Drawn[], Cluster[]] {
  const kept = clusters.flatMap(({ fractures }) => fractures).sort((a, b) => a - b);
  const indexOf = new Map(kept.map((old, k) => [old, k]));
  return [
    kept.map((k) => drawn[k]),
    clusters.map(({ fractures, sides }) => ({ fractures: fractures.map((k) => indexOf.get(k) as number), sides })),
  ];
}

/** A spec, and all the fractures that it draws. Each set has a stream of its own, so editing one leaves the rest. */
interface Draft {
  readonly spec: Spec;
  readonly origin: SpecOrigin;
  readonly names: readonly string[];
  readonly all: readonly Drawn[];
}

function draftOf(
  input: string | NetworkSpec,
  options: GenerateOptions,
  inline: SpecOrigin = new Origin("spec"),
): Draft {
  const { data, origin } = typeof input === "string" ? readYaml(input) : { data: input, origin: inline };
  const written = checkSpec(data, origin);
  const spec =
    options.seed === undefined ? written : checkSpec({ ...written, seed: options.seed }, new Origin("options"));
  const names = spec.sets.map(({ name }, k) => name ?? `set_${k + 1}`);
  let count = 0;
  const all = spec.sets.flatMap((set, k) => {
    const onProgress = (fraction: number): void => report(options, "generate", (k + fraction) / names.length);
    const drawn = drawSet(
      { random: randomStream(spec.seed, k), scatter: randomStream((spec.seed ^ SCATTER_SEED) >>> 0, k) },
      spec,
      { ...set, name: names[k] },
      origin.at("sets", k),
      onProgress,
    );
    count += drawn.length;
    checkLimit(origin.at("sets", k), "fractures", count, MAX_FRACTURES, "Ask for fewer");
    return drawn;
  });
  return { spec, origin, names, all };
}

function networkOf({ spec, origin }: Draft, drawn: readonly Drawn[]): Network {
  return { source: origin.file, domain: spec.domain, fractures: drawn.map(({ fracture }) => fracture) };
}

function finish(draft: Draft, options: RunOptions): GeneratedNetwork {
  const { seed, domain, keep = [] } = draft.spec;
  const found = findClusters(networkOf(draft, draft.all), domain, options);
  const [drawn, clusters] = only(
    draft.all,
    found.filter(({ sides }) => keep.every((side) => sides.includes(side))),
  );
  if (drawn.length === 0) {
    throw new InputError(
      draft.origin.at("keep"),
      `no cluster touches ${keep.join(" and ")}`,
      "Add fractures, or try another seed",
    );
  }
  const sets = [...new Set(draft.names)].map((name) => {
    const own = drawn.filter(({ fracture }) => fracture.set === name);
    return { name, count: own.length, intensity: intensityOf(own) };
  });
  return { network: networkOf(draft, drawn), seed, intensity: intensityOf(drawn), sets, clusters };
}

/** Draws the network of a spec file, or of the same keys, and finds its clusters. */
export function generateNetwork(input: string | NetworkSpec, options: GenerateOptions = {}): GeneratedNetwork {
  return finish(draftOf(input, options), options);
}

/** The network alone. Clusters, which take most of the time, are found only if the spec selects among them. */
export function drawNetwork(input: string | NetworkSpec, options: RunOptions = {}, inline?: SpecOrigin): Network {
  const draft = draftOf(input, options, inline);
  return draft.spec.keep ? finish(draft, options).network : networkOf(draft, draft.all);
}
