// Small problem files with known answers. Each folder here has one test file, which gives `testCases` its table.
// The first lines of a problem file say how its answer is known.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../src/run/solve.js";
import { folderWith } from "../support.js";

/** The inflow through a boundary at the last time. */
export const flux =
  (name) =>
  ({ summary }) =>
    summary.flux[name];

/** All that has come in through a boundary. */
export const cumulative =
  (name) =>
  ({ balance }) =>
    balance.findLast((row) => row.name === name).columns.cumulative;

/**
 * `cases` has a row for each problem file of the folder, by its name without `.yaml`: `[quantity, right, within]`.
 * `quantity` gets the solution and the folder of its files. `within` is relative, unless `right` is 0.
 * A fourth entry is a pattern for the warnings; without one there may be none.
 */
export function testCases(folder, cases) {
  const path = (...parts) => join(import.meta.dirname, folder, ...parts);

  test(`every problem of ${folder} has a row`, () => {
    const files = readdirSync(path()).filter((file) => file.endsWith(".yaml"));
    expect(Object.keys(cases).sort()).toEqual(files.map((file) => file.slice(0, -".yaml".length)).sort());
  });

  test.each(Object.entries(cases))("%s", async (name, [quantity, right, within, warnings = /^$/]) => {
    const output = folderWith();
    const solution = await solve(path(`${name}.yaml`), { output, report: false, threads: 1 });
    const found = quantity(solution, output);
    expect(Math.abs(found - right), `${found} against ${right}`).toBeLessThanOrEqual(within * (Math.abs(right) || 1));
    expect(solution.summary.warnings.join("\n")).toMatch(warnings);
  });
}
