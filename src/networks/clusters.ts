// Which fractures hang together inside a box, and which of its sides they reach.
import { limits } from "../../core/limits.js";
import type { RunOptions } from "../../core/run-options.js";
import { UnionFind } from "../../core/union-find.js";
import { intersectSets } from "../../geometry/intersect-sets.js";
import type { Simplices } from "../../meshes/mesh.js";
import { roughMesh } from "../../meshes/meshing/fractures/mesh-outlines.js";
import type { Outline } from "../../meshes/meshing/fractures/outline.js";
import { clippedOutlines } from "../../meshes/meshing/mesh-network.js";
import type { Extent, Network } from "../../meshes/meshing/network.js";

export const SIDE_NAMES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"] as const;
export type SideName = (typeof SIDE_NAMES)[number];

export interface Cluster {
  /** Indices into the network's fractures. */
  readonly fractures: readonly number[];
  /** The sides of the domain that it touches, and so connects. */
  readonly sides: readonly SideName[];
}

/** Simplices that cover the outlines of one dimension, and the outline of each. */
function cover(
  outlines: readonly Outline[],
  dim: number,
  source: string,
  options: RunOptions,
): { set: Simplices; owner: Uint32Array } {
  const own = outlines.map((outline) =>
    (outline.normal ? 2 : 1) === dim ? outline : { ...outline, points: [], edges: [] },
  );
  const { set, first } = roughMesh(own, dim, 4 * limits.coordinate, { file: source }, options);
  const owner = new Uint32Array(set.count);
  for (let k = 0; k < outlines.length; k++) owner.fill(k, first[k], first[k + 1]);
  return { set, owner };
}

function sidesOf(outlines: readonly Outline[], { min, max }: Extent): SideName[] {
  return SIDE_NAMES.slice(0, 2 * min.length).filter((_, side) => {
    const level = (side % 2 === 0 ? min : max)[side >> 1];
    return outlines.some(({ points }) => points.some((point) => point[side >> 1] === level));
  });
}

/** The clusters of fractures and wells that meet inside the domain, exactly; the one with most members first. */
export function findClusters(network: Network, domain: Extent, options: RunOptions = {}): Cluster[] {
  const outlines = clippedOutlines(network, { ...options, clip: domain });
  const [lines, polygons] = [1, 2].map((dim) => cover(outlines, dim, network.source, options));
  const joined = new UnionFind(outlines.length);
  for (const [one, other] of [
    [lines, lines],
    [lines, polygons],
    [polygons, polygons],
  ]) {
    const { count, a, b } = intersectSets(one.set, other.set, { ...options, parts: one.owner });
    for (let piece = 0; piece < count; piece++) joined.join(one.owner[a[piece]], other.owner[b[piece]]);
  }
  const { count, setOf } = joined.number();
  const members = Array.from({ length: count }, (): number[] => []);
  for (const [k, { edges }] of outlines.entries()) if (edges.length > 0) members[setOf[k]].push(k);
  return members
    .filter(({ length }) => length > 0)
    .sort((one, other) => other.length - one.length)
    .map((fractures) => ({
      fractures,
      sides: sidesOf(
        fractures.map((k) => outlines[k]),
        domain,
      ),
    }));
}
