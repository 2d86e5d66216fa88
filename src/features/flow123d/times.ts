// The times of one equation of a deck, in seconds.

import { InputError, type Place } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import { evenTimes, justAfter, type StepBounds, Timeline } from "../../../core/timeline.js";
import type { DeckTime, TimeGrids } from "./common-schema.js";
import type { Warn } from "./records.js";
import type { FlowEquation } from "./schema.js";
import { sizeOfUnit } from "./units.js";

/** Flow123d's end of time. */
const NO_END = 5e17;

export class DeckClock {
  readonly unitName: string;
  readonly unit: number;
  readonly start: number;
  readonly end: number;
  /** The bounds of the steps, each from its time on. The first holds at the start. */
  readonly limits: readonly (StepBounds & { readonly time: number })[];
  /** The times of `dt_limits`, if steps are to end on them. */
  readonly marks: readonly number[];

  constructor(
    time: FlowEquation["time"],
    private readonly place: Place,
    warn: Warn,
  ) {
    this.unitName = time.common_time_unit ?? "s";
    this.unit = sizeOfUnit(this.unitName, place);
    this.start = this.seconds(time.start_time ?? 0);
    this.end = time.end_time === undefined ? NO_END : this.seconds(time.end_time);
    if (this.end < this.start) throw new InputError(place, "end_time is before start_time", "Give a later end_time");
    const limitsOf = (from: number, row: { min_dt?: DeckTime; max_dt?: DeckTime }): DeckClock["limits"][number] => {
      const first = this.seconds(time.init_dt ?? 0);
      const [least, most] = (["min_dt", "max_dt"] as const).map(
        (key) => this.seconds(row[key] ?? 0) || this.seconds(time[key] ?? 0),
      );
      if (Math.min(first, least, most) < 0) throw new InputError(place, "a step is negative", "Give a positive one");
      const longest = most || Infinity;
      return { time: from, first: first || longest, least: Math.min(least, longest), most: longest };
    };
    const rows: DeckClock["limits"][number][] = [];
    for (const row of time.dt_limits) {
      const from = this.seconds(row.time);
      if (from <= this.end && from > (rows.at(-1)?.time ?? -Infinity)) rows.push(limitsOf(from, row));
      else warn(`The row of dt_limits for ${from} s is out of order or beyond end_time, and is skipped`);
    }
    const begun = rows.findLast((row) => row.time <= this.start) ?? limitsOf(this.start, {});
    this.limits = [begun, ...rows.filter((row) => row.time > this.start)];
    this.marks = time.add_dt_limits_time_marks ? rows.map((row) => row.time) : [];
  }

  seconds(time: DeckTime): number {
    if (typeof time === "number") return time * this.unit;
    return time[0] * (time[1] === undefined ? this.unit : sizeOfUnit(time[1], this.place));
  }

  /** In the common unit. */
  shown(seconds: number): number {
    return Number((seconds / this.unit).toPrecision(15));
  }

  expand(grids: TimeGrids, place: Place): number[] {
    return grids.flatMap((grid) => {
      if (typeof grid === "number" || Array.isArray(grid)) return [this.seconds(grid)];
      const first = grid.begin === undefined ? this.start : this.seconds(grid.begin);
      const last = Math.min(this.end, grid.end === undefined ? Infinity : this.seconds(grid.end));
      if (grid.step === undefined) return [first];
      const step = this.seconds(grid.step);
      if (!(step > 0)) throw new InputError(place, `the step is ${step}`, "Give a positive one");
      checkLimit(
        place,
        "output times",
        Math.floor((last - first) / step),
        limits.timeSteps / 10,
        "Give an end_time, or a longer step",
      );
      return evenTimes(first, step, last);
    });
  }
}

/** Steps within `dt_limits`: a row takes effect after the first step that reaches its time, one row a step. */
export class DeckTimeline extends Timeline {
  /** `lines` are those of `write_used_timesteps`. */
  readonly used: { row: number; lines: string[] } = { row: 0, lines: [] };

  constructor(
    marks: readonly number[],
    private readonly clock: DeckClock,
    private readonly isLogged: boolean,
  ) {
    super(marks, { ...clock.limits[0] });
    this.log();
  }

  override accept(to: number, bound: number): void {
    const { limits } = this.clock;
    if (justAfter(to) >= limits[this.used.row + 1]?.time) this.used.row++;
    Object.assign(this.bounds, limits[this.used.row]);
    super.accept(to, bound);
    this.log();
  }

  private log(): void {
    if (!this.isLogged) return;
    const { time, bounds, end, clock } = this;
    const row = [time, Math.min(bounds.least, end - time), Math.min(bounds.most, end - time)];
    this.used.lines.push(`- [${row.map((seconds) => clock.shown(seconds)).join(", ")}]\n`);
  }
}
