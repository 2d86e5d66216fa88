// `solute-balance.csv` and `breakthrough.csv`.
import { csvLine } from "../../../meshes/formats/table.js";
import { formatBalance, type TimedBalanceRow } from "../../results/balance-table.js";
import type { Ledger } from "../../results/ledger.js";
import type { Recorder } from "../../results/recorder.js";

export class SoluteTables {
  readonly state: { balance: TimedBalanceRow[]; breakthrough: string[] } = { balance: [], breakthrough: [] };

  constructor(recorder: Recorder) {
    const header = csvLine(["time", "name", "substance", "concentration", "mass_outflow", "water_outflow"]);
    recorder.keep("solute-balance.csv", () => [formatBalance(this.state.balance)]);
    recorder.keep("breakthrough.csv", () => [header, this.state.breakthrough.join("")]);
  }

  addBalance(time: number, substance: string, ledger: Ledger, stored: Float64Array): void {
    for (const row of ledger.rows(stored)) this.state.balance.push({ ...row, time, substance });
  }

  /** A row for each boundary that water leaves through. `carried` is the mass per time in that water, by boundary. */
  addBreakthrough(time: number, substance: string, water: Ledger, carried: Float64Array): void {
    const { names, boundaryCount } = water.accounts;
    const noise = 1e-12 * water.state.inward.reduce((sum, rate, k) => sum + rate - water.state.outward[k], 0);
    for (let k = 0; k < boundaryCount; k++) {
      const outflow = -water.state.outward[k];
      if (outflow > noise)
        this.state.breakthrough.push(csvLine([time, names[k], substance, carried[k] / outflow, carried[k], outflow]));
    }
  }
}
