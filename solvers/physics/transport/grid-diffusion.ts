// Diffusion and dispersion on a grid: the circuit of the flow, with Bear's tensor in the place of the conductivity.

import { Entries } from "../../../core/entries.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { axisOfFace, cellOfFace, faceArea } from "../../../meshes/grid.js";
import { gridCircuit } from "../../schemes/grid/circuit.js";
import { edgeOfEnd } from "../../schemes/grid/fracture-edges.js";
import type { GridLayout } from "../../schemes/grid/layout.js";
import { TENSOR } from "../../schemes/simplex/materials.js";
import type { Diffusion, Spreading, Wall } from "./dispersion.js";
import { dispersionOf } from "./dispersion.js";

/** Stands for no diffusion at all, which has no finite resistance. */
const NEGLIGIBLE = 1e-100;
/** Two-point fluxes leave out a tensor's entries off the diagonal. This share of the diagonal is worth a warning. */
const MAX_OFF_DIAGONAL = 0.1;

/** The traces are the junctions of fractures, and then the sides of the boundaries. */
export function gridDiffusion(layout: GridLayout, crossSection: () => Float64Array, onOblique: () => void): Diffusion {
  const { rockCount, cellCount, edges, joints, beside, sides } = layout;
  const junctions = joints.junctions.length;
  const cellOfTrace = new Uint32Array(junctions + sides.length);
  for (let k = 0; k < joints.branches.length; k += 2)
    cellOfTrace[joints.branches[k + 1]] = rockCount + edgeOfEnd(joints.branches[k]);
  cellOfTrace.set(layout.entries, junctions);
  const indexOf = (point: number): number => (point < cellCount ? cellOfTrace.length + point : point - cellCount);
  const matrix = (spreading: Spreading): SparseMatrix => {
    const { conductivity: tensors, normalConductivity, crossSection: widths } = dispersionOf(spreading, crossSection());
    const conductivity = new Float64Array(3 * cellCount);
    let [oblique, whole] = [0, 0];
    for (let c = 0, at = 0; c < cellCount; c++, at += TENSOR) {
      for (let axis = 0; axis < 3; axis++) {
        conductivity[3 * c + axis] = Math.max(NEGLIGIBLE, tensors[at + axis]);
        whole += tensors[at + axis];
        oblique += 2 * Math.abs(tensors[at + 3 + axis]);
      }
    }
    if (oblique > MAX_OFF_DIAGONAL * whole) onOblique();
    const transition = Float64Array.from(beside, (cell, wall) => {
      const fracture = rockCount + edgeOfEnd(wall);
      return cell < 0 ? 0 : (2 * normalConductivity[fracture] * widths[cell] ** 2) / widths[fracture];
    });
    const closure = new Float64Array(edges.count).fill(1);
    const perfusion = new Float64Array(rockCount);
    const circuit = gridCircuit(layout, { conductivity, crossSection: widths, perfusion, transition, closure });
    const entries = new Entries(cellOfTrace.length + cellCount);
    circuit.conductance.forEach((inner, l) => {
      const conductance = l < circuit.firstSide ? inner : 1 / circuit.sideResistance[l - circuit.firstSide];
      entries.addFlux(indexOf(circuit.from[l]), indexOf(circuit.to[l]), conductance, -conductance);
    });
    return entries.finish();
  };
  const walls = (volume: Float64Array): Wall[] =>
    [...layout.wallAt].map(([face, wall]) => {
      const host = cellOfFace(face);
      const area = faceArea(layout.grid, axisOfFace(face)) * crossSection()[host];
      return { front: rockCount + edgeOfEnd(wall), host, area, distance: volume[host] / area / 2 };
    });
  return { cellOfTrace, boundaryTraces: sides.map((_, k) => junctions + k), matrix, walls };
}
