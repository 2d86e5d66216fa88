import type { RunOptions } from "../core/run-options.js";
import type { Table } from "../src/results/table.js";

export interface BenchOptions extends RunOptions {
  /** `quick` takes seconds and shows that the suite runs; `full` has the sizes that the manual reports. */
  readonly scale: "quick" | "normal" | "full";
  /** An existing folder for the suite's meshes and plots. */
  readonly folder: string;
  /** For `commands`: the folder of another build of mortise, to time beside this one. */
  readonly beside?: string;
}

/** Times mortise beside the peers that are installed. Each file in `suites/` exports one as `suite`. */
export type BenchSuite = (options: BenchOptions) => Promise<Table[]>;
