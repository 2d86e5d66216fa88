// The transfer function of a terminal (Hodneland, Hu and Nordbotten, equation 7.1), and its integral along a line.
// A cell's integral c = ∫ kᵀ is the conductance between terminal and cell, so its scaled coefficient is kˢ = √(c / volume).
import type { Rule } from "./gauss.js";

export interface Transfer {
  readonly centre: readonly number[];
  /** kᵀ is `peak` up to the distance r0, and zero from r1. */
  readonly peak: number;
  readonly r0: number;
  readonly r1: number;
  /** Replaces the shape of (7.1) within r1. It takes the offset from the centre, and may jump at r0. */
  readonly shape?: (dx: number, dy: number, dz: number) => number;
}

/** The cells that a terminal reaches, ascending, and the integral of kᵀ over each. */
export interface Support {
  readonly cells: Uint32Array;
  readonly integrals: Float64Array;
}

/** Integrates along lines. The caller sets the line: `foot` is its nearest point to the centre, as an offset. */
export class LineIntegral {
  readonly foot = new Float64Array(3);
  readonly direction = new Float64Array(3);
  readonly inner2: number;
  readonly outer2: number;
  private readonly a2: number;
  private readonly peak: number;
  private readonly shape: Transfer["shape"];

  constructor({ peak, r0, r1, shape }: Transfer) {
    this.inner2 = r0 * r0;
    this.outer2 = r1 * r1;
    this.a2 = r0 < r1 ? this.inner2 / (this.outer2 - this.inner2) : 0;
    this.peak = peak;
    this.shape = shape;
  }

  /** From `from` to `to`, measured from the foot, whose squared distance is `gap2`. Split where kᵀ is not smooth. */
  along(rule: Rule, gap2: number, from: number, to: number): number {
    if (gap2 >= this.outer2) return 0;
    const reach = Math.sqrt(this.outer2 - gap2);
    const a = Math.max(from, -reach);
    const b = Math.min(to, reach);
    if (!(a < b)) return 0;
    if (gap2 >= this.inner2) return this.peak * this.smooth(rule, gap2, a, b);
    const core = Math.sqrt(this.inner2 - gap2);
    const c = Math.max(a, -core);
    const d = Math.min(b, core);
    let sum = c < d ? (this.shape ? this.smooth(rule, gap2, c, d) : d - c) : 0;
    if (a < -core) sum += this.smooth(rule, gap2, a, Math.min(b, -core));
    if (b > core) sum += this.smooth(rule, gap2, Math.max(a, core), b);
    return this.peak * sum;
  }

  private smooth({ points, weights }: Rule, gap2: number, a: number, b: number): number {
    const { shape, foot, direction } = this;
    let sum = 0;
    for (let k = 0; k < points.length; k++) {
      const s = a + (b - a) * points[k];
      sum +=
        weights[k] *
        (shape
          ? shape(foot[0] + s * direction[0], foot[1] + s * direction[1], foot[2] + s * direction[2])
          : this.a2 * Math.max(0, this.outer2 / (gap2 + s * s) - 1));
    }
    return (b - a) * sum;
  }
}
