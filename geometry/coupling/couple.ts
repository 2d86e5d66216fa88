// Couples all elements that meet without matching.
import { dot3, vector } from "../../core/vectors.js";
import type { Elements } from "../../meshes/elements.js";
import { elementCentre } from "../../meshes/elements.js";
import { type Faces, faceUnder } from "../../meshes/faces.js";
import { Contrast } from "./contrast.js";
import { findCrossings } from "./crossings.js";
import { sizeOf } from "./element-geometry.js";
import { writeJunctionRows } from "./junctions.js";
import { COUPLING_RULES, type CouplingMethod, partitionOf } from "./methods.js";
import { findOverlaps, looseElements } from "./overlaps.js";
import type { Points } from "./points.js";
import { describeMethods } from "./report.js";
import { RowWriter } from "./rows.js";
import type { Coupling, CouplingOptions, Medium, Scene } from "./scene.js";
import { findSheets } from "./sheets.js";
import { writeWellRows } from "./wells.js";

/** Twice the greatest distance of a node from the centroid: the diagonal of a box, however it is turned. */
export function diameterOf(elements: Elements): number {
  const { count, dim, first, measure, nodes, mesh } = elements;
  const [origin, centre, mean] = [mesh.xyz.slice(3 * nodes[0], 3 * nodes[0] + 3), vector(), vector()];
  let [whole, farthest] = [0, 0];
  for (let e = first[dim[count - 1]]; e < count; e++) {
    elementCentre(elements, e, centre);
    for (let axis = 0; axis < 3; axis++) mean[axis] += measure[e] * (centre[axis] - origin[axis]);
    whole += measure[e];
  }
  for (let at = 0; at < mesh.xyz.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) centre[axis] = mesh.xyz[at + axis] - origin[axis] - mean[axis] / whole;
    farthest = Math.max(farthest, dot3(centre, centre));
  }
  return 2 * Math.sqrt(farthest);
}

/** 1e-5 of the model's diameter, but at most a hundredth of the mean size of its segments and triangles. */
function defaultReach(elements: Elements): number {
  if (elements.first[3] === 0) return 0;
  let sizes = 0;
  for (let e = 0; e < elements.first[3]; e++) sizes += sizeOf(elements, e);
  return Math.min(1e-5 * diameterOf(elements), (0.01 * sizes) / elements.first[3]);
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
  const jumps = partitionOf(scene, points, crossings, contrast);
  const writer = new RowWriter(elements, jumps.cells);
  rule.write(scene, jumps.points, jumps, writer);
  jumps.write(writer);
  writeJunctionRows(scene, crossings, jumps, writer);
  const junctions = jumps.join?.(writer);
  const wells = writeWellRows(scene, findWells(scene, points), jumps, writer);

  const methods = describeMethods(scene, (e) => {
    if (faceUnder(elements, faces, e) >= 0) return "conforming";
    if (wells.coupled.has(e)) return "well";
    if (contrast.area[sheets.of[e]] === 0) return undefined;
    return jumps.hasJump(e) ? jumps.label : (rule.label ?? scene.method);
  });
  jumps.warnOfLeaks();
  const { row, area, kink } = writer.embedded;
  return {
    ...writer.finish(),
    cutSides: jumps.cutSides,
    methods,
    wells: wells.sources,
    shunts: rule.hasShunts ? contrast.shunts : undefined,
    attachDistance: scene.reach,
    cells: jumps.cells,
    kept: jumps.kept,
    junctions,
    embedded: { row: row.copy(), area: area.copy(), kink: kink.copy() },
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
