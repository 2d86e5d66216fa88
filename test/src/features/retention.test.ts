import fc from "fast-check";
import { expect, test } from "vitest";
import { dissolvedAt, sorbedAt } from "../../../solvers/physics/reactions/isotherms.js";
import { solve } from "../../../src/run/solve.js";

const COUNT = 200;

/** A column of length 1 with a Darcy velocity of `flux`. Gives the last fields, along x. */
async function column(rock, { flux = 1, time, transport = {} }) {
  const { mesh, summary } = await solve(
    {
      grid: { min: [0, 0], max: [1, 1], cells: [COUNT, 1], name: "rock" },
      regions: { rock: { conductivity: 1, porosity: 0.25, ...rock } },
      boundaries: {
        inlet: { where: "x < 1e-9", head: flux, inflow_concentration: 1 },
        outlet: { where: "x > 1 - 1e-9", head: 0 },
      },
      time,
      transport: { substances: ["A"], method: "explicit", ...transport },
    },
    { threads: 1 },
  );
  for (const { imbalance } of Object.values(summary.transport.substances)) expect(imbalance).toBeLessThan(1e-10);
  return {
    summary,
    field: (wanted) => mesh.boxes.values[wanted],
  };
}

test("an isotherm is inverted to rounding, over many orders of magnitude", () => {
  const size = fc.double({ min: -12, max: 6, noNaN: true }).map((power) => 10 ** power);
  const shape = fc.double({ min: 0.05, max: 4, noNaN: true });
  fc.assert(
    fc.property(
      fc.constantFrom("linear", "freundlich", "langmuir"),
      size,
      shape,
      size,
      (kind, coefficient, beta, c) => {
        const isotherm = { kind, coefficient, shape: beta };
        const totalAt = (value) => 0.3 * value + 2 * sorbedAt(isotherm, value);
        expect(totalAt(dissolvedAt(isotherm, 0.3, 2, totalAt(c))) / totalAt(c)).toBeCloseTo(1, 12);
      },
    ),
  );
});

test.for([
  [{ freundlich_coefficient: 0.375, freundlich_exponent: 0.5 }],
  [{ langmuir_capacity: 0.5, langmuir_affinity: 3 }],
])("a sharp front moves at the speed of Rankine and Hugoniot: %j", async ([isotherm]) => {
  const { field, summary } = await column({ bulk_density: 2, ...isotherm }, { time: { end: 0.5, step: 0.1 } });
  expect(Math.abs(field("A").findIndex((c) => c < 0.5) - COUNT / 2)).toBeLessThanOrEqual(1);
  expect(field("A_sorbed")[10]).toBeCloseTo(0.375, 6);
  expect(summary.warnings).toEqual([]);
});

test("stagnant water lags behind a source as the equations say", async () => {
  const rock = { immobile_porosity: 0.5, immobile_exchange: 0.5, solute_source: 1 };
  const { field } = await column(rock, { flux: 0, time: { end: 1, step: 0.002 } });
  expect(field("A")[5] - field("A_immobile")[5]).toBeCloseTo((4 / 3) * (1 - Math.exp(-3)), 2);
  expect(0.25 * field("A")[5] + 0.5 * field("A_immobile")[5]).toBeCloseTo(1, 10);
});

test("what is held back decays too", async () => {
  const rock = {
    immobile_porosity: 0.5,
    immobile_exchange: 1,
    bulk_density: 1,
    langmuir_capacity: { A: 2 },
    langmuir_affinity: 1,
    initial_concentration: { A: 1 },
  };
  const transport = {
    substances: ["A", "B"],
    method: "implicit",
    decay: [{ parent: "A", half_life: 0.5, products: { B: 1 } }],
  };
  const { summary } = await column(rock, { flux: 0, time: { end: 1, step: 0.25 }, transport });
  expect(Object.values(summary.transport.substances).map(({ mass }) => mass / 1.75)).toEqual([
    expect.closeTo(0.25, 10),
    expect.closeTo(0.75, 10),
  ]);
  expect(summary.warnings.join()).toMatch(/only between the 4 steps/);
});

test.for([
  [{ freundlich_coefficient: 1, bulk_density: 1 }, /no freundlich_exponent/],
  [{ langmuir_capacity: 1, langmuir_affinity: 1 }, /no bulk_density/],
  [{ immobile_porosity: 0.1 }, /no immobile_exchange/],
  [{ immobile_porosity: "0.1 + t", immobile_exchange: 1 }, /varies in time/],
])("half of a model is refused: %j", async ([rock, message]) => {
  await expect(column(rock, { time: { end: 1, step: 1 } })).rejects.toThrow(message);
});
