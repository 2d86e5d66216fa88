// Diffusion and dispersion in hybrid form, with a concentration on each trace and in each cell. Unlike two-point
// fluxes, it is exact for linear concentrations on any cell and with any tensor.

import { Entries } from "../../../core/entries.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { SIDES } from "../../../meshes/elements.js";
import { elementOfCell, measureOfSide } from "../../schemes/simplex/cells.js";
import { elementMatrix } from "../../schemes/simplex/element-matrix.js";
import type { Materials } from "../../schemes/simplex/materials.js";
import { TENSOR } from "../../schemes/simplex/materials.js";
import type { Topology } from "../../schemes/simplex/model.js";
import { PolyhedronMatrix } from "../../schemes/simplex/polyhedron-matrix.js";
import type { Embedded } from "./embedding.js";

/**
 * The tie α between a cell's value and the mean of its traces is free to choose. On a simplex this one cancels the mean
 * of the ties among the traces, which gives two-point fluxes, and so no overshoot, on segments and regular simplices.
 */
function tieOf(between: Float64Array, sides: number): number {
  return (2 * sides * between.reduce((sum, conductance) => sum + conductance, 0)) / (sides - 1);
}

/** The symmetric matrix of net losses, on the traces and then the cells. `materials` go by cell. */
export function diffusionMatrix(model: Topology, materials: Materials, embedded: readonly Embedded[]): SparseMatrix {
  const { elements, cells, arms, traces } = model;
  const entries = new Entries(traces.count + cells.count);
  const link = (one: number, other: number, conductance: number): void =>
    entries.addFlux(one, other, conductance, -conductance);
  const spreads = (cell: number): boolean => materials.conductivity[TENSOR * cell] > 0;
  const wallOf = (lower: number, higher: number): number =>
    (2 * materials.normalConductivity[lower] * materials.crossSection[higher] ** 2) / materials.crossSection[lower]; // σ of (2.9).
  const mimetic = cells.polyhedra && new PolyhedronMatrix(elements, cells.polyhedra, materials);
  const [stiffness, all] = [new Float64Array(SIDES * SIDES), new Float64Array(cells.firstPair[cells.count])];
  for (let c = 0; c < cells.count; c++) {
    if (!spreads(c)) continue;
    const [first, n, between] = [
      cells.firstSide[c],
      cells.sideCount[c],
      all.subarray(cells.firstPair[c], cells.firstPair[c + 1]),
    ];
    let tie: number;
    if (mimetic && (cells.polyhedra?.ofCell[c] ?? -1) >= 0) tie = mimetic.fill(c, between, 0) / 2;
    else {
      elementMatrix(elements, materials, c, stiffness);
      for (let j = 1, pair = 0; j < n; j++) for (let i = 0; i < j; i++) between[pair++] = -stiffness[SIDES * i + j];
      tie = tieOf(between, n);
    }
    for (let j = 0, pair = 0; j < n; j++) {
      link(traces.count + c, traces.ofSide[first + j], tie * cells.weight[first + j]);
      for (let i = 0; i < j; i++) {
        const conductance = between[pair++] - tie * cells.weight[first + i] * cells.weight[first + j];
        if (n > 2 || mimetic) link(traces.ofSide[first + j], traces.ofSide[first + i], conductance);
      }
    }
    for (const side of arms.side.subarray(arms.start[c], arms.start[c + 1])) {
      const higher = cells.ofSide[side];
      if (spreads(higher)) link(traces.count + c, traces.ofSide[side], wallOf(c, higher) * measureOfSide(model, side));
    }
  }
  for (const { lower, higher, measure, distance, wall } of embedded) {
    if (!spreads(lower) || !spreads(higher)) continue;
    if (wall === undefined) {
      const rock = (materials.normalConductivity[higher] * materials.crossSection[higher]) / distance;
      link(traces.count + lower, traces.count + higher, (2 * measure) / (1 / wallOf(lower, higher) + 1 / rock));
    } else {
      const isCrossing = elements.dim[elementOfCell(cells, lower)] === elements.dim[elementOfCell(cells, higher)];
      const perMeasure = wallOf(lower, higher) / (isCrossing ? materials.crossSection[higher] : 1);
      link(traces.count + lower, traces.ofSide[wall], measure * perMeasure);
    }
  }
  return entries.finish();
}
