// Cuts fractures and wells at the boundary of a bulk mesh of any shape.

import { Sum } from "../core/arrays.js";
import type { Place } from "../core/errors.js";
import type { RunOptions } from "../core/run-options.js";
import { minus, plusScaled, pointsOf, type Vector, vectorAt } from "../core/vectors.js";
import { measureOf, totalMeasure } from "../meshes/measure.js";
import type { Simplices } from "../meshes/mesh.js";
import { clipToBox } from "../meshes/meshing/fractures/clip.js";
import { roughMesh } from "../meshes/meshing/fractures/mesh-outlines.js";
import type { Edge, Outline } from "../meshes/meshing/fractures/outline.js";
import { tidy } from "../meshes/meshing/fractures/tidy.js";
import type { Extent } from "../meshes/meshing/network.js";
import { intersectSets } from "./intersect-sets.js";
import type { Corner, CornerPlace, Pieces } from "./pieces.js";

/** A fracture that has all but this share of its measure in the bulk stays whole. */
const NEGLIGIBLE = 1e-10;
/** A nudge that changes the share by more than this has crossed a face that the fracture lies on. */
const NOTABLE = 1e-5;
/** This share of the diagonal is more than the rounding of a contact, and less than the distance that attaches. */
const OFF_CONTACT = 3e-6;
const AXES = pointsOf([1, 0, 0, 0, 1, 0, 0, 0, 1]);

interface BulkExtent extends Extent {
  /** Whether the bulk is that box. */
  readonly isFilled: boolean;
}

/** Every mesh of a model is fitted to the one bulk, in several steps. */
const extents: WeakMap<Simplices, BulkExtent> = new WeakMap();

export function extentOf(bulk: Simplices): BulkExtent {
  const extent = extents.get(bulk) ?? measureExtent(bulk);
  extents.set(bulk, extent);
  return extent;
}

function measureExtent(bulk: Simplices): BulkExtent {
  const { xyz, nodes } = bulk;
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  for (let k = 0; k < nodes.length; k++) {
    for (let axis = 0; axis < 3; axis++) {
      const x = xyz[3 * nodes[k] + axis];
      if (x < min[axis]) min[axis] = x;
      if (x > max[axis]) max[axis] = x;
    }
  }
  const boxMeasure = max.reduce((product, high, axis) => product * (high - min[axis] || 1), 1);
  return { min, max, isFilled: Math.abs(totalMeasure(bulk) - boxMeasure) <= 1e-12 * boxMeasure };
}

/** The nodes of the smallest face of a simplex that holds a corner. */
function carrierOf({ dim, nodes }: Simplices, simplex: number, { position }: CornerPlace): number[] {
  return position.vertices.map((vertex) => nodes[simplex * (dim + 1) + vertex]);
}

/** A corner's point. A coordinate that is constant on either face that holds it is kept exactly. */
function pointOf(
  { setA, setB }: Pieces,
  { onA }: Corner,
  nodesA: readonly number[],
  nodesB: readonly number[],
): Vector {
  const origin = vectorAt(setA.xyz, nodesA[0]);
  let offset: Vector = [0, 0, 0];
  nodesA.forEach((node, k) => {
    offset = plusScaled(offset, onA.barycentric[onA.position.vertices[k]], minus(vectorAt(setA.xyz, node), origin));
  });
  const [x, y, z] = plusScaled(origin, 1, offset).map((value, axis) => {
    const level = setB.xyz[3 * nodesB[0] + axis];
    return nodesB.every((node) => setB.xyz[3 * node + axis] === level) ? level : value;
  });
  return [x, y, z];
}

/**
 * The union of the pieces from `from` up to `to`. The two faces that hold a corner name it, so an edge between two
 * polygons is met twice and cancels, with no tolerance.
 */
function unionOf(pieces: Pieces, from: number, to: number, outline: Outline): Outline {
  const { setA, setB } = pieces;
  const points: Vector[] = [];
  const numberOf = new Map<string, number>();
  const seen = new Set<string>();
  const edges = new Map<string, Edge>();
  for (let piece = from; piece < to; piece++) {
    if (pieces.dim[piece] !== setA.dim) continue;
    const ring = pieces.corners(piece).map((corner) => {
      const nodesA = carrierOf(setA, pieces.a[piece], corner.onA);
      const nodesB = carrierOf(setB, pieces.b[piece], corner.onB);
      // By place, not by number, as blocks of a bulk need not be glued.
      const key = `${nodesA.toSorted()} ${nodesB.map((node) => vectorAt(setB.xyz, node).join()).sort()}`;
      if (!numberOf.has(key)) numberOf.set(key, points.push(pointOf(pieces, corner, nodesA, nodesB)) - 1);
      return numberOf.get(key) as number;
    });
    const identity = ring.toSorted().join();
    if (seen.has(identity)) continue; // A piece on a face between two cells comes twice.
    seen.add(identity);
    for (let k = setA.dim === 1 ? 1 : 0; k < ring.length; k++) {
      const edge = [ring.at(k - 1) as number, ring[k]] as const;
      const key = edge.toSorted().join();
      if (!edges.delete(key)) edges.set(key, edge);
    }
  }
  // A finer pass comes first, lest a point that is merely near a corner be kept in its place.
  const { tolerance } = outline;
  return tidy({ ...tidy({ ...outline, points, edges: [...edges.values()], tolerance: tolerance / 8 }), tolerance });
}

/** How an outline meets the bulk. */
interface Overlap {
  /** The share of its measure that is inside. */
  readonly inside: number;
  readonly union: () => Outline;
}

type Overlaps = (outlines: readonly Outline[]) => Overlap[];

function overlapsWith(bulk: Simplices, dim: number, size: number, place: Place, options: RunOptions): Overlaps {
  return (outlines) => {
    const { set, first } = roughMesh(outlines, dim, size, place, options);
    const pieces = intersectSets(set, bulk, options);
    return outlines.map((outline, k) => {
      const [whole, inside] = [new Sum(), new Sum()];
      const [from, to] = [pieces.start[first[k]], pieces.start[first[k + 1]]];
      for (let simplex = first[k]; simplex < first[k + 1]; simplex++) whole.add(measureOf(set, simplex));
      for (let p = from; p < to; p++) if (pieces.dim[p] === dim) inside.add(pieces.share[p] * pieces.measure[p]);
      return { inside: inside.value / whole.value, union: () => unionOf(pieces, from, to, outline) };
    });
  };
}

/** Copies moved by the tolerance to either side. One of them brings in what lies on the boundary but for rounding. */
function nudged(outline: Outline): Outline[] {
  const { normal, tolerance } = outline;
  return (normal ? [normal] : AXES).flatMap((direction) =>
    [tolerance, -tolerance].map((step) => shifted(outline, step, direction)),
  );
}

function shifted(outline: Outline, step: number, direction: Vector): Outline {
  return { ...outline, points: outline.points.map((point) => plusScaled(point, step, direction)) };
}

/**
 * On a contact, rounding puts a fracture in both blocks here and in neither there. Its share then differs from those of
 * two copies at ±`step`, which agree, and it is clipped as one of them is. Other outlines give undefined.
 */
function cutOnContacts(
  outlines: readonly Outline[],
  found: readonly Overlap[],
  overlaps: Overlaps,
  step: number,
): (Outline | undefined)[] {
  const copies = outlines.map((outline, k) => {
    const { normal } = outline;
    const isDoubtful = normal && Math.abs(found[k].inside - 1) > NEGLIGIBLE;
    return isDoubtful ? [step, -step].map((by) => shifted(outline, by, normal)) : [];
  });
  const moved = overlaps(copies.flat());
  let at = 0;
  return outlines.map((outline, k) => {
    if (copies[k].length === 0 || !outline.normal) return undefined;
    const [one, other] = [moved[at++], moved[at++]];
    const misfit = Math.abs(found[k].inside - (one.inside + other.inside) / 2);
    if (misfit <= NOTABLE + Math.abs(one.inside - other.inside)) return undefined;
    return Math.abs(one.inside - 1) < NOTABLE ? outline : shifted(one.union(), -step, outline.normal);
  });
}

function cutByCells(outlines: readonly Outline[], overlaps: Overlaps, step: number): Outline[] {
  const found = overlaps(outlines);
  const onContacts = cutOnContacts(outlines, found, overlaps, step);
  const copies = outlines.map((outline, k) =>
    !onContacts[k] && found[k].inside < 1 - NEGLIGIBLE ? nudged(outline) : [],
  );
  const moved = overlaps(copies.flat());
  let at = 0;
  return outlines.map((outline, k) => {
    if (copies[k].length === 0) return onContacts[k] ?? outline;
    const own = moved.slice(at, at + copies[k].length);
    at += own.length;
    const best = own.reduce((one, other) => (other.inside > one.inside ? other : one));
    if (best.inside < found[k].inside + NOTABLE) return found[k].union();
    return best.inside > 1 - NOTABLE ? outline : best.union();
  });
}

/** Whether an outline is of lower dimension than the bulk and, beside triangles, lies in their plane. */
function belongsIn({ points, normal, tolerance }: Outline, dim: number, { min, max }: Extent): boolean {
  if (dim === 3) return true;
  const liesLevel = (level: number, axis: number): boolean =>
    level === max[axis] && points.every((point) => Math.abs(point[axis] - level) <= tolerance);
  return !normal && min.some(liesLevel);
}

/**
 * The parts of the outlines that lie in a bulk of tetrahedra, or of triangles in an axis-parallel plane.
 * What does not belong in such a bulk, as a well that pierces an aquifer, stays whole.
 */
export function clipToBulk(
  outlines: readonly Outline[],
  bulk: Simplices,
  place: Place,
  options: RunOptions,
): Outline[] {
  const extent = extentOf(bulk);
  const isSubject = outlines.map((outline) => belongsIn(outline, bulk.dim, extent));
  const clipped = outlines.map((outline, k) => (isSubject[k] ? clipToBox(outline, extent) : outline));
  if (extent.isFilled) return clipped;
  const size = 6 * (totalMeasure(bulk) / bulk.count) ** (1 / bulk.dim); // A few cells across, which keeps the search tight.
  const step = OFF_CONTACT * Math.hypot(...extent.max.map((high, axis) => high - extent.min[axis]));
  for (const dim of [1, 2]) {
    const chosen = [...clipped.keys()].filter(
      (k) => isSubject[k] && clipped[k].edges.length > 0 && (clipped[k].normal ? 2 : 1) === dim,
    );
    if (chosen.length === 0) continue;
    const subjects = chosen.map((k) => clipped[k]);
    cutByCells(subjects, overlapsWith(bulk, dim, size, place, options), step).forEach((outline, k) => {
      clipped[chosen[k]] = outline;
    });
  }
  return clipped;
}
