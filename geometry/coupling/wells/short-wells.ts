// A well that is shorter than its elements are wide draws like a point, and not radially as its index assumes.

import { crossInto, normalise, vector } from "../../../core/vectors.js";
import { cornerOf, elementOf } from "../../../meshes/elements.js";
import { Locator } from "../../locate.js";
import { freeSides } from "../crossings.js";
import { edgeOf, pointAt, Span } from "../element-geometry.js";
import { onHigher, type Points } from "../points.js";
import { warn } from "../report.js";
import type { Scene } from "../scene.js";

/** A well is short below this share of the width. Both count as divided by √K in their direction. */
const SHORT = 0.5;

/** `screens` are the pieces of the wells in tetrahedra. A well that runs from wall to wall draws radially at any length. */
export function warnOfShortWells(scene: Scene, screens: Points): void {
  const { elements, sheets, medium } = scene;
  const [shares, span] = [new Float64Array(sheets.count), new Span()];
  const [axis, across, third] = [vector(), vector(), vector()];
  for (let p = 0; p < screens.count; p++) {
    const [well, host] = [screens.lower.data[p], screens.higher.data[p]];
    normalise(edgeOf(elements, well, 1, axis));
    normalise(crossInto(axis, Float64Array.from(Math.abs(axis[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]), across));
    const scaled = (length: number, u: Float64Array): number => length / Math.sqrt(medium.conductivity(host, u, u));
    const widths = [across, crossInto(axis, across, third)].map((u) =>
      scaled(span.measure(elements, host, u, screens.weights.data, onHigher(p)).width, u),
    );
    shares[sheets.of[well]] += scaled(screens.measure.data[p], axis) / Math.min(...widths);
  }
  const tips = freeSides(scene, 1).filter((side) => {
    const share = shares[sheets.of[elementOf(side)]];
    return share > 0 && share < SHORT;
  });
  if (tips.length === 0) return;
  const [locator, beyond] = [new Locator(elements.sets[3]), vector()];
  const endsInRock = (side: number): boolean => {
    pointAt(elements, elementOf(side), cornerOf(side) === 0 ? [-0.05, 1.05] : [1.05, -0.05], 0, beyond);
    return locator.nearest(beyond[0], beyond[1], beyond[2], 0) >= 0;
  };
  warn(
    scene,
    tips.filter(endsInRock).map(elementOf),
    (names) =>
      `The well ${names} is much shorter than the elements around it, so its index is unreliable: nest a finer block around it, or give accuracy`,
  );
}
