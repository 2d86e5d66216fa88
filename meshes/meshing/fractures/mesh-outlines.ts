// Meshes many fractures, on several threads where that pays.

import { concatenate, List } from "../../../core/arrays.js";
import type { Place } from "../../../core/errors.js";
import { checkLimit, limits } from "../../../core/limits.js";
import { checkMemory } from "../../../core/memory.js";
import { type Job, runJob } from "../../../core/pool.js";
import type { RunOptions } from "../../../core/run-options.js";
import { cross, distance, dot, minus } from "../../../core/vectors.js";
import type { Simplices } from "../../mesh.js";
import { meshOutline } from "./mesh-outline.js";
import type { Outline } from "./outline.js";

/** The meshes of several fractures, one after another. */
export interface Patches {
  readonly xyz: Float64Array;
  /** The nodes of segments or triangles, counted from 0 within each fracture. */
  readonly nodes: Uint32Array;
  /** By fracture: how many nodes it has, and how many entries of `nodes`. */
  readonly nodeCounts: Uint32Array;
  readonly entryCounts: Uint32Array;
  /** By fracture: 1 if its angles are bounded. */
  readonly hasGoodAngles: Uint8Array;
}

interface Work {
  readonly outlines: readonly Outline[];
  readonly size: number;
  readonly boundsAngles: boolean;
  /** Chunk c has the outlines from firsts[c] up to firsts[c + 1]. */
  readonly firsts: readonly number[];
}

/** One fracture is meshed by one thread, partly in its heap. */
const MAX_CELLS_EACH = 20_000_000;
const CELLS_PER_CHUNK = 20_000;
/** Fewer cells are made before a worker has started and warmed up. */
const CELLS_FOR_THREADS = 300_000;

export const meshingJob: Job<Work, Patches> = {
  module: import.meta.url,
  name: "meshingJob",
  prepare({ outlines, size, boundsAngles, firsts }) {
    const sink = { xyz: new List(Float64Array), nodes: new List(Uint32Array) };
    return (chunk) => {
      const count = firsts[chunk + 1] - firsts[chunk];
      const [nodeCounts, entryCounts] = [new Uint32Array(count), new Uint32Array(count)];
      const hasGoodAngles = new Uint8Array(count);
      sink.xyz.length = sink.nodes.length = 0;
      for (let k = 0; k < count; k++) {
        const [coordinates, entries] = [sink.xyz.length, sink.nodes.length];
        hasGoodAngles[k] = meshOutline(outlines[firsts[chunk] + k], size, sink, boundsAngles) ? 1 : 0;
        nodeCounts[k] = (sink.xyz.length - coordinates) / 3;
        entryCounts[k] = sink.nodes.length - entries;
      }
      return { xyz: sink.xyz.copy(), nodes: sink.nodes.copy(), nodeCounts, entryCounts, hasGoodAngles };
    };
  },
};

/** About how many cells an outline gets: that of its convex hull, more or less, if it is concave. */
function expectedCells({ points, edges, normal }: Outline, size: number): number {
  let [length, area] = [0, 0];
  for (const [a, b] of edges) {
    length += distance(points[a], points[b]);
    if (normal) area += Math.abs(dot(normal, cross(minus(points[a], points[0]), minus(points[b], points[0])))) / 2;
  }
  if (normal) area = Math.min(area, (length * length) / (4 * Math.PI));
  return edges.length + length / size + area / ((Math.sqrt(3) / 4) * size * size);
}

/** `place` is where the size was given. */
export function meshOutlines(
  outlines: readonly Outline[],
  size: number,
  place: Place,
  options: RunOptions & { readonly boundsAngles?: boolean },
): Patches {
  const firsts = [0];
  let total = 0;
  let chunkEnd = CELLS_PER_CHUNK;
  outlines.forEach((outline, k) => {
    if (total >= chunkEnd) {
      firsts.push(k);
      chunkEnd = total + CELLS_PER_CHUNK;
    }
    const cells = expectedCells(outline, size);
    checkLimit(place, "elements in one fracture", Math.round(cells), MAX_CELLS_EACH, "Choose a larger size");
    total += cells;
  });
  firsts.push(outlines.length);
  checkLimit(place, "elements", Math.round(total), limits.elements, "Choose a larger size");
  checkMemory(place, `${Math.round(total)} elements`, 48 * total, "Choose a larger size"); // The mesh and its patches.
  const work = { outlines, size, boundsAngles: options.boundsAngles ?? true, firsts };
  const threads = total < CELLS_FOR_THREADS ? 1 : options.threads;
  const parts = runJob(meshingJob, work, firsts.length - 1, { ...options, threads }, "mesh");
  return {
    xyz: concatenate(parts.map((part) => part.xyz)),
    nodes: concatenate(parts.map((part) => part.nodes)),
    nodeCounts: concatenate(parts.map((part) => part.nodeCounts)),
    entryCounts: concatenate(parts.map((part) => part.entryCounts)),
    hasGoodAngles: concatenate(parts.map((part) => part.hasGoodAngles)),
  };
}

/** Simplices of any shape that cover outlines of one dimension. Outline k has those from first[k] up to first[k + 1]. */
export function roughMesh(
  outlines: readonly Outline[],
  dim: number,
  size: number,
  place: Place,
  options: RunOptions,
): { set: Simplices; first: number[] } {
  const { xyz, nodes, nodeCounts, entryCounts } = meshOutlines(outlines, size, place, {
    ...options,
    boundsAngles: false,
  });
  const first = [0];
  for (let k = 0, firstNode = 0, at = 0; k < outlines.length; firstNode += nodeCounts[k++]) {
    for (const end = at + entryCounts[k]; at < end; at++) nodes[at] += firstNode;
    first.push(at / (dim + 1));
  }
  return { set: { dim, count: nodes.length / (dim + 1), xyz, nodes }, first };
}
