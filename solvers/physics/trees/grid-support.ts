// Integrals of a transfer function over the cells of a grid. Gauss rules are nested axis by axis, and every axis is
// split where one of the two spheres meets an edge of the box, so that each piece has a smooth integrand.
import { List } from "../../../core/arrays.js";
import type { Grid, Lattice } from "../../../meshes/grid.js";
import { gaussRule, type Rule } from "./gauss.js";
import { LineIntegral, type Support, type Transfer } from "./transfer.js";

const [LOW, MIDDLE, HIGH] = [2, 3, 6].map(gaussRule);
/** Sides of a box over the length on which kᵀ varies: above the first it is halved, below the second LOW will do. */
const COARSEST = 1 / 2;
const FINE = 1 / 6;
/** Nothing is known of a formula, so it is taken to vary on this share of r1. */
const FORMULA_SCALE = 1 / 4;
const MAX_BREAKS = 26;

class BoxIntegral {
  /** The box, as offsets from the centre. */
  readonly low = new Float64Array(3);
  readonly high = new Float64Array(3);
  private readonly line: LineIntegral;
  /** The axes from the outermost integral to the innermost, which is the most nearly radial. */
  private readonly axes = new Uint8Array(3);
  private readonly breaks = new Float64Array(2 * MAX_BREAKS);
  private rule: Rule = LOW;
  /** The squared radii of the spheres that cut the box. */
  private readonly cuts = new Float64Array(2);
  private cutCount = 0;

  constructor(
    private readonly transfer: Transfer,
    private readonly dim: number,
  ) {
    this.line = new LineIntegral(transfer);
  }

  integrate(): number {
    const { low, high, dim, line, transfer } = this;
    let near2 = 0;
    let far2 = 0;
    let volume = 1;
    let longest = 0;
    for (let a = 0; a < dim; a++) {
      const near = Math.max(0, low[a], -high[a]);
      const far = Math.max(-low[a], high[a]);
      near2 += near * near;
      far2 += far * far;
      volume *= high[a] - low[a];
      if (high[a] - low[a] > high[longest] - low[longest]) longest = a;
    }
    if (near2 >= line.outer2) return 0;
    if (far2 <= line.inner2 && !transfer.shape) return transfer.peak * volume;
    const distance = Math.max(Math.sqrt(near2), transfer.r0);
    const scale = transfer.shape ? Math.min(distance, FORMULA_SCALE * transfer.r1) : distance;
    const size = (high[longest] - low[longest]) / scale;
    if (size > COARSEST) return this.halves(longest);
    this.rule = dim === 2 ? HIGH : size > FINE ? MIDDLE : LOW;
    this.cutCount = 0;
    if (far2 > line.outer2) this.cuts[this.cutCount++] = line.outer2;
    if (near2 < line.inner2 && far2 > line.inner2) this.cuts[this.cutCount++] = line.inner2;
    this.orderAxes();
    return this.across(3 - dim, 0);
  }

  private halves(axis: number): number {
    const { low, high } = this;
    const from = low[axis];
    const to = high[axis];
    high[axis] = (from + to) / 2;
    let sum = this.integrate();
    low[axis] = high[axis];
    high[axis] = to;
    sum += this.integrate();
    low[axis] = from;
    return sum;
  }

  private orderAxes(): void {
    const { low, high, dim, axes, line } = this;
    let inner = 0;
    for (let a = 1; a < dim; a++) if (Math.abs(low[a] + high[a]) > Math.abs(low[inner] + high[inner])) inner = a;
    axes[2] = inner;
    axes[1] = (inner + 1) % dim;
    axes[0] = (inner + 2) % 3;
    for (let a = 0; a < 3; a++) line.direction[a] = a === inner ? 1 : 0;
    line.foot[inner] = 0;
  }

  /** The integral over the axes from `level` inward, where the outer ones contribute `gap2` to the squared distance. */
  private across(level: number, gap2: number): number {
    const { axes, breaks, line, rule } = this;
    const { points, weights } = rule;
    const from = this.low[axes[2]];
    const to = this.high[axes[2]];
    const end = this.findBreaks(level, gap2);
    let sum = 0;
    for (let piece = MAX_BREAKS * level; piece < end - 1; piece++) {
      const length = breaks[piece + 1] - breaks[piece];
      for (let k = 0; k < points.length; k++) {
        const s = breaks[piece] + length * points[k];
        line.foot[axes[level]] = s;
        const inner = level === 0 ? this.across(1, s * s) : line.along(rule, gap2 + s * s, from, to);
        sum += length * weights[k] * inner;
      }
    }
    return sum;
  }

  /** Lists the ends of the smooth pieces in `breaks`, and returns the index after the last. */
  private findBreaks(level: number, gap2: number): number {
    const { low, high, axes, breaks } = this;
    const inner = axes[2];
    const middle = axes[1];
    let end = MAX_BREAKS * level;
    breaks[end++] = low[axes[level]];
    breaks[end++] = high[axes[level]];
    for (let k = 0; k < 2 * this.cutCount; k++) {
      const face = k & 1 ? high[inner] : low[inner];
      const rest = this.cuts[k >> 1] - gap2 - face * face;
      if (level === 1 || low[middle] * high[middle] < 0) end = this.addBreaks(level, end, rest);
      if (level === 1) continue;
      end = this.addBreaks(level, end, rest - low[middle] * low[middle]);
      end = this.addBreaks(level, end, rest - high[middle] * high[middle]);
    }
    return end;
  }

  private addBreaks(level: number, end: number, square: number): number {
    if (square <= 0) return end;
    const { breaks } = this;
    const root = Math.sqrt(square);
    let next = end;
    for (let sign = -1; sign <= 1; sign += 2) {
      const s = sign * root;
      if (s <= breaks[MAX_BREAKS * level] || s >= breaks[next - 1]) continue;
      let at = next++;
      for (; breaks[at - 1] > s; at--) breaks[at] = breaks[at - 1];
      breaks[at] = s;
    }
    return next;
  }
}

/** Along each axis: the first index that a terminal may reach, and the one after the last. */
function reachOf({ dim, shape, min, step }: Lattice, { centre, r1 }: Transfer): number[][] {
  return shape.map((n, a) => {
    const index = (offset: number): number => Math.min(n, Math.max(0, (centre[a] + offset - min[a]) / step[a]));
    return a < dim ? [Math.floor(index(-r1)), Math.ceil(index(r1))] : [0, 1];
  });
}

/** The places in the box around a terminal's support. */
export function placesNear(lattice: Lattice, transfer: Transfer): number {
  return reachOf(lattice, transfer).reduce((count, [from, to]) => count * (to - from), 1);
}

/** In the plane, the terminal's z plays no part. */
export function gridSupport(grid: Grid, transfer: Transfer): Support {
  const { shape, min, step, cellAt } = grid;
  const { centre, r1 } = transfer;
  const [[i0, i1], [j0, j1], [k0, k1]] = reachOf(grid, transfer);
  const box = new BoxIntegral(transfer, grid.dim);
  const [cells, integrals] = [new List(Uint32Array), new List(Float64Array)];
  const span = (axis: number, index: number): void => {
    box.low[axis] = Math.max(-r1, min[axis] - centre[axis] + index * step[axis]);
    box.high[axis] = Math.min(r1, min[axis] - centre[axis] + (index + 1) * step[axis]);
  };
  for (let k = k0; k < k1; k++) {
    span(2, k);
    for (let j = j0; j < j1; j++) {
      span(1, j);
      for (let i = i0; i < i1; i++) {
        const cell = cellAt[i + shape[0] * (j + shape[1] * k)];
        if (cell < 0) continue;
        span(0, i);
        const integral = box.integrate();
        if (integral === 0) continue;
        cells.push(cell);
        integrals.push(integral);
      }
    }
  }
  return { cells: cells.toShared(), integrals: integrals.toShared() };
}
