// Rows that make the head continuous where sheets meet (thesis 4.1.5), with the resistance of the kink on each.

import { crossInto, normalise, vector } from "../../core/vectors.js";
import { type Crossings, OVERLAP } from "./crossings.js";
import { edgeOf, Span, sizeOf, triangleNormal } from "./element-geometry.js";
import { onHigher, onLower } from "./points.js";
import { conductanceAlong, kinkDepth, transmissivity } from "./resistance.js";
import type { RowWriter } from "./rows.js";
import type { Barriers } from "./scene.js";
import { MAX_STIFFNESS, type Scene } from "./scene.js";

/** The resistance between sheets that overlap, in units of that along an element. */
const OVERLAP_RESISTANCE = 0.01;

const normal = vector(); // Scratch of kinkResistance.
const span = new Span();

/** Per measure of a junction along `line`, the resistance of the kink that an element's linear function misses there. */
export function kinkResistance(
  scene: Scene,
  element: number,
  line: Float64Array,
  weights: Float64Array,
  at: number,
): number {
  const { elements } = scene;
  if (elements.dim[element] === 1) edgeOf(elements, element, 1, normal);
  else crossInto(triangleNormal(elements, element, normal), line, normal);
  span.measure(elements, element, normalise(normal), weights, at);
  const depth = Math.max(kinkDepth(span, elements.dim[element]) || 0, span.width / MAX_STIFFNESS);
  return depth / conductanceAlong(scene, element, normal);
}

export function writeJunctionRows(scene: Scene, crossings: Crossings, barriers: Barriers, writer: RowWriter): void {
  const { elements } = scene;
  const { holes } = scene.medium;
  const { points, kinds, directions } = crossings;
  const line = vector();
  const resistanceOn = (element: number, at: number, kind: number): number =>
    kind === OVERLAP
      ? (OVERLAP_RESISTANCE * sizeOf(elements, element) ** 2) / transmissivity(scene, element)
      : kinkResistance(scene, element, line, points.weights.data, at);
  for (let p = 0; p < points.count; p++) {
    const [a, b, kind] = [points.lower.data[p], points.higher.data[p], kinds.data[p]];
    if (barriers.isHidden(a, b) || (holes && holes[a] === holes[b])) continue;
    for (let axis = 0; axis < 3; axis++) line[axis] = directions.data[3 * p + axis];
    const kinks = resistanceOn(a, onLower(p), kind) + resistanceOn(b, onHigher(p), kind);
    const weight = points.measure.data[p] / (kinks + barriers.junctionResistance(a, b, kind));
    if (!(weight > 0)) continue; // Also a line so short that rounding has taken its direction.
    writer.addGap(points, p, 1);
    writer.endRow(weight);
  }
}
