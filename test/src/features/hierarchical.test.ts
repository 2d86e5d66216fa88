import { describe, expect, test } from "vitest";
import { simplexMesh } from "../../../meshes/mesh.js";
import { buildLattice } from "../../../solvers/schemes/hierarchical/lattice.js";
import { applySubdomain, cellMatrix, coefficientRule } from "../../../solvers/schemes/hierarchical/stencil.js";
import { segmentMesh } from "../../../src/features/grid/verification/cases.js";
import { DISCONTINUOUS, knownProblem, SMOOTH } from "../../../src/features/hierarchical/verification/cases.js";
import { fittedOrder } from "../../../src/features/verification/order.js";
import { solve } from "../../../src/index.js";
import { verify } from "../../../src/verify/verify.js";
import { folderWith, seeded, shakenBox } from "../../support.js";

const square = (size) => shakenBox({ min: [0, 0], max: [1, 1], size, name: "rock" });
const ACROSS = { inlet: { where: "x < 1e-9", head: 1 }, outlet: { where: "x > 1 - 1e-9", head: 0 } };
const ON_GRID = {
  scheme: "staggered",
  meshes: [],
  refine: undefined,
  grid: { min: [0, 0], max: [1, 1], cells: [6, 5], name: "rock" },
};
const problem = (more) => ({
  scheme: "hierarchical",
  meshes: [square(0.5)],
  refine: 2,
  regions: { rock: { conductivity: 1 } },
  boundaries: ACROSS,
  ...more,
});
const fieldOf = (mesh, name) => mesh.fields.find((field) => field.name === name).values[2];

function errorsOf(mesh, exact) {
  const { nodes } = mesh.cells[2];
  const centre = (c, axis) => [0, 1, 2].reduce((sum, i) => sum + mesh.xyz[3 * nodes[3 * c + i] + axis] / 3, 0);
  const gaps = fieldOf(mesh, "head").map((head, c) => Math.abs(head - exact(centre(c, 0), centre(c, 1), centre(c, 2))));
  return {
    most: gaps.reduce((a, b) => Math.max(a, b)),
    rms: Math.sqrt(gaps.reduce((sum, gap) => sum + gap * gap, 0) / gaps.length),
  };
}

test("the constant stencil is the sum of the cell matrices", () => {
  const lattice = buildLattice(3);
  const a = new Float64Array(9);
  coefficientRule(Float64Array.of(0, 0, 0, 2, 0.3, 0, 0.4, 1, 0))(Float64Array.of(2, 3, 1, 1, 0, 0), a, 0);
  const z = Float64Array.from({ length: lattice.size }, seeded(1));
  const [image, block] = [new Float64Array(lattice.size), new Float64Array(16)];
  applySubdomain(lattice, a, z, image);
  for (let cell = 0; cell < lattice.cellCount; cell++) {
    const on = [cell, ...lattice.beyond.subarray(3 * cell, 3 * cell + 3)];
    cellMatrix(lattice, a, cell, block);
    for (let k = 0; k < 16; k++) image[on[k >> 2]] -= block[k] * z[on[k & 3]];
  }
  expect(Math.max(...image.map(Math.abs))).toBeLessThan(1e-12);
});

test("the errors agree with the paper's tables", async () => {
  expect((await verify("hierarchical")).map(({ passes }) => passes)).toEqual([true, true]);
}, 120_000);

describe("steady flow", () => {
  test.each([0, 1, 3])("a linear head under a full tensor is exact after %i refinements", async (refine) => {
    const regions = {
      rock: {
        conductivity: [
          [2, 1],
          [1, 3],
        ],
        cross_section: 5,
      },
    };
    const boundaries = {
      rest: { where: "1", head: "100 + x - 2 * y" },
      bottom: { where: "y < 1e-9", inflow: 5 },
      top: { where: "y > 1 - 1e-9", robin: { head: "95.5 + x", coefficient: 2 } },
    };
    const { mesh, summary } = await solve(problem({ refine, regions, boundaries }));
    expect(errorsOf(mesh, (x, y) => 100 + x - 2 * y).most).toBeLessThan(1e-11);
    for (const [k, value] of fieldOf(mesh, "velocity").entries()) expect(value).toBeCloseTo([0, 5, 0][k % 3], 9);
    expect(summary.flux.top).toBeCloseTo(-25, 9);
  });

  test("a vertical section in the plane y = 0 is solved in that plane", async () => {
    const meshes = [simplexMesh("rock", 2, [0, 0, 0, 1, 0, 0, 1, 0, 2, 0, 0, 2], [0, 1, 2, 0, 3, 2])];
    const boundaries = {
      base: { where: "z < 1e-9", pressure_head: 3 },
      top: { where: "z > 2 - 1e-9", pressure_head: 0 },
    };
    const { mesh, summary } = await solve(
      problem({ meshes, boundaries, regions: { rock: { conductivity: [1, 2, 4] } } }),
    );
    expect(errorsOf(mesh, (_x, _y, z) => 3 - z / 2).most).toBeLessThan(1e-12);
    expect(summary.flux.base).toBeCloseTo(2, 11);
  });

  test("second order with a conductivity that varies inside the subdomains", async () => {
    const errors = [];
    for (const refine of [2, 3, 4]) {
      const { mesh } = await solve(problem({ refine, regions: { rock: { conductivity: "1 + x" } } }));
      errors.push(errorsOf(mesh, (x) => 1 - Math.log2(1 + x)).rms);
    }
    expect(fittedOrder([4, 2, 1], errors)).toBeGreaterThan(1.9);
  });

  test("a jump inside a subdomain is warned of, and one between subdomains is exact", async () => {
    const meshes = [DISCONTINUOUS.mesh];
    const jumpAt = async (x) =>
      (await solve(problem({ meshes, regions: { rock: { conductivity: `x < ${x} ? 1 : 99` } } }))).summary;
    expect(await jumpAt(0.5)).toMatchObject({ warnings: [], flux: { inlet: expect.closeTo(1.98, 11) } });
    expect((await jumpAt(0.25)).warnings.join()).toMatch(/jumps inside a coarse triangle/);
  });

  test("a single triangle with prescribed heads has no multiplier", async () => {
    const meshes = [simplexMesh("rock", 2, [0, 0, 0, 1, 0, 0, 0, 1, 0], [0, 1, 2])];
    const { mesh, summary } = await solve(problem({ meshes, boundaries: { all: { where: "1", head: "x" } } }));
    expect(summary).toMatchObject({ multipliers: 0, unknowns: 16 });
    expect(errorsOf(mesh, (x) => x).most).toBeLessThan(1e-13);
  });

  test("threads change no bit, and the solver of the multipliers no figure", async () => {
    const input = problem({
      meshes: [square(0.25)],
      refine: 5,
      regions: { rock: { conductivity: "x < 0.5 ? 1 : 1e-6", source: "1e-6 * y" } },
    });
    const [one, two] = [await solve(input, { threads: 1 }), await solve(input, { threads: 2 })];
    expect(fieldOf(two.mesh, "head").every((head, c) => head === fieldOf(one.mesh, "head")[c])).toBe(true);
    const { summary } = await solve({ ...input, solver: { method: "icc" } });
    expect(summary.flux.outlet / one.summary.flux.outlet).toBeCloseTo(1, 5);
    expect(summary.imbalance).toBeLessThan(1e-6);
  }, 60_000);
});

describe("unsteady flow", () => {
  const storing = { rock: { conductivity: 1, storativity: 1 } };

  test("a problem with a result at every step has the errors of Tables 1 and 5, and is not damped", async () => {
    for (const [known, refine, step, published] of [
      [SMOOTH, 3, 0.2, 9.9587e-3],
      [DISCONTINUOUS, 2, 0.1, 5.9113e-3],
    ]) {
      let most = 0;
      const onFrame = ({ mesh, time }) => {
        most = Math.max(most, errorsOf(mesh, (x, y) => known.course(time) * known.shape(x, y)).rms);
      };
      const input = knownProblem(known, refine, step);
      const { summary } = await solve({ ...input, time: { ...input.time, outputs: { every: step } } }, { onFrame });
      expect(most / published).toBeCloseTo(1, 4);
      expect(summary.damped_steps).toBe(0);
      expect(summary.imbalance).toBeLessThan(1e-12);
    }
  });

  test("a sudden head is damped, so its inflow follows the series solution", async () => {
    const input = problem({ refine: 4, regions: storing, initial: { head: 0 }, time: { end: 0.2, step: 0.01 } });
    const exact = [1, 2, 3].reduce((sum, k) => sum + 2 * Math.exp(-0.2 * (k * Math.PI) ** 2), 1);
    expect((await solve(input)).summary.flux.inlet / exact).toBeCloseTo(1, 2);
    expect(Math.abs((await solve({ ...input, damped_steps: 0 })).summary.flux.inlet - exact)).toBeGreaterThan(1);
  });

  test.each([
    ["a source", { regions: { rock: { ...storing.rock, source: 1 } } }, { head: 0 }, -0.5],
    ["a Robin condition", {}, { robin: { head: 1, coefficient: 99 } }, 0.99],
    ["a head that jumps within a step", {}, { head: "t < 25 ? 0 : 1" }, 1],
  ])("long steps after %s reach the steady flux", async (_, more, condition, flux) => {
    const boundaries = { ...ACROSS, inlet: { where: "x < 1e-9", ...condition } };
    const time = { end: 100, step: 10 };
    const { summary, balance } = await solve(
      problem({ regions: storing, boundaries, initial: { head: 0 }, time, ...more }),
    );
    expect(summary.flux.inlet).toBeCloseTo(flux, 4);
    const rows = balance.filter((row) => row.time === 100);
    expect(rows.reduce((sum, { columns }) => sum + columns.cumulative - (columns.stored_change ?? 0), 0)).toBeCloseTo(
      0,
      9,
    );
  });

  test("a tide, whose flow turns smoothly, is not damped", async () => {
    const boundaries = { ...ACROSS, inlet: { where: "x < 1e-9", head: "1 - cos(2 * pi * t)" } };
    const time = { end: 3, step: 0.07 };
    const { summary } = await solve(problem({ regions: storing, boundaries, initial: { head: 0 }, time }));
    expect(summary.damped_steps).toBe(0);
  });

  test("a closed basin at rest has no imbalance", async () => {
    const input = problem({ regions: storing, boundaries: {}, initial: { head: 0.1 }, time: { end: 1, step: 0.5 } });
    expect((await solve(input)).summary.imbalance).toBe(0);
  });

  test("a closed basin keeps the water that is pumped in, from the time when that starts", async () => {
    const boundaries = { well: { where: "x < 1e-9", rate: "t < 0.5 ? 0 : 2" } };
    const time = { end: 20, step: 0.5, outputs: [0.5] };
    const meshes = [{ box: { min: [0, 0], max: [1, 1], size: 1, name: "rock" } }];
    const { mesh } = await solve(problem({ meshes, regions: storing, boundaries, initial: { head: 1 }, time }));
    expect(fieldOf(mesh, "head").reduce((a, b) => a + b) / 32).toBeCloseTo(40, 8);
  });

  test.each([{}, ON_GRID])("the cumulative inflows add up to the change of the store (%#)", async (scheme) => {
    const regions = { rock: { ...storing.rock, source: "t < 0.2 ? x : t" } };
    const { balance } = await solve(
      problem({ regions, initial: { head: 0.2 }, time: { end: 0.5, step: 0.05, outputs: [0.2] }, ...scheme }),
    );
    const rows = balance.filter(({ time }) => time === 0.5);
    expect(rows[2].columns.stored_change).toBeGreaterThan(0.3);
    expect(rows.reduce((sum, { columns }) => sum + columns.cumulative, 0)).toBeCloseTo(
      rows[2].columns.stored_change,
      7,
    );
  });

  test("a steady start stays", async () => {
    const { summary } = await solve(
      problem({ regions: storing, initial: { steady: true }, time: { end: 1, step: 0.25 } }),
    );
    expect(summary.flux.inlet).toBeCloseTo(1, 11);
  });

  test.each([{}, ON_GRID])("a stopped run resumes to the same result (%#)", async (scheme) => {
    const input = problem({
      regions: storing,
      initial: { head: 0 },
      time: { end: 0.1, step: 0.02, outputs: { every: 0.02 } },
      ...scheme,
    });
    const [output, stop] = [folderWith(), new AbortController()];
    await expect(
      solve(input, { output, signal: stop.signal, onFrame: ({ time }) => time > 0.03 && stop.abort() }),
    ).rejects.toThrow();
    const resumed = await solve(input, { output, resume: true });
    expect(resumed.summary.flux.inlet).toBeCloseTo((await solve(input)).summary.flux.inlet, 10);
  });
});

const half = (x) => ({ box: { min: [x, 0], max: [x + 0.5, 1], size: 0.5, name: "rock" } });
const HANGING = simplexMesh(
  "rock",
  2,
  [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0.5, 0.5, 0, 2, 2, 0],
  [0, 1, 2, 0, 4, 3, 4, 2, 3, 1, 5, 2, 2, 5, 3],
);
test.each([
  [{ meshes: [half(0), half(0.5)] }, /meets another without sharing an edge/],
  [{ meshes: [HANGING] }, /meets another without sharing an edge/],
  [{ refine: undefined }, /refine is missing/],
  [{ refine: 13, meshes: [square(0.1)] }, /more than the limit/],
  [
    { meshes: [square(0.5), segmentMesh([[0, 0, 1, 1]])], regions: { "*": { conductivity: 1 } } },
    /only triangles, but "fracture_1" has segments/,
  ],
  [{ boundaries: {} }, /128 elements of rock, such as element \d+, have no path/],
  [{ solver: { method: "multigrid" } }, /multigrid, bddc or petsc in the scheme hierarchical is not possible/],
  [{ regions: { rock: { conductivity: 1, closure: 1 } } }, /the key "closure"/],
  [{ regions: { rock: { conductivity: 1, storativity: 1 } }, time: { end: 1, step: 1 } }, /needs an initial state/],
])("bad problem %# is refused", async (more, message) => {
  await expect(solve(problem(more))).rejects.toThrow(message);
});
