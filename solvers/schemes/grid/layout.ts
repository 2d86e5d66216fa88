// The cells and sides of the Cartesian scheme.

import { concatenate, List } from "../../../core/arrays.js";
import type { Grid } from "../../../meshes/grid.js";
import {
  axisOfFace,
  cellOfFace,
  FACES,
  faceArea,
  gridLines,
  isHighFace,
  neighbour,
  placeCount,
} from "../../../meshes/grid.js";
import type { FractureEdges, Joints } from "./fracture-edges.js";
import { cellsBeside, edgeOfEnd, findJoints, isHighEnd } from "./fracture-edges.js";

/**
 * The cells are those of the grid, one compartment after another, and then the fracture cells on its edges. The tip of
 * a fracture is numbered as a face of its cell.
 */
export interface GridCells {
  readonly grid: Grid;
  readonly rockCount: number;
  readonly cellCount: number;
  readonly edges: FractureEdges;
  readonly joints: Joints;
  /** The rock cell at the low and the high wall of each fracture cell, or −1. */
  readonly beside: Int32Array;
  /** By face of the rock that lies against a fracture: that wall. */
  readonly wallAt: ReadonlyMap<number, number>;
}

export interface GridLayout extends GridCells {
  /** The outer faces and tips that have a condition. */
  readonly sides: Uint32Array;
  /** By side: the cell that its water enters. A fracture on an outer face takes the water of that face. */
  readonly entries: Uint32Array;
}

export function gridCells(grid: Grid, edges: FractureEdges): GridCells {
  const rockCount = grid.count * grid.compartments;
  const [xs, ys] = gridLines(grid);
  const beside = cellsBeside(edges, [xs, ys]).map((place) => (place < 0 ? -1 : grid.cellAt[place]));
  const wallAt = new Map<number, number>();
  beside.forEach((cell, wall) => {
    if (cell >= 0) wallAt.set(FACES * cell + 2 * edges.normal[edgeOfEnd(wall)] + 1 - isHighEnd(wall), wall);
  });
  const joints = findJoints(edges, grid.shape[0]);
  return { grid, rockCount, cellCount: rockCount + edges.count, edges, joints, beside, wallAt };
}

/** The outer faces of the rock, ascending, and then the tips. */
export function outerSidesOf({ grid, rockCount, edges, joints }: GridCells): Uint32Array {
  const faces = new List(Uint32Array);
  const { shape, dim, places, count } = grid;
  const isFull = count === placeCount(grid);
  for (let cell = 0; cell < count; cell++) {
    const i = places[cell] % shape[0];
    const row = (places[cell] - i) / shape[0];
    const isInner = (index: number, axis: number): boolean => axis >= dim || (index > 0 && index < shape[axis] - 1);
    if (isFull && isInner(i, 0) && isInner(row % shape[1], 1) && isInner(Math.floor(row / shape[1]), 2)) continue;
    for (let k = 0; k < 2 * grid.dim; k++)
      if (neighbour(grid, cell, axisOfFace(k), isHighFace(k)) < 0) faces.push(FACES * cell + k);
  }
  const compartments = Array.from({ length: grid.compartments }, (_, m) =>
    faces.view().map((face) => face + FACES * grid.count * m),
  );
  const tips = joints.tips.map(
    (end) => FACES * (rockCount + edgeOfEnd(end)) + 2 * (1 - edges.normal[edgeOfEnd(end)]) + isHighEnd(end),
  );
  return concatenate([...compartments, tips]);
}

export function gridLayout(cells: GridCells, sides: Uint32Array): GridLayout {
  const entries = sides.map((side) => {
    const wall = cells.wallAt.get(side);
    return wall === undefined ? cellOfFace(side) : cells.rockCount + edgeOfEnd(wall);
  });
  return { ...cells, sides, entries };
}

/** Of a cell's faces across an axis, without its cross-section. */
export function measureAcross({ grid, rockCount }: GridCells, cell: number, axis: number): number {
  return cell < rockCount ? faceArea(grid, axis) * grid.depth : 1;
}

/** Whether a point is a cell that water passes through along an axis: any rock cell, and a fracture along its length. */
export function conductsAlong({ rockCount, cellCount, edges }: GridCells, point: number, axis: number): boolean {
  return point < rockCount || (point < cellCount && edges.normal[point - rockCount] !== axis);
}
