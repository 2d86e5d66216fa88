// The fractures that cut, in patches. A patch is smooth, so it has a signed distance, and its cut through an element is
// the zero set of that distance's linear interpolant: exact for a plane, and continuous from element to element.

import { groupBy, List, shared } from "../../core/arrays.js";
import { UnionFind } from "../../core/union-find.js";
import type { Vector } from "../../core/vectors.js";
import {
  cross,
  crossInto,
  dot,
  minus,
  norm,
  normalise,
  plusScaled,
  unit,
  vector,
  vectorAt,
} from "../../core/vectors.js";
import type { Elements } from "../../meshes/elements.js";
import { cornerOf, elementCentre, elementOf, SIDES } from "../../meshes/elements.js";
import type { Faces } from "../../meshes/faces.js";
import { Barycentric, edgeOf, triangleNormal } from "../coupling/element-geometry.js";
import type { Bih } from "../search/bih.js";
import { buildBih, searchBih } from "../search/bih.js";
import { boxOf } from "../search/boxes.js";

/** Neighbours whose normals differ by more than 40° belong to different patches. */
const CREASE = Math.cos((40 * Math.PI) / 180);

/** What lies beyond a side of a cutting element. */
export const RIM = { none: 0, free: 1, onFracture: 2, onBoundary: 3 } as const;

/** Worker threads read all of it. */
export interface Patches {
  readonly count: number;
  /** The cutting elements, and a tree over their boxes. */
  readonly members: Uint32Array;
  readonly tree: Bih;
  /** By element, up to the last member: its patch or −1, and its unit normal, which is continuous over the patch. */
  readonly patchOf: Int32Array;
  readonly normals: Float64Array;
  /** By side of those elements. */
  readonly rims: Uint8Array;
  /** By patch: whether it lies in a plane, and then a point of that and its normal. */
  readonly isPlanar: Uint8Array;
  readonly planes: Float64Array;
  /** By patch: 1 if it is curved or ends on a curved one, so that its cut follows its rim only roughly. */
  readonly isRough: Uint8Array;
}

interface Fit {
  readonly members: readonly number[];
  readonly origin: Vector;
  readonly normal: Vector;
  /** The greatest distances of a node from the origin, and from the plane. */
  readonly radius: number;
  readonly thickness: number;
}

/** Each member's normal: within the plane that `across` is normal to, if the members are segments. */
function normalsOf(elements: Elements, members: Uint32Array, across: Float64Array): Float64Array {
  const normals = shared(Float64Array, 3 * ((members.at(-1) ?? -1) + 1));
  const normal = vector();
  for (const e of members) {
    if (elements.dim[e] === 2) triangleNormal(elements, e, normal);
    else normalise(crossInto(across, edgeOf(elements, e, 1, normal), normal));
    normals.set(normal, 3 * e);
  }
  return normals;
}

/** The unit vector within an element that points out through one of its sides. */
export function outwardOf(barycentric: Barycentric, side: number): Vector {
  const [x, y, z] = barycentric.load(elementOf(side)).gradients[cornerOf(side)];
  return unit([-x, -y, -z]);
}

/**
 * Floods over the sides that two members share smoothly, turning normals to agree, and marks the rims. Between two
 * elements of `isCurved` a crease is the hinge of a fold, and counts as smooth.
 */
function flood(
  elements: Elements,
  faces: Faces,
  members: Uint32Array,
  normals: Float64Array,
  rims: Uint8Array,
  isCurved: ReadonlySet<number> = new Set(),
): number[][] {
  const { start, items } = faces.sidesOn;
  const barycentric = new Barycentric(elements);
  const state = new Uint8Array(elements.count); // 1 for a member, 2 once it is in a patch.
  for (const e of members) state[e] = 1;
  const patches: number[][] = [];
  for (const seed of members) {
    if (state[seed] === 2) continue;
    const patch = [seed];
    state[seed] = 2;
    for (const e of patch) {
      for (let side = SIDES * e; side <= SIDES * e + elements.dim[e]; side++) {
        const face = faces.ofSide[side];
        let [other, count] = [-1, 0];
        for (let k = start[face]; k < start[face + 1]; k++)
          if (items[k] !== side && state[elementOf(items[k])] > 0) [other, count] = [items[k], count + 1];
        const next = elementOf(other);
        const [out, back] = [outwardOf(barycentric, side), outwardOf(barycentric, count > 0 ? other : side)];
        const isSmooth = count === 1 && (-dot(out, back) > CREASE || (isCurved.has(e) && isCurved.has(next)));
        rims[side] = isSmooth ? RIM.none : count > 0 ? RIM.onFracture : RIM.free;
        if (!isSmooth || state[next] === 2) continue;
        // Normals agree if they turn about the common side in one sense.
        if (dot(cross(vectorAt(normals, e), out), cross(vectorAt(normals, next), back)) > 0) turn(normals, next);
        state[next] = 2;
        patch.push(next);
      }
    }
    patches.push(patch);
  }
  return patches;
}

function turn(normals: Float64Array, e: number): void {
  for (let k = 3 * e; k < 3 * e + 3; k++) normals[k] = -normals[k];
}

/** The plane of the mean normal through the centroid, which does not depend on the order of the members. */
function fitPlane(elements: Elements, members: readonly number[], normals: Float64Array): Fit {
  const { xyz } = elements.mesh;
  const base = vectorAt(xyz, elements.nodes[SIDES * members[0]]);
  const centre = vector();
  let [sum, moment, area]: [Vector, Vector, number] = [[0, 0, 0], [0, 0, 0], 0];
  for (const e of members) {
    elementCentre(elements, e, centre);
    sum = plusScaled(sum, elements.measure[e], vectorAt(normals, e));
    moment = plusScaled(moment, elements.measure[e], minus(vectorAt(centre, 0), base));
    area += elements.measure[e];
  }
  const [origin, normal] = [
    plusScaled(base, 1 / area, moment),
    norm(sum) > 0 ? unit(sum) : vectorAt(normals, members[0]),
  ];
  let [radius, thickness] = [0, 0];
  for (const e of members) {
    for (let i = 0; i <= elements.dim[e]; i++) {
      const offset = minus(vectorAt(xyz, elements.nodes[SIDES * e + i]), origin);
      radius = Math.max(radius, norm(offset));
      thickness = Math.max(thickness, Math.abs(dot(offset, normal)));
    }
  }
  return { members, origin, normal, radius, thickness };
}

/** Patches in one plane become one, since two cuts within rounding of each other would enclose no proper cell. */
function joinCoplanar(
  elements: Elements,
  fits: readonly Fit[],
  normals: Float64Array,
  reach: number,
  margin: number,
): Fit[] {
  const boxes = Float64Array.from(
    fits.flatMap(({ origin, radius }) => [-1, 1].flatMap((sign) => origin.map((x) => x + sign * (radius + margin)))),
  );
  const [tree, found, groups] = [buildBih(boxes), new List(Uint32Array), new UnionFind(fits.length)];
  fits.forEach((fit, k) => {
    if (fit.thickness > reach) return;
    searchBih(tree, boxes.subarray(6 * k, 6 * k + 6), found);
    for (const other of found.view()) {
      const { origin, normal, radius, thickness } = fits[other];
      if (other === k || thickness > reach || radius > fit.radius) continue;
      const gap = Math.abs(dot(minus(origin, fit.origin), fit.normal)) + radius * norm(cross(normal, fit.normal));
      if (gap <= reach) groups.join(k, other);
    }
  });
  const { count, setOf } = groups.number();
  const { start, items } = groupBy(setOf, count);
  return Array.from({ length: count }, (_, group) => {
    const own = Array.from(items.subarray(start[group], start[group + 1]), (k) => fits[k]);
    if (own.length === 1) return own[0];
    for (const { members, normal } of own)
      if (dot(normal, own[0].normal) < 0) for (const e of members) turn(normals, e);
    return {
      ...fitPlane(
        elements,
        own.flatMap(({ members }) => members),
        normals,
      ),
      thickness: 0,
    };
  });
}

/**
 * `members` ascend. Nodes within `reach` of a plane lie in it, and `margin` is the size of the largest element to be cut.
 * The rims are all free or on a fracture that shares their nodes, until the caller marks others.
 */
export function findPatches(
  elements: Elements,
  faces: Faces,
  members: Uint32Array,
  across: Float64Array,
  reach: number,
  margin: number,
): Patches {
  const end = (members.at(-1) ?? -1) + 1;
  const [normals, rims] = [normalsOf(elements, members, across), shared(Uint8Array, SIDES * end)];
  const fitted = (isCurved?: ReadonlySet<number>): Fit[] =>
    flood(elements, faces, members, normals, rims, isCurved).map((patch) => fitPlane(elements, patch, normals));
  const creased = fitted();
  const curved = creased.filter(({ thickness }) => thickness > reach);
  const smooth = curved.length > 1 ? fitted(new Set(curved.flatMap((fit) => fit.members))) : creased;
  const fits = joinCoplanar(elements, smooth, normals, reach, margin);
  const patchOf = shared(Int32Array, end).fill(-1);
  for (const [patch, fit] of fits.entries()) for (const e of fit.members) patchOf[e] = patch;
  const isPlanar = Uint8Array.from(fits, ({ thickness }) => +(thickness <= reach));
  const dim = elements.dim[members[0]];
  const boxes = new Float64Array(6 * members.length);
  for (const [k, e] of members.entries()) boxOf(elements.sets[dim], e - elements.first[dim], boxes, 6 * k);
  return {
    ...{ count: fits.length, members, tree: buildBih(boxes), patchOf, normals, rims, isPlanar },
    planes: Float64Array.from(fits.flatMap(({ origin, normal }) => [...origin, ...normal])),
    isRough: isPlanar.map((planar) => 1 - planar),
  };
}
