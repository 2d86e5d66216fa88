// Local refinement of a mesh around fractures and wells.

import { gather, indicesWhere, List } from "../core/arrays.js";
import { InputError, type Place } from "../core/errors.js";
import { checkLimit, limits } from "../core/limits.js";
import { type RunOptions, report } from "../core/run-options.js";
import { cross, distanceToSegment, dot, minus, norm, type Vector, vectorAt } from "../core/vectors.js";
import { centroidOf, measureOf, totalMeasure } from "../meshes/measure.js";
import { DIMS, type Mesh, type Simplices, simplices, topDim } from "../meshes/mesh.js";
import { Bisection } from "../meshes/meshing/bisection.js";
import { squaredDistance } from "../meshes/meshing/refined.js";
import { intersectSets } from "./intersect-sets.js";
import { buildBih, searchBih } from "./search/bih.js";
import { boxesOf } from "./search/boxes.js";

export interface RefineOptions extends RunOptions {
  /** The size to reach, as the step of a box's grid. */
  readonly size: number;
  /** Besides the cells that are touched, those whose centroids are this near. */
  readonly distance?: number;
  /** Where the user gave these options, for errors. */
  readonly place?: Place;
}

const FACTORIALS = [1, 1, 2, 6];

function longestEdge({ dim, xyz, nodes }: Simplices, cell: number): number {
  const first = cell * (dim + 1);
  let longest = 0;
  for (let i = first; i < first + dim; i++) {
    for (let j = i + 1; j <= first + dim; j++) longest = Math.max(longest, squaredDistance(xyz, nodes[i], nodes[j]));
  }
  return Math.sqrt(longest);
}

/** Whether a cell is larger, by measure or by longest edge, than those of a box with this step. */
function isLarger(set: Simplices, cell: number, size: number): boolean {
  const max = size * (1 + 1e-6);
  return (
    FACTORIALS[set.dim] * measureOf(set, cell) > max ** set.dim || longestEdge(set, cell) > Math.sqrt(set.dim) * max
  );
}

function distanceTo({ dim, xyz, nodes }: Simplices, simplex: number, point: Vector): number {
  const first = simplex * (dim + 1);
  const a = vectorAt(xyz, nodes[first]);
  const b = vectorAt(xyz, nodes[first + dim]);
  if (dim < 2) return distanceToSegment(point, a, b);
  const c = vectorAt(xyz, nodes[first + 1]);
  const normal = cross(minus(b, a), minus(c, a));
  const isWithin = (from: Vector, to: Vector): boolean => dot(normal, cross(minus(to, from), minus(point, from))) >= 0;
  if (isWithin(a, b) && isWithin(b, c) && isWithin(c, a)) return Math.abs(dot(normal, minus(point, a))) / norm(normal);
  return Math.min(distanceToSegment(point, a, b), distanceToSegment(point, b, c), distanceToSegment(point, c, a));
}

function distanceToBox(boxes: Float64Array, box: number, point: Float64Array): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++) {
    sum += Math.max(0, boxes[6 * box + axis] - point[axis], point[axis] - boxes[6 * box + 3 + axis]) ** 2;
  }
  return Math.sqrt(sum);
}

/** Gives the distance from a cell's centroid to the targets, or some distance below `enough`, or ∞ beyond `reach`. */
function distanceMeter(
  targets: readonly Simplices[],
): (set: Simplices, cell: number, enough: number, reach: number) => number {
  const boxes = targets.map(boxesOf);
  const trees = boxes.map((own) => buildBih(own));
  const [centre, box, found] = [new Float64Array(3), new Float64Array(6), new List(Uint32Array)];
  return (set, cell, enough, reach) => {
    centroidOf(set, cell, centre);
    for (let k = 0; k < 6; k++) box[k] = centre[k % 3] + (k < 3 ? -reach : reach);
    const point = vectorAt(centre, 0);
    let min = Infinity;
    for (let t = 0; t < targets.length && min > enough; t++) {
      searchBih(trees[t], box, found);
      for (let k = 0; k < found.length && min > enough; k++) {
        if (distanceToBox(boxes[t], found.data[k], centre) > Math.min(min, reach)) continue;
        min = Math.min(min, distanceTo(targets[t], found.data[k], point));
      }
    }
    return min;
  };
}

/**
 * Bisects the cells of the highest dimension that touch the cells of lower dimension in `near`, until they have the
 * size asked. The result conforms, and its cells keep their parents' regions and cell data.
 */
export function refineNear(mesh: Mesh, near: Mesh, options: RefineOptions): Mesh {
  const { size, distance = 0, place = { file: mesh.source } } = options;
  if (!(size > 0 && distance >= 0)) {
    throw new InputError(
      place,
      "size or distance is out of range",
      "Give a size above 0, and a distance of at least 0",
    );
  }
  const dim = topDim(mesh);
  const targets = DIMS.slice(0, dim).flatMap((d) => (near.cells[d].count > 0 ? simplices(near, d) : []));
  const everywhere = totalMeasure(simplices(mesh, dim)) / size ** dim;
  const layers = Math.max(1, (2 * distance) / size);
  const nearby = targets.reduce(
    (sum, set) => sum + (totalMeasure(set) / size ** set.dim) * layers ** (dim - set.dim),
    0,
  );
  const expected = Math.round(FACTORIALS[dim] * Math.min(everywhere, nearby));
  checkLimit(place, "elements", expected, limits.elements, "Choose a larger size");

  const bisection = new Bisection(mesh);
  const measureDistance = distance > 0 ? distanceMeter(targets) : undefined;
  for (;;) {
    const set = bisection.simplices(dim);
    report(options, "refine", set.count / (set.count + expected + 1));
    checkLimit(place, "elements", set.count, limits.elements, "Choose a larger size");
    const isSettled = bisection.flags(dim); // Small enough or far enough, as all its descendants are too.
    const large = indicesWhere(set.count, (cell) => !isSettled[cell] && isLarger(set, cell, size));
    const isNear = new Uint8Array(large.length);
    const candidates = { ...set, count: large.length, nodes: gather(set.nodes, large, dim + 1) };
    for (const target of targets) for (const k of intersectSets(target, candidates, options).b) isNear[k] = 1;
    isSettled.fill(1);
    large.forEach((cell, k) => {
      const reach = distance + longestEdge(set, cell);
      const gap = isNear[k] ? 0 : (measureDistance?.(set, cell, distance, reach) ?? Infinity);
      if (gap <= distance) isNear[k] = 1;
      if (gap <= reach) isSettled[cell] = 0;
    });
    const chosen = large.filter((_, k) => isNear[k]);
    if (chosen.length === 0) return bisection.finish();
    bisection.split(dim, chosen);
  }
}
