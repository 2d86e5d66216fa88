// The first points of a fracture's mesh: along its edges, and on a lattice of equilateral triangles inside.

import { between, distance, distanceToSegment, dot, minus, type Vector } from "../../../core/vectors.js";
import type { Edge, Outline } from "./outline.js";
import type { Triangulation } from "./triangulation.js";

/** The two edges at a corner below 40° start with equal steps. Halving keeps them on concentric circles (Ruppert). */
const SHARP_COSINE = Math.cos((40 * Math.PI) / 180);
/** Lattice points keep this many sizes away from the boundary. */
const CLEARANCE = 0.55;
const ROW_STEP = Math.sqrt(3) / 2;

function stepCount(length: number, size: number): number {
  return Math.max(1, Math.ceil(length / size - 1e-6));
}

/** By vertex: the length of the first steps from a sharp corner; 0 at any other. */
function cornerSteps({ points, edges, normal }: Outline, size: number): Float64Array {
  const steps = new Float64Array(points.length);
  if (!normal) return steps;
  const rays = points.map((): { along: Vector; length: number }[] => []);
  for (const [a, b] of edges) {
    const length = distance(points[a], points[b]);
    rays[a].push({ along: minus(points[b], points[a]), length });
    rays[b].push({ along: minus(points[a], points[b]), length });
  }
  rays.forEach((around, vertex) => {
    const isSharp = around.some((one, k) =>
      around.some((other, l) => l < k && dot(one.along, other.along) > SHARP_COSINE * one.length * other.length),
    );
    if (isSharp) steps[vertex] = Math.min(size, ...around.map(({ length }) => length / 2.5));
  });
  return steps;
}

/** The outline with no edge longer than `size`. Its own vertices keep their numbers. */
export function subdivided(outline: Outline, size: number): Outline {
  const points = [...outline.points];
  const edges: Edge[] = [];
  const steps = cornerSteps(outline, size);
  for (const [a, b] of outline.edges) {
    const length = distance(points[a], points[b]);
    const [from, to] = [steps[a] / length, 1 - steps[b] / length];
    const count = stepCount((to - from) * length, size);
    let last = a;
    for (let k = steps[a] > 0 ? 0 : 1; k <= (steps[b] > 0 ? count : count - 1); k++) {
      edges.push([last, points.length]);
      last = points.push(between(points[a], points[b], from + ((to - from) * k) / count)) - 1;
    }
    edges.push([last, b]);
  }
  return { ...outline, points, edges };
}

/** Adds the lattice points inside a subdivided outline, whose points in its plane are `flat`. */
export function addLattice(mesh: Triangulation, flat: readonly Vector[], edges: readonly Edge[], size: number): void {
  let [low, high] = [Infinity, -Infinity];
  for (const point of flat) [low, high] = [Math.min(low, point[1]), Math.max(high, point[1])];
  const rowCount = Math.round((high - low) / (ROW_STEP * size));
  const rowStep = (high - low) / rowCount;
  const clearance = CLEARANCE * size;
  const nearRow = Array.from({ length: rowCount }, (): Edge[] => []);
  for (const edge of edges) {
    const [a, b] = [flat[edge[0]][1] - low, flat[edge[1]][1] - low];
    const last = Math.min(rowCount - 1, (Math.max(a, b) + clearance) / rowStep);
    for (let row = Math.max(1, Math.ceil((Math.min(a, b) - clearance) / rowStep)); row <= last; row++) {
      nearRow[row].push(edge);
    }
  }
  for (let row = 1; row < rowCount; row++) {
    const v = low + row * rowStep;
    const shift = (row % 2) / 2;
    const crossings: number[] = [];
    const tooNear = new Set<number>();
    for (const edge of nearRow[row]) {
      const [a, b] = [flat[edge[0]], flat[edge[1]]];
      if (a[1] > v !== b[1] > v) crossings.push(a[0] + ((v - a[1]) / (b[1] - a[1])) * (b[0] - a[0]));
      const last = (Math.max(a[0], b[0]) + clearance) / size - shift;
      for (let k = Math.ceil((Math.min(a[0], b[0]) - clearance) / size - shift); k <= last; k++) {
        if (distanceToSegment([(k + shift) * size, v, 0], a, b) < clearance) tooNear.add(k);
      }
    }
    crossings.sort((a, b) => a - b);
    for (let c = 0; c < crossings.length; c += 2) {
      for (let k = Math.ceil(crossings[c] / size - shift); (k + shift) * size < crossings[c + 1]; k++) {
        if (!tooNear.has(k)) mesh.addPoint((k + shift) * size, v);
      }
    }
  }
}
