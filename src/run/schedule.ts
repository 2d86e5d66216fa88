// The `time` entry as output times and steps.
import { InputError } from "../../core/errors.js";
import { checkLimit, limits } from "../../core/limits.js";
import { evenTimes, includesTime, isSameTime, Timeline, timesWithin } from "../../core/timeline.js";
import type { Problem } from "../problem/problem.js";
import type { Settings } from "../problem/settings.js";

type TimeEntry = NonNullable<Settings["time"]>;

/** The most output times of a run: their files are numbered with six digits. */
const MAX_OUTPUTS = 1_000_000;

export interface Schedule {
  /** Ascending; the last is the end. */
  readonly outputs: readonly number[];
  /** Ascending: where the data may jump or bend. */
  readonly jumps: readonly number[];
  readonly timeline: Timeline;
}

function outputTimes({ origin }: Problem, { start, end, outputs = [start] }: TimeEntry): number[] {
  if (!Array.isArray(outputs)) {
    const count = Math.floor((end - start) / outputs.every);
    checkLimit(origin.at("time", "outputs"), "output times", count, MAX_OUTPUTS, "Write results less often");
    return timesWithin(evenTimes(start, outputs.every, end), start, end);
  }
  outputs.forEach((time, k) => {
    if ((time >= start && time <= end) || isSameTime(time, end)) return;
    const fault = `the time ${time} is outside the run, from ${start} to ${end}`;
    throw new InputError(origin.at("time", "outputs", k), fault, "Remove it, or lengthen the run");
  });
  const times = timesWithin(outputs, start, end);
  return includesTime(
    outputs.toSorted((a, b) => a - b),
    start,
  )
    ? times
    : times.slice(1);
}

/**
 * Steps end on the output times, and where a boundary changes or a field in use has a break, so build the fields
 * first. `firstShare` is the default first step, as a share of the longest.
 */
export function scheduleOf(problem: Problem, firstShare = 1): Schedule {
  const { origin, settings } = problem;
  const { time } = settings;
  if (!time) throw new InputError(origin.at("time"), "the entry is missing", "Give time: {end: …, step: …}");
  const { start, end } = time;
  if (!(end > start)) throw new InputError(origin.at("time", "end"), `it is not after ${start}`, "Give a later end");
  const most = Math.min(time.step, end - start);
  const count = Math.ceil((end - start) / most);
  checkLimit(origin.at("time", "step"), "steps", count, limits.timeSteps, "Take longer steps");
  for (const key of ["first_step", "min_step"] as const) {
    if ((time[key] ?? 0) > time.step) throw new InputError(origin.at("time", key), "it exceeds step", "Shorten it");
  }
  const first = Math.max(time.first_step ?? firstShare * most, time.min_step ?? 0);
  if (start + Math.min(first, most) / 1e3 === start || end + most / 1e3 === end) {
    throw new InputError(origin.at("time"), "the steps vanish beside such large times", "Count time from the start");
  }
  const outputs = outputTimes(problem, time);

  const breaks = problem.fieldsInUse.flatMap((field) => field.breaks ?? []);
  const marks = timesWithin([...outputs, ...breaks, ...problem.changeTimes], start, end);
  const changes = timesWithin([...breaks, ...problem.changeTimes], start, end);
  const jumps = marks.filter((mark) => includesTime(changes, mark));
  return { outputs, jumps, timeline: new Timeline(marks, { first, most, least: time.min_step ?? 1e-10 * first }) };
}
