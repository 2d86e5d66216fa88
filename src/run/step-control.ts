// The error of implicit Euler. Each step adds Δt² u″ / 2 to it, so a front that has run for the time τ is off by about
// τ Δt u″ / 2. The equations also forget, so τ is at most a few times u′ / u″. Both rates are differences of the last states.

import type { Timeline } from "../../core/timeline.js";
import { countUpTo } from "../../core/timeline.js";
import type { Flow, Process, Watched } from "../features/flow/flow.js";
import type { Interval } from "../features/flow/scheme.js";

/** τ over u′ / u″, at most. Diffusion forgets within that time; a front that is carried along does not. */
const MEMORY = { water: 1, carried: 3 } as const;
/** The limiter keeps a front so sharp that it may remember this much longer. A tolerance must allow for that. */
const SHARP_FRONT = 8 / 3;
/** Without a tolerance, an error above this gets a warning; with one, an error above so many times it. */
const WARN_ABOVE = 0.1;
const WARN_OVER_TOLERANCE = 3;
/** Changes below this share of the values may be the solver's noise. */
const NOISE = 1e-6;
/** Steps are halved or doubled, and no more often than needed, since each new length takes a new matrix. */
const DOUBLE_BELOW = 0.45;
/** A step is repeated if its error is so many times the tolerance. Below that, shortening the next one makes up for it. */
const REPEAT_ABOVE = 2;

/** By cell: the pressure head where water is stored, or in a soil the water content. */
function watchedWater(flow: Flow): Watched[] {
  const { scheme, data } = flow;
  if (!scheme.firstGuess && !scheme.storesWater(data)) return [];
  const { volume, storativity } = data.cellData;
  const values = new Float64Array(volume.length);
  for (let c = 0; c < values.length; c++) {
    const capacity = volume[c] * (scheme.firstGuess ? 1 : storativity[c]);
    if (capacity > 0) values[c] = scheme.stored(c) / capacity;
  }
  return [{ name: scheme.firstGuess ? "the water content" : "the head", values, isEuler: !scheme.step }];
}

interface Track {
  /** At the start and after the last step, and the rate in that step. */
  readonly initial: Float64Array;
  readonly values: Float64Array;
  readonly rates: Float64Array;
  /** The largest change since the start. */
  scale: number;
  /** The largest error of a step of implicit Euler, and when it ended. */
  worst: { readonly error: number; readonly time: number };
}

/** Moves a track on, and returns its error. Water is measured by its rms, and what it carries by the worst cell. */
function follow(
  track: Track,
  now: Float64Array,
  isWater: boolean,
  step: number,
  before: number,
  age: number,
  margin: number,
): number {
  const { initial, values, rates } = track;
  let [bend, slope, change, size] = [0, 0, 0, 0];
  const add = isWater ? (sum: number, x: number) => sum + x * x : (max: number, x: number) => Math.max(max, x * x);
  for (let c = 0; c < now.length; c++) {
    const rate = (now[c] - values[c]) / step;
    bend = add(bend, rate - rates[c]);
    slope = add(slope, rate);
    change = add(change, isWater ? now[c] - initial[c] : Math.max(Math.abs(now[c]), Math.abs(initial[c])));
    size = add(size, now[c]);
    rates[c] = rate;
  }
  values.set(now);
  track.scale = Math.max(track.scale, Math.sqrt(change), NOISE * Math.sqrt(size));
  if (before === 0 || track.scale === 0) return 0;
  const accrued = (age * Math.sqrt(bend)) / ((step + before) / 2);
  return (
    ((step / 2) * Math.min(accrued, (isWater ? MEMORY.water : margin * MEMORY.carried) * Math.sqrt(slope))) /
    track.scale
  );
}

export class StepControl {
  /** `since` is when the data last jumped, `before` the last step since then or 0, and `limit` bounds the next step. */
  readonly state = {
    tracks: {} as Record<string, Track>,
    since: NaN,
    before: 0,
    limit: Infinity,
  };
  private readonly tolerance: number | undefined;

  /** `jumps` are the times at which the data may jump or bend. All times ascend. */
  constructor(
    private readonly flow: Flow,
    private readonly processes: readonly Process[],
    private readonly timeline: Timeline,
    private readonly outputs: readonly number[],
    private readonly jumps: readonly number[],
  ) {
    this.tolerance = flow.run.problem.settings.time?.tolerance;
  }

  /** Begins a smooth stretch, with a step so short that its error, which no earlier step can tell, does not matter. */
  restart(): void {
    const { state, timeline, tolerance } = this;
    const { time, marks, bounds } = timeline;
    Object.assign(state, { since: time, before: 0 });
    const span = Math.min(bounds.most, marks[countUpTo(marks, time)] - time);
    if (tolerance && !timeline.isOver) this.limitTo(span * 2 ** Math.floor(Math.log2(tolerance)));
    this.watch(0);
  }

  /** Whether `stepped` may ask for the next step to be repeated. The first after a jump has no estimate. */
  get mayRepeat(): boolean {
    return this.tolerance !== undefined && this.state.before > 0;
  }

  /** Call it once the timeline has accepted the step. Returns a shorter limit if the step is to be repeated with that. */
  stepped({ from, to }: Interval): number | undefined {
    const { state, outputs, jumps, tolerance } = this;
    // The errors just after a jump have mostly faded by the next output.
    const output = outputs[countUpTo(outputs, from)] ?? to;
    if (Number.isNaN(state.since)) state.since = from;
    const earlier = Object.values(state.tracks).map((track) => ({ track, worst: track.worst }));
    const error = this.watch(to - from, Math.sqrt((to - state.since) / (output - state.since)));
    state.before = to - from;
    if (tolerance) {
      const longest = Math.min(state.limit, 2 * (to - from));
      if (error > tolerance) this.limitTo(longest / 2 ** Math.ceil(Math.log2(error / tolerance)));
      else if (error < DOUBLE_BELOW * tolerance) this.limitTo(2 * longest);
      if (error > REPEAT_ABOVE * tolerance) {
        if (state.limit < 0.9 * (to - from)) return state.limit;
        // The shortest step has closed in on a jump of a formula, which is then treated as a known one.
        if (state.limit > this.timeline.bounds.least) {
          for (const { track, worst } of earlier) track.worst = worst;
          this.restart();
        }
      }
    }
    if (countUpTo(jumps, to) > countUpTo(jumps, from)) this.restart();
    if (this.timeline.isOver) this.warn();
    return undefined;
  }

  private limitTo(step: number): void {
    const { least, most } = this.timeline.bounds;
    this.state.limit = Math.min(most, Math.max(step, least, (this.tolerance ?? 0) ** 3 * most));
  }

  /** The largest error of the step just taken. A step of 0 only starts the tracks that are missing. */
  private watch(step: number, weight = 1): number {
    const { state, flow, timeline } = this;
    const water = watchedWater(flow);
    let largest = 0;
    for (const one of [...water, ...this.processes.flatMap((process) => process.watched?.() ?? [])]) {
      const { name, values, isEuler } = one;
      const track = state.tracks[name];
      if (!track) {
        const rates = new Float64Array(values.length);
        state.tracks[name] = {
          initial: values.slice(),
          values: values.slice(),
          rates,
          scale: 0,
          worst: { error: 0, time: 0 },
        };
      }
      if (!track || step === 0) continue;
      const error =
        weight *
        follow(
          track,
          values,
          water.includes(one),
          step,
          state.before,
          timeline.time - state.since,
          this.tolerance ? SHARP_FRONT : 1,
        );
      if (isEuler && error * track.scale > track.worst.error)
        track.worst = { error: error * track.scale, time: timeline.time };
      largest = Math.max(largest, error);
    }
    return largest;
  }

  private warn(): void {
    const { tolerance } = this;
    const [largest] = Object.entries(this.state.tracks)
      .map(([name, { worst, scale }]) => ({ name, time: worst.time, error: worst.error / (scale || 1) }))
      .sort((one, other) => other.error - one.error);
    if (!(largest?.error > (tolerance ? WARN_OVER_TOLERANCE * tolerance : WARN_ABOVE))) return;
    const { error, name, time } = largest;
    const remedy = tolerance
      ? "Shorten time.step or min_step, or give data that jump as a table"
      : "Set time.tolerance, or shorten time.step";
    this.flow.run.context.onWarning?.(
      `The step to time ${Number(time.toPrecision(6))} leaves an estimated error of ${Number((100 * error).toPrecision(2))} % in ${name}. ${remedy}`,
    );
  }
}
