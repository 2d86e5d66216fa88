// The resistances that the meshes do not resolve. Adding them to 1/σ makes a coupling both more exact and softer.

import { normalise, vector } from "../../core/vectors.js";
import { edgeOf, type Span, sizeOf } from "./element-geometry.js";
import type { Scene } from "./scene.js";

/**
 * A sheet source puts a kink in the head, which an element's linear function cuts off: it is short by the flux times
 * this depth over k. In a segment the depth is a b / (a + b), with the lengths a and b on both sides of the sheet.
 * Crouzeix–Raviart elements are softer. Their factors make the mean error of the single-fracture problem vanish.
 */
export function kinkDepth({ above, below, interpolated }: Span, dim: number): number {
  const depth = (above * below) / (above + below);
  return dim === 1 ? depth : dim === 2 ? Math.max(0.05 * depth, 0.4 * interpolated) : 0.12 * depth;
}

/** δ uᵀKu, for a unit vector u. */
export function conductanceAlong({ medium }: Scene, element: number, direction: Float64Array): number {
  return medium.crossSection[element] * medium.conductivity(element, direction, direction);
}

const direction = vector(); // Scratch of transmissivity.

/** A measure of how well a segment or triangle conducts along itself: δ k in the direction of its first edge. */
export function transmissivity(scene: Scene, element: number): number {
  return conductanceAlong(scene, element, normalise(edgeOf(scene.elements, element, 1, direction)));
}

/**
 * Per measure, the resistance within a fracture element that is larger than the `patch` of a row. Without it a coarse,
 * poorly conducting fracture would force its linear head on the finer rock. For that, the resistance of as much
 * `rock` (δ k) is always enough.
 */
export function coarseResistance(scene: Scene, element: number, patch: number, rock: number): number {
  const { measure, dim } = scene.elements;
  if (patch >= measure[element]) return 0;
  const size = sizeOf(scene.elements, element);
  const bubble = size ** 2 / ((dim[element] === 1 ? 12 : 36) * transmissivity(scene, element)); // RT0's, for an even source.
  return (1 - patch / measure[element]) * Math.min(bubble, size / rock);
}
