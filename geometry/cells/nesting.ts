// Blocks of rock that lie within others. A block is a set of elements that hang together by their faces.

import { indicesWhere, List, range } from "../../core/arrays.js";
import { UnionFind } from "../../core/union-find.js";
import { vector } from "../../core/vectors.js";
import type { Elements } from "../../meshes/elements.js";
import { elementOf, SIDES } from "../../meshes/elements.js";
import type { Faces } from "../../meshes/faces.js";
import type { Simplices } from "../../meshes/mesh.js";
import { Barycentric, pointAt } from "../coupling/element-geometry.js";
import { buildBih, searchBih } from "../search/bih.js";
import { boxOf } from "../search/boxes.js";
import type { Blade } from "./carve.js";

/** Points this far from an element's centroid towards its nodes tell whether it is covered, and whether it overlaps. */
const COVERED_TO = 0.98;
const OVERLAPS_TO = 0.5;
/** Boxes that share less than this part of their width only touch. */
const TOUCHING = 1e-6;
/** Barycentric coordinates are 0 within this. */
const INSIDE = 1e-8;

interface Nesting {
  /** The elements that later blocks replace. There are none unless that ends all overlap. */
  readonly replaced: Uint32Array;
  /** Else the elements that overlap those of another block. */
  readonly overlapping: Uint32Array;
}

/** By element of the rock, from its first: its block. Blocks are numbered in the order of their cells in the meshes. */
function blocksOf({ first, ofCell }: Elements, faces: Faces, dim: number): { count: number; setOf: Uint32Array } {
  const parts = new UnionFind(first[dim + 1] - first[dim]);
  const { start, items } = faces.sidesOn;
  for (let face = 0; face < faces.count; face++) {
    const one = elementOf(items[start[face]]) - first[dim];
    if (one >= 0 && start[face + 1] - start[face] === 2)
      parts.join(one, elementOf(items[start[face] + 1]) - first[dim]);
  }
  const { count, setOf } = parts.number();
  const rank = new Int32Array(count).fill(-1);
  let ranked = 0;
  for (const e of ofCell[dim]) if (e >= 0 && rank[setOf[e - first[dim]]] < 0) rank[setOf[e - first[dim]]] = ranked++;
  return { count, setOf: setOf.map((block) => rank[block]) };
}

/** The elements of the rock, from its first, whose boxes reach into that of another block. */
function suspects(rock: Simplices, count: number, blockOf: Uint32Array): Uint32Array {
  const [boxes, box] = [
    new Float64Array(6 * count).map((_, k) => (k % 6 < 3 ? Infinity : -Infinity)),
    new Float64Array(6),
  ];
  for (let k = 0; k < rock.count; k++) {
    boxOf(rock, k, box);
    for (let axis = 0, at = 6 * blockOf[k]; axis < 3; axis++, at++) {
      boxes[at] = Math.min(boxes[at], box[axis]);
      boxes[at + 3] = Math.max(boxes[at + 3], box[axis + 3]);
    }
  }
  const [tree, found] = [buildBih(boxes), new List(Uint32Array)];
  const meetsOther = (block: number): boolean => {
    for (let axis = 0; axis < 3; axis++) {
      const margin = TOUCHING * (box[axis + 3] - box[axis]);
      box[axis] += margin;
      box[axis + 3] -= margin;
    }
    searchBih(tree, box, found);
    return found.view().some((other) => other !== block);
  };
  const isSuspect = Array.from({ length: count }, (_, block) => {
    box.set(boxes.subarray(6 * block, 6 * block + 6));
    return meetsOther(block);
  });
  return indicesWhere(rock.count, (k) => {
    if (isSuspect[blockOf[k]]) boxOf(rock, k, box);
    return isSuspect[blockOf[k]] && meetsOther(blockOf[k]);
  });
}

/** The blocks of the rock, and their elements that may overlap. Elements count from the rock's first. */
export class Blocks {
  private readonly first: number;
  private readonly blockOf: Uint32Array;
  private readonly chosen: Uint32Array;
  private readonly tree: ReturnType<typeof buildBih>;
  private readonly found = new List(Uint32Array);
  private readonly barycentric: Barycentric;
  private readonly box = new Float64Array(6);
  private readonly point = vector();
  private readonly weights = new Float64Array(SIDES);

  constructor(
    private readonly elements: Elements,
    private readonly faces: Faces,
    private readonly dim: number,
  ) {
    const { count, setOf } = blocksOf(elements, faces, dim);
    this.first = elements.first[dim];
    this.blockOf = setOf;
    this.chosen = count > 1 ? suspects(elements.sets[dim], count, setOf) : new Uint32Array(0);
    const boxes = new Float64Array(6 * this.chosen.length);
    for (const [at, k] of this.chosen.entries()) boxOf(elements.sets[dim], k, boxes, 6 * at);
    this.tree = buildBih(boxes);
    this.barycentric = new Barycentric(elements);
  }

  /** Whether the point `share` of the way from the centroid of element k to a node lies in one that is accepted. */
  private liesIn(k: number, node: number, share: number, accepts: (other: number) => boolean): boolean {
    const { dim, first, chosen, box, point, weights } = this;
    for (let i = 0; i <= dim; i++) weights[i] = (1 - share) / (dim + 1) + (i === node ? share : 0);
    pointAt(this.elements, first + k, weights, 0, point);
    box.set(point);
    box.set(point, 3);
    searchBih(this.tree, box, this.found);
    return this.found.view().some((at) => {
      if (!accepts(chosen[at])) return false;
      this.barycentric.load(first + chosen[at]).weigh(point, 0, weights);
      return weights.every((weight) => weight > -INSIDE);
    });
  }

  private isCovered(k: number, node: number, share: number): boolean {
    return this.liesIn(k, node, share, (other) => this.blockOf[other] > this.blockOf[k]);
  }

  nesting(): Nesting {
    const { first, chosen, blockOf } = this;
    const nodes = range(this.dim + 1);
    const covered = chosen.filter(
      (k) => this.isCovered(k, 0, 0) && nodes.every((node) => this.isCovered(k, node, COVERED_TO)),
    );
    const isCovered = new Set(covered);
    const overlapping = chosen.filter((k) => {
      const isOther = (other: number): boolean => blockOf[other] !== blockOf[k] && !isCovered.has(other);
      return !isCovered.has(k) && nodes.some((node) => this.liesIn(k, node, OVERLAPS_TO, isOther));
    });
    return {
      replaced: overlapping.length === 0 ? covered.map((k) => first + k) : new Uint32Array(0),
      overlapping: overlapping.map((k) => first + k),
    };
  }

  /** The elements whose centroids lie in later blocks. */
  covered(): Uint32Array {
    return this.chosen.filter((k) => this.isCovered(k, 0, 0)).map((k) => this.first + k);
  }

  /** The outer sides whose elements' boxes meet those of earlier blocks. */
  blades(): Blade[] {
    const { elements, faces, dim, first, chosen, blockOf, box, found } = this;
    const { start } = faces.sidesOn;
    return [...chosen].flatMap((k) => {
      const sides = Array.from(range(dim + 1), (i) => SIDES * (first + k) + i).filter(
        (side) => start[faces.ofSide[side] + 1] - start[faces.ofSide[side]] === 1,
      );
      if (sides.length === 0) return [];
      boxOf(elements.sets[dim], k, box);
      searchBih(this.tree, box, found);
      const earlier = Array.from(found.view(), (at) => chosen[at]).filter((other) => blockOf[other] < blockOf[k]);
      return earlier.length > 0 ? sides.map((side) => ({ side, hosts: earlier.map((other) => first + other) })) : [];
    });
  }
}
