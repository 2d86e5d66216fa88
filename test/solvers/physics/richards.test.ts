import { expect, test } from "vitest";
import { ConvergenceError } from "../../../core/errors.js";
import { simplexMesh } from "../../../meshes/mesh.js";
import { Soil } from "../../../solvers/physics/richards/soil.js";
import { profileOf, rangeOf } from "../../../src/features/verification/columns.js";
import { solve } from "../../../src/run/solve.js";
import { verify } from "../../../src/verify/verify.js";
import { shakenBox } from "../../support.js";

const SOILS = {
  sand: { conductivity: 7.1, soil: { theta_r: 0.045, theta_s: 0.43, alpha: 14.5, n: 2.68 } },
  loam: { conductivity: 0.25, soil: { theta_r: 0.078, theta_s: 0.43, alpha: 3.6, n: 1.56 } },
  silt: { conductivity: 7.1, soil: { theta_r: 0.045, theta_s: 0.43, alpha: 2, n: 1.3 } },
  clay: { conductivity: 0.048, soil: { theta_r: 0.068, theta_s: 0.38, alpha: 0.8, n: 1.09 } },
};
const [top, bottom] = [{ where: "z > -1e-9" }, { where: "z < -1 + 1e-9" }];
const column = (count) =>
  simplexMesh(
    "soil",
    1,
    Array.from({ length: count + 1 }, (_, n) => [0, 0, n / count - 1]).flat(),
    Array.from({ length: 2 * count }, (_, k) => (k + 1) >> 1),
  );
const run = (soil, rest) =>
  solve({ model: "richards", meshes: [column(25)], regions: { soil }, ...rest }, { threads: 1 });

/** (5.4) and (5.5) as printed. */
function mualem({ alpha, n }, h) {
  const m = 1 - 1 / n;
  const saturation = (1 + Math.abs(alpha * h) ** n) ** -m;
  return Math.sqrt(saturation) * (1 - (1 - saturation ** (1 / m)) ** m) ** 2;
}

test.for([
  ["van-genuchten", 1],
  ["van-genuchten", 0.99],
  ["irmay", 0.999],
])("a %s soil cut at %d has the slopes of its curves", ([model, cut]) => {
  const soil = new Soil({ model, cut, saturated: 0.4, residual: 0.05, alpha: 2, n: 1.4 });
  for (const h of [-0.1, -1, -300]) {
    const [above, below] = [1e-6, -1e-6].map((step) => ({ ...soil.evaluate(h - step * h) }));
    expect((above.content - below.content) / (-2e-6 * h) / soil.evaluate(h).capacity).toBeCloseTo(1, 5);
    expect((above.conductivity - below.conductivity) / (-2e-6 * h) / soil.slope).toBeCloseTo(1, 5);
    if (cut === 1) expect(soil.conductivity / mualem(soil.parameters, h)).toBeCloseTo(1, 9);
  }
  expect(soil.evaluate(soil.entryHead - 1e-12).content).toBeCloseTo(0.4, 9);
});

test("the thesis's infiltration is monotone and conserves mass", async () => {
  expect(await verify("infiltration")).toMatchObject([{ passes: true }]);
});

test("steady rain above a water table converges to the integral of Darcy's law", async () => {
  const rain = 0.01;
  const slope = (h) => rain / (0.25 * mualem(SOILS.loam.soil, h)) - 1;
  const exact = (z) => {
    let h = 0;
    for (let k = 0, dz = (z + 1) / 2000; k < 2000; k++) h += dz * slope(h + (dz / 2) * slope(h));
    return h;
  };
  const errors = [];
  for (const count of [25, 100]) {
    const { mesh } = await run(SOILS.loam, {
      meshes: [column(count)],
      boundaries: { top: { ...top, inflow: rain }, bottom: { ...bottom, pressure_head: 0 } },
    });
    errors.push(Math.max(...profileOf(mesh, "pressure_head", 2).map(({ at, value }) => Math.abs(value - exact(at)))));
  }
  expect(errors[1]).toBeLessThan(Math.min(1e-4, errors[0] / 8));
});

test("under free drainage, steady rain wets the soil until its conductivity is the rain", async () => {
  const { mesh } = await run(SOILS.loam, {
    boundaries: { top: { ...top, inflow: 0.02 }, bottom: { ...bottom, free_drainage: true } },
  });
  for (const { value } of profileOf(mesh, "pressure_head", 2))
    expect(0.25 * mualem(SOILS.loam.soil, value)).toBeCloseTo(0.02, 7);
});

test.for(Object.keys(SOILS))("a storm ponds on dry %s, soaks it, and drains again", async (name) => {
  const { conductivity } = SOILS[name];
  const end = 0.6 / conductivity;
  const { balance, summary } = await run(SOILS[name], {
    boundaries: {
      top: { ...top, inflow: 3 * conductivity, seepage: true, changes: [{ time: end }] },
      bottom: { ...bottom, free_drainage: true },
    },
    initial: { pressure_head: -20 },
    time: { end: 2 * end, step: end / 10, outputs: [end] },
  });
  const [soaked, drained] = balance.filter((row) => row.name === "soil").map(({ columns }) => columns.stored);
  expect(balance[0].flux / conductivity).toBeCloseTo(1, 3);
  expect(soaked).toBeCloseTo(SOILS[name].soil.theta_s, 4);
  expect(drained).toBeLessThan(soaked - 0.005);
  expect(summary.imbalance).toBeLessThan(1e-8);
});

test("distorted tetrahedra with a non-matching crack close the balance, and carry a uniform solute unchanged", async () => {
  const crack = simplexMesh("crack", 2, [0.1, 0, 0, 0.1, 0.5, 0, 0.4, 0.5, -0.9, 0.4, 0, -0.9], [0, 1, 2, 0, 2, 3]);
  const solute = { initial_concentration: 2, diffusion: 1e-3 };
  const { mesh, summary } = await run(undefined, {
    meshes: [shakenBox({ min: [0, 0, -1], max: [0.5, 0.5, 0], size: 0.25, name: "soil" }), crack],
    regions: {
      soil: { ...SOILS.loam, ...solute },
      crack: { ...SOILS.loam, conductivity: 5, cross_section: 0.01, ...solute },
    },
    boundaries: { top: { ...top, pressure_head: 0, inflow_concentration: 2 } },
    initial: { pressure_head: -1 },
    time: { end: 0.1, step: 0.02 },
    transport: {},
  });
  expect(summary.imbalance).toBeLessThan(1e-8);
  expect(summary.transport.substances.concentration.imbalance).toBeLessThan(1e-10);
  for (const bound of rangeOf(profileOf(mesh, "concentration", 2).map(({ value }) => value)))
    expect(bound).toBeCloseTo(2, 10);
});

test.for(["loam", "clay"])("saturated %s drains to rest above a lowered water table", async (name) => {
  const { theta_r, theta_s, alpha, n } = SOILS[name].soil;
  const { balance, summary } = await run(SOILS[name], {
    boundaries: { bottom: { ...bottom, pressure_head: -0.2 } },
    initial: { head: 0.2 },
    time: { end: 3000, step: 10, first_step: 1e-5, outputs: [] },
  });
  const contentAt = (k) => theta_r + (theta_s - theta_r) * (1 + (alpha * (0.2 + (k + 0.5) / 1000)) ** n) ** (1 / n - 1);
  const atRest = Array.from({ length: 1000 }, (_, k) => contentAt(k)).reduce((sum, value) => sum + value) / 1000;
  expect(balance.findLast((row) => row.name === "soil").columns.stored).toBeCloseTo(atRest, 4);
  expect(summary.imbalance).toBeLessThan(1e-8);
});

test("a step that fails is tried shorter, and never accepted", async () => {
  const problem = {
    boundaries: { top: { ...top, pressure_head: 0 } },
    initial: { pressure_head: -50 },
    nonlinear: { max_iterations: 8 },
  };
  const { summary } = await run(SOILS.sand, { ...problem, time: { end: 0.01, step: 0.01, first_step: 0.01 } });
  expect(summary.retries).toBeGreaterThan(0);
  expect(summary.imbalance).toBeLessThan(1e-8);
  await expect(run(SOILS.sand, { ...problem, time: { end: 0.01, step: 0.01, min_step: 0.01 } })).rejects.toThrow(
    ConvergenceError,
  );
});

test("water forced into a full, closed column ends the run", async () => {
  const problem = {
    boundaries: { top: { ...top, inflow: 1 } },
    initial: { pressure_head: 0 },
    time: { end: 1, step: 0.1 },
  };
  await expect(run(SOILS.sand, problem)).rejects.toThrow(ConvergenceError);
});

test("a soil that makes no sense is refused", async () => {
  const withSoil = (change) => run({ ...SOILS.loam, soil: { ...SOILS.loam.soil, ...change } }, {});
  await expect(withSoil({ n: 1 })).rejects.toThrow(/soil.n: van Genuchten's n is 1/);
  await expect(withSoil({ theta_r: 0.5 })).rejects.toThrow(/soil.theta_r/);
  await expect(run(SOILS.loam, { model: "darcy" })).rejects.toThrow(/"soil" has no effect here/);
});
