// Where water goes when it leaves a cell: a directed graph whose branches carry the fluxes of the flow.
//
//     cell ── facet ── node ── facet ── cell        a node is a trace, or a row of the coupling
//                        └──── body of a cell       for water that a cell gains or loses all over
//
// A facet is the sides of a cell that lie in one plane, and has the number of the first. Bodies and nodes follow.

import { gather, groupBy, indicesWhere, List, range, shared, toShared } from "../../../core/arrays.js";
import { hasBothSigns } from "../../../geometry/cells/cutters.js";
import type { CutCells } from "../../../geometry/cells/polyhedra.js";
import { largestOf, valueAt } from "../../../geometry/cells/polytope.js";
import { SIDES } from "../../../meshes/elements.js";
import type { MixingNode } from "../../schemes/mixing-node.js";
import type { FlowModel } from "../../schemes/simplex/model.js";

/** The target of the branch that leads from a facet into its cell. */
export const INSIDE = -1;
/** A side that passes less than this share of its cell's water out of the model is closed but for rounding. */
const CLOSED = 1e-9;

/** The target of a branch that leaves the model by an exit, and the exit of such a target. */
export function flipExit(exitOrTarget: number): number {
  return -2 - exitOrTarget;
}

export interface Routes {
  /** The branches of vertex v run from start[v] up to start[v + 1]. `passed` adds up their fluxes within the vertex. */
  readonly start: Uint32Array;
  readonly target: Int32Array;
  readonly passed: Float64Array;
  /** By side: its facet. By facet: its net flow out of its cell, and the number of its sides. */
  readonly facetOf: Uint32Array;
  readonly outflow: Float64Array;
  readonly sideCount: Uint16Array;
}

/** The plane of a sub-cell that a point lies on: the corner opposite a side of the element, or 4 + a cutter. */
export function planeAt(cut: CutCells, e: number, dim: number, point: ArrayLike<number>, at: number): [number, number] {
  const { start, values } = cut.cutters;
  let [plane, gap] = [-1, Infinity];
  for (let k = 0; k < SIDES + start[e + 1] - start[e]; k++) {
    const from = SIDES * (start[e] + k - SIDES);
    if (k < SIDES ? k > dim : !hasBothSigns(values, from)) continue;
    const distance = Math.abs(k < SIDES ? point[at + k] : valueAt(values, from, point, at) / largestOf(values, from));
    if (distance < gap) [plane, gap] = [k, distance];
  }
  return [plane, gap];
}

function findFacets({ elements, cells, coupling: { cells: cut } }: FlowModel): Uint32Array {
  const facetOf = range(cells.ofSide.length);
  for (let p = 0; cut && p < cut.cell.length; p++) {
    const [e, first] = [cut.element[cut.cell[p]], cells.firstSide[cut.cell[p]]];
    const planes: number[] = [];
    for (let k = cut.start[p]; k < cut.start[p + 1]; k++) {
      const [plane] = planeAt(cut, e, elements.dim[e], cut.sideCentre, SIDES * k);
      planes.push(plane);
      facetOf[first + planes.length - 1] = first + planes.indexOf(plane);
    }
  }
  return facetOf;
}

/** Collects the mixing nodes of a flow, and its exchange with the outside. */
export class RouteBuilder implements MixingNode {
  readonly facetOf: Uint32Array;
  private readonly from = new List(Uint32Array);
  private readonly to = new List(Int32Array);
  private readonly flux = new List(Float64Array);
  /** The facets and bodies at the open node; and by facet and body, what it gives there. */
  private readonly members = new List(Uint32Array);
  private readonly gives: Float64Array;
  /** By cell: all that it gives and takes. */
  private readonly gross: Float64Array;
  private vertexCount: number;

  constructor(private readonly model: FlowModel) {
    this.facetOf = findFacets(model);
    this.vertexCount = this.bodyOf(model.cells.count);
    this.gives = new Float64Array(this.vertexCount);
    this.gross = new Float64Array(model.cells.count);
  }

  bodyOf(cell: number): number {
    return this.facetOf.length + cell;
  }

  add(cell: number, flux: number, side?: number): void {
    const member = side === undefined ? this.bodyOf(cell) : this.facetOf[side];
    if (this.gives[member] === 0) this.members.push(member);
    this.gives[member] += flux;
    this.gross[cell] += Math.abs(flux);
  }

  close(): void {
    const { gives } = this;
    const { data, length } = this.members;
    let [hasGiver, hasTaker] = [false, false];
    for (let k = 0; k < length; k++) {
      hasGiver ||= gives[data[k]] > 0;
      hasTaker ||= gives[data[k]] < 0;
    }
    const node = hasGiver && hasTaker ? this.vertexCount++ : -1;
    for (let k = 0; k < length; k++) {
      const flux = gives[data[k]];
      if (node >= 0 && flux > 0) this.branch(data[k], node, flux);
      if (node >= 0 && flux < 0) this.branch(node, data[k], -flux);
      gives[data[k]] = 0;
    }
    this.members.length = 0;
  }

  /** Once the nodes are listed: what a cell loses to the outside, through a side or all over. It is negative for a gain. */
  addExit(cell: number, flux: number, exit: number, side?: number): void {
    if (!(Math.abs(flux) > CLOSED * this.gross[cell])) return;
    const member = side === undefined ? this.bodyOf(cell) : this.facetOf[side];
    if (flux > 0) this.branch(member, flipExit(exit), flux);
    else if (side !== undefined) this.branch(this.vertexCount++, member, -flux);
  }

  /** The facets and bodies of other cells that the chosen cells pass water to, and how much. */
  receiversOf(isChosen: (cell: number) => boolean): { vertex: number; flux: number }[] {
    const { ofSide, count } = this.model.cells;
    const [from, to, flux] = [this.from.view(), this.to.view(), this.flux.view()];
    const isMember = (vertex: number): boolean => vertex >= 0 && vertex < this.bodyOf(count);
    const isOwn = (vertex: number): boolean =>
      isChosen(vertex < ofSide.length ? ofSide[vertex] : vertex - ofSide.length);
    const [given, givenByOwn] = [0, 1].map(() => new Float64Array(this.vertexCount));
    from.forEach((vertex, k) => {
      if (!isMember(vertex) || to[k] < 0) return;
      given[to[k]] += flux[k];
      if (isOwn(vertex)) givenByOwn[to[k]] += flux[k];
    });
    const leaving = indicesWhere(from.length, (k) => givenByOwn[from[k]] > 0 && !isOwn(to[k]));
    return Array.from(leaving, (k) => ({ vertex: to[k], flux: (flux[k] * givenByOwn[from[k]]) / given[from[k]] }));
  }

  finish(): Routes {
    const { facetOf } = this;
    const [outflow, sideCount] = [shared(Float64Array, facetOf.length), shared(Uint16Array, facetOf.length)];
    for (let k = 0; k < this.from.length; k++) {
      const [from, to] = [this.from.data[k], this.to.data[k]];
      if (from < facetOf.length) outflow[from] += this.flux.data[k];
      if (to >= 0 && to < facetOf.length) outflow[to] -= this.flux.data[k];
    }
    for (const [side, facet] of facetOf.entries()) {
      sideCount[facet]++;
      if (outflow[side] < 0) this.branch(side, INSIDE, -outflow[side]);
    }
    const { start, items } = groupBy(this.from.view(), this.vertexCount);
    const passed = toShared(gather(this.flux.view(), items));
    for (let v = 0; v < this.vertexCount; v++)
      for (let k = start[v] + 1; k < start[v + 1]; k++) passed[k] += passed[k - 1];
    const target = toShared(gather(this.to.view(), items));
    return { start: toShared(start), target, passed, facetOf: toShared(facetOf), outflow, sideCount };
  }

  private branch(from: number, to: number, flux: number): void {
    this.from.push(from);
    this.to.push(to);
    this.flux.push(flux);
  }
}
