// Which outer sides belong to which entry of `boundaries`, and what holds on them.

import { groupBy } from "../../core/arrays.js";
import { InputError } from "../../core/errors.js";
import type { BoundarySides } from "../../solvers/schemes/data.js";
import { SIDE_KINDS } from "../../solvers/schemes/data.js";
import type { Site } from "../problem/fields/field.js";
import { newSite } from "../problem/fields/field.js";
import { formulaWithDepth } from "../problem/ground.js";
import type { Problem } from "../problem/problem.js";
import type { BoundaryEntry } from "../problem/settings.js";
import type { Condition } from "./conditions/list.js";
import { conditionsOf } from "./conditions/list.js";
import type { Interior } from "./interior.js";
import type { Labelled } from "./regions.js";
import { matchRegions } from "./regions.js";
import type { SideSites } from "./sites.js";
import { joinSideSites, onSide, selectSideSites } from "./sites.js";

interface Boundary {
  readonly name: string;
  /** Its sides run from `first` up to `end`. */
  readonly first: number;
  readonly end: number;
  readonly conditions: readonly Condition[];
  /** Whether it runs along a line. Its sides are then both ends of each segment, and their measures half its wall. */
  readonly isAlong?: boolean;
}

export interface Boundaries {
  /** In the order of the file. */
  readonly boundaries: readonly Boundary[];
  /** Those of all boundaries, one boundary after the other. */
  readonly sides: SideSites;
}

/** All outer sides of a mesh or a grid. */
export interface OuterSites extends SideSites {
  /** Which sides an entry may select by its keys other than `where` and `dims`. `named` are the regions that it names. */
  candidates(entry: BoundaryEntry, named: ReadonlySet<number> | undefined): (side: number) => boolean;
}

/** The ends of the segments that boundaries run along, and by end the index of its boundary. */
export interface WallSites extends SideSites {
  readonly owner: Int32Array;
}

/** The indices of the regions that a boundary names. */
export function regionsOfBoundary({ settings, origin }: Problem, { regions }: Labelled, name: string): number[] {
  const patterns = [settings.boundaries[name].region ?? []].flat();
  return patterns.flatMap((pattern) => matchRegions(regions, pattern, origin.at("boundaries", name, "region")));
}

/** Tells whether a side at a site passes the `where` and `dims` of a boundary. */
export function placeTest(problem: Problem, name: string): (site: Site) => boolean {
  const { settings, origin } = problem;
  const { where = "1", dims } = settings.boundaries[name];
  const { evaluate } = formulaWithDepth(
    where,
    ["x", "y", "z"],
    origin.at("boundaries", name, "where"),
    () => problem.ground,
  );
  return (site) => (!dims || dims.includes(site.dim)) && Boolean(evaluate(site));
}

/**
 * A side that several entries select belongs to the last, but the tip of a line to the one that runs along it.
 * `explain` may know why an entry selects none.
 */
export function selectBoundaries(
  { problem, regions, cells }: Interior,
  outer: OuterSites,
  walls?: WallSites,
  explain?: (name: string) => InputError | undefined,
): Boundaries {
  const names = problem.namesIn("boundaries");
  const owner = new Int32Array(outer.count + (walls?.count ?? 0)).fill(-1);
  owner.set(walls?.owner ?? [], outer.count);
  const onWalls = new Set(walls?.ids);
  const site = newSite();
  names.forEach((name, index) => {
    const entry = problem.settings.boundaries[name];
    const place = problem.origin.at("boundaries", name);
    if (entry.along !== undefined) {
      if (owner.includes(index)) return;
      throw new InputError(place, "it selects no segment", "Check where, and the later boundaries along that line");
    }
    if (entry.region === undefined && entry.where === undefined)
      throw new InputError(place, "it selects no sides", "Give region, where, or both");
    const named = entry.region === undefined ? undefined : new Set(regionsOfBoundary(problem, regions.labelled, name));
    const [isCandidate, isInPlace] = [outer.candidates(entry, named), placeTest(problem, name)];
    for (let k = 0; k < outer.count; k++)
      if (isCandidate(k) && isInPlace(outer.at(k, site)) && !onWalls.has(outer.ids[k])) owner[k] = index;
    if (owner.includes(index)) return;
    const fault = `it selects no outer side of ${cells.noun === "cells" ? "a cell" : "an element"}`;
    const remedy = 'Check region and dims, and leave room for rounding in where, as in "x < 1e-9"';
    throw explain?.(name) ?? new InputError(place, fault, remedy);
  });
  const { start, items } = groupBy(owner, names.length);
  return {
    sides: selectSideSites(walls ? joinSideSites(outer, walls) : outer, items),
    boundaries: names.map((name, k) => ({
      name,
      first: start[k],
      end: start[k + 1],
      conditions: conditionsOf(problem, problem.settings.boundaries[name], ["boundaries", name]),
      isAlong: problem.settings.boundaries[name].along !== undefined,
    })),
  };
}

/** `drainage` gives what gravity alone takes out through a side. */
export function conditionsAt(
  { boundaries, sides }: Boundaries,
  crossSection: Float64Array,
  time: number,
  drainage: (side: number) => number,
): BoundarySides {
  const [head, limit] = [0, 1].map(() => new Float64Array(sides.count).fill(NaN));
  const [inflow, coefficient] = [0, 1].map(() => new Float64Array(sides.count));
  const kind = new Uint8Array(sides.count);
  const areas = sides.measures.map((measure, k) => measure * crossSection[sides.cells[k]]);
  const site = newSite(time);
  const isOnWall = boundaries.some(({ isAlong }) => isAlong) ? new Uint8Array(sides.count) : undefined;
  for (const { first, end, conditions, isAlong } of boundaries) {
    if (isAlong) {
      isOnWall?.fill(1, first, end);
      areas.set(sides.measures.subarray(first, end), first);
    }
    const law = conditions.findLast(({ from }) => from <= time) as Condition;
    const whole = law.isTotal ? areas.subarray(first, end).reduce((sum, area) => sum + area, 0) : 1;
    kind.fill(SIDE_KINDS[law.kind ?? "linear"], first, end);
    for (let k = first; k < end; k++) {
      if (law.head) head[k] = onSide(sides, k, site, law.head);
      if (law.limit) limit[k] = onSide(sides, k, site, law.limit);
      if (law.inflow) inflow[k] = (onSide(sides, k, site, law.inflow) / whole) * areas[k];
      if (law.coefficient) coefficient[k] = onSide(sides, k, site, law.coefficient) * areas[k];
      if (law.kind === "free_drainage") inflow[k] = -Math.max(0, drainage(k));
    }
  }
  return { sides: sides.ids, kind, head, inflow, coefficient, limit, ...(isOnWall && { isOnWall }) };
}

export function conditionsMayVary({ boundaries }: Boundaries): boolean {
  return boundaries.some(({ conditions }) => conditions.length > 1 || conditions[0].variesInTime);
}
