// The flow within a polyhedral cell, as a Raviart–Thomas field on simplices that fill it. The fluxes between those are
// the ones of the cell's mean velocity, with the least correction that gives all of them the cell's divergence. So a
// uniform flow stays uniform.

import type { CutCells } from "../../../geometry/cells/polyhedra.js";
import { Metric } from "../../../geometry/cells/polytope.js";
import { shareOf, tileElement } from "../../../geometry/cells/tiles.js";
import type { Elements } from "../../../meshes/elements.js";
import { SIDES } from "../../../meshes/elements.js";
import type { Routes } from "./routes.js";
import { planeAt } from "./routes.js";

/** A simplex within a cell. Side i lies opposite corner i. */
export interface Tile {
  /** Among the vertices of its tiling. */
  readonly corners: readonly number[];
  /** Of its cell's volume. */
  share: number;
  /** By side: its outflow; the tile beyond it, or −1; the facet that it is part of, or −1; and its share of that. */
  readonly outflow: number[];
  readonly neighbour: number[];
  readonly facet: number[];
  readonly portion: number[];
}

export interface Tiling {
  /** Four barycentric coordinates each, on the element. */
  readonly vertices: number[];
  readonly tiles: readonly Tile[];
}

/** A side of a tile this near to a plane of its cell, as a share of the element, lies in it. */
const IN_PLANE = 1e-8;

export function newTile(corners: readonly number[], share: number): Tile {
  const filled = (value: number): number[] => corners.map(() => value);
  return { corners, share, outflow: filled(0), neighbour: filled(-1), facet: filled(-1), portion: filled(1) };
}

/** The barycentric coordinate i, on a tile, of a point of the element. */
export function coordinateOn({ vertices }: Tiling, { corners }: Tile, i: number, point: ArrayLike<number>): number {
  const extra = vertices.length / SIDES;
  vertices.push(point[0], point[1], point[2], point[3]);
  const part = shareOf(vertices, corners.with(i, extra));
  vertices.length -= SIDES;
  return part / shareOf(vertices, corners);
}

/** Solves the Laplacian of a small graph by elimination, with one node of each connected part held at 0. */
function potentials(weights: number[][], loads: number[]): number[] {
  const totals = weights.map(() => 0);
  for (let k = loads.length - 1; k > 0; k--) {
    for (let i = 0; i < k; i++) totals[k] += weights[k][i];
    for (let i = 0; i < k && totals[k] > 0; i++) {
      const part = weights[k][i] / totals[k];
      loads[i] += part * loads[k];
      for (let j = 0; j < k; j++) weights[i][j] += part * weights[k][j];
    }
  }
  const solution: number[] = [];
  loads.forEach((load, k) => {
    solution.push(totals[k] > 0 ? solution.reduce((sum, x, i) => sum + weights[k][i] * x, load) / totals[k] : 0);
  });
  return solution;
}

/** A cell too flat for any tile is its centroid, from which the water leaves at once by the facet that passes most. */
function pointTiling(cut: CutCells, { outflow }: Routes, p: number, first: number, dim: number): Tiling {
  const own = outflow.subarray(first, first + cut.start[p + 1] - cut.start[p]);
  const tile = newTile(Array(dim + 1).fill(0), 0);
  tile.outflow.fill(-1 / dim)[0] = 1;
  tile.facet[0] = first + own.indexOf(Math.max(...own));
  return { vertices: [...cut.centre.subarray(SIDES * p, SIDES * (p + 1))], tiles: [tile] };
}

/** `first` is the number of the cell's first side. */
export function tileFlow(elements: Elements, cut: CutCells, routes: Routes, p: number, first: number): Tiling {
  const e = cut.element[cut.cell[p]];
  const dim = elements.dim[e];
  const { vertices, simplices } = tileElement(cut, e, dim);
  const tiles = simplices[p - cut.first[e]].map((corners) => newTile(corners, shareOf(vertices, corners)));
  if (tiles.length === 0) return pointTiling(cut, routes, p, first, dim);
  const volume = tiles.reduce((sum, { share }) => sum + share, 0);
  for (const tile of tiles) tile.share /= volume;
  const facets = new Map<number, number>();
  for (let k = cut.start[p]; k < cut.start[p + 1]; k++)
    facets.set(planeAt(cut, e, dim, cut.sideCentre, SIDES * k)[0], routes.facetOf[first + k - cut.start[p]]);

  const metric = new Metric(elements).load(e);
  const areas = new Map<number, number>();
  const centres = tiles.map(({ corners, neighbour, facet, portion }, t) =>
    corners.map((_, i) => {
      const [face, centre] = [corners.toSpliced(i, 1), new Float64Array(SIDES)];
      portion[i] = metric.measure(
        face.flatMap((vertex) => vertices.slice(SIDES * vertex, SIDES * (vertex + 1))),
        centre,
      );
      neighbour[i] = tiles.findIndex((other, u) => u !== t && face.every((vertex) => other.corners.includes(vertex)));
      const [plane, gap] = planeAt(cut, e, dim, centre, 0);
      if (neighbour[i] < 0 && gap < IN_PLANE) facet[i] = facets.get(plane) ?? -1;
      areas.set(facet[i], (areas.get(facet[i]) ?? 0) + portion[i]);
      return centre;
    }),
  );
  // The mean velocity times the volume is Σ q (x − c) over the facets.
  const moment = new Float64Array(SIDES);
  let divergence = 0;
  tiles.forEach(({ facet, portion, outflow }, t) => {
    for (let i = 0; i <= dim; i++) {
      if (facet[i] < 0) continue;
      portion[i] /= areas.get(facet[i]) as number;
      outflow[i] = portion[i] * routes.outflow[facet[i]];
      divergence += outflow[i];
      for (let j = 0; j < SIDES; j++) moment[j] += outflow[i] * (centres[t][i][j] - cut.centre[SIDES * p + j]);
    }
  });
  const tiling = { vertices, tiles };
  balance(tiling, moment, divergence);
  return tiling;
}

/** Sets the fluxes between the tiles. Until then the portion of such a side is its measure, which weighs its correction. */
function balance(tiling: Tiling, moment: Float64Array, divergence: number): void {
  const { vertices, tiles } = tiling;
  const scale = Math.hypot(...moment) || 1;
  const weights = tiles.map(() => tiles.map(() => 0));
  const forEachLink = (visit: (tile: Tile, i: number, t: number, u: number) => number): void => {
    for (const [t, tile] of tiles.entries()) {
      for (const [i, u] of tile.neighbour.entries()) {
        if (u < t) continue;
        tile.outflow[i] += visit(tile, i, t, u);
        tiles[u].outflow[tiles[u].neighbour.indexOf(t)] = -tile.outflow[i];
      }
    }
  };
  forEachLink((tile, i, t, u) => {
    const { corners, share, portion } = tile;
    weights[t][u] = weights[u][t] = portion[i];
    // A uniform velocity v passes −d V ∇λᵢ·v through side i.
    const from = SIDES * corners[(i + 1) % corners.length];
    const ahead = moment.map((part, j) => vertices[from + j] + part / scale);
    return -(corners.length - 1) * share * scale * coordinateOn(tiling, tile, i, ahead);
  });
  const lacking = tiles.map(({ share, outflow }) => outflow.reduce((rest, flux) => rest - flux, share * divergence));
  const potential = potentials(weights, lacking);
  forEachLink(({ portion }, i, t, u) => portion[i] * (potential[t] - potential[u]));
}
