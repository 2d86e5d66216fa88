import { InputError } from "../../core/errors.js";
import type { Problem } from "../problem/problem.js";
import type { RegionTable } from "./regions.js";
import type { CellSites } from "./sites.js";

/** The cells that carry a flow, and what `regions` says of them. */
export interface Interior {
  readonly problem: Problem;
  readonly regions: RegionTable;
  readonly cells: CellSites;
}

/** The names of the regions that these cells lie in. */
export function regionNamesOf({ regions, cells }: Interior, chosen: Iterable<number>): string[] {
  const labels = new Set(Array.from(chosen, (cell) => cells.labels[cell]));
  return [...new Set([...labels].map((label) => regions.nameOf(label)))];
}

export function missingConductivity({ origin }: Problem, region: string): InputError {
  return new InputError(
    origin.at("regions"),
    `the region "${region}" has no conductivity`,
    "Give it one under regions",
  );
}
