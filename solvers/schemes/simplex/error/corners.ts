// The continuous, piecewise linear heads on the cells of a flow: their nodes, and their values on the sides.

import { UnionFind } from "../../../../core/union-find.js";
import { vector } from "../../../../core/vectors.js";
import { Metric } from "../../../../geometry/cells/polytope.js";
import { SIDES } from "../../../../meshes/elements.js";
import { elementOfCell, polyhedralSide } from "../cells.js";
import type { Topology } from "../model.js";

/**
 * Corner i of cell c is 4c + i, and lies on node i of its element. Corners at one node are one unknown if their cells
 * hang together through traces. So the head is free to jump across a fracture, and not around its tip.
 */
export interface Nodes {
  readonly count: number;
  readonly ofCorner: Uint32Array;
}

export function nodesOf({ elements, cells, traces }: Topology): Nodes {
  const { nodes, dim } = elements;
  const sets = new UnionFind(SIDES * cells.count);
  for (let side = 0; side < traces.ofSide.length; side++) {
    const t = traces.ofSide[side];
    if (t < 0 || traces.side[t] === side) continue;
    const one = cells.ofSide[side];
    const other = cells.ofSide[traces.side[t]];
    const e = elementOfCell(cells, one);
    const f = elementOfCell(cells, other);
    for (let i = 0; i <= dim[e]; i++) {
      for (let j = 0; j <= dim[f]; j++)
        if (nodes[SIDES * e + i] === nodes[SIDES * f + j]) sets.join(SIDES * one + i, SIDES * other + j);
    }
  }
  const { count, setOf } = sets.number();
  return { count, ofCorner: setOf };
}

/** The maps between the values of a linear function on one cell's sides and at its corners. Entry 4k + i is for side k. */
export class CellMaps {
  corners = 0;
  sides = 0;
  /** The weight of corner i in side k, and that of side k in corner i. */
  toSide: Float64Array = new Float64Array(0);
  toCorner: Float64Array = new Float64Array(0);
  private readonly ofSimplex = [0, 1, 2, 3].map((d) => {
    const byEntry = (own: number, other: number): Float64Array =>
      new Float64Array(SIDES * SIDES).map((_, at) => (at % (SIDES + 1) === 0 ? own : other));
    return { toSide: byEntry(0, 1 / d), toCorner: byEntry(1 - d, 1) };
  });
  private readonly ofPolyhedra: Float64Array;

  constructor(private readonly topology: Topology) {
    const { elements, cells } = topology;
    const { polyhedra } = cells;
    this.ofPolyhedra = new Float64Array(SIDES * (polyhedra?.weight.length ?? 0));
    if (!polyhedra) return;
    const { start, centre, weight, gradient } = polyhedra;
    const [metric, offset, unit] = [new Metric(elements), vector(), this.ofSimplex[1].toSide.map((one) => 1 - one)];
    polyhedra.cell.forEach((c, p) => {
      const e = polyhedra.element[c];
      metric.load(e);
      for (let i = 0; i <= elements.dim[e]; i++) {
        metric.between(centre, SIDES * p, unit, SIDES * i, offset);
        for (let k = start[p]; k < start[p + 1]; k++) {
          const rise = gradient[3 * k] * offset[0] + gradient[3 * k + 1] * offset[1] + gradient[3 * k + 2] * offset[2];
          this.ofPolyhedra[SIDES * k + i] = weight[k] + rise;
        }
      }
    });
  }

  load(c: number): this {
    const { elements, cells } = this.topology;
    const d = elements.dim[elementOfCell(cells, c)];
    const k = polyhedralSide(elements, cells.firstSide[c]);
    this.corners = d + 1;
    this.sides = cells.sideCount[c];
    if (cells.polyhedra && k >= 0) {
      this.toSide = cells.polyhedra.sideCentre.subarray(SIDES * k, SIDES * (k + this.sides));
      this.toCorner = this.ofPolyhedra.subarray(SIDES * k, SIDES * (k + this.sides));
    } else {
      this.toSide = this.ofSimplex[d].toSide;
      this.toCorner = this.ofSimplex[d].toCorner;
    }
    return this;
  }
}
