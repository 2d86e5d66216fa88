import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fourFractures, regularNetwork, segmentMesh } from "../../../src/features/grid/verification/cases.js";
import { fittedOrder } from "../../../src/features/verification/order.js";
import { ConvergenceError, fractureGraph, solve } from "../../../src/index.js";
import { folderWith, mortise, seeded } from "../../support.js";

const ACROSS = { inlet: { where: "x < 1e-9", head: 1 }, outlet: { where: "x > 1 - 1e-9", head: 0 } };

function onGrid(cells, segments, regions, more = {}) {
  const grid = { min: [0, 0], max: [1, 1], cells, name: "rock" };
  const meshes = segments.length > 0 ? [segmentMesh(segments)] : [];
  return {
    scheme: "staggered",
    grid,
    meshes,
    regions: { rock: { conductivity: 1 }, ...regions },
    boundaries: ACROSS,
    solver: { tolerance: 1e-11 },
    ...more,
  };
}

const onFractures = (mesh, name) => mesh.fields.find((field) => field.name === name).values[1];

function worstError({ boxes: { lines, values } }, exact) {
  const nx = lines[0].length - 1;
  const centre = (axis, i) => (lines[axis][i] + lines[axis][i + 1]) / 2;
  return values.head.reduce(
    (most, head, c) => Math.max(most, Math.abs(head - exact(centre(0, c % nx), centre(1, Math.floor(c / nx))))),
    0,
  );
}

describe("exact solutions", () => {
  test.each([1, 0.75, 0.51])("a barrier in series with the rock, for ξ = %f", async (closure) => {
    const barrier = { conductivity: 7, normal_conductivity: 1e-3, cross_section: 3e-3, closure };
    const { summary, mesh } = await solve(onGrid([10, 3], [[0.3, 0, 0.3, 1]], { fracture_1: barrier }));
    expect(summary.flux.inlet).toBeCloseTo(1 / 4, 10);
    expect(worstError(mesh, (x) => (x < 0.3 ? 1 - x / 4 : (1 - x) / 4))).toBeLessThan(1e-10);
    for (let c = 0; c < 30; c++) expect(mesh.boxes.values.velocity[3 * c]).toBeCloseTo(1 / 4, 9);
  });

  test.each([1, 0.6])(
    "a fracture that feeds both sides stands (2ξ − 1) u / α above them, for ξ = %f",
    async (closure) => {
      const fracture_1 = { conductivity: 0.05, cross_section: 0.1, source: 20, closure };
      const boundaries = { both: { where: "abs(x - 0.5) > 0.499", head: 0 } };
      const { mesh, balance } = await solve(onGrid([6, 4], [[0.5, 0, 0.5, 1]], { fracture_1 }, { boundaries }));
      for (const head of onFractures(mesh, "head")) expect(head).toBeCloseTo(0.5 + (2 * closure - 1), 10);
      expect(balance.map(({ name, flux }) => [name, +flux.toFixed(9)])).toEqual([
        ["both", -2],
        ["rock", 0],
        ["fracture_1", 2],
      ]);
    },
  );

  test("conduits in parallel with the rock, one of them on the boundary, in a thick layer", async () => {
    const regions = {
      rock: { conductivity: [2, 5], cross_section: 3 },
      "fracture*": { conductivity: 100, cross_section: 0.1 },
    };
    const { summary, mesh } = await solve(
      onGrid(
        [7, 4],
        [
          [1, 0.5, 0, 0.5],
          [-1, 1, 2, 1],
        ],
        regions,
      ),
    );
    expect(summary.flux.inlet).toBeCloseTo(26, 8);
    for (const [k, value] of onFractures(mesh, "velocity").entries())
      expect(value).toBeCloseTo(k % 3 === 0 ? 100 : 0, 7);
  });

  test("a rate, a Robin condition and a high datum", async () => {
    const boundaries = {
      inlet: { where: "x < 1e-9", rate: 3 },
      outlet: { where: "x > 1 - 1e-9", robin: { head: 1e5, coefficient: 2 } },
    };
    const { mesh, summary } = await solve(onGrid([9, 5], [], {}, { boundaries }));
    expect(worstError(mesh, (x) => 1e5 + 1.5 + 3 * (1 - x))).toBeLessThan(1e-9);
    expect(summary.imbalance).toBeLessThan(1e-9);
  });

  test("second order with flow along a fracture, across it, and a jump", async () => {
    // With α = 1 and ξ = 3/4, these heads on the two sides meet (2.5e) for a fracture head of cos y.
    const exact = (x, y) =>
      (x < 0.5 ? 2.5 * Math.cosh(x - 0.5) - 2 * Math.sinh(x - 0.5) : 0.5 * Math.cosh(x - 0.5)) * Math.cos(y);
    const regions = { fracture_1: { conductivity: 3, exchange: 1, closure: 0.75, source: "cos(y)" } };
    const boundaries = {
      rock: { where: "1", head: ({ x, y }) => exact(x, y) },
      tips: { region: "fracture_1", head: "cos(y)" },
    };
    const sizes = [16, 32, 64];
    const errors = [];
    for (const n of sizes)
      errors.push(worstError((await solve(onGrid([n, n], [[0.5, 0, 0.5, 1]], regions, { boundaries }))).mesh, exact));
    expect(
      fittedOrder(
        sizes.map((n) => 1 / n),
        errors,
      ),
    ).toBeGreaterThan(1.85);
  });

  test("a mode decays in time as implicit Euler says", async () => {
    const more = {
      boundaries: { both: { where: "abs(x - 0.5) > 0.499", head: 2 } },
      initial: { head: "2 + sin(pi * x)" },
      time: { end: 0.2, step: 0.02 },
    };
    const { mesh, summary } = await solve(onGrid([20, 2], [], { rock: { conductivity: 1, storativity: 2 } }, more));
    const rate = (40 * Math.sin(Math.PI / 40)) ** 2 / 2;
    expect(worstError(mesh, (x) => 2 + Math.sin(Math.PI * x) / (1 + 0.02 * rate) ** 10)).toBeLessThan(1e-9);
    expect(summary).toMatchObject({ steps: 10 });
    expect(summary.imbalance).toBeLessThan(1e-9);
  });
});

function randomNetwork(seed, [nx, ny], count, conductivity) {
  const random = seeded(seed);
  const pick = (n) => Math.floor(random() * (n + 1)) / n;
  const onLines = new Map();
  while (onLines.size < count) {
    const ends = random() < 0.5 ? [pick(nx), pick(ny), NaN, pick(ny)] : [pick(nx), pick(ny), pick(nx), NaN];
    const axis = ends.findIndex(Number.isNaN) - 2;
    if (ends[1 - axis] !== ends[3 - axis]) onLines.set(`${axis} ${ends[axis]}`, ends.with(axis + 2, ends[axis]));
  }
  const material = () => ({
    conductivity: 10 ** (12 * random() - 6),
    normal_conductivity: 10 ** (10 * random() - 6),
    cross_section: 1e-3,
    closure: Math.min(1, 0.51 + random()),
  });
  const regions = Object.fromEntries(Array.from({ length: count }, (_, k) => [`fracture_${k + 1}`, material()]));
  const boundaries = { inlet: { where: "x < 0.1", head: 1 }, outlet: { where: "x > 0.9", head: 0 } };
  return onGrid([nx, ny], [...onLines.values()], { rock: { conductivity }, ...regions }, { boundaries, solver: {} });
}

describe("solvers", () => {
  test.each([
    ["odd counts", [53, 37], 6, 1],
    ["a dense network", [40, 40], 60, 1],
    ["stretched cells", [211, 7], 4, 1],
    ["one row", [33, 1], 2, 1],
    ["anisotropy", [47, 50], 8, [1, 1e4]],
    ["anisotropy that turns", [50, 50], 8, ["x < 0.5 ? 1e3 : 1", "y < 0.5 ? 1e3 : 1"]],
    ["thin layers", [50, 50], 4, "10 ^ (3 * sin(90 * y))"],
  ])("multigrid is quick and agrees with Cholesky on %s", async (_, cells, count, conductivity) => {
    for (const seed of [1, 2]) {
      const input = randomNetwork(seed, cells, count, conductivity);
      const { summary } = await solve(input);
      const direct = await solve({ ...input, solver: { method: "cholesky" } });
      expect(summary.solver.method).toBe("multigrid");
      expect(summary.solver.iterations).toBeLessThanOrEqual(15);
      expect(summary.flux.inlet / direct.summary.flux.inlet).toBeCloseTo(1, 5);
    }
  });

  test("auto changes its solver where white noise defeats the geometric coarse grids", async () => {
    const random = seeded(1);
    const values = Float64Array.from({ length: 3600 }, () => 10 ** (12 * random() - 6));
    const input = onGrid(
      [60, 60],
      [],
      { rock: { conductivity: ({ x, y }) => values[Math.floor(60 * x) + 60 * Math.floor(60 * y)] } },
      { solver: {} },
    );
    const { summary } = await solve(input);
    expect(summary.solver.method).not.toBe("multigrid");
    expect(summary.imbalance).toBeLessThan(1e-6);
  });

  test("every cycle, alone or in FGMRES, and every general solver gives one answer", async () => {
    const input = fourFractures(40, "connected");
    const { summary } = await solve(input);
    expect(summary.solver).toMatchObject({ method: "multigrid", levels: 5 });
    const cycles = ["V", "F", "W"].flatMap((cycle) => ["none", "fgmres"].map((krylov) => ({ cycle, krylov })));
    for (const solver of [...cycles, { smoother: "lines", smoothing: [0, 2] }, { method: "icc" }, { method: "amg" }]) {
      const other = (await solve({ ...input, solver })).summary;
      expect(other.flux.top).toBeCloseTo(summary.flux.top, 5);
      if (!solver.method) expect(other.solver).toMatchObject({ method: "multigrid" });
    }
    await expect(solve({ ...input, solver: { max_iterations: 2 } })).rejects.toThrow(ConvergenceError);
  });
});

test("the graph of the regular network is that of the paper's section 2.5", () => {
  const { subdomains, branches, junctions, coarsestGrid } = fractureGraph(regularNetwork(16, 1));
  expect(subdomains).toHaveLength(10);
  expect(subdomains.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
  expect(new Set(branches.map((branch) => `${branch.subdomains.toSorted()}`)).size).toBe(18);
  expect(junctions.map(({ shape, subdomains: around }) => shape + around.length).sort()).toEqual([
    ...Array(6).fill("T3"),
    ...Array(3).fill("X4"),
  ]);
  expect(coarsestGrid).toEqual([0, 1].map(() => [0, 0.5, 0.625, 0.75, 1]));
});

describe.each(["staggered", "mixed"])("in the scheme %s", (scheme) => {
  test.each([
    [{ inflow: 1 }, 1],
    [{ head: 1 }, 1 / 4],
    [{ robin: { head: 1, coefficient: 0.5 } }, 1 / 6],
  ])("a barrier along the inlet is in series with the rock, under %j", async (condition, flux) => {
    const fracture_1 = { conductivity: 1e-3, cross_section: 3e-3 };
    const boundaries = { ...ACROSS, inlet: { where: "x < 1e-9", dims: [2], ...condition } };
    const { summary, mesh } = await solve(onGrid([12, 8], [[0, 0, 0, 1]], { fracture_1 }, { scheme, boundaries }));
    expect(summary.flux.inlet).toBeCloseTo(flux, 9);
    expect(summary.solver.iterations).toBeLessThan(20);
    expect(worstError(mesh, (x) => flux * (1 - x))).toBeLessThan(1e-9);
  });

  test("the rock's heads are solved beside a fracture that carries all the water", async () => {
    const regions = { rock: { conductivity: 1e-14 }, fracture_1: { conductivity: 1e-2, cross_section: 1e-3 } };
    const { mesh } = await solve(onGrid([24, 24], [[0, 0.5, 1, 0.5]], regions, { scheme, solver: { method: "icc" } }));
    expect(worstError(mesh, (x) => 1 - x)).toBeLessThan(1e-4);
  });

  test("a symmetric model, whose errors cancel in the balance, has the flux of its rock", async () => {
    const regions = { rock: { conductivity: 1e-12 }, "fracture*": { conductivity: 1e-2, cross_section: 1e-3 } };
    const stubs = [
      [0, 0, 0.25, 0],
      [0.25, 0, 0.25, 1],
      [0.75, 0, 0.75, 1],
      [0.75, 0, 1, 0],
    ];
    const { summary } = await solve(onGrid([32, 32], stubs, regions, { scheme, solver: {} }));
    expect(summary.flux.inlet / 2e-12).toBeCloseTo(1, 4);
  });

  test("x >= 1 finds the last grid line and a tip on it, whatever the step", async () => {
    const boundaries = { inlet: { where: "x == 0", head: 1 }, outlet: { where: "x >= 1", head: 0 } };
    const input = onGrid([49, 2], [[0, 0.5, 1, 0.5]], { fracture_1: { conductivity: 2 } }, { scheme, boundaries });
    expect((await solve(input)).summary.flux.outlet).toBeCloseTo(-3, 8);
  });
});

test("mixed has the exact cell means of a parabola, in the rock and along a fracture", async () => {
  const regions = { rock: { conductivity: 1, source: 2 }, fracture_1: { conductivity: 5, source: 10 } };
  const boundaries = { inlet: { where: "x < 1e-9", inflow: 0 }, outlet: ACROSS.outlet };
  const input = onGrid([5, 2], [[1, 0.5, 0, 0.5]], regions, { scheme: "mixed", boundaries });
  const { summary, mesh } = await solve(input);
  expect(worstError(mesh, (x) => 1 - x * x - 0.2 ** 2 / 12)).toBeLessThan(1e-10);
  expect(summary.flux.outlet).toBeCloseTo(-12, 9);
  for (let f = 0; f < 5; f++) expect(onFractures(mesh, "velocity")[3 * f]).toBeCloseTo(2 * f + 1, 8);
  await expect(solve(input, { output: folderWith(), exportSystem: true })).rejects.toThrow("no positive definite");
});

test("water at rest under a Robin condition has no imbalance", async () => {
  for (const head of [0.31, 1000.31, 7.7]) {
    const boundaries = { lake: { where: "x < 1e-9", robin: { head, coefficient: 0.7 } } };
    const { summary } = await solve(onGrid([7, 3], [], {}, { boundaries }));
    expect(summary).toMatchObject({ imbalance: 0, solver: { iterations: 0 } });
  }
});

test("an L junction carries the flow round its corner", async () => {
  const regions = { rock: { conductivity: 1e-12 }, "fracture*": { conductivity: 1 } };
  const boundaries = { inlet: { region: "fracture_1", head: 1 }, outlet: { region: "fracture_2", head: 0 } };
  const input = onGrid(
    [4, 4],
    [
      [0, 0.5, 0.75, 0.5],
      [0.75, 0.5, 0.75, 1],
    ],
    regions,
    { boundaries },
  );
  expect(fractureGraph(input).junctions).toMatchObject([{ shape: "L", point: [0.75, 0.5] }]);
  expect((await solve(input)).summary.flux.inlet).toBeCloseTo(1 / 1.25, 9);
});

const fracture = { "fracture*": { conductivity: 1 } };
test.each([
  [[[0, 0, 1, 0.5]], fracture, {}, /fracture_1.* is oblique.*mixed-hybrid/],
  [[[0, 0.3, 1, 0.3]], fracture, {}, /is off the grid.*mixed-hybrid/],
  [[[0, 0.5, 0.6, 0.5]], fracture, {}, /is off the grid/],
  [
    [
      [0, 0.5, 0.5, 0.5],
      [0.25, 0.5, 1, 0.5],
    ],
    fracture,
    {},
    /fracture_2.* overlaps fracture_1/,
  ],
  [[[0, 0.5, 1, 0.5]], {}, {}, /"fracture_1" has no conductivity/],
  [[[0, 0.5, 1, 0.5]], { fracture_1: { conductivity: 1, closure: 0.5 } }, {}, /closure: the value is 0.5/],
  [
    [[0.5, 0, 0.5, 1]],
    { fracture_1: { conductivity: 1, exchange: 0 } },
    {},
    /4 cells of fracture_1, such as .* have no path/,
  ],
  [[], {}, { boundaries: {} }, /no path to a fixed head/],
  [[], { rock: { conductivity: 1, porosity: 0.1 } }, {}, /the key "porosity" has no effect here. It needs transport/],
  [[], {}, { model: "richards" }, /a soil on a grid .* is not possible/],
  [[], {}, { solver: { method: "amg", cycle: "V" } }, /the key "cycle" has no effect here/],
])("bad problem %# is refused", async (segments, regions, more, message) => {
  await expect(solve(onGrid([4, 4], segments, regions, more))).rejects.toThrow(message);
});

test("the command reads a network file, and exports a system that its heads solve", async () => {
  const folder = folderWith({
    "network.csv": "FID,START_X,START_Y,END_X,END_Y\n0,0.25,0.5,1,0.5\n1,0.5,0,0.5,0.75\n",
    "problem.yaml": JSON.stringify({ ...onGrid([4, 4], [], fracture), meshes: [{ network: { file: "network.csv" } }] }),
  });
  const { json } = mortise(["solve", "problem.yaml", "-o", "out", "--export-system", "--json"], folder);
  expect(json.unknowns).toBe(16 + 6 + 1);
  const numbers = (name) =>
    readFileSync(join(folder, "out", name), "utf8")
      .trim()
      .split("\n")
      .slice(2)
      .map((line) => line.split(" ").map(Number));
  const left = numbers("rhs.mtx").flat();
  const { head } = (await solve(join(folder, "problem.yaml"))).mesh.boxes.values;
  for (const [i, j, value] of numbers("matrix.mtx")) {
    left[i - 1] -= value * head[j - 1];
    if (i !== j) left[j - 1] -= value * head[i - 1];
  }
  for (const cell of [0, 4, 8, 12, 15]) expect(left[cell]).toBeCloseTo(0, 9); // These touch no fracture.
});
