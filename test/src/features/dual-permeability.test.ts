import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { simplexMesh } from "../../../meshes/mesh.js";
import {
  dualColumn,
  MATRIX_SOIL,
  PREFERENTIAL_SOIL,
  passedBy,
} from "../../../src/features/dual/verification/column.js";
import { profileOf } from "../../../src/features/verification/columns.js";
import { solve } from "../../../src/run/solve.js";
import { folderWith } from "../../support.js";

const run = (problem, options = {}) => solve(problem, { threads: 1, ...options });
const field = ({ mesh }, name) => mesh.fields.find((one) => one.name === name).values.flatMap((values) => [...values]);
const last = ({ balance }, name) => balance.findLast((row) => row.name === name).columns;
const distance = (one, other) => Math.max(...one.map((value, k) => Math.abs(value - other[k])));
const SLOW = { timeout: 120_000 };

const paths = { fraction: 0.2, conductivity: 30, interface_area: 2, resistance: 4 };
const bar = (size = 0.5) => ({
  model: "dual-permeability",
  meshes: [{ box: { min: [0], max: [1], size, name: "soil" } }],
});

describe("exact solutions", () => {
  test("steady saturated domains with different heads at one end converge at second order", async () => {
    // The difference d solves d'' = α (1 / w_f K_f + 1 / w_m K_m) d, with d(0) = 1 and d(1) = 0.
    const decay = Math.sqrt(5 * (1 / 6 + 1 / 0.8));
    const errors = [];
    for (const size of [0.1, 0.05]) {
      const { mesh, summary } = await run({
        ...bar(size),
        regions: { soil: { conductivity: 1, preferential: { ...paths, resistance: 0.4 } } },
        boundaries: {
          in: { where: "x < 1e-9", head: 0, preferential: { head: 1 } },
          out: { where: "x > 0.999", head: 0 },
        },
      });
      const matrix = profileOf(mesh, "head_matrix", 0);
      const error = ({ at, value }, k) => value - matrix[k].value - Math.sinh(decay * (1 - at)) / Math.sinh(decay);
      errors.push(Math.max(...profileOf(mesh, "head_preferential", 0).map(error).map(Math.abs)));
      expect(summary.flux.in).toBeCloseTo(6, 7);
    }
    expect(errors[1]).toBeLessThan(3e-3);
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.8);
  });

  test.each([
    ["full", (x) => 1 / (1 + x)],
    ["sequential", (x) => 1 - x],
  ])("%s coupling relaxes two stores as Euler's method does", async (coupling, factor) => {
    const result = await run({
      ...bar(),
      regions: { soil: { conductivity: 1, storativity: 2, preferential: { ...paths, storativity: 1 } } },
      initial: { head: 0 },
      dual: { coupling, preferential_initial: { head: 1 } },
      time: { end: 1, step: 0.1, first_step: 0.1 },
    });
    const gap = factor(0.1 * 0.5 * (1 / 0.2 + 1 / 1.6)) ** 10;
    const matrix = (0.2 * (1 - gap)) / 1.8;
    expect(field(result, "head_matrix")[0]).toBeCloseTo(matrix, 8);
    expect(field(result, "head_preferential")[0]).toBeCloseTo(matrix + gap, 8);
    expect(last(result, "soil").cumulative_transfer).toBeCloseTo(1.6 * matrix, 8);
  });

  test.each([
    [-50, -200],
    [-200, -50],
    [-10, -200],
  ])("the interface at heads %d and %d has the lesser conductivity at the higher one", async (matrix, preferential) => {
    const mualem = ({ alpha, n }, h) => {
      const [m, saturation] = [1 - 1 / n, (1 + (-alpha * h) ** n) ** (1 / n - 1)];
      return Math.sqrt(saturation) * (1 - (1 - saturation ** (1 / m)) ** m) ** 2;
    };
    const frames = [];
    const problem = {
      ...bar(),
      regions: { soil: { conductivity: 1, soil: MATRIX_SOIL, preferential: { ...paths, soil: PREFERENTIAL_SOIL } } },
      initial: { head: matrix },
      dual: { preferential_initial: { head: preferential } },
      time: { end: 1e-6, step: 1e-6, first_step: 1e-6 },
    };
    await run(problem, { onFrame: (frame) => frames.push(frame) });
    const least = Math.min(
      ...[MATRIX_SOIL, PREFERENTIAL_SOIL].map((soil) => mualem(soil, Math.max(matrix, preferential))),
    );
    expect(field(frames[0], "transfer")[0] / (0.5 * least * (preferential - matrix))).toBeCloseTo(1, 9);
  });

  test("roots take their rate from the matrix alone, and stop at the wilting point", async () => {
    const frames = [];
    const root_uptake = { rate: 0.01, stress: [-1, -5, -150, -300] };
    const preferential = { ...paths, interface_area: 0 };
    const result = await run(
      {
        ...bar(),
        regions: { soil: { conductivity: 1, soil: MATRIX_SOIL, root_uptake, preferential } },
        initial: { head: -20 },
        time: { end: 100, step: 2, outputs: [1] },
      },
      { onFrame: (frame) => frames.push(frame) },
    );
    expect(last(frames[0], "soil").cumulative_root_uptake).toBeCloseTo(0.01, 12);
    expect(field(frames[0], "root_uptake")[0]).toBeCloseTo(0.01, 12);
    expect(field(result, "head_matrix")[0]).toBeCloseTo(-300, 3);
    expect(field(result, "head_preferential")[0]).toBeCloseTo(-20, 8);
    const { cumulative_root_uptake, stored_change } = last(result, "soil");
    expect(cumulative_root_uptake).toBeCloseTo(-stored_change, 9);
  });
});

const loam = { conductivity: 1, soil: MATRIX_SOIL };
const crack = { conductivity: 20, cross_section: 0.1, soil: PREFERENTIAL_SOIL };
const pond = (axis) => ({
  boundaries: {
    top: { where: `${axis} > 10 - 1e-6`, pressure_head: 1 },
    bottom: { where: `${axis} < 1e-6`, free_drainage: true },
  },
  initial: { pressure_head: -30 },
  time: { end: 0.06, step: 0.02, first_step: 0.02 },
});
const section = { ...pond("y"), gravity: [0, -1, 0] };
const square = { box: { min: [0, 0], max: [10, 10], size: 2.5, name: "soil" } };

/** Two squares of soil, with a crack on their common edge. */
function conformingMesh() {
  const xyz = [0, 0, 0, 5, 0, 0, 10, 0, 0, 0, 10, 0, 5, 10, 0, 10, 10, 0];
  const soil = simplexMesh("soil", 2, xyz, [0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4]);
  const line = simplexMesh("crack", 1, xyz, [1, 4]);
  const cells = soil.cells.with(1, { ...line.cells[1], labels: Uint32Array.of(1) });
  return { ...soil, cells, regions: [...soil.regions, ...line.regions], labels: [[0], [1]] };
}

const slanted = {
  network: {
    size: 3,
    fractures: [
      {
        points: [
          [3.1, 10],
          [6.7, 1],
        ],
        name: "crack",
      },
    ],
  },
};
const sheet = {
  points: [
    [3.1, 0, 10],
    [3.1, 5, 10],
    [6.7, 5, 1],
    [6.7, 0, 1],
  ],
  name: "crack",
};
const CRACKED = {
  "a conforming crack": { ...section, meshes: [conformingMesh()] },
  "a non-matching crack in 2D": { ...section, meshes: [square, slanted] },
  "a crack with a jump": { ...section, meshes: [square, slanted], coupling: "jump" },
  "a non-matching crack in 3D": {
    ...pond("z"),
    meshes: [
      { box: { min: [0, 0, 0], max: [10, 5, 10], size: 3.4, name: "soil" } },
      { network: { size: 4, fractures: [sheet] } },
    ],
  },
};

describe.each(Object.entries(CRACKED))("with %s", (_, setting) => {
  test("identical domains are one", SLOW, async () => {
    const twice = (region) => ({ ...region, preferential: { ...paths, conductivity: region.conductivity } });
    const tight = { ...setting, nonlinear: { tolerance: 1e-9, max_iterations: 60 } };
    const one = await run({ ...tight, model: "richards", regions: { soil: loam, crack } });
    for (const regions of [
      { soil: twice(loam), crack: twice(crack) },
      { soil: twice(loam), crack },
      { soil: loam, crack: twice(crack) },
    ]) {
      const two = await run({ ...tight, model: "dual-permeability", regions });
      for (const name of ["head_matrix", "head_preferential"])
        expect(distance(field(two, name), field(one, "head"))).toBeLessThan(1e-6);
      for (const name of ["velocity", "water_content"])
        expect(distance(field(two, name), field(one, name))).toBeLessThan(1e-6);
      expect(two.summary.flux.top / one.summary.flux.top).toBeCloseTo(1, 6);
    }
  });

  test("different domains conserve water", SLOW, async () => {
    const root_uptake = { rate: "0.01 * x", stress: [0, -10, -25, -100] };
    const soil = {
      ...loam,
      root_uptake,
      preferential: { ...paths, fraction: "0.1 + 0.01 * x", soil: PREFERENTIAL_SOIL },
    };
    const { summary } = await run({ ...setting, model: "dual-permeability", regions: { soil, crack } });
    expect(summary.flux.top).toBeGreaterThan(1);
    expect(summary.imbalance).toBeLessThan(1e-9);
  });
});

test("the iterative solvers give the heads of the direct one", SLOW, async () => {
  const regions = { soil: { ...loam, preferential: { ...paths, soil: PREFERENTIAL_SOIL } }, crack };
  const problem = { ...CRACKED["a non-matching crack in 3D"], model: "dual-permeability", regions };
  const heads = async (method) => field(await run({ ...problem, solver: { method } }), "head");
  const direct = await heads("cholesky");
  for (const method of ["amg", "icc"]) expect(distance(await heads(method), direct)).toBeLessThan(1e-3);
});

describe("the ponded column", () => {
  test.each([1, 10, 100, 1000, 10_000])(
    "converges, and each domain balances, at a resistance of %d h",
    SLOW,
    async (resistance) => {
      const result = await run(dualColumn(resistance, 4, 0.1));
      const [top, bottom, soil] = ["top", "bottom", "soil"].map((name) => last(result, name));
      const gained =
        soil.stored_preferential - result.balance.find(({ name }) => name === "soil").columns.stored_preferential;
      expect(top.cumulative).toBeGreaterThan(29);
      expect(result.summary.imbalance).toBeLessThan(1e-9);
      expect(top.cumulative_preferential + bottom.cumulative_preferential - soil.cumulative_transfer).toBeCloseTo(
        gained,
        7,
      );
    },
  );

  test("sequential coupling tends to the full one as the step falls", SLOW, async () => {
    const gaps = [];
    for (const step of [0.01, 0.005, 0.0025]) {
      const boundaries = { top: { where: "x > 99", pressure_head: -2 } }; // No soil saturates, so none is withheld.
      const column = { ...dualColumn(100, 5, step), boundaries, time: { end: 0.1, step, first_step: step } };
      const [full, sequential] = [await run(column), await run({ ...column, dual: { coupling: "sequential" } })];
      expect(sequential.summary.imbalance).toBeLessThan(1e-9);
      gaps.push(Math.abs(passedBy(sequential.balance, "top", 0.1) - passedBy(full.balance, "top", 0.1)));
    }
    expect(gaps[0] / gaps[1]).toBeGreaterThan(1.6);
    expect(gaps[1] / gaps[2]).toBeGreaterThan(1.6);
  });

  test("sequential coupling says when it withholds water from saturated soil", async () => {
    const column = { ...dualColumn(100, 10, 0.05, 0.2), initial: { pressure_head: 1 } };
    const boundaries = { ...column.boundaries, top: { ...column.boundaries.top, preferential: { pressure_head: 9 } } };
    const { summary } = await run({ ...column, boundaries, dual: { coupling: "sequential" } });
    expect(summary.warnings.join()).toMatch(/no water into saturated soil/);
  });

  test("sequential coupling gives up at a low resistance, and names the full one", SLOW, async () => {
    const problem = { ...dualColumn(1, 10, 0.5), dual: { coupling: "sequential" } };
    await expect(run(problem)).rejects.toThrow(/sequential transfer oscillates at time.*coupling: full/);
  });

  test("a condition of the preferential domain changes at its own time", async () => {
    const preferential = { inflow: 10, changes: [{ time: 0.033, inflow: 0 }] };
    const result = await run({
      ...dualColumn(100, 10, 0.05, 0.1),
      boundaries: { top: { where: "x > 99", inflow: 0.1, preferential } },
    });
    expect(last(result, "top").cumulative_preferential).toBeCloseTo(0.05 * 10 * 0.033, 9);
    expect(last(result, "top").cumulative).toBeCloseTo(0.05 * 10 * 0.033 + 0.95 * 0.1 * 0.1, 9);
  });

  test.each(["full", "sequential"])(
    "a resumed run with %s coupling ends as an unbroken one",
    SLOW,
    async (coupling) => {
      const problem = { ...dualColumn(100, 10, 0.05, 0.3), dual: { coupling } };
      const [whole, broken] = [folderWith(), folderWith()];
      const unbroken = await run(problem, { output: whole, report: false });
      const stop = new AbortController();
      const onFrame = ({ time }) => time > 0.12 && stop.abort();
      await expect(run(problem, { output: broken, signal: stop.signal, onFrame })).rejects.toThrow();
      const times = [];
      const resumed = await run(problem, {
        output: broken,
        report: false,
        resume: true,
        onFrame: ({ time }) => times.push(time),
      });
      expect(times[0]).toBeGreaterThan(0.09);
      expect(field(resumed, "transfer")).toEqual(field(unbroken, "transfer"));
      expect(readFileSync(join(broken, "balance.csv"), "utf8")).toBe(readFileSync(join(whole, "balance.csv"), "utf8"));
    },
  );
});

const withPaths = (keys) => ({ regions: { soil: { ...loam, preferential: { ...paths, ...keys } } } });
const atTop = (keys) => ({ boundaries: { top: { where: "x > 99", ...keys } } });

test.each([
  [{ regions: { soil: loam } }, /no region has a preferential domain/],
  [withPaths({ resistance: undefined }), /soil.preferential: it has no resistance/],
  [withPaths({ resistance: 0 }), /soil.preferential.resistance/],
  [withPaths({ fraction: 1 }), /soil.preferential.fraction: the fraction 1 leaves no matrix/],
  [withPaths({ fraction: -0.1 }), /soil.preferential.fraction/],
  [withPaths({ fraction: "0.1 + t" }), /the fraction changes in time/],
  [withPaths({ conductivity: -1 }), /soil.preferential.conductivity/],
  [withPaths({ soil: { ...MATRIX_SOIL, n: 1 } }), /soil.preferential.soil.n/],
  [
    { regions: { soil: { ...loam, preferential: paths, root_uptake: { rate: 1, stress: [-4, -3, -2, -1] } } } },
    /do not fall/,
  ],
  [{ regions: { soil: { ...loam, preferential: paths, porosity: 0.3 } } }, /porosity/],
  [atTop({ preferential: { head: 1, inflow: 1 } }), /top.preferential: it has both/],
  [atTop({ rate: 1, preferential: { head: 1 } }), /a rate is that of both domains/],
  [{ scheme: "mixed-hybrid" }, /a soil in the scheme mixed-hybrid is not possible/],
  [{ transport: { substances: ["transfer"] } }, /the name "transfer" is taken/],
  [{ time: undefined, dual: { coupling: "sequential" } }, /a steady state with sequential coupling is not possible/],
  [{ model: "richards" }, /preferential/],
])("bad input %# is refused at its key", async (change, message) => {
  const error = await run({ ...dualColumn(100, 25, 0.1, 0.1), ...change }).catch((thrown) => thrown);
  expect(error.name).toBe("InputError");
  expect(error.message).toMatch(message);
});
