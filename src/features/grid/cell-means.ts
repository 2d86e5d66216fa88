// Means of a field over the cells of a grid. A kink or a jump inside a cell is found by comparing two rules of
// degree three, of which one looks at the corners, and is resolved by halving.

import type { Grid } from "../../../meshes/grid.js";
import type { FieldsByLabel, Sites } from "../../domain/sites.js";
import { scalarAt } from "../../problem/fields/evaluate.js";
import { type Field, newSite } from "../../problem/fields/field.js";

const GAUSS_OFFSET = 0.5 / Math.sqrt(3);
/** Of the difference between the rules, over the field's greatest value. */
const TOLERANCE = 1e-6;
/** Halving ends at about this many boxes in all, which bounds the cost of a rough field. */
const MAX_BOXES = 2 ** 20;

/** Replaces the values at the centres of the first cells, which are the grid's, by means. Only formulas are averaged. */
export function averageOverCells(
  grid: Grid,
  cells: Sites,
  fields: FieldsByLabel,
  time: number,
  means: Float64Array,
): void {
  if (!fields.some((field) => field?.isFormula && !field.isUniform)) return;
  const { dim, step, count } = grid;
  const [centre, site] = [newSite(time), newSite(time)];
  const tolerance = TOLERANCE * means.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const depth = Math.ceil(Math.log2(MAX_BOXES / count) / dim);
  const corners = 1 << dim;
  const offset = (corner: number, axis: number): number =>
    axis >= dim ? 0 : corner & (1 << axis) ? step[axis] : -step[axis];
  const valueAt = (field: Field, x: number, y: number, z: number, isChecked: boolean): number => {
    site.x = x;
    site.y = y;
    site.z = z;
    return isChecked ? scalarAt(field, site) : field.at(site);
  };
  const around = (field: Field, x: number, y: number, z: number, reach: number, isChecked: boolean): number => {
    let sum = 0;
    for (let k = 0; k < corners; k++) {
      sum += valueAt(field, x + reach * offset(k, 0), y + reach * offset(k, 1), z + reach * offset(k, 2), isChecked);
    }
    return sum / corners;
  };
  const meanOf = (field: Field, x: number, y: number, z: number, level: number): number => {
    const size = 2 ** -level;
    const gauss = around(field, x, y, z, GAUSS_OFFSET * size, true);
    if (level >= depth) return gauss;
    const simpson = (around(field, x, y, z, size / 2, false) + 2 * valueAt(field, x, y, z, false)) / 3;
    if (Math.abs(gauss - simpson) <= tolerance) return gauss;
    let sum = 0;
    for (let k = 0, reach = size / 4; k < corners; k++) {
      sum += meanOf(field, x + reach * offset(k, 0), y + reach * offset(k, 1), z + reach * offset(k, 2), level + 1);
    }
    return sum / corners;
  };
  for (let cell = 0; cell < count * grid.compartments; cell++) {
    const field = fields[cells.labels[cell]];
    if (!field?.isFormula || field.isUniform) continue;
    const { x, y, z } = cells.at(cell, centre);
    means[cell] = meanOf(field, x, y, z, 0);
  }
}
