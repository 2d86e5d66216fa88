// The errors of a steady flow on simplices. Each cell's error is put as a load on its traces. The flow that this load
// drives, found by one rough solve, is the estimated error of every head and every flux, with its sign.

import { elementOfCell, elementOfSide } from "../../../solvers/schemes/simplex/cells.js";
import { addMergedKinks, dissipation, Indicators } from "../../../solvers/schemes/simplex/error/indicator.js";
import type { FlowModel } from "../../../solvers/schemes/simplex/model.js";
import type { TraceStepper } from "../../../solvers/schemes/simplex/stepper.js";
import type { MeshDomain } from "../../domain/meshes/mesh-domain.js";
import type { Field, Site } from "../../problem/fields/field.js";
import type { ErrorSummary } from "../../results/summary.js";
import type { Flow } from "../flow/flow.js";
import { SimplexScheme } from "../simplex/scheme.js";
import { missedOf, prescribedHeads, straddlingSides } from "./data-errors.js";
import { UNESTIMATED_COUPLINGS } from "./keys.js";
import type { Response } from "./linearised.js";
import { respond } from "./linearised.js";
import { terrainErrors } from "./terrain.js";
import { wellErrors } from "./well-errors.js";

/** Of the rough solve. */
const TOLERANCE = 0.01;
/** A conductivity whose logarithm changes by more than this from a centre to a corner jumps there. */
const JUMP = 2;
/** What one such corner of a tetrahedron adds to the mean change. */
const CLIPPED = JUMP / 20;
/** Heads within this share of their size are level, and nothing flows. */
const LEVEL = 1e-12;

/** The sizes of errors that bisection does not remove: of the inflow by boundary, and of the head by dimension. */
export interface Lasting {
  readonly flux: Float64Array;
  readonly heads: readonly number[];
}

export interface Estimate {
  readonly stepper: TraceStepper;
  readonly model: FlowModel;
  readonly indicators: Indicators;
  readonly summary: ErrorSummary;
  /** By cell: the energy of its error. And the energy that all cells dissipate. */
  readonly error: Float64Array;
  readonly dissipated: number;
  /** The part of `error` that is the wells'. */
  readonly inDiscs: Float64Array | undefined;
  /** By boundary: what its inflow lacks. And the sum of all inflows. */
  readonly lack: Float64Array;
  readonly inflow: number;
  /** By boundary: what wells and terrain add to the size of that error. And the parts of both that last. */
  readonly doubt: Float64Array;
  readonly lasting: { readonly wells: Lasting; readonly terrain: Lasting };
  /** By cell: what its head lacks through errors anywhere, the square of its own error, and its weight in its dimension. */
  readonly drift: Float64Array;
  readonly local: Float64Array;
  readonly weight: Float64Array;
  /** By dimension: the rms of the head's error, over the range. */
  readonly heads: readonly number[];
  readonly range: number;
}

/** By cell: whether a well draws from it. */
function cellsAtWells(
  { regions, cells: { labels } }: MeshDomain,
  { elements, cells, coupling }: FlowModel,
): Uint8Array {
  const isAtWell = new Uint8Array(cells.count);
  if (elements.first[2] === 0) return isAtWell;
  const { start, columns, rowCount } = coupling.rows;
  const isLine = (side: number): boolean => elements.dim[elementOfSide(cells, side)] === 1;
  const isWell = (side: number): boolean =>
    isLine(side) && /well/.test(coupling.methods[regions.nameOf(labels[cells.ofSide[side]])] ?? "");
  for (let r = 0; r < rowCount; r++) {
    const sides = columns.subarray(start[r], start[r + 1]);
    if (sides.some(isWell)) for (const side of sides) if (!isLine(side)) isAtWell[cells.ofSide[side]] = 1;
  }
  return isAtWell;
}

function logarithm(field: Field, site: Site): number {
  return Math.log(field.at(site, 0));
}

/** Adds the errors that act like a change of a cell's conductivity or source. Returns the dissipation. */
function addCellErrors(
  flow: Flow,
  stepper: TraceStepper,
  bulge: Float64Array,
  error: Float64Array,
  load: Float64Array,
) {
  const { data } = stepper.step;
  const { model } = data;
  const { cells, traces } = model;
  const [domain, time] = [flow.domain as MeshDomain, flow.run.start];
  const factors = (["conductivity", "cross_section"] as const).flatMap(
    (key) => missedOf(domain, model, key, time, logarithm, JUMP) ?? [],
  );
  const sources = missedOf(domain, model, "source", time, (field, site) => field.at(site));
  const energies = error.map((_, c) => Math.max(0, dissipation(data, stepper.heads, c)));
  const largestAt = new Float64Array(factors.length > 0 ? traces.count : 0);
  for (let side = 0; factors.length > 0 && side < traces.ofSide.length; side++) {
    const t = traces.ofSide[side];
    if (t >= 0) largestAt[t] = Math.max(largestAt[t], energies[cells.ofSide[side]]);
  }
  let dissipated = 0;
  for (let c = 0; c < cells.count; c++) {
    const energy = energies[c];
    let missed = 0;
    for (const factor of factors) missed += factor[c];
    // Tight rock that clips a cell dissipates as it does in the cells nearby, which may be far more than this one.
    let nearby = energy;
    for (let i = 0; missed < -CLIPPED && i < cells.sideCount[c]; i++)
      nearby = Math.max(nearby, largestAt[traces.ofSide[cells.firstSide[c] + i]]);
    const change = energy > 0 ? (Math.tanh(missed) * nearby) / energy : 0;
    const more = change + (bulge[c] > 0 ? bulge[c] / (bulge[c] + energy) : 0);
    if (more !== 0) dissipation(data, stepper.heads, c, load, more);
    error[c] += Math.abs(change) * energy;
    dissipated += energy + bulge[c];
    if (!sources) continue;
    const supply = sources[c] * data.cellData.volume[c];
    for (let side = cells.firstSide[c], end = side + cells.sideCount[c]; side < end; side++)
      load[traces.ofSide[side]] += cells.weight[side] * supply;
    error[c] +=
      (Math.abs(supply) * (Math.abs(supply) + Math.abs(stepper.storage.source[c]))) / data.conductances.inner[c];
  }
  return dissipated;
}

/**
 * Adds the errors of boundaries whose `where` ends within sides. One that lacks a share of its area lacks that of its
 * inflow or, under a head, that of the conductance of the cells on it. Returns the inflows that are added, by boundary.
 */
function addBoundaryErrors(flow: Flow, stepper: TraceStepper, error: Float64Array, load: Float64Array): Float64Array {
  const domain = flow.domain as MeshDomain;
  const { boundaries, sides } = domain;
  const { data } = stepper.step;
  const { model, boundary, conductances } = data;
  const [gained, added] = [new Float64Array(boundaries.length), new Float64Array(boundaries.length)];
  const totals = boundaries.map(({ first, end }) => {
    let [area, passing] = [0, 0];
    for (let k = first; k < end; k++) {
      area += sides.measures[k] * model.materials.crossSection[sides.cells[k]];
      passing += Math.abs(stepper.inflowAt(k));
    }
    return { area, passing };
  });
  for (const { boundary: b, element, gain } of straddlingSides(domain)) {
    const share = (gain * model.materials.crossSection[element]) / totals[b].area;
    gained[b] += share;
    const { passing } = totals[b];
    const perSide = passing / (boundaries[b].end - boundaries[b].first);
    error[element] += (Math.abs(share) * passing * Math.sqrt(passing * perSide)) / conductances.inner[element];
  }
  boundaries.forEach(({ first, end, conditions }, b) => {
    const { isTotal } = conditions.findLast(({ from }) => from <= flow.run.start) ?? {};
    for (let k = first; k < end && gained[b] !== 0 && !isTotal; k++) {
      const t = model.traces.ofSide[boundary.sides[k]];
      if (Number.isNaN(stepper.forcing.fixed[t])) {
        load[t] += gained[b] * stepper.inflowAt(k);
        added[b] += gained[b] * stepper.inflowAt(k);
      } else dissipation(data, stepper.heads, sides.cells[k], load, Math.tanh(2 * gained[b]));
    }
  });
  return added;
}

/** By boundary: the inflow of a response. What its rough solve leaves unbalanced goes to the boundaries with heads. */
function inflowsOf(flow: Flow, stepper: TraceStepper, { heads, flow: { residual } }: Response): Float64Array {
  const { model, boundary } = stepper.step.data;
  const { fixed } = stepper.forcing;
  const { ofSide, boundaryCount } = flow.ledger.accounts;
  const [inflows, shares] = [new Float64Array(boundaryCount), new Float64Array(boundaryCount)];
  const counted = new Set<number>(); // Two segments of a drain share a trace.
  let [left, whole] = [0, 0];
  for (let t = 0; t < fixed.length; t++) if (Number.isNaN(fixed[t])) left += residual[t];
  boundary.sides.forEach((side, k) => {
    const t = model.traces.ofSide[side];
    const isFixed = !Number.isNaN(fixed[t]);
    if (!isFixed && (boundary.coefficient[k] === 0 || stepper.switches.isPerched(boundary, k))) return;
    if (!isFixed) inflows[ofSide[k]] -= boundary.coefficient[k] * heads[t];
    else if (!counted.has(t)) inflows[ofSide[k]] -= residual[t];
    if (boundary.isOnWall?.[k]) counted.add(t);
    shares[ofSide[k]] += Math.abs(stepper.inflowAt(k));
    whole += Math.abs(stepper.inflowAt(k));
  });
  return inflows.map((inflow, b) => inflow - (whole > 0 ? (left * shares[b]) / whole : 0));
}

/** The range of the heads of the cells, and by cell its share of the measure of its dimension. */
function headScales({ domain, run }: Flow, { elements, cells }: FlowModel, head: Float64Array) {
  const weight = domain.cells.measures.slice();
  for (const c of run.undetermined) weight[c] = 0;
  const totals = [0, 0, 0, 0];
  let [min, max] = [Infinity, -Infinity];
  for (let c = 0; c < cells.count; c++) {
    if (weight[c] === 0) continue;
    totals[elements.dim[elementOfCell(cells, c)]] += weight[c];
    min = Math.min(min, head[c]);
    max = Math.max(max, head[c]);
  }
  for (let c = 0; c < cells.count; c++) weight[c] /= totals[elements.dim[elementOfCell(cells, c)]] || 1;
  return { weight, range: max - min > LEVEL * Math.max(max, -min) ? max - min : 0 };
}

/** Undefined where the flow is beyond the estimate. `tolerance` is that of the rough solve. */
export function estimateError(flow: Flow, tolerance = TOLERANCE): Estimate | undefined {
  if (!(flow.scheme instanceof SimplexScheme)) return undefined;
  const stepper: TraceStepper = flow.scheme.stepper;
  const { model } = stepper.step.data;
  const methods = Object.values(model.coupling.methods).join();
  if (!stepper.solver.system || UNESTIMATED_COUPLINGS.some((name) => methods.includes(name))) return undefined;
  return flow.run.context.clock.time("solve", () => estimateOn(flow, stepper, tolerance));
}

function estimateOn(flow: Flow, stepper: TraceStepper, tolerance: number): Estimate | undefined {
  const domain = flow.domain as MeshDomain;
  const { data } = stepper.step;
  const { model, boundary } = data;
  const { elements, cells, traces } = model;
  const fixedSides = boundary.sides.filter((side) => !Number.isNaN(stepper.forcing.fixed[traces.ofSide[side]]));
  const indicators = new Indicators(data, fixedSides, cellsAtWells(domain, model));
  const solved = { heads: stepper.heads, flow: stepper.flow, source: stepper.storage.source };
  const { gap, share, bulge, error, local } = indicators.of(solved, prescribedHeads(domain, model, flow.run.start));
  addMergedKinks(model, stepper.heads, local);
  const load = new Float64Array(traces.count);
  indicators.recovery.addLoad(gap, share, load);
  const dissipated = addCellErrors(flow, stepper, bulge, error, load);
  const added = addBoundaryErrors(flow, stepper, error, load);
  const responseTo = (own: Float64Array, share: number, fixed?: Float64Array): Response | undefined => {
    for (const c of flow.run.undetermined)
      for (let i = 0; i < cells.sideCount[c]; i++) own[traces.ofSide[cells.firstSide[c] + i]] = 0;
    return own.every(Number.isFinite) ? respond(flow.run, stepper, own, share, fixed) : undefined;
  };
  const response = responseTo(load, tolerance);
  if (!response) return undefined;

  const { weight, range } = headScales(flow, model, stepper.flow.head);
  const rmsOf = (squareAt: (cell: number) => number): number[] => {
    const squares = [0, 0, 0, 0];
    for (let c = 0; c < cells.count; c++) squares[elements.dim[elementOfCell(cells, c)]] += weight[c] * squareAt(c);
    return squares.map((square) => (range > 0 ? Math.sqrt(square) / range : 0));
  };
  const drift = response.flow.head;
  const lack = inflowsOf(flow, stepper, response).map((value, b) => value + added[b]);
  const doubt = new Float64Array(lack.length);
  // These errors have solves of their own, so that they cancel no others.
  const addApart = (own: Response | undefined, lasting: number): Lasting => {
    if (!own) return { flux: new Float64Array(lack.length), heads: [] };
    const { head } = own.flow;
    const flux = inflowsOf(flow, stepper, own).map(Math.abs);
    for (let b = 0; b < flux.length; b++) doubt[b] += flux[b];
    for (let c = 0; c < cells.count; c++) drift[c] += (drift[c] < 0 ? -1 : 1) * Math.abs(head[c]);
    return { flux: flux.map((value) => lasting * value), heads: rmsOf((c) => (lasting * head[c]) ** 2) };
  };
  const [ofWells, ofTerrain] = [wellErrors(stepper), terrainErrors(flow, stepper)];
  const inDiscs = ofWells?.error;
  for (let c = 0; inDiscs && c < cells.count; c++) error[c] += inDiscs[c];
  const lasting = {
    wells: addApart(ofWells && responseTo(ofWells.load, TOLERANCE), ofWells?.lasting ?? 0),
    terrain: addApart(ofTerrain && responseTo(ofTerrain.load, tolerance, ofTerrain.fixed), 1),
  };
  const heads = rmsOf((c) => drift[c] ** 2 + local[c]);
  const inflow = range > 0 ? flow.ledger.state.inward.reduce((sum, part) => sum + part, 0) : 0;
  const flux = domain.boundaries.map(({ name }, b) => [name, inflow > 0 ? (Math.abs(lack[b]) + doubt[b]) / inflow : 0]);
  const summary = { flux: Object.fromEntries(flux), head: heads[elements.dim[elements.count - 1]] };
  const ofHeads = { drift, local, weight, heads, range };
  return { stepper, model, indicators, summary, error, inDiscs, dissipated, lack, inflow, doubt, lasting, ...ofHeads };
}
