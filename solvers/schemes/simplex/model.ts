import { gather, groupBy, List } from "../../../core/arrays.js";
import { vector } from "../../../core/vectors.js";
import type { CutCells } from "../../../geometry/cells/polyhedra.js";
import { cellAt } from "../../../geometry/cells/polyhedra.js";
import { Barycentric } from "../../../geometry/coupling/element-geometry.js";
import type { Coupling } from "../../../geometry/coupling/scene.js";
import type { Elements } from "../../../meshes/elements.js";
import { SIDES } from "../../../meshes/elements.js";
import type { Faces } from "../../../meshes/faces.js";
import { faceUnder } from "../../../meshes/faces.js";
import type { Connections } from "../floating.js";
import type { Piping } from "../pipes.js";
import type { Shapes } from "./cells.js";
import { centreOfSide, flowCells } from "./cells.js";
import type { Materials } from "./materials.js";
import type { Traces } from "./traces.js";
import { numberTraces, partsOfSide } from "./traces.js";

/** Links from the head of a cell to traces that are not its own: the sides that it lies on, and nodes of pipes. */
export interface Arms {
  /** Those of cell c run from start[c] up to start[c + 1]. */
  readonly start: Uint32Array;
  readonly trace: Uint32Array;
  /** The side that the cell lies on; −1 for a node. */
  readonly side: Int32Array;
}

/** How the cells and traces of a flow problem join. */
export interface Topology extends Shapes {
  readonly traces: Traces;
  readonly arms: Arms;
}

/** The part of a flow problem that conducts water. */
export interface FlowModel extends Topology {
  /** By cell. */
  readonly materials: Materials;
  readonly coupling: Coupling;
  /** Its nodes are the last traces. */
  readonly piping?: Piping;
}

/** A lower element whose nodes are those of a face has an arm to each side on that face. */
export function topologyOf(elements: Elements, faces: Faces, cutSides: Uint32Array, cut?: CutCells): Topology {
  const traces = numberTraces(elements, faces, cutSides, cut);
  const cells = flowCells(elements, cut);
  const [owners, sides] = [new List(Uint32Array), new List(Int32Array)];
  const [barycentric, centre, weights] = [new Barycentric(elements), vector(), new Float64Array(SIDES)];
  for (let e = 0; e < elements.first[3]; e++) {
    const face = faceUnder(elements, faces, e);
    for (let k = faces.sidesOn.start[face]; face >= 0 && k < faces.sidesOn.start[face + 1]; k++) {
      for (const side of partsOfSide(elements, cut, faces.sidesOn.items[k])) {
        if (cut) {
          centreOfSide({ elements, cells }, side, centre);
          barycentric.load(e).weigh(centre, 0, weights);
        }
        owners.push(cellAt(cut, e, weights, 0));
        sides.push(side);
      }
    }
  }
  const { start, items } = groupBy(owners.view(), cells.count);
  const side = gather(sides.view(), items);
  return { elements, cells, traces, arms: { start, side, trace: Uint32Array.from(side, (one) => traces.ofSide[one]) } };
}

/** The trace of a network's node 0. */
export function firstNodeTrace({ traces }: Pick<Topology, "traces">): number {
  return traces.side.length;
}

/** The mean over a cell's traces, by these weights of its sides. */
export function meanOfTraces(
  { cells, traces }: Pick<Topology, "cells" | "traces">,
  byTrace: Float64Array,
  cell: number,
  weight: Float64Array = cells.weight,
): number {
  const first = cells.firstSide[cell];
  const base = byTrace[traces.ofSide[first]];
  let sum = 0;
  for (let side = first + 1; side < first + cells.sideCount[cell]; side++)
    sum += weight[side] * (byTrace[traces.ofSide[side]] - base);
  return base + sum;
}

/**
 * What drives the flow. A cell receives `source` − `reaction` × its head, and a trace receives `load`, all as volumes
 * per time. A trace's load falls by `traceReaction` for each unit that its head rises.
 */
export interface Forcing {
  readonly source: Float64Array;
  readonly reaction: Float64Array;
  /** By trace: the prescribed head, or NaN. */
  readonly fixed: Float64Array;
  readonly load: Float64Array;
  readonly traceReaction: Float64Array;
  /** In place of the coupling's weights. They may change only with `traceReaction` or the conductances. */
  rows?: RowLaw;
}

/** By row of the coupling: it passes `weights` × its gap − `release`. */
export interface RowLaw {
  readonly weights: Float64Array;
  readonly release?: Float64Array;
}

export function noForcing({ cells, traces }: Topology): Forcing {
  return {
    source: new Float64Array(cells.count),
    reaction: new Float64Array(cells.count),
    fixed: new Float64Array(traces.count).fill(NaN),
    load: new Float64Array(traces.count),
    traceReaction: new Float64Array(traces.count),
  };
}

/** `conducts` tells which arms pass water. The members are the cells and then the nodes of the pipes. */
export function connectCells(model: FlowModel, conducts: (arm: number) => boolean, { join }: Connections): void {
  const { cells, traces, arms, coupling, piping } = model;
  for (let side = 0; side < traces.ofSide.length; side++) {
    const t = traces.ofSide[side];
    if (t >= 0 && traces.side[t] !== side) join(cells.ofSide[side], memberOf(model, t));
  }
  for (let c = 0; c < cells.count; c++) {
    for (let k = arms.start[c]; k < arms.start[c + 1]; k++) if (conducts(k)) join(c, memberOf(model, arms.trace[k]));
  }
  const { rowCount, start, columns } = coupling.rows;
  for (let r = 0; r < rowCount; r++) {
    if (coupling.weights[r] === 0) continue;
    for (let k = start[r] + 1; k < start[r + 1]; k++) join(cells.ofSide[columns[k - 1]], cells.ofSide[columns[k]]);
  }
  piping?.pipes.from.forEach((from, k) => {
    join(cells.count + from, cells.count + piping.pipes.to[k]);
  });
}

/** The member of `connectCells` that a trace belongs to. */
export function memberOf({ cells, traces }: Topology, trace: number): number {
  return trace < traces.side.length ? cells.ofSide[traces.side[trace]] : cells.count + trace - traces.side.length;
}
