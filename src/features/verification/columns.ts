import { centroidOf } from "../../../meshes/measure.js";
import { type Mesh, simplices, topDim } from "../../../meshes/mesh.js";

/** A scalar field of a result on the cells of its highest dimension, with their centroids along an axis, ascending. */
export function profileOf(mesh: Mesh, name: string, axis: number): { at: number; value: number }[] {
  const dim = topDim(mesh);
  const values = mesh.fields.find((field) => field.name === name)?.values[dim] ?? [];
  const centre = new Float64Array(3);
  return Array.from(values, (value, cell) => {
    centroidOf(simplices(mesh, dim), cell, centre);
    return { at: centre[axis], value };
  }).sort((one, other) => one.at - other.at);
}

/** The least and the greatest of the values. */
export function rangeOf(values: Iterable<number>): [number, number] {
  const range: [number, number] = [Infinity, -Infinity];
  for (const value of values) [range[0], range[1]] = [Math.min(range[0], value), Math.max(range[1], value)];
  return range;
}
