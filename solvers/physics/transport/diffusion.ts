// Diffusion and dispersion in hybrid form, with a concentration on each trace and in each element. Unlike two-point
// fluxes, it is exact for linear concentrations on any simplex and with any tensor.

import { Entries } from "../../../core/entries.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { elementOf, SIDES } from "../../../meshes/elements.js";
import { elementMatrix } from "../../schemes/simplex/element-matrix.js";
import { exchangeOf, type Materials, TENSOR } from "../../schemes/simplex/materials.js";
import type { Topology } from "../../schemes/simplex/model.js";
import type { Embedded } from "./embedding.js";

const stiffness = new Float64Array(SIDES * SIDES); // Scratch of addElement.

/**
 * The tie between an element's value and the mean of its traces is free to choose. This one cancels the mean of the
 * ties among the traces, which gives two-point fluxes, and so no overshoot, on segments and regular simplices.
 */
function addElement({ elements, traces }: Topology, materials: Materials, entries: Entries, e: number): void {
  elementMatrix(elements, materials, e, stiffness);
  const own = elements.dim[e] + 1;
  const centre = traces.count + e;
  let tie = 0;
  for (let i = 0; i < own; i++) tie += stiffness[SIDES * i + i] / (own * (own - 1));
  for (let i = 0; i < own; i++) {
    const trace = traces.ofSide[SIDES * e + i];
    entries.addFlux(centre, trace, own * tie, -own * tie);
    for (let j = 0; j < i; j++) {
      const conductance = -stiffness[SIDES * i + j] - tie;
      if (own > 2) entries.addFlux(trace, traces.ofSide[SIDES * e + j], conductance, -conductance);
    }
  }
}

/** The symmetric matrix of net losses, on the traces and then the elements. */
export function diffusionMatrix(model: Topology, materials: Materials, embedded: readonly Embedded[]): SparseMatrix {
  const { elements, arms, traces } = model;
  const entries = new Entries(traces.count + elements.count);
  for (let e = 0; e < elements.count; e++) {
    if (materials.conductivity[TENSOR * e] === 0) continue;
    addElement(model, materials, entries, e);
    for (const side of arms.side.subarray(arms.start[e], arms.start[e + 1])) {
      const wall = exchangeOf(elements, materials, e, elementOf(side)) * elements.measure[e]; // σ of (2.9).
      if (materials.conductivity[TENSOR * elementOf(side)] > 0)
        entries.addFlux(traces.count + e, traces.ofSide[side], wall, -wall);
    }
  }
  for (const { lower, higher, measure, distance } of embedded) {
    const rock = (materials.normalConductivity[higher] * materials.crossSection[higher]) / distance;
    const bothWalls = (2 * measure) / (1 / exchangeOf(elements, materials, lower, higher) + 1 / rock);
    entries.addFlux(traces.count + lower, traces.count + higher, bothWalls, -bothWalls);
  }
  return entries.finish();
}
