// A deck's flow and transport, each on its own steps.

import type { RunContext } from "../flow/context.js";
import type { Course, Simulation } from "../flow/simulation.js";
import type { Deck } from "./deck.js";
import { DeckFlow } from "./deck-flow.js";
import { DeckTransport } from "./deck-transport.js";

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
