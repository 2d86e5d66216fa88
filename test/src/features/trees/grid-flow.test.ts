import { describe, expect, test } from "vitest";
import { simplexMesh } from "../../../../meshes/mesh.js";
import { fittedOrder } from "../../../../src/features/verification/order.js";
import { solve } from "../../../../src/run/solve.js";

const tight = { tolerance: 1e-12 };
const values = ({ mesh }, name) => Array.from(mesh.boxes.values[name]);
const close = (list, digits = 9) => list.map((value) => expect.closeTo(value, digits));

describe.each(["tpfa", "mixed"])("plain flow in the scheme %s", (scheme) => {
  test("layers, a Robin layer and a cross-section act as resistances in series", async () => {
    const solution = await solve({
      scheme,
      grid: { min: [0, 0, 0], max: [2, 4, 1], cells: [3, 4, 2] },
      regions: { grid: { conductivity: [7, "y < 2 ? 1 : 4", 9], cross_section: 0.5 } },
      boundaries: {
        low: { where: "y < 1e-9", rate: 3 },
        high: { where: "y > 3.999", robin: { head: 1e6, coefficient: 2 } },
      },
      solver: tight,
    });
    expect(solution.summary.flux).toEqual({ low: expect.closeTo(3, 9), high: expect.closeTo(-3, 9) });
    const heads = values(solution, "head").filter((_, c) => c < 12 && c % 3 === 0);
    expect(heads).toEqual(
      close(
        [7.5, 4.5, 2.625, 1.875].map((rise) => 1e6 + rise),
        8,
      ),
    );
    expect(values(solution, "velocity").slice(0, 3)).toEqual(close([0, 3, 0]));
    expect(values(solution, "pressure_head")[0]).toBeCloseTo(heads[0] - 0.25, 8);
  });

  test("heads converge at second order with a source, heads and inflows", async () => {
    const [sizes, errors] = [[8, 16, 32], []];
    for (const n of sizes) {
      const solution = await solve({
        scheme,
        grid: { min: [0, 0], max: [1, 2], cells: [n, n] },
        regions: { grid: { conductivity: [1, 3], source: "2 * exp(x) * sin(y)" } },
        boundaries: {
          rest: { where: "1", head: "exp(x) * sin(y)" },
          right: { where: "x > 0.999", inflow: "exp(1) * sin(y)" },
        },
        solver: tight,
      });
      const exact = (c) => Math.exp(((c % n) + 0.5) / n) * Math.sin((2 * Math.floor(c / n) + 1) / n);
      errors.push(Math.hypot(...values(solution, "head").map((head, c) => head - exact(c))) / n);
      expect(solution.summary.imbalance).toBeLessThan(1e-10);
    }
    expect(-fittedOrder(sizes, errors)).toBeGreaterThan(1.9);
  });
});

test.each([undefined, "block-diagonal", "block-lower", "block-upper"])(
  "Raviart–Thomas heads are the cell means of a parabola, with the preconditioner %s",
  async (preconditioner) => {
    const solution = await solve({
      scheme: "mixed",
      grid: { min: [0, 0], max: [1, 1], cells: [4, 1] },
      regions: { grid: { conductivity: 1, source: 2 } },
      boundaries: { left: { where: "x < 1e-9", inflow: 1 }, right: { where: "x > 0.999", head: 0 } },
      solver: { ...tight, preconditioner },
    });
    expect(values(solution, "head")).toEqual(close([1, 3, 5, 7].map((k) => 2 - k / 8 - (k / 8) ** 2 - 1 / 192)));
  },
);

test("compartments pass water by their perfusion, each with its own values", async () => {
  const solution = await solve({
    scheme: "tpfa",
    grid: { min: [0, 0], max: [2, 1], cells: [1, 1], compartments: 2 },
    regions: { grid: { conductivity: 1, perfusion: 4, compartments: [{ source: 3 }, { conductivity: 6 }] } },
    boundaries: { drain: { where: "x < 1e-9", compartment: 1, head: 0 } },
    solver: tight,
  });
  expect(values(solution, "head")).toEqual(close([1.75, 1]));
  expect(values(solution, "perfusion")).toEqual(close([3, 3]));
  expect(solution.balance.at(-1)).toMatchObject({
    name: "grid",
    flux: 6,
    columns: { perfusion: expect.closeTo(6, 9) },
  });
});

test("an image's voxels become cells where its frame puts them", async () => {
  const affine = [
    [0, -2, 0, 3],
    [0.5, 0, 0, 0.25],
    [0, 0, 1, 0],
  ];
  const { mesh, summary } = await solve({
    scheme: "tpfa",
    grid: { image: { shape: [2, 2, 1], affine, labels: Uint8Array.of(1, 0, 5, 0) }, labels: { 1: "east", 5: "west" } },
    regions: { east: { conductivity: 1 }, west: { conductivity: 3 } },
    boundaries: { left: { where: "x < 1e-9", head: 1 }, right: { region: "east", where: "x > 3.99", head: 0 } },
  });
  expect(mesh.boxes.lines.map((line) => [...line])).toEqual([
    [0, 2, 4],
    [0, 0.5, 1],
  ]);
  expect(Array.from(mesh.boxes.labels, (label) => mesh.regions[label].name)).toEqual(["west", "east"]);
  expect(summary.flux.left).toBeCloseTo(0.5 / (2 + 2 / 3), 8);
});

test("a grid from 0 with an image's shape holds all its voxels", async () => {
  const size = Math.fround(0.1);
  const affine = [
    [size, 0, 0, 0],
    [0, size, 0, 0],
    [0, 0, 1, 0],
  ];
  const image = { shape: [10, 10, 1], affine, labels: new Uint8Array(100).fill(1) };
  const { summary } = await solve({
    scheme: "tpfa",
    grid: { image, min: [0, 0], max: [1, 1], cells: [10, 10] },
    regions: { grid: { conductivity: 1, source: 1 } },
    boundaries: { left: { where: "x == 0", head: 0 } },
  });
  expect(summary.flux.left).toBeCloseTo(-1, 8);
});

test("with compartments, a conductivity may be a diagonal of four but no matrix", async () => {
  const withConductivity = (conductivity) =>
    solve({
      scheme: "tpfa",
      grid: { min: [0, 0, 0], max: [1, 1, 1], cells: [1, 1, 1], compartments: 2 },
      regions: { grid: { conductivity } },
      boundaries: {
        inlet: { where: "x == 0", compartment: 0, head: 1 },
        outlet: { where: "x == 1", compartment: 1, head: 0 },
      },
    });
  expect((await withConductivity([1, 2, 3, 4])).summary.flux.inlet).toBeCloseTo(1 / 1.25, 9);
  await expect(withConductivity(new Array(4).fill([1, 1, 1, 1]))).rejects.toThrow("its four diagonal entries");
});

test("in the plane, tpfa takes a fracture on the grid's edges", async () => {
  const { summary } = await solve({
    scheme: "tpfa",
    grid: { min: [0, 0], max: [1, 1], cells: [4, 4] },
    meshes: [simplexMesh("crack", 1, [0, 0.5, 0, 1, 0.5, 0], [0, 1])],
    regions: { grid: { conductivity: 1 }, crack: { conductivity: 300, cross_section: 0.01 } },
    boundaries: { left: { where: "x < 1e-9", head: 1 }, right: { where: "x > 0.999", head: 0 } },
  });
  expect(summary.flux.left).toBeCloseTo(4, 6);
});

const base = {
  scheme: "tpfa",
  grid: { min: [0, 0], max: [4, 1], cells: [4, 1], mask: "x < 2 || x > 3" },
  regions: { grid: { conductivity: 1 } },
  boundaries: { left: { where: "x < 1e-9", head: 2 } },
};

test("an island passes with a warning, unless it has a source", async () => {
  const solution = await solve(base);
  expect(values(solution, "head")).toEqual([2, 2, NaN]);
  expect(solution.summary.warnings).toEqual([expect.stringContaining("1 cells of grid, such as that at (3.5, 0.5)")]);
  await expect(solve({ ...base, regions: { grid: { conductivity: 1, source: 1 } } })).rejects.toThrow(
    "no path to a fixed head",
  );
});

test.each([
  [{ regions: { grid: { conductivity: 1, porosity: 1 } } }, "regions.grid.porosity"],
  [
    {
      regions: {
        grid: {
          conductivity: [
            [2, 1],
            [1, 2],
          ],
        },
      },
    },
    "off its diagonal",
  ],
  [{ regions: { grid: { conductivity: 1, perfusion: 1 } } }, "the grid has one compartment"],
  [{ solver: { preconditioner: "block-lower" }, time: { end: 1, step: 1 } }, "a block preconditioner with time"],
  [{ model: "richards" }, "a soil on a grid"],
  [{ model: "network" }, "needs trees"],
  [{ grid: { min: [0, 0], max: [1, 1], cells: [1e6, 1e6] } }, "more than the limit"],
  [{ grid: { min: [0, 0], max: [1, 1, 1], cells: [2, 2] } }, "differ in length"],
  [{ boundaries: {} }, "no path to a fixed head"],
])("%j is refused", async (change, message) => {
  await expect(solve({ ...base, ...change })).rejects.toThrow(message);
});
