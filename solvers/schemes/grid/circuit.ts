// The Cartesian scheme as a resistor network: lowest-order Raviart–Thomas elements with a lumped mass matrix, which are
// two-point fluxes (Arrarás et al. 2019, sections 2.3 to 2.5; Hodneland, Hu and Nordbotten, equation 4.4).

import { axisOfFace, cellOfFace, cellVolume, isHighFace, strideOf } from "../../../meshes/grid.js";
import type { Links, Piping } from "../pipes.js";
import { edgeOfEnd, isHighEnd } from "./fracture-edges.js";
import type { GridCells, GridLayout } from "./layout.js";
import { conductsAlong, measureAcross } from "./layout.js";
import type { Circuit } from "./resistors.js";

/** The materials, by cell. */
export interface GridMedium {
  /** Three entries a cell: along each axis. */
  readonly conductivity: Float64Array;
  readonly crossSection: Float64Array;
  /** By rock cell: the conductivity between compartments. */
  readonly perfusion: Float64Array;
  /** By wall of a fracture cell: α = 2 Kⁿ / d. */
  readonly transition: Float64Array;
  /** By fracture cell: ξ. */
  readonly closure: Float64Array;
}

/**
 * The unknown points are the cells, the junctions of fractures and the free nodes of pipes. Beyond each side of the
 * boundaries lies a prescribed point, and the prescribed nodes follow. A link along an axis points up that axis.
 */
export interface GridCircuit extends Circuit {
  readonly layout: GridLayout;
  readonly medium: GridMedium;
  readonly piping?: Piping;
  /** By node of the pipes. */
  readonly pointOfNode: Uint32Array;
  /** The inner links along axis a start at firstAlong[a]; those between compartments at firstAlong[grid.dim]. */
  readonly firstAlong: readonly number[];
  /** Then come a link past each fracture cell that has two walls, the sides' links, the exchanges and the pipes. */
  readonly firstBypass: number;
  readonly firstSide: number;
  readonly firstExchange: number;
  readonly firstPipe: number;
  /** By wall: its link. */
  readonly wallLinks: Int32Array;
  /** t₁₁, t₂₂, t₁₂ of each fracture cell: it receives t₁₁ (p₁ − p) + t₁₂ (p₂ − p) through its low wall, and so on. */
  readonly exchange: Float64Array;
  /** By side: from the centre of its cell. The conductance of its link depends on its condition, and starts as 0. */
  readonly sideResistance: Float64Array;
}

/** Between the two faces of a cell across an axis. */
export function resistanceAlong(layout: GridCells, medium: GridMedium, axis: number): (cell: number) => number {
  const { conductivity, crossSection } = medium;
  const { grid, rockCount } = layout;
  const [ofFracture, ofRock] = [grid.step[axis], grid.step[axis] / measureAcross(layout, 0, axis)];
  return (cell) => (cell < rockCount ? ofRock : ofFracture) / (conductivity[3 * cell + axis] * crossSection[cell]);
}

class LinkList implements Links {
  count = 0;
  readonly from: Uint32Array;
  readonly to: Uint32Array;
  readonly conductance: Float64Array;

  constructor(capacity: number) {
    this.from = new Uint32Array(capacity);
    this.to = new Uint32Array(capacity);
    this.conductance = new Float64Array(capacity);
  }

  add(from: number, to: number, conductance: number): number {
    this.from[this.count] = from;
    this.to[this.count] = to;
    this.conductance[this.count] = conductance;
    return this.count++;
  }

  /** Links a point to what lies beyond its low or high side. */
  addBeyond(point: number, isHigh: number, beyond: number, conductance: number): number {
    return isHigh ? this.add(point, beyond, conductance) : this.add(beyond, point, conductance);
  }
}

export function gridCircuit(layout: GridLayout, medium: GridMedium, piping?: Piping): GridCircuit {
  const { grid, rockCount, cellCount, edges, joints, beside, sides, entries } = layout;
  const nodeHeads = piping?.head ?? new Float64Array(0);
  const border = nodeHeads.filter(Number.isNaN).length;
  const size = cellCount + joints.junctions.length + border;
  let [free, fixed] = [size - border, size + sides.length];
  const pointOfNode = Uint32Array.from(nodeHeads, (head) => (Number.isNaN(head) ? free++ : fixed++));
  const attached = (piping?.exchanges.from.length ?? 0) + (piping?.pipes.from.length ?? 0);
  const links = new LinkList((grid.dim + 1) * rockCount - grid.count + 5 * edges.count + sides.length + attached);
  const exchange = wallExchange(layout, medium);
  const wallLinks = new Int32Array(beside.length).fill(-1);
  const firstAlong = [0];
  for (let axis = 0; axis < grid.dim; axis++) {
    addFaces(links, layout, medium, axis);
    addFractures(links, layout, medium, axis);
    beside.forEach((cell, wall) => {
      const f = edgeOfEnd(wall);
      if (cell < 0 || edges.normal[f] !== axis) return;
      const conductance = exchange[3 * f + isHighEnd(wall)] + exchange[3 * f + 2];
      wallLinks[wall] = links.addBeyond(rockCount + f, isHighEnd(wall), cell, conductance);
    });
    firstAlong.push(links.count);
  }
  addPerfusion(links, layout, medium);
  const firstBypass = links.count;
  for (let f = 0; f < edges.count; f++)
    if (beside[2 * f] >= 0 && beside[2 * f + 1] >= 0) links.add(beside[2 * f], beside[2 * f + 1], -exchange[3 * f + 2]);
  const firstSide = links.count;
  for (let k = 0; k < sides.length; k++) links.addBeyond(entries[k], isHighFace(sides[k]), size + k, 0);
  const firstExchange = links.count;
  piping?.exchanges.conductance.forEach((conductance, k) => {
    links.add(pointOfNode[piping.exchanges.from[k]], piping.exchanges.to[k], conductance);
  });
  const firstPipe = links.count;
  piping?.pipes.conductance.forEach((conductance, k) => {
    links.add(pointOfNode[piping.pipes.from[k]], pointOfNode[piping.pipes.to[k]], conductance);
  });
  return {
    ...{ size, pointCount: fixed, border, layout, medium, piping, pointOfNode, wallLinks, exchange },
    ...{ firstAlong, firstBypass, firstSide, firstExchange, firstPipe },
    from: links.from.subarray(0, links.count),
    to: links.to.subarray(0, links.count),
    conductance: links.conductance.subarray(0, links.count),
    sideResistance: sideResistances(layout, medium),
  };
}

function addFaces(links: LinkList, layout: GridLayout, medium: GridMedium, axis: number): void {
  const { grid, rockCount, edges, beside } = layout;
  const { count, places, cellAt, shape } = grid;
  const resistance = resistanceAlong(layout, medium, axis);
  const stride = strideOf(grid, axis);
  const period = stride * shape[axis];
  const endsAtFracture = new Uint8Array(count);
  for (let f = 0; f < edges.count; f++)
    if (edges.normal[f] === axis && beside[2 * f] >= 0) endsAtFracture[beside[2 * f]] = 1;
  for (let first = 0; first < rockCount; first += count) {
    for (let cell = 0; cell < count; cell++) {
      const next = (places[cell] % period) + stride < period ? cellAt[places[cell] + stride] : -1;
      if (next < 0 || endsAtFracture[cell]) continue;
      links.add(first + cell, first + next, 2 / (resistance(first + cell) + resistance(first + next)));
    }
  }
}

/** The links within the fractures that run along an axis. */
function addFractures(links: LinkList, layout: GridLayout, medium: GridMedium, axis: number): void {
  const { rockCount, cellCount, joints } = layout;
  const { straight, branches } = joints;
  const resistance = resistanceAlong(layout, medium, axis);
  for (let k = 0; k < straight.length; k += 2) {
    const [cell, other] = [rockCount + edgeOfEnd(straight[k]), rockCount + edgeOfEnd(straight[k + 1])];
    if (conductsAlong(layout, cell, axis))
      links.addBeyond(cell, isHighEnd(straight[k]), other, 2 / (resistance(cell) + resistance(other)));
  }
  for (let k = 0; k < branches.length; k += 2) {
    const cell = rockCount + edgeOfEnd(branches[k]);
    if (conductsAlong(layout, cell, axis))
      links.addBeyond(cell, isHighEnd(branches[k]), cellCount + branches[k + 1], 2 / resistance(cell));
  }
}

function addPerfusion(links: LinkList, { grid, rockCount }: GridLayout, { perfusion, crossSection }: GridMedium): void {
  const shape = (2 * cellVolume(grid)) / grid.depth;
  const resistance = (cell: number): number => 1 / (perfusion[cell] * crossSection[cell]);
  for (let cell = 0, next = grid.count; next < rockCount; cell++, next++)
    links.add(cell, next, shape / (resistance(cell) + resistance(next)));
}

/** Inverts the Robin conditions (2.5e) of Arrarás et al., in series with the half cells on either side. */
function wallExchange(layout: GridLayout, medium: GridMedium): Float64Array {
  const { grid, edges, beside } = layout;
  const { transition, closure } = medium;
  const resistances = [0, 1].map((axis) => resistanceAlong(layout, medium, axis));
  const exchange = new Float64Array(3 * edges.count);
  for (let f = 0; f < edges.count; f++) {
    const axis = edges.normal[f];
    const walls = [2 * f, 2 * f + 1];
    const [a1, a2] = walls.map((wall) => (beside[wall] < 0 ? 0 : transition[wall] * grid.step[1 - axis]));
    const [r1, r2] = walls.map((wall) => (beside[wall] < 0 ? 0 : resistances[axis](beside[wall]) / 2));
    const [d1, d2] = [closure[f] + a1 * r1, closure[f] + a2 * r2];
    const cross = a1 > 0 && a2 > 0 ? 1 - closure[f] : 0;
    const determinant = d1 * d2 - cross * cross;
    exchange[3 * f] = (a1 * d2) / determinant;
    exchange[3 * f + 1] = (a2 * d1) / determinant;
    exchange[3 * f + 2] = (Math.sqrt(a1) * Math.sqrt(a2) * cross) / determinant;
  }
  return exchange;
}

/** For each fracture cell with two walls: its bypass, and the links through its low and its high wall. */
export function wallTriangles({ wallLinks, firstBypass }: GridCircuit): [bypass: number, low: number, high: number][] {
  const triangles: [number, number, number][] = [];
  for (let wall = 0; wall < wallLinks.length; wall += 2) {
    const [low, high] = wallLinks.subarray(wall, wall + 2);
    if (low >= 0 && high >= 0) triangles.push([firstBypass + triangles.length, low, high]);
  }
  return triangles;
}

function sideResistances(layout: GridLayout, medium: GridMedium): Float64Array {
  const resistances = [0, 1, 2].map((axis) => resistanceAlong(layout, medium, axis));
  return Float64Array.from(layout.sides, (side) => {
    const [wall, axis] = [layout.wallAt.get(side), axisOfFace(side)];
    if (wall === undefined) return resistances[axis](cellOfFace(side)) / 2;
    // The inner wall resists by ξ / α, so water that crosses the fracture meets 2 / α in all.
    return (2 - medium.closure[edgeOfEnd(wall)]) / (medium.transition[wall] * layout.grid.step[1 - axis]);
  });
}

/** The link through the low (2c) and the high (2c + 1) face of each cell c that conducts along an axis; else −1. */
export function linksThrough({ layout, from, to, firstAlong, firstSide }: GridCircuit, axis: number): Int32Array {
  const linkAt = new Int32Array(2 * layout.cellCount).fill(-1);
  const enter = (l: number): void => {
    if (conductsAlong(layout, to[l], axis)) linkAt[2 * to[l]] = l;
    if (conductsAlong(layout, from[l], axis)) linkAt[2 * from[l] + 1] = l;
  };
  for (let l = firstAlong[axis]; l < firstAlong[axis + 1]; l++) enter(l);
  for (let k = 0; k < layout.sides.length; k++) if (axisOfFace(layout.sides[k]) === axis) enter(firstSide + k);
  return linkAt;
}
