// A well that runs into a prescribed head draws most from the part of that boundary which is nearest. A side has one head
// and an even flux, so a well that gets no further from it than the side is wide has the wrong rate.

import { groupBy } from "../../../core/arrays.js";
import { crossInto, dot3, normalise, vector } from "../../../core/vectors.js";
import { elementOf, SIDES, sideMeasure, sideNode } from "../../../meshes/elements.js";
import { sideNormal } from "../../cells/sub-faces.js";
import { freeSides } from "../crossings.js";
import { Barycentric, edgeOf } from "../element-geometry.js";
import type { Points } from "../points.js";
import { warn } from "../report.js";
import type { Scene } from "../scene.js";

/** In widths of the side. A slanted well was 5 % under Thiem's rate at a depth of 1.2, and 2.6 % at 2.4. */
const DEEP = 2;
/** A well within this sine of a side runs along it, and its mirror image serves. */
const ALONG = 0.02;

/** `screens` are the pieces of the wells in tetrahedra. Lengths count as divided by √K in their direction. */
export function warnOfHeldEnds(scene: Scene, screens: Points): void {
  const { elements, sheets, medium, reach } = scene;
  const isHeld = new Set(scene.options.headSides?.flatMap((sides) => [...sides]));
  if (isHeld.size === 0) return;
  const [wells, hosts] = [screens.lower.view(), screens.higher.view()];
  const { start, items } = groupBy(
    wells.map((well) => sheets.of[well]),
    sheets.count,
  );
  const [barycentric, weights, axis] = [new Barycentric(elements), new Float64Array(SIDES), vector()];
  const sineOf = (well: number, normal: Float64Array): number =>
    Math.abs(dot3(normalise(edgeOf(elements, well, 1, axis)), normal));
  const isShallow = (pieces: Uint32Array, host: number, corner: number, normal: Float64Array): boolean => {
    const root = (e: number, u: Float64Array): number => Math.sqrt(medium.conductivity(e, u, u));
    const depth = pieces.reduce(
      (sum, p) => sum + (screens.measure.data[p] * sineOf(wells[p], normal)) / root(hosts[p], normal),
      0,
    );
    const u = normalise(crossInto(normal, barycentric.gradients[(corner + 1) % SIDES], vector()));
    const along = root(host, u) * root(host, crossInto(normal, u, vector()));
    return depth < DEEP * Math.sqrt((2 * sideMeasure(elements, SIDES * host + corner)) / along);
  };
  const tips = freeSides(scene, 1).filter((tip) => {
    const well = elementOf(tip);
    const pieces = items.subarray(start[sheets.of[well]], start[sheets.of[well] + 1]);
    return pieces.some((p) => {
      if (wells[p] !== well || medium.wallResistance(well) === Infinity) return false;
      barycentric.load(hosts[p]).weigh(elements.mesh.xyz, 3 * sideNode(elements, tip, 0), weights);
      return weights.some((weight, i) => {
        if (!isHeld.has(SIDES * hosts[p] + i) || weight * barycentric.height(i) > reach) return false;
        const normal = Float64Array.from(sideNormal(barycentric, i));
        return sineOf(well, normal) > ALONG && isShallow(pieces, hosts[p], i, normal);
      });
    });
  });
  warn(
    scene,
    tips.map(elementOf),
    (names) =>
      `The well ${names} ends on a prescribed head whose sides are wide for its depth, so its rate is unreliable: refine near it, or case its end with exchange: 0`,
  );
}
