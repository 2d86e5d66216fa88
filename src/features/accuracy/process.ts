// What a run reports of its error.

import { elementOfCell } from "../../../solvers/schemes/simplex/cells.js";
import type { CellFields } from "../../domain/domain.js";
import type { Outcome } from "../../results/summary.js";
import type { Parts } from "../feature.js";
import type { Process } from "../flow/flow.js";
import type { Estimate } from "./estimate.js";
import { estimateError } from "./estimate.js";

/** By cell: its element's share of the error in the dissipation, over the dissipation. */
function indicatorField({ model: { cells, elements }, error, dissipated }: Estimate): Float64Array {
  const sums = new Float64Array(elements.count);
  for (let c = 0; c < cells.count; c++) sums[elementOfCell(cells, c)] += dissipated > 0 ? error[c] / dissipated : 0;
  return error.map((_, c) => sums[elementOfCell(cells, c)]);
}

/** Reports the estimate that `find` gives once the flow is solved, if it gives one. */
export function reporting(find: () => Estimate | undefined, further: Partial<Outcome> = {}): Process {
  let estimate: Estimate | undefined;
  return {
    start() {
      estimate = find();
    },
    output: (): { fields: CellFields } => ({ fields: estimate ? { error_indicator: indicatorField(estimate) } : {} }),
    summary: () => ({ ...(estimate && { error: estimate.summary }), ...further }),
  };
}

export const estimateParts: Parts = {
  process(flow) {
    const { time, accuracy } = flow.run.problem.settings;
    return reporting(() => (time || accuracy ? undefined : estimateError(flow)));
  },
};
