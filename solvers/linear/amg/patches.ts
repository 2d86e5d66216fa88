// Block Gauss–Seidel on overlapping patches of polyhedra. Their stabilisation ties the traces of a cell to one linear
// function, so a point smoother hardly moves them. Work and memory are linear in the unknowns.
import { type Groups, groupBy, List } from "../../../core/arrays.js";
import type { Blocks } from "../system.js";
import type { Algebra } from "./algebra.js";
import { type Smoother, sweepsByColour } from "./smoother.js";
import type { Split } from "./split.js";

/** A patch takes neighbouring blocks until it has this many unknowns. Larger ones save hardly an iteration. */
const PATCH_SIZE = 16;
const PATCHES_A_CHUNK = 128;

export interface PatchSmoother extends Smoother {
  describe(): Record<string, number>;
}

/** Each polyhedron lies in a patch, but for the unknowns of stiff rows. The patches follow the order of the unknowns. */
function growPatches(blocks: Blocks, { size, polyhedra: chosen, rank, pointCount: from, ...split }: Split): Groups {
  const { plainCount, columns } = split;
  const isStiff = (i: number): boolean =>
    i >= plainCount && columns.start[i - plainCount + 1] > columns.start[i - plainCount];
  const [members, owners] = [new List(Uint32Array), new List(Uint32Array)];
  const first = new Uint32Array(chosen.length + 1);
  chosen.forEach((b, c) => {
    for (let k = blocks.start[b]; k < blocks.start[b + 1]; k++) {
      if (blocks.unknowns[k] < 0 || isStiff(rank[blocks.unknowns[k]])) continue;
      members.push(rank[blocks.unknowns[k]] - from);
      owners.push(c);
    }
    first[c + 1] = members.length;
  });
  const places = groupBy(members.view(), size - from);
  const [start, unknowns] = [new List(Uint32Array), new List(Uint32Array)];
  const isTaken = new Uint8Array(chosen.length);
  const patchOf = new Uint32Array(size - from);
  const takeBlocksAt = (i: number): void => {
    for (let at = places.start[i]; at < places.start[i + 1]; at++) {
      const c = owners.data[places.items[at]];
      if (isTaken[c] || unknowns.length - start.data[start.length - 1] >= PATCH_SIZE) continue;
      isTaken[c] = 1;
      for (let k = first[c]; k < first[c + 1]; k++) {
        if (patchOf[members.data[k]] !== start.length) unknowns.push(from + members.data[k]);
        patchOf[members.data[k]] = start.length;
      }
    }
  };
  start.push(0);
  for (let i = 0; i < size - from; ) {
    const begun = unknowns.length;
    takeBlocksAt(i);
    for (let k = begun; k < unknowns.length; k++) takeBlocksAt(unknowns.data[k] - from);
    if (unknowns.length > begun) start.push(unknowns.length);
    else i++;
  }
  return { start: start.view(), items: unknowns.view() };
}

/** Its `begin` adds to x, and goes on from a residual that is up to date. */
export function patchSmoother(algebra: Algebra, blocks: Blocks, split: Split): PatchSmoother {
  if (split.polyhedra.length === 0) return { begin: () => {}, end: () => {}, describe: () => ({}) };
  const matrix = split.stiffness;
  const { start, items } = growPatches(blocks, split);
  const count = start.length - 1;
  const factorStart = algebra.array(Uint32Array, count + 1);
  let width = 0;
  for (let p = 0; p < count; p++) {
    const n = start[p + 1] - start[p];
    factorStart[p + 1] = factorStart[p] + (n * (n + 1)) / 2;
    width = Math.max(width, n + 16); // Keeps the threads' work spaces on different cache lines.
  }
  const [factors, work] = [factorStart[count], width * algebra.threads].map((length) => algebra.vector(length));
  const lists = [start, items].map((list) => algebra.copy(list));
  const record = algebra.record([count, PATCHES_A_CHUNK, width, ...lists, factorStart, factors, work]);
  const places = algebra.array(Int32Array, matrix.rowCount * algebra.threads);
  const colours = algebra.array(Int32Array, Math.ceil(count / PATCHES_A_CHUNK));
  algebra.spread.factorisePatches(colours.length, record, matrix.record, places, matrix.rowCount);
  algebra.run.colourPatches(1, record, matrix.record, places, colours);
  const { forwards, backwards } = sweepsByColour(algebra, colours);
  algebra.free(places, colours);
  return {
    begin(_b, x, r) {
      for (const colour of forwards)
        algebra.spread.sweepPatchesForwards(colour.length, colour, record, matrix.record, r, x);
    },
    end(b, x) {
      for (const colour of backwards)
        algebra.spread.sweepPatchesBackwards(colour.length, colour, record, matrix.record, b, x);
    },
    describe: () => ({ patches: count, patch_entries: factors.length }),
  };
}
