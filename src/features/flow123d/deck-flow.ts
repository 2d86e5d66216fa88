// The flow of a deck, stepped as Flow123d steps it.

import { checkLimit, limits } from "../../../core/limits.js";
import { growthAfter, justAfter, justBefore, type Timeline } from "../../../core/timeline.js";
import type { Elements } from "../../../meshes/elements.js";
import { RichardsStepper } from "../../../solvers/physics/richards/stepper.js";
import { Reader } from "../../domain/conditions/condition.js";
import type { Frame } from "../../results/frame.js";
import type { RunContext, State } from "../flow/context.js";
import { Flow } from "../flow/flow.js";
import { Run } from "../flow/run.js";
import { richardsScheme } from "../richards/scheme.js";
import { type SimplexScheme, simplexScheme } from "../simplex/scheme.js";
import type { Deck } from "./deck.js";
import { EquationOutput } from "./equation-output.js";
import { solveAsFlow123d } from "./iteration.js";
import { flowSource, inputValues } from "./output-fields.js";

const MIN_CONDUCTIVITY = 1e-20;
const FEW_ITERATIONS = 3;
const MANY_ITERATIONS = 7;

export class DeckFlow {
  readonly water: Flow<SimplexScheme>;
  readonly timeline: Timeline;
  readonly output: EquationOutput;
  /** `unconverged` counts the solves that stopped above the deck's tolerance. */
  readonly status = { isSteady: true, unconverged: 0 };

  constructor(
    private readonly deck: Deck,
    private readonly context: RunContext,
  ) {
    const { marks, clock } = deck.parts.flow;
    const isLinear = deck.settings.model === "darcy";
    const steps = Math.max(marks.length - 1, Math.min(1000, (clock.end - clock.start) / clock.limits[0].most));
    const run = new Run(deck, { ...context, onProgress: undefined, onResidual: undefined });
    run.start = justAfter(clock.start);
    run.solves = isLinear ? Math.max(1, steps) : 1;
    run.hasEqualShares = true;
    this.water = new Flow<SimplexScheme>(run, isLinear ? simplexScheme(run) : richardsScheme(run));
    this.output = new EquationOutput(deck.parts.flow, context, this.elements, "m(3)");
    this.timeline = this.output.timeline;
  }

  get elements(): Elements {
    return this.water.domain.elements as Elements;
  }

  get state(): State {
    return {
      ...this.water.state,
      ...this.output.state("flow"),
      flowTimeline: this.timeline.state,
      status: this.status,
    };
  }

  /** Whether the flow at the start is all there is to write. */
  get hasOneState(): boolean {
    const { marks, end } = this.timeline;
    const { scheme } = this.water;
    const storesAt = (time: number): boolean => scheme.storesWater(scheme.dataAt(time));
    const isWatched = this.deck.parts.flow.observation && this.timeline.next() < end;
    return (
      marks.length <= 2 &&
      !isWatched &&
      !this.deck.parts.flow.stepLog &&
      !storesAt(justBefore(end, marks[0])) &&
      !storesAt(justAfter(marks[0]))
    );
  }

  /** Up to when the accepted flow serves transport. A steady state holds until just before the next one. */
  get solvedUntil(): number {
    const { timeline } = this;
    if (timeline.isOver) return Infinity;
    return this.status.isSteady ? justBefore(timeline.next(), timeline.time) : timeline.time;
  }

  start(): void {
    const { water, deck } = this;
    const { stepper } = water.scheme;
    const { data } = stepper.step;
    this.status.isSteady = !water.scheme.storesWater(data);
    if (this.status.isSteady) {
      const { head, limit, inflow, coefficient } = data.boundary;
      const outside = inflow.map((rate, k) => rate / coefficient[k]);
      water.setHeads([head, limit, outside].map((values) => values.find(Number.isFinite)).find(Number.isFinite) ?? 0);
      this.solve(justAfter(this.timeline.time), 0);
    } else {
      water.setHeads(new Reader(deck, ["initial"]).head(deck.settings.initial ?? {}));
      this.floorConductivity(this.timeline.time);
      stepper.begin(data, 0);
      stepper.evaluate();
      if (deck.settings.scheme === "mixed-hybrid") stepper.flow.head.set(stepper.past.elementHeads);
      water.accept();
    }
    water.ledger.state.initial.set(water.stored());
    this.write();
  }

  advance(): void {
    const { water, timeline, status } = this;
    const [from, to] = [timeline.time, timeline.next()];
    const place = this.deck.origin.at("problem", "flow_equation", "time");
    checkLimit(place, "steps", timeline.state.steps, limits.timeSteps, "Give an end_time, or a longer max_dt");
    const isUnsteady = water.scheme.storesWater(water.scheme.dataAt(justBefore(to, from)));
    const iterations = isUnsteady ? this.solve(justBefore(to, from), to - from) : 0;
    water.book(to - from);
    timeline.accept(to, isUnsteady ? growthAfter(iterations, FEW_ITERATIONS, MANY_ITERATIONS) * (to - from) : Infinity);
    if (timeline.isOver && !isUnsteady) return;
    if (!timeline.isOver) {
      const next = water.scheme.dataAt(justAfter(to));
      status.isSteady = !water.scheme.storesWater(next);
      if (status.isSteady && (next !== water.data || !this.isLinear)) this.solve(justAfter(to), 0);
    }
    this.write();
  }

  frame(): Frame {
    const { water } = this;
    const stored = this.timeline.marks.length > 2 || !this.status.isSteady ? water.stored() : undefined;
    return water.frame(this.timeline.time, stored);
  }

  private get isLinear(): boolean {
    return this.water.data.boundary.kind.every((kind) => kind === 0);
  }

  private floorConductivity(time: number): void {
    const { stepper } = this.water.scheme;
    if (!(stepper instanceof RichardsStepper)) return;
    stepper.soil.floor = inputValues(this.elements, this.deck.parts.flow.inputs, "conductivity", time)?.map(
      (k) => MIN_CONDUCTIVITY / k,
    );
  }

  private solve(time: number, duration: number): number {
    const { water, deck, status } = this;
    const settings = { tolerance: deck.settings.solver.tolerance, isExact: deck.parts.solute !== undefined };
    this.floorConductivity(time);
    return water.advance(time, duration === 0 ? 0 : 1 / duration, () => {
      const { iterations, isConverged } = solveAsFlow123d(
        water.scheme.stepper,
        deck.parts.iteration,
        settings,
        water.progress.solutions > 0,
      );
      if (!isConverged) status.unconverged++;
      return iterations;
    });
  }

  private write(): void {
    const { water, timeline, context } = this;
    const source = flowSource(water, this.deck.parts.flow.inputs);
    this.output.observe(timeline.time, source);
    if (!this.output.isDue(timeline.time)) return;
    context.clock.time("write", () => {
      const volume = { name: "water_volume", ledger: water.ledger, stored: water.stored() };
      this.output.write(timeline.time, source, [volume]);
      context.record(this.frame());
    });
  }
}
