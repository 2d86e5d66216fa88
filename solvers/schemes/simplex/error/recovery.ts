// The head h of the mixed-hybrid scheme is linear in each cell, and continuous only at the centres of the sides. Let s be
// a continuous head near it. By the theorem of Prager and Synge, η² = ‖h − s‖² in the energy norm is the sum of the
// squared errors of the flux and of s. So η² by cell tells where the mesh is too coarse.

import { SIDES } from "../../../../meshes/elements.js";
import { elementOfCell, pairCount } from "../cells.js";
import type { Conductor } from "../conductances.js";
import type { Nodes } from "./corners.js";
import { CellMaps, nodesOf } from "./corners.js";

const PAIRS = pairCount(SIDES);
/** The search for s ends when a step lowers η² by less than this share. Flat cells need many steps, others two or three. */
const STALLED = 0.03;
const MAX_STEPS = 200;

/** The prescribed head at a corner of a side's element. */
export type HeadAtCorner = (side: number, corner: number) => number;

export interface Gap {
  /** By cell: η², and the mean square of h − s on its sides. */
  readonly energy: Float64Array;
  readonly square: Float64Array;
  /** By side: the flux that h − s drives out through it. */
  readonly flux: Float64Array;
}

export class Recovery {
  private readonly nodes: Nodes;
  private readonly maps: CellMaps;
  /** By pair of a cell's corners: the conductance of the linear element. */
  private readonly between: Float64Array;
  /** By node: the diagonal of its matrix. By corner: its share of that. */
  private readonly own: Float64Array;
  private readonly diagonal: Float64Array;
  /** By node: a side with a prescribed head that it lies on, or −1. */
  private readonly fixedBy: Int32Array;
  private readonly fixedCorners: [side: number, corner: number][] = [];

  constructor(
    private readonly conductor: Conductor,
    fixedSides: Iterable<number>,
  ) {
    const { model } = conductor;
    const { cells } = model;
    this.nodes = nodesOf(model);
    this.maps = new CellMaps(model);
    this.between = new Float64Array(PAIRS * cells.count);
    this.own = new Float64Array(SIDES * cells.count);
    this.diagonal = new Float64Array(this.nodes.count);
    this.fixedBy = new Int32Array(this.nodes.count).fill(-1);
    for (let c = 0; c < cells.count; c++) this.assemble(c);
    const { own, diagonal, nodes } = this;
    for (let at = 0; at < own.length; at++) if (own[at] !== 0) own[at] /= diagonal[nodes.ofCorner[at]];
    for (const side of fixedSides) {
      const c = cells.ofSide[side];
      const { corners, toSide } = this.maps.load(c);
      for (let i = 0; i < corners; i++) {
        if (toSide[SIDES * (side - cells.firstSide[c]) + i] === 0) continue;
        this.fixedBy[this.nodes.ofCorner[SIDES * c + i]] = side;
        this.fixedCorners.push([side, i]);
      }
    }
  }

  private assemble(c: number): void {
    const { model, conductances } = this.conductor;
    const { corners, sides, toSide, isSimplex } = this.maps.load(c);
    const first = model.cells.firstPair[c];
    const scale = 1 / ((corners - 1) * (corners - 1));
    for (let j = 1, pair = 0; j < corners; j++) {
      for (let i = 0; i < j; i++, pair++) {
        let value = isSimplex ? scale * conductances.between[first + pair] : 0;
        for (let l = 1, at = first; !isSimplex && l < sides; l++) {
          for (let k = 0; k < l; k++) {
            const [from, to] = [SIDES * k, SIDES * l];
            value -=
              conductances.between[at++] * (toSide[from + i] - toSide[to + i]) * (toSide[from + j] - toSide[to + j]);
          }
        }
        this.between[PAIRS * c + pair] = value;
        this.own[SIDES * c + i] += value;
        this.own[SIDES * c + j] += value;
      }
    }
    for (let at = SIDES * c; at < SIDES * c + corners; at++) this.diagonal[this.nodes.ofCorner[at]] += this.own[at];
  }

  /** Compares the head with these values on the traces to a continuous one. */
  gapOf(heads: Float64Array, prescribed: HeadAtCorner): Gap {
    const { cells, traces } = this.conductor.model;
    const { ofCorner, count } = this.nodes;
    const { maps, own } = this;
    const atCorners = new Float64Array(SIDES * cells.count);
    const s = new Float64Array(count);
    for (let c = 0; c < cells.count; c++) {
      const { corners, sides, onSides, onCorners } = maps.load(c);
      const first = cells.firstSide[c];
      const base = heads[traces.ofSide[first]];
      for (let k = 0; k < sides; k++) onSides[k] = heads[traces.ofSide[first + k]] - base;
      maps.toCorners();
      for (let i = 0, at = SIDES * c; i < corners; i++, at++) {
        atCorners[at] = base + onCorners[i];
        s[ofCorner[at]] += own[at] * atCorners[at];
      }
    }
    const seen = new Uint32Array(count);
    for (const [side, i] of this.fixedCorners) {
      const node = ofCorner[SIDES * cells.ofSide[side] + i];
      s[node] += (prescribed(side, i) - s[node]) / ++seen[node];
    }
    this.improve(s, atCorners);
    return this.compare(heads, s);
  }

  /** Sets y to the nodes' share of the flux that the values x at the nodes, less `less` at the corners, drive. Returns its energy. */
  private apply(x: Float64Array, y: Float64Array, less?: Float64Array): number {
    const { elements, cells } = this.conductor.model;
    const { between } = this;
    const { ofCorner } = this.nodes;
    let energy = 0;
    y.fill(0);
    for (let c = 0; c < cells.count; c++) {
      const first = SIDES * c;
      const last = first + elements.dim[elementOfCell(cells, c)];
      for (let j = first + 1, pair = PAIRS * c; j <= last; j++) {
        const to = ofCorner[j];
        for (let i = first; i < j; i++) {
          const drop = x[ofCorner[i]] - x[to] - (less ? less[i] - less[j] : 0);
          const passing = between[pair++] * drop;
          y[ofCorner[i]] += passing;
          y[to] -= passing;
          energy += passing * drop;
        }
      }
    }
    return energy;
  }

  /** Lowers η² by conjugate gradients. The mean at the nodes is a poor s on flat cells, and would overstate the error. */
  private improve(s: Float64Array, atCorners: Float64Array): void {
    const [slope, direction, image] = [0, 1, 2].map(() => new Float64Array(s.length));
    const scale = this.diagonal.map((value, node) => (value > 0 && this.fixedBy[node] < 0 ? 1 / value : 0));
    let energy = this.apply(s, slope, atCorners);
    for (let step = 0, before = Infinity; step < MAX_STEPS; step++) {
      let size = 0;
      for (let n = 0; n < s.length; n++) size += scale[n] * slope[n] * slope[n];
      if (!(size > STALLED * STALLED * energy)) return;
      for (let n = 0; n < s.length; n++) direction[n] = (size / before) * direction[n] - scale[n] * slope[n];
      before = size;
      const length = size / this.apply(direction, image);
      if (!(length > 0 && length < Infinity)) return;
      for (let n = 0; n < s.length; n++) {
        s[n] += length * direction[n];
        slope[n] += length * image[n];
      }
      energy -= length * size;
      if (!(length * size > STALLED * energy && energy > 0)) return;
    }
  }

  private compare(heads: Float64Array, s: Float64Array): Gap {
    const { model, conductances } = this.conductor;
    const { cells, traces } = model;
    const [energy, square] = [new Float64Array(cells.count), new Float64Array(cells.count)];
    const flux = new Float64Array(cells.ofSide.length);
    const { maps } = this;
    const { ofCorner } = this.nodes;
    const { between } = conductances;
    for (let c = 0; c < cells.count; c++) {
      const { corners, sides, onSides: gap, onCorners } = maps.load(c);
      const first = cells.firstSide[c];
      const base = heads[traces.ofSide[first]];
      for (let i = 0; i < corners; i++) onCorners[i] = s[ofCorner[SIDES * c + i]] - base;
      maps.toSides();
      let sum = 0;
      let squares = 0;
      for (let k = 0, pair = cells.firstPair[c]; k < sides; k++) {
        const own = heads[traces.ofSide[first + k]] - base - gap[k];
        gap[k] = own;
        squares += cells.weight[first + k] * own * own;
        for (let other = 0; other < k; other++) {
          const passing = between[pair++] * (gap[other] - own);
          flux[first + other] -= passing;
          flux[first + k] += passing;
          sum += passing * (gap[other] - own);
        }
      }
      energy[c] = sum;
      square[c] = squares;
    }
    return { energy, square, flux };
  }

  /**
   * Adds to `load`, by trace, what the form Σ share × a(h − s, z − mean of z at the nodes) takes from each. For the dual
   * head z of any result that form estimates the result's error, so the flow which this load drives holds all those errors.
   */
  addLoad({ flux }: Gap, share: Float64Array, load: Float64Array): void {
    const { cells, traces } = this.conductor.model;
    const { ofCorner, count } = this.nodes;
    const atNodes = new Float64Array(count);
    const { maps, own } = this;
    for (let c = 0; c < cells.count; c++) {
      const { corners, sides, onSides, onCorners } = maps.load(c);
      for (let k = 0, side = cells.firstSide[c]; k < sides; k++, side++) {
        onSides[k] = share[c] * flux[side];
        load[traces.ofSide[side]] += onSides[k];
      }
      maps.toCorners(true);
      for (let i = 0; i < corners; i++) atNodes[ofCorner[SIDES * c + i]] += onCorners[i];
    }
    this.fixedBy.forEach((side, node) => {
      if (side < 0) return;
      load[traces.ofSide[side]] -= atNodes[node];
      atNodes[node] = 0;
    });
    for (let c = 0; c < cells.count; c++) {
      const { corners, sides, onSides, onCorners } = maps.load(c);
      for (let i = 0, at = SIDES * c; i < corners; i++, at++) onCorners[i] = own[at] * atNodes[ofCorner[at]];
      maps.toSides(true);
      for (let k = 0; k < sides; k++) load[traces.ofSide[cells.firstSide[c] + k]] -= onSides[k];
    }
  }
}
