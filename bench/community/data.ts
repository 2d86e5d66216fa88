import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Table } from "../../src/results/table.js";

/** The folder of the published curves, if there is one. */
export function publishedData(): string | undefined {
  const data = join(process.env.MORTISE_REFERENCE_DATA ?? "", "benchmarks");
  return existsSync(data) ? data : undefined;
}

export function skippedTable(title: string): Table {
  const note = "Skipped: MORTISE_REFERENCE_DATA names no folder with the published curves.";
  return { title, columns: ["case"], rows: [], note };
}
