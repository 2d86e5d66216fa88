// Both flow domains as one set of cells and traces, so that one system of equations holds them.

import { concatenate, gather, indicesWhere, List, shared } from "../../../core/arrays.js";
import type { Polyhedra } from "../../../geometry/cells/polyhedra.js";
import type { Elements } from "../../../meshes/elements.js";
import { numberElements, SIDES } from "../../../meshes/elements.js";
import { mergeMeshes } from "../../../meshes/merge.js";
import { DIMS } from "../../../meshes/mesh.js";
import type { FlowCells } from "../../schemes/simplex/cells.js";
import { elementOfCell, flowCells } from "../../schemes/simplex/cells.js";
import type { Arms, Topology } from "../../schemes/simplex/model.js";
import type { Traces } from "../../schemes/simplex/traces.js";

export const MATRIX = 0;
export const PREFERENTIAL = 1;
export const DOMAINS = [MATRIX, PREFERENTIAL] as const;

/** One thing for each of `DOMAINS`. */
export type Both<T> = [T, T];

/**
 * A cell of the mesh has a copy in each domain, or a single one where there is no preferential domain. Such a cell meets
 * both domains of its neighbours.
 */
export class Twins implements Topology {
  /** Of the copies. */
  readonly elements: Elements;
  readonly cells: FlowCells;
  readonly traces: Traces;
  readonly arms: Arms;
  /** By copy: its cell, its domain, and its share w of the volume. */
  readonly original: Uint32Array;
  readonly domain: Uint8Array;
  readonly share: Float64Array;
  /** By domain and cell. */
  readonly copies: Both<Uint32Array>;
  /** By arm of the copies: the arm of the mesh, and the copy whose domain and share it takes. */
  readonly armSources = { original: new List(Uint32Array), owner: new List(Uint32Array) };
  /** The sides between which water is transferred, by domain. */
  readonly facing: Both<Uint32Array>;

  /** `fraction` is w_f by element, and 0 where there is one domain. */
  constructor(
    readonly base: Topology,
    readonly fraction: Float64Array,
  ) {
    const { mesh, count, dim, cell, first } = base.elements;
    const cellOf = (domain: number, e: number): number => cell[e] + domain * mesh.cells[dim[e]].count;
    const cells = DIMS.map((d) => {
      const dual = indicesWhere(count, (e) => dim[e] === d && this.isDual(e));
      return concatenate([cell.subarray(first[d], first[d + 1]), dual.map((e) => cellOf(PREFERENTIAL, e))]);
    });
    this.elements = numberElements(mergeMeshes([mesh, mesh]), cells);
    let next = this.elements.count;
    this.copies = [new Uint32Array(base.cells.count), new Uint32Array(base.cells.count)];
    for (let c = 0; c < base.cells.count; c++) {
      for (const domain of DOMAINS) {
        if (domain === PREFERENTIAL && !this.isDual(c)) this.copies[domain][c] = this.copies[MATRIX][c];
        else this.copies[domain][c] = c < count ? this.elements.ofCell[dim[c]][cellOf(domain, c)] : next++;
      }
    }
    this.original = new Uint32Array(next);
    this.domain = new Uint8Array(next);
    this.share = new Float64Array(next);
    for (const domain of DOMAINS.toReversed()) {
      this.copies[domain].forEach((copy, c) => {
        const own = fraction[elementOfCell(base.cells, c)];
        this.original[copy] = c;
        this.domain[copy] = domain;
        this.share[copy] = domain === MATRIX ? 1 - own : own;
      });
    }
    this.cells = flowCells(this.elements, base.cells.polyhedra && this.copyPolyhedra(base.cells.polyhedra));
    this.traces = this.joinTraces(base.traces);
    this.arms = this.joinArms(base.arms);
    const traceOf = (domain: number, side: number): number => this.traces.ofSide[this.sideIn(domain, side)];
    const isApart = (side: number): boolean =>
      base.traces.ofSide[side] >= 0 && traceOf(MATRIX, side) !== traceOf(PREFERENTIAL, side);
    const apart = indicesWhere(base.traces.ofSide.length, isApart);
    this.facing = [
      apart.map((side) => this.sideIn(MATRIX, side)),
      apart.map((side) => this.sideIn(PREFERENTIAL, side)),
    ];
  }

  /** Of a cell of the mesh. */
  isDual(cell: number): boolean {
    return this.fraction[elementOfCell(this.base.cells, cell)] > 0;
  }

  sideIn(domain: number, side: number): number {
    const { ofSide, firstSide } = this.base.cells;
    return this.cells.firstSide[this.copies[domain][ofSide[side]]] + side - firstSide[ofSide[side]];
  }

  originalSide(side: number): number {
    const copy = this.cells.ofSide[side];
    return this.base.cells.firstSide[this.original[copy]] + side - this.cells.firstSide[copy];
  }

  /** The copies of these sides: all of the matrix, then those of the preferential domain. */
  sidesOf(sides: Uint32Array): Uint32Array {
    const dual = sides.filter((side) => this.isDual(this.base.cells.ofSide[side]));
    return concatenate([
      sides.map((side) => this.sideIn(MATRIX, side)),
      dual.map((side) => this.sideIn(PREFERENTIAL, side)),
    ]);
  }

  /** By copy: what its domain has for its cell. */
  pick([matrix, preferential]: Both<Float64Array>): Float64Array {
    const width = matrix.length / this.base.cells.count;
    const values = gather(matrix, this.original, width);
    for (let k = 0; k < values.length; k++) {
      const copy = Math.floor(k / width);
      if (this.domain[copy] === PREFERENTIAL) values[k] = preferential[width * this.original[copy] + (k % width)];
    }
    return values;
  }

  /** Multiplies values by copy with the shares, in place. */
  weigh(values: Float64Array): Float64Array {
    const width = values.length / this.share.length;
    for (let k = 0; k < values.length; k++) values[k] *= this.share[Math.floor(k / width)];
    return values;
  }

  /** By cell of the mesh: the sum over its copies. */
  sum(byCopy: Float64Array): Float64Array {
    const width = byCopy.length / this.share.length;
    const sums = new Float64Array(width * this.base.cells.count);
    for (let k = 0; k < byCopy.length; k++)
      sums[width * this.original[Math.floor(k / width)] + (k % width)] += byCopy[k];
    return sums;
  }

  private copyPolyhedra(base: Polyhedra): Polyhedra {
    const { original, copies, domain } = this;
    const cell = indicesWhere(original.length, (copy) => base.ofCell[original[copy]] >= 0);
    const sources = cell.map((copy) => base.ofCell[original[copy]]);
    const [ofCell, start, sides] = [
      new Int32Array(original.length).fill(-1),
      new Uint32Array(cell.length + 1),
      new List(Uint32Array),
    ];
    sources.forEach((source, p) => {
      ofCell[cell[p]] = p;
      for (let k = base.start[source]; k < base.start[source + 1]; k++) sides.push(k);
      start[p + 1] = sides.length;
    });
    return {
      ...{ cell, ofCell, start, centre: gather(base.centre, sources, SIDES), measure: gather(base.measure, original) },
      element: original.map((c, copy) => copies[domain[copy]][base.element[c]]),
      sideMeasure: gather(base.sideMeasure, sides.view()),
      sideCentre: gather(base.sideCentre, sides.view(), SIDES),
      weight: gather(base.weight, sides.view()),
      gradient: gather(base.gradient, sides.view(), 3),
    };
  }

  /** The domains share a trace that a cell with one domain touches. */
  private joinTraces(base: Traces): Traces {
    const { cells } = this;
    const isShared = new Uint8Array(base.count);
    base.ofSide.forEach((trace, side) => {
      if (trace >= 0 && !this.isDual(this.base.cells.ofSide[side])) isShared[trace] = 1;
    });
    const numbers = new Int32Array(2 * base.count).fill(-1);
    const ofSide = shared(Int32Array, cells.ofSide.length).fill(-1);
    const first = new List(Uint32Array);
    for (let copy = 0; copy < cells.count; copy++) {
      for (let side = cells.firstSide[copy], end = side + cells.sideCount[copy]; side < end; side++) {
        const trace = base.ofSide[this.originalSide(side)];
        const key = 2 * trace + (isShared[trace] ? MATRIX : this.domain[copy]);
        if (numbers[key] < 0) {
          numbers[key] = first.length;
          first.push(side);
        }
        ofSide[side] = numbers[key];
      }
    }
    return { count: first.length, ofSide, side: first.toShared() };
  }

  /** A copy has an arm to each side that its cell lies on: in its own domain or, if it has no twin, in both. */
  private joinArms(base: Arms): Arms {
    const start = new Uint32Array(this.cells.count + 1);
    const sides = new List(Int32Array);
    this.original.forEach((c, copy) => {
      for (let k = base.start[c]; k < base.start[c + 1]; k++) {
        const isDual = this.isDual(this.base.cells.ofSide[base.side[k]]);
        for (const domain of isDual && !this.isDual(c) ? DOMAINS : [this.domain[copy]]) {
          const linked = this.sideIn(domain, base.side[k]);
          sides.push(linked);
          this.armSources.original.push(k);
          this.armSources.owner.push(isDual ? this.cells.ofSide[linked] : copy);
        }
      }
      start[copy + 1] = sides.length;
    });
    const side = sides.copy();
    return { start, side, trace: Uint32Array.from(side, (one) => this.traces.ofSide[one]) };
  }
}
