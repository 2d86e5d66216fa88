// Warnings of the places where water gets past a barrier, although the user may expect it not to.

import { indicesWhere } from "../../core/arrays.js";
import { dot3, vector } from "../../core/vectors.js";
import { elementOf, SIDES } from "../../meshes/elements.js";
import type { Contrast } from "./contrast.js";
import { Barycentric, normalWithin } from "./element-geometry.js";
import { onHigher, type Points } from "./points.js";
import { warn } from "./report.js";
import type { Scene } from "./scene.js";

/** A leak is worth a warning if the fracture resists like this many elements of rock. */
const OVERLOOKED_BLOCKAGE = 30;
/** The cosine from which a barrier lies along a side. */
const PARALLEL = 0.999;

export function isTight({ sheets }: Scene, contrast: Contrast, element: number): boolean {
  return contrast.blockage[sheets.of[element]] > OVERLOOKED_BLOCKAGE;
}

/** `isChosen` tells the sheets across which the head was to jump. */
export function warnOfBypasses(scene: Scene, contrast: Contrast, points: Points, isChosen?: Uint8Array): void {
  const { elements, sheets, options } = scene;
  const tight = indicesWhere(elements.first[3], (e) => isTight(scene, contrast, e));
  const bypassing = bypassed(scene, points);
  const isInside = new Uint8Array(sheets.count);
  for (let p = 0; p < points.count; p++) if (points.sides.data[p] === 2) isInside[sheets.of[points.lower.data[p]]] = 1;
  const isOverlooked = (e: number): boolean =>
    isInside[sheets.of[e]] === 1 && !isChosen?.[sheets.of[e]] && !(scene.medium.radius[e] > 0);
  warn(scene, tight.filter(isOverlooked), (names) =>
    options.like
      ? `${names} became a barrier after the start, but the head stays continuous across it: use coupling: cut`
      : `The coupling ${scene.method} lets water pass freely across ${names}, which would hold it back: use auto or cut`,
  );
  warn(
    scene,
    tight.filter((wall) => isPiercedAtNodes(scene, contrast, wall)),
    (names) =>
      `Water passes the barrier ${names} in fractures that share its nodes: to have them cut, mesh them apart from it`,
  );
  warn(
    scene,
    bypassing,
    (names) =>
      `The barrier ${names} lies on a boundary whose condition acts on the rock directly: use a robin condition instead`,
  );
}

/** Whether a wall shares a side with two elements of a fracture that it would cut. */
function isPiercedAtNodes({ elements, faces }: Scene, contrast: Contrast, wall: number): boolean {
  const { start, items } = faces.sidesOn;
  return faces.ofSide.subarray(SIDES * wall, SIDES * wall + elements.dim[wall] + 1).some((face) => {
    if (start[face + 1] - start[face] < 4 || faces.elementOn[face] >= 0) return false;
    return (
      items.subarray(start[face], start[face + 1]).filter((side) => contrast.cuts(wall, elementOf(side))).length >= 2
    );
  });
}

/** The tight elements on outer sides that have a condition. */
function bypassed({ elements, medium, options }: Scene, points: Points): number[] {
  if (!points.sides.view().includes(1)) return [];
  const held = new Set(options.boundarySides?.flatMap((sides) => [...sides]));
  const barycentric = new Barycentric(elements);
  const normal = vector();
  const found: number[] = [];
  for (let p = 0; p < points.count; p++) {
    if (points.sides.data[p] === 2) continue;
    const [lower, host] = [points.lower.data[p], points.higher.data[p]];
    const weights = points.weights.data.subarray(onHigher(p), onHigher(p) + elements.dim[host] + 1);
    const i = weights.indexOf(Math.min(...weights));
    if (!held.has(SIDES * host + i)) continue;
    const inward = barycentric.load(host).gradients[i];
    // Of a barrier that only ends on the boundary, a thin piece may lie within reach of it.
    if (Math.abs(dot3(normalWithin(elements, lower, host, normal), inward)) * barycentric.height(i) < PARALLEL)
      continue;
    const rock = medium.crossSection[host] * medium.conductivity(host, inward, inward) * barycentric.height(i);
    if (rock > medium.exchangeOf(lower, host)) found.push(lower);
  }
  return found;
}
