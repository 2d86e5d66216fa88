// A deck's flow and transport, each on its own steps.

import { InputError } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import { justAfter, type Timeline } from "../../../core/timeline.js";
import type { Settings } from "../../problem/settings.js";
import type { RunContext, State } from "../flow/context.js";
import type { Course, Simulation } from "../flow/simulation.js";
import { Transport } from "../transport/transport.js";
import type { Deck, DeckEquation } from "./deck.js";
import { DeckFlow } from "./deck-flow.js";
import { EquationOutput } from "./equation-output.js";
import { soluteSource } from "./output-fields.js";

class DeckTransport {
  readonly solutes: Transport;
  readonly timeline: Timeline;
  readonly output: EquationOutput;
  private readonly status = { hasStarted: false };

  constructor(
    private readonly flow: DeckFlow,
    private readonly equation: DeckEquation,
    private readonly context: RunContext,
  ) {
    const { problem } = flow.water.run;
    const { scheme } = flow.water;
    if (equation.clock.start < flow.timeline.time && scheme.storesWater(scheme.stepper.step.data)) {
      const place = problem.origin.at("problem", "solute_equation", "time", "start_time");
      throw new InputError(place, "transport starts before the unsteady flow", "Give it the flow's start_time");
    }
    this.solutes = new Transport(flow.water, problem.settings.transport as NonNullable<Settings["transport"]>, false);
    this.output = new EquationOutput(equation, context, flow.elements, "kg");
    this.timeline = this.output.timeline;
  }

  get state(): State {
    return {
      ...this.solutes.state,
      ...this.output.state("solute"),
      timeline: this.timeline.state,
      transport: this.status,
    };
  }

  get isOver(): boolean {
    return this.status.hasStarted && this.timeline.isOver;
  }

  /** Takes a step, unless the flow has yet to reach its middle. */
  advance(): boolean {
    const { solutes, timeline, flow, status } = this;
    const from = timeline.time;
    const flowStep = flow.timeline.isOver ? Infinity : flow.timeline.next() - flow.timeline.time;
    const to = timeline.isOver ? from : timeline.next(flowStep);
    if (flow.solvedUntil < (from + to) / 2) return false;
    if (!status.hasStarted) {
      status.hasStarted = true;
      solutes.start(justAfter(from));
      this.write();
    }
    if (timeline.isOver) return true;
    const place = flow.water.run.problem.origin.at("problem", "solute_equation", "time");
    checkLimit(place, "steps", timeline.state.steps, limits.timeSteps, "Give an end_time, or a longer max_dt");
    solutes.fillPores(justAfter(from));
    this.context.clock.time("solve", () => solutes.advance(justAfter(from), to - from));
    timeline.accept(to, Infinity);
    solutes.measure(justAfter(from));
    this.write();
    return true;
  }

  private write(): void {
    const { solutes, output, context } = this;
    const { time } = this.timeline;
    const source = soluteSource(solutes, this.equation.inputs, this.flow.elements, justAfter(time));
    output.observe(time, source);
    if (!output.isDue(time)) return;
    const masses = solutes.substances.map((substance) => ({ ...substance, stored: solutes.stored(substance) }));
    context.clock.time("write", () => {
      output.write(time, source, masses);
      context.recorder.updateTables(output.count);
    });
  }
}

export function deckSimulation(deck: Deck, context: RunContext): Simulation {
  const { solute, warnings } = deck.parts;
  const tell = (): void => {
    for (const warning of warnings) context.onWarning?.(warning);
  };
  tell();
  const flow = new DeckFlow(deck, context);
  const { water, timeline, status } = flow;
  const transport = solute && new DeckTransport(flow, solute, context);
  const course: Course = {
    state: { ...flow.state, ...transport?.state },
    start: () => flow.start(),
    restored: () => water.restored(),
    outputCount: () => flow.output.count + (transport?.output.count ?? 0),
    fraction: () => (transport && !transport.isOver ? Math.min(0.999, transport.timeline.fraction) : timeline.fraction),
    advance() {
      if (!transport || transport.isOver || !transport.advance()) flow.advance();
    },
  };
  return {
    course: !transport && flow.hasOneState ? undefined : course,
    solveSteadyState() {
      flow.start();
      water.book(1);
    },
    outcome() {
      tell(); // Fields warn as they are sampled, too.
      context.recorder.last ??= flow.frame();
      if (status.unconverged > 0) {
        context.onWarning?.(
          `${status.unconverged} nonlinear solves stopped above the deck's tolerance; as in Flow123d, they were accepted`,
        );
      }
      return {
        ...water.outcome(water.stored()),
        steps: timeline.state.steps,
        transport: transport?.solutes.describe(),
      };
    },
  };
}
