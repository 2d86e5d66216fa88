// Second order in space. Water leaves a cell with the value of a linear function at the side, not with the cell's mean.
// The function has the least-squares gradient of the cell's neighbours, limited as by Barth and Jespersen (1989).
// Junctions, boundaries and exchanges between dimensions stay upwind.

import { List } from "../../../core/arrays.js";
import { vector } from "../../../core/vectors.js";
import type { MixingNode } from "../../schemes/mixing-node.js";

/** Keeps the moments of a cell invertible across its plane or line, and along what its neighbours do not span. */
const REGULARISATION = 1e-9;
/** Implicit steps use this share of the room, as minmod does. With all of it, their corrections need not settle. */
const IMPLICIT_ROOM = 0.5;

export interface Layout {
  /** Three entries a cell. */
  readonly centres: Float64Array;
  /** Without it, a side lies midway between its two cells. */
  readonly centreOfSide?: (side: number, out: Float64Array) => void;
}

/** Collects the sides between two cells, the giver first. */
class Sides implements MixingNode {
  readonly cells = new List(Uint32Array);
  readonly fluxes = new List(Float64Array);
  readonly sides = new List(Int32Array);
  private readonly open: [cell: number, flux: number, side: number][] = [];

  add(cell: number, flux: number, side = -1): void {
    this.open.push([cell, flux, side]);
  }

  close(isExchange: boolean): void {
    const { open } = this;
    if (open.length === 2 && !isExchange) {
      const [giver, taker] = open[0][1] >= 0 ? open : [open[1], open[0]];
      this.cells.push(giver[0]);
      this.cells.push(taker[0]);
      this.fluxes.push(giver[1] > 0 ? Math.max(0, -taker[1]) : 0);
      this.sides.push(giver[2]);
    }
    open.length = 0;
  }
}

/** Solves the symmetric system with the entries xx, yy, zz, xy, yz, xz from m[at], by LDLᵀ. */
function solveMoments(m: Float64Array, at: number, [x, y, z]: readonly number[], out: Float64Array, to: number): void {
  const shift = REGULARISATION * (m[at] + m[at + 1] + m[at + 2]);
  const d0 = m[at] + shift;
  const [l10, l20] = [m[at + 3] / d0, m[at + 5] / d0];
  const d1 = m[at + 1] + shift - l10 * l10 * d0;
  const l21 = (m[at + 4] - l20 * l10 * d0) / d1;
  const d2 = m[at + 2] + shift - l20 * l20 * d0 - l21 * l21 * d1;
  const second = y - l10 * x;
  out[to + 2] = (z - l20 * x - l21 * second) / d2;
  out[to + 1] = second / d1 - l21 * out[to + 2];
  out[to] = x / d0 - l10 * out[to + 1] - l20 * out[to + 2];
}

export class Limiter {
  private readonly cells: Uint32Array;
  private readonly fluxes: Float64Array;
  /** By side: its offset from the giver's centre, and the weights of its difference in the gradients of its two cells. */
  private readonly offsets: Float64Array;
  private readonly weights: Float64Array;
  /** By cell: the number of its neighbours. */
  private readonly degree: Uint16Array;
  /** For each cell with two neighbours at most: one that has more, or −1. */
  private readonly lenders: Int32Array;
  private readonly centres: Float64Array;
  private readonly gradient: Float64Array;
  private readonly rises: Float64Array;

  constructor(visit: (node: MixingNode) => void, { centres, centreOfSide }: Layout) {
    const found = new Sides();
    visit(found);
    const [cells, count] = [found.cells.view(), found.fluxes.length];
    [this.cells, this.fluxes] = [cells, found.fluxes.view()];
    [this.offsets, this.weights] = [new Float64Array(3 * count), new Float64Array(6 * count)];
    [this.gradient, this.rises] = [new Float64Array(centres.length), new Float64Array(count)];
    this.degree = new Uint16Array(centres.length / 3);
    const moments = new Float64Array(2 * centres.length);
    const spanOf = (k: number): number[] =>
      [0, 1, 2].map((axis) => centres[3 * cells[2 * k + 1] + axis] - centres[3 * cells[2 * k] + axis]);
    const centre = vector();
    for (let k = 0; k < count; k++) {
      const span = spanOf(k);
      const [x, y, z] = span;
      const products = [x * x, y * y, z * z, x * y, y * z, x * z];
      for (let end = 2 * k; end < 2 * k + 2; end++) {
        this.degree[cells[end]]++;
        for (let i = 0; i < 6; i++) moments[6 * cells[end] + i] += products[i];
      }
      const isPlaced = centreOfSide && found.sides.data[k] >= 0;
      if (isPlaced) centreOfSide(found.sides.data[k], centre);
      for (let axis = 0; axis < 3; axis++)
        this.offsets[3 * k + axis] = isPlaced ? centre[axis] - centres[3 * cells[2 * k] + axis] : span[axis] / 2;
    }
    for (let end = 0; end < 2 * count; end++)
      solveMoments(moments, 6 * cells[end], spanOf(end >> 1), this.weights, 3 * end);
    for (let i = 0; i < this.weights.length; i++) this.weights[i] ||= 0; // Cells that share their centre.
    this.centres = centres;
    this.lenders = new Int32Array(this.degree.length).fill(-1);
    for (let end = 0; end < cells.length; end++) {
      const [own, other] = [cells[end], cells[end ^ 1]];
      const best = this.lenders[own] < 0 ? own : this.lenders[own];
      if (this.degree[own] <= 2 && this.degree[other] > this.degree[best]) this.lenders[own] = other;
    }
  }

  /**
   * Adds to `gain` what each cell receives per time beyond the upwind fluxes. An explicit step gives each cell's Courant
   * number, which centres the fluxes in time and keeps the bounds.
   */
  correct(concentration: Float64Array, gain: Float64Array, courant?: Float64Array): void {
    const { cells, fluxes, offsets, weights, gradient, rises } = this;
    gradient.fill(0);
    for (let end = 0; end < cells.length; end++) {
      const difference = concentration[cells[end | 1]] - concentration[cells[end & ~1]];
      for (let axis = 0; axis < 3; axis++) gradient[3 * cells[end] + axis] += weights[3 * end + axis] * difference;
    }
    this.complete();
    this.smooth();
    const room = this.roomAround(concentration);
    const factor = courant?.map((number) => Math.max(0, 1 - number)) ?? new Float64Array(room.length).fill(1);
    const share = courant ? 1 : IMPLICIT_ROOM;
    const steepest = new Float64Array(room.length);
    for (let k = 0; k < fluxes.length; k++) {
      const at = 3 * cells[2 * k];
      rises[k] =
        gradient[at] * offsets[3 * k] + gradient[at + 1] * offsets[3 * k + 1] + gradient[at + 2] * offsets[3 * k + 2];
      if (fluxes[k] > 0) steepest[cells[2 * k]] = Math.max(steepest[cells[2 * k]], Math.abs(rises[k]));
    }
    for (let k = 0; k < fluxes.length; k++) {
      const giver = cells[2 * k];
      if (!(steepest[giver] > 0)) continue;
      const carried = fluxes[k] * rises[k] * factor[giver] * Math.min(1, (share * room[giver]) / steepest[giver]);
      gain[giver] -= carried;
      gain[cells[2 * k + 1]] += carried;
    }
  }

  /** In a corner the neighbours do not span all directions. The gradient along the others is a neighbour's. */
  private complete(): void {
    const { cells, lenders, centres, weights, gradient } = this;
    const lent = gradient.slice();
    lenders.forEach((lender, cell) => {
      for (let axis = 0; lender >= 0 && axis < 3; axis++) gradient[3 * cell + axis] += lent[3 * lender + axis];
    });
    for (let end = 0; end < cells.length; end++) {
      const lender = lenders[cells[end]];
      if (lender < 0) continue;
      let known = 0;
      for (let axis = 0; axis < 3; axis++)
        known += lent[3 * lender + axis] * (centres[3 * cells[end | 1] + axis] - centres[3 * cells[end & ~1] + axis]);
      for (let axis = 0; axis < 3; axis++) gradient[3 * cells[end] + axis] -= weights[3 * end + axis] * known;
    }
  }

  /** On tetrahedra, gradients from the nearest neighbours alone let ripples grow. Their mean over those does not. */
  private smooth(): void {
    const { cells, degree, gradient } = this;
    const own = gradient.slice();
    for (let end = 0; end < cells.length; end++) {
      const [cell, other] = [cells[end], cells[end ^ 1]];
      if (degree[cell] < 3 && degree[other] < 3) continue;
      for (let axis = 0; axis < 3; axis++)
        gradient[3 * cell + axis] += (own[3 * other + axis] - own[3 * cell + axis]) / (degree[cell] + 1);
    }
  }

  /**
   * By cell: how far it may go both up and down within the range of its neighbours. The sides of a triangle or a
   * tetrahedron may lie outside their hull, so there the neighbours' neighbours count too.
   */
  private roomAround(concentration: Float64Array): Float64Array {
    const { cells, degree } = this;
    let [least, most] = [concentration, concentration];
    for (const minDegree of [0, 3]) {
      const [lower, upper] = [least.slice(), most.slice()];
      for (let end = 0; end < cells.length; end++) {
        const [own, other] = [cells[end], cells[end ^ 1]];
        if (degree[own] < minDegree && degree[other] < minDegree) continue;
        if (least[other] < lower[own]) lower[own] = least[other];
        if (most[other] > upper[own]) upper[own] = most[other];
      }
      [least, most] = [lower, upper];
    }
    return concentration.map((value, cell) => Math.min(most[cell] - value, value - least[cell]));
  }
}
