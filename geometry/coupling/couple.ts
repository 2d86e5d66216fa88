// Couples all elements that meet without matching.
import type { Elements } from "../../meshes/elements.js";
import { type Faces, faceUnder } from "../../meshes/faces.js";
import { boundsOf } from "../../meshes/measure.js";
import { Contrast } from "./contrast.js";
import { findCrossings } from "./crossings.js";
import { sizeOf } from "./element-geometry.js";
import { Jumps } from "./jump/jumps.js";
import { writeJunctionRows } from "./junctions.js";
import { COUPLING_RULES, type CouplingMethod } from "./methods.js";
import { findOverlaps, looseElements } from "./overlaps.js";
import type { Points } from "./points.js";
import { describeMethods } from "./report.js";
import { RowWriter } from "./rows.js";
import type { Coupling, CouplingOptions, Medium, Scene } from "./scene.js";
import { findSheets } from "./sheets.js";
import { writeWellRows } from "./wells.js";

/** 1e-5 of the model's diagonal, but at most a hundredth of the mean size of its segments and triangles. */
function defaultReach(elements: Elements): number {
  const [x, y, z, ...far] = boundsOf(elements.mesh.xyz);
  let sizes = 0;
  for (let e = 0; e < elements.first[3]; e++) sizes += sizeOf(elements, e);
  return Math.min(1e-5 * Math.hypot(far[0] - x, far[1] - y, far[2] - z), (0.01 * sizes) / elements.first[3] || 0);
}

export function sceneOf(
  elements: Elements,
  faces: Faces,
  medium: Medium,
  options: CouplingOptions & { readonly method?: CouplingMethod },
): Scene {
  const { method = "auto" } = options;
  const reach = options.attachDistance ?? defaultReach(elements);
  const sheets = findSheets(elements, faces);
  return {
    elements,
    faces,
    sheets,
    medium,
    reach,
    method,
    rule: COUPLING_RULES[method],
    options: { ...options, joined: { elements, faces } },
  };
}

export function coupleElements(scene: Scene): Coupling {
  const { elements, faces, sheets, rule } = scene;
  const points = findOverlaps(scene, (dim) => rule.degree(dim));
  const crossings = findCrossings(scene);
  const contrast = new Contrast(scene, points);
  const jumps = new Jumps(scene, points, crossings, contrast);

  const writer = new RowWriter(elements);
  rule.write(scene, points, jumps, writer);
  jumps.write(writer);
  writeJunctionRows(scene, crossings, jumps, writer);
  const wells = writeWellRows(scene, findWells(scene, points), jumps, writer);

  const methods = describeMethods(scene, (e) => {
    if (faceUnder(elements, faces, e) >= 0) return "conforming";
    if (wells.coupled.has(e)) return "well";
    if (contrast.area[sheets.of[e]] === 0) return undefined;
    return jumps.hasJump(e) ? "jump" : (rule.label ?? scene.method);
  });
  jumps.warnOfLeaks();
  return {
    ...writer.finish(),
    cutSides: jumps.cuts.sides,
    methods,
    wells: wells.sources,
    shunts: rule.hasShunts ? contrast.shunts : undefined,
    attachDistance: scene.reach,
    jumps: { ofSheet: jumps.ofSheet, cuts: jumps.cuts },
  };
}

/** The segments that have a radius, or do not lie in triangles for most of their length. */
export function findWells(scene: Scene, points: Points): Uint32Array {
  const { first, measure } = scene.elements;
  const cover = new Float64Array(first[2]);
  for (let p = 0; p < points.count && points.lower.data[p] < first[2]; p++)
    cover[points.lower.data[p]] += points.measure.data[p];
  return looseElements(scene, 1).filter((e) => !Number.isNaN(scene.medium.radius[e]) || cover[e] < measure[e] / 2);
}
