// Diffusion and dispersion in hybrid form, with a concentration on each trace and in each cell. Unlike two-point
// fluxes, it is exact for linear concentrations on any cell and with any tensor.

import { Entries } from "../../../core/entries.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { SIDES } from "../../../meshes/elements.js";
import { elementOfCell, measureOfSide } from "../../schemes/simplex/cells.js";
import { elementMatrix } from "../../schemes/simplex/element-matrix.js";
import type { Materials } from "../../schemes/simplex/materials.js";
import { exchangeOf, TENSOR } from "../../schemes/simplex/materials.js";
import type { Topology } from "../../schemes/simplex/model.js";
import { PolyhedronMatrix } from "../../schemes/simplex/polyhedron-matrix.js";
import { sharesOfSides } from "../../schemes/simplex/storage.js";
import type { WallTraces } from "./wall-traces.js";

/** A cell has the value found at this share of its mean distance from a well in it: Peaceman's 0.2 h over 0.4 h. */
const EQUIVALENT_RADIUS = 0.5;

/** With equal shares a flat cell would fill through its short sides. Distorted cells pass this bound, and so stay exact. */
const MAX_SHARE_OVER_CONDUCTANCE = 12;

/**
 * The tie α between a cell's value and the mean of its traces is free to choose. On a simplex this one cancels the mean
 * of the ties among the traces, which gives two-point fluxes, and so no overshoot, on segments and regular simplices.
 */
function tieOf(between: Float64Array, sides: number): number {
  return (2 * sides * between.reduce((sum, conductance) => sum + conductance, 0)) / (sides - 1);
}

/** The symmetric matrix of net losses, on the traces and then the cells. `materials` go by cell. */
export function diffusionMatrix(
  model: Topology,
  materials: Materials,
  { embedded, cellOfTrace }: WallTraces,
): SparseMatrix {
  const traceCount = cellOfTrace.length;
  const { elements, cells, arms, traces } = model;
  const entries = new Entries(traceCount + cells.count);
  const link = (one: number, other: number, conductance: number): void =>
    entries.addFlux(one, other, conductance, -conductance);
  const piecesOf = new Map<number, { trace: number; share: number }[]>();
  for (const { wall, trace, share = 1 } of embedded) {
    if (wall === undefined || trace === undefined || share === 1) continue;
    piecesOf.set(wall, [...(piecesOf.get(wall) ?? []), { trace, share }]);
  }
  const linkSide = (one: number, side: number, conductance: number): void => {
    const pieces = piecesOf.get(side);
    if (pieces) for (const { trace, share } of pieces) link(one, trace, share * conductance);
    else link(one, traces.ofSide[side], conductance);
  };
  const spreads = (cell: number): boolean => materials.conductivity[TENSOR * cell] > 0;
  const wallOf = (lower: number, higher: number): number => exchangeOf(elements, materials, lower, higher);
  const mimetic = cells.polyhedra && new PolyhedronMatrix(elements, cells.polyhedra, materials);
  const [stiffness, all] = [new Float64Array(SIDES * SIDES), new Float64Array(cells.firstPair[cells.count])];
  const ties = new Float64Array(cells.count);
  for (let c = 0; c < cells.count; c++) {
    if (!spreads(c)) continue;
    const [n, between] = [cells.sideCount[c], all.subarray(cells.firstPair[c], cells.firstPair[c + 1])];
    if (mimetic && (cells.polyhedra?.ofCell[c] ?? -1) >= 0) ties[c] = mimetic.fill(c, between, 0) / 2;
    else {
      elementMatrix(elements, materials, c, stiffness);
      for (let j = 1, pair = 0; j < n; j++) for (let i = 0; i < j; i++) between[pair++] = -stiffness[SIDES * i + j];
      ties[c] = tieOf(between, n);
    }
  }
  const shares = sharesOfSides(cells, all, MAX_SHARE_OVER_CONDUCTANCE);
  for (let c = 0; c < cells.count; c++) {
    if (!spreads(c)) continue;
    const [first, n, tie] = [cells.firstSide[c], cells.sideCount[c], ties[c]];
    for (let j = 0, pair = cells.firstPair[c]; j < n; j++) {
      linkSide(traceCount + c, first + j, tie * shares[first + j]);
      const pieces = piecesOf.get(first + j);
      for (let i = 0; i < j; i++) {
        const conductance = all[pair++] - tie * shares[first + i] * shares[first + j];
        if (pieces) for (const { trace, share } of pieces) linkSide(trace, first + i, share * conductance);
        else if (n > 2 || mimetic) linkSide(traces.ofSide[first + j], first + i, conductance);
      }
    }
    for (const side of arms.side.subarray(arms.start[c], arms.start[c + 1])) {
      const higher = cells.ofSide[side];
      if (spreads(higher)) link(traceCount + c, traces.ofSide[side], wallOf(c, higher) * measureOfSide(model, side));
    }
  }
  for (const { lower, higher, measure, distance, wall, trace, kind, ownWall, ownDistance = 0 } of embedded) {
    if (!spreads(lower) || !spreads(higher)) continue;
    const across = (cell: number): number => materials.normalConductivity[cell] * materials.crossSection[cell];
    if (kind) {
      // Each resists from the contact to its mean: both ways along a fracture or a well, and radially around a well.
      const radius = Math.sqrt(materials.crossSection[lower] / Math.PI);
      const around =
        kind === "well" ? Math.log(1 + (EQUIVALENT_RADIUS * distance) / radius) / (2 * Math.PI) : distance / 2;
      const resistance = around / across(higher) + ownDistance / (2 * across(lower));
      const placeOf = (cell: number, side?: number): number =>
        side === undefined ? traceCount + cell : traces.ofSide[side];
      if (resistance < Infinity) link(placeOf(lower, ownWall), placeOf(higher, wall), measure / resistance);
    } else if (wall === undefined) {
      const rock = (materials.normalConductivity[higher] * materials.crossSection[higher]) / distance;
      link(traceCount + lower, traceCount + higher, (2 * measure) / (1 / wallOf(lower, higher) + 1 / rock));
    } else {
      const isCrossing = elements.dim[elementOfCell(cells, lower)] === elements.dim[elementOfCell(cells, higher)];
      const perMeasure = wallOf(lower, higher) / (isCrossing ? materials.crossSection[higher] : 1);
      link(traceCount + lower, trace ?? traces.ofSide[wall], measure * perMeasure);
    }
  }
  return entries.finish();
}
