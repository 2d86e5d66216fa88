// The solutes of a deck: steps of transport, each followed by the reactions.

import { InputError } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import { justAfter, justBefore, type Timeline } from "../../../core/timeline.js";
import type { Settings } from "../../problem/settings.js";
import type { RunContext, State } from "../flow/context.js";
import { bookReaction } from "../transport/steps.js";
import { Advection, type DeckSolutes } from "./advection.js";
import type { DeckSolute } from "./deck.js";
import type { DeckFlow } from "./deck-flow.js";
import { Dispersion } from "./dispersion.js";
import { EquationOutput } from "./equation-output.js";
import { soluteSource } from "./output-fields.js";
import { DeckReactions } from "./reactions.js";

export class DeckTransport {
  readonly solutes: DeckSolutes;
  readonly timeline: Timeline;
  readonly output: EquationOutput;
  private readonly reactions: DeckReactions;
  private readonly status = { hasStarted: false };

  constructor(
    private readonly flow: DeckFlow,
    private readonly equation: DeckSolute,
    private readonly context: RunContext,
  ) {
    const { water } = flow;
    const { problem } = water.run;
    if (equation.clock.start < flow.timeline.time && water.scheme.storesWater(water.scheme.stepper.step.data)) {
      const place = problem.origin.at("problem", "solute_equation", "time", "start_time");
      throw new InputError(place, "transport starts before the unsteady flow", "Give it the flow's start_time");
    }
    const settings = problem.settings.transport as NonNullable<Settings["transport"]>;
    this.solutes = equation.disperses
      ? new Dispersion(water, settings, equation.inputs)
      : new Advection(water, settings);
    const mobile = this.solutes.substances.map(({ concentration }) => concentration);
    this.reactions = new DeckReactions(equation.reactions, water.domain, mobile);
    this.output = new EquationOutput(equation, context, flow.elements, "kg");
    this.timeline = this.output.timeline;
  }

  get state(): State {
    return {
      ...this.solutes.state,
      ...this.reactions.state,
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
      solutes.start(from);
      this.reactions.start(justAfter(from));
      this.write();
    }
    if (timeline.isOver) return true;
    const place = flow.water.run.problem.origin.at("problem", "solute_equation", "time");
    checkLimit(place, "steps", timeline.state.steps, limits.timeSteps, "Give an end_time, or a longer max_dt");
    this.context.clock.time("solve", () => this.split(from, to));
    timeline.accept(to, Infinity);
    solutes.measure();
    this.write();
    return true;
  }

  private split(from: number, to: number): void {
    const { solutes, reactions } = this;
    for (let time = from; time < to; ) {
      this.context.signal?.throwIfAborted();
      const end = solutes.step(time, to);
      if (reactions.terms.length > 0) {
        const before = solutes.substances.map(({ concentration }) => concentration.slice());
        // Flow123d's exchange sees the porosity of the step's end in the first substep, and of its start in the others.
        reactions.step(time, end, end - time, time === from ? justBefore(end, time) : justAfter(time));
        solutes.substances.forEach(({ ledger, capacity, concentration }, k) => {
          bookReaction(ledger, (e) => capacity[e] * (concentration[e] - before[k][e]));
        });
      }
      time = end;
    }
  }

  private write(): void {
    const { solutes, output, context } = this;
    const { time } = this.timeline;
    const source = soluteSource(
      solutes.substances,
      this.reactions,
      this.equation.inputs,
      this.flow.elements,
      justAfter(time),
    );
    output.observe(time, source);
    if (!output.isDue(time)) return;
    const masses = solutes.substances.map(({ name, ledger, capacity, concentration }) => ({
      name,
      ledger,
      stored: ledger.sumByRegion((e) => capacity[e] * concentration[e]),
    }));
    context.clock.time("write", () => {
      output.write(time, source, masses);
      context.recorder.updateTables(output.count);
    });
  }
}
