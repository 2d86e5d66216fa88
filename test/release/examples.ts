// The results of the examples, recorded from the build of release 0.1.0 (commit 678c428). Later releases may add files,
// keys, arrays and trailing columns, but lose and reorder none.
// A pinned flux or head changes only with a corrected result, and the commit says why.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { problemJsonSchema } from "../../src/index.js";
import { root } from "../support.js";
import { lost, recorded, resultsIn } from "./offers.js";

/** Of the largest flux of a run. The iterative solvers stop at a relative residual of 1e-8. */
const FLUX_TOLERANCE = 1e-6;
/** Of the largest head. */
const HEAD_TOLERANCE = 1e-5;
const released = recorded("results.json");

function expectSameFiles(pinned, found) {
  expect.soft(lost(pinned.files, found.files), "files").toEqual([]);
  expect.soft(lost(pinned.summary.split(", "), found.summary), "keys of summary.json").toEqual([]);
  for (const [file, header] of Object.entries(pinned.columns)) {
    const columns = header.split(",");
    expect.soft(found.columns[file]?.split(",").slice(0, columns.length), file).toEqual(columns);
  }
  for (const [section, arrays] of Object.entries(pinned.arrays)) {
    const kept = found.arrays[section].filter((array) => arrays.includes(array));
    expect.soft(kept, section).toEqual(arrays);
  }
}

/**
 * The steps of this example follow counts of iterations, and so rounding: in the release itself, a change of the
 * conductivity in its 15th digit gives 28 to 31 steps, and moves the fluxes by about this much.
 */
const SCATTER = { infiltration: 2e-3 };

function expectSameFluxes(pinned, found, share = FLUX_TOLERANCE) {
  const tolerance = share * Math.max(...Object.values(pinned.history).flat().map(Math.abs));
  const expectNear = (flux, was, what) =>
    expect.soft(Math.abs(flux - was), `${what} is ${flux}, and was ${was}`).toBeLessThanOrEqual(tolerance);
  for (const [name, was] of Object.entries(pinned.flux)) expectNear(found.flux[name], was, `the flux of ${name}`);
  for (const [name, history] of Object.entries(pinned.history)) {
    expect(found.history[name], `the rows of ${name} in balance.csv`).toHaveLength(history.length);
    for (const [output, was] of history.entries())
      expectNear(found.history[name][output], was, `the flux of ${name} at output ${output}`);
  }
}

function expectSameHeads(pinned, found) {
  const tolerance = HEAD_TOLERANCE * Math.max(...pinned.heads.map(Math.abs));
  const change = Math.max(...pinned.heads.map((was, end) => Math.abs(found.heads[end] - was)));
  expect.soft(change, `the heads span ${found.heads}, and spanned ${pinned.heads}`).toBeLessThanOrEqual(tolerance);
}

/** The folder has a copy of the example, and its `results`. */
export function expectReleasedExample(name, folder) {
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(readdirSync(join(root, "examples", name))));
  const read = (file) => readFileSync(join(folder, file), "utf8");
  expect(z.fromJSONSchema(problemJsonSchema()).safeParse(parse(read("problem.yaml"))).error).toBeUndefined();
  expect(JSON.parse(read("results/summary.json")).imbalance).toBeLessThan(1e-6);
  const found = resultsIn(join(folder, "results"));
  expect(found.files).toContain("report.html");
  if (name in released) {
    expectSameFiles(released[name], found);
    expectSameFluxes(released[name], found, SCATTER[name]);
    expectSameHeads(released[name], found);
  }
}
