// What a page draws over the cells: the places of boundaries and of observation points.

import { indicesWhere } from "../../core/arrays.js";
import { conditionKeys } from "../domain/conditions/list.js";
import type { Domain } from "../domain/domain.js";
import { labelsNamed } from "../domain/regions.js";
import { newSite } from "../problem/fields/field.js";

/** Of one boundary. */
const MAX_MARKS = 4000;

export interface Marks {
  readonly name: string;
  readonly kind: "wall" | "line" | "point";
  /** A boundary's condition, as the user wrote it. */
  readonly condition: string;
  /** Three coordinates a mark. */
  readonly xyz: Float64Array;
}

function describeValue(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return `${value}`;
  if (Array.isArray(value) || "at" in value) return "…";
  if ("table" in value) return typeof value.table === "string" ? value.table : "a table";
  const parts = Object.entries(value).map(([key, part]) => `${key}: ${describeValue(part)}`);
  return `{${parts.join(", ")}}`;
}

function describeCondition(entry: object): string {
  const given = Object.entries(entry).filter(([key, value]) => key in conditionKeys && value !== undefined);
  return given.map(([key, value]) => `${key}: ${describeValue(value)}`).join(", ") || "closed";
}

/** The centres of the sides of each boundary. */
export function boundaryMarks({ problem, boundaries, sides }: Domain): Marks[] {
  const site = newSite();
  return boundaries.map(({ name, first, end, isAlong }) => {
    const count = Math.min(end - first, MAX_MARKS);
    const xyz = new Float64Array(3 * count);
    for (let k = 0; k < count; k++) {
      const { x, y, z } = sides.at(first + Math.floor((k * (end - first)) / count), site);
      xyz.set([x, y, z], 3 * k);
    }
    const entry = problem.settings.boundaries[name];
    const later = (entry.changes ?? []).map((change) => `from ${change.time} ${describeCondition(change)}`);
    return { name, kind: isAlong ? "line" : "wall", condition: [describeCondition(entry), ...later].join("; "), xyz };
  });
}

/** A point that stands for the mean over a region is drawn at that region's middle cell. */
export function pointMarks({ problem, regions, cells }: Domain): Marks[] {
  const { settings, origin } = problem;
  return Object.entries(settings.observe?.points ?? {}).flatMap(([name, entry]) => {
    const { point, region } = Array.isArray(entry) ? { point: entry, region: undefined } : entry;
    const mark = ([x, y = 0, z = 0]: number[]): Marks => ({
      name,
      kind: "point",
      condition: "",
      xyz: Float64Array.of(x, y, z),
    });
    if (point || region === undefined) return point ? mark(point) : [];
    const isNamed = labelsNamed(regions.labelled, region, origin.at("observe", "points", name));
    const chosen = indicesWhere(cells.count, (cell) => isNamed[cells.labels[cell]]);
    if (chosen.length === 0) return [];
    const { x, y, z } = cells.at(chosen[chosen.length >> 1], newSite());
    return mark([x, y, z]);
  });
}
