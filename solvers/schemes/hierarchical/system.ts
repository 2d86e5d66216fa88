// The linear system of a step.

import { range, shared } from "../../../core/arrays.js";
import type { RunOptions } from "../../../core/run-options.js";
import { SparseBuilder } from "../../../core/sparse.js";
import { cholesky } from "../../linear/cholesky/cholesky.js";
import { assembleMatrix, type System } from "../../linear/system.js";
import { floatingParts } from "../floating.js";
import type { HierarchicalGrid } from "./grid.js";
import { type Coefficients, cellMatrix } from "./stencil.js";

/** The matrix of (14) plus a diagonal, on the cells and on the multipliers whose head is not prescribed. */
export interface StepMatrix extends Pick<HierarchicalGrid, "lattice" | "subdomains" | "rim"> {
  readonly coefficients: readonly Coefficients[];
  /** By unknown: the storage over half a step, or a Robin coefficient. */
  readonly diagonal: Float64Array;
}

/** By cell, as `floatingParts` gives them. A subdomain hangs together, so it is one member. */
export function floatingCells({ lattice, subdomains, rim, diagonal }: StepMatrix): Int32Array {
  const first = subdomains * lattice.cellCount;
  const memberOf = (i: number): number => (i < first ? Math.floor(i / lattice.cellCount) : subdomains + i - first);
  const parts = floatingParts(subdomains + diagonal.length - first, ({ join, anchor }) => {
    rim.forEach((unknown, k) => {
      const subdomain = Math.floor(k / (3 * lattice.n));
      if (unknown < 0) anchor(subdomain);
      else join(subdomain, memberOf(unknown));
    });
    for (let i = 0; i < diagonal.length; i++) if (diagonal[i] > 0) anchor(memberOf(i));
  });
  const cells = new Int32Array(first);
  for (let s = 0; s < subdomains; s++) cells.fill(parts[s], s * lattice.cellCount, (s + 1) * lattice.cellCount);
  return cells;
}

/** The sum of square blocks of one width. */
export function blockSystem(size: number, width: number, unknowns: Int32Array, values: Float64Array): System {
  const count = unknowns.length / width;
  const [start, valueStart] = [width, width * width].map((step) => range(count + 1).map((b) => b * step));
  const penalty = { rows: new SparseBuilder(size).finish(), weights: new Float64Array(0) };
  return { size, blocks: { count, start, unknowns, valueStart, values }, penalty };
}

/** One block a cell. */
export function stepSystem({ lattice, subdomains, rim, coefficients, diagonal }: StepMatrix): System {
  const { n, cellCount, beyond } = lattice;
  const unknowns = shared(Int32Array, 4 * cellCount * subdomains);
  const values = shared(Float64Array, 4 * unknowns.length);
  const isAdded = new Uint8Array(diagonal.length);
  const block = new Float64Array(16);
  for (let s = 0, b = 0; s < subdomains; s++) {
    for (let c = 0; c < cellCount; c++, b++) {
      cellMatrix(lattice, coefficients[s], c, block);
      for (let k = 0; k < 4; k++) {
        const local = k === 0 ? c : beyond[3 * c + k - 1];
        const unknown = local < cellCount ? s * cellCount + local : rim[3 * n * s + local - cellCount];
        unknowns[4 * b + k] = unknown;
        if (unknown >= 0 && isAdded[unknown]++ === 0) block[5 * k] += diagonal[unknown];
      }
      values.set(block, 16 * b);
    }
  }
  return blockSystem(diagonal.length, 4, unknowns, values);
}

/** Solves N Λ = b, which joins multipliers only at the corners of the subdomains. */
export function solveMultipliers(matrix: StepMatrix, b: Float64Array, options: RunOptions): Float64Array {
  const { lattice, subdomains, rim, coefficients, diagonal } = matrix;
  const { n, cellCount, beyond, rimCell } = lattice;
  const first = subdomains * cellCount;
  const cells = [...new Set(rimCell)];
  const unknowns = new Int32Array(3 * cells.length * subdomains);
  const values = new Float64Array(3 * unknowns.length);
  const block = new Float64Array(16);
  const reaction = diagonal.slice(first);
  for (let s = 0, at = 0; s < subdomains; s++) {
    for (const cell of cells) {
      cellMatrix(lattice, coefficients[s], cell, block);
      for (let m = 0; m < 3; m++, at++) {
        const k = beyond[3 * cell + m] - cellCount;
        const unknown = k < 0 ? -1 : Math.max(-1, rim[3 * n * s + k] - first);
        unknowns[at] = unknown;
        if (unknown >= 0) [block[5 * m + 5], reaction[unknown]] = [block[5 * m + 5] + reaction[unknown], 0];
        values.set(block.subarray(4 * m + 5, 4 * m + 8), 3 * at);
      }
    }
  }
  const factor = cholesky(assembleMatrix(blockSystem(b.length, 3, unknowns, values)), options);
  const solution = new Float64Array(b.length);
  factor.apply(b, solution);
  factor.dispose();
  return solution;
}
