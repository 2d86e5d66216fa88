import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { simplexMesh } from "../../../../meshes/mesh.js";
import { boxMesh } from "../../../../meshes/meshing/box.js";
import { syntheticOrgan } from "../../../../src/features/trees/organ/organ.js";
import { radialProblem, radialSolution } from "../../../../src/features/trees/verification/radial.js";
import { fittedOrder } from "../../../../src/features/verification/order.js";
import { solve } from "../../../../src/run/solve.js";
import { verify } from "../../../../src/verify/verify.js";
import { folderWith, mortise } from "../../../support.js";

const tight = { tolerance: 1e-12 };
const onLines = ({ mesh }, name) => Array.from(mesh.fields.find((field) => field.name === name).values[1]);

test.each(["network", "network-solvers"])("the suite %s agrees with the paper", { timeout: 120_000 }, async (name) => {
  for (const { title, passes } of await verify(name)) expect(passes, title).toBe(true);
});

/** A pump with a Neumann root, and a drain with a Dirichlet one. Their supports overlap and lie inside the unit cube. */
const wells = {
  nodes: [
    { id: "pump", x: 0.4, y: 0.5, z: 2, source: 3, role: "root" },
    { id: "fork", x: 0.4, y: 0.5, z: 1, source: -1 },
    { id: "a", x: 0.4, y: 0.5, z: 0.5 },
    { id: "out", x: 0.6, y: 0.5, z: 2, head: 1e5, name: "drain" },
    { id: "b", x: 0.6, y: 0.5, z: 0.5 },
  ],
  edges: [
    { from: "pump", to: "fork", conductance: 6 },
    { from: "fork", to: "a", conductance: 1 },
    { from: "a", to: "fork", conductance: 3 },
    { from: "b", to: "out", conductance: 8 },
  ],
  transfer: { peak: 10, r0: 0.3, r1: 0.3 },
};
const cube = { min: [0, 0, 0], max: [1, 1, 1], name: "rock" };
const domains = {
  tpfa: { grid: { ...cube, cells: [5, 4, 3] } },
  mixed: { grid: { ...cube, cells: [5, 4, 3] }, scheme: "mixed" },
  simplices: { meshes: [{ box: { ...cube, size: 0.34 } }] },
};

describe.each(Object.entries(domains))("on %s", (_, domain) => {
  const problem = {
    model: "network",
    ...domain,
    regions: { rock: { conductivity: 1e6 } },
    trees: wells,
    solver: tight,
  };

  test("a highly conductive domain joins two trees as one node does", async () => {
    const solution = await solve(problem);
    const { flux, imbalance } = solution.summary;
    expect(flux).toEqual({ root_pump: 3, drain: expect.closeTo(-2, 8) });
    expect(imbalance).toBeLessThan(1e-10);
    expect(solution.balance).toContainEqual(expect.objectContaining({ name: "tree_pump", flux: -1 }));
    expect(onLines(solution, "flow")).toEqual([3, 0.5, -1.5, 2].map((flow) => expect.closeTo(flow, 7)));
    const transfer = (10 * 4 * Math.PI * 0.3 ** 3) / 3;
    expect(onLines(solution, "head_from")[0] - 1e5).toBeCloseTo(2 / 8 + (2 * 2) / transfer + 2 / 4 + 3 / 6, 3);
  });

  test.each(["auto", "amg"])(
    "pipes that conduct 1e14 times better than the rock cost %s no accuracy",
    async (method) => {
      const between = (conductance) => ({
        ...problem,
        regions: { rock: { conductivity: 1e-9 } },
        trees: {
          nodes: [{ ...wells.nodes[3], id: "in", name: "inlet", head: 1e5 + 1 }, ...wells.nodes.slice(2)],
          edges: [
            { from: "in", to: "a", conductance },
            { from: "out", to: "b", conductance },
          ],
          transfer: { peak: 1e-8, r1: 0.2 },
        },
        solver: { method },
      });
      const [stiff, mild] = [await solve(between(1e5)), await solve(between(1e-1))].map(({ summary }) => summary);
      expect(stiff.flux.inlet / mild.flux.inlet).toBeCloseTo(1, 6);
      expect(stiff.imbalance).toBeLessThan(3e-7);
    },
  );

  test("a formula gives what the function that it spells out gives", async () => {
    const formula = "r < r0 ? 1 : (r1^2 / r^2 - 1) / 3";
    const [given, spelt] = await Promise.all(
      [{ r1: 0.3 }, { r1: 0.3, formula }].map((transfer) => solve({ ...problem, trees: { ...wells, transfer } })),
    );
    expect((onLines(spelt, "head")[0] - 1e5) / (onLines(given, "head")[0] - 1e5)).toBeCloseTo(1, 3);
  });

  test("a tree is held by a boundary through the domain, and is named when nothing holds it", async () => {
    const trees = { ...wells, nodes: wells.nodes.slice(0, 3), edges: wells.edges.slice(0, 3) };
    const { summary } = await solve({ ...problem, trees, boundaries: { top: { where: "z > 0.999", head: 0 } } });
    expect(summary.flux.top).toBeCloseTo(-2, 8);
    await expect(solve({ ...problem, trees })).rejects.toThrow("the tree of node pump has no path to a fixed head");
  });

  test("terminals that reach nothing, and cells that nothing reaches, are named", async () => {
    const trees = { ...wells, nodes: [wells.nodes[3], { ...wells.nodes[4], x: 9 }], edges: wells.edges.slice(3) };
    const warnings = [];
    const solving = solve({ ...problem, trees }, { onWarning: (text) => warnings.push(text) });
    await expect(solving).rejects.toThrow(/of rock, such as .* no path to a fixed head/);
    expect(warnings).toEqual([expect.stringContaining("The terminals b reach no cell")]);
  });

  test("a negative transfer is refused", async () => {
    const trees = { ...wells, transfer: { r1: 0.3, formula: "0.2 - r" } };
    await expect(solve({ ...problem, trees })).rejects.toThrow("negative or not finite around the terminal a");
  });
});

test.each(["cholesky", "icc", "amg", "bddc"])("the solver %s gives the heads of a direct solve", async (method) => {
  for (const domain of [domains.tpfa, domains.simplices]) {
    const problem = { model: "network", ...domain, regions: { rock: { conductivity: 1 } }, trees: wells };
    const [direct, other] = [
      await solve({ ...problem, solver: { method: "cholesky" } }),
      await solve({ ...problem, solver: { method, ...tight } }),
    ];
    expect(direct.summary.solver.iterations).toBe(1);
    expect(onLines(other, "head")).toEqual(onLines(direct, "head").map((head) => expect.closeTo(head, 8)));
  }
});

test.each([
  { grid: { min: [0, 0], max: [1, 1], cells: [48, 48], name: "rock" } },
  { meshes: [{ box: { min: [0, 0], max: [1, 1], size: 0.05, name: "rock" } }] },
])("tight rock is solved though a pipe carries all the water past it (%#)", async (domain) => {
  const node = (id, x, y, head) => ({ id, x, y, head });
  const nodes = [node(0, 0, 0, 1), node(1, 1, 1, 0), node(2, 0.3, 0.3), node(3, 0.7, 0.7)];
  const edges = [0, 1, 2].map((k) => ({ from: k >> 1, to: k + 1, conductance: 1 }));
  const headsWith = async (conductivity, method) => {
    const trees = { nodes, edges, transfer: { peak: 100 * conductivity, r1: 0.2 } };
    const input = { model: "network", ...domain, regions: { rock: { conductivity } }, trees, solver: { method } };
    const { mesh } = await solve(input);
    return mesh.boxes?.values.head ?? mesh.fields.find(({ name }) => name === "head").values[2];
  };
  const [direct, iterated] = [await headsWith(1e-7, "cholesky"), await headsWith(1e-12, "amg")];
  expect(Math.max(...iterated.map((head, c) => Math.abs(head - direct[c])))).toBeLessThan(1e-5);
});

test("a well feeds a fracture that matches the rock's mesh, or one that does not", async () => {
  const rock = boxMesh({ min: [0, 0], max: [1, 1], size: 0.125, name: "rock" });
  const along = (count, first) => Array.from({ length: 2 * count }, (_, k) => first + ((k + 1) >> 1));
  const own = simplexMesh("crack", 1, rock.xyz, along(8, 36));
  const matching = {
    ...rock,
    cells: rock.cells.with(1, { ...own.cells[1], labels: own.cells[1].labels.map(() => 1) }),
    regions: [...rock.regions, { name: "crack", dim: 1, id: 2 }],
    labels: [[0], [1]],
  };
  const separate = simplexMesh("crack", 1, Array.from({ length: 12 }, (_, i) => [i / 11, 0.5, 0]).flat(), along(11, 0));
  for (const meshes of [[matching], [rock, separate]]) {
    const { summary } = await solve({
      model: "network",
      meshes,
      regions: { rock: { conductivity: 1e4 }, crack: { conductivity: 1e7, cross_section: 0.1, exchange: 1e6 } },
      boundaries: { edge: { where: "x < 1e-9", head: 0 } },
      trees: { nodes: [{ id: 1, x: 0.5, y: 0.5, z: -9, head: 1, role: "terminal" }], transfer: { r0: 0.2, r1: 0.2 } },
      solver: { method: "cholesky", ...tight },
    });
    expect(summary.flux.root_1).toBeCloseTo(Math.PI * 0.04 + 0.1 * 0.4, 4);
    expect(summary.flux.edge).toBeCloseTo(-summary.flux.root_1, 9);
  }
});

test("triangles converge to the Bessel solution", async () => {
  const exact = radialSolution("1A");
  const [sizes, errors] = [[16, 32, 64], []];
  for (const n of sizes) {
    const { grid, ...problem } = radialProblem("1A", n);
    const meshes = [{ box: { min: grid.min, max: grid.max, size: 1 / n, name: grid.name } }];
    const { mesh, summary } = await solve({ ...problem, meshes, solver: tight });
    const { nodes } = mesh.cells[2];
    const centre = (c, axis) => [0, 1, 2].reduce((sum, i) => sum + mesh.xyz[3 * nodes[3 * c + i] + axis] / 3, 0);
    // The source is taken at centroids, and the heads scale with its total.
    const scale = summary.flux.root_0 / -3.66519142919e-4;
    const heads = mesh.fields.find(({ name }) => name === "head").values[2];
    errors.push(
      Math.hypot(...heads.map((head, c) => head / scale - exact(Math.hypot(centre(c, 0), centre(c, 1)))[0])) / n,
    );
  }
  expect(-fittedOrder(sizes, errors)).toBeGreaterThan(1.8);
});

test("the synthetic organ follows its seed, and its trees do not depend on the resolution", () => {
  const [one, finer, other] = [{ unknowns: 2000 }, { unknowns: 5000 }, { unknowns: 2000, seed: 2 }].map((spec) =>
    syntheticOrgan(spec),
  );
  expect([one.nodes.length, one.edges.length]).toEqual([1550, 1548]);
  expect(finer.nodes).toEqual(one.nodes);
  expect(other.nodes).not.toEqual(one.nodes);
  expect(finer.cells).toBeGreaterThanOrEqual(5000);
  expect(new Set(one.image.labels)).toEqual(new Set([0, 1, 2]));
});

test("the command writes an organ that solves to the library's result", { timeout: 60_000 }, async () => {
  const folder = folderWith();
  const spec = ["--unknowns", "4000", "--arteries", "10", "--veins", "20"];
  expect(mortise(["organ", ...spec], folder).status).toBe(0);
  expect(mortise(["organ", ...spec], folder)).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
  const { json } = mortise(["solve", "organ/problem.yaml", "--json", "--no-report"], folder);
  const { summary, balance } = await solve(syntheticOrgan({ unknowns: 4000, arteries: 10, veins: 20 }).problem);
  expect(json.flux.artery / summary.flux.artery).toBeCloseTo(1, 9);
  const perfused = balance.reduce((sum, row) => sum + (row.columns?.perfusion ?? 0), 0);
  expect([perfused, -summary.flux.vein].map((rate) => rate / summary.flux.artery)).toEqual(
    [1, 1].map((one) => expect.closeTo(one, 6)),
  );
  expect(readFileSync(join(folder, "results/tree-nodes.csv"), "utf8").split("\n")).toHaveLength(32);
});
