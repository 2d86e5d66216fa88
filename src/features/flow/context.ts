import type { RunOptions } from "../../../core/run-options.js";
import { Stopwatch } from "../../../core/run-options.js";
import type { SolverSession } from "../../../solvers/schemes/session.js";
import type { RunReport } from "../../report/run-report.js";
import type { Frame } from "../../results/frame.js";
import { Recorder } from "../../results/recorder.js";
import type { Stage } from "../../results/summary.js";
import { STAGES } from "../../results/summary.js";

export interface SolveOptions extends RunOptions {
  /** The folder for the results. Without one, nothing is written. */
  readonly output?: string;
  /** Also writes the linear system as `matrix.mtx` and `rhs.mtx`. */
  readonly exportSystem?: boolean;
  /** Goes on from the checkpoint in the output folder. */
  readonly resume?: boolean;
  /** Whether `report.html` is written; it is by default. */
  readonly report?: boolean;
  /** Receives each output time as it is reached. */
  readonly onFrame?: (frame: Frame) => void;
}

export interface RunContext extends SolveOptions {
  readonly clock: Stopwatch<Stage>;
  readonly recorder: Recorder;
  /** Absent if no `report.html` is written. */
  readonly page?: RunReport;
  /** The format version that the run began under, if it goes on from an earlier one's checkpoint. It keeps its methods. */
  readonly begunWith?: number;
  /** The solvers of the run, which are disposed of when it ends. */
  readonly sessions: SolverSession[];
  /** Hands over the result at one output time. */
  record(frame: Frame): void;
}

/** The context of a run that writes nothing. */
export function plainContext(options: RunOptions = {}): RunContext {
  return {
    ...options,
    clock: new Stopwatch<Stage>(STAGES),
    recorder: new Recorder(undefined, []),
    sessions: [],
    record: () => {},
  };
}

/** Named objects of numbers, lists and typed arrays. A checkpoint restores them in place, and their typed arrays too. */
export type State = Readonly<Record<string, object>>;
