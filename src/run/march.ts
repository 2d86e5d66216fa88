// The loop in time: progress and checkpoints.

import { pause } from "../../core/run-options.js";
import type { RunContext } from "../features/flow/context.js";
import type { Course } from "../features/flow/simulation.js";
import type { Problem } from "../problem/problem.js";
import type { Saved } from "./checkpoint.js";
import { Checkpoint } from "./checkpoint.js";

const CHECKPOINT_MILLISECONDS = 60_000;
/** After the first frames, checkpoints may take one part in so many of the time. */
const WORK_OVER_CHECKPOINT = 20;
const FRAMES_ALWAYS_SAVED = 20;

/** Runs to the end, from `resumed` if that is given. A checkpoint is written after an output, and every minute. */
export async function march(problem: Problem, context: RunContext, course: Course, resumed?: Saved): Promise<void> {
  const { recorder, clock } = context;
  const checkpoint = new Checkpoint(problem, context, { ...course.state, recorder: recorder.state });
  if (resumed) checkpoint.restore(resumed);
  else if (context.resume)
    context.onWarning?.(`There is no checkpoint in ${context.output}, so the run starts from the beginning`);
  const isResumed = resumed !== undefined;
  recorder.startSeries(isResumed);
  if (isResumed) course.restored();
  else course.start();
  const outputCount = (): number => course.outputCount?.() ?? recorder.state.times.length;
  let saved = { frames: outputCount(), at: performance.now(), cost: 0 };
  while (course.fraction() < 1) {
    const [frames, now] = [outputCount(), performance.now()];
    const isCheap = frames <= FRAMES_ALWAYS_SAVED || now > saved.at + WORK_OVER_CHECKPOINT * saved.cost;
    if ((frames > saved.frames && isCheap) || now > saved.at + CHECKPOINT_MILLISECONDS) {
      clock.time("write", () => checkpoint.save());
      saved = { frames, at: performance.now(), cost: performance.now() - now };
    }
    await pause(context, "time", course.fraction());
    course.advance();
  }
}
