// The features of a problem file put together: the flow in its scheme, and the processes that follow it.

import { ConvergenceError } from "../../core/errors.js";
import { checkLimit, limits } from "../../core/limits.js";
import { pause } from "../../core/run-options.js";
import { includesTime } from "../../core/timeline.js";
import type { Mesh } from "../../meshes/mesh.js";
import { activeFeatures } from "../features/active.js";
import type { RunContext } from "../features/flow/context.js";
import type { Process } from "../features/flow/flow.js";
import { Flow } from "../features/flow/flow.js";
import { Run } from "../features/flow/run.js";
import type { Scheme } from "../features/flow/scheme.js";
import type { Course, Simulation } from "../features/flow/simulation.js";
import type { Problem } from "../problem/problem.js";
import { snapshotOf } from "./checkpoint.js";
import type { Schedule } from "./schedule.js";
import { scheduleOf } from "./schedule.js";
import { StepControl } from "./step-control.js";

/** The first step of unsaturated flow, as a share of the longest: a wetting front starts steep. */
const FIRST_UNSATURATED_STEP = 1e-3;

export interface Assembly {
  readonly flow: Flow;
  /** Builds the processes that follow the flow. */
  follow(): Process[];
}

/** Loads the active features, and builds the flow: on `mesh`, if that is given. */
export async function assemble(problem: Problem, context: RunContext, mesh?: Mesh): Promise<Assembly> {
  const parts = await Promise.all(activeFeatures(problem, context).map((feature) => feature.load?.()));
  const run = new Run(problem, context, mesh);
  for (const part of parts) part?.prepare?.(run);
  await pause(context, "assemble", 0);
  return context.clock.time("assemble", () => {
    const scheme = parts.findLast((part) => part?.scheme)?.scheme?.(run) as Scheme;

    const flow = new Flow(run, scheme);
    const follow = (): Process[] =>
      parts.reduce<Process[]>((earlier, part) => earlier.concat(part?.process?.(flow, earlier) ?? []), []);
    return { flow, follow };
  });
}

export function simulationOf(flow: Flow, processes: readonly Process[]): Simulation {
  const { problem, context } = flow.run;
  const schedule = problem.settings.time && scheduleOf(problem, flow.scheme.firstGuess ? FIRST_UNSATURATED_STEP : 1);
  const record = (time: number): void =>
    context.record(context.clock.time("write", () => flow.frame(time, schedule && flow.stored(), processes)));
  return {
    course: schedule && courseOf(flow, processes, schedule, record),
    solveSteadyState() {
      if (flow.progress.solutions === 0) flow.solveSteadyState();
      for (const process of processes) process.start?.(0);
      record(0);
      flow.book(1);
    },
    outcome() {
      const { steps, retries } = schedule?.timeline.state ?? {};
      const own = flow.outcome(schedule ? flow.stored() : flow.ledger.state.altered);
      return Object.assign(own, schedule && { steps, retries }, ...processes.map((process) => process.summary?.()));
    },
  };
}

/** Steps through the schedule. A step that fails, or whose error is far above the tolerance, is tried shorter. */
function courseOf(
  flow: Flow,
  processes: readonly Process[],
  { outputs, jumps, timeline }: Schedule,
  record: (time: number) => void,
): Course {
  const output = (): void => {
    if (includesTime(outputs, timeline.time)) record(timeline.time);
  };
  const breaks = timeline.marks.slice(1);
  const control = new StepControl(flow, processes, timeline, outputs, jumps);
  const state = Object.assign(
    { ...flow.state, timeline: timeline.state, control: control.state },
    ...processes.map((process) => process.state),
  );
  // The counts of work go on through a step that is taken back, so no later solution is mistaken for that step's.
  const { counts: _, progress: __, ...undone } = state;
  const beforeStep = (): ((limit: number) => void) => {
    const [restore, { dataTime }] = [snapshotOf(undone), flow.progress];
    return (limit) => {
      restore();
      flow.progress.dataTime = dataTime;
      flow.restored();
      control.state.limit = limit;
      timeline.state.retries++;
    };
  };
  return {
    state,
    fraction: () => timeline.fraction,
    restored: () => flow.restored(),
    start() {
      flow.start();
      for (const process of processes) process.start?.(timeline.time);
      control.restart();
      output();
    },
    advance() {
      const [from, to] = [timeline.time, timeline.next(control.state.limit)];
      checkLimit(
        flow.run.problem.origin.at("time"),
        "steps",
        timeline.state.steps,
        limits.timeSteps,
        "Shorten the run",
      );
      const interval = { from, to, mayJump: includesTime(breaks, from) };
      const takeBack = control.mayRepeat ? beforeStep() : undefined;
      const result = flow.step(interval);
      if (typeof result === "number") {
        for (const process of processes) process.step?.(interval);
        const { bound } = timeline.state; // A step that a mark cut short says little about longer ones.
        const grown = 2 * (to - from) >= bound ? result * bound : bound;
        timeline.accept(to, result < 1 ? result * (to - from) : grown);
        const shorter = control.stepped(interval);
        if (shorter === undefined) output();
        else takeBack?.(shorter);
      } else if (result.isFinal || !timeline.retry(to)) {
        const fault = `${result.fault} at time ${from}, even in a step of ${(to - from).toPrecision(2)}`;
        throw new ConvergenceError(fault, result.residual, result.remedy);
      }
    },
  };
}
