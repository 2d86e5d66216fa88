// Keys that must change nothing, and keys that have no effect.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FEATURES } from "../../../src/features/list.js";
import { solve } from "../../../src/run/solve.js";
import { cellValues, root, unitDomain } from "../../support.js";

const run = (problem) => solve(problem, { threads: 1 });
const ENDS = { left: { where: "x < 1e-9", head: 1 }, right: { where: "x > 1 - 1e-9", head: 0 } };
const SOIL = { theta_s: 0.4, alpha: 1, n: 2 };

/** The unit square with `keys`, of which `rock` and `left` go into that region and that boundary. */
function square(scheme, { rock, left, boundaries, ...keys } = {}) {
  return {
    ...unitDomain(scheme, 2, 4),
    regions: { rock: { conductivity: 1, ...rock } },
    boundaries: { ...ENDS, ...(left && { left: { where: ENDS.left.where, ...left } }), ...boundaries },
    ...keys,
  };
}

test.each([
  ["a leakance of 0", { rock: { leakance: 0 } }],
  ["a dry seepage face", { boundaries: { top: { where: "y > 1 - 1e-9", seepage: { head: 99 } } } }],
  ["a river with a tight bed", { boundaries: { top: { where: "y > 1 - 1e-9", river: { head: 1, coefficient: 0 } } } }],
])("%s leaves a steady run in the scheme mixed-hybrid", async (_, { rock, boundaries }) => {
  const heads = async (scheme, keys) => cellValues((await run(square(scheme, keys))).mesh, "head");
  const source = "10 * x * y"; // It tells the two schemes apart.
  const plain = await heads("mixed-hybrid", { rock: { source } });
  expect(await heads(undefined, { rock: { source, ...rock }, boundaries })).toEqual(
    plain.map((h) => expect.closeTo(h, 10)),
  );
  expect(Math.abs((await heads("lumped", { rock: { source } }))[5] - plain[5])).toBeGreaterThan(1e-4);
});

test.each([
  { inflow: 0 },
  { rate: 0 },
  { inflow: "0 * x" },
  { rate: () => 0 },
  { inflow: { table: [[0, 0]] } },
  { robin: { head: 3, coefficient: 0 } },
  { robin: { head: 3, coefficient: 0 }, inflow: 0 },
  { river: { head: 3, coefficient: 0 } },
  { inflow: 0, changes: [{ time: 0.5, rate: 0 }], time: true },
  { inflow: "0 * t", time: true },
  { rate: () => 0, time: true },
  {
    inflow: {
      table: [
        [0, 0],
        [1, 0],
      ],
    },
    time: true,
  },
  {},
])("a closed wall written as %o holds a barrier as no entry does", async ({ time, ...wall }) => {
  const flux = async (boundaries) => {
    const { summary } = await run({
      meshes: [
        ...unitDomain("lumped", 2, 5).meshes,
        {
          network: {
            size: 0.2,
            fractures: [
              [
                [0.1, 0],
                [0.9, 0.1],
              ],
            ],
          },
        },
      ],
      regions: { rock: { conductivity: 1 }, "fracture*": { conductivity: 1e-4, cross_section: 0.01 } },
      boundaries: { ...ENDS, ...boundaries },
      ...(time && { time: { end: 1, step: 1 } }),
    });
    return summary.flux.left;
  };
  expect(await flux({ walls: { where: "y < 1e-9 || y > 1 - 1e-9", ...wall } })).toBeCloseTo(await flux({}), 10);
});

test.each([
  ["storativity", "mixed-hybrid", { rock: { storativity: 1 } }],
  ["initial", "tpfa", { initial: { head: 1 } }],
  ["leakage_head", "hierarchical", { rock: { leakage_head: 1 } }],
  ["nonlinear", "lumped", { nonlinear: { tolerance: 0.1 } }],
  ["subdomains", "mixed-hybrid", { solver: { subdomains: 2 } }],
  ["ranks", "staggered", { solver: { ranks: 2 } }],
])("the idle key %s, which format version 1 allows, gets a warning", async (key, scheme, keys) => {
  const { summary } = await run(square(scheme, keys));
  expect(summary.warnings).toEqual([expect.stringContaining(`the key "${key}" has no effect here. It needs`)]);
  expect(summary.flux.left).toBeCloseTo(1, 7);
});

test.each([
  ["soil", "lumped", { rock: { soil: SOIL } }],
  ["porosity", "tpfa", { rock: { porosity: 0.1 } }],
  ["changes", "lumped", { left: { head: 1, changes: [{ time: 1 }] } }],
  ["refine", "lumped", { refine: 2 }],
  ["coupling", "tpfa", { coupling: "jump" }],
  ["cycle", "mixed-hybrid", { solver: { cycle: "V" } }],
])("the idle key %s is refused", async (key, scheme, keys) => {
  await expect(run(square(scheme, keys))).rejects.toThrow(`the key "${key}" has no effect here. It needs`);
});

test("the manual's table has each combination that a feature refuses, with its reason", () => {
  const manual = readFileSync(join(root, "docs/reference/problem-files.md"), "utf8").replaceAll("`", "").toLowerCase();
  const rows = FEATURES.flatMap(({ conflicts = [] }) => conflicts).map(({ what, why }) => `| ${what} | ${why} |`);
  expect(rows.length).toBeGreaterThan(10);
  expect(rows.filter((row) => !manual.includes(row.toLowerCase()))).toEqual([]);
});
