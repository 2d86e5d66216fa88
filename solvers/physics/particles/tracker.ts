// Particles in a Raviart–Thomas field. In a simplex with the outflows qᵢ, their sum Q and the pore volume V,
//
//     dλᵢ/dt = (λᵢ Q − qᵢ) / (d V),
//
// so a path is the straight line λ + s (λ Q − q), reached at t = d V ln(1 + s Q) / Q. Water that a cell loses all over
// takes a particle along at the rate loss / V, and water that it gains so brings one to a uniformly random point. With
// that, particles released by flux fill the pores evenly, and their mean time is the pore volume over the flow.

import { concatenate, List, range } from "../../../core/arrays.js";
import type { Job } from "../../../core/pool.js";
import { runJob } from "../../../core/pool.js";
import type { RunOptions } from "../../../core/run-options.js";
import { distance, dot3, vector, vectorAt } from "../../../core/vectors.js";
import type { CutCells } from "../../../geometry/cells/polyhedra.js";
import { simplexOf } from "../../../geometry/cells/polytope.js";
import { Barycentric, pointAt } from "../../../geometry/coupling/element-geometry.js";
import type { Elements } from "../../../meshes/elements.js";
import { SIDES } from "../../../meshes/elements.js";
import { DIMS } from "../../../meshes/mesh.js";
import type { Random } from "../../../meshes/meshing/stochastic/distributions.js";
import { randomStream } from "../../../meshes/meshing/stochastic/distributions.js";
import type { FlowCells } from "../../schemes/simplex/cells.js";
import { elementOfCell } from "../../schemes/simplex/cells.js";
import type { Routes } from "./routes.js";
import { flipExit, INSIDE } from "./routes.js";
import type { Tile, Tiling } from "./tile-flow.js";
import { coordinateOn, newTile, tileFlow } from "./tile-flow.js";

/** Where particles start: on vertices of the routes in proportion to a flux, or at points in turn. */
export type Release =
  | { readonly vertex: Uint32Array; readonly passed: Float64Array }
  | { readonly cell: Uint32Array; readonly weights: Float64Array };

export interface Tracking {
  readonly elements: Elements;
  readonly cells: FlowCells;
  readonly cut?: CutCells;
  readonly routes: Routes;
  /** By cell. */
  readonly poreVolume: Float64Array;
  /** Functions by cell, whose integrals over time each particle collects. */
  readonly integrands: readonly Float64Array[];
  readonly release: Release;
  readonly count: number;
  readonly seed: number;
  /** The path of every so many particles is kept. */
  readonly stride: number;
}

/** The entries of a particle's row. Points take three, and the integrals are last. */
export const ROW = { exit: 0, time: 1, length: 2, last: 3, first: 6, integrals: 9 } as const;
/** The entries of a point of a path. */
export const PATH = { particle: 0, time: 1, point: 2, width: 5 } as const;
/** The exit of a particle that reaches none. */
export const STALLED = -1;

export interface Tracks {
  readonly rows: Float64Array;
  readonly paths: Float64Array;
}

/** Each chunk has a random stream of its own, so the threads do not matter. */
const CHUNK = 2000;
/** A particle that has made this many moves, and so many for each cell, runs in circles. */
const MAX_MOVES = { base: 100_000, perCell: 4 };
/** A point this far from a facet, as a share of the cell, is not on it. */
const OFF_FACET = 1e-6;
/** Points are drawn towards the centre by this share, since on an edge a particle could circle without advancing. */
const OFF_EDGES = 1e-10;

/** The first place from `from` up to `to` at which ascending sums exceed a share of the last. */
function pick(passed: Float64Array, from: number, to: number, share: number): number {
  const level = share * passed[to - 1];
  let [low, high] = [from, to - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passed[middle] > level) high = middle;
    else low = middle + 1;
  }
  return low;
}

class Tracker {
  private random: Random = () => 0;
  private row: Float64Array = new Float64Array(0);
  private path: List<Float64Array> | undefined;
  private particle = 0;
  /** The particle's place: its cell and tile, its coordinates on that tile and on the element, and in space. */
  private cell = 0;
  private tiling: Tiling;
  private tile: Tile;
  private readonly onTile = new Float64Array(SIDES);
  private readonly onElement = new Float64Array(SIDES);
  private readonly point = vector();
  /** The particle's last move, and its last leap between cells. */
  private readonly move = vector();
  private readonly leap = vector();
  private readonly barycentric: Barycentric;
  /** By dimension: the tiling of whichever simplex the particle is in. */
  private readonly simplices = DIMS.map((dim) => ({
    vertices: [...simplexOf(3)],
    tiles: [newTile([...range(dim + 1)], 1)],
  }));
  private readonly tilings = new Map<number, Tiling>();

  constructor(private readonly input: Tracking) {
    this.barycentric = new Barycentric(input.elements);
    this.tiling = this.simplices[0];
    this.tile = this.tiling.tiles[0];
  }

  trackChunk(chunk: number): Tracks {
    const { count, seed, stride, integrands } = this.input;
    const [first, width] = [chunk * CHUNK, ROW.integrals + integrands.length];
    const rows = new Float64Array(width * Math.min(CHUNK, count - first));
    const paths = new List(Float64Array);
    this.random = randomStream(seed, chunk);
    for (let k = 0; width * k < rows.length; k++) {
      this.particle = first + k;
      this.row = rows.subarray(width * k, width * (k + 1));
      this.path = this.particle % stride === 0 ? paths : undefined;
      this.move.fill(0);
      this.row[ROW.exit] = this.track();
      this.row.set(this.point, ROW.last);
      const chord = distance(vectorAt(this.point, 0), vectorAt(this.row.subarray(ROW.first), 0));
      this.row[ROW.length] = Math.max(this.row[ROW.length], chord);
    }
    return { rows, paths: paths.copy() };
  }

  /** Returns the exit. */
  private track(): number {
    const { routes, cells, release, count } = this.input;
    const firstBody = routes.facetOf.length;
    if ("cell" in release) {
      const k = this.particle % release.cell.length;
      this.load(release.cell[k]);
      this.onElement.set(release.weights.subarray(SIDES * k, SIDES * (k + 1)));
      this.locate(-1);
    } else {
      // One particle in each equal part of the flux.
      const share = (this.particle + this.random()) / count;
      const start = release.vertex[pick(release.passed, 0, release.passed.length, share)];
      this.enter(start, false);
    }
    this.mark();
    this.row.set(this.point, ROW.first);
    let moves = MAX_MOVES.base + MAX_MOVES.perCell * cells.count;
    while (moves-- > 0) {
      const left = this.cross();
      if (left === undefined) continue;
      if (left === STALLED) break;
      let [vertex, hops] = [left, 0];
      for (; hops === 0 || vertex < firstBody || vertex >= firstBody + cells.count; hops++) {
        const [from, to] = [routes.start[vertex], routes.start[vertex + 1]];
        if (from === to || moves-- < 0) return STALLED;
        const target = routes.target[to - from === 1 ? from : pick(routes.passed, from, to, this.random())];
        if (target === INSIDE) break;
        if (target < 0) return flipExit(target);
        vertex = target;
      }
      const isWhole = (facet: number): boolean => facet < firstBody && routes.sideCount[facet] === 1;
      this.enter(vertex, hops === 2 && isWhole(left) && isWhole(vertex));
    }
    return STALLED;
  }

  private load(cell: number): void {
    const { elements, cells, cut, routes } = this.input;
    const [p, first] = [cut ? cut.ofCell[cell] : -1, cells.firstSide[cell]];
    this.cell = cell;
    if (cut && p >= 0) {
      this.tiling = this.tilings.get(p) ?? tileFlow(elements, cut, routes, p, first);
      this.tilings.set(p, this.tiling);
    } else {
      this.tiling = this.simplices[elements.dim[cell]];
      const { outflow, facet } = this.tiling.tiles[0];
      for (let i = 0; i < facet.length; i++) {
        facet[i] = first + i;
        outflow[i] = routes.outflow[first + i];
      }
    }
  }

  /** Enters by a facet or a body. If the facet may be the face that the particle is on, it stays where it is. */
  private enter(vertex: number, mayStay: boolean): void {
    const { cells } = this.input;
    const facet = vertex < cells.ofSide.length ? vertex : -1;
    this.load(facet < 0 ? vertex - cells.ofSide.length : cells.ofSide[facet]);
    if (mayStay) {
      this.barycentric.load(elementOfCell(cells, this.cell)).weigh(this.point, 0, this.onElement);
      if (this.locate(facet) < OFF_FACET) return;
    }
    const { row, point, move, leap } = this;
    leap.set(point);
    this.scatter(facet);
    // Where a particle lands is random, so only the part of a leap along the path adds to its length.
    for (let axis = 0; axis < 3; axis++) leap[axis] = point[axis] - leap[axis];
    row[ROW.length] += dot3(leap, move) / Math.sqrt(dot3(move, move)) || 0;
    if (row[ROW.time] > 0) this.mark();
  }

  /** Takes the place nearest to `onElement` on a facet, or for −1 in the cell. Returns how far that lay outside. */
  private locate(facet: number): number {
    const { tiling, onElement, onTile } = this;
    const isSimplex = tiling === this.simplices[tiling.tiles[0].corners.length - 1];
    let least = Infinity;
    for (const tile of tiling.tiles) {
      const side = facet < 0 ? -1 : tile.facet.indexOf(facet);
      if (facet >= 0 && side < 0) continue;
      let outside = 0;
      for (let i = 0; i < tile.corners.length; i++) {
        trial[i] = isSimplex ? onElement[i] : coordinateOn(tiling, tile, i, onElement);
        outside = Math.max(outside, i === side ? Math.abs(trial[i]) : -trial[i]);
      }
      if (!(outside < least)) continue;
      least = outside;
      this.tile = tile;
      for (let i = 0; i < tile.corners.length; i++) onTile[i] = i === side ? 0 : Math.max(OFF_EDGES, trial[i]);
    }
    if (least < Infinity) this.settle();
    return least;
  }

  /** Takes a uniformly random place on a facet, or for −1 in the cell. */
  private scatter(facet: number): void {
    const { tiles } = this.tiling;
    const hasFacet = facet >= 0 && tiles.some((tile) => tile.facet.includes(facet));
    let [rest, side] = [this.random(), -1];
    for (const tile of tiles) {
      const own = hasFacet ? tile.facet.indexOf(facet) : -1;
      if (hasFacet && own < 0) continue;
      [this.tile, side] = [tile, own];
      rest -= hasFacet ? tile.portion[own] : tile.share;
      if (rest < 0) break;
    }
    for (let i = 0; i < this.tile.corners.length; i++)
      this.onTile[i] = i === side ? 0 : OFF_EDGES - Math.log1p(-this.random());
    this.settle();
  }

  /** Scales the coordinates on the tile to a sum of 1, and brings the point into line with them. */
  private settle(): void {
    const { onTile, onElement } = this;
    const { corners } = this.tile;
    const { vertices } = this.tiling;
    let sum = 0;
    for (let i = 0; i < corners.length; i++) sum += onTile[i];
    onElement.fill(0);
    for (let i = 0; i < corners.length; i++) {
      onTile[i] /= sum;
      for (let j = 0; j < SIDES; j++) onElement[j] += onTile[i] * vertices[SIDES * corners[i] + j];
    }
    pointAt(this.input.elements, elementOfCell(this.input.cells, this.cell), onElement, 0, this.point);
  }

  /** Moves through the tile. Returns the facet or body by which the particle leaves its cell, if it does, or STALLED. */
  private cross(): number | undefined {
    const { routes, poreVolume } = this.input;
    const { tile, onTile, cell } = this;
    const { outflow, corners } = tile;
    let [total, reach, exit] = [0, Infinity, -1];
    for (let i = 0; i < corners.length; i++) total += outflow[i];
    for (let i = 0; i < corners.length; i++) {
      const speed = outflow[i] - onTile[i] * total;
      if (!(outflow[i] > 0 && speed > 0 && onTile[i] < reach * speed)) continue;
      reach = onTile[i] / speed;
      exit = i;
    }
    const scale = (corners.length - 1) * tile.share * poreVolume[cell];
    let time = exit < 0 ? Infinity : scale * (total === 0 ? reach : Math.log1p(reach * total) / total);
    const body = routes.facetOf.length + cell;
    const loss = routes.start[body + 1] > routes.start[body] ? routes.passed[routes.start[body + 1] - 1] : 0;
    const life = loss > 0 ? (-Math.log1p(-this.random()) * poreVolume[cell]) / loss : Infinity;
    if (life < time) {
      [time, exit] = [life, -1];
      reach = total === 0 ? time / scale : Math.expm1((total * time) / scale) / total;
    }
    if (!(time < Infinity)) return STALLED;
    for (let i = 0; i < corners.length; i++)
      onTile[i] = i === exit ? 0 : Math.max(0, onTile[i] + reach * (onTile[i] * total - outflow[i]));
    this.advance(time);
    if (exit < 0) return body;
    if (tile.facet[exit] >= 0) return tile.facet[exit];
    this.tile = this.tiling.tiles[tile.neighbour[exit]];
    trial.set(onTile);
    for (const [i, vertex] of this.tile.corners.entries())
      onTile[i] = corners.includes(vertex) ? Math.max(OFF_EDGES, trial[corners.indexOf(vertex)]) : 0;
    return undefined;
  }

  private advance(time: number): void {
    const { row, point, move } = this;
    const { integrands } = this.input;
    move.set(point);
    this.settle();
    for (let axis = 0; axis < 3; axis++) move[axis] = point[axis] - move[axis];
    row[ROW.time] += time;
    row[ROW.length] += Math.sqrt(dot3(move, move));
    for (let k = 0; k < integrands.length; k++) row[ROW.integrals + k] += time * integrands[k][this.cell];
    this.mark();
  }

  private mark(): void {
    if (this.path) for (const entry of [this.particle, this.row[ROW.time], ...this.point]) this.path.push(entry);
  }
}

const trial = new Float64Array(SIDES); // Scratch of locate and cross.

export const tracking: Job<Tracking, Tracks> = {
  module: import.meta.url,
  name: "tracking",
  prepare(input) {
    const tracker = new Tracker(input);
    return (chunk) => tracker.trackChunk(chunk);
  },
};

export function trackParticles(input: Tracking, options: RunOptions): Tracks {
  const parts = runJob(tracking, input, Math.ceil(input.count / CHUNK), options, "particles");
  return { rows: concatenate(parts.map(({ rows }) => rows)), paths: concatenate(parts.map(({ paths }) => paths)) };
}
