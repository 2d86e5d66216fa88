// Flow123d's `water_balance.txt` and `mass_balance.txt`.
import type { Ledger } from "../../results/ledger.js";

// biome-ignore format: a list
const COLUMNS = [
  "flux", "flux_in", "flux_out", "mass", "source", "source_in", "source_out",
  "flux_increment", "source_increment", "flux_cumulative", "source_cumulative", "error",
];

export interface Quantity {
  readonly name: string;
  readonly ledger: Ledger;
  /** By account. */
  readonly stored: Float64Array;
}

const quoted = (text: string): string => `"${text.replace(/["\t\n]/g, " ")}"`;
const figure = (value: number): number => Number(value.toPrecision(12));

export class BalanceFile {
  /** `before` has, by quantity, the cumulative flux and source at the last output. */
  readonly state: { lines: string[]; before: number[][] } = { lines: [], before: [] };

  /** A region with no element or side gets a row of zeros. */
  constructor(
    private readonly regions: readonly string[],
    private readonly timeUnit: string,
    private readonly unit: string,
    private readonly isCumulative: boolean,
  ) {}

  add(time: number, quantities: readonly Quantity[]): void {
    const { names, boundaryCount } = quantities[0].ledger.accounts;
    const line = (region: string, quantity: string, values: readonly number[]): string =>
      `${[figure(time), quoted(region), quoted(quantity), ...COLUMNS.map((_, k) => figure(values[k] ?? 0))].join("\t")}\n`;
    const all = [...new Set([...this.regions, ...names])];
    for (const region of all.sort((one, other) => Number(one.startsWith(".")) - Number(other.startsWith(".")))) {
      const k = names.indexOf(region);
      for (const quantity of quantities)
        this.state.lines.push(line(region, quantity.name, k < 0 ? [] : rowOf(quantity, k)));
    }
    if (!this.isCumulative) return;
    quantities.forEach((quantity, q) => {
      const { cumulative, initial } = quantity.ledger.state;
      const sum = (values: Iterable<number>): number => [...values].reduce((total, value) => total + value, 0);
      const rows = names.map((_, k) => rowOf(quantity, k));
      const totals = rows[0].map((_, column) => sum(rows.map((row) => row[column])));
      const since = [sum(cumulative.subarray(0, boundaryCount)), sum(cumulative.subarray(boundaryCount))];
      const increments = since.map((value, k) => value - (this.state.before[q]?.[k] ?? 0));
      const error = sum(quantity.stored) - sum(initial) - sum(since);
      this.state.lines.push(line("ALL", quantity.name, [...totals, ...increments, ...since, error]));
      this.state.before[q] = since;
    });
  }

  format(): string[] {
    const header = [`time [${this.timeUnit}]`, "region", `quantity [${this.unit}]`, ...COLUMNS];
    return [`${header.map(quoted).join("\t")}\n`, this.state.lines.join("")];
  }
}

/** The first seven columns. */
function rowOf({ ledger, stored }: Quantity, account: number): number[] {
  const [inward, outward] = [ledger.state.inward[account], ledger.state.outward[account]];
  const rates = [inward + outward, inward, outward];
  return account < ledger.accounts.boundaryCount ? [...rates, 0, 0, 0, 0] : [0, 0, 0, stored[account], ...rates];
}
