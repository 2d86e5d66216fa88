// Meshes one fracture.
import type { List } from "../../../core/arrays.js";
import { between, boundsOfPoints, dot, minus, type Vector } from "../../../core/vectors.js";
import { flatten, type Outline, type PlaneAxes, planeAxesOf } from "./outline.js";
import { improve } from "./quality.js";
import { addLattice, subdivided } from "./seeds.js";
import { Triangulation } from "./triangulation.js";

/** No edge of a triangle is longer than this many sizes. */
const LONGEST_EDGE = 1.45;
/** How many points the bound on angles may add to one fracture, besides those in proportion to its size and corners. */
const SPARE_POINTS = 50_000;

/** Receives the coordinates of nodes, and the nodes of cells, counted from 0 within each fracture. */
export interface Sink {
  readonly xyz: List<Float64Array>;
  readonly nodes: List<Uint32Array>;
}

const mesh = new Triangulation(); // Scratch of meshOutline.

/** The height of a warped polygon over its plane: mean value interpolation (Floater 2003) of that of its edges. */
function heightField(outline: Outline, axes: PlaneAxes, normal: Vector): (u: number, v: number) => number {
  const heights = outline.points.map((point) => dot(minus(point, axes.origin), normal));
  if (heights.every((height) => Math.abs(height) <= 1e-5 * outline.tolerance)) return () => 0;
  const flat = outline.points.map((point) => flatten(axes, point));
  return (u, v) => {
    let sum = 0;
    let weights = 0;
    for (const edge of outline.edges) {
      const au = flat[edge[0]][0] - u;
      const av = flat[edge[0]][1] - v;
      const bu = flat[edge[1]][0] - u;
      const bv = flat[edge[1]][1] - v;
      const toA = Math.sqrt(au * au + av * av);
      const toB = Math.sqrt(bu * bu + bv * bv);
      const halfTangent = Math.abs(au * bv - av * bu) / (toA * toB + au * bu + av * bv);
      sum += halfTangent * (heights[edge[0]] / toA + heights[edge[1]] / toB);
      weights += halfTangent * (1 / toA + 1 / toB);
    }
    return sum / weights;
  };
}

/** Writes the points of `mesh` in space. Those on the boundary are given, as they must keep shared coordinates exactly. */
function lift(outline: Outline, axes: PlaneAxes, normal: Vector, onBoundary: Map<number, Vector>, { xyz }: Sink): void {
  const { origin, u, v } = axes;
  const { min, max } = boundsOfPoints(outline.points);
  const heightAt = heightField(outline, axes, normal);
  for (let point = 0; point < mesh.pointCount; point++) {
    const given = onBoundary.get(point);
    const s = mesh.uv.data[2 * point];
    const t = mesh.uv.data[2 * point + 1];
    const height = given ? 0 : heightAt(s, t);
    for (let axis = 0; axis < 3; axis++) {
      const x = given ? given[axis] : origin[axis] + (s * u[axis] + t * v[axis] + height * normal[axis]);
      xyz.push(Math.max(min[axis], Math.min(max[axis], x)));
    }
  }
}

/**
 * Appends segments or triangles of about the given size. Tells whether angles are bounded: they are not if
 * `boundsAngles` is false, or if the polygon is so thin that the bound would take too many triangles.
 */
export function meshOutline(outline: Outline, size: number, sink: Sink, boundsAngles = true): boolean {
  const { points, edges, normal } = subdivided(outline, size);
  if (!normal || edges.length === 0) {
    for (const point of points) for (const x of point) sink.xyz.push(x);
    for (const edge of edges) for (const node of edge) sink.nodes.push(node);
    return true;
  }
  const axes = planeAxesOf(outline, normal);
  const flat = points.map((point) => flatten(axes, point));
  mesh.uv.length = 0;
  for (const point of flat) mesh.addPoint(point[0], point[1]);
  addLattice(mesh, flat, edges, size);
  mesh.build(edges);
  const onBoundary = new Map(points.entries());
  const isFinished = improve(mesh, {
    longestEdge: LONGEST_EDGE * size,
    boundsAngles,
    maxPoints: Math.min(100 * outline.points.length, 1e6) + 3 * mesh.pointCount + SPARE_POINTS,
    onSplit: (point, a, b) =>
      onBoundary.set(point, between(onBoundary.get(a) as Vector, onBoundary.get(b) as Vector, 0.5)),
  });
  if (!isFinished && boundsAngles) return meshOutline(outline, size, sink, false);
  lift(outline, axes, normal, onBoundary, sink);
  for (let side = 0; side < mesh.start.length; side++) sink.nodes.push(mesh.start.data[side]);
  return boundsAngles;
}
