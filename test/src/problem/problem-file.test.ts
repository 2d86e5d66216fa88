import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readProblem, solve } from "../../../src/index.js";
import { findFrames } from "../../../src/results/find-results.js";
import { formatCollection } from "../../../src/results/series.js";
import { fuzz } from "../../fuzz.js";
import { folderWith } from "../../support.js";

const PROBLEM = `version: 1
title: Vrt u Žďáru
meshes:
  - box: {min: [0, 0], max: [2, 1], size: 0.5, name: rock}
  - network: {size: 0.5, fractures: [[[0, 0.5], [2, 0.5]]]}
regions:
  rock: &rock {conductivity: [[1, 0], [0, 2]]}
  "fracture*": {<<: *rock, cross_section: 1e-1}
boundaries:
  inlet: {where: "x < 1e-9", head: 2}
  outlet:
    where: x > 2 - 1e-9
    head: 0
solver: {method: cholesky, tolerance: 1e-10}
`;

test.each([
  ["as it is", PROBLEM],
  ["with a byte-order mark and Windows line ends", `\ufeff${PROBLEM.replaceAll("\n", "\r\n")}`],
  ["in UTF-16", Buffer.from(`\ufeff${PROBLEM}`, "utf16le")],
  ["with a Fortran exponent", PROBLEM.replace("1e-1}", "1.0D-1}")],
])("a problem file gives its exact flux %s", async (_, content) => {
  const { summary } = await solve(join(folderWith({ "úloha 1.yaml": content }), "úloha 1.yaml"));
  expect(summary.flux.inlet).toBeCloseTo(1.1, 9);
});

test.each([
  [PROBLEM.replace("2 - 1e-9", "2 \u2013 1e-9"), /dashes/],
  [PROBLEM.replace("version: 1", "version:\u00a01"), /non-breaking/],
  [`\`\`\`yaml\n${PROBLEM}`, /Remove the lines/],
  ["# nothing", /it is empty/],
])("pasted or empty text is refused with its cause: %#", async (content, message) => {
  await expect(solve(join(folderWith({ "p.yaml": content }), "p.yaml"))).rejects.toThrow(message);
});

test("aliases that expand without bound are refused", () => {
  const levels = Array.from({ length: 30 }, (_, k) => `a${k + 1}: &a${k + 1} [*a${k}, *a${k}, *a${k}]`);
  const folder = folderWith({ "p.yaml": ["a0: &a0 [1]", ...levels].join("\n") });
  expect(() => readProblem(join(folder, "p.yaml"))).toThrow(/aliases/);
});

test.each([
  ["p.yaml", PROBLEM, readProblem],
  ["result.pvd", formatCollection("result.pvd", [0, 0.5]), findFrames],
])("a damaged %s is read or refused clearly", (name, sample, read) => {
  const path = join(folderWith(), name);
  const { refused } = fuzz(sample, (bytes) => {
    writeFileSync(path, bytes);
    return read(path);
  });
  expect(refused).toBeGreaterThan(0);
});

test.each([
  ["x < 1 ? 2 : 3", "x < 1 ? 2 : 3"],
  ['"x < 1 ? 2 : 3"', "x < 1 ? 2 : 3"],
  ['["x < 1 ? 2 : 3", 4]', ["x < 1 ? 2 : 3", 4]],
])("an override reads %s as a formula", (written, value) => {
  const path = join(folderWith({ "problem.yaml": "regions: { rock: { conductivity: 1 } }" }), "problem.yaml");
  expect(readProblem(path, [`regions.rock.conductivity=${written}`]).settings.regions.rock.conductivity).toEqual(value);
});
