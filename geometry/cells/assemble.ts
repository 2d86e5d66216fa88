// The last step of the cut: the sides become polyhedra.

import { gather, groupBy, List, range } from "../../core/arrays.js";
import { vector } from "../../core/vectors.js";
import type { Elements } from "../../meshes/elements.js";
import { SIDES, sideMeasure } from "../../meshes/elements.js";
import type { Faces } from "../../meshes/faces.js";
import { Barycentric, sizeOf } from "../coupling/element-geometry.js";
import type { Cutters } from "./cutters.js";
import { joinColumns } from "./cutters.js";
import type { CutCells, Walls } from "./polyhedra.js";
import { Metric, valueAt } from "./polytope.js";
import type { SubFaceTable } from "./sub-faces.js";
import { JOIN, SubFaceList, sideNormal } from "./sub-faces.js";

/** A sub-cell that is thinner than this share of its element is made by rounding, and is left out. */
const MIN_THICKNESS = 1e-9;

/** The sides of the polyhedra's elements that no cut splits. `faceOf` receives their faces. */
function wholeSides(
  elements: Elements,
  faces: Faces,
  cutters: Cutters,
  table: SubFaceTable,
  faceOf: List<Uint32Array>,
): SubFaceTable {
  const IS_POLYHEDRON = 1 << SIDES;
  const marks = new Uint8Array(elements.count); // And a bit for each side that is split.
  table.element.forEach((e, k) => {
    marks[e] |= IS_POLYHEDRON | (table.corner[k] < 0 ? 0 : 1 << table.corner[k]);
  });
  const out = new SubFaceList();
  const [barycentric, centre] = [new Barycentric(elements), new Float64Array(SIDES)];
  for (let e = 0; e < elements.count; e++) {
    const dim = elements.dim[e];
    for (let corner = 0; marks[e] > 0 && corner <= dim; corner++) {
      if (marks[e] & (1 << corner)) continue;
      for (let i = 0; i < SIDES; i++) centre[i] = i <= dim && i !== corner ? 1 / dim : 0;
      let mask = 0;
      for (let k = cutters.start[e]; k < cutters.start[e + 1]; k++)
        if (valueAt(cutters.values, SIDES * k, centre, 0) > 0) mask |= 1 << (k - cutters.start[e]);
      const beside = { element: e, mask, corner, normal: sideNormal(barycentric.load(e), corner) };
      out.addOpen([beside], sideMeasure(elements, SIDES * e + corner), centre);
      faceOf.push(faces.ofSide[SIDES * e + corner]);
    }
  }
  return out.table;
}

class PolyhedronList {
  readonly element = new List(Uint32Array);
  readonly mask = new List(Uint32Array);
  readonly measure = new List(Float64Array);
  readonly centre = new List(Float64Array);
  readonly start = new List(Uint32Array);
  /** By side: its row in the table. */
  readonly row = new List(Uint32Array);
  readonly weight: Float64Array;
  readonly gradient: Float64Array;
  private readonly metric: Metric;
  private readonly offset = vector();
  private readonly closure = vector();
  private readonly centroid = new Float64Array(SIDES);

  constructor(
    private readonly elements: Elements,
    private readonly table: SubFaceTable,
  ) {
    this.metric = new Metric(elements);
    this.weight = new Float64Array(table.element.length);
    this.gradient = new Float64Array(3 * table.element.length);
    this.start.push(0);
  }

  /** The volume of the pyramid on a side, with its apex at a point. */
  private pyramid(row: number, dim: number, apex: Float64Array, at: number): number {
    const { centre, normal, measure } = this.table;
    const offset = this.metric.between(apex, at, centre, SIDES * row, this.offset);
    return (
      (measure[row] *
        (offset[0] * normal[3 * row] + offset[1] * normal[3 * row + 1] + offset[2] * normal[3 * row + 2])) /
      dim
    );
  }

  /** The volume and the centroid follow from the sides by the divergence theorem. */
  add(e: number, rows: Uint32Array): void {
    const { table, centroid, closure, weight, gradient } = this;
    const dim = this.elements.dim[e];
    const apex = SIDES * rows[0];
    this.metric.load(e);
    let [volume, largest] = [0, 0];
    centroid.fill(0);
    for (const row of rows) {
      const part = this.pyramid(row, dim, table.centre, apex);
      volume += part;
      largest = Math.max(largest, table.measure[row]);
      for (let i = 0; i < SIDES; i++) centroid[i] += part * (table.centre[SIDES * row + i] - table.centre[apex + i]);
    }
    if (rows.length <= dim || !(volume > MIN_THICKNESS * largest * sizeOf(this.elements, e))) return;
    for (let i = 0; i < SIDES; i++) centroid[i] = table.centre[apex + i] + (dim * centroid[i]) / ((dim + 1) * volume);
    const first = this.row.length;
    let sum = 0;
    closure.fill(0);
    for (const row of rows) {
      const side = this.row.length;
      this.row.push(row);
      weight[side] = Math.max(0, this.pyramid(row, dim, centroid, 0));
      sum += weight[side];
      for (let axis = 0; axis < 3; axis++) {
        gradient[3 * side + axis] = (table.measure[row] * table.normal[3 * row + axis]) / volume;
        closure[axis] += gradient[3 * side + axis];
      }
    }
    for (let side = first; side < this.row.length; side++) {
      weight[side] /= sum;
      // A constant must have no gradient even in a thin cell, which magnifies the rounding of its sides.
      for (let axis = 0; axis < 3; axis++) gradient[3 * side + axis] -= weight[side] * closure[axis];
    }
    this.element.push(e);
    this.mask.push(table.mask[rows[0]]);
    this.measure.push(volume);
    for (const coordinate of centroid) this.centre.push(coordinate);
    this.start.push(this.row.length);
  }
}

/** A pair of which one sub-cell was left out is a closed wall of the other. */
function wallsOf(table: SubFaceTable, sideOfRow: Int32Array): Walls {
  const [sides, start, pieces] = [new List(Uint32Array), new List(Uint32Array), new List(Uint32Array)];
  start.push(0);
  for (let row = 0, pair = 0, piece = 0; row < table.join.length; row++) {
    if (table.join[row] !== JOIN.firstWall) continue;
    const end = piece + table.pieceCount[pair++];
    if (sideOfRow[row] >= 0 && sideOfRow[row + 1] >= 0) {
      sides.push(sideOfRow[row]);
      sides.push(sideOfRow[row + 1]);
      for (; piece < end; piece++) pieces.push(piece);
      start.push(pieces.length);
    }
    piece = end;
  }
  return {
    sides: sides.copy(),
    start: start.copy(),
    element: gather(table.pieceElement, pieces.view()),
    measure: gather(table.pieceMeasure, pieces.view()),
    weights: gather(table.pieceWeights, pieces.view(), SIDES),
  };
}

/** The first of `tables` has the sides on contacts. */
export function assembleCells(
  elements: Elements,
  faces: Faces,
  cutters: Cutters,
  tables: readonly SubFaceTable[],
): CutCells {
  const splitOnes = joinColumns([new SubFaceList().table, ...tables]);
  const faceOfRow = new List(Uint32Array);
  let faceCount = faces.count;
  for (const join of splitOnes.join) faceOfRow.push(join === JOIN.sameFace ? faceCount - 1 : faceCount++);
  const table = joinColumns([splitOnes, wholeSides(elements, faces, cutters, splitOnes, faceOfRow)]);
  const { start, items } = groupBy(table.element, elements.count);
  const list = new PolyhedronList(elements, table);
  for (let e = 0; e < elements.count; e++) {
    if (start[e] === start[e + 1]) continue;
    const rows = items.subarray(start[e], start[e + 1]).sort((a, b) => table.mask[a] - table.mask[b] || a - b);
    for (let from = 0, to = 1; from < rows.length; from = to++) {
      while (to < rows.length && table.mask[rows[to]] === table.mask[rows[from]]) to++;
      list.add(e, rows.subarray(from, to));
    }
  }
  const [rows, hosts] = [list.row.view(), list.element.view()];
  let cellCount = elements.count;
  const cell = hosts.map((e, p) => (p > 0 && hosts[p - 1] === e ? cellCount++ : e));
  const [element, measure] = [range(cellCount), new Float64Array(cellCount)];
  const [ofCell, owner] = [new Int32Array(cellCount).fill(-1), new Uint32Array(rows.length)];
  measure.set(elements.measure);
  cell.forEach((c, p) => {
    element[c] = hosts[p];
    measure[c] = list.measure.data[p];
    ofCell[c] = p;
    owner.fill(p, list.start.data[p], list.start.data[p + 1]);
  });
  const sideOfRow = new Int32Array(table.element.length).fill(-1);
  for (let side = 0; side < rows.length; side++) sideOfRow[rows[side]] = side;
  return {
    ...{ element, measure, ofCell, cell, owner, cutters, faceCount },
    first: groupBy(hosts, elements.count).start,
    mask: list.mask.copy(),
    centre: list.centre.copy(),
    start: list.start.copy(),
    sideMeasure: gather(table.measure, rows),
    sideCentre: gather(table.centre, rows, SIDES),
    weight: list.weight.subarray(0, rows.length),
    gradient: list.gradient.subarray(0, 3 * rows.length),
    corner: gather(table.corner, rows),
    face: gather(faceOfRow.view(), rows),
    isOnContact: Uint8Array.from(rows, (row) => +(row < tables[0].join.length)),
    walls: wallsOf(table, sideOfRow),
  };
}
