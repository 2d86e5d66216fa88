// By cell: the energy of the error, and the share of it by which the scheme conducts too well or too poorly.

import { sizeOf } from "../../../../geometry/coupling/element-geometry.js";
import { elementOfCell } from "../cells.js";
import type { Conductor } from "../conductances.js";
import type { TraceFlow } from "../flow.js";
import { headGradients } from "../flow.js";
import type { Topology } from "../model.js";
import type { Gap, HeadAtCorner } from "./recovery.js";
import { Recovery } from "./recovery.js";

/** By dimension: the flux's part of η². The rest is the error of s. Fitted by `mortise verify accuracy`. */
const FLUX_SHARE = [0, 0, 0.5, 0.3];
/** The η² that the kink at an embedded fracture causes in a cell which it feeds with q, over q² / α. */
const KINK = 1;
/** The least that is left of η² in such a cell. */
const MIN_BESIDE_KINK = 0.25;
/** Polyhedra are stiffer than simplices, so the flux has less of their η². */
const IN_POLYHEDRA = 0.25;
/** A result shows a cut element as one linear head. This is the error of that, over the change of slope times its size. */
const MERGED_KINK = 0.15;
/** The error of a cell's own head: over its gap to the continuous head, and over q / α. */
const LOCAL_SHARE = 0.3;
const LOCAL_KINK = 1;

/** A steady flow: the heads on the traces, the fluxes, and by cell what its own sources give. */
export interface Solved {
  readonly heads: Float64Array;
  readonly flow: Pick<TraceFlow, "outflow" | "exchange">;
  readonly source: Float64Array;
}

export interface Indicator {
  readonly gap: Gap;
  /** By cell: the weight of its gap in the error. */
  readonly share: Float64Array;
  /** By cell: the energy of the bulge that its linear head lacks, q² / α for the inflow q. */
  readonly bulge: Float64Array;
  /** By cell: the weighted sum of both. */
  readonly error: Float64Array;
  /** By cell: the square of the error that its head has even if its traces are right. */
  readonly local: Float64Array;
}

export class Indicators {
  readonly recovery: Recovery;

  /** `isAtWell` marks the cells around a well, in which the well's radial solution stands for the head. */
  constructor(
    private readonly conductor: Conductor,
    fixedSides: Iterable<number>,
    private readonly isAtWell: Uint8Array,
  ) {
    this.recovery = new Recovery(conductor, fixedSides);
  }

  of({ heads, flow, source }: Solved, prescribed: HeadAtCorner): Indicator {
    const { model, conductances } = this.conductor;
    const { elements, cells } = model;
    const top = elements.dim[elements.count - 1];
    const gap = this.recovery.gapOf(heads, prescribed);
    const [share, bulge, error, local] = [0, 1, 2, 3].map(() => new Float64Array(cells.count));
    for (let c = 0; c < cells.count; c++) {
      if (this.isAtWell[c]) continue;
      const dim = elements.dim[elementOfCell(cells, c)];
      let inflow = 0;
      for (let side = cells.firstSide[c], end = side + cells.sideCount[c]; side < end; side++)
        inflow += flow.outflow[side];
      // The coupling's weights allow for the kink that a fracture puts in the rock's head.
      const rise = (inflow - source[c]) / conductances.inner[c];
      const kink = dim === top ? KINK * rise * (inflow - source[c]) : 0;
      share[c] = FLUX_SHARE[dim] * (gap.energy[c] > 0 ? Math.max(MIN_BESIDE_KINK, 1 - kink / gap.energy[c]) : 1);
      if (cells.polyhedra && cells.polyhedra.ofCell[c] >= 0) share[c] *= IN_POLYHEDRA;
      bulge[c] = dim === top ? 0 : rise * (inflow - source[c]);
      error[c] = share[c] * Math.max(0, gap.energy[c]) + bulge[c];
      local[c] = LOCAL_SHARE * LOCAL_SHARE * gap.square[c] + LOCAL_KINK * LOCAL_KINK * rise * rise;
    }
    return { gap, share, bulge, error, local };
  }
}

/** Adds to the squares `local` the kinks within cut elements, which the result does not show. */
export function addMergedKinks(model: Topology, heads: Float64Array, local: Float64Array): void {
  const {
    elements,
    cells: { polyhedra },
  } = model;
  if (!polyhedra) return;
  const gradient = headGradients(model, heads);
  const mean = new Float64Array(3 * elements.count);
  const { element, measure, cell } = polyhedra;
  for (const c of cell) {
    for (let axis = 0; axis < 3; axis++)
      mean[3 * element[c] + axis] += (measure[c] / elements.measure[element[c]]) * gradient[3 * c + axis];
  }
  for (const c of cell) {
    const length = MERGED_KINK * sizeOf(elements, element[c]);
    for (let axis = 0; axis < 3; axis++)
      local[c] += (length * (gradient[3 * c + axis] - mean[3 * element[c] + axis])) ** 2;
  }
}

/** The energy that a cell dissipates. With `load`, adds what it would take from its traces if it conducted `more` better. */
export function dissipation(
  { model: { cells, traces }, conductances }: Conductor,
  heads: Float64Array,
  c: number,
  load?: Float64Array,
  more = 0,
): number {
  let energy = 0;
  const first = cells.firstSide[c];
  for (let j = 1, pair = cells.firstPair[c]; j < cells.sideCount[c]; j++) {
    const to = traces.ofSide[first + j];
    for (let i = 0; i < j; i++) {
      const from = traces.ofSide[first + i];
      const passing = conductances.between[pair++] * (heads[from] - heads[to]);
      energy += passing * (heads[from] - heads[to]);
      if (!load) continue;
      load[from] -= more * passing;
      load[to] += more * passing;
    }
  }
  return energy;
}
