// Boundaries `along` a line. Under a condition with a head, such as a tunnel's, the line is a drain: water that reaches
// it leaves the model there. Under any other it stays a well that conducts.

import { gather, indicesWhere } from "../../core/arrays.js";
import { InputError } from "../../core/errors.js";
import type { Site } from "../problem/fields/field.js";
import { newSite } from "../problem/fields/field.js";
import type { Problem } from "../problem/problem.js";
import type { BoundaryEntry } from "../problem/settings.js";
import type { WallSites } from "./boundaries.js";
import { placeTest } from "./boundaries.js";
import type { Interior } from "./interior.js";
import type { Labelled } from "./regions.js";
import { matchRegions } from "./regions.js";
import { sampleKey } from "./sample.js";
import type { CellSites } from "./sites.js";

const DRAIN_KEYS = ["head", "pressure_head", "seepage", "robin", "river"] as const;
/** A drain holds next to no water, so solutes and particles spend no time in it. */
const DRAIN_POROSITY = 1e-6;

/** Whether each condition of a boundary makes a drain, in the order of their times. */
function drainings(entry: BoundaryEntry): boolean[] {
  return [entry, ...(entry.changes ?? [])].map((condition) => DRAIN_KEYS.some((key) => condition[key] !== undefined));
}

function boundariesAlong(problem: Problem): string[] {
  return problem.namesIn("boundaries").filter((name) => problem.settings.boundaries[name].along !== undefined);
}

/** By label: whether a boundary runs along it. A glob passes over regions that are no lines. */
function labelsAlong({ settings, origin }: Problem, { regions, labels }: Labelled, name: string): boolean[] {
  const { along = [], region, dims, free_drainage, changes = [] } = settings.boundaries[name];
  const place = origin.at("boundaries", name, "along");
  if (region !== undefined || dims)
    throw new InputError(place, `it stands beside ${dims ? "dims" : "region"}`, "Give each a boundary of its own");
  if (free_drainage || changes.some((change) => change.free_drainage))
    throw new InputError(place, "a line has no free drainage", "Give seepage: true");
  const lines = [along].flat().flatMap((pattern) => {
    const found = matchRegions(regions, pattern, place).filter((k) => regions[k].dim === 1);
    if (found.length > 0) return found;
    throw new InputError(place, `"${pattern}" is not made of segments`, "Select sides with region or where");
  });
  const isLine = new Set(lines);
  return labels.map((label) => label.some((k) => isLine.has(k)));
}

/** By label: whether it is a drain from end to end and at all times, and so needs no conductivity. */
export function lastingDrains(problem: Problem, labelled: Labelled): boolean[] {
  const isDrain = labelled.labels.map(() => false);
  for (const name of boundariesAlong(problem)) {
    const entry = problem.settings.boundaries[name];
    const isLasting = drainings(entry).every(Boolean);
    labelsAlong(problem, labelled, name).forEach((isAlong, label) => {
      if (isAlong) isDrain[label] = isLasting && (entry.where === undefined || isDrain[label]);
    });
  }
  return isDrain;
}

/** By cell: the index in `boundaries` of the last that runs along it, or −1. `where` is tested at its centre. */
function lineOwners({ problem, regions, cells }: Interior): Int32Array {
  const owner = new Int32Array(cells.count).fill(-1);
  const [names, site] = [problem.namesIn("boundaries"), newSite()];
  for (const name of boundariesAlong(problem)) {
    const [isAlong, isInPlace] = [labelsAlong(problem, regions.labelled, name), placeTest(problem, name)];
    const chosen = indicesWhere(cells.count, (c) => isAlong[cells.labels[c]] && isInPlace(cells.at(c, site)));
    for (const cell of chosen) owner[cell] = names.indexOf(name);
  }
  return owner;
}

/** The two ends of a cell that is a segment, by the scheme's own numbers. */
export interface Ends {
  of(cell: number): readonly number[];
  at(side: number, site: Site): Site;
}

/** None without a boundary along a line. The wall of a line without a radius counts as its length. */
export function wallSites(interior: Interior, ends: Ends): WallSites | undefined {
  if (boundariesAlong(interior.problem).length === 0) return undefined;
  const owners = lineOwners(interior);
  const segments = Array.from(indicesWhere(owners.length, (c) => owners[c] >= 0));
  const ids = Uint32Array.from(segments.flatMap((c) => ends.of(c)));
  const cells = Uint32Array.from(segments.flatMap((c) => ends.of(c).map(() => c)));
  const radius = sampleKey(interior, "radius", NaN, "positive", interior.problem.settings.time?.start ?? 0);
  const wallOf = (c: number): number => interior.cells.measures[c] * (2 * Math.PI * radius[c] || 1);
  return {
    ...{ count: ids.length, ids, cells, labels: gather(interior.cells.labels, cells), owner: gather(owners, cells) },
    measures: Float64Array.from(cells, (c) => wallOf(c) / ends.of(c).length),
    at: (k, site) => ends.at(ids[k], site),
  };
}

function cellsDraining(interior: Interior, drains: (entry: BoundaryEntry) => boolean): Uint8Array | undefined {
  const { problem } = interior;
  if (boundariesAlong(problem).length === 0) return undefined;
  const isDrain = problem.namesIn("boundaries").map((name) => drains(problem.settings.boundaries[name]));
  return Uint8Array.from(lineOwners(interior), (owner) => Number(owner >= 0 && isDrain[owner]));
}

/** By cell; none without a boundary along a line. */
export function drainsAt(interior: Interior, time: number): Uint8Array | undefined {
  const current = ({ changes = [] }: BoundaryEntry): number => changes.filter((change) => change.time <= time).length;
  return cellsDraining(interior, (entry) => drainings(entry)[current(entry)]);
}

export function drainsMayVary(problem: Problem): boolean {
  return boundariesAlong(problem).some((name) => new Set(drainings(problem.settings.boundaries[name])).size > 1);
}

/** The cells, of which those that drain at some time have a porosity of their own. */
export function withEmptyDrains(interior: Interior): CellSites {
  const { cells, problem } = interior;
  const isDrain = cellsDraining(interior, (entry) => drainings(entry).includes(true));
  if (!isDrain) return cells;
  const given = cells.own("porosity");
  const values = (given?.values ?? new Float64Array(cells.count).fill(NaN)).map((value, c) =>
    Number.isNaN(value) && isDrain[c] ? DRAIN_POROSITY : value,
  );
  const porosity = { place: given?.place ?? problem.origin.at("boundaries"), values };
  return { ...cells, own: (key) => (key === "porosity" ? porosity : cells.own(key)) };
}
