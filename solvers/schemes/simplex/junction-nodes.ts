import type { MixingNode } from "../mixing-node.js";
import type { FlowModel } from "./model.js";

/**
 * Lists each piece of a crossing of cut conduits as one node, so that no water passes a cell on its way between two
 * others. A trace's outflows are shared among its pieces by their measures, and what a piece takes beyond its share
 * comes from the sides in proportion to their flow. Returns 1 for each trace that is done.
 */
export function visitJunctions(
  { cells, traces, coupling: { rows, junctions } }: FlowModel,
  { outflow, exchange }: { readonly outflow: Float64Array; readonly exchange: Float64Array },
  sidesOn: { readonly start: Uint32Array; readonly items: Uint32Array },
  node: MixingNode,
): Uint8Array {
  const isDone = new Uint8Array(traces.count);
  if (!junctions) return isDone;
  const { firstRow, sides, measure } = junctions;
  const given = (k: number): number => (k & 1 ? -1 : 1) * exchange[firstRow + (k >> 1)];
  const [whole, net] = [new Float64Array(traces.count), new Float64Array(traces.count)];
  sides.forEach((side, k) => {
    if (side < 0) return;
    whole[traces.ofSide[side]] += measure[k >> 1];
    net[traces.ofSide[side]] += given(k);
    isDone[traces.ofSide[side]] = 1;
  });
  for (let piece = 0, r = firstRow; piece < measure.length; piece++, r++) {
    for (let k = 2 * piece; k < 2 * piece + 2; k++) {
      if (sides[k] < 0) continue;
      const t = traces.ofSide[sides[k]];
      const own = sidesOn.items.subarray(sidesOn.start[t], sidesOn.start[t + 1]);
      const share = measure[piece] / whole[t];
      const gross = own.reduce((sum, side) => sum + Math.abs(outflow[side]), 0);
      for (const side of own) {
        const weight = gross > 0 ? Math.abs(outflow[side]) / gross : 1 / own.length;
        node.add(cells.ofSide[side], share * outflow[side] + weight * (given(k) - share * net[t]), side);
      }
    }
    const [one, other] = [cells.ofSide[sides[2 * piece]], cells.ofSide[sides[2 * piece + 1]]];
    for (let k = rows.start[r]; k < rows.start[r + 1]; k++) {
      const cell = cells.ofSide[rows.columns[k]];
      if (cell !== one && cell !== other) node.add(cell, rows.values[k] * exchange[r]);
    }
    node.close(true);
  }
  return isDone;
}
