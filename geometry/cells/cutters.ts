// The signed distances of patches on the elements near them.

import type { NumberArray } from "../../core/arrays.js";
import { concatenate, groupBy, List } from "../../core/arrays.js";
import type { Elements } from "../../meshes/elements.js";
import { SIDES } from "../../meshes/elements.js";
import { nodeCount } from "../../meshes/mesh.js";
import { sizeOf } from "../coupling/element-geometry.js";
import type { Patches } from "./patches.js";
import { Surface } from "./surface.js";

/** Affine functions by element, each with four values at the nodes. */
export interface Cutters {
  /** Those of element e run from start[e] up to start[e + 1]. */
  readonly start: Uint32Array;
  readonly patch: Uint32Array;
  readonly values: Float64Array;
}

export class CutterList {
  readonly element: List<Uint32Array> = new List(Uint32Array);
  readonly patch: List<Uint32Array> = new List(Uint32Array);
  readonly values: List<Float64Array> = new List(Float64Array);

  add(element: number, patch: number, values: ArrayLike<number>, from: number): void {
    this.element.push(element);
    this.patch.push(patch);
    for (let i = 0; i < SIDES; i++) this.values.push(values[from + i]);
  }

  get table(): CutterTable {
    return { element: this.element.copy(), patch: this.patch.copy(), values: this.values.copy() };
  }
}

/** In the order of the elements. */
export interface CutterTable {
  readonly element: Uint32Array;
  readonly patch: Uint32Array;
  readonly values: Float64Array;
}

export function joinCutters(tables: readonly CutterTable[], elementCount: number): Cutters {
  const { element, patch, values } = joinColumns([new CutterList().table, ...tables]);
  return { start: groupBy(element, elementCount).start, patch, values };
}

/** Tables of typed arrays, one below the other. */
export function joinColumns<Table extends object>(tables: readonly Table[]): Table {
  const column = (key: keyof Table): NumberArray => concatenate(tables.map((table) => table[key] as NumberArray));
  return Object.fromEntries(Object.keys(tables[0]).map((key) => [key, column(key as keyof Table)])) as Table;
}

/** Pairs of an element and a cutting element that meets it. */
export interface Contacts {
  readonly host: Uint32Array;
  readonly cutter: Uint32Array;
}

/** Nodes are snapped by at most this share of the smallest element that a patch meets, and at least by that one. */
const MAX_SNAP = 0.01;
export const MIN_SNAP = 1e-7;

/** A patch's distance at the nodes. A node within reach of it lies on it, so that no cell is thinner than that. */
export class Levels {
  private readonly surface: Surface;
  private readonly smallest: Float64Array;
  private readonly known = new Map<number, number>();

  constructor(
    private readonly elements: Elements,
    private readonly patches: Patches,
    contacts: Contacts,
    private readonly reach: number,
  ) {
    this.surface = new Surface(elements, patches);
    this.smallest = new Float64Array(patches.count).fill(Infinity);
    contacts.host.forEach((host, k) => {
      const patch = patches.patchOf[contacts.cutter[k]];
      this.smallest[patch] = Math.min(this.smallest[patch], sizeOf(elements, host));
    });
  }

  /** Writes the values at an element's nodes. */
  on(patch: number, element: number, out: Float64Array): Float64Array {
    const { elements, known } = this;
    const size = this.smallest[patch];
    const snap = Math.max(MIN_SNAP * size, Math.min(this.reach, MAX_SNAP * size));
    out.fill(0);
    for (let i = 0; i <= elements.dim[element]; i++) {
      const node = elements.nodes[SIDES * element + i];
      const key = node * this.patches.count + patch;
      const isPlanar = this.patches.isPlanar[patch] === 1;
      const value =
        (isPlanar ? undefined : known.get(key)) ??
        this.surface.signedDistance(patch, node, isPlanar ? 0 : sizeOf(elements, element));
      if (!isPlanar) known.set(key, value);
      out[i] = Math.abs(value) <= snap ? 0 : value;
    }
    return out;
  }
}

/** Whether values at the nodes have both signs. */
export function hasBothSigns(values: ArrayLike<number>, from: number, skip = -1): boolean {
  let [isNegative, isPositive] = [false, false];
  for (let i = 0; i < SIDES; i++) {
    if (i !== skip && values[from + i] < 0) isNegative = true;
    if (i !== skip && values[from + i] > 0) isPositive = true;
  }
  return isNegative && isPositive;
}

/** The side of an element on which values vanish, if they do not everywhere; else −1. */
export function zeroSide(values: ArrayLike<number>, from: number): number {
  let corner = -1;
  for (let i = 0; i < SIDES; i++) {
    if (values[from + i] === 0) continue;
    if (corner >= 0) return -1;
    corner = i;
  }
  return corner;
}

/**
 * The patches whose zero sets pass through an element or along one of its sides. Besides the elements that a patch meets,
 * all that share a node with one are tried, since snapping and rounding move a cut a little.
 */
export function findCandidates(elements: Elements, patches: Patches, contacts: Contacts, levels: Levels): Cutters {
  const { first, dim, nodes } = elements;
  const candidates = new CutterList();
  const values = new Float64Array(SIDES);
  const tried = new Int32Array(patches.count).fill(-1);
  for (let d = 1; d <= 3; d++) {
    const last = new Int32Array(nodeCount(elements.mesh)).fill(-1); // By node, a chain of its patches.
    const [before, marked] = [new List(Int32Array), new List(Uint32Array)];
    contacts.host.forEach((host, k) => {
      const patch = patches.patchOf[contacts.cutter[k]];
      for (let i = 0; dim[host] === d && i <= d; i++) {
        const node = nodes[SIDES * host + i];
        let link = last[node];
        while (link >= 0 && marked.data[link] !== patch) link = before.data[link];
        if (link >= 0) continue;
        before.push(last[node]);
        last[node] = marked.length;
        marked.push(patch);
      }
    });
    for (let e = first[d]; marked.length > 0 && e < first[d + 1]; e++) {
      for (let i = 0; i <= d; i++) {
        for (let link = last[nodes[SIDES * e + i]]; link >= 0; link = before.data[link]) {
          const patch = marked.data[link];
          if (tried[patch] === e) continue;
          tried[patch] = e;
          levels.on(patch, e, values);
          if (hasBothSigns(values, 0) || zeroSide(values, 0) >= 0) candidates.add(e, patch, values, 0);
        }
      }
    }
  }
  return joinCutters([candidates.table], elements.count);
}
