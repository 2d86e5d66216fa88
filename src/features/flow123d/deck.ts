import type { Origin } from "../../problem/origin.js";
import { ProblemFile } from "../schema.js";
import type { InputFields } from "./input-fields.js";
import type { Flow123dIteration } from "./iteration.js";
import type { Plan } from "./plan.js";
import type { ReactionTerm } from "./read-reactions.js";

export interface DeckEquation extends Plan {
  readonly inputs: InputFields;
}

export interface DeckSolute extends DeckEquation {
  /** Whether it has the equation of DG transport. */
  readonly disperses: boolean;
  readonly reactions: readonly ReactionTerm[];
}

export interface DeckParts {
  readonly flow: DeckEquation;
  readonly solute?: DeckSolute;
  readonly iteration: Flow123dIteration;
  readonly warnings: ReadonlySet<string>;
}

/** A problem that came from a Flow123d deck. It is stepped as Flow123d does it, and also writes that program's files. */
export class Deck extends ProblemFile {
  constructor(
    input: unknown,
    origin: Origin,
    readonly parts: DeckParts,
    written: unknown,
  ) {
    super(input, origin, written);
  }
}
