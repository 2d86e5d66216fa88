// Lines with a condition on their whole length. It holds on the traces at their nodes, which neighbours share.

import type { BoundarySides } from "../data.js";
import type { Switches } from "../switching.js";
import type { Conductor } from "./conductances.js";
import type { TraceFlow } from "./flow.js";
import { TENSOR } from "./materials.js";
import type { FlowModel } from "./model.js";

/** Water meets no resistance on its way into a drain, which conducts this much better than anything else. */
const OPEN = 1e4;
/** What joins the nodes of a drain, over the least conductance of a cell. It only keeps dry nodes determined. */
const LINK = 1e-4;

/** Replaces the conductivities of the drains. */
export function openDrains(tensors: Float64Array, isDrain: Uint8Array): void {
  let largest = 0;
  for (let k = 0; k < tensors.length; k++)
    if (!isDrain[Math.floor(k / TENSOR)]) largest = Math.max(largest, tensors[k]);
  const open = OPEN * (largest || 1);
  for (let c = 0; c < isDrain.length; c++) if (isDrain[c]) tensors.set([open, open, open, 0, 0, 0], TENSOR * c);
}

/** No water runs along a drain or from one to another, as it would down the slope of their prescribed heads. */
export function withDrains(conductor: Conductor): Conductor {
  const { model, conductances } = conductor;
  const { cells, coupling, materials } = model;
  const { isDrain } = materials;
  if (!isDrain) return conductor;
  const link = LINK * conductances.inner.reduce((least, inner) => Math.min(least, inner));
  const between = conductances.between.slice();
  for (let c = 0; c < cells.count; c++) if (isDrain[c]) between.fill(link, cells.firstPair[c], cells.firstPair[c + 1]);
  const { start, columns } = coupling.rows;
  const weights = coupling.weights.map((weight, r) =>
    columns.subarray(start[r], start[r + 1]).every((side) => isDrain[cells.ofSide[side]]) ? link : weight,
  );
  return { model: { ...model, coupling: { ...coupling, weights } }, conductances: { ...conductances, between } };
}

interface WallNode {
  readonly trace: number;
  /** All sides at the node; and the indices in the boundary of those that have a condition. */
  readonly sides: number[];
  readonly members: number[];
}

/** Shares the water that leaves at a node among the segments that meet there. */
export class WallNodes {
  private readonly nodeOf = new Map<number, WallNode>();
  private readonly isCut: ReadonlySet<number>;

  constructor({ traces: { ofSide }, coupling }: FlowModel, { sides, isOnWall }: BoundarySides) {
    this.isCut = new Set(coupling.cutSides);
    const byTrace = new Map<number, WallNode>();
    sides.forEach((side, k) => {
      if (!isOnWall?.[k]) return;
      const node = byTrace.get(ofSide[side]) ?? { trace: ofSide[side], sides: [], members: [] };
      node.members.push(k);
      byTrace.set(ofSide[side], node);
      this.nodeOf.set(k, node);
    });
    for (let side = 0; side < ofSide.length; side++) byTrace.get(ofSide[side])?.sides.push(side);
  }

  /** A side with a law gets what that says. One with a head takes its own segment's water, and a share of any other. */
  inflowAt(
    k: number,
    boundary: BoundarySides,
    switches: Switches,
    { outflow, residual }: TraceFlow,
    head: number,
  ): number {
    const isHeld = (j: number): boolean => !Number.isNaN(switches.prescribed(boundary, j));
    const ownOf = (j: number): number =>
      isHeld(j)
        ? -outflow[boundary.sides[j]]
        : boundary.inflow[j] - boundary.coefficient[j] * (switches.isPerched(boundary, j) ? boundary.limit[j] : head);
    const { trace, sides, members } = this.nodeOf.get(k) as WallNode;
    // A cut side has a trace of its own, and its outflow lacks the water of the coupling's rows.
    if (this.isCut.has(boundary.sides[k])) return isHeld(k) ? boundary.inflow[k] - residual[trace] : ownOf(k);
    const held = members.filter(isHeld);
    const takers = held.length > 0 ? held : members; // With none held, the rest is rounding, and the node balances.
    let rest = 0;
    for (const side of sides) rest -= outflow[side];
    for (const j of members) rest -= ownOf(j);
    return ownOf(k) + (takers.includes(k) ? rest / takers.length : 0);
  }
}
