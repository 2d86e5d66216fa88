// The times of one equation of a deck, in seconds.
import { InputError, type Place } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import { evenTimes, type StepBounds } from "../../../core/timeline.js";
import type { DeckTime, FlowEquation, TimeGrids } from "./schema.js";
import { sizeOfUnit } from "./units.js";

/** Flow123d's end of time. */
const NO_END = 5e17;

export class DeckClock {
  readonly unitName: string;
  readonly unit: number;
  readonly start: number;
  readonly end: number;
  readonly bounds: StepBounds;

  constructor(
    time: FlowEquation["time"],
    private readonly place: Place,
  ) {
    this.unitName = time.common_time_unit ?? "s";
    this.unit = sizeOfUnit(this.unitName, place);
    this.start = this.seconds(time.start_time ?? 0);
    this.end = time.end_time === undefined ? NO_END : this.seconds(time.end_time);
    if (this.end < this.start) throw new InputError(place, "end_time is before start_time", "Give a later end_time");
    const [first, least, most] = [time.init_dt, time.min_dt, time.max_dt].map((step) => this.seconds(step ?? 0));
    if (Math.min(first, least, most) < 0) throw new InputError(place, "a step is negative", "Give a positive one");
    const longest = most || Infinity;
    this.bounds = { first: first || longest, least: Math.min(least, longest), most: longest };
  }

  seconds(time: DeckTime): number {
    if (typeof time === "number") return time * this.unit;
    return time[0] * (time[1] === undefined ? this.unit : sizeOfUnit(time[1], this.place));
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
