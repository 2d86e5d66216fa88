import type { Mesh } from "../../meshes/mesh.js";
import type { TimedBalanceRow } from "./balance-table.js";
import type { Summary } from "./summary.js";

export interface Solution {
  readonly summary: Summary;
  /** The cells and their fields at the last time. */
  readonly mesh: Mesh;
  readonly balance: readonly TimedBalanceRow[];
}
