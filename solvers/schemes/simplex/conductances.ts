import { groupBy } from "../../../core/arrays.js";
import { SIDES } from "../../../meshes/elements.js";
import type { Piping } from "../pipes.js";
import type { FlowCells } from "./cells.js";
import { elementOfCell, elementOfSide, measureOfSide, pairCount } from "./cells.js";
import { elementMatrix } from "./element-matrix.js";
import { exchangeOf } from "./materials.js";
import type { FlowModel } from "./model.js";
import { PolyhedronMatrix } from "./polyhedron-matrix.js";

/**
 * Each cell condensed to a small resistor network. Its sides are joined in pairs by −S, and its head is joined to the
 * mean of its own traces by α (see `elementMatrix`), and to other traces by its arms.
 */
export interface Conductances {
  /** By pair of sides. */
  readonly between: Float64Array;
  /** By cell: α. */
  readonly inner: Float64Array;
  /** By arm. */
  readonly arms: Float64Array;
}

/** A model with its conductances. */
export interface Conductor {
  readonly model: FlowModel;
  readonly conductances: Conductances;
}

/** `stabilisation` is β of the polyhedra. */
export function conductorOf(model: FlowModel, stabilisation?: number): Conductor {
  const { elements, cells, arms, materials, coupling } = model;
  const { polyhedra } = cells;
  const between = new Float64Array(cells.firstPair[cells.count]);
  const inner = new Float64Array(cells.count);
  const ofArms = new Float64Array(arms.trace.length);
  const stiffness = new Float64Array(SIDES * SIDES);
  const mimetic = polyhedra && new PolyhedronMatrix(elements, polyhedra, materials, stabilisation);
  for (let c = 0; c < cells.count; c++) {
    const e = elementOfCell(cells, c);
    const d = elements.dim[e];
    if (mimetic && polyhedra.ofCell[c] >= 0) inner[c] = mimetic.fill(c, between, cells.firstPair[c]);
    else {
      inner[c] = elementMatrix(elements, materials, e, stiffness);
      for (let j = 1, pair = cells.firstPair[c]; j <= d; j++) {
        for (let i = 0; i < j; i++) between[pair++] = -stiffness[SIDES * i + j];
      }
    }
    if (d < 3 && coupling.shunts)
      inner[c] += coupling.shunts[e] * (polyhedra ? polyhedra.measure[c] / elements.measure[e] : 1);
    for (let k = arms.start[c]; k < arms.start[c + 1]; k++)
      ofArms[k] =
        exchangeOf(elements, materials, e, elementOfSide(cells, arms.side[k])) * measureOfSide(model, arms.side[k]);
  }
  return { model, conductances: { between, inner, arms: ofArms } };
}

/** The nodes become further traces, and each exchange one more arm of its cell, after those that it has. */
export function withPipes({ model, conductances }: Conductor, piping: Piping): Conductor {
  const { cells, traces, arms } = model;
  const { from, to, conductance } = piping.exchanges;
  const byCell = groupBy(to, cells.count);
  const start = arms.start.map((first, c) => first + byCell.start[c]);
  const count = start[cells.count];
  const [trace, side, values] = [new Uint32Array(count), new Int32Array(count).fill(-1), new Float64Array(count)];
  for (let c = 0, at = 0; c < cells.count; c++) {
    for (let k = arms.start[c]; k < arms.start[c + 1]; k++, at++) {
      trace[at] = arms.trace[k];
      side[at] = arms.side[k];
      values[at] = conductances.arms[k];
    }
    for (let k = byCell.start[c]; k < byCell.start[c + 1]; k++, at++) {
      trace[at] = traces.count + from[byCell.items[k]];
      values[at] = conductance[byCell.items[k]];
    }
  }
  return {
    model: {
      ...model,
      traces: { ...traces, count: traces.count + piping.head.length },
      arms: { start, trace, side },
      piping,
    },
    conductances: { ...conductances, arms: values },
  };
}

/** By side: the diagonal of its cell's S, which is its conductance to the other sides. */
export function sideConductances(cells: FlowCells, between: Float64Array): Float64Array {
  const sums = new Float64Array(cells.ofSide.length);
  for (let c = 0; c < cells.count; c++) {
    const first = cells.firstSide[c];
    for (let j = 1, pair = cells.firstPair[c]; j < cells.sideCount[c]; j++) {
      for (let i = 0; i < j; i++, pair++) {
        sums[first + i] += between[pair];
        sums[first + j] += between[pair];
      }
    }
  }
  return sums;
}

/** What passes within a cell from its other sides to this one, for these values on the traces. */
export function passingTo({ model, conductances }: Conductor, byTrace: Float64Array, side: number): number {
  const { cells, traces } = model;
  const cell = cells.ofSide[side];
  const first = cells.firstSide[cell];
  const own = side - first;
  let sum = 0;
  for (let i = 0; i < cells.sideCount[cell]; i++) {
    if (i === own) continue;
    const pair = cells.firstPair[cell] + pairCount(Math.max(i, own)) + Math.min(i, own);
    sum += conductances.between[pair] * (byTrace[traces.ofSide[first + i]] - byTrace[traces.ofSide[side]]);
  }
  return sum;
}
