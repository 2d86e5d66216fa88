import { List } from "../../../../core/arrays.js";
import { axisOfFace, cellOfFace, gridLines, isHighFace } from "../../../../meshes/grid.js";
import type { GridCircuit } from "../circuit.js";
import { innerCellsBeside } from "./coarsen.js";
import type { Level } from "./level.js";

/** The circuit of a full planar grid, in the layout that the smoothers sweep through. `shift` adds to the diagonal. */
export function finestLevel(circuit: GridCircuit, shift: Float64Array): Level {
  const { from, to, conductance, firstAlong, firstSide, exchange, size } = circuit;
  const { grid, rockCount, edges, sides, entries } = circuit.layout;
  const [nx, ny] = grid.shape;
  const [xs, ys] = gridLines(grid);
  const faces = [new Float64Array((nx + 1) * ny), new Float64Array(nx * (ny + 1))] as const;
  const faceOf = (cell: number, axis: number, isHigh: number): number =>
    axis === 0 ? cell + Math.floor(cell / nx) + isHigh : cell + nx * isHigh;
  const [links, linkConductance] = [new List(Uint32Array), new List(Float64Array)];
  for (let axis = 0; axis < 2; axis++) {
    for (let l = firstAlong[axis]; l < firstAlong[axis + 1]; l++) {
      if (from[l] < rockCount && to[l] < rockCount) faces[axis][faceOf(from[l], axis, 1)] = conductance[l];
      if (from[l] < rockCount || to[l] < rockCount) continue;
      links.push(from[l] - rockCount);
      links.push(to[l] - rockCount);
      linkConductance.push(conductance[l]);
    }
  }
  const [ground, walls] = [new Float64Array(size - rockCount), new Float64Array(size - rockCount)];
  sides.forEach((side, k) => {
    const [cell, axis, leak] = [entries[k], axisOfFace(side), conductance[firstSide + k]];
    if (cell < rockCount) faces[axis][faceOf(cell, axis, isHighFace(side))] = leak;
    else ground[cell - rockCount] += leak;
    if (cell !== cellOfFace(side)) walls[cell - rockCount] = leak;
  });
  return {
    ...{ lines: [xs, ys], faces, edges, beside: innerCellsBeside(edges, [xs, ys]), exchange },
    ...{ links: links.copy(), linkConductance: linkConductance.copy(), ground, walls },
    storage: shift.some((value) => value > 0) ? shift : undefined,
  };
}
