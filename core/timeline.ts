// The steps of a run, for every model.

export interface StepBounds {
  readonly first: number;
  readonly least: number;
  readonly most: number;
}

/** Times that differ by less than this share of their size are one time. */
const SAME_TIME = 1e-12;
const GROWTH = 1.6;
const SHRINKAGE = 0.7;
const RETRY = 0.25;
/** Retries below this share of the first step show that shortening does not help. */
const FUTILE = 1e-3;

export function isSameTime(one: number, other: number): boolean {
  return Math.abs(one - other) <= SAME_TIME * Math.max(Math.abs(one), Math.abs(other));
}

/** The times from `start` to `end`, both included, ascending and without repeats. */
export function timesWithin(times: Iterable<number>, start: number, end: number): number[] {
  const isInside = (time: number): boolean => time > start && time < end && !isSameTime(time, start);
  const inside = [...times].filter((time) => isInside(time) && !isSameTime(time, end)).sort((a, b) => a - b);
  const distinct = inside.filter((time, k) => k === 0 || !isSameTime(time, inside[k - 1]));
  return end > start ? [start, ...distinct, end] : [start];
}

/** first, first + step, … up to `last`. Three steps of 0.1 give 0.3. */
export function evenTimes(first: number, step: number, last: number): number[] {
  const length = Math.max(0, Math.floor((last - first) / step + 1e-9) + 1);
  return Array.from({ length }, (_, k) => Number((first + k * step).toPrecision(15)));
}

/** The number of ascending `times` that are at most `time`. */
export function countUpTo(times: ArrayLike<number>, time: number): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function includesTime(times: readonly number[], time: number): boolean {
  const count = countUpTo(times, time);
  return isSameTime(times[count - 1], time) || isSameTime(times[count], time);
}

/** Where an implicit step takes its data: so close before its end that only a jump at the end is left out. */
export function justBefore(to: number, from: number): number {
  return to - Math.min((to - from) / 2, 4 * SAME_TIME * Math.max(Math.abs(to), to - from));
}

/** Where data are taken as they hold from `time` on, even if the time of a jump is rounded otherwise. */
export function justAfter(time: number): number {
  return time + 2 * SAME_TIME * Math.abs(time);
}

/** The factor on a step after it took so many iterations. */
export function growthAfter(iterations: number, few: number, many: number): number {
  return iterations < few ? GROWTH : iterations > many ? SHRINKAGE : 1;
}

/** Divides the way to the next mark into equal steps no longer than a bound, which adapts. */
export class Timeline {
  /** `turnedAt` is when the retries last went back to the longest step. */
  readonly state: { time: number; bound: number; steps: number; retries: number; turnedAt: number };

  /** `marks` ascend from the start to the end. A step ends on each. */
  constructor(
    readonly marks: readonly number[],
    readonly bounds: StepBounds,
  ) {
    this.state = {
      time: marks[0],
      bound: Math.min(bounds.first, bounds.most),
      steps: 0,
      retries: 0,
      turnedAt: -Infinity,
    };
  }

  get time(): number {
    return this.state.time;
  }

  get end(): number {
    return this.marks[this.marks.length - 1];
  }

  get isOver(): boolean {
    return this.time >= this.end;
  }

  /** 1 only at the end. */
  get fraction(): number {
    return this.isOver ? 1 : Math.min(1 - Number.EPSILON, (this.time - this.marks[0]) / (this.end - this.marks[0]));
  }

  /** The end of the next step. */
  next(limit = Infinity): number {
    const { time, bound } = this.state;
    const mark = this.marks[countUpTo(this.marks, time)];
    const count = Math.ceil((mark - time) / Math.min(bound, limit) - 1e-9);
    return count <= 1 ? mark : time + (mark - time) / count;
  }

  /** Moves on to `to`, and bounds the next step by `bound` as far as the bounds of the run allow. */
  accept(to: number, bound: number): void {
    this.state.time = to;
    this.state.bound = Math.min(this.bounds.most, Math.max(this.bounds.least, bound));
    this.state.steps++;
  }

  /**
   * Shortens the step to `to`, which failed. Returns false if it cannot be shorter. A soil on the brink of saturation
   * gets harder as the step shrinks, so futile retries start once more from the longest step.
   */
  retry(to: number): boolean {
    const { state, bounds, time } = this;
    const least = Math.max(bounds.least, 100 * SAME_TIME * Math.abs(to));
    const failed = Math.min(to - time, state.bound);
    const futile = Math.max(least, FUTILE * bounds.first);
    if (failed <= futile && failed < bounds.most && time > state.turnedAt + futile / RETRY ** 4) {
      Object.assign(state, { turnedAt: time, bound: bounds.most });
    } else if (failed <= least) return false;
    else state.bound = Math.max(least, RETRY * (to - time));
    state.retries++;
    return true;
  }
}
