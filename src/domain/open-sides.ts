// Which sides pass water. A coupling must know that beforehand, to keep a barrier's two sides apart near them.

import { justBefore } from "../../core/timeline.js";
import { newSite } from "../problem/fields/field.js";
import type { Problem } from "../problem/problem.js";
import type { Boundaries } from "./boundaries.js";
import type { Condition } from "./conditions/list.js";
import type { Interior } from "./interior.js";
import { onSide } from "./sites.js";

/** A value in time that is 0 at so many even times, and at the rows of every table, is taken for a closed wall. */
const MAX_TIMES = 256;

function timesToTry({ settings: { time }, fieldsInUse }: Problem): number[] {
  if (!time) return [];
  const { start, end, step } = time;
  const count = Math.min(MAX_TIMES, Math.ceil((end - start) / step));
  const even = Array.from({ length: count }, (_, k) => justBefore(start + ((k + 1) * (end - start)) / count, start));
  const breaks = fieldsInUse.flatMap((field) => field.breaks ?? []).filter((at) => at > start && at < end);
  return [...new Set([...even, ...breaks])];
}

/** By boundary: the outer sides that may pass water at some time. However a closed wall is written, it is not among them. */
export function openSides({ problem, boundaries, sides }: Interior & Boundaries, start: number): Uint32Array[] {
  const sites = [start, ...timesToTry(problem)].map((time) => newSite(time));
  const isOpen = ({ head, kind = "linear", inflow, coefficient, variesInTime }: Condition, k: number): boolean =>
    head !== undefined ||
    (kind !== "linear" && kind !== "river") ||
    (variesInTime ? sites : [sites[0]]).some((site) =>
      [inflow, coefficient].some((value) => value && onSide(sides, k, site, value) !== 0),
    );
  return boundaries.map(({ first, end, conditions, isAlong }) =>
    sides.ids.subarray(first, isAlong ? first : end).filter((_, k) => conditions.some((law) => isOpen(law, first + k))),
  );
}

/** A checkpoint of version 1 has the traces of a coupling for which any key but `inflow: 0` opened a boundary. */
export function openSidesOfVersion1({ problem, boundaries, sides }: Interior & Boundaries): Uint32Array[] {
  const opens = ([key, value]: [string, unknown]): boolean =>
    !["region", "where", "dims"].includes(key) && !(key === "inflow" && value === 0);
  return boundaries.map(({ name, first, end }) =>
    sides.ids.subarray(first, Object.entries(problem.settings.boundaries[name]).some(opens) ? end : first),
  );
}
