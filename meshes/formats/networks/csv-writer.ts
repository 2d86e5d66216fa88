import type { Network } from "../../meshing/network.js";
import { csvLine } from "../table.js";
import { isNumeric } from "../table-numbers.js";
import { AXES } from "./columns.js";
import { NETWORK_VERSION } from "./network-csv.js";

/** An apostrophe keeps a name from being read as a number or a quotation. */
function guarded(name: string): string {
  return isNumeric(name) || /^['"]/.test(name) ? `'${name}` : name;
}

/** A row a fracture or hole. Numbers keep every bit. */
export function* formatNetwork({ fractures, domain }: Network): Generator<string> {
  const names = [...new Set(fractures.flatMap(({ properties = {} }) => Object.keys(properties)))];
  const rings = fractures.flatMap(({ points, holes = [] }) => [points, ...holes]);
  const axes = rings.every((ring) => ring.every((x, k) => k % 3 < 2 || x === 0)) ? 2 : 3;
  const maxVertices = rings.reduce((max, ring) => Math.max(max, ring.length / 3), 2);
  const coordinates = (ring: readonly number[]): number[] => ring.filter((_, k) => k % 3 < axes);
  yield `# mortise network ${NETWORK_VERSION}\n`;
  if (domain) yield `# domain: ${[...domain.min, ...domain.max].join(" ")}\n`;
  yield csvLine([
    "kind",
    "set",
    ...names.map((name) => (name === "cross_section" ? "aperture" : name)),
    ...Array.from({ length: axes * maxVertices }, (_, k) => `${AXES[k % axes]}${Math.floor(k / axes)}`),
  ]);
  for (const { kind, set = "", properties, points, holes = [] } of fractures) {
    yield csvLine([kind, guarded(set), ...names.map((name) => properties?.[name] ?? ""), ...coordinates(points)]);
    for (const hole of holes) yield csvLine(["hole", "", ...names.map(() => ""), ...coordinates(hole)]);
  }
}
