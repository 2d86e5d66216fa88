import { range, toShared } from "../core/arrays.js";
import type { RunOptions } from "../core/run-options.js";
import { type Elements, SIDES } from "../meshes/elements.js";
import type { Faces } from "../meshes/faces.js";
import type { Simplices } from "../meshes/mesh.js";
import { Pieces } from "./pieces.js";
import type { Bih } from "./search/bih.js";
import { planBoxSearch, runBoxSearch } from "./search/box-search.js";
import { searchByFront } from "./search/front.js";
import { type BulkSides, canAdvance, prepareFrontBulk } from "./search/front-bulk.js";
import type { Pairing } from "./search/page.js";
import type { Search } from "./search/searches.js";

export interface SearchOptions extends RunOptions {
  /** All give the same pairs. A front is used where B is a bulk around A, and `auto` elsewhere. */
  readonly search?: Search;
  /** Where B is one of the sets of these elements, a front takes its neighbours from their faces. */
  readonly joined?: { readonly elements: Elements; readonly faces: Faces };
}

export interface SetOptions extends SearchOptions {
  /** Leaves out pairs that meet only in the face that they share by node number. Both sets must use one numbering. */
  readonly skipsNeighbours?: boolean;
  /** For a set against itself: pairs within one part are left out. By default each simplex is a part. */
  readonly parts?: Uint32Array;
  /** A tree over the boxes of set B, where one is at hand. */
  readonly treeOverB?: Bih;
}

/** Arrays that workers read in place. All sets get one shape, which keeps the kernels' compiled code valid. */
export function sharedSet({ dim, count, xyz, nodes }: Simplices): Simplices {
  return { dim, count, xyz: toShared(xyz), nodes: toShared(nodes) };
}

/**
 * All pieces between two sets of valid simplices, with dim A ≤ dim B; A may hold points.
 * Given the same set twice, it lists each pair once, with a < b.
 */
export function intersectSets(setA: Simplices, setB: Simplices, options: SetOptions = {}): Pieces {
  if (setA.count === 0 || setB.count === 0) return new Pieces(setA, setB, []);
  const { search = "auto", treeOverB } = options;
  const pairing = pairingOf(setA, setB, options);
  if (search.endsWith("front") && setA.dim > 0 && setA.dim < setB.dim && canAdvance(setB, [setA])) {
    const bulk = prepareFrontBulk(setB, search === "full-front", sidesOf(setB, options));
    return new Pieces(setA, setB, searchByFront(pairing, bulk, options));
  }
  return new Pieces(setA, setB, runBoxSearch(planBoxSearch(pairing, search !== "bih", options, treeOverB), options));
}

function sidesOf(set: Simplices, { joined }: SearchOptions): BulkSides | undefined {
  if (joined?.elements.sets[set.dim] !== set) return undefined;
  const { elements, faces } = joined;
  return { faceOf: faces.ofSide, sidesOn: faces.sidesOn, stride: SIDES, first: elements.first[set.dim] };
}

export function pairingOf(setA: Simplices, setB: Simplices, options: SetOptions): Pairing {
  const parts = setA === setB ? toShared(options.parts ?? range(setA.count)) : undefined;
  return { setA: sharedSet(setA), setB: sharedSet(setB), skipsNeighbours: options.skipsNeighbours ?? false, parts };
}
