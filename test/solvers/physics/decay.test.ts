import { expect, test } from "vitest";
import { DecayChain } from "../../../solvers/physics/reactions/decay.js";
import { profileOf } from "../../../src/features/verification/columns.js";
import { solve } from "../../../src/run/solve.js";

const line = (size) => [{ box: { min: [0], max: [1], size, name: "rock" } }];
const run = (problem) => solve(problem, { threads: 1 });

/** The last member of a straight chain with these rates, from one unit of the first (Bateman 1910). */
function bateman(rates, time) {
  const others = (i) => rates.reduce((product, rate, j) => (j === i ? product : product * (rate - rates[i])), 1);
  const sum = rates.reduce((total, rate, i) => total + Math.exp(-rate * time) / others(i), 0);
  return sum * rates.slice(0, -1).reduce((product, rate) => product * rate, 1);
}

function lastOfChain(rates, time) {
  const next = (k) => (k + 1 < rates.length ? [{ substance: k + 1, share: 1 }] : []);
  const masses = rates.map((_, k) => Float64Array.of(+(k === 0)));
  const decays = rates.map((rate, parent) => ({ parent, rate, products: next(parent) }));
  new DecayChain(rates.length, decays).react(masses, time);
  return masses.at(-1)[0];
}

test("a chain is exact with half-lives from minutes to billions of years, and with equal ones", () => {
  const uranium = [4.468e9, 0.066, 2.2e-6, 2.455e5, 7.54e4, 1600].map((halfLife) => Math.LN2 / halfLife);
  expect(lastOfChain(uranium, 1e6) / bateman(uranium, 1e6)).toBeCloseTo(1, 11);
  expect(lastOfChain([2, 2, 2], 3) / ((6 ** 2 / 2) * Math.exp(-6))).toBeCloseTo(1, 12);
});

test.for(["implicit", "explicit"])("%s: a branching chain that sorbs meets Bateman in long steps", async (method) => {
  const { summary } = await run({
    meshes: line(0.5),
    regions: {
      rock: {
        conductivity: 1,
        porosity: 0.2,
        retardation: { A: 5 },
        distribution_coefficient: { B: 1e-3 },
        bulk_density: 2000,
        diffusion: 1,
        initial_concentration: { A: 1 },
      },
    },
    boundaries: { left: { where: "x < 1e-9", head: 0 } },
    transport: {
      method,
      substances: ["D", "C", "B", "A"],
      decay: [
        { parent: "A", half_life: 10, products: { B: 0.7, C: 0.3 } },
        { parent: "B", half_life: 3, products: { D: 1 } },
        { parent: "C", half_life: 0.1, products: { D: 1 } },
      ],
    },
    time: { end: 20, step: 7 },
  });
  const [a, b, c] = [10, 3, 0.1].map((halfLife) => Math.LN2 / halfLife);
  const right = { A: bateman([a], 20), B: 0.7 * bateman([a, b], 20), C: 0.3 * bateman([a, c], 20) };
  for (const [name, mass] of Object.entries({ ...right, D: 1 - right.A - right.B - right.C })) {
    expect(summary.transport.substances[name].mass / mass).toBeCloseTo(1, 10);
    expect(summary.transport.substances[name].imbalance).toBeLessThan(1e-12);
  }
});

test("steps of many half-lives reach the steady profile of a chain that sorbs", async () => {
  const { mesh, summary } = await run({
    meshes: line(0.002),
    regions: { rock: { conductivity: 1, porosity: 0.5, retardation: { A: 4 } } },
    boundaries: {
      left: { where: "x < 1e-9", inflow: 1, inflow_concentration: { A: 1 } },
      right: { where: "x > 1 - 1e-9", head: 0 },
    },
    transport: {
      substances: ["A", "B", "C"],
      decay: [
        { parent: "A", half_life: Math.LN2, products: { B: 1 } },
        { parent: "B", half_life: Math.LN2 / 2, products: { C: 1 } },
      ],
    },
    time: { end: 200, step: 10 },
  });
  for (const [name, rates] of Object.entries({ A: [2], B: [2, 1], C: [2, 1, 0] })) {
    for (const { at, value } of profileOf(mesh, name, 0)) expect(value).toBeCloseTo(bateman(rates, at), 2);
    expect(summary.transport.substances[name].imbalance).toBeLessThan(1e-10);
  }
});

const decays = (parent, product) => ({ parent, half_life: 1, products: { [product]: 1 } });
test.for([
  [{}, [decays("A", "b")], /"b" is no substance/],
  [{}, [decays("A", "B"), decays("B", "A")], /runs in a circle among A, B/],
  [{}, [decays("A", "B"), decays("A", "B")], /"A" decays twice/],
  [{ distribution_coefficient: 1 }, [], /no bulk_density/],
  [{ distribution_coefficient: 1, retardation: { B: 2 }, bulk_density: 1 }, [], /"B" has both/],
  [{ retardation: "1 + t" }, [], /varies in time/],
])("%j with %j is refused", async ([keys, decay, message]) => {
  const problem = {
    meshes: line(0.5),
    regions: { rock: { conductivity: 1, ...keys } },
    boundaries: { left: { where: "x < 1e-9", head: 0 } },
    transport: { substances: ["A", "B"], decay },
    time: { end: 1, step: 1 },
  };
  await expect(run(problem)).rejects.toThrow(message);
});
