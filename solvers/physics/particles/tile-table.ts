// All that a particle needs of a tile, in one record. A cell gets its records when the first particle enters it.

import { List, range } from "../../../core/arrays.js";
import { vector } from "../../../core/vectors.js";
import type { CutCells } from "../../../geometry/cells/polyhedra.js";
import { simplexOf } from "../../../geometry/cells/polytope.js";
import { pointAt } from "../../../geometry/coupling/element-geometry.js";
import type { Elements } from "../../../meshes/elements.js";
import { SIDES } from "../../../meshes/elements.js";
import type { FlowCells } from "../../schemes/simplex/cells.js";
import { elementOfCell } from "../../schemes/simplex/cells.js";
import type { Routes } from "./routes.js";
import { INSIDE } from "./routes.js";
import type { Tiling } from "./tile-flow.js";
import { newTile, tileFlow } from "./tile-flow.js";

/** The flow that particles follow. */
export interface Field {
  readonly elements: Elements;
  readonly cells: FlowCells;
  readonly cut?: CutCells;
  readonly routes: Routes;
  /** By cell. */
  readonly poreVolume: Float64Array;
  /** Functions by cell, whose integrals over time each particle collects. */
  readonly integrands: readonly Float64Array[];
}

/**
 * The numbers of a tile: its corners in space; by side, its outflow and its share of its facet; its share of its cell;
 * its dimension times its pore volume; the mean time until its cell's losses take a particle; and the integrands.
 */
export const REAL = { xyz: 0, outflow: 12, portion: 16, share: 20, scale: 21, life: 22, integrands: 23 } as const;
/**
 * Its links. By side: its facet or −1; what lies beyond, which is a tile of the cell or, for a facet, the only one that
 * its water enters, or −1; and for a tile beyond, two bits for each corner of that, which name the own corner there.
 * Then its cell, its dimension, and the tile after the last of its cell.
 */
export const LINK = { facet: 0, beyond: 4, corners: 8, cell: 12, dim: 13, end: 14, width: 15 } as const;

const SIMPLEX = [...simplexOf(3)];
const point = vector(); // Scratch of TileTable.add.

export class TileTable {
  /** They move when they grow. */
  readonly reals: List<Float64Array> = new List(Float64Array);
  readonly links: List<Int32Array> = new List(Int32Array);
  readonly width: number;
  private readonly first: Int32Array;

  constructor(private readonly field: Field) {
    this.width = REAL.integrands + field.integrands.length;
    this.first = new Int32Array(field.cells.count).fill(-1);
  }

  firstOf(cell: number): number {
    if (this.first[cell] < 0) this.add(cell);
    return this.first[cell];
  }

  tilingOf(cell: number): Tiling {
    const { elements, cells, cut, routes } = this.field;
    const [p, first] = [cut ? cut.ofCell[cell] : -1, cells.firstSide[cell]];
    if (cut && p >= 0) return tileFlow(elements, cut, routes, p, first);
    const tile = newTile([...range(elements.dim[cell] + 1)], 1);
    for (const i of tile.corners) [tile.facet[i], tile.outflow[i]] = [first + i, routes.outflow[first + i]];
    return { vertices: SIMPLEX.slice(), tiles: [tile] };
  }

  private add(cell: number): void {
    const { reals, links, width } = this;
    const { elements, cells, routes, poreVolume, integrands } = this.field;
    const { vertices, tiles } = this.tilingOf(cell);
    const [first, body] = [links.length / LINK.width, routes.facetOf.length + cell];
    const loss = routes.start[body + 1] > routes.start[body] ? routes.passed[routes.start[body + 1] - 1] : 0;
    const weights = Float64Array.from(vertices);
    this.first[cell] = first;
    reals.reserve(width * tiles.length);
    links.reserve(LINK.width * tiles.length);
    for (const { corners, share, outflow, portion, facet, neighbour } of tiles) {
      const [real, link] = [reals.length, links.length];
      reals.length += width;
      links.length += LINK.width;
      for (let i = 0; i < corners.length; i++) {
        pointAt(elements, elementOfCell(cells, cell), weights, SIDES * corners[i], point);
        for (let axis = 0; axis < 3; axis++) reals.data[real + REAL.xyz + 3 * i + axis] = point[axis];
        reals.data[real + REAL.outflow + i] = outflow[i];
        reals.data[real + REAL.portion + i] = portion[i];
        links.data[link + LINK.facet + i] = facet[i];
        links.data[link + LINK.beyond + i] = facet[i] >= 0 ? this.onlyWayFrom(facet[i]) : first + neighbour[i];
        // The corner that the two do not share gets the own coordinate that has become 0.
        links.data[link + LINK.corners + i] = (tiles[neighbour[i]]?.corners ?? []).reduce(
          (bits, vertex, j) => bits | ((corners.includes(vertex) ? corners.indexOf(vertex) : i) << (2 * j)),
          0,
        );
      }
      reals.data[real + REAL.share] = share;
      reals.data[real + REAL.scale] = (corners.length - 1) * share * poreVolume[cell];
      reals.data[real + REAL.life] = loss > 0 ? poreVolume[cell] / loss : Infinity;
      for (let k = 0; k < integrands.length; k++) reals.data[real + REAL.integrands + k] = integrands[k][cell];
      links.data[link + LINK.cell] = cell;
      links.data[link + LINK.dim] = corners.length - 1;
      links.data[link + LINK.end] = first + tiles.length;
    }
  }

  /** The facet on the other side of a plain face between two cells, or −1. */
  private onlyWayFrom(facet: number): number {
    const { start, target, sideCount } = this.field.routes;
    const after = (vertex: number): number =>
      vertex >= 0 && start[vertex + 1] - start[vertex] === 1 ? target[start[vertex]] : NaN;
    const other = after(after(facet));
    return sideCount[facet] === 1 && sideCount[other] === 1 && after(other) === INSIDE ? other : -1;
  }
}
