// `diff_m` by element, as a tensor that the hybrid scheme can invert.
import { cross, dot, minus, plusScaled, unit, type Vector, vectorAt } from "../../../core/vectors.js";
import { type Elements, SIDES } from "../../../meshes/elements.js";
import { TENSOR } from "../../../solvers/schemes/simplex/materials.js";
import { atElement } from "../../domain/meshes/element-sites.js";
import { tensorAt } from "../../problem/fields/evaluate.js";
import { type Field, newSite } from "../../problem/fields/field.js";

/** The share of its largest entry that is added to the diagonal, as the tensor may be singular. */
const MIN_DIFFUSION = 1e-6;

/** The direction of a segment, or the normal of a triangle. */
function axisOf({ mesh, nodes, dim }: Elements, e: number): Vector {
  const edge = (i: number): Vector =>
    minus(vectorAt(mesh.xyz, nodes[SIDES * e + i]), vectorAt(mesh.xyz, nodes[SIDES * e]));
  return unit(dim[e] === 1 ? edge(1) : cross(edge(1), edge(2)));
}

/** Removes the entries that tie a direction to those across it, so that inverting leaves the part within an element alone. */
function decoupled(rows: readonly number[], axis: Vector): number[] {
  const image = vectorAt(
    [0, 1, 2].map((i) => dot(vectorAt(rows, i), axis)),
    0,
  );
  const across = plusScaled(image, -dot(image, axis), axis);
  return rows.map(
    (value, k) => value - across[Math.floor(k / 3)] * axis[k % 3] - axis[Math.floor(k / 3)] * across[k % 3],
  );
}

/** `field` has nine components. */
export function molecularTensors(elements: Elements, field: Field, time: number): Float64Array {
  const [values, site] = [new Float64Array(TENSOR * elements.count), newSite(time)];
  for (let e = 0; e < elements.count; e++) {
    atElement(elements, e, site);
    const given = Array.from({ length: 9 }, (_, k) => field.at(site, k));
    const largest = Math.max(...given.map(Math.abs));
    if (largest === 0) continue;
    const rows = elements.dim[e] === 3 ? given : decoupled(given, axisOf(elements, e));
    const at: Field["at"] = (_, k = 0) => rows[k] + (k % 4 === 0 ? MIN_DIFFUSION * largest : 0);
    tensorAt({ ...field, at }, site, values, TENSOR * e);
  }
  return values;
}
