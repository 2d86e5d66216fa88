// First-order reactions m′ = M m + f, where m are the masses of the substances in one place and f their net inflows.
// For an f that holds through a step, m(t) = E m(0) + Φ f exactly, with E = exp(M t) and Φ = ∫ exp(M s) ds.
// Sorbed and dissolved mass decay alike, so linear sorption does not enter.

import { keepWithin } from "../transport/bounds.js";

/** Substances go by number. One unit of the parent gives `share` of a product. */
export interface Decay {
  readonly parent: number;
  /** ln 2 over the half-life. */
  readonly rate: number;
  readonly products: readonly { readonly substance: number; readonly share: number }[];
}

/** Dense, by row: the entry [k][j] leads from substance j to k. */
type Matrix = readonly Float64Array[];

/** With ‖M t‖ ≤ 1/2, so many terms beyond the longest chain reach rounding. */
const TAYLOR_TERMS = 18;

function matrixOf(size: number, entry: (row: number, column: number) => number): Matrix {
  return Array.from({ length: size }, (_, k) => Float64Array.from({ length: size }, (_, j) => entry(k, j)));
}

function product(a: Matrix, b: Matrix): Matrix {
  return matrixOf(a.length, (k, j) => a[k].reduce((sum, value, i) => sum + value * b[i][j], 0));
}

function addMultiple(target: Float64Array, factor: number, values: Float64Array): void {
  if (factor !== 0) for (let i = 0; i < target.length; i++) target[i] += factor * values[i];
}

export class DecayChain {
  /** The substances, each after its parents. Those on a cycle, or fed by one, are missing. */
  readonly order: readonly number[];
  private readonly rates: Matrix;
  private last: { readonly duration: number; readonly exponential: Matrix; readonly integral: Matrix } | undefined;

  constructor(count: number, decays: readonly Decay[]) {
    const rates = matrixOf(count, () => 0);
    for (const { parent, rate, products } of decays) {
      rates[parent][parent] -= rate;
      for (const { substance, share } of products) rates[substance][parent] += share * rate;
    }
    const order = new Set<number>();
    const isReady = (row: Float64Array, k: number): boolean =>
      !order.has(k) && row.every((rate, j) => j === k || rate === 0 || order.has(j));
    for (let k = rates.findIndex(isReady); k >= 0; k = rates.findIndex(isReady)) order.add(k);
    [this.rates, this.order] = [rates, [...order]];
  }

  /**
   * E and Φ, by scaling and squaring. No entry is negative, so nothing cancels and equal half-lives are no special
   * case. The diagonal is renewed at each squaring (Al-Mohy and Higham 2009), which keeps slow members beside fast ones.
   */
  over(duration: number): { readonly exponential: Matrix; readonly integral: Matrix } {
    if (this.last?.duration === duration) return this.last;
    const { rates } = this;
    const size = rates.length;
    const norm = Math.max(...rates.map((row) => row.reduce((sum, rate) => sum + Math.abs(rate), 0)));
    const squarings = Math.max(0, Math.ceil(Math.log2(2 * norm * duration)));
    let time = duration / 2 ** squarings;
    let [term, exponential, integral] = [1, 0, 0].map((value) => matrixOf(size, (k, j) => (k === j ? value : 0)));
    for (let n = 1; n <= size + TAYLOR_TERMS; n++) {
      for (let k = 0; k < size; k++) {
        addMultiple(exponential[k], 1, term[k]);
        addMultiple(integral[k], time / n, term[k]);
      }
      term = product(term, rates).map((row) => row.map((value) => (value * time) / n));
    }
    for (let n = 0; n < squarings; n++) {
      for (const [k, row] of product(exponential, integral).entries()) addMultiple(integral[k], 1, row);
      exponential = product(exponential, exponential);
      time *= 2;
      for (const k of this.order) exponential[k][k] = Math.exp(rates[k][k] * time);
    }
    this.last = { duration, exponential, integral };
    return this.last;
  }

  /** Lets closed places react for a time. `masses` go by substance and then by place, and are overwritten. */
  react(masses: readonly Float64Array[], duration: number): void {
    const { exponential } = this.over(duration);
    const old = masses.map((mass) => mass.slice());
    masses.forEach((mass, k) => {
      mass.fill(0);
      for (let j = 0; j < old.length; j++) addMultiple(mass, exponential[k][j], old[j]);
    });
  }
}

/**
 * A step of places that are open, taken substance by substance in the chain's order. It is exact for closed places
 * and for steady states, however long. Splitting would let water decay for a whole step that stays a moment.
 */
export class DecayStep {
  /** By substance: the mass that it would end with if it stayed where it is, and then its net inflow. */
  private readonly closed: Float64Array[] = [];
  private readonly inflows: Float64Array[] = [];

  /** `masses` are those at the start. */
  constructor(
    private readonly chain: DecayChain,
    private readonly duration: number,
    private readonly masses: readonly Float64Array[],
  ) {}

  /** Substance k ends with `mass` + `duration` × its net inflow. Unless `isSigned`, no mass may become negative. */
  begin(k: number, isSigned = false): { readonly mass: Float64Array; readonly duration: number } {
    const { exponential, integral } = this.chain.over(this.duration);
    const { masses, inflows } = this;
    const mass = new Float64Array(masses[k].length);
    for (let j = 0; j < masses.length; j++) addMultiple(mass, exponential[k][j], masses[j]);
    for (let j = 0; j < masses.length; j++) if (inflows[j]) addMultiple(mass, integral[k][j], inflows[j]);
    // A daughter that is flushed as it forms leaves early in the step, before there is any; its own daughter pays.
    const isNegative = (values: Float64Array): boolean => values.some((value) => value < 0);
    if (!isSigned && isNegative(mass) && !isNegative(masses[k]))
      keepWithin([0, Infinity], mass, masses[k], new Float64Array(mass.length).fill(1));
    this.closed[k] = mass;
    return { mass, duration: integral[k][k] };
  }

  /** Takes the masses that substance k ends with. Returns what decay and ingrowth have added to each place. */
  end(k: number, mass: Float64Array): Float64Array {
    const { integral } = this.chain.over(this.duration);
    const [closed, first] = [this.closed[k], this.masses[k]];
    const inflow = mass.map((last, i) => (last - closed[i]) / integral[k][k]);
    this.inflows[k] = inflow;
    return inflow.map((rate, i) => closed[i] - first[i] + (integral[k][k] - this.duration) * rate);
  }
}
