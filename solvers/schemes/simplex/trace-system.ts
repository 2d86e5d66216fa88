// The mixed-hybrid equations with flux and cell head eliminated (thesis section 3.3).

import { concatenate, shared } from "../../../core/arrays.js";
import { mapColumns } from "../../../core/sparse.js";
import { SIDES, sideNode } from "../../../meshes/elements.js";
import type { Blocks, Layout, System } from "../../linear/system.js";
import { elementOfSide, polyhedralSide } from "./cells.js";
import type { Conductances } from "./conductances.js";
import { harmonicConductivities } from "./materials.js";
import type { FlowModel, Forcing, Topology } from "./model.js";
import { firstNodeTrace } from "./model.js";

/** The matrix for the traces that are not prescribed. Block c belongs to cell c; those of the pipes follow. */
export interface TraceSystem extends System {
  /** By trace; −1 where the head is prescribed. */
  readonly unknownOf: Int32Array;
}

export function assembleTraceSystem(model: FlowModel, conductances: Conductances, forcing: Forcing): TraceSystem {
  const { cells, traces, coupling, piping } = model;
  const unknownOf = shared(Int32Array, traces.count);
  let size = 0;
  for (let t = 0; t < traces.count; t++) unknownOf[t] = Number.isNaN(forcing.fixed[t]) ? size++ : -1;
  const unknownOfSide = traces.ofSide.map((trace) => (trace < 0 ? -1 : unknownOf[trace]));
  const blocks = emptyBlocks(model, unknownOf, unknownOfSide);
  for (let c = 0; c < cells.count; c++) fillBlock(model, conductances, forcing, blocks, c);
  piping?.pipes.conductance.forEach((value, k) => {
    blocks.values.set([value, -value, -value, value], blocks.valueStart[cells.count + k]);
  });
  const penalty = { rows: mapColumns(coupling.rows, unknownOfSide, size), weights: (forcing.rows ?? coupling).weights };
  const coefficients = piping ? undefined : (): Float64Array => harmonicConductivities(model.materials);
  return { size, blocks, penalty, layout: layoutOf(model, unknownOf, size), coefficients, unknownOf };
}

/** The entries of all blocks, without those of arms. */
export function blockEntries({ cells: { count, sideCount } }: Topology): number {
  let entries = 0;
  for (let c = 0; c < count; c++) entries += sideCount[c] ** 2;
  return entries;
}

/** A cell's block has its sides first, then the ends of its arms. */
function emptyBlocks(model: FlowModel, unknownOf: Int32Array, unknownOfSide: Int32Array): Blocks {
  const { cells, arms } = model;
  const pipes = model.piping?.pipes;
  const count = cells.count + (pipes?.from.length ?? 0);
  const start = shared(Uint32Array, count + 1);
  const valueStart = shared(Uint32Array, count + 1);
  for (let b = 0; b < count; b++) {
    const n = b < cells.count ? cells.sideCount[b] + arms.start[b + 1] - arms.start[b] : 2;
    start[b + 1] = start[b] + n;
    valueStart[b + 1] = valueStart[b] + n * n;
  }
  const unknowns = shared(Int32Array, start[count]);
  let at = 0;
  for (let c = 0; c < cells.count; c++) {
    for (let i = 0; i < cells.sideCount[c]; i++) unknowns[at++] = unknownOfSide[cells.firstSide[c] + i];
    for (let k = arms.start[c]; k < arms.start[c + 1]; k++) unknowns[at++] = unknownOf[arms.trace[k]];
  }
  for (let k = 0; pipes && k < pipes.from.length; k++) {
    unknowns[at++] = unknownOf[firstNodeTrace(model) + pipes.from[k]];
    unknowns[at++] = unknownOf[firstNodeTrace(model) + pipes.to[k]];
  }
  return { count, start, unknowns, valueStart, values: shared(Float64Array, valueStart[count]) };
}

/** Eliminates the cell's head. Every entry is formed from sums of one sign, so a stiff arm cancels nothing. */
function fillBlock(model: FlowModel, conductances: Conductances, forcing: Forcing, blocks: Blocks, c: number): void {
  const { cells, traces } = model;
  const { between, arms } = conductances;
  const { weight } = cells;
  const { values } = blocks;
  const at = blocks.valueStart[c];
  const n = blocks.start[c + 1] - blocks.start[c];
  const own = cells.sideCount[c];
  const first = cells.firstSide[c];
  const firstArm = model.arms.start[c] - own;
  const inner = conductances.inner[c];
  let outer = forcing.reaction[c];
  for (let i = own; i < n; i++) outer += arms[firstArm + i];
  const total = inner + outer;
  const inSeries = (inner * outer) / total;
  for (let j = 0, pair = cells.firstPair[c]; j < own; j++) {
    const trace = traces.ofSide[first + j];
    let diagonal = inSeries * weight[first + j] * weight[first + j];
    if (traces.side[trace] === first + j) diagonal += forcing.traceReaction[trace];
    for (let i = 0; i < j; i++, pair++) {
      const entry = inSeries * weight[first + i] * weight[first + j] - between[pair];
      values[at + i * n + j] = entry;
      values[at + j * n + i] = entry;
      values[at + i * n + i] += between[pair];
      diagonal += between[pair];
    }
    values[at + j * n + j] = diagonal;
  }
  for (let i = own; i < n; i++) {
    let others = forcing.reaction[c] + inner;
    for (let j = 0; j < n; j++) {
      if (j === i) continue;
      const arm = j < own ? inner * weight[first + j] : arms[firstArm + j];
      if (j >= own) others += arm;
      values[at + i * n + j] = (-arms[firstArm + i] * arm) / total;
      values[at + j * n + i] = values[at + i * n + j];
    }
    values[at + i * n + i] = (arms[firstArm + i] * others) / total;
  }
}

/**
 * A node of the pipes stands on a point of its own, whose position only orders the unknowns. That point is listed as
 * often as a side of the rock has nodes, or the multigrid would take all that it reaches for the sides of a fracture.
 */
function layoutOf({ elements, cells, traces }: FlowModel, unknownOf: Int32Array, size: number): Layout {
  const { xyz } = elements.mesh;
  const { polyhedra } = cells;
  const nodes = shared(Int32Array, 3 * size).fill(-1);
  const interpolation = polyhedra && {
    nodes: new Int32Array(SIDES * size).fill(-1),
    weights: new Float64Array(SIDES * size),
  };
  const ofSides = traces.side.length;
  for (let t = 0; t < traces.count; t++) {
    const unknown = unknownOf[t];
    if (unknown < 0) continue;
    const e = t < ofSides ? elementOfSide(cells, traces.side[t]) : elements.count - 1;
    const [dim, k] = [elements.dim[e], t < ofSides ? polyhedralSide(elements, traces.side[t]) : -1];
    if (polyhedra && interpolation && k >= 0) {
      for (let i = 0, at = SIDES * unknown; i <= dim; i++) {
        if (polyhedra.sideCentre[SIDES * k + i] === 0) continue;
        interpolation.nodes[at] = elements.nodes[SIDES * e + i];
        interpolation.weights[at++] = polyhedra.sideCentre[SIDES * k + i];
      }
      for (let i = 0; i < dim; i++)
        nodes[3 * unknown + i] =
          Math.max(interpolation.nodes[SIDES * unknown + i], 0) || interpolation.nodes[SIDES * unknown];
      continue;
    }
    for (let i = 0; i < dim; i++) {
      nodes[3 * unknown + i] = t < ofSides ? sideNode(elements, traces.side[t], i) : xyz.length / 3 + t - ofSides;
      if (!interpolation) continue;
      interpolation.nodes[SIDES * unknown + i] = nodes[3 * unknown + i];
      interpolation.weights[SIDES * unknown + i] = 1 / dim;
    }
  }
  const further = new Float64Array(3 * (traces.count - ofSides)).map((_, k) => xyz[k % 3]);
  return { xyz: further.length > 0 ? concatenate([xyz, further]) : xyz, nodes, interpolation };
}
