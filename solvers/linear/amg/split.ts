import { indicesWhere } from "../../../core/arrays.js";
import type { Operator } from "../solver.js";
import type { Blocks, Layout, System } from "../system.js";
import { type Algebra, type ArenaMatrix, entriesOf } from "./algebra.js";
import { assembleBlocks, COUPLED, PATCH, POINT, type Ranks, rankUnknowns, weightedRows } from "./assemble.js";
import { restoringProduct, shortenRows } from "./shorten.js";
import { sliverUnknowns } from "./slivers.js";
import { type Stiffness, type Survey, surveyPenalty } from "./survey.js";

/** The block of a simplex has no more unknowns than this. */
const SIMPLEX_SIDES = 4;

/**
 * A system as K + Jᵀ J in an arena, with some rows of the penalty shortened. J has the stiff rows; the soft ones are part
 * of K. As an operator it is the system itself.
 */
export interface Split extends Operator, Ranks {
  /** Whether a block joins two dimensions. */
  readonly hasLinks: boolean;
  /** By unknown of the system: whether K itself is stiff there, through a conforming fracture, a wall or a sliver. */
  readonly isBound: Uint8Array;
  /** The blocks of polyhedra. */
  readonly polyhedra: Uint32Array;
  readonly stiffness: ArenaMatrix;
  /** J and Jᵀ, over the coupled unknowns alone. */
  readonly rows: ArenaMatrix;
  readonly columns: ArenaMatrix;
  /** J with its weights capped, over all unknowns. */
  readonly cappedRows: ArenaMatrix;
  /** y += sign Jᵀ J x */
  addPenalty(x: Float64Array, sign: number, y: Float64Array): void;
}

export function entriesOfSystem({ blocks, penalty }: System): number {
  return blocks.valueStart[blocks.count] + entriesOf(penalty.rows);
}

/** Sorts the unknowns into the kinds of `rankUnknowns`, and adds the slivers to `isBound`. */
function kindsOf(
  algebra: Algebra,
  blocks: Blocks,
  polyhedra: Uint32Array,
  survey: Survey,
  { isCoupled, isBound }: Stiffness,
): Uint8Array {
  const kinds = isCoupled.map((flag) => (flag ? COUPLED : POINT));
  const isInPatch = new Uint8Array(blocks.count);
  for (const b of polyhedra) {
    isInPatch[b] = 1;
    for (let k = blocks.start[b]; k < blocks.start[b + 1]; k++) {
      if (blocks.unknowns[k] < 0) continue;
      if (isCoupled[blocks.unknowns[k]]) isInPatch[b] = 0;
      else kinds[blocks.unknowns[k]] = PATCH;
    }
  }
  for (const i of sliverUnknowns(algebra, blocks, survey, (b) => isInPatch[b] === 1)) {
    isBound[i] = 1;
    kinds[i] = COUPLED;
  }
  return kinds;
}

export function splitSystem(algebra: Algebra, system: System, layout: Layout, survey: Survey): Split {
  const { size, blocks } = system;
  const shortened = shortenRows(system, survey);
  const { penalty } = shortened;
  const surveyed = surveyPenalty(algebra, penalty, survey);
  const { isStiff, capped, isBound } = surveyed;
  const isPolyhedron = (b: number): boolean => blocks.start[b + 1] - blocks.start[b] > SIMPLEX_SIDES;
  const polyhedra = indicesWhere(layout.interpolation ? blocks.count : 0, isPolyhedron);
  const ranks = rankUnknowns(algebra, layout, kindsOf(algebra, blocks, polyhedra, survey, surveyed));
  const { rank, plainCount } = ranks;
  const [softRows, stiffRows] = [0, 1].map((kind) => indicesWhere(isStiff.length, (r) => isStiff[r] === kind));
  const soft = weightedRows(algebra, penalty.rows, penalty.weights, softRows, rank);
  const softColumns = algebra.transposed(soft);
  const gram = algebra.product(softColumns, soft);
  algebra.release(soft, softColumns);
  const stiffness = assembleBlocks(algebra, survey, rank, gram);
  algebra.release(gram);
  const rows = weightedRows(algebra, penalty.rows, penalty.weights, stiffRows, rank, plainCount);
  const cappedRows = weightedRows(algebra, penalty.rows, capped, stiffRows, rank);
  const columns = algebra.transposed(rows);
  const jumps = algebra.vector(rows.rowCount);
  const addPenalty = (x: Float64Array, sign: number, y: Float64Array): void => {
    algebra.multiply(rows, x.subarray(plainCount), jumps);
    algebra.multiplyAdd(columns, jumps, sign, y.subarray(plainCount), y.subarray(plainCount));
  };
  const restore = restoringProduct(system.penalty, shortened, rank);
  const apply = (x: Float64Array, y: Float64Array): void => {
    algebra.multiply(stiffness, x, y);
    addPenalty(x, 1, y);
    restore(x, y);
  };
  const hasLinks = survey.isLinked.includes(1);
  return { ...ranks, size, hasLinks, isBound, polyhedra, stiffness, rows, columns, cappedRows, apply, addPenalty };
}
