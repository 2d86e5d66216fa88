// From a network to one mesh in which no two fractures share a node.
import { gather, shared } from "../../core/arrays.js";
import { InputError, listNames, type Place } from "../../core/errors.js";
import type { RunOptions } from "../../core/run-options.js";
import { type CellField, type Cells, DIMS, type Dim, type Mesh, type Region } from "../mesh.js";
import { checkExtent, clipToBox } from "./fractures/clip.js";
import { outlineOf } from "./fractures/first-outline.js";
import { meshOutlines, type Patches } from "./fractures/mesh-outlines.js";
import type { Outline } from "./fractures/outline.js";
import { type Extent, type Fracture, fractureNames, type Network } from "./network.js";

export interface NetworkMeshOptions extends RunOptions {
  /** The length of edges. */
  readonly size: number;
  /** Only what lies in this box is meshed. */
  readonly clip?: Extent;
  /** The regions are `name`_1, `name`_2, …; "fracture" by default. */
  readonly name?: string;
  /** Where the user gave these options, for errors. */
  readonly place?: Place;
}

function warn(options: RunOptions, { source }: Network, names: readonly string[], what: string): void {
  if (names.length > 0) options.onWarning?.(`${source}: ${what}: ${listNames(names)}`);
}

function dimOf({ kind }: Fracture): Dim {
  return kind === "polygon" ? 2 : 1;
}

/** The outline of each fracture after clipping, which `cut` may carry further. Those left with nothing are reported. */
export function clippedOutlines(
  network: Network,
  options: Omit<NetworkMeshOptions, "size">,
  cut: (outlines: readonly Outline[]) => readonly Outline[] = (outlines) => outlines,
): readonly Outline[] {
  const { clip, place = { file: network.source } } = options;
  if (clip) checkExtent(clip, place);
  const names = fractureNames(network, options.name);
  const warped: string[] = [];
  const whole = network.fractures.map((fracture, k) =>
    outlineOf(fracture, fracture.place ?? { file: network.source, key: names[k] }, () => warped.push(names[k])),
  );
  const clipped = cut(clip ? whole.map((outline) => clipToBox(outline, clip)) : whole);
  const empty = names.filter((_, k) => whole[k].edges.length === 0);
  const outside = names.filter((_, k) => whole[k].edges.length > 0 && clipped[k].edges.length === 0);
  warn(options, network, warped, "not planar, and meshed as a curved surface");
  warn(options, network, empty, "left out for having no length or area");
  warn(options, network, outside, "left out for lying outside the domain");
  return clipped;
}

/** A region for each fracture, then one for each set. Fracture k has label k. */
function regionsOf(network: Network, name: string | undefined): Pick<Mesh, "regions" | "labels"> {
  const { fractures } = network;
  const regions = fractureNames(network, name).map(
    (own, k): Region => ({ name: own, dim: dimOf(fractures[k]), id: k + 1 }),
  );
  const indexOf = new Map(regions.map((region, k) => [`${region.dim} ${region.name}`, k]));
  const regionNamed = (set: string, k: number): number => {
    const [fracture, key] = [fractures[k], `${dimOf(fractures[k])} ${set}`];
    if (!indexOf.has(key))
      indexOf.set(key, regions.push({ name: set, dim: dimOf(fracture), id: regions.length + 1 }) - 1);
    const region = indexOf.get(key) as number;
    if (region === k || region >= fractures.length) return region;
    const fault = `the set "${set}" has the name of another fracture's region`;
    throw new InputError(fracture.place ?? { file: network.source }, fault, "Rename the set, or the network");
  };
  const labels = fractures.map(({ set, hole }, k) => [
    ...new Set([k, set ? regionNamed(set, k) : k, hole ? regionNamed(hole, k) : k]),
  ]);
  return { regions, labels };
}

function cellsOf({ fractures }: Network, { nodes, nodeCounts, entryCounts }: Patches): Cells[] {
  let tag = 0;
  return DIMS.map((dim) => {
    const entries = entryCounts.reduce((sum, own, k) => (dimOf(fractures[k]) === dim ? sum + own : sum), 0);
    const count = entries / (dim + 1);
    const [tags, labels] = [shared(Float64Array, count), shared(Uint32Array, count)];
    const renumbered = shared(Uint32Array, entries);
    for (let k = 0, firstNode = 0, from = 0, to = 0; k < fractures.length; k++) {
      if (dimOf(fractures[k]) === dim) {
        labels.fill(k, to / (dim + 1), (to + entryCounts[k]) / (dim + 1));
        for (let i = 0; i < entryCounts[k]; i++) renumbered[to++] = firstNode + nodes[from + i];
      }
      firstNode += nodeCounts[k];
      from += entryCounts[k];
    }
    for (let cell = 0; cell < count; cell++) tags[cell] = ++tag;
    return { count, nodes: renumbered, tags, labels };
  });
}

function fieldsOf({ fractures }: Network, cells: readonly Cells[]): CellField[] {
  const names = new Set(fractures.flatMap(({ properties = {} }) => Object.keys(properties)));
  return [...names].map((name) => {
    const own = Float64Array.from(fractures, ({ properties }) => properties?.[name] ?? NaN);
    return { name, components: 1, values: cells.map(({ labels }) => gather(own, labels)) };
  });
}

/** Meshes the outlines that `clippedOutlines` gave. A fracture with no cells keeps its region. */
export function meshClipped(network: Network, outlines: readonly Outline[], options: NetworkMeshOptions): Mesh {
  const { size, name, place = { file: network.source } } = options;
  if (!(size > 0 && size < Infinity)) throw new InputError(place, `the size is ${size}`, "Give a number above 0");
  const patches = meshOutlines(outlines, size, place, options);
  const thin = fractureNames(network, name).filter((_, k) => !patches.hasGoodAngles[k]);
  warn(options, network, thin, "too thin for angles of 20°, and meshed with sharper triangles");
  const cells = cellsOf(network, patches);
  const fields = fieldsOf(network, cells);
  return { source: network.source, xyz: patches.xyz, cells, ...regionsOf(network, name), fields };
}

/** Drops the regions that have no cell. */
function withoutEmptyRegions(mesh: Mesh): Mesh {
  const isUsed = new Uint8Array(mesh.labels.length);
  for (const { labels } of mesh.cells) for (let cell = 0; cell < labels.length; cell++) isUsed[labels[cell]] = 1;
  if (!isUsed.includes(0)) return mesh;
  const usedLabels = [...isUsed.keys()].filter((label) => isUsed[label]);
  const usedRegions = [...new Set(usedLabels.flatMap((label) => mesh.labels[label]))].sort((a, b) => a - b);
  const [newLabel, newRegion] = [usedLabels, usedRegions].map((used) => new Map(used.map((old, k) => [old, k])));
  return {
    ...mesh,
    cells: mesh.cells.map((cells) => ({
      ...cells,
      labels: cells.labels.map((label) => newLabel.get(label) as number),
    })),
    regions: usedRegions.map((region) => mesh.regions[region]),
    labels: usedLabels.map((label) => mesh.labels[label].map((region) => newRegion.get(region) as number)),
  };
}

/** Meshes each fracture and well on its own. Properties become cell data, and sets further regions. */
export function meshNetwork(network: Network, options: NetworkMeshOptions): Mesh {
  return withoutEmptyRegions(meshClipped(network, clippedOutlines(network, options), options));
}
