// Seepage faces and rivers. Each side is in one of two linear states, and a solve is repeated until none switches.

import { ConvergenceError } from "../../core/errors.js";
import type { BoundarySides } from "./data.js";
import { SIDE_KINDS } from "./data.js";

const MAX_ROUNDS = 100;
/** Heads nearer to their limit than this share of its size are at it, so that rounding switches nothing. */
const HEAD_SLACK = 1e-12;

/** The head on side k, and the volume per time that enters through it. */
export interface SideSolution {
  headAt(k: number): number;
  inflowAt(k: number): number;
}

export class Switches {
  /** By side: 1 while a seepage face is held at its limit, or a river is in touch with the groundwater. */
  readonly isHigh: Uint8Array;

  constructor(count: number) {
    this.isHigh = new Uint8Array(count).fill(1);
  }

  /** The head that side k is held at, or NaN. */
  prescribed({ kind, head, limit }: BoundarySides, k: number): number {
    return kind[k] === SIDE_KINDS.seepage && this.isHigh[k] ? limit[k] : head[k];
  }

  /** Whether side k lies under a river that has lost touch, and so receives what it would at its limit. */
  isPerched({ kind }: BoundarySides, k: number): boolean {
    return kind[k] === SIDE_KINDS.river && !this.isHigh[k];
  }

  /** Switches the sides that are in the wrong state by more than the slack, and counts them. */
  update(boundary: BoundarySides, solution: SideSolution, headSlack = 0, fluxSlack = 0): number {
    let count = 0;
    for (let k = 0; k < boundary.kind.length; k++) {
      const kind = boundary.kind[k];
      if (kind !== SIDE_KINDS.seepage && kind !== SIDE_KINDS.river) continue;
      const isHigh =
        kind === SIDE_KINDS.seepage && this.isHigh[k]
          ? solution.inflowAt(k) <= boundary.inflow[k] + fluxSlack
          : solution.headAt(k) - boundary.limit[k] > (this.isHigh[k] ? -headSlack : headSlack);
      if (Number(isHigh) !== this.isHigh[k]) count++;
      this.isHigh[k] = Number(isHigh);
    }
    return count;
  }

  /** The same with a slack that keeps ties from switching for ever. `noise` is the error allowed in all the flows. */
  updateClear(boundary: BoundarySides, solution: SideSolution, noise: () => number): number {
    if (!hasSwitches(boundary)) return 0;
    let largest = 0;
    for (const head of boundary.limit) if (Math.abs(head) > largest) largest = Math.abs(head);
    return this.update(boundary, solution, HEAD_SLACK * largest, noise() / (boundary.kind.length + 1));
  }
}

export function hasSwitches({ kind }: BoundarySides): boolean {
  return kind.includes(SIDE_KINDS.seepage) || kind.includes(SIDE_KINDS.river);
}

/** Repeats a round, which solves and returns how many sides it switched, until none does. Returns the rounds. */
export function settleSwitches(round: () => number, maxRounds: number = MAX_ROUNDS): number {
  let switched = 0;
  for (let rounds = 1; rounds <= maxRounds; rounds++) {
    switched = round();
    if (switched === 0) return rounds;
  }
  const fault = `${switched} sides of seepage faces or rivers still switch after ${maxRounds} rounds`;
  throw new ConvergenceError(fault, NaN, "Raise nonlinear.max_iterations");
}
