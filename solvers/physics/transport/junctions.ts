// Where conduits cross, the head has a kink. An element that spans it drives water round through the dead ends, which
// hardly changes the flow but in time fills them with solute. So each conduit is cut along the line, with one trace
// for both its sides, and rows join those traces.
//
//            │ b₁
//     a₁ ────┼──── a₂        one row for each piece of the line: trace a − trace b, at the middle of the piece
//            │ b₂

import { groupBy, List } from "../../../core/arrays.js";
import { crossInto, dot3, normalise, vector } from "../../../core/vectors.js";
import type { CutCells } from "../../../geometry/cells/polyhedra.js";
import { Barycentric, pointAt, sizeOf, triangleNormal } from "../../../geometry/coupling/element-geometry.js";
import { kinkResistance } from "../../../geometry/coupling/junctions.js";
import { onHigher, onLower } from "../../../geometry/coupling/points.js";
import { transmissivity } from "../../../geometry/coupling/resistance.js";
import type { RowWriter } from "../../../geometry/coupling/rows.js";
import type { Junctions, Meetings, Scene } from "../../../geometry/coupling/scene.js";
import { SIDES, sideCentre, sideMeasure } from "../../../meshes/elements.js";
import { outerSide } from "../../../meshes/faces.js";

/** A trace resists as this share of its element does. That keeps two meshes from locking each other. */
const SOFTNESS = 0.005;
/** Triangles at a smaller angle lie in one plane. */
const MIN_ANGLE = 1e-3;
/** A smaller share of a trace is rounding. */
const MIN_OVERLAP = 1e-9;
const FULL = 0.999;

/** A trace along the line, as an interval of it. The origin is a point of the crossings. */
interface Stretch {
  readonly side: number;
  readonly middle: number;
  readonly half: number;
}

/** One of the two elements that meet. `at` is the place of the origin among the weights. */
interface Party {
  readonly element: number;
  readonly at: number;
  readonly stretches: readonly Stretch[];
}

class JunctionWriter {
  readonly sides = new List(Int32Array);
  readonly measure = new List(Float64Array);
  /** By side of the polyhedra: its pair of walls, or −1. */
  private readonly pairOf: Int32Array;
  /** By sheet: the mean size of its elements. A resistance that varied along the line would itself drive water round. */
  private readonly size: Float64Array;
  /** The sides with a boundary condition, whose outflow is the boundary's. */
  private readonly open: ReadonlySet<number>;
  /** Pairs of traces. A line along an edge is met from both its sides. */
  private readonly joined = new Set<number>();
  /** By side: how much of it has rows. */
  private readonly covered = new Map<number, number>();
  private readonly barycentric: Barycentric;
  private readonly line = vector();
  private readonly origin = vector();
  private readonly point = vector();

  constructor(
    private readonly scene: Scene,
    private readonly cells: CutCells,
    private readonly meetings: Meetings,
    private readonly writer: RowWriter,
    pairs: Uint32Array,
  ) {
    const { walls, corner, element, cell, owner } = cells;
    const { elements, faces, sheets, options } = scene;
    const { start, items } = groupBy(sheets.of, sheets.count);
    this.size = Float64Array.from({ length: sheets.count }, (_, sheet) => {
      const own = items.subarray(start[sheet], start[sheet + 1]);
      return own.reduce((sum, e) => sum + sizeOf(elements, e) / own.length, 0);
    });
    this.open = new Set(options.boundarySides?.flatMap((sides) => [...sides]));
    this.barycentric = new Barycentric(elements);
    this.pairOf = new Int32Array(owner.length).fill(-1);
    for (const w of pairs) {
      const k = walls.sides[2 * w];
      // A channel along an edge already parts the traces there.
      if (corner[k] >= 0 && faces.elementOn[faces.ofSide[SIDES * element[cell[owner[k]]] + corner[k]]] >= 0) continue;
      this.pairOf[k] = this.pairOf[walls.sides[2 * w + 1]] = w;
    }
  }

  /** Returns whether the point is done. One that lacks a trace waits for the last round. */
  write(p: number, isLast: boolean): boolean {
    const { scene, line, joined } = this;
    const { points, directions } = this.meetings;
    const [a, b] = [points.lower.data[p], points.higher.data[p]];
    line.fill(0);
    if (scene.elements.dim[a] === 2) {
      // A piece may be too short to have a direction of its own.
      crossInto(triangleNormal(scene.elements, a, this.point), triangleNormal(scene.elements, b, this.origin), line);
      if (dot3(line, line) > MIN_ANGLE ** 2) normalise(line);
      else if (points.measure.data[p] > scene.reach) line.set(directions.subarray(3 * p, 3 * p + 3));
      else return true;
    }
    pointAt(scene.elements, a, points.weights.data, onLower(p), this.origin);
    const parties = [this.partyOf(a, onLower(p), b), this.partyOf(b, onHigher(p), a)];
    const resistance = parties.reduce((sum, { element, at, stretches }) => {
      const kink = stretches.length > 0 ? 0 : kinkResistance(scene, element, line, points.weights.data, at);
      return sum + Math.max(kink, (SOFTNESS * this.size[scene.sheets.of[element]]) / transmissivity(scene, element));
    }, 0);
    if (!(resistance < Infinity)) return true;
    if (parties.some(({ stretches }) => stretches.length === 0)) {
      if (!isLast) return false;
      const nearest = parties.map(({ stretches }) => stretches.toSorted((x, y) => gapTo(x) - gapTo(y))[0]);
      // A corner within reach of the line counts as lying on it, and then its neighbours have taken the piece.
      const isTaken = nearest.some((one) => one && (this.covered.get(one.side) ?? 0) > FULL * 2 * one.half);
      if (!isTaken && points.measure.data[p] > 0)
        this.writeRow(parties, nearest, 0, points.measure.data[p], resistance);
      return true;
    }
    const sideCount = SIDES * scene.elements.count + this.pairOf.length;
    for (const one of parties[0].stretches) {
      for (const other of parties[1].stretches) {
        const from = Math.max(one.middle - one.half, other.middle - other.half);
        const to = Math.min(one.middle + one.half, other.middle + other.half);
        const key = Math.min(one.side, other.side) * sideCount + Math.max(one.side, other.side);
        if (!(to - from > MIN_OVERLAP * one.half) || joined.has(key)) continue;
        joined.add(key);
        this.writeRow(parties, [one, other], (from + to) / 2, to - from, resistance);
        for (const { side } of [one, other]) this.covered.set(side, (this.covered.get(side) ?? 0) + to - from);
      }
    }
    return true;
  }

  private writeRow(
    parties: readonly Party[],
    chosen: readonly (Stretch | undefined)[],
    along: number,
    measure: number,
    resistance: number,
  ): void {
    parties.forEach(({ element, at }, i) => {
      const stretch = chosen[i];
      if (stretch) this.addTrace(element, stretch, along, 1 - 2 * i);
      else this.writer.addLinear(element, this.meetings.points.weights.data, at, 1 - 2 * i);
      this.sides.push(stretch?.side ?? -1);
    });
    this.measure.push(measure);
    this.writer.endRow(measure / resistance);
  }

  /** With the walls that the sheet of `other` makes in the element, or else the rim by which it ends on that. */
  private partyOf(element: number, at: number, other: number): Party {
    const { elements, sheets } = this.scene;
    const { first, start, walls, corner, measure, cell, owner } = this.cells;
    const [from, to, offset] = [start[first[element]], start[first[element + 1]], SIDES * elements.count];
    const sides: number[] = [];
    for (let k = from; k < to; k++) {
      const pair = this.pairOf[k];
      if (pair < 0) continue;
      const cutters = walls.element.subarray(walls.start[pair], walls.start[pair + 1]);
      // The larger cell has the better gradient.
      const [one, second] = [walls.sides[2 * pair], walls.sides[2 * pair + 1]];
      const side = offset + (measure[cell[owner[one]]] >= measure[cell[owner[second]]] ? one : second);
      if (!sides.includes(side) && cutters.some((cutter) => sheets.of[cutter] === sheets.of[other])) sides.push(side);
    }
    const rim = sides.length > 0 ? -1 : this.rimOf(element);
    if (rim >= 0 && from === to) sides.push(SIDES * element + rim);
    for (let k = from; rim >= 0 && k < to; k++) if (corner[k] === rim) sides.push(offset + k);
    return { element, at, stretches: sides.map((side) => this.stretchOf(side)) };
  }

  /** The corner opposite the free, closed side of an element that lies along the line, or −1. */
  private rimOf(e: number): number {
    const { elements, faces, reach } = this.scene;
    const { point, origin, line } = this;
    const off: number[] = [];
    for (let i = 0; i <= elements.dim[e]; i++) {
      for (let axis = 0; axis < 3; axis++)
        point[axis] = elements.mesh.xyz[3 * elements.nodes[SIDES * e + i] + axis] - origin[axis];
      if (dot3(point, point) - dot3(point, line) ** 2 > (2 * reach) ** 2) off.push(i);
    }
    if (off.length !== 1) return -1;
    const side = SIDES * e + off[0];
    return outerSide(faces, faces.ofSide[side]) >= 0 && faces.elementOn[faces.ofSide[side]] < 0 && !this.open.has(side)
      ? off[0]
      : -1;
  }

  private stretchOf(side: number): Stretch {
    const { elements } = this.scene;
    const { cells, point } = this;
    const k = side - SIDES * elements.count;
    if (k < 0) sideCentre(elements, side, point);
    else pointAt(elements, cells.element[cells.cell[cells.owner[k]]], cells.sideCentre, SIDES * k, point);
    for (let axis = 0; axis < 3; axis++) point[axis] -= this.origin[axis];
    return {
      side,
      middle: dot3(point, this.line),
      half: (k < 0 ? sideMeasure(elements, side) : cells.sideMeasure[k]) / 2,
    };
  }

  /** Adds the head at a place of the line: the trace, and the gradient of its cell from there. */
  private addTrace(element: number, { side, middle }: Stretch, along: number, factor: number): void {
    const { owner, start, gradient } = this.cells;
    const { writer, line } = this;
    const { count, dim } = this.scene.elements;
    const offset = SIDES * count;
    let rest = factor;
    const add = (other: number, slope: number): void => {
      if (other === side) return;
      writer.addSide(other, factor * (along - middle) * slope);
      rest -= factor * (along - middle) * slope;
    };
    if (side < offset) {
      const { gradients } = this.barycentric.load(element);
      for (let i = 0; i <= dim[element]; i++) add(SIDES * element + i, -dim[element] * dot3(gradients[i], line));
    } else {
      const p = owner[side - offset];
      for (let k = start[p]; k < start[p + 1]; k++) add(offset + k, dot3(gradient.subarray(3 * k, 3 * k + 3), line));
    }
    writer.addSide(side, rest);
  }
}

function gapTo({ middle, half }: Stretch): number {
  return Math.abs(middle) - half;
}

/** See `CouplingOptions`. */
export function joinConduits(
  scene: Scene,
  cells: CutCells,
  pairs: Uint32Array,
  meetings: Meetings,
  writer: RowWriter,
): Junctions {
  const firstRow = writer.count;
  const junctions = new JunctionWriter(scene, cells, meetings, writer, pairs);
  for (const p of meetings.chosen.filter((point) => !junctions.write(point, false))) junctions.write(p, true);
  return { firstRow, sides: junctions.sides.copy(), measure: junctions.measure.copy() };
}
