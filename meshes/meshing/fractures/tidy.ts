// Rids an outline of what would only make tiny triangles: repeated and collinear vertices, spikes and slits.
import RBush, { type BBox } from "rbush";
import { UnionFind } from "../../../core/union-find.js";
import { between, distance, distanceToSegment, dot, minus, type Vector } from "../../../core/vectors.js";
import { type Edge, flatten, type Outline, planeAxesOf } from "./outline.js";

type Search = (a: Vector, b: Vector, reach: number) => number[];

/** Below this many items, building a tree costs more than it saves. */
const FEW = 48;

function boxAround(a: Vector, b: Vector, reach: number): BBox {
  return {
    minX: Math.min(a[0], b[0]) - reach,
    minY: Math.min(a[1], b[1]) - reach,
    maxX: Math.max(a[0], b[0]) + reach,
    maxY: Math.max(a[1], b[1]) + reach,
  };
}

/** Finds the boxes that come within reach of a segment's box. */
function searchOver(boxes: readonly BBox[]): Search {
  if (boxes.length > FEW) {
    const tree = new RBush<BBox & { index: number }>().load(boxes.map((box, index) => ({ ...box, index })));
    return (a, b, reach) => tree.search(boxAround(a, b, reach)).map(({ index }) => index);
  }
  return (a, b, reach) => {
    const { minX, minY, maxX, maxY } = boxAround(a, b, reach);
    const found: number[] = [];
    for (let k = 0; k < boxes.length; k++) {
      const box = boxes[k];
      if (box.minX <= maxX && box.maxX >= minX && box.minY <= maxY && box.maxY >= minY) found.push(k);
    }
    return found;
  };
}

function flatPoints(outline: Outline, normal: Vector): Vector[] {
  const axes = planeAxesOf(outline, normal);
  return outline.points.map((point) => flatten(axes, point));
}

/** Joins near vertices, splits edges at the vertices on them, and cancels edges that then coincide. */
function weld(outline: Outline, normal: Vector): Edge[] {
  const { tolerance } = outline;
  const flat = flatPoints(outline, normal);
  const search = searchOver(flat.map((point) => boxAround(point, point, 0)));
  const same = new UnionFind(flat.length);
  flat.forEach((point, k) => {
    for (const other of search(point, point, tolerance)) if (other < k) same.join(other, k);
  });
  const odd = new Map<number, Edge>();
  const toggle = (a: number, b: number): void => {
    const key = Math.min(a, b) * flat.length + Math.max(a, b);
    if (!odd.delete(key)) odd.set(key, [a, b]);
  };
  for (const edge of outline.edges) {
    const [a, b] = [same.find(edge[0]), same.find(edge[1])];
    if (a === b) continue;
    const along = minus(flat[b], flat[a]);
    const position = (k: number): number => dot(minus(flat[k], flat[a]), along);
    const liesOn = (k: number): boolean =>
      k !== a && k !== b && same.find(k) === k && distanceToSegment(flat[k], flat[a], flat[b]) <= tolerance;
    const stops = search(flat[a], flat[b], tolerance).filter(liesOn);
    let from = a;
    for (const stop of stops.sort((k, l) => position(k) - position(l))) {
      toggle(from, stop);
      from = stop;
    }
    toggle(from, b);
  }
  return [...odd.values()];
}

/** The vertices of a path that are left if it may move by the tolerance (Douglas and Peucker). */
function simplified(path: readonly number[], { points, tolerance }: Outline): number[] {
  const kept = [path[0]];
  const ends = [path.length - 1];
  for (let k = path.length - 2; k > 0; k--) {
    // Plain corners are taken first, which keeps the time linear on a zigzag.
    if (distanceToSegment(points[path[k]], points[path[k - 1]], points[path[k + 1]]) > 4 * tolerance) ends.push(k);
  }
  for (let from = 0; ends.length > 0; ) {
    const to = ends[ends.length - 1];
    let [farthest, max] = [-1, tolerance];
    for (let k = from + 1; k < to; k++) {
      const offset = distanceToSegment(points[path[k]], points[path[from]], points[path[to]]);
      if (offset > max) [farthest, max] = [k, offset];
    }
    if (farthest >= 0) ends.push(farthest);
    else {
      from = ends.pop() as number;
      kept.push(path[from]);
    }
  }
  // A tie may have picked a vertex amid a straight stretch.
  const corners = [kept[0]];
  for (let k = 1; k + 1 < kept.length; k++) {
    const before = points[corners[corners.length - 1]];
    if (distanceToSegment(points[kept[k]], before, points[kept[k + 1]]) > tolerance) corners.push(kept[k]);
  }
  return [...corners, kept[kept.length - 1]];
}

/** Splits the edges into paths that end at tips and branches; a ring starts at a corner. */
function pathsOf(points: readonly Vector[], edges: readonly Edge[]): number[][] {
  const around = points.map((): number[] => []);
  edges.forEach(([a, b], edge) => {
    around[a].push(edge);
    around[b].push(edge);
  });
  const isUsed = new Uint8Array(edges.length);
  const follow = (start: number, first: number): number[] => {
    const path = [start];
    for (let at = start, edge = first; !isUsed[edge]; ) {
      isUsed[edge] = 1;
      at = edges[edge][0] + edges[edge][1] - at;
      path.push(at);
      if (around[at].length === 2) edge = around[at][0] + around[at][1] - edge;
    }
    return path;
  };
  const paths: number[][] = [];
  around.forEach((incident, vertex) => {
    if (incident.length !== 2) for (const edge of incident) if (!isUsed[edge]) paths.push(follow(vertex, edge));
  });
  edges.forEach(([a], edge) => {
    if (isUsed[edge]) return;
    const ring = follow(a, edge).slice(1);
    const reach = ring.map((vertex) => distance(points[vertex], points[a]));
    const corner = reach.indexOf(reach.reduce((max, one) => Math.max(max, one)));
    paths.push([...ring.slice(corner), ...ring.slice(0, corner + 1)]);
  });
  return paths;
}

/** The same shape within its tolerance, with no unused vertex. */
export function tidy(outline: Outline): Outline {
  const { points, normal, tolerance } = outline;
  if (outline.edges.length === 0) return { ...outline, points: [] };
  const kept: Vector[] = [];
  const numberOf = new Int32Array(points.length).fill(-1);
  const renumbered = (vertex: number): number => {
    if (numberOf[vertex] < 0) numberOf[vertex] = kept.push(points[vertex]) - 1;
    return numberOf[vertex];
  };
  const edges: Edge[] = [];
  for (const path of pathsOf(points, normal ? weld(outline, normal) : outline.edges)) {
    const corners = simplified(path, outline);
    const isClosed = corners[0] === corners[corners.length - 1];
    if (normal && isClosed && corners.length < 4) continue;
    if (corners.length === 2 && distance(points[corners[0]], points[corners[1]]) <= tolerance) continue;
    for (let k = 1; k < corners.length; k++) edges.push([renumbered(corners[k - 1]), renumbered(corners[k])]);
  }
  return { ...outline, points: kept, edges };
}

/** A point where two edges of a tidy polygon cross, if there is one. */
export function crossingOf(outline: Outline): Vector | undefined {
  const { points, edges, normal } = outline;
  if (!normal || edges.length < 4) return undefined;
  const flat = flatPoints(outline, normal);
  const side = (a: number, b: number, c: number): number =>
    (flat[b][0] - flat[a][0]) * (flat[c][1] - flat[a][1]) - (flat[b][1] - flat[a][1]) * (flat[c][0] - flat[a][0]);
  const search = searchOver(edges.map(([a, b]) => boxAround(flat[a], flat[b], 0)));
  for (const [a, b] of edges) {
    for (const other of search(flat[a], flat[b], 0)) {
      const [c, d] = edges[other];
      const [atA, atB] = [side(c, d, a), side(c, d, b)];
      if (atA * atB < 0 && side(a, b, c) * side(a, b, d) < 0) return between(points[a], points[b], atA / (atA - atB));
    }
  }
  return undefined;
}
