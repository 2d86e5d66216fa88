import { pause, Stopwatch } from "../../core/run-options.js";
import type { SolverSession } from "../../solvers/schemes/session.js";
import type { RunContext, SolveOptions } from "../features/flow/context.js";
import type { Simulation } from "../features/flow/simulation.js";
import { Deck } from "../features/flow123d/deck.js";
import type { ProblemInput } from "../features/schema.js";
import type { Problem } from "../problem/problem.js";
import { RunReport } from "../report/run-report.js";
import type { Frame } from "../results/frame.js";
import { Recorder } from "../results/recorder.js";
import type { Solution } from "../results/solution.js";
import type { Summary } from "../results/summary.js";
import { type Outcome, STAGES, type Stage } from "../results/summary.js";
import type { Saved } from "./checkpoint.js";
import { readCheckpoint } from "./checkpoint.js";
import { march } from "./march.js";
import { asProblem } from "./read-problem.js";
import { assemble, simulationOf } from "./simulation.js";

const RESULT_VERSION = 1;

/** A deck keeps Flow123d's own steps and files, and is otherwise driven like any problem. */
async function simulate(problem: Problem, context: RunContext, resumed: Saved | undefined): Promise<Outcome> {
  let simulation: Simulation;
  if (problem instanceof Deck) {
    const { deckSimulation } = await import("../features/flow123d/run-deck.js");
    simulation = context.clock.time("assemble", () => deckSimulation(problem, context));
  } else {
    const build = problem.settings.accuracy ? (await import("./refine.js")).refine : assemble;
    const { flow, follow } = await build(problem, context);
    const processes = context.clock.time("assemble", follow);
    context.page?.addDomain(flow.domain);
    simulation = simulationOf(flow, processes);
  }
  if (simulation.course) await march(problem, context, simulation.course, resumed);
  else {
    if (!problem.settings.accuracy) await pause(context, "solve", 0);
    simulation.solveSteadyState();
  }
  return simulation.outcome();
}

/** Solves the problem in a file, or one given by the same keys. */
export async function solve(input: string | Problem | ProblemInput, options: SolveOptions = {}): Promise<Solution> {
  const clock = new Stopwatch<Stage>(STAGES);
  const problem = clock.time("read", () => asProblem(input));
  const warnings: string[] = [];
  const onWarning = (message: string): void => {
    if (warnings.includes(message)) return;
    warnings.push(message);
    options.onWarning?.(message);
  };
  problem.reportTo(onWarning);
  const recorder = new Recorder(options.output, problem.origin.inputs, { resume: options.resume, onWarning });
  const page = options.output !== undefined && options.report !== false ? new RunReport() : undefined;
  const onResidual = (residual: number): void => {
    page?.addResidual(residual);
    options.onResidual?.(residual);
  };
  const record = (frame: Frame): void => {
    clock.time("write", () => {
      recorder.record(frame);
      page?.addFrame(frame);
    });
    options.onFrame?.(frame);
  };
  const sessions: SolverSession[] = [];
  try {
    await pause(options, "read", 0);
    const resumed = problem.settings.time || problem instanceof Deck ? readCheckpoint(options) : undefined;
    const context = {
      ...options,
      onWarning,
      onResidual,
      clock,
      recorder,
      record,
      sessions,
      page,
      begunWith: resumed?.begunWith,
    };
    const { unknowns, ...outcome } = await simulate(problem, context, resumed);
    for (const session of sessions) session.dispose();
    // An interrupted refinement still writes its last whole level.
    if (!(outcome.accuracy && options.signal?.aborted)) await pause(options, "write", 0);
    clock.time("write", () => recorder.addResults());
    const last = recorder.last as Frame;
    const { mesh, balance } = last;
    const flux = Object.fromEntries(balance.filter(({ kind }) => kind !== "region").map((row) => [row.name, row.flux]));
    const summary: Summary = { version: RESULT_VERSION, unknowns, flux, ...outcome, warnings, seconds: clock.seconds };
    if (page) {
      clock.time("write", () => recorder.add("report.html", () => page.format(problem, summary, recorder, last)));
    }
    recorder.add("summary.json", () => [`${JSON.stringify(summary, null, 2)}\n`]);
    recorder.commit();
    if (outcome.accuracy) options.signal?.throwIfAborted();
    return { summary, mesh, balance: recorder.balance };
  } finally {
    for (const session of sessions) session.dispose();
    recorder.close();
  }
}
