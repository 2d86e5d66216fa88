// The time that solute spends in the rock beside its path. With the resistance F and the rock's κ = θ √(D R), its
// Laplace transform is exp(−β √s tanh √(sτ)) for β = κ F, where τ = R L² / D belongs to the rock's depth L.

import type { Random } from "../../../meshes/meshing/stochastic/distributions.js";
import { gaussian } from "../../../meshes/meshing/stochastic/distributions.js";
import { modeOf, weightOf } from "../transport/layers.js";

/** From this many visits on, their sum is drawn at once; and from this many, it is as good as its mean. */
const MANY = 20;
const COUNTLESS = 1000;

/** Rock without end (Neretnieks, 1980): the delay exceeds t with the probability erf(β / (2 √t)). */
export function endlessDelay(beta: number, random: Random): number {
  return (beta / gaussian(random)) ** 2 / 2;
}

/** The sum of a Poisson number of exponential times, each of mean 1. */
function visitsOf(expected: number, random: Random): number {
  if (expected > MANY) {
    // A gamma law of the same mean and variance, by Wilson and Hilferty.
    const spread = 2 / (9 * expected);
    return expected * Math.max(0, 1 - spread + Math.sqrt(spread) * gaussian(random)) ** 3;
  }
  const least = Math.exp(-expected);
  let stays = 1;
  for (let product = random(); product > least; product *= random()) stays *= 1 - random();
  return -Math.log(stays);
}

/** Rock of finite depth, whose mean delay is β √τ. Solute visits each of its layers at random. */
export function boundedDelay(beta: number, mean: number, random: Random): number {
  if (!(beta > 0 && mean > 0)) return 0;
  const [visits, tau] = [(2 * beta * beta) / mean, (mean / beta) ** 2];
  let delay = 0;
  for (let layer = 0, isLast = false; !isLast; layer++) {
    const expected = visits * weightOf(layer);
    const stay = tau / modeOf(layer) ** 2;
    delay += stay * (expected > COUNTLESS && layer > 0 ? expected : visitsOf(expected, random));
    isLast = !(expected <= COUNTLESS || stay * expected > 1e-4 * delay);
  }
  return delay;
}
