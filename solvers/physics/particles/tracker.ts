// Particles in a Raviart–Thomas field. In a simplex with the outflows qᵢ, their sum Q and the pore volume V,
//
//     dλᵢ/dt = (λᵢ Q − qᵢ) / (d V),
//
// so a path is the straight line λ + s (λ Q − q), reached at t = d V ln(1 + s Q) / Q. Water that a cell loses all over
// takes a particle along at the rate loss / V, and water that it gains so brings one to a uniformly random point. With
// that, particles released by flux fill the pores evenly, and their mean time is the pore volume over the flow.

import { concatenate, List } from "../../../core/arrays.js";
import type { Job } from "../../../core/pool.js";
import { runJob } from "../../../core/pool.js";
import type { RunOptions } from "../../../core/run-options.js";
import { distance, vector, vectorAt } from "../../../core/vectors.js";
import { SIDES } from "../../../meshes/elements.js";
import type { Random } from "../../../meshes/meshing/stochastic/distributions.js";
import { randomStream } from "../../../meshes/meshing/stochastic/distributions.js";
import { flipExit, INSIDE } from "./routes.js";
import { coordinateOn } from "./tile-flow.js";
import type { Field } from "./tile-table.js";
import { LINK, REAL, TileTable } from "./tile-table.js";

/** Where particles start: on vertices of the routes in proportion to a flux, or at points in turn. */
export type Release =
  | { readonly vertex: Uint32Array; readonly passed: Float64Array }
  | { readonly cell: Uint32Array; readonly weights: Float64Array };

export interface Tracking extends Field {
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
/** A point this far from a facet, as a share of its size, is not on it. */
const OFF_FACET = 1e-6;
/** Points are drawn towards the centre by this share, since on an edge a particle could circle without advancing. */
const OFF_EDGES = 1e-10;

/** Below this, two terms of the series give ln(1 + x) / x to rounding. */
const LINEAR = 1e-8;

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

/** What `cross` returns besides a side of the tile. */
const IN_BODY = -2;

class Tracker {
  private random: Random = () => 0;
  private readonly row: Float64Array;
  private path: List<Float64Array> | undefined;
  private particle = 0;
  private readonly table: TileTable;
  /** The particle's place: its tile, its coordinates on that, and in space. */
  private tile = 0;
  private readonly onTile = new Float64Array(SIDES);
  private readonly point = vector();
  /** The particle's last move, and where it was before its last step or leap. */
  private readonly move = vector();
  private readonly before = vector();

  constructor(private readonly input: Tracking) {
    this.table = new TileTable(input);
    this.row = new Float64Array(ROW.integrals + input.integrands.length);
  }

  trackChunk(chunk: number): Tracks {
    const { row } = this;
    const { count, seed, stride } = this.input;
    const first = chunk * CHUNK;
    const rows = new Float64Array(row.length * Math.min(CHUNK, count - first));
    const paths = new List(Float64Array);
    this.random = randomStream(seed, chunk);
    for (let k = 0; row.length * k < rows.length; k++) {
      this.particle = first + k;
      this.path = this.particle % stride === 0 ? paths : undefined;
      row.fill(0);
      this.move.fill(0);
      this.release();
      row[ROW.exit] = this.track();
      row.set(this.point, ROW.last);
      const chord = distance(vectorAt(this.point, 0), vectorAt(row.subarray(ROW.first), 0));
      row[ROW.length] = Math.max(row[ROW.length], chord);
      rows.set(row, row.length * k);
    }
    return { rows, paths: paths.copy() };
  }

  private release(): void {
    const { release, count } = this.input;
    if ("cell" in release) {
      const k = this.particle % release.cell.length;
      this.startAt(release.cell[k], release.weights.subarray(SIDES * k, SIDES * (k + 1)));
    } else {
      // One particle in each equal part of the flux.
      const share = (this.particle + this.random()) / count;
      this.enter(release.vertex[pick(release.passed, 0, release.passed.length, share)], false);
    }
    this.mark();
    this.row.set(this.point, ROW.first);
  }

  /** Takes the place in a cell that is nearest to a point of its element. */
  private startAt(cell: number, weights: Float64Array): void {
    const tiling = this.table.tilingOf(cell);
    const places = tiling.tiles.map((tile) => tile.corners.map((_, i) => coordinateOn(tiling, tile, i, weights) || 0));
    const depths = places.map((place) => Math.min(...place));
    const best = depths.indexOf(Math.max(...depths));
    this.tile = this.table.firstOf(cell) + best;
    this.onTile.set(places[best].map((weight) => Math.max(OFF_EDGES, weight)));
    this.settle();
  }

  /** Returns the exit. */
  private track(): number {
    const { routes, cells } = this.input;
    const { start, passed, sideCount } = routes;
    const firstBody = routes.facetOf.length;
    for (let moves = MAX_MOVES.base + MAX_MOVES.perCell * cells.count; moves > 0; moves--) {
      const side = this.cross();
      if (side === STALLED) break;
      const links = this.table.links.data;
      const link = LINK.width * this.tile;
      const left = side === IN_BODY ? firstBody + links[link + LINK.cell] : links[link + LINK.facet + side];
      if (left < 0) {
        this.passTo(links[link + LINK.beyond + side], links[link + LINK.corners + side], side);
        continue;
      }
      if (side >= 0 && links[link + LINK.beyond + side] >= 0) {
        this.enter(links[link + LINK.beyond + side], true);
        continue;
      }
      let vertex = left;
      let hops = 0;
      for (; hops === 0 || vertex < firstBody || vertex >= firstBody + cells.count; hops++) {
        const from = start[vertex];
        const to = start[vertex + 1];
        if (from === to || moves-- < 0) return STALLED;
        const target = routes.target[to - from === 1 ? from : pick(passed, from, to, this.random())];
        if (target === INSIDE) break;
        if (target < 0) return flipExit(target);
        vertex = target;
      }
      const areFacets = hops === 2 && left < firstBody && vertex < firstBody;
      this.enter(vertex, areFacets && sideCount[left] === 1 && sideCount[vertex] === 1);
    }
    return STALLED;
  }

  /** To another tile of the cell, through a side of the own. */
  private passTo(tile: number, corners: number, side: number): void {
    const { onTile } = this;
    for (let i = 0; i < SIDES; i++) trial[i] = i === side ? 0 : Math.max(OFF_EDGES, onTile[i]);
    for (let i = 0; i < SIDES; i++) onTile[i] = trial[(corners >> (2 * i)) & 3];
    this.tile = tile;
  }

  /** Enters by a facet or a body. If the facet may be the face that the particle is on, it stays where it is. */
  private enter(vertex: number, mayStay: boolean): void {
    const { ofSide } = this.input.cells;
    const facet = vertex < ofSide.length ? vertex : -1;
    const first = this.table.firstOf(facet < 0 ? vertex - ofSide.length : ofSide[facet]);
    if (mayStay && this.locate(first, facet)) return;
    const { row, point, move, before } = this;
    for (let axis = 0; axis < 3; axis++) before[axis] = point[axis];
    this.scatter(first, facet);
    // Where a particle lands is random, so only the part of a leap along the path adds to its length.
    const along =
      (point[0] - before[0]) * move[0] + (point[1] - before[1]) * move[1] + (point[2] - before[2]) * move[2];
    row[ROW.length] += along / Math.sqrt(move[0] * move[0] + move[1] * move[1] + move[2] * move[2]) || 0;
    if (row[ROW.time] > 0) this.mark();
  }

  /** Finds the particle's point on a facet of the cell with this first tile, if it lies there. */
  private locate(first: number, facet: number): boolean {
    const { onTile, table } = this;
    const links = table.links.data;
    const dim = links[LINK.width * first + LINK.dim];
    for (let tile = first, end = links[LINK.width * first + LINK.end]; tile < end; tile++) {
      for (let side = 0; side <= dim; side++) {
        if (links[LINK.width * tile + LINK.facet + side] !== facet) continue;
        if (!liesOn(table.reals.data, table.width * tile + REAL.xyz, dim, side, this.point, onTile)) continue;
        for (let i = 0; i <= dim; i++) onTile[i] = i === side ? 0 : Math.max(OFF_EDGES, onTile[i]);
        this.tile = tile;
        return true;
      }
    }
    return false;
  }

  /** Takes a uniformly random place on a facet, or for −1 in the cell. */
  private scatter(first: number, facet: number): void {
    const { table, onTile } = this;
    const reals = table.reals.data;
    const links = table.links.data;
    const dim = links[LINK.width * first + LINK.dim];
    const end = links[LINK.width * first + LINK.end];
    let rest = this.random();
    let side = -1;
    for (let tile = first; facet >= 0 && tile < end && rest >= 0; tile++) {
      for (let i = 0; i <= dim && rest >= 0; i++) {
        if (links[LINK.width * tile + LINK.facet + i] !== facet) continue;
        this.tile = tile;
        side = i;
        rest -= reals[table.width * tile + REAL.portion + i];
      }
    }
    for (let tile = first; side < 0 && tile < end && rest >= 0; tile++) {
      this.tile = tile;
      rest -= reals[table.width * tile + REAL.share];
    }
    for (let i = 0; i <= dim; i++) onTile[i] = i === side ? 0 : OFF_EDGES - Math.log(1 - this.random());
    this.settle();
  }

  /** Scales the coordinates on the tile to a sum of 1, and brings the point into line with them. */
  private settle(): void {
    const { onTile, point, table, tile } = this;
    const reals = table.reals.data;
    const at = table.width * tile + REAL.xyz;
    const dim = table.links.data[LINK.width * tile + LINK.dim];
    let sum = 0;
    for (let i = 0; i <= dim; i++) sum += onTile[i];
    let x = 0;
    let y = 0;
    let z = 0;
    for (let i = 0; i <= dim; i++) {
      const weight = onTile[i] / sum;
      onTile[i] = weight;
      x += weight * (reals[at + 3 * i] - reals[at]);
      y += weight * (reals[at + 3 * i + 1] - reals[at + 1]);
      z += weight * (reals[at + 3 * i + 2] - reals[at + 2]);
    }
    point[0] = reals[at] + x;
    point[1] = reals[at + 1] + y;
    point[2] = reals[at + 2] + z;
  }

  /** Moves through the tile. Returns the side by which the particle leaves it, or IN_BODY, or STALLED. */
  private cross(): number {
    const { onTile, table, tile, row, point, move } = this;
    const reals = table.reals.data;
    const real = table.width * tile;
    const dim = table.links.data[LINK.width * tile + LINK.dim];
    let total = 0;
    let reach = Infinity;
    let exit = STALLED;
    for (let i = 0; i <= dim; i++) total += reals[real + REAL.outflow + i];
    for (let i = 0; i <= dim; i++) {
      const outflow = reals[real + REAL.outflow + i];
      const speed = outflow - onTile[i] * total;
      if (!(outflow > 0 && speed > 0 && onTile[i] < reach * speed)) continue;
      reach = onTile[i] / speed;
      exit = i;
    }
    const scale = reals[real + REAL.scale];
    const growth = reach * total;
    let time =
      exit < 0 ? Infinity : scale * reach * (Math.abs(growth) < LINEAR ? 1 - growth / 2 : Math.log1p(growth) / growth);
    const meanLife = reals[real + REAL.life];
    const life = meanLife < Infinity ? -Math.log(1 - this.random()) * meanLife : Infinity;
    if (life < time) {
      time = life;
      exit = IN_BODY;
      reach = total === 0 ? time / scale : Math.expm1((total * time) / scale) / total;
    }
    if (!(time < Infinity)) return STALLED;
    for (let i = 0; i <= dim; i++)
      onTile[i] =
        i === exit ? 0 : Math.max(0, onTile[i] + reach * (onTile[i] * total - reals[real + REAL.outflow + i]));
    const x = point[0];
    const y = point[1];
    const z = point[2];
    this.settle();
    move[0] = point[0] - x;
    move[1] = point[1] - y;
    move[2] = point[2] - z;
    row[ROW.time] += time;
    row[ROW.length] += Math.sqrt(move[0] * move[0] + move[1] * move[1] + move[2] * move[2]);
    for (let k = 0; ROW.integrals + k < row.length; k++)
      row[ROW.integrals + k] += time * reals[real + REAL.integrands + k];
    if (this.path) this.mark();
    return exit;
  }

  private mark(): void {
    const { path, point } = this;
    if (!path) return;
    path.push(this.particle);
    path.push(this.row[ROW.time]);
    for (let axis = 0; axis < 3; axis++) path.push(point[axis]);
  }
}

const trial = new Float64Array(SIDES); // Scratch of passTo.

/** Whether a point lies on a side of the simplex whose corners start at xyz[at]. If so, `out` has its coordinates. */
function liesOn(
  xyz: Float64Array,
  at: number,
  dim: number,
  side: number,
  point: Float64Array,
  out: Float64Array,
): boolean {
  // The side's corners are a, b and c, as far as it has any. The tip of a segment is measured by the segment.
  const a = side === dim ? 0 : side + 1;
  const b = a === dim ? 0 : a + 1;
  const c = b === dim ? 0 : b + 1;
  const x = point[0] - xyz[at + 3 * a];
  const y = point[1] - xyz[at + 3 * a + 1];
  const z = point[2] - xyz[at + 3 * a + 2];
  const ux = xyz[at + 3 * b] - xyz[at + 3 * a];
  const uy = xyz[at + 3 * b + 1] - xyz[at + 3 * a + 1];
  const uz = xyz[at + 3 * b + 2] - xyz[at + 3 * a + 2];
  const vx = xyz[at + 3 * c] - xyz[at + 3 * a];
  const vy = xyz[at + 3 * c + 1] - xyz[at + 3 * a + 1];
  const vz = xyz[at + 3 * c + 2] - xyz[at + 3 * a + 2];
  const uu = ux * ux + uy * uy + uz * uz;
  let s = dim === 1 ? 0 : (x * ux + y * uy + z * uz) / uu;
  let t = 0;
  if (dim === 3) {
    const slant = (ux * vx + uy * vy + uz * vz) / uu;
    const wx = vx - slant * ux;
    const wy = vy - slant * uy;
    const wz = vz - slant * uz;
    t = (x * wx + y * wy + z * wz) / (wx * wx + wy * wy + wz * wz);
    s -= slant * t;
  }
  out[c] = t;
  out[b] = s;
  out[a] = 1 - s - t;
  const gap = (x - s * ux - t * vx) ** 2 + (y - s * uy - t * vy) ** 2 + (z - s * uz - t * vz) ** 2;
  return s > -OFF_FACET && t > -OFF_FACET && s + t < 1 + OFF_FACET && gap < OFF_FACET ** 2 * uu;
}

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
