import type { Field } from "../../problem/fields/field.js";
import type { Origin } from "../../problem/origin.js";
import { ProblemFile } from "../schema.js";
import type { Flow123dIteration } from "./iteration.js";
import type { Plan } from "./plan.js";

export interface DeckEquation extends Plan {
  /** An input field by its name in the deck, in a bulk region; none if the equation has no such field. */
  input(region: string, key: string, substance?: number): Field | undefined;
}

export interface DeckParts {
  readonly flow: DeckEquation;
  readonly solute?: DeckEquation;
  readonly iteration: Flow123dIteration;
  /** What the deck asks for and mortise does not write. */
  readonly warnings: readonly string[];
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
