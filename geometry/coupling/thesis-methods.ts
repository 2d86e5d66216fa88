// The four couplings of thesis section 4.1. They take the head as continuous across the fracture.

import { type Degree, onLower, type Points } from "./points.js";
import type { RowWriter } from "./rows.js";
import type { CouplingRule, Scene } from "./scene.js";

/** The points of one fracture element K, with their conductances: σ of both sides times their measure. */
interface Patch {
  readonly points: Points;
  readonly from: number;
  readonly conductances: Float64Array;
  readonly dim: number;
}

interface ThesisMethod {
  readonly degree: Degree;
  write(patch: Patch, writer: RowWriter): void;
}

export interface ThesisRule extends CouplingRule {
  readonly method: ThesisMethod;
}

function ruleOf(method: ThesisMethod): ThesisRule {
  return {
    method,
    partition: "none",
    hasShunts: false,
    degree: () => method.degree,
    write: (scene, points, _barriers, writer) => writeThesisRows(scene, points, method, writer),
  };
}

export const THESIS_RULES = {
  "direct-p0": ruleOf({ degree: 1, write: directP0 }),
  "direct-p1": ruleOf({ degree: 2, write: directP1 }),
  "mortar-p0": ruleOf({ degree: 1, write: mortarP0 }),
  "mortar-p1": ruleOf({ degree: 2, write: mortarP1 }),
} as const;

export function thesisMethod(name: string): ThesisMethod | undefined {
  return Object.entries(THESIS_RULES).find(([known]) => known === name)?.[1].method;
}

export function writeThesisRows(
  { elements, medium }: Scene,
  points: Points,
  method: ThesisMethod,
  writer: RowWriter,
): void {
  const { lower, higher, measure, sides, count } = points;
  const all = measure.view().map((part, p) => part * sides.data[p] * medium.exchangeOf(lower.data[p], higher.data[p]));
  for (let from = 0, to = 0; from < count; from = to) {
    while (to < count && lower.data[to] === lower.data[from]) to++;
    const conductances = all.subarray(from, to);
    if (conductances[0] > 0) method.write({ points, from, conductances, dim: elements.dim[lower.data[from]] }, writer);
  }
}

function directP0({ points, from, conductances }: Patch, writer: RowWriter): void {
  conductances.forEach((conductance, k) => {
    writer.addMean(points.lower.data[from], 1);
    writer.addMean(points.higher.data[from + k], -1);
    writer.endRow(conductance);
  });
}

function directP1({ points, from, conductances }: Patch, writer: RowWriter): void {
  conductances.forEach((conductance, k) => {
    writer.addGap(points, from + k, 1);
    writer.endRow(conductance);
  });
}

function mortarP0({ points, from, conductances }: Patch, writer: RowWriter): void {
  const total = conductances.reduce((sum, conductance) => sum + conductance);
  writer.addMean(points.lower.data[from], 1);
  for (let k = 0; k < conductances.length; k++) writer.addMean(points.higher.data[from + k], -conductances[k] / total);
  writer.endRow(total);
}

/** A row for each of the orthogonal linear functions on the covered part of K. The first is the constant. */
function mortarP1({ points, from, conductances, dim }: Patch, writer: RowWriter): void {
  const product = (u: Float64Array, v: Float64Array): number =>
    conductances.reduce((sum, w, k) => sum + w * u[k] * v[k], 0);
  const basis: Float64Array[] = [];
  for (let i = 0; i <= dim; i++) {
    const values = conductances.map((_, k) => (i === 0 ? 1 : points.weights.data[onLower(from + k) + i]));
    for (const earlier of basis) {
      const part = product(values, earlier) / product(earlier, earlier);
      for (let k = 0; k < values.length; k++) values[k] -= part * earlier[k];
    }
    const square = product(values, values);
    if (i > 0 && square < 1e-12 * product(basis[0], basis[0])) continue; // Only a sliver of K is covered.
    basis.push(values);
    for (let k = 0; k < values.length; k++) writer.addGap(points, from + k, (conductances[k] * values[k]) / square);
    writer.endRow(square);
  }
}
