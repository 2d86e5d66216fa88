// Both flow domains as one set of elements and traces, so that one system of equations holds them.

import { concatenate, gather, indicesWhere, List, shared } from "../../../core/arrays.js";
import { cornerOf, type Elements, elementOf, numberElements, SIDES } from "../../../meshes/elements.js";
import { mergeMeshes } from "../../../meshes/merge.js";
import { DIMS } from "../../../meshes/mesh.js";
import type { FlowCells } from "../../schemes/simplex/cells.js";
import { simplexCells } from "../../schemes/simplex/cells.js";
import type { Arms, Topology } from "../../schemes/simplex/model.js";
import type { Traces } from "../../schemes/simplex/traces.js";

export const MATRIX = 0;
export const PREFERENTIAL = 1;
export const DOMAINS = [MATRIX, PREFERENTIAL] as const;

/** One thing for each of `DOMAINS`. */
export type Both<T> = [T, T];

/**
 * An element of the mesh has a copy in each domain, or a single one where there is no preferential domain. Such an
 * element meets both domains of its neighbours.
 */
export class Twins implements Topology {
  /** Of the copies. */
  readonly elements: Elements;
  readonly traces: Traces;
  readonly cells: FlowCells;
  readonly arms: Arms;
  /** By copy: its element, its domain, and its share w of the volume. */
  readonly original: Uint32Array;
  readonly domain: Uint8Array;
  readonly share: Float64Array;
  /** By domain and element. */
  readonly copies: Both<Uint32Array>;
  /** By arm of the copies: the arm of the mesh, and the copy whose domain and share it takes. */
  readonly armSources = { original: new List(Uint32Array), owner: new List(Uint32Array) };
  /** The sides between which water is transferred, by domain. */
  readonly facing: Both<Uint32Array>;

  /** `fraction` is w_f by element, and 0 where there is one domain. */
  constructor(
    base: Topology,
    readonly fraction: Float64Array,
  ) {
    const { mesh, count, dim, cell, first } = base.elements;
    const cellOf = (domain: number, e: number): number => cell[e] + domain * mesh.cells[dim[e]].count;
    const cells = DIMS.map((d) => {
      const dual = indicesWhere(count, (e) => dim[e] === d && this.isDual(e));
      return concatenate([cell.subarray(first[d], first[d + 1]), dual.map((e) => cellOf(PREFERENTIAL, e))]);
    });
    this.elements = numberElements(mergeMeshes([mesh, mesh]), cells);
    this.original = new Uint32Array(this.elements.count);
    this.domain = new Uint8Array(this.elements.count);
    this.share = new Float64Array(this.elements.count);
    this.copies = [new Uint32Array(count), new Uint32Array(count)];
    for (let e = 0; e < count; e++) {
      for (const asked of DOMAINS) {
        const domain = this.isDual(e) ? asked : MATRIX;
        const copy = this.elements.ofCell[dim[e]][cellOf(domain, e)];
        this.copies[asked][e] = copy;
        this.original[copy] = e;
        this.domain[copy] = domain;
        this.share[copy] = domain === MATRIX ? 1 - fraction[e] : fraction[e];
      }
    }
    this.traces = this.joinTraces(base.traces);
    this.cells = simplexCells(this.elements);
    this.arms = this.joinArms(base.arms);
    const traceOf = (domain: number, side: number): number => this.traces.ofSide[this.sideIn(domain, side)];
    const apart = indicesWhere(SIDES * count, (side) => traceOf(MATRIX, side) !== traceOf(PREFERENTIAL, side));
    this.facing = [
      apart.map((side) => this.sideIn(MATRIX, side)),
      apart.map((side) => this.sideIn(PREFERENTIAL, side)),
    ];
  }

  isDual(element: number): boolean {
    return this.fraction[element] > 0;
  }

  sideIn(domain: number, side: number): number {
    return SIDES * this.copies[domain][elementOf(side)] + cornerOf(side);
  }

  originalSide(side: number): number {
    return SIDES * this.original[elementOf(side)] + cornerOf(side);
  }

  /** The copies of these sides: all of the matrix, then those of the preferential domain. */
  sidesOf(sides: Uint32Array): Uint32Array {
    const dual = sides.filter((side) => this.isDual(elementOf(side)));
    return concatenate([
      sides.map((side) => this.sideIn(MATRIX, side)),
      dual.map((side) => this.sideIn(PREFERENTIAL, side)),
    ]);
  }

  /** By copy: what its domain has for its element. */
  pick([matrix, preferential]: Both<Float64Array>): Float64Array {
    const width = matrix.length / this.fraction.length;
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

  /** By element: the sum over its copies. */
  sum(byCopy: Float64Array): Float64Array {
    const width = byCopy.length / this.share.length;
    const sums = new Float64Array(width * this.fraction.length);
    for (let k = 0; k < byCopy.length; k++)
      sums[width * this.original[Math.floor(k / width)] + (k % width)] += byCopy[k];
    return sums;
  }

  /** The domains share a trace that an element with one domain touches. */
  private joinTraces(base: Traces): Traces {
    const isShared = new Uint8Array(base.count);
    base.ofSide.forEach((trace, side) => {
      if (trace >= 0 && !this.isDual(elementOf(side))) isShared[trace] = 1;
    });
    const numbers = new Int32Array(2 * base.count).fill(-1);
    const ofSide = shared(Int32Array, SIDES * this.elements.count).fill(-1);
    const first = new List(Uint32Array);
    for (let side = 0; side < ofSide.length; side++) {
      const trace = base.ofSide[this.originalSide(side)];
      if (trace < 0) continue;
      const key = 2 * trace + (isShared[trace] ? MATRIX : this.domain[elementOf(side)]);
      if (numbers[key] < 0) {
        numbers[key] = first.length;
        first.push(side);
      }
      ofSide[side] = numbers[key];
    }
    return { count: first.length, ofSide, side: first.toShared() };
  }

  /** A copy has an arm to each side that its element lies on: in its own domain or, if it has no twin, in both. */
  private joinArms(base: Arms): Arms {
    const start = new Uint32Array(this.elements.count + 1);
    const sides = new List(Int32Array);
    this.original.forEach((e, copy) => {
      for (let k = base.start[e]; k < base.start[e + 1]; k++) {
        const isDual = this.isDual(elementOf(base.side[k]));
        for (const domain of isDual && !this.isDual(e) ? DOMAINS : [this.domain[copy]]) {
          const linked = this.sideIn(domain, base.side[k]);
          sides.push(linked);
          this.armSources.original.push(k);
          this.armSources.owner.push(isDual ? elementOf(linked) : copy);
        }
      }
      start[copy + 1] = sides.length;
    });
    const side = sides.copy();
    return { start, side, trace: Uint32Array.from(side, (one) => this.traces.ofSide[one]) };
  }
}
