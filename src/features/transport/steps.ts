// A step of all substances, with their decay and their books.

import { type DecayChain, DecayStep } from "../../../solvers/physics/reactions/decay.js";
import type { Solute, SoluteStep } from "../../../solvers/physics/transport/solute.js";
import type { Ledger } from "../../results/ledger.js";

export interface Carried {
  readonly solute: Solute;
  readonly ledger: Ledger;
  /** By cell: the volume of water that would hold what the solid sorbs. */
  readonly sorbing: Float64Array;
}

/** `water` is by cell, at both ends of the step. */
type Step = (
  substances: readonly Carried[],
  chain: DecayChain | undefined,
  steps: readonly SoluteStep[],
  duration: number,
  water: { readonly before: Float64Array; readonly after: Float64Array },
) => void;

export function capacityOf({ sorbing }: Carried, water: Float64Array): Float64Array {
  return water.map((held, e) => held + sorbing[e]);
}

export function massOf({ solute, sorbing }: Carried, water: Float64Array): Float64Array {
  return solute.concentration.map((value, e) => value * (water[e] + sorbing[e]));
}

function layerMassOf({ solute }: Carried): Float64Array {
  return solute.layers?.state.mass.slice() ?? new Float64Array(0);
}

/** Enters the mass that reactions add to each cell. */
export function bookReaction(ledger: Ledger, added: (cell: number) => number): void {
  ledger.sumByRegion(added).forEach((mass, account) => {
    ledger.state.cumulative[account] += mass;
    ledger.state.received += Math.max(0, mass);
  });
}

/** Lets every cell and layer decay by itself. */
function decayInPlace(substances: readonly Carried[], chain: DecayChain, duration: number, water: Float64Array): void {
  const [inCells, inLayers] = [substances.map((one) => massOf(one, water)), substances.map(layerMassOf)];
  chain.react(inCells, duration);
  chain.react(inLayers, duration);
  substances.forEach((substance, k) => {
    const { solute, ledger, sorbing } = substance;
    const { layers } = solute;
    const added = massOf(substance, water).map((old, e) => inCells[k][e] - old);
    for (let e = 0; e < added.length; e++) solute.concentration[e] = inCells[k][e] / (water[e] + sorbing[e]);
    layers?.addToWalls(
      inLayers[k].map((mass, at) => mass - layers.state.mass[at]),
      added,
    );
    layers?.state.mass.set(inLayers[k]);
    bookReaction(ledger, (e) => added[e]);
  });
}

/** Half of the decay goes before the step and half after it. */
export const stepExplicitly: Step = (substances, chain, steps, duration, { before, after }) => {
  if (chain) decayInPlace(substances, chain, duration / 2, before);
  substances.forEach((one, k) => {
    one.solute.stepExplicitly(steps[k], { mass: massOf(one, before), duration, capacity: capacityOf(one, after) });
    one.ledger.setRates(one.solute.inflow, one.solute.source);
    one.ledger.book(duration);
  });
  if (chain) decayInPlace(substances, chain, duration / 2, after);
};

/** Parents go first, and decay is part of each one's system. */
export const stepImplicitly: Step = (substances, chain, steps, duration, { before, after }) => {
  const masses = substances.map((one) => massOf(one, before));
  const decay = chain && {
    inCells: new DecayStep(chain, duration, masses),
    inLayers: new DecayStep(chain, duration, substances.map(layerMassOf)),
  };
  for (const k of chain?.order ?? masses.keys()) {
    const { solute, ledger } = substances[k];
    const { layers } = solute;
    const capacity = capacityOf(substances[k], after);
    let { source } = solute;
    if (decay) {
      const { mass: layerMass } = decay.inLayers.begin(k, true);
      layers?.state.mass.set(layerMass);
      solute.stepImplicitly(steps[k], { ...decay.inCells.begin(k), capacity, reacts: true });
      const added = decay.inCells.end(k, massOf(substances[k], after));
      layers?.addToWalls(decay.inLayers.end(k, layers.state.mass), added);
      source = source.map((rate, e) => rate + added[e] / duration);
    } else solute.stepImplicitly(steps[k], { mass: masses[k], duration, capacity });
    ledger.setRates(solute.inflow, source);
    ledger.book(duration);
  }
};
