// The error of the wells' index. It takes the flow in a disc as radial and even along the well, so its logarithm is
// uncertain by a constant, which no mesh removes, and by more where the disc's rock or the well's inflow is uneven.

import { indicesWhere } from "../../../core/arrays.js";
import { dot3, vector } from "../../../core/vectors.js";
import { subsetOf } from "../../../geometry/clip-mesh.js";
import { coordinatesIn, pointIn } from "../../../geometry/coupling/wells/frame.js";
import type { CoupledSource } from "../../../geometry/coupling/wells/near-field.js";
import { Locator } from "../../../geometry/locate.js";
import { SIDES } from "../../../meshes/elements.js";
import { elementOfSide } from "../../../solvers/schemes/simplex/cells.js";
import type { FlowModel } from "../../../solvers/schemes/simplex/model.js";
import type { TraceStepper } from "../../../solvers/schemes/simplex/stepper.js";

/** The error of the logarithm in radial flow, and what an unevenness of 1 adds. */
const RADIAL = 0.02;
const UNEVEN = 0.2;
/**
 * The logarithm is that of an endless well. Its excess near a tip, integrated along the well, is half the mean distance
 * between two points of the disc: so many radii.
 */
const TIP = 64 / (45 * Math.PI);
/** A well that is one short piece lacks no more than about its whole logarithm. */
const MAX_OF_SHORT = 4;
/** A disc of so many radii of the bore hardly spreads the well's water, and finer cells do not narrow it. */
const NARROWEST = 1.4;
/** Just past the end of a piece, from its centre and over its length. */
const BEYOND = 0.55;
/** A unit vector along which no well is likely to be level. */
const SWEEP = Float64Array.of(0.48, 0.6, 0.64);

export interface WellErrors {
  /** By trace: what a lower resistance of every disc would add. */
  readonly load: Float64Array;
  /** The share of it that stays on any mesh. */
  readonly lasting: number;
  /** By cell: the energy of the rest, in the cells of each disc. */
  readonly error: Float64Array;
}

/** Not a passage through a fracture, nor a sliver that rounding has left of a piece. */
function isPiece({ length, outer }: CoupledSource): boolean {
  return length > 1e-4 * outer;
}

/** By source: the other pieces of wells within its disc's radius, and those that it touches. */
function neighboursOf(sources: readonly CoupledSource[]): number[][] {
  const along = sources.map(({ frame }) => dot3(frame.centre, SWEEP));
  const order = [...sources.keys()].filter((k) => isPiece(sources[k])).sort((j, k) => along[j] - along[k]);
  const neighbours = sources.map(() => new Set<number>());
  order.forEach((k, place) => {
    const { frame, outer, length } = sources[k];
    const reach = Math.max(outer, 1.5 * length);
    for (const way of [-1, 1]) {
      for (let at = place + way; Math.abs(along[order[at]] - along[k]) <= reach; at += way) {
        const other = sources[order[at]];
        if (distance(other.frame.centre, frame.centre) > reach) continue;
        neighbours[k].add(order[at]);
        neighbours[order[at]].add(k);
      }
    }
  });
  return neighbours.map((set) => [...set]);
}

function distance(p: Float64Array, q: Float64Array): number {
  return Math.sqrt((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2 + (p[2] - q[2]) ** 2);
}

/** By source: how many of its two ends are a tip within the rock. On a boundary, the well's mirror image goes on. */
function tipsOf(model: FlowModel, sources: readonly CoupledSource[], neighbours: readonly number[][]): Uint8Array {
  const { elements, cells, coupling } = model;
  const { start, columns } = coupling.rows;
  const ends = sources.flatMap(({ frame, length }, k) =>
    (isPiece(sources[k]) ? [-1, 1] : []).flatMap((way) => {
      const beyond = pointIn(frame, 0, 0, way * BEYOND * length, vector());
      // Pieces need not abut, so one straight ahead counts as well as one that touches the end.
      const goesOn = (j: number): boolean => {
        const { centre } = sources[j].frame;
        const [x, y, t] = coordinatesIn(frame, centre);
        return way * t > 4 * Math.hypot(x, y) || distance(centre, beyond) <= sources[j].length / 2 + length / 4;
      };
      return neighbours[k].some(goesOn) ? [] : { k, beyond };
    }),
  );
  const tips = new Uint8Array(sources.length);
  if (ends.length === 0) return tips;
  // Only the tetrahedra that touch those discs are searched.
  const isNear = new Uint8Array(elements.mesh.xyz.length / 3);
  for (const [row] of ends.flatMap(({ k }) => sources[k].rows)) {
    for (const side of columns.subarray(start[row], start[row + 1])) {
      const e = elementOfSide(cells, side);
      for (let i = 0; i <= elements.dim[e]; i++) isNear[elements.nodes[SIDES * e + i]] = 1;
    }
  }
  const { count, nodes } = elements.sets[3];
  const touches = (s: number): boolean =>
    isNear[nodes[4 * s]] + isNear[nodes[4 * s + 1]] + isNear[nodes[4 * s + 2]] + isNear[nodes[4 * s + 3]] > 0;
  const locator = new Locator(subsetOf(elements.sets[3], indicesWhere(count, touches)));
  for (const { k, beyond } of ends) if (locator.locate(beyond[0], beyond[1], beyond[2]) >= 0) tips[k]++;
  return tips;
}

/** By source: the error of its logarithm that shrinks with the cells. */
function unevenness(model: FlowModel, sources: readonly CoupledSource[], strengths: readonly number[]): number[] {
  const neighbours = neighboursOf(sources);
  const tips = tipsOf(model, sources, neighbours);
  return sources.map(({ frame, outer, length, fill }, k) => {
    let [change, size] = [0, strengths[k] ** 2];
    for (const j of neighbours[k]) {
      change += (strengths[j] - strengths[k]) ** 2;
      size += strengths[j] ** 2;
    }
    const spread = Math.max(0, 1 - (NARROWEST * frame.radius) / outer);
    const uneven = spread * UNEVEN * Math.min(1, (size > 0 ? change / size : 0) + Math.abs(Math.log(fill)));
    if (tips[k] === 0) return uneven;
    const reach = spread * outer * Math.sqrt(frame.axialConductivity / frame.conductivity);
    return uneven + Math.min(neighbours[k].length > 0 ? Infinity : MAX_OF_SHORT, (tips[k] * TIP * reach) / length);
  });
}

/** Undefined if no well draws water. */
export function wellErrors({ step, flow }: TraceStepper): WellErrors | undefined {
  const { elements, cells, traces, coupling } = step.data.model;
  const { wells = [], weights } = coupling;
  const { start, columns, values } = coupling.rows;
  if (wells.length === 0) return undefined;
  const strengths = wells.map(({ rows }) => rows.reduce((sum, [row, factor]) => sum + factor * flow.exchange[row], 0));
  const ofSources = unevenness(step.data.model, wells, strengths);
  const [load, error] = [new Float64Array(traces.count), new Float64Array(cells.count)];
  let [lasting, whole] = [0, 0];
  wells.forEach(({ rows }, k) => {
    const uneven = ofSources[k];
    const rate = rows.reduce((sum, [row, factor]) => sum + Math.sign(factor) * flow.exchange[row], 0);
    const energy = Math.abs(rate * strengths[k]);
    lasting += RADIAL * energy;
    whole += (RADIAL + uneven) * energy;
    for (const [row, factor] of rows) {
      const more = weights[row] * Math.sign(factor) * (RADIAL + uneven) * strengths[k];
      const inRock = (at: number): number =>
        elements.dim[elementOfSide(cells, columns[at])] > 1 ? Math.abs(values[at]) : 0;
      let total = 0;
      for (let at = start[row]; at < start[row + 1]; at++) total += inRock(at);
      for (let at = start[row]; at < start[row + 1]; at++) {
        load[traces.ofSide[columns[at]]] -= values[at] * more;
        if (total > 0) error[cells.ofSide[columns[at]]] += (uneven * energy * inRock(at)) / (total * rows.length);
      }
    }
  });
  return whole > 0 ? { load, lasting: lasting / whole, error } : undefined;
}
