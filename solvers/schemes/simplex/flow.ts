// Heads and fluxes from the traces. All is computed from differences of heads, so a large datum costs no accuracy.

import { gather, groupBy } from "../../../core/arrays.js";
import { vector } from "../../../core/vectors.js";
import { Metric } from "../../../geometry/cells/polytope.js";
import { Barycentric } from "../../../geometry/coupling/element-geometry.js";
import { SIDES } from "../../../meshes/elements.js";
import type { MixingNode } from "../mixing-node.js";
import { elementOfSide } from "./cells.js";
import type { Conductances, Conductor } from "./conductances.js";
import { visitJunctions } from "./junction-nodes.js";
import type { FlowModel, Forcing, RowLaw, Topology } from "./model.js";
import { firstNodeTrace } from "./model.js";

/** Fluxes are volumes per time. */
export interface TraceFlow {
  /** By cell. */
  readonly head: Float64Array;
  /** By side, out of its cell. A cell's outflows add up to its source and what it receives from others. */
  readonly outflow: Float64Array;
  /** By row of the coupling: w (R − T) λ, which leaves the cells of R for those of T. */
  readonly exchange: Float64Array;
  /** By pipe. */
  readonly piped: Float64Array;
  /** By trace: what arrives and does not leave. On a prescribed trace that is the outflow. */
  readonly residual: Float64Array;
}

export type Fluxes = Pick<TraceFlow, "outflow" | "exchange">;

export function emptyFlow({ cells, traces, coupling, piping }: FlowModel): TraceFlow {
  return {
    head: new Float64Array(cells.count),
    outflow: new Float64Array(cells.ofSide.length),
    exchange: new Float64Array(coupling.rows.rowCount),
    piped: new Float64Array(piping?.pipes.from.length ?? 0),
    residual: new Float64Array(traces.count),
  };
}

/** The flow for these heads on the traces. It refills `flow`, if that is given. */
export function recoverFlow(
  model: FlowModel,
  conductances: Conductances,
  forcing: Forcing,
  heads: Float64Array,
  flow: TraceFlow = emptyFlow(model),
): TraceFlow {
  const { residual, piped } = flow;
  for (let t = 0; t < residual.length; t++) residual[t] = forcing.load[t];
  for (let c = 0; c < model.cells.count; c++) recoverCell(model, conductances, forcing, heads, flow, c);
  addExchange(model, forcing.rows ?? model.coupling, heads, flow);
  const pipes = model.piping?.pipes;
  for (let k = 0, first = firstNodeTrace(model); pipes && k < piped.length; k++) {
    piped[k] = pipes.conductance[k] * (heads[first + pipes.from[k]] - heads[first + pipes.to[k]]);
    residual[first + pipes.from[k]] -= piped[k];
    residual[first + pipes.to[k]] += piped[k];
  }
  return flow;
}

function recoverCell(
  { cells, traces: { ofSide }, arms: { start, trace } }: FlowModel,
  { between, inner, arms }: Conductances,
  forcing: Forcing,
  heads: Float64Array,
  { head, outflow, residual }: TraceFlow,
  c: number,
): void {
  const { weight } = cells;
  const first = cells.firstSide[c];
  const end = first + cells.sideCount[c];
  const base = heads[ofSide[first]];
  let mean = 0;
  for (let side = first + 1; side < end; side++) mean += weight[side] * (heads[ofSide[side]] - base);
  let drive = forcing.source[c] - forcing.reaction[c] * (base + mean);
  let total = inner[c] + forcing.reaction[c];
  for (let k = start[c]; k < start[c + 1]; k++) {
    drive += arms[k] * (heads[trace[k]] - base - mean);
    total += arms[k];
  }
  const rise = drive / total; // Of the cell's head over the mean of its traces.
  head[c] = base + (mean + rise);
  for (let k = start[c]; k < start[c + 1]; k++) residual[trace[k]] -= arms[k] * (heads[trace[k]] - base - mean - rise);
  for (let exit = first, pair = cells.firstPair[c]; exit < end; exit++) {
    const own = heads[ofSide[exit]];
    let sum = inner[c] * rise * weight[exit];
    for (let entry = first; entry < exit; entry++) {
      const passing = between[pair++] * (heads[ofSide[entry]] - own);
      outflow[entry] -= passing;
      sum += passing;
    }
    outflow[exit] = sum;
  }
  for (let side = first; side < end; side++) residual[ofSide[side]] += outflow[side];
}

/** Lists the flow as mixing nodes: the traces, each with its sides and the arms that end on it, and the rows of the coupling. */
export function visitMixingNodes(
  { model, conductances }: Conductor,
  flow: TraceFlow,
  heads: Float64Array,
  node: MixingNode,
): void {
  const { cells, traces, arms, coupling } = model;
  const isCut = new Uint8Array(flow.outflow.length);
  for (const side of coupling.cutSides) isCut[side] = 1; // Their water is in the rows.
  const [sidesOn, armsOn] = [groupBy(traces.ofSide, traces.count), groupBy(arms.trace, traces.count)];
  const cellOfArm = new Uint32Array(arms.trace.length);
  for (let c = 0; c < cells.count; c++) for (let k = arms.start[c]; k < arms.start[c + 1]; k++) cellOfArm[k] = c;
  const isJoined = visitJunctions(model, flow, sidesOn, node);
  for (let t = 0; t < traces.count; t++) {
    if (isJoined[t]) continue;
    let arriving = 0;
    for (let k = sidesOn.start[t]; k < sidesOn.start[t + 1]; k++) {
      const side = sidesOn.items[k];
      if (isCut[side]) continue;
      node.add(cells.ofSide[side], flow.outflow[side], side);
      arriving += flow.outflow[side];
    }
    for (let k = armsOn.start[t], end = armsOn.start[t + 1]; k < end; k++) {
      const arm = armsOn.items[k];
      // The last arm takes what is left, so the node balances to rounding however stiff the arm is.
      const taken = k + 1 < end ? conductances.arms[arm] * (heads[t] - flow.head[cellOfArm[arm]]) : arriving;
      node.add(cellOfArm[arm], -taken);
      arriving -= taken;
    }
    node.close(armsOn.start[t + 1] > armsOn.start[t]);
  }
  const { rows, junctions } = coupling;
  for (let r = 0; r < rows.rowCount; r++) {
    if (junctions && r >= junctions.firstRow && r < junctions.firstRow + junctions.measure.length) continue;
    for (let k = rows.start[r]; k < rows.start[r + 1]; k++) {
      const side = rows.columns[k];
      node.add(cells.ofSide[side], rows.values[k] * flow.exchange[r], isCut[side] ? side : undefined);
    }
    node.close(true);
  }
}

/** The coupling acts on traces. Moving its water into the side fluxes makes it a source of the elements (thesis 5.5). */
function addExchange(
  { traces, coupling }: FlowModel,
  { weights, release }: RowLaw,
  heads: Float64Array,
  { outflow, exchange, residual }: TraceFlow,
): void {
  const { rowCount, start, columns, values } = coupling.rows;
  const throughCuts = gather(outflow, coupling.cutSides);
  for (let r = 0; r < rowCount; r++) {
    const base = heads[traces.ofSide[columns[start[r]]]];
    let gap = 0;
    for (let k = start[r]; k < start[r + 1]; k++) gap += values[k] * (heads[traces.ofSide[columns[k]]] - base);
    exchange[r] = weights[r] * gap - (release ? release[r] : 0);
    for (let k = start[r]; k < start[r + 1]; k++) {
      residual[traces.ofSide[columns[k]]] -= values[k] * exchange[r];
      outflow[columns[k]] -= values[k] * exchange[r];
    }
  }
  for (let k = 0; k < throughCuts.length; k++) outflow[coupling.cutSides[k]] = throughCuts[k];
  const { junctions } = coupling;
  junctions?.sides.forEach((side, k) => {
    if (side >= 0) outflow[side] += (k & 1 ? -1 : 1) * exchange[junctions.firstRow + (k >> 1)];
  });
}

/**
 * The outflows with the water of jumps taken out of their fractures again, which makes their velocity −K ∇h.
 * That water enters through the walls, and would look like a torrent in the aperture of a tight fracture.
 */
function ownOutflow({ elements, cells, coupling }: FlowModel, { outflow, exchange }: Fluxes): Float64Array {
  const { rowCount, start, columns, values } = coupling.rows;
  const top = elements.dim[elements.count - 1];
  if (coupling.cutSides.length === 0 || elements.first[top] === 0) return outflow;
  const isRock = (side: number): boolean => elements.dim[elementOfSide(cells, side)] === top;
  const isCut = new Uint8Array(outflow.length);
  for (const side of coupling.cutSides) isCut[side] = 1;
  const own = outflow.slice();
  for (let r = 0; r < rowCount; r++) {
    let isJump = false;
    for (let k = start[r]; k < start[r + 1] && !isJump; k++) isJump = isCut[columns[k]] === 1 && isRock(columns[k]);
    for (let k = start[r]; k < start[r + 1] && isJump; k++)
      if (!isRock(columns[k])) own[columns[k]] += values[k] * exchange[r];
  }
  for (const side of coupling.cutSides) own[side] = outflow[side];
  return own;
}

/** The mean Darcy velocity in each cell, three entries each. It is Σ (outflow × the side's offset) / volume. */
export function velocities(model: FlowModel, fluxes: Fluxes): Float64Array {
  const { dim, nodes, measure, mesh } = model.elements;
  const { count, polyhedra, firstSide } = model.cells;
  const { crossSection } = model.materials;
  const { xyz } = mesh;
  const outflow = ownOutflow(model, fluxes);
  const velocity = new Float64Array(3 * count);
  const [metric, offset] = [new Metric(model.elements), vector()];
  for (let c = 0; c < count; c++) {
    const p = polyhedra ? polyhedra.ofCell[c] : -1;
    if (polyhedra && p >= 0) {
      metric.load(polyhedra.element[c]);
      for (let k = polyhedra.start[p], side = firstSide[c]; k < polyhedra.start[p + 1]; k++, side++) {
        metric.between(polyhedra.centre, SIDES * p, polyhedra.sideCentre, SIDES * k, offset);
        const weight = outflow[side] / (polyhedra.measure[c] * crossSection[c]);
        for (let axis = 0; axis < 3; axis++) velocity[3 * c + axis] += weight * offset[axis];
      }
      continue;
    }
    const d = dim[c];
    let mean = 0;
    for (let i = 0; i <= d; i++) mean += outflow[SIDES * c + i] / (d + 1);
    for (let i = 1; i <= d; i++) {
      const weight = (mean - outflow[SIDES * c + i]) / (d * measure[c] * crossSection[c]);
      for (let axis = 0; axis < 3; axis++) {
        velocity[3 * c + axis] += weight * (xyz[3 * nodes[SIDES * c + i] + axis] - xyz[3 * nodes[SIDES * c] + axis]);
      }
    }
  }
  return velocity;
}

/** The gradient of the linear function through each cell's traces, three entries a cell. */
export function headGradients({ elements, cells, traces }: Topology, traceHeads: Float64Array): Float64Array {
  const { polyhedra, firstSide } = cells;
  const gradient = new Float64Array(3 * cells.count);
  const barycentric = new Barycentric(elements);
  for (let c = 0; c < cells.count; c++) {
    const base = traceHeads[traces.ofSide[firstSide[c]]];
    const p = polyhedra ? polyhedra.ofCell[c] : -1;
    if (polyhedra && p >= 0) {
      for (let k = polyhedra.start[p], side = firstSide[c]; k < polyhedra.start[p + 1]; k++, side++) {
        const rise = traceHeads[traces.ofSide[side]] - base;
        for (let axis = 0; axis < 3; axis++) gradient[3 * c + axis] += rise * polyhedra.gradient[3 * k + axis];
      }
      continue;
    }
    const d = elements.dim[c];
    const { gradients } = barycentric.load(c);
    for (let i = 1; i <= d; i++) {
      const fall = d * (base - traceHeads[traces.ofSide[SIDES * c + i]]);
      for (let axis = 0; axis < 3; axis++) gradient[3 * c + axis] += fall * gradients[i][axis];
    }
  }
  return gradient;
}
