// Parts of a model whose head nothing determines.

import { indicesWhere } from "../../core/arrays.js";
import { InputError, listNames } from "../../core/errors.js";
import type { RunOptions } from "../../core/run-options.js";
import type { Floating } from "../../solvers/schemes/floating.js";
import { findCondition } from "./conditions/list.js";
import type { Interior } from "./interior.js";
import { regionNamesOf } from "./interior.js";

/**
 * Refuses floating cells. Only islands that nothing drives, which masks often hold, pass with a warning where the scheme
 * can leave them at rest. Returns those cells. `hasPipes` tells that terminals might have reached them.
 */
export function judgeFloating(
  interior: Interior,
  { cells: parts, isDriven }: Floating,
  hasPipes: boolean,
  { onWarning }: RunOptions,
): Uint32Array {
  const { problem, cells } = interior;
  const floating = indicesWhere(cells.count, (cell) => parts[cell] >= 0);
  if (floating.length === 0) return floating;
  const driven = isDriven ? floating.find(isDriven) : floating[0];
  const names = listNames(regionNamesOf(interior, floating));
  const subject = `${floating.length} ${cells.noun} of ${names}, such as ${cells.describe(driven ?? floating[0])},`;
  const fault = `${subject} ${hasPipes ? "are reached by no tree and have" : "have"} no path to a fixed head`;
  if (driven !== undefined || floating.length === cells.count) {
    const hasSwitches = findCondition(problem.settings, ["seepage", "river"]) !== undefined;
    const hint = hasSwitches ? "A seepage face that runs dry, or a river that loses touch, fixes none. " : "";
    const remedy = `${hint}${hasPipes ? "Let a terminal reach that part, prescribe" : "Prescribe"} a head or a Robin condition on that part, or remove it`;
    throw new InputError(problem.origin.at(hasPipes ? "trees" : "boundaries"), fault, remedy);
  }
  onWarning?.(`${fault}. Nothing flows there, and their head is NaN`);
  return floating;
}
