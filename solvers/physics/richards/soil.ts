// Van Genuchten's retention curve (5.3)–(5.4), with Mualem's conductivity (5.5) or Irmay's cube of the saturation.

export const SOIL_MODELS = ["van-genuchten", "irmay"] as const;

export interface SoilParameters {
  readonly model: (typeof SOIL_MODELS)[number];
  readonly saturated: number;
  readonly residual: number;
  readonly alpha: number;
  readonly n: number;
  /** κ: the curve is stretched to reach saturation where the plain one reaches κ. 1 leaves it as it is. */
  readonly cut: number;
}

/** Keeps the matrix of a very dry soil definite. */
const MIN_CONDUCTIVITY = 1e-30;
const WIDEST_LAYER = 0.02;
const BRINK = 1e-7;

/** `evaluate` leaves the values at one pressure head in `content`, `capacity`, `conductivity` and `slope`. */
export class Soil {
  /** θ */
  content = 0.5;
  /** dθ/dh */
  capacity = 0.5;
  /** k / k_s */
  conductivity = 0.5;
  /** Its derivative by the head. */
  slope = 0.5;
  /** The pressure head from which the soil is saturated. */
  readonly entryHead: number;
  private readonly m: number;
  private readonly mualemAtCut: number;

  constructor(readonly parameters: SoilParameters) {
    const { alpha, n, cut } = parameters;
    this.m = 1 - 1 / n;
    this.entryHead = alpha === 0 ? -Infinity : this.headAt(cut);
    this.mualemAtCut = 1 - (1 - cut ** (1 / this.m)) ** this.m;
  }

  /**
   * For n < 2 Mualem's conductivity falls from saturation with an infinite slope, which no mesh resolves and on which
   * iterations cycle. Given the `spacing` of the mesh, a chord replaces it over that much head, or 0.02 / α if less.
   */
  evaluate(pressureHead: number, spacing = 0): this {
    const { model, alpha, n } = this.parameters;
    const depth = this.entryHead - pressureHead;
    const layer = n < 2 && model !== "irmay" ? Math.min(spacing, WIDEST_LAYER / alpha) : 0;
    if (!(depth > 0 && depth < layer)) return this.evaluateExactly(pressureHead);
    const fall = 1 - this.evaluateExactly(this.entryHead - layer).conductivity;
    this.evaluateExactly(pressureHead).conductivity = 1 - (fall * depth) / layer;
    this.slope = fall / layer;
    // A capacity this near saturation holds no water, yet would let a rise of pressure pass only one trace an iteration.
    if (alpha * depth < BRINK) this.capacity = 0;
    return this;
  }

  private evaluateExactly(pressureHead: number): this {
    const { model, saturated, residual, alpha, n, cut } = this.parameters;
    if (pressureHead >= this.entryHead) {
      this.content = saturated;
      this.capacity = 0;
      this.conductivity = 1;
      this.slope = 0;
      return this;
    }
    const power = Math.exp(n * Math.log(-alpha * pressureHead));
    const plain = Math.exp(-this.m * Math.log1p(power));
    const range = ((saturated - residual) * plain) / cut;
    this.content = residual + range;
    const rate = (n - 1) / (-pressureHead * (1 + 1 / power)); // Of the logarithm of `plain`.
    this.capacity = range * rate;
    if (model === "irmay") {
      this.conductivity = plain * plain * plain;
      this.slope = 3 * rate * this.conductivity;
    } else {
      const mualem = -Math.expm1(-this.m * Math.log1p(1 / power)); // No cancellation when dry.
      const factor = (Math.sqrt(plain / cut) * mualem) / this.mualemAtCut ** 2;
      this.conductivity = factor * mualem;
      this.slope = factor * ((mualem * rate) / 2 + (2 * (n - 1) * (1 - mualem)) / (-pressureHead * (1 + power)));
    }
    this.conductivity = Math.max(this.conductivity, MIN_CONDUCTIVITY);
    return this;
  }

  private headAt(plain: number): number {
    const { alpha, n } = this.parameters;
    return -(Math.abs(Math.expm1(-Math.log(plain) / this.m)) ** (1 / n)) / alpha;
  }
}
