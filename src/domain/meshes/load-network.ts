// The `network` entry of a problem file.

import { InputError, type Place } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import { readNetwork } from "../../../meshes/formats/networks/network-files.js";
import type { Fracture, Network } from "../../../meshes/meshing/network.js";
import { drawNetwork } from "../../networks/generate.js";
import type { NetworkEntry } from "../../problem/keys/meshes.js";
import type { Origin } from "../../problem/origin.js";
import { loadWell, type NetworkOptions } from "./load-well.js";

type Inline = NonNullable<NetworkEntry["fractures"]>[number];

function inlineFracture(entry: Inline, place: Place): Fracture {
  const { points, holes, name, ...given } = Array.isArray(entry) ? { points: entry } : entry;
  const axes = points[0].length;
  if ([points, ...(holes ?? [])].flat().some(({ length }) => length !== axes)) {
    throw new InputError(place, "some points have two coordinates and some three", "Give all the same number");
  }
  const kind = axes === 3 && points.length > 2 ? "polygon" : "trace";
  if (holes && kind !== "polygon") {
    throw new InputError(place, "only a polygon can have holes", "Give at least three points with three coordinates");
  }
  const flat = (ring: number[][]): number[] => ring.flatMap(([x, y, z = 0]) => [x, y, z]);
  return { kind, points: flat(points), holes: holes?.map(flat), set: name, properties: given, place };
}

function namedNetwork(
  { file, generate, format, dfnworks_angles }: NetworkEntry,
  origin: Origin,
  index: number,
  options: RunOptions,
): Network | undefined {
  const { at } = origin.within("meshes", index, "network");
  if (file === undefined) {
    if (format) throw new InputError(at("format"), "there is no file to read", "Remove format");
    if (typeof generate === "object")
      return drawNetwork(generate, options, origin.within("meshes", index, "network", "generate"));
    return generate === undefined ? undefined : drawNetwork(origin.resolve(generate), options);
  }
  if (generate !== undefined)
    throw new InputError(at("generate"), "there is a file too", "Give each an entry of its own");
  return readNetwork(origin.resolve(file), { ...options, format, dfnworksAngles: dfnworks_angles, place: at("file") });
}

/** The fractures and wells of entry `index` of `meshes`, unmeshed and unclipped: the file's, then the inline ones. */
export function loadNetwork(entry: NetworkEntry, origin: Origin, index: number, options: NetworkOptions): Network {
  const { at } = origin.within("meshes", index, "network");
  const { fractures = [], wells = [] } = entry;
  const read = namedNetwork(entry, origin, index, options);
  if (!read && fractures.length + wells.length === 0) {
    throw new InputError(at(), "the network is empty", "Give a file, fractures or wells");
  }
  return {
    source: read?.source ?? origin.file,
    domain: read?.domain,
    fractures: [
      ...(read?.fractures ?? []),
      ...fractures.map((fracture, k) => inlineFracture(fracture, at("fractures", k))),
      ...wells.flatMap((well, k) =>
        loadWell(
          Array.isArray(well) ? { points: well } : well,
          origin,
          (...keys) => at("wells", k, ...keys),
          options,
          index + k / wells.length,
        ),
      ),
    ],
  };
}
