import { expect, test } from "vitest";
import { profileOf } from "../../../src/features/verification/columns.js";
import { solve } from "../../../src/run/solve.js";

const run = (problem) => solve(problem, { threads: 1 });
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

/** Inverts a Laplace transform by Stehfest's rule of twelve terms. */
function inverse(transform, time) {
  let sum = 0;
  for (let n = 1; n <= 12; n++) {
    for (let k = Math.ceil(n / 2); k <= Math.min(n, 6); k++) {
      const divisor = [6 - k, k, k - 1, n - k, 2 * k - n].reduce((product, m) => product * factorial(m), 1);
      sum += (((-1) ** n * k ** 6 * factorial(2 * k)) / divisor) * transform((n * Math.LN2) / time);
    }
  }
  return (sum * Math.LN2) / time;
}

const [SPEED, APERTURE, DISPERSIVITY, POROSITY, DIFFUSION, HALF_LIFE, END] = [100, 1e-4, 2, 0.01, 3e-4, 12, 20];
const RETARDATION = { fracture: 2, rock: 5 };

/** Tang, Frind and Sudicky (1981), and for rock of finite depth Sudicky and Frind (1982). */
function exact(x, depth) {
  const spreading = DISPERSIVITY * SPEED + 0.03;
  return inverse((s) => {
    const p = s + Math.LN2 / HALF_LIFE;
    const k = Math.sqrt((RETARDATION.rock * p) / DIFFUSION);
    const uptake = RETARDATION.fracture * p + (2 * POROSITY * DIFFUSION * k * Math.tanh(k * depth)) / APERTURE;
    return Math.exp((x * (SPEED - Math.sqrt(SPEED ** 2 + 4 * spreading * uptake))) / (2 * spreading)) / s;
  }, END);
}

const fracture = {
  conductivity: 100 * SPEED,
  cross_section: APERTURE,
  diffusion: 0.03,
  longitudinal_dispersivity: DISPERSIVITY,
  transverse_dispersivity: DISPERSIVITY,
  retardation: RETARDATION.fracture,
};
const rock = { conductivity: 1e-12, porosity: POROSITY, diffusion: DIFFUSION, retardation: RETARDATION.rock };
const behind = { matrix_porosity: POROSITY, matrix_diffusion: DIFFUSION, matrix_retardation: RETARDATION.rock };
const box = { box: { min: [0, 0], max: [100, 20], size: 5, name: "rock" } };
// biome-ignore format: a line
const line = (y, size = 5) => ({ network: { size, fractures: [[[0, y], [100, y]]] } });
const inRock = (y, more) => ({ meshes: [box, line(y)], regions: { rock, "fracture*": fracture }, ...more });
const alone = (more) => ({ meshes: [line(0)], regions: { "fracture*": { ...fracture, ...behind, ...more } } });

function path(setting, method = "implicit") {
  return run({
    boundaries: {
      inlet: { where: "x < 1e-7", dims: [1], head: 1, concentration: { A: 1 } },
      outlet: { where: "x > 100 - 1e-7", dims: [1], head: 0 },
    },
    transport: { method, substances: ["A", "B"], decay: [{ parent: "A", half_life: HALF_LIFE, products: { B: 1 } }] },
    time: { end: END, step: 0.5 },
    ...setting,
  });
}

const grid = { min: [0, 0], max: [100, 20], cells: [20, 4], name: "rock" };
test.for([
  ["whole cells", inRock(11.7), Infinity],
  ["cut cells", inRock(11.7, { coupling: "cut" }), Infinity],
  [
    "cut cells whose walls span several of the fracture",
    inRock(0, { coupling: "cut", meshes: [box, line(11.7, 3.3)] }),
    Infinity,
  ],
  ["slivers", inRock(10.02, { coupling: "cut" }), Infinity],
  ["a grid", inRock(10, { grid, meshes: [line(10)] }), Infinity],
  ["no mesh of the rock", alone({}), Infinity],
  ["rock 1 cm deep", alone({ matrix_depth: 0.01 }), 0.01],
  ["explicit steps", alone({}), Infinity, "explicit"],
])("a nuclide that sorbs and decays diffuses 3 cm into cells of 5 m: %s", async ([, setting, depth, method]) => {
  const { mesh, summary } = await path(setting, method);
  const values = mesh.fields.find(({ name }) => name === "A").values[1];
  const { nodes } = mesh.cells[1];
  const middle = (cell) => (mesh.xyz[3 * nodes[2 * cell]] + mesh.xyz[3 * nodes[2 * cell + 1]]) / 2;
  const errors = Array.from(values, (value, cell) => Math.abs(value - exact(middle(cell), depth)));
  expect(errors.length).toBeGreaterThanOrEqual(20);
  expect(Math.max(...errors)).toBeLessThan(0.025);
  for (const { imbalance } of Object.values(summary.transport.substances)) expect(imbalance).toBeLessThan(1e-10);
});

test.for([
  ["auto", 0.5, 0.02],
  ["auto", 1, 0.02],
  ["cut", 0.5, 0.06],
])(
  "with coupling %s, half arrives on time when it has gone %f m into cells of 5 m",
  async ([coupling, depth, within]) => {
    // Neretnieks: c = erfc(θ √D F / (2 √(t − 1))) with F = 2e4, which is 1/2 where the argument is 0.47694.
    const diffusion = depth ** 2 / 10;
    const porosity = (0.47694 * 2 * Math.sqrt(10)) / (2e4 * Math.sqrt(diffusion));
    const { mesh } = await run({
      meshes: [{ box: { ...box.box, max: [100, 30] } }, line(13.1, 2)],
      regions: {
        rock: { conductivity: 1e-12, porosity, diffusion },
        "fracture*": { conductivity: 100 * SPEED, cross_section: APERTURE, diffusion: 0.03 },
      },
      coupling,
      boundaries: {
        inlet: { where: "x < 1e-7", dims: [1], head: 1, inflow_concentration: 1 },
        outlet: { where: "x > 100 - 1e-7", dims: [1], head: 0 },
      },
      transport: {},
      time: { end: 11, step: 0.25 },
    });
    const last = Math.min(...mesh.fields.find(({ name }) => name === "concentration").values[1]);
    expect(Math.abs(last / 0.5 - 1)).toBeLessThan(within);
  },
);

test("a stable daughter that moves like its parent makes up for the decay, in the layers too", async () => {
  const boundaries = {
    inlet: { where: "x < 1e-7", dims: [1], head: 1, inflow_concentration: { A: 1 } },
    outlet: { where: "x > 100 - 1e-7", dims: [1], head: 0 },
  };
  const chain = await path(inRock(11.7, { boundaries }));
  const stable = await path(inRock(11.7, { boundaries, transport: { substances: ["A"] } }));
  const { A, B } = chain.summary.transport.substances;
  expect((A.mass + B.mass) / stable.summary.transport.substances.A.mass).toBeCloseTo(1, 2);
});

test.for([
  [inRock(11.7, { regions: { rock, "fracture*": { ...fracture, ...behind } } }), /whose rock has no mesh/],
  [alone({ matrix_porosity: undefined }), /has no matrix_porosity/],
  [alone({ matrix_diffusion: undefined }), /has no matrix_diffusion/],
])("keys of the rock behind a fracture that cannot act are refused (%#)", async ([setting, message]) => {
  await expect(path(setting)).rejects.toThrow(message);
});

test.for([
  [1, "implicit", [40, 80]],
  [1, "explicit", [40, 80]],
  [2, "implicit", [20, 40]],
  [3, "implicit", [20, 40]],
])(
  "in %i dimensions, %s steps carry a smooth front at second order and within bounds",
  async ([dim, method, counts]) => {
    const front = (x) => (1 - Math.tanh(10 * x)) / 2;
    const errors = [];
    for (const count of counts) {
      const max = [1, 2 / count, 2 / count].slice(0, dim);
      const { mesh } = await run({
        meshes: [{ box: { min: max.map(() => 0), max, size: 1 / count, name: "rock" } }],
        regions: { rock: { conductivity: 1, initial_concentration: "(1 - tanh(10 * (x - 0.4))) / 2" } },
        boundaries: {
          inlet: { where: "x < 1e-9", inflow: 1, inflow_concentration: 1 },
          outlet: { where: "x > 1 - 1e-9", head: 0 },
        },
        transport: { method },
        time: { end: 0.2, step: 2 / count ** 2 },
      });
      const profile = profileOf(mesh, "concentration", 0);
      expect(profile.every(({ value }) => value >= 0 && value <= 1 + 1e-12)).toBe(true);
      errors.push(profile.reduce((sum, { at, value }) => sum + Math.abs(value - front(at - 0.6)), 0) / profile.length);
    }
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.7);
  },
);

test("solute diffuses from one fracture into another that it crosses", async () => {
  // biome-ignore format: two lines
  const fractures = [[[0, 0.52], [1, 0.52]], [[0.33, 0], [0.33, 1]]];
  const { summary } = await run({
    meshes: [{ network: { size: 0.05, fractures } }],
    regions: { "fracture*": { conductivity: 1, diffusion: 1 } },
    boundaries: {
      one: { where: "x < 1e-9", head: 0, concentration: 1 },
      other: { where: "y < 1e-9", concentration: 0 },
    },
    transport: {},
    time: { end: 1e4, step: 2e3 },
  });
  const crossing = 0.52 / (0.52 + 0.33);
  const mass = (0.33 * (1 + crossing)) / 2 + (0.52 / 2 + 0.67 + 0.48) * crossing;
  expect(summary.transport.substances.concentration.mass / mass).toBeCloseTo(1, 1);
});

test("solute diffuses from a well into the rock as from a cylinder", async () => {
  const { summary } = await run({
    meshes: [
      { box: { min: [-1, -1, 0], max: [1, 1, 0.25], size: 0.25, name: "rock" } },
      {
        network: {
          size: 0.25,
          wells: [
            {
              name: "well",
              points: [
                [0.06, 0.03, 0],
                [0.06, 0.03, 0.25],
              ],
              radius: 0.005,
            },
          ],
        },
      },
    ],
    regions: { rock: { conductivity: 1, diffusion: 1 }, well: { conductivity: 1, diffusion: 1e8 } },
    boundaries: {
      top: { where: "z > 0.2499", dims: [1], concentration: 1 },
      far: { where: "abs(x) > 0.999 || abs(y) > 0.999", head: 0, concentration: 0 },
    },
    transport: {},
    time: { end: 100, step: 20 },
  });
  // The mean of a square's Green's function is its torsion function at the well, and its conformal radius is 1.08.
  const mass = (0.25 * 2 * Math.PI * 0.2935) / Math.log(1.075 / 0.005);
  expect(Math.abs(summary.transport.substances.concentration.mass / mass - 1)).toBeLessThan(0.1);
});

test("a run that ends where the elements take over from the layers gets a warning", async () => {
  const warningsAt = async (diffusion) => {
    const setting = inRock(9, { regions: { rock: { ...rock, diffusion }, "fracture*": fracture } });
    return (await path({ ...setting, time: { end: END, step: END / 200, outputs: [] } })).summary.warnings.join();
  };
  expect(await warningsAt(1)).toMatch(/Solute diffuses about 2.0 into the rock/);
  expect(await warningsAt(DIFFUSION)).not.toMatch(/into the rock/);
});
