// What was measured at the observation points, to stand beside what is computed.

import { InputError } from "../../../core/errors.js";
import { includesTime } from "../../../core/timeline.js";
import type { Field } from "../../problem/fields/field.js";
import { newSite } from "../../problem/fields/field.js";
import { buildField } from "../../problem/fields/kinds.js";
import type { Problem } from "../../problem/problem.js";

const KEYS = ["measured_head", "measured_drawdown"] as const;

export class Measurements {
  readonly columns: readonly string[];
  /** By point, and then by column. */
  private readonly fields = new Map<string, (Field | undefined)[]>();

  constructor(problem: Problem) {
    const { observe, time } = problem.settings;
    const entries = Object.entries(observe?.points ?? {}).flatMap(([name, entry]) =>
      Array.isArray(entry) ? [] : { name, entry },
    );
    const used = KEYS.filter((key) => entries.some(({ entry }) => entry[key]));
    if (used.length > 0 && !time)
      throw new InputError(problem.origin.at("observe", "points"), `${used[0]} needs time`, "Remove it, or give time");
    this.columns = used;
    // These are not among the problem's fields in use, since steps would end on their rows.
    for (const { name, entry } of entries)
      this.fields.set(
        name,
        used.map(
          (key) =>
            entry[key] &&
            buildField(entry[key], problem.origin, ["observe", "points", name, key], problem.fieldContext),
        ),
      );
  }

  /** By column; NaN outside the times of the table. */
  at(name: string, time: number): number[] {
    return this.columns.map((_, k) => {
      const field = this.fields.get(name)?.[k];
      const times = field?.breaks ?? [];
      const isSpanned = (time > times[0] && time < times[times.length - 1]) || includesTime(times, time);
      return field && isSpanned ? field.at(newSite(time)) : NaN;
    });
  }
}
