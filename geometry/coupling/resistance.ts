// The resistances that the meshes do not resolve. Adding them to 1/σ makes a coupling both more exact and softer.

import { crossInto, normalise, vector } from "../../core/vectors.js";
import { edgeOf, type Span, sizeOf, triangleNormal } from "./element-geometry.js";
import type { Scene } from "./scene.js";

/**
 * Triangles and tetrahedra (Crouzeix–Raviart elements) follow a kink better than a segment does, so they miss only a
 * share of its depth. The shares are fitted so that the mean error of the single-fracture problem vanishes.
 */
const KINK_SHARE = { triangleMin: 0.05, triangleInterpolated: 0.4, tetrahedron: 0.12 } as const;

/**
 * A fracture that feeds the rock with the flux q puts a kink in the head, which an element's linear function cuts off:
 *
 *          /\        the head
 *         /  \
 *        /____\      the linear function, lower at the fracture by q × depth / k
 *        | a| b|
 *
 * In a segment the depth is a b / (a + b), with the lengths a and b on the two sides of the fracture.
 */
export function kinkDepth({ above, below, interpolated }: Span, dim: number): number {
  const depth = (above * below) / (above + below);
  if (dim === 1) return depth;
  if (dim === 2) return Math.max(KINK_SHARE.triangleMin * depth, KINK_SHARE.triangleInterpolated * interpolated);
  return KINK_SHARE.tetrahedron * depth;
}

/** δ uᵀKu, for a unit vector u. */
export function conductanceAlong({ medium }: Scene, element: number, direction: Float64Array): number {
  return medium.crossSection[element] * medium.conductivity(element, direction, direction);
}

const [along, across] = [vector(), vector()]; // Scratch of transmissivity.

/** How well a segment or triangle conducts along itself: δ times the mean of its tensor over the directions within it. */
export function transmissivity(scene: Scene, element: number): number {
  const { elements } = scene;
  const first = conductanceAlong(scene, element, normalise(edgeOf(elements, element, 1, along)));
  if (elements.dim[element] === 1) return first;
  return (
    (first + conductanceAlong(scene, element, crossInto(triangleNormal(elements, element, across), along, across))) / 2
  );
}

/**
 * Per measure, the resistance within a fracture element that is larger than the `patch` of a row. Without it a coarse,
 * poorly conducting fracture would force its linear head on the finer rock. It is capped at the resistance of a layer
 * of `rock` (δ k) as thick as the element is large, which already prevents that.
 */
export function coarseResistance(scene: Scene, element: number, patch: number, rock: number): number {
  const { measure, dim } = scene.elements;
  if (patch >= measure[element]) return 0;
  const size = sizeOf(scene.elements, element);
  const bubble = size ** 2 / ((dim[element] === 1 ? 12 : 36) * transmissivity(scene, element)); // RT0's, for an even source.
  return (1 - patch / measure[element]) * Math.min(bubble, size / rock);
}
