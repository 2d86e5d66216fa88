// The auxiliary space of continuous linear functions: an unknown is the mean of the values at its nodes.
import type { Layout } from "../system.js";
import type { Algebra, ArenaMatrix } from "./algebra.js";
import { STIFF, type Survey } from "./survey.js";

/** A block with less than this share of an unknown's diagonal has no say in that unknown's nodes. */
const WEAK = 0.02;

/**
 * The unknowns' corners at one node are joined within each block, so a node falls apart where a fracture, a jump or a
 * much tighter material separates the elements around it. A stiff link joins them again. The rows are in the order of
 * `rank`, and the columns in the order in which those rows first use them.
 */
export function nodalProlongation(
  algebra: Algebra,
  { xyz, nodes, interpolation }: Layout,
  survey: Survey,
  rank: Uint32Array,
): ArenaMatrix {
  const { record, unknownChunks } = survey;
  const stride = interpolation ? 4 : 3;
  const [cornerNodes, weights] = [
    algebra.copy(interpolation?.nodes ?? nodes),
    algebra.copy(interpolation?.weights ?? new Float64Array(1)),
  ];
  const nodeCount = xyz.length / 3;
  const lengths = algebra.array(Uint32Array, rank.length + 1);
  for (let i = 0; i < rank.length; i++) {
    let count = 0;
    while (count < stride && cornerNodes[stride * i + count] >= 0) count++;
    lengths[rank[i] + 1] = count;
  }
  const prolongation = algebra.withRowLengths(lengths, 0);
  const [lastAt, above] = [2 * nodeCount, cornerNodes.length].map((length) => algebra.array(Int32Array, length));
  const { parts, width } = algebra.divide(nodeCount);
  algebra.spread.joinCorners(parts, record, width, WEAK, STIFF, cornerNodes, stride, lastAt, above);
  algebra.spread.fillNodal(unknownChunks, record, rank, stride, weights, above, prolongation.record);
  const counted = algebra.record([0]);
  algebra.zero(above);
  algebra.run.numberColumns(1, prolongation.record, above, counted);
  const [columnCount] = counted;
  algebra.free(cornerNodes, weights, lastAt, above, counted);
  return { ...prolongation, columnCount };
}
