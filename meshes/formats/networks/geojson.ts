import { InputError } from "../../../core/errors.js";
import type { Network } from "../../meshing/network.js";
import type { NetworkFileOptions } from "./options.js";
import { networkOfFeatures, warnOfDegrees } from "./trace-map.js";

export function isGeoJson(text: string): boolean {
  return /^\s*(\[\s*)?\{\s*"/.test(text.slice(0, 1000));
}

/** One value, or one a line as in a sequence of features. */
function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      return text.split("\n").flatMap((line) => (line.trim() ? JSON.parse(line) : []));
    } catch {
      const { message } = error as Error;
      const position = /position (\d+)/.exec(message)?.[1];
      const line = position ? text.slice(0, Number(position)).split("\n").length : undefined;
      throw new InputError({ file, line }, `this is not valid JSON (${message.slice(0, 80)})`, "Export the map again");
    }
  }
}

export function parseGeoJson(text: string, file: string, options: NetworkFileOptions): Network {
  const root = parseJson(text, file) as {
    type?: unknown;
    features?: unknown;
    crs?: { properties?: { name?: unknown } };
  };
  const items: unknown = root.type === "FeatureCollection" ? root.features : [root].flat();
  if (!Array.isArray(items) || !items.every((item) => typeof item?.type === "string")) {
    throw new InputError({ file }, "the file is JSON, but not GeoJSON", "Export the map as GeoJSON");
  }
  const network = networkOfFeatures(
    file,
    items.map((item) => (item.type === "Feature" ? item : { geometry: item })),
    options,
  );
  // Without a named system, GeoJSON is in degrees by its standard, but many files of local coordinates name none.
  const system = root.crs?.properties?.name;
  const fitsGlobe = network.fractures.every(({ points }) =>
    points.every((x, k) => Math.abs(x) <= [180, 90, Infinity][k % 3]),
  );
  if (fitsGlobe && (typeof system !== "string" || /CRS84|\b4\d{3}$/.test(system))) warnOfDegrees(file, options);
  return network;
}
