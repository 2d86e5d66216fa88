import { indicesWhere } from "../../../core/arrays.js";
import type { Operator } from "../solver.js";
import type { Layout, System } from "../system.js";
import { type Algebra, type ArenaMatrix, entriesOf } from "./algebra.js";
import { assembleBlocks, rankUnknowns, weightedRows } from "./assemble.js";
import { sliverUnknowns } from "./slivers.js";
import { type Survey, surveyPenalty } from "./survey.js";

/** A system as K + Jᵀ J in an arena. J has the stiff rows of the penalty; the soft ones are part of K. */
export interface Split extends Operator {
  /** Whether a block joins two dimensions. */
  readonly hasLinks: boolean;
  /** By unknown of the system: whether K itself is stiff there, through a conforming fracture or a sliver. */
  readonly isBound: Uint8Array;
  /** The number that each of the system's unknowns has here. The coupled ones follow the `plainCount` others. */
  readonly rank: Uint32Array;
  readonly plainCount: number;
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

export function splitSystem(
  algebra: Algebra,
  { size, blocks, penalty }: System,
  layout: Layout,
  survey: Survey,
): Split {
  const { isStiff, capped, isCoupled } = surveyPenalty(algebra, penalty, survey);
  const isBound = survey.isLinked.slice();
  for (const i of sliverUnknowns(algebra, blocks, survey)) [isBound[i], isCoupled[i]] = [1, 1];
  const { rank, plainCount } = rankUnknowns(algebra, layout, isCoupled);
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
  const apply = (x: Float64Array, y: Float64Array): void => {
    algebra.multiply(stiffness, x, y);
    addPenalty(x, 1, y);
  };
  const hasLinks = survey.isLinked.includes(1);
  return { size, hasLinks, isBound, rank, plainCount, stiffness, rows, columns, cappedRows, apply, addPenalty };
}
