import { normalise, vector } from "../../../core/vectors.js";
import { edgeOf, normalWithin } from "../../../geometry/coupling/element-geometry.js";
import type { Elements } from "../../../meshes/elements.js";

/** Entries of a symmetric tensor: xx, yy, zz, xy, yz, xz. */
export const TENSOR = 6;

/** The data of each element. */
export interface Materials {
  /** `TENSOR` entries an element, positive definite. */
  readonly conductivity: Float64Array;
  /** δ: the aperture of a fracture, the area of a channel, the thickness of a planar model. */
  readonly crossSection: Float64Array;
  /** Across a fracture or channel; NaN stands for nᵀKn. */
  readonly normalConductivity: Float64Array;
  /** σ of each side; NaN stands for that of thesis section 3.1.1. */
  readonly exchange: Float64Array;
  /** A factor on σ: σ₃₂ and σ₂₁ of the thesis. */
  readonly exchangeFactor?: Float64Array;
  /** 1 for the segments of drains. */
  readonly isDrain?: Uint8Array;
}

/** σ of one wall of an element against a cell with this cross-section: 2 kₙ δ_higher² / δ, unless it is given. */
export function wallCoefficient(
  elements: Elements,
  materials: Materials,
  lower: number,
  higherSection: number,
  higher = -1,
): number {
  const { exchange, crossSection } = materials;
  const factor = materials.exchangeFactor?.[lower] ?? 1;
  if (!Number.isNaN(exchange[lower])) return factor * exchange[lower];
  const across = normalConductivityOf(elements, materials, lower, higher);
  return (factor * 2 * across * higherSection ** 2) / crossSection[lower];
}

/** The same against an element of a higher dimension. */
export function exchangeOf(elements: Elements, materials: Materials, lower: number, higher: number): number {
  return wallCoefficient(elements, materials, lower, materials.crossSection[higher], higher);
}

/** uᵀKv */
export function conductivityAlong(
  { conductivity: k }: Materials,
  element: number,
  u: Float64Array,
  v: Float64Array,
): number {
  const at = TENSOR * element;
  return (
    u[0] * (k[at] * v[0] + k[at + 3] * v[1] + k[at + 5] * v[2]) +
    u[1] * (k[at + 3] * v[0] + k[at + 1] * v[1] + k[at + 4] * v[2]) +
    u[2] * (k[at + 5] * v[0] + k[at + 4] * v[1] + k[at + 2] * v[2])
  );
}

const direction = vector(); // Scratch of normalConductivityOf.

/** nᵀKn. A segment's normal lies in the triangle `higher`; without one, the mean over its normals is taken. */
export function normalConductivityOf(elements: Elements, materials: Materials, element: number, higher = -1): number {
  if (!Number.isNaN(materials.normalConductivity[element])) return materials.normalConductivity[element];
  const k = materials.conductivity;
  const at = TENSOR * element;
  if (k[at] === k[at + 1] && k[at] === k[at + 2] && k[at + 3] === 0 && k[at + 4] === 0 && k[at + 5] === 0) return k[at];
  if (elements.dim[element] === 2 || elements.dim[higher] === 2) {
    return conductivityAlong(materials, element, normalWithin(elements, element, higher, direction), direction);
  }
  const along = conductivityAlong(materials, element, normalise(edgeOf(elements, element, 1, direction)), direction);
  return (k[at] + k[at + 1] + k[at + 2] - along) / 2;
}

/** 3 / trace K⁻¹ of each element. */
export function harmonicConductivities({ conductivity: k }: Materials): Float64Array {
  const means = new Float64Array(k.length / TENSOR);
  for (let e = 0, at = 0; e < means.length; e++, at += TENSOR) {
    const [xx, yy, zz, xy, yz, xz] = [k[at], k[at + 1], k[at + 2], k[at + 3], k[at + 4], k[at + 5]];
    const determinant = xx * (yy * zz - yz * yz) + xy * (yz * xz - xy * zz) + xz * (xy * yz - xz * yy);
    means[e] = (3 * determinant) / (yy * zz - yz * yz + xx * zz - xz * xz + xx * yy - xy * xy);
  }
  return means;
}
