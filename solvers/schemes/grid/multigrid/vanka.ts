// The Vanka smoother of section 3.3. Its block is a head with all the fluxes into it. The block's flux equations give
// the new fluxes from the new head and its neighbours, whatever the old fluxes were, and its mass balance then gives the
// head as their weighted mean. So only heads are stored, and the flux equations hold exactly after every sweep.
import { groupBy } from "../../../../core/arrays.js";
import { cellCounts } from "../fracture-edges.js";
import { cellCount, type Level } from "./level.js";

/** Improves x in place. b is changed on the way, and put back. */
export type Sweep = (b: Float64Array, x: Float64Array) => void;

/** Lets a sweep over matrix cells see fractures as sources, by adding their pull to the right-hand side for a while. */
export class FracturePull {
  private readonly saved: Float64Array;

  constructor(private readonly level: Level) {
    this.saved = new Float64Array(level.beside.length);
  }

  save(b: Float64Array): void {
    const { saved, level } = this;
    for (let side = 0; side < saved.length; side++) saved[side] = b[level.beside[side]];
  }

  restore(b: Float64Array): void {
    const { saved, level } = this;
    for (let side = 0; side < saved.length; side++) b[level.beside[side]] = saved[side];
  }

  /** Adds the pull of fracture cell f, which has this head. */
  add(f: number, head: number, b: Float64Array, x: Float64Array): void {
    const { beside, exchange } = this.level;
    const low = beside[2 * f];
    const high = beside[2 * f + 1];
    b[low] += exchange[3 * f] * head + exchange[3 * f + 2] * (head - x[high]);
    b[high] += exchange[3 * f + 1] * head + exchange[3 * f + 2] * (head - x[low]);
  }
}

/** The links of the network by node. */
export class NodeLinks {
  private readonly start: Uint32Array;
  private readonly others: Uint32Array;
  private readonly conductance: Float64Array;

  constructor(level: Level) {
    const first = cellCount(level);
    const { start, items } = groupBy(level.links, level.ground.length);
    this.start = start;
    this.others = items.map((k) => first + level.links[k ^ 1]);
    this.conductance = Float64Array.from(items, (k) => level.linkConductance[k >> 1]);
  }

  /** The sum of conductance × head over a node's neighbours in the network. */
  pull(node: number, x: Float64Array): number {
    const { start, others, conductance } = this;
    let sum = 0;
    for (let k = start[node]; k < start[node + 1]; k++) sum += conductance[k] * x[others[k]];
    return sum;
  }
}

/** The matrix cells in lexicographic order. `inverse` is that of the diagonal. */
export function cellSweep(level: Level, inverse: Float64Array): Sweep {
  const fractures = new FracturePull(level);
  const first = cellCount(level);
  return (b, x) => {
    fractures.save(b);
    for (let f = 0; f < level.edges.count; f++) fractures.add(f, x[first + f], b, x);
    relaxCells(level, inverse, b, x);
    fractures.restore(b);
  };
}

function relaxCells({ lines, faces: [tx, ty] }: Level, inverse: Float64Array, b: Float64Array, x: Float64Array): void {
  const [nx, ny] = cellCounts(lines);
  for (let j = 0; j < ny; j++) {
    const last = (j + 1) * nx - 1;
    let west = 0;
    let toWest = 0;
    for (let c = j * nx; c <= last; c++) {
      const toEast = tx[c + j + 1];
      let sum = b[c];
      if (c < last) sum += toEast * x[c + 1];
      if (j > 0) sum += ty[c] * x[c - nx];
      if (j < ny - 1) sum += ty[c + nx] * x[c + nx];
      west = inverse[c] * sum + inverse[c] * toWest * west; // Only one product and one sum wait for the last cell.
      x[c] = west;
      toWest = toEast;
    }
  }
}

/** With the paper's one sweep, conductive fractures take up to 13 cycles instead of 9. */
const NETWORK_SWEEPS = 2;

/** The fracture cells, then the junctions. */
export function networkSweep(level: Level, links: NodeLinks, inverse: Float64Array): Sweep {
  const { edges, beside, exchange, ground } = level;
  const first = cellCount(level);
  return (b, x) => {
    for (let sweep = 0; sweep < NETWORK_SWEEPS; sweep++) {
      for (let node = 0; node < ground.length; node++) {
        let sum = b[first + node] + links.pull(node, x);
        if (node < edges.count) {
          sum += (exchange[3 * node] + exchange[3 * node + 2]) * x[beside[2 * node]];
          sum += (exchange[3 * node + 1] + exchange[3 * node + 2]) * x[beside[2 * node + 1]];
        }
        x[first + node] = inverse[first + node] * sum;
      }
    }
  };
}
