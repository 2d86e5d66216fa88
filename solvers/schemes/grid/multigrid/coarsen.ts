// The next coarser grid and the scheme on it. The lines that carry fractures stay, so no transfer crosses a fracture.
import { List } from "../../../../core/arrays.js";
import { cellCounts, cellsBeside, edgeLength, type FractureEdges, type Lines } from "../fracture-edges.js";
import { cellCount, type Level, unknownCount } from "./level.js";

/** Which coarse unknown holds each fine one. Prolongation copies, and restriction, its transpose, adds. */
export interface Transfer {
  /** By axis: the coarse interval of each fine one. */
  readonly intervals: readonly [Uint32Array, Uint32Array];
  readonly nodes: Uint32Array;
}

/**
 * A coarse link has the resistances of the fine links in series, which is the scheme itself on the coarse grid if the
 * conductivity is level. In rough media a barrier inside a coarse cell would make it far too weak and the correction
 * overshoot, so its resistance is held to this multiple of that of the fine link that it replaces.
 */
const MAX_GROWTH = 5;

function lengthened(conductance: number, added: number): number {
  return conductance / Math.min(1 + conductance * added, MAX_GROWTH);
}

interface Axis {
  readonly lines: Float64Array;
  readonly intervals: Uint32Array;
  /** By fine interval: +1 or −1 towards the one that it is merged with, or 0. */
  readonly partner: Int8Array;
  /** By fine interval: the way from its centre to the coarse centre, as a share of the way to its partner's. */
  readonly reach: Float64Array;
}

/** Merges intervals in pairs between the lines that stay. Of an odd number, the widest that can be is left single. */
function coarsenAxis(lines: Float64Array, stays: Uint8Array): Axis {
  const count = lines.length - 1;
  const width = (i: number): number => lines[i + 1] - lines[i];
  const [intervals, partner, reach] = [new Uint32Array(count), new Int8Array(count), new Float64Array(count)];
  const coarse = [lines[0]];
  for (let from = 0, to = 1; from < count; from = to++) {
    while (to < count && !stays[to]) to++;
    let single = (to - from) % 2 === 1 ? from : -1;
    for (let i = from; single >= 0 && i < to; i += 2) if (width(i) > 1.001 * width(single)) single = i;
    for (let i = from; i < to; i++) {
      intervals[i] = coarse.length - 1;
      if (i !== single) {
        reach[i] = width(i + 1) / (width(i) + width(i + 1));
        partner[i++] = 1;
        [intervals[i], partner[i], reach[i]] = [intervals[i - 1], -1, 1 - reach[i - 1]];
      }
      coarse.push(lines[i + 1]);
    }
  }
  return { lines: Float64Array.from(coarse), intervals, partner, reach };
}

/** The resistance along an axis from the centre of the fine cell (i, j) to the centre of its coarse cell. */
type Added = (i: number, j: number) => number;

function addedResistances({ lines, faces: [tx, ty] }: Level, [x, y]: readonly Axis[]): [Added, Added] {
  const [nx] = cellCounts(lines);
  return [
    (i, j) => (x.partner[i] === 0 ? 0 : x.reach[i] / tx[i + (x.partner[i] > 0 ? 1 : 0) + (nx + 1) * j]),
    (i, j) => (y.partner[j] === 0 ? 0 : y.reach[j] / ty[i + nx * (j + (y.partner[j] > 0 ? 1 : 0))]),
  ];
}

function coarsenFaces(fine: Level, [x, y]: readonly Axis[], [alongX, alongY]: Added[]): Level["faces"] {
  const [nx, ny] = cellCounts(fine.lines);
  const [cx, cy] = cellCounts([x.lines, y.lines]);
  const [tx, ty] = [new Float64Array((cx + 1) * cy), new Float64Array(cx * (cy + 1))];
  for (let j = 0; j < ny; j++) {
    for (let i = 0; i <= nx; i++) {
      if (i < nx && x.partner[i] < 0) continue;
      const added = (i > 0 ? alongX(i - 1, j) : 0) + (i < nx ? alongX(i, j) : 0);
      tx[(i < nx ? x.intervals[i] : cx) + (cx + 1) * y.intervals[j]] += lengthened(
        fine.faces[0][i + (nx + 1) * j],
        added,
      );
    }
  }
  for (let j = 0; j <= ny; j++) {
    if (j < ny && y.partner[j] < 0) continue;
    for (let i = 0; i < nx; i++) {
      const added = (j > 0 ? alongY(i, j - 1) : 0) + (j < ny ? alongY(i, j) : 0);
      ty[x.intervals[i] + cx * (j < ny ? y.intervals[j] : cy)] += lengthened(fine.faces[1][i + nx * j], added);
    }
  }
  return [tx, ty];
}

interface MergedNodes {
  readonly count: number;
  readonly nodes: Uint32Array;
  /** By fine node: the resistance from it to the centre of its coarse node. */
  readonly added: Float64Array;
  readonly edges: FractureEdges;
}

/** Merges the linked fracture cells that share a coarse edge. A tip may so come to lie inside an edge. */
function mergeNodes({ lines, edges, links, linkConductance, ground }: Level, axes: readonly Axis[]): MergedNodes {
  const coarseAlong = (f: number): number => axes[1 - edges.normal[f]].intervals[edges.along[f]];
  const leader = Uint32Array.from(ground, (_, node) => node);
  const added = new Float64Array(ground.length);
  for (let k = 0; k < linkConductance.length; k++) {
    const a = Math.min(links[2 * k], links[2 * k + 1]);
    const b = Math.max(links[2 * k], links[2 * k + 1]);
    if (b >= edges.count || coarseAlong(a) !== coarseAlong(b)) continue;
    const share = edgeLength(edges, lines, b) / (edgeLength(edges, lines, a) + edgeLength(edges, lines, b));
    leader[b] = a;
    added[a] = share / linkConductance[k];
    added[b] = (1 - share) / linkConductance[k];
  }
  const nodes = new Uint32Array(ground.length);
  const [normal, line, along] = [new List(Uint8Array), new List(Uint32Array), new List(Uint32Array)];
  let count = 0;
  for (let node = 0; node < nodes.length; node++) {
    nodes[node] = leader[node] === node ? count++ : nodes[leader[node]];
    if (node >= edges.count || leader[node] !== node) continue;
    const { intervals } = axes[edges.normal[node]];
    normal.push(edges.normal[node]);
    line.push(edges.line[node] === 0 ? 0 : intervals[edges.line[node] - 1] + 1);
    along.push(coarseAlong(node));
  }
  const merged = { count: normal.length, normal: normal.copy(), line: line.copy(), along: along.copy() };
  return { count, nodes, added, edges: merged };
}

/** Each fine cell gives (T⁻¹ + diag(a₁, a₂))⁻¹, with the resistances a that the wider matrix cells add. */
function coarsenExchange({ lines, edges, beside, exchange }: Level, merged: MergedNodes, added: Added[]): Float64Array {
  const [nx] = cellCounts(lines);
  const coarse = new Float64Array(3 * merged.edges.count);
  const addedOn = (f: number, side: number): number => {
    const cell = beside[2 * f + side];
    return Math.min(
      added[edges.normal[f]](cell % nx, Math.floor(cell / nx)),
      (MAX_GROWTH - 1) / exchange[3 * f + side],
    );
  };
  for (let f = 0; f < edges.count; f++) {
    const [t11, t22, t12] = [exchange[3 * f], exchange[3 * f + 1], exchange[3 * f + 2]];
    const [a1, a2] = [addedOn(f, 0), addedOn(f, 1)];
    const determinant = t11 * t22 - t12 * t12;
    const scale = 1 / (1 + a1 * t11 + a2 * t22 + a1 * a2 * determinant);
    const at = 3 * merged.nodes[f];
    coarse[at] += scale * (t11 + a2 * determinant);
    coarse[at + 1] += scale * (t22 + a1 * determinant);
    coarse[at + 2] += scale * t12;
  }
  return coarse;
}

function coarsenLinks(fine: Level, merged: MergedNodes): Pick<Level, "links" | "linkConductance" | "ground" | "walls"> {
  const { count, nodes, added } = merged;
  const [links, conductance] = [new List(Uint32Array), new List(Float64Array)];
  for (let k = 0; k < fine.linkConductance.length; k++) {
    const [a, b] = [fine.links[2 * k], fine.links[2 * k + 1]];
    if (nodes[a] === nodes[b]) continue;
    links.push(nodes[a]);
    links.push(nodes[b]);
    conductance.push(lengthened(fine.linkConductance[k], added[a] + added[b]));
  }
  const [ground, walls] = [new Float64Array(count), new Float64Array(count)];
  for (let node = 0; node < nodes.length; node++) {
    walls[nodes[node]] += fine.walls[node];
    ground[nodes[node]] += fine.walls[node] + lengthened(fine.ground[node] - fine.walls[node], added[node]);
  }
  return { links: links.copy(), linkConductance: conductance.copy(), ground, walls };
}

/** `cellsBeside`, with the inner cell in place of one outside the grid. */
export function innerCellsBeside(edges: FractureEdges, lines: Lines): Int32Array {
  return cellsBeside(edges, lines).map((cell, side, cells) => (cell < 0 ? cells[side ^ 1] : cell));
}

export function coarsen(fine: Level): { level: Level; transfer: Transfer } {
  const stays = fine.lines.map((lines) => new Uint8Array(lines.length));
  for (let f = 0; f < fine.edges.count; f++) stays[fine.edges.normal[f]][fine.edges.line[f]] = 1;
  const axes = fine.lines.map((lines, axis) => coarsenAxis(lines, stays[axis]));
  const lines: Lines = [axes[0].lines, axes[1].lines];
  const added = addedResistances(fine, axes);
  const merged = mergeNodes(fine, axes);
  const transfer: Transfer = { intervals: [axes[0].intervals, axes[1].intervals], nodes: merged.nodes };
  const level: Level = {
    lines,
    faces: coarsenFaces(fine, axes, added),
    edges: merged.edges,
    beside: innerCellsBeside(merged.edges, lines),
    exchange: coarsenExchange(fine, merged, added),
    ...coarsenLinks(fine, merged),
  };
  if (!fine.storage) return { level, transfer };
  const storage = new Float64Array(unknownCount(level));
  restrict(transfer, level, fine.storage, new Float64Array(fine.storage.length), storage);
  return { level: { ...level, storage }, transfer };
}

/** Sets `coarse` to the sums of `fine` − `less`. */
export function restrict(
  transfer: Transfer,
  to: Level,
  fine: Float64Array,
  less: Float64Array,
  coarse: Float64Array,
): void {
  const [columns, rows] = transfer.intervals;
  const [cx] = cellCounts(to.lines);
  coarse.fill(0);
  let c = 0;
  for (let j = 0; j < rows.length; j++) {
    for (let i = 0, row = cx * rows[j]; i < columns.length; i++, c++) coarse[row + columns[i]] += fine[c] - less[c];
  }
  const { nodes } = transfer;
  const first = cellCount(to);
  for (let node = 0; node < nodes.length; node++, c++) coarse[first + nodes[node]] += fine[c] - less[c];
}

/** Adds to each entry of `fine` that of its coarse unknown. */
export function prolong(transfer: Transfer, from: Level, coarse: Float64Array, fine: Float64Array): void {
  const [columns, rows] = transfer.intervals;
  const [cx] = cellCounts(from.lines);
  let c = 0;
  for (let j = 0; j < rows.length; j++) {
    for (let i = 0, row = cx * rows[j]; i < columns.length; i++) fine[c++] += coarse[row + columns[i]];
  }
  const { nodes } = transfer;
  for (let node = 0, first = cellCount(from); node < nodes.length; node++) fine[c++] += coarse[first + nodes[node]];
}
