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
      const node = nodes[SIDES * e + i];
      let j = dim[f];
      while (j >= 0 && nodes[SIDES * f + j] !== node) j--;
      if (j >= 0) sets.join(SIDES * one + i, SIDES * other + j);
    }
  }
  const { count, setOf } = sets.number();
  return { count, ofCorner: setOf };
}

/** 1 unless corner i lies opposite side k. A simplex has these weights, over its dimension. */
const OFF_SIDE = new Float64Array(SIDES * SIDES).map((_, at) => Number(at % (SIDES + 1) !== 0));

/** out = all × Σ x + own × x, which is both maps of a simplex and their transposes. */
function mapSimplex(x: Float64Array, out: Float64Array, count: number, all: number, own: number): void {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += x[i];
  for (let i = 0; i < count; i++) out[i] = all * sum + own * x[i];
}

/** The maps between the values of a linear function on one cell's sides and at its corners. Entry 4k + i is for side k. */
export class CellMaps {
  corners = 0;
  sides = 0;
  isSimplex = true;
  /** The values that `toSides` and `toCorners` read and write. */
  readonly onSides: Float64Array;
  readonly onCorners = new Float64Array(SIDES);
  /** The weight of corner i in side k, and in a polyhedron that of side k in corner i. */
  toSide: Float64Array = OFF_SIDE;
  private toCorner: Float64Array = OFF_SIDE;
  private readonly ofPolyhedra: Float64Array;

  constructor(private readonly topology: Topology) {
    const { elements, cells } = topology;
    const { polyhedra } = cells;
    this.ofPolyhedra = new Float64Array(SIDES * (polyhedra?.weight.length ?? 0));
    this.onSides = new Float64Array(cells.sideCount.reduce((max, count) => Math.max(max, count), 0));
    if (!polyhedra) return;
    const { start, centre, weight, gradient } = polyhedra;
    const [metric, offset, unit] = [new Metric(elements), vector(), OFF_SIDE.map((one) => 1 - one)];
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
    this.isSimplex = k < 0;
    if (cells.polyhedra && k >= 0) {
      this.toSide = cells.polyhedra.sideCentre.subarray(SIDES * k, SIDES * (k + this.sides));
      this.toCorner = this.ofPolyhedra.subarray(SIDES * k, SIDES * (k + this.sides));
    } else this.toSide = OFF_SIDE;
    return this;
  }

  /** Maps values from the sides to the corners. Loads go by the transpose of the opposite map. */
  toCorners(isLoad = false): void {
    const { onSides, onCorners, corners, sides } = this;
    const d = corners - 1;
    if (this.isSimplex) mapSimplex(onSides, onCorners, corners, isLoad ? 1 / d : 1, isLoad ? -1 / d : -d);
    else {
      const weights = isLoad ? this.toSide : this.toCorner;
      onCorners.fill(0);
      for (let k = 0; k < sides; k++)
        for (let i = 0; i < corners; i++) onCorners[i] += weights[SIDES * k + i] * onSides[k];
    }
  }

  toSides(isLoad = false): void {
    const { onSides, onCorners, corners, sides } = this;
    const d = corners - 1;
    if (this.isSimplex) mapSimplex(onCorners, onSides, corners, isLoad ? 1 : 1 / d, isLoad ? -d : -1 / d);
    else {
      const weights = isLoad ? this.toCorner : this.toSide;
      onSides.fill(0);
      for (let k = 0; k < sides; k++)
        for (let i = 0; i < corners; i++) onSides[k] += weights[SIDES * k + i] * onCorners[i];
    }
  }
}
