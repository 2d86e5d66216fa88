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

/** Points this far from an element's centroid towards its nodes tell whether it is covered, and whether it overlaps. */
const COVERED_TO = 0.98;
const OVERLAPS_TO = 0.5;
/** Boxes that share less than this part of their width only touch. */
const TOUCHING = 1e-6;

export interface Nesting {
  /** The elements that later blocks replace. There are none unless that ends all overlap. */
  readonly replaced: Uint32Array;
  /** Else the elements that overlap those of another block. */
  readonly overlapping: Uint32Array;
}

/** By element of the rock, from its first: its block. Blocks are numbered in the order of their elements. */
function blocksOf({ first }: Elements, faces: Faces, dim: number): { count: number; setOf: Uint32Array } {
  const parts = new UnionFind(first[dim + 1] - first[dim]);
  const { start, items } = faces.sidesOn;
  for (let face = 0; face < faces.count; face++) {
    const one = elementOf(items[start[face]]) - first[dim];
    if (one >= 0 && start[face + 1] - start[face] === 2)
      parts.join(one, elementOf(items[start[face] + 1]) - first[dim]);
  }
  return parts.number();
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

export function findNesting(elements: Elements, faces: Faces, dim: number): Nesting {
  const [rock, first] = [elements.sets[dim], elements.first[dim]];
  const { count, setOf: blockOf } = blocksOf(elements, faces, dim);
  const chosen = count > 1 ? suspects(rock, count, blockOf) : new Uint32Array(0);
  const boxes = new Float64Array(6 * chosen.length);
  for (const [at, k] of chosen.entries()) boxOf(rock, k, boxes, 6 * at);
  const [tree, found, barycentric] = [buildBih(boxes), new List(Uint32Array), new Barycentric(elements)];
  const [box, point, weights] = [new Float64Array(6), vector(), new Float64Array(SIDES)];
  /** Whether the point `share` of the way from the centroid of element k to a node lies in one that is accepted. */
  const liesIn = (k: number, node: number, share: number, accepts: (other: number) => boolean): boolean => {
    for (let i = 0; i <= dim; i++) weights[i] = (1 - share) / (dim + 1) + (i === node ? share : 0);
    pointAt(elements, first + k, weights, 0, point);
    box.set(point);
    box.set(point, 3);
    searchBih(tree, box, found);
    return found.view().some((at) => {
      if (!accepts(chosen[at])) return false;
      barycentric.load(first + chosen[at]).weigh(point, 0, weights);
      return weights.every((weight) => weight > -TOUCHING);
    });
  };
  const nodes = range(dim + 1);
  const covered = chosen.filter((k) => {
    const isLater = (other: number): boolean => blockOf[other] > blockOf[k];
    return liesIn(k, 0, 0, isLater) && nodes.every((node) => liesIn(k, node, COVERED_TO, isLater));
  });
  const isCovered = new Set(covered);
  const overlapping = chosen.filter((k) => {
    const isOther = (other: number): boolean => blockOf[other] !== blockOf[k] && !isCovered.has(other);
    return !isCovered.has(k) && nodes.some((node) => liesIn(k, node, OVERLAPS_TO, isOther));
  });
  return {
    replaced: overlapping.length === 0 ? covered.map((k) => first + k) : new Uint32Array(0),
    overlapping: overlapping.map((k) => first + k),
  };
}
