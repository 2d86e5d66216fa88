import type { RunOptions } from "../../../core/run-options.js";
import type { Solution } from "../../results/solution.js";
import type { Table } from "../../results/table.js";
import type { SolveOptions } from "../flow/context.js";
import type { ProblemInput } from "../schema.js";

export interface VerifyOptions extends RunOptions {
  /** Runs every published size. By default a suite takes the small ones, and a few seconds. */
  readonly full?: boolean;
}

export interface SuiteOptions extends VerifyOptions {
  /** It is handed in, since the driver lies above the features. */
  readonly solve: (input: ProblemInput, options: SolveOptions) => Promise<Solution>;
}

/** Solves published problems and sets our figures beside theirs. Each file in a folder `suites/` exports one as `suite`. */
export type Suite = (options: SuiteOptions) => Promise<Table[]>;
