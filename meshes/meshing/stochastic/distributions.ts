// The laws of stochastic networks. Each takes a source of uniform numbers in [0, 1).
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { plusScaled, type Vector } from "../../../core/vectors.js";
import { planeAxes } from "../fractures/disc.js";

export type Random = () => number;

/** One of the independent streams of a seed, counted from 0. */
export function randomStream(seed: number, stream: number): Random {
  const generator = xoroshiro128plus(seed);
  for (let k = 0; k <= stream; k++) generator.jump();
  return () => uniformFloat64(generator);
}

/** A unit vector with density ∝ exp(κ cos θ) at the angle θ from the mean (Fisher 1953). κ = 0 is uniform. */
export function fisher(random: Random, mean: Vector, kappa: number): Vector {
  const drop = kappa > 1e-12 ? -Math.log1p(random() * Math.expm1(-2 * kappa)) / kappa : 2 * random(); // 1 − cos θ
  const sine = Math.sqrt(Math.max(0, drop * (2 - drop)));
  const turn = 2 * Math.PI * random();
  const [u, v] = planeAxes(mean);
  return plusScaled(plusScaled(plusScaled(mean, -drop, mean), sine * Math.cos(turn), u), sine * Math.sin(turn), v);
}

export function gaussian(random: Random): number {
  return Math.sqrt(-2 * Math.log1p(-random())) * Math.cos(2 * Math.PI * random());
}

/** An angle with density ∝ exp(κ cos θ): Fisher's law in the plane. By rejection from a uniform or a normal law. */
export function vonMises(random: Random, kappa: number): number {
  const bound = kappa > 1 ? (2 * kappa) / Math.PI ** 2 : 0; // 1 − cos θ ≥ 2 θ² / π²
  for (;;) {
    const angle = bound > 0 ? gaussian(random) / Math.sqrt(2 * bound) : Math.PI * (2 * random() - 1);
    const odds = Math.exp(bound * angle * angle - 2 * kappa * Math.sin(angle / 2) ** 2);
    if (Math.abs(angle) <= Math.PI && !(random() >= odds)) return angle;
  }
}

/** A number from min to max with density ∝ r^−exponent. */
export function powerLaw(random: Random, exponent: number, min: number, max: number): number {
  const power = 1 - exponent;
  const [from, span] = power <= 0 ? [min, Math.log(max / min)] : [max, Math.log(min / max)];
  return from * Math.exp(power === 0 ? random() * span : Math.log1p(random() * Math.expm1(power * span)) / power);
}

/** A number whose logarithm is normal, with this standard deviation. */
export function logNormal(random: Random, median: number, sigma: number): number {
  return median * Math.exp(sigma * gaussian(random));
}
