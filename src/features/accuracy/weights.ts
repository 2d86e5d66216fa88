// Which cells are to blame for the errors that are still too large: those with an error both in the flow and in the dual
// flow, whose data are the sensitivities of those results (Becker and Rannacher, 2001).

import { elementOfCell } from "../../../solvers/schemes/simplex/cells.js";
import type { Flow } from "../flow/flow.js";
import type { Estimate } from "./estimate.js";
import { respond } from "./linearised.js";

const DUAL_TOLERANCE = 1e-3;
/** The part of the blame that goes by the flow's error alone, since errors that cancel today need not on a finer mesh. */
const UNWEIGHTED = 0.25;
/** The error in a disc falls only with the size of its cells, not with the square, so it counts more. */
const IN_DISCS = 4;

/** The errors of the results over what is allowed them: by boundary, and by dimension for the head. */
export interface Excess {
  readonly flux: readonly number[];
  readonly heads: readonly number[];
  /** The same for the cells that hold observed points. */
  readonly points: readonly { readonly cell: number; readonly excess: number }[];
}

/** By cell: the energy of the error of a dual flow, with a load on the traces or with heads on the boundaries. */
function dualError(flow: Flow, estimate: Estimate, load: Float64Array, fixed?: Float64Array): Float64Array | undefined {
  const { stepper, indicators, model } = estimate;
  const dual = respond(flow.run, stepper, load, DUAL_TOLERANCE, fixed);
  return dual && indicators.of(dual, (side) => dual.heads[model.traces.ofSide[side]]).error;
}

/** The dual flow of a boundary's flux has the head 1 there, and 0 on the others. */
function dualOfFlux(flow: Flow, estimate: Estimate, b: number): Float64Array | undefined {
  const { stepper, model } = estimate;
  const { boundary } = stepper.step.data;
  const [load, fixed] = [new Float64Array(model.traces.count), new Float64Array(model.traces.count)];
  const { first, end } = flow.domain.boundaries[b];
  let isPrescribed = true;
  for (let k = first; k < end; k++) {
    const t = model.traces.ofSide[boundary.sides[k]];
    if (Number.isNaN(stepper.forcing.fixed[t])) load[t] += boundary.coefficient[k];
    else fixed[t] = 1;
    if (load[t] + fixed[t] > 0) isPrescribed = false;
  }
  return isPrescribed ? undefined : dualError(flow, estimate, load, fixed);
}

/** That of the head's rms error has the error itself as its source. */
function dualOfHeads(flow: Flow, estimate: Estimate, urgency: Float64Array): Float64Array | undefined {
  const { model, drift } = estimate;
  const { cells, traces } = model;
  const load = new Float64Array(traces.count);
  for (let c = 0; c < cells.count; c++) {
    const source = urgency[c] * drift[c];
    for (let side = cells.firstSide[c], end = side + cells.sideCount[c]; side < end; side++)
      load[traces.ofSide[side]] += cells.weight[side] * source;
  }
  return dualError(flow, estimate, load);
}

/** By element. */
export function blameOf(flow: Flow, estimate: Estimate, excess: Excess): Float64Array {
  const { model, error, inDiscs, local, drift, weight } = estimate;
  const { elements, cells } = model;
  const blame = new Float64Array(elements.count);
  const add = (byCell: Float64Array | undefined, part: number): void => {
    const sum = byCell?.reduce((total, value) => total + value, 0) ?? 0;
    for (let c = 0; byCell && sum > 0 && c < cells.count; c++)
      blame[elementOfCell(cells, c)] += (part * byCell[c]) / sum;
  };
  const weighted = (dual: Float64Array | undefined): Float64Array | undefined =>
    dual?.map((value, c) => Math.sqrt(value * error[c]));
  const [ofFlux, ofHeads] = [
    Math.max(0, ...excess.flux),
    Math.max(...excess.heads, ...excess.points.map((point) => point.excess)),
  ];
  add(error, UNWEIGHTED * Math.max(ofFlux, ofHeads));
  // The dual's indicator is blind in the discs of wells, so they are blamed by their share of the error.
  const total = (byCell: Float64Array): number => byCell.reduce((sum, value) => sum + value, 0);
  if (inDiscs) add(inDiscs, (IN_DISCS * total(inDiscs) * Math.max(ofFlux, ofHeads)) / total(error));
  if (ofFlux > 1 / 2) add(weighted(dualOfFlux(flow, estimate, excess.flux.indexOf(ofFlux))), ofFlux);
  if (ofHeads > 1 / 2) {
    const urgency = weight.map((share, c) => share * excess.heads[elements.dim[elementOfCell(cells, c)]]);
    for (const point of excess.points) urgency[point.cell] += point.excess;
    const own = local.map((square, c) => urgency[c] * square);
    const ofOwn = own.reduce((sum, value) => sum + value, 0);
    const share = ofOwn / drift.reduce((sum, value, c) => sum + urgency[c] * value * value, ofOwn);
    add(own, share * ofHeads);
    add(weighted(dualOfHeads(flow, estimate, urgency)), (1 - share) * ofHeads);
  }
  return blame;
}
