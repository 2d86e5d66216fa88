// No run ends well with a value that is not finite. Every model's frames pass through here.
import { ConvergenceError } from "../../../core/errors.js";
import type { CellFields } from "../../domain/domain.js";
import type { CellSites } from "../../domain/sites.js";
import type { Frame } from "../../results/frame.js";

function notFinite(what: string): ConvergenceError {
  return new ConvergenceError(
    `${what} is not finite`,
    NaN,
    "Check the mesh with mortise info, and the range of the materials",
  );
}

export function checkFields(fields: CellFields, cells: CellSites): void {
  for (const [name, values] of Object.entries(fields)) {
    let at = 0;
    while (Number.isFinite(values[at])) at++;
    if (at < values.length)
      throw notFinite(`The ${name} of ${cells.describe(Math.floor((at * cells.count) / values.length))}`);
  }
}

/** The summary takes its fluxes from these rows. */
export function checkBalance(rows: Frame["balance"]): Frame["balance"] {
  for (const { name, flux } of rows) if (!Number.isFinite(flux)) throw notFinite(`The flux of ${name}`);
  return rows;
}
