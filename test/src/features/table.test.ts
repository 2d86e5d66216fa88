// Every feature against every scheme, on problems whose discrete answer is exact. A cell is right or refused by name.
import { describe, expect, test } from "vitest";
import { InputError } from "../../../core/errors.js";
import { solve } from "../../../src/run/solve.js";
import { cellValues, unitDomain } from "../../support.js";

const COLUMNS = [
  ...["mixed-hybrid", "lumped", "staggered", "tpfa", "mixed"].flatMap((scheme) => [2, 3].map((dim) => [scheme, dim])),
  ["hierarchical", 2],
];
const [LEFT, RIGHT] = ["x < 1e-9", "x > 1 - 1e-9"];
const ends = (left, right = { head: 0 }) => ({ left: { where: LEFT, ...left }, right: { where: RIGHT, ...right } });
const onlyLeft = (left) => ({ left: { where: LEFT, ...left } });
const IN_TIME = { time: { end: 2, step: 0.5 } };
const NOT_ON_GRIDS = { staggered: /off its diagonal/, tpfa: /off its diagonal/, mixed: /off its diagonal/ };
const LINEAR_ONLY = { hierarchical: /seepage, a river or free drainage in the scheme hierarchical/ };

/** 1 + t, which is 3 at the end, in each way that it can be written. */
const RAMPS = {
  "a formula": "1 + t",
  "a table": {
    table: [
      [0, 1],
      [2, 3],
    ],
  },
  "a function": ({ t }) => 1 + t,
};

/**
 * The rock has a conductivity of 2, and heads of 1 and 0 at its ends, unless a row says otherwise. A row expects the
 * inflow at the `left`, or the values of a field in `every` cell, or a column of the `balance` at the end.
 */
const ROWS = {
  heads: { left: 2 },
  inflow: { boundaries: ends({ inflow: 3 }), left: 3, mean: { head: 0.75 } },
  rate: { rock: { cross_section: 4 }, boundaries: ends({ rate: 3 }), left: 3, mean: { head: 3 / 16 } },
  robin: { boundaries: ends({ robin: { head: 1, coefficient: 6 } }), left: 1.5 },
  "robin with inflow": { boundaries: ends({ robin: { head: 1, coefficient: 6 }, inflow: 6 }), left: 3 },
  "robin alone": { boundaries: onlyLeft({ robin: { head: 7, coefficient: 6 } }), every: { head: 7 } },
  "a seepage face that seeps": { boundaries: ends({ seepage: { head: -1 } }), left: -2, refused: LINEAR_ONLY },
  "a dry seepage face": {
    rock: { source: 1 },
    boundaries: ends({ seepage: { head: 5 } }),
    left: 0,
    refused: LINEAR_ONLY,
  },
  "rain that soaks in": { boundaries: ends({ seepage: { head: 5 }, inflow: 3 }), left: 3, refused: LINEAR_ONLY },
  "rain that runs off": { boundaries: ends({ seepage: { head: 1 }, inflow: 3 }), left: 2, refused: LINEAR_ONLY },
  "a river": { boundaries: ends({ river: { head: 1, coefficient: 6, bottom: 0.5 } }), left: 1.5, refused: LINEAR_ONLY },
  "a perched river": {
    boundaries: ends({ river: { head: 1, coefficient: 6, bottom: 0.9 } }),
    left: 0.6,
    refused: LINEAR_ONLY,
  },
  "a river that loses touch": {
    ...IN_TIME,
    boundaries: ends({ river: { head: 1, coefficient: 6, bottom: 0.5 } }, { head: "-t" }),
    left: 3,
    refused: LINEAR_ONLY,
  },
  "free drainage": {
    gravity: [1, 0, 0],
    boundaries: ends({ pressure_head: 1 }, { free_drainage: true }),
    left: 2,
    every: { pressure_head: 1 },
    refused: LINEAR_ONLY,
  },
  "gravity and pressure heads": {
    gravity: [0.5, 0, 0],
    boundaries: ends({ pressure_head: 3 }, { pressure_head: 3 }),
    left: 1,
    every: { pressure_head: 3 },
  },
  "robin with a pressure head": {
    gravity: [1, 0, 0],
    boundaries: ends({ head: 0 }, { robin: { pressure_head: 0, coefficient: 6 } }),
    left: 1.5,
  },
  "a head far above the datum": { boundaries: ends({ head: 1e6 + 1 }, { head: 1e6 }), left: 2 },
  "the order of boundaries": {
    boundaries: { walls: { where: `${LEFT} || ${RIGHT}`, head: 0 }, left: { where: LEFT, head: 1 } },
    left: 2,
  },
  "the order of regions": {
    regions: { rock: { conductivity: 7, cross_section: 3 }, "r*": { conductivity: 2 } },
    left: 6,
  },
  "layers in series": { rock: { conductivity: "x < 0.5 ? 1 : 3" }, left: 1.5 },
  "layers side by side": { rock: { conductivity: "y < 0.5 ? 1 : 3" }, left: 2 },
  "a diagonal tensor": { rock: { conductivity: [5, 0.1, 30] }, left: 5 },
  "a full tensor": {
    rock: { conductivity: [3, 2, 1, 1, 0, 0] },
    boundaries: { walls: { where: "1", head: "-x - 2 * y" }, left: { where: LEFT, head: "-2 * y" } },
    left: 5,
    refused: NOT_ON_GRIDS,
  },
  "a cross-section": { rock: { cross_section: 0.25 }, left: 0.5, every: { velocity: [2, 0, 0] } },
  "cross-sections in series": { rock: { cross_section: "x < 0.5 ? 1 : 3" }, left: 3 },
  "inflow per area of a cross-section": { rock: { cross_section: 0.25 }, boundaries: ends({ inflow: 3 }), left: 0.75 },
  "a source": { rock: { source: "4 * x", cross_section: 3 }, boundaries: onlyLeft({ head: 0 }), left: -6 },
  leakance: { rock: { source: 3, leakance: 2, leakage_head: 5 }, boundaries: {}, every: { head: 6.5 } },
  "leakance towards a pressure head": {
    gravity: [1, 0, 0],
    rock: { leakance: 9, leakage_pressure_head: 3 },
    boundaries: ends({ pressure_head: 3 }, { pressure_head: 3 }),
    left: 2,
  },
  storage: {
    ...IN_TIME,
    rock: { source: 3, storativity: 2, cross_section: 5 },
    boundaries: {},
    initial: { head: 1 },
    every: { head: 4 },
    balance: ["rock", "stored_change", 30],
  },
  "a steady start": {
    ...IN_TIME,
    rock: { storativity: 2 },
    initial: { steady: true },
    balance: ["left", "cumulative", 4],
  },
  "a start from pressure heads": {
    ...IN_TIME,
    gravity: [1, 0, 0],
    rock: { storativity: 2 },
    boundaries: ends({ pressure_head: 3 }, { pressure_head: 3 }),
    initial: { pressure_head: 3 },
    balance: ["left", "cumulative", 4],
  },
  "a storativity in time": {
    ...IN_TIME,
    rock: {
      source: 6,
      storativity: {
        table: [
          [0, 1],
          [0.75, 3],
        ],
        interpolation: "step",
      },
    },
    boundaries: {},
    initial: { head: 0 },
    every: { head: 7 },
  },
  "changes of kind": {
    ...IN_TIME,
    boundaries: ends({
      head: 1,
      changes: [{ time: 0.3, inflow: 5 }, { time: 0.7 }, { time: 1.2, robin: { head: 1, coefficient: 6 } }],
    }),
    left: 1.5,
    balance: ["left", "cumulative", 0.3 * 2 + 0.4 * 5 + 0.8 * 1.5],
  },
  "a change to a seepage face": {
    ...IN_TIME,
    boundaries: ends({ head: 1, changes: [{ time: 0.3, seepage: { head: -1 } }] }),
    balance: ["left", "cumulative", 0.3 * 2 - 1.7 * 2],
    refused: LINEAR_ONLY,
  },
};

for (const [form, ramp] of Object.entries(RAMPS)) {
  const rows = {
    "a source": { rock: { source: ramp }, boundaries: onlyLeft({ head: 0 }), left: -3 },
    "a conductivity": { rock: { conductivity: ramp }, left: 3 },
    "a cross-section": { rock: { cross_section: ramp }, left: 6 },
    "a cross-section under an inflow": { rock: { cross_section: ramp }, boundaries: ends({ inflow: 2 }), left: 6 },
    "a leakance": { rock: { source: 3, leakance: ramp, leakage_head: 5 }, boundaries: {}, every: { head: 6 } },
    "a leakage head": { rock: { source: 2, leakance: 2, leakage_head: ramp }, boundaries: {}, every: { head: 4 } },
    "a head": { boundaries: ends({ head: ramp }), left: 6 },
    "an inflow": { boundaries: ends({ inflow: ramp }), left: 3 },
    "a Robin coefficient": { boundaries: ends({ robin: { head: 1, coefficient: ramp } }), left: 1.2 },
  };
  for (const [name, row] of Object.entries(rows)) ROWS[`${name} in time, as ${form}`] = { ...IN_TIME, ...row };
}

describe.each(Object.entries(ROWS))("%s", (_, { rock, left, every, mean, balance, refused, ...keys }) => {
  test.each(COLUMNS)("%s in %iD", async (scheme, dim) => {
    const problem = {
      ...unitDomain(scheme, dim),
      regions: { rock: { conductivity: 2, ...rock } },
      boundaries: ends({ head: 1 }),
      solver: { tolerance: 1e-11 },
      ...keys,
    };
    const run = solve(problem, { threads: 1 });
    if (refused?.[scheme]) {
      await expect(run).rejects.toThrow(InputError);
      return expect(run).rejects.toThrow(refused[scheme]);
    }
    const { summary, mesh, balance: rows } = await run;
    const near = (value) => expect.closeTo(value, 7);
    expect(summary.warnings).toEqual([]);
    expect(summary.imbalance).toBeLessThan(1e-8);
    if (left !== undefined) expect(summary.flux.left).toEqual(near(left));
    if (balance) expect(rows.findLast(({ name }) => name === balance[0]).columns[balance[1]]).toEqual(near(balance[2]));
    for (const [name, value] of Object.entries(every ?? {})) {
      const [values, entries] = [cellValues(mesh, name), [value].flat()];
      expect(values).toEqual(values.map((_, k) => near(entries[k % entries.length])));
    }
    for (const [name, value] of Object.entries(mean ?? {})) {
      const values = cellValues(mesh, name);
      expect(values.reduce((sum, one) => sum + one) / values.length).toEqual(near(value));
    }
  });
});
