// Features together, each against an exact answer, a conservation law, or the same problem in another scheme.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { solve } from "../../../src/run/solve.js";
import { cellValues, folderWith, unitDomain } from "../../support.js";

const run = (problem, options) =>
  solve({ ...problem, solver: { tolerance: 1e-11, ...problem.solver } }, { threads: 1, report: false, ...options });
const [LEFT, RIGHT] = ["x < 1e-9", "x > 1 - 1e-9"];
const GRIDS = ["staggered", "tpfa", "mixed"];
const last = (balance, name) => balance.findLast((row) => row.name === name).columns;
const network = (...fractures) => [{ network: { size: 0.25, fractures } }];
const segment = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y1],
];
const allNear = (values, value, digits = 9) => expect(values).toEqual(values.map(() => expect.closeTo(value, digits)));

describe("flow on grids", () => {
  test.each(GRIDS)("a mode of a cube decays at its discrete rate in %s", async (scheme) => {
    const [n, step, steps] = [6, 0.002, 5];
    const { mesh, summary } = await run({
      ...unitDomain(scheme, 3, n),
      regions: { rock: { conductivity: [1, 2, 3], storativity: 2 } },
      initial: { head: "cos(pi * x) * cos(pi * y) * cos(pi * z)" },
      time: { end: step * steps, step },
    });
    const [stiffness, mass] = [2 * n * n * (1 - Math.cos(Math.PI / n)), (2 + Math.cos(Math.PI / n)) / 3];
    const rate = ((6 / 2) * stiffness) / (scheme === "mixed" ? mass : 1);
    expect(cellValues(mesh, "head")[0]).toBeCloseTo(Math.cos(Math.PI / (2 * n)) ** 3 / (1 + rate * step) ** steps, 9);
    expect(summary.imbalance).toBeLessThan(1e-9);
  });

  test.each(GRIDS)("a seepage face of %s drains a hill and its fracture as on a mesh", async (scheme) => {
    const hill = {
      gravity: [0, -1, 0],
      regions: { rock: { conductivity: 1 }, "fracture*": { conductivity: 50, cross_section: 0.01 } },
      boundaries: { left: { where: LEFT, head: 0.6 }, face: { where: RIGHT, seepage: true } },
    };
    const fractures = [
      { network: { size: 1 / 32, fractures: [segment(0, 0.25, 1, 0.25), segment(0, 0.75, 1, 0.75)] } },
    ];
    const onGrid = await run({ ...hill, ...unitDomain(scheme, 2, 32), meshes: fractures });
    const onMesh = await run({ ...hill, meshes: [...unitDomain("lumped", 2, 32).meshes, ...fractures] });
    expect(last(onGrid.balance, "face").flux_in).toBe(0);
    expect(Math.abs(onGrid.summary.flux.face / onMesh.summary.flux.face - 1)).toBeLessThan(0.005);
  });

  test.each([
    { regions: { rock: { conductivity: 1, source: "t > 0.6 ? 1 : 0" } } },
    { boundaries: { left: { where: LEFT, head: 1 }, right: { where: RIGHT, inflow: "t > 0.6 ? 1 : 0" } } },
  ])("an island of a mask is refused once something feeds it", async (keys) => {
    const problem = {
      grid: { ...unitDomain("tpfa", 2, 8).grid, mask: "abs(x - 0.5) > 0.1" },
      regions: { rock: { conductivity: 1 } },
      boundaries: { left: { where: LEFT, head: 1 } },
      ...keys,
    };
    const { summary } = await run({ ...problem, time: { end: 0.5, step: 0.5 } });
    expect(summary.warnings).toEqual([expect.stringContaining("Nothing flows there")]);
    await expect(run({ ...problem, time: { end: 1, step: 0.5 } })).rejects.toThrow("no path to a fixed head");
  });

  test.each([1, 0.6])("bddc solves a fractured grid with a closure of %f as Cholesky does", async (closure) => {
    const problem = {
      ...unitDomain("staggered", 2, 16),
      meshes: network(segment(0.5, 0, 0.5, 1), segment(0, 0.5, 0.75, 0.5)),
      regions: { rock: { conductivity: 1 }, "fracture*": { conductivity: 0.1, cross_section: 0.01, closure } },
      boundaries: { left: { where: LEFT, head: "y" }, right: { where: RIGHT, inflow: -1 } },
    };
    const heads = async (solver) => cellValues((await run({ ...problem, solver })).mesh, "head");
    const direct = (await heads({ method: "cholesky" })).map((head) => expect.closeTo(head, 8));
    for (const subdomains of [1, 2, 7]) expect(await heads({ method: "bddc", subdomains })).toEqual(direct);
  });
});

describe("trees", () => {
  /** One terminal that reaches all of the unit domain evenly: conductances of 3 and 6 in series are 2. */
  const tank = (scheme, dim) => ({
    ...unitDomain(scheme, dim),
    model: "network",
    regions: { rock: { conductivity: 1e-3, storativity: 4 } },
    trees: {
      nodes: [
        { id: 0, x: 0, y: 0, head: 1, name: "artery" },
        { id: 1, x: 0.5, y: 0.5 },
      ],
      edges: [{ from: 0, to: 1, conductance: 3 }],
      transfer: { peak: 6, r0: 5, r1: 5 },
    },
    initial: { head: 0 },
    time: { end: 1, step: 0.25, outputs: { every: 0.25 } },
  });
  const SCHEMES = [
    ["tpfa", 2],
    ["tpfa", 3],
    ["mixed", 3],
    ["staggered", 2],
    ["mixed-hybrid", 2],
    ["mixed-hybrid", 3],
    [undefined, 3],
  ];

  test.each(SCHEMES)("a tree fills a tank at the rate of its conductances, in %s in %iD", async (scheme, dim) => {
    const { mesh, summary, balance } = await run(tank(scheme, dim));
    const lacking = 1 / (1 + (0.25 * 2) / 4) ** 4;
    expect(balance.find(({ name }) => name === "artery").flux).toBeCloseTo(2, 6);
    expect(summary.flux.artery).toBeCloseTo(2 * lacking, 6);
    expect(last(balance, "artery").cumulative).toBeCloseTo(4 * (1 - lacking), 6);
    expect(cellValues(mesh, "head")[1]).toBeCloseTo(1 - lacking, 6); // On a mesh the edge comes first.
    expect(summary.imbalance).toBeLessThan(1e-9);
  });

  test.each(["tpfa", "mixed", "mixed-hybrid"])(
    "a terminal feeds fractures by their volume too, in %s",
    async (scheme) => {
      const problem = tank(scheme, 2);
      const { summary } = await run({
        ...problem,
        meshes: [...(problem.meshes ?? []), ...network(segment(0.5, 0, 0.5, 1))],
        regions: { "*": problem.regions.rock, "fracture*": { cross_section: 0.5 } },
      });
      // A volume of 1.5 stores 6, behind conductances of 3 and 9.
      expect(summary.flux.artery).toBeCloseTo(2.25 / (1 + (0.25 * 2.25) / 6) ** 4, 6);
    },
  );

  test("the scheme lumped does so only in tissue that conducts well, and warns of that", async () => {
    const { summary } = await run({ ...tank("lumped", 2), regions: { rock: { conductivity: 1e4, storativity: 4 } } });
    expect(summary.flux.artery).toBeCloseTo(2 / 1.125 ** 4, 5);
    expect(summary.warnings).toEqual([expect.stringContaining("understates the transfer")]);
  });

  test.each([...SCHEMES, ["lumped", 2]])("a run with trees is resumed, in %s in %iD", async (scheme, dim) => {
    const [problem, output, stop] = [tank(scheme, dim), join(folderWith(), "out"), new AbortController()];
    const onFrame = ({ time }) => time === 0.5 && stop.abort(new Error("stopped"));
    await expect(run(problem, { output, signal: stop.signal, onFrame })).rejects.toThrow("stopped");
    const times = [];
    const resumed = await run(problem, { output, resume: true, onFrame: ({ time }) => times.push(time) });
    const figures = ({ balance }) => balance.flatMap(({ flux, columns }) => [flux, ...Object.values(columns)]);
    expect(times).toEqual([0.75, 1]);
    expect(figures(resumed)).toEqual(figures(await run(problem)).map((value) => expect.closeTo(value, 9)));
  });

  test("a well's radius and skin act beside a tree", async () => {
    const rate = async (well) => {
      const { summary } = await run({
        model: "network",
        meshes: [
          ...unitDomain("lumped", 3, 4).meshes,
          {
            network: {
              size: 0.25,
              wells: [
                [
                  [0.4, 0.45, 0],
                  [0.4, 0.45, 1],
                ],
              ],
            },
          },
        ],
        regions: { rock: { conductivity: 2 }, "well*": { conductivity: 1e12, ...well } },
        boundaries: { top: { where: "z > 1 - 1e-9", dims: [1], head: 0 } },
        trees: tank().trees,
      });
      expect(summary.flux.artery).toBeCloseTo(-summary.flux.top, 8);
      return summary.flux.artery;
    };
    const [plain, thin, skinned] = [
      await rate({ radius: 0.01 }),
      await rate({ radius: 0.001 }),
      await rate({ radius: 0.01, skin: 3 }),
    ];
    // By Thiem, each adds its resistance over 2π K L.
    expect(((1 / thin - 1 / plain) * 4 * Math.PI) / Math.log(10)).toBeCloseTo(1, 2);
    expect(((1 / skinned - 1 / plain) * 4 * Math.PI) / 3).toBeCloseTo(1, 2);
  });
});

describe.each(GRIDS)("transport in %s", (scheme) => {
  const through = { left: { where: LEFT, head: 1, inflow_concentration: 1 }, right: { where: RIGHT, head: 0 } };
  const substance = ({ transport }) => transport.substances.concentration;

  test.each([2, 3])("explicit steps of one cell move a front exactly, in %iD", async (dim) => {
    const { mesh, summary } = await run({
      ...unitDomain(scheme, dim, 4),
      regions: { rock: { conductivity: 1, porosity: 0.5, cross_section: 3 } },
      boundaries: through,
      transport: { method: "explicit" },
      time: { end: 0.25 * (1 - 1e-9), step: 0.125 },
    });
    cellValues(mesh, "concentration").forEach((value, cell) => {
      expect(value).toBeCloseTo(cell % 4 < 2 ? 1 : 0, 7);
    });
    expect(substance(summary).mass).toBeCloseTo(0.75, 7);
  });

  test("diffusion crosses layers and a seam in series", async () => {
    const { mesh } = await run({
      ...unitDomain(scheme, 2, 4),
      meshes: network(segment(0.5, 0, 0.5, 1)),
      regions: {
        rock: { conductivity: 1, porosity: 0.5, diffusion: "x < 0.5 ? 1 : 0.5" },
        "fracture*": { conductivity: 1, cross_section: 0.01, porosity: 0.1, diffusion: 0.1 },
      },
      boundaries: { left: { where: LEFT, head: 0, concentration: 1 }, right: { where: RIGHT, concentration: 0 } },
      transport: {},
      time: { end: 1e6, step: 2e5 },
    });
    // The resistances are 1, 1 and 2.
    const found = cellValues(mesh, "concentration");
    expect(found.slice(0, 4)).toEqual([15 / 16, 13 / 16, 3 / 8, 1 / 8].map((value) => expect.closeTo(value, 8)));
    allNear(found.slice(16), 5 / 8, 8);
  });

  test.each(["implicit", "explicit"])("two fractures mix at their junction by their flows, %s", async (method) => {
    const tip = (where, more) => ({ where, dims: [1], ...more });
    const { mesh, summary } = await run({
      ...unitDomain(scheme, 2, 4),
      meshes: network(segment(0, 0.5, 1, 0.5), segment(0.5, 0, 0.5, 0.5)),
      regions: { rock: { conductivity: 1e-12 }, "fracture*": { conductivity: 1, cross_section: 0.1 } },
      boundaries: {
        left: tip(LEFT, { rate: 0.1, inflow_concentration: 1 }),
        bottom: tip("y < 1e-9", { rate: 0.3, inflow_concentration: 5 }),
        right: tip(RIGHT, { head: 0 }),
      },
      transport: { method },
      time: { end: 20, step: 1 },
    });
    expect(cellValues(mesh, "concentration").slice(16).sort()).toEqual(
      [1, 1, 4, 4, 5, 5].map((c) => expect.closeTo(c, 7)),
    );
    expect(substance(summary).imbalance).toBeLessThan(1e-10);
  });

  const SHAPES = {
    "a mask with an island": {
      grid: { mask: "!(abs(x - 0.5) < 0.3 && abs(y - 0.5) < 0.3) || hypot(x - 0.5, y - 0.5) < 0.1" },
      dim: 2,
    },
    "a mask in space": { grid: { mask: "hypot(x - 0.5, y - 0.5, z - 0.5) > 0.3" }, dim: 3 },
    compartments: { grid: { compartments: 2 }, dim: 2, left: { compartment: 0 }, right: { compartment: 1 } },
    "fractures, on the boundary and in a mask too": {
      grid: { mask: "x < 0.75 || y < 0.75" },
      dim: 2,
      meshes: network(
        segment(0, 0, 0, 0.5),
        segment(0, 0.25, 1, 0.25),
        segment(0.5, 0, 0.5, 1),
        segment(0.75, 0.5, 0.75, 1),
      ),
    },
  };
  test.each(Object.entries(SHAPES))(
    "unsteady flow keeps mass, bounds and a uniform state in %s",
    async (_, { grid, dim, meshes, left, right }) => {
      for (const method of ["implicit", "explicit"]) {
        const domain = unitDomain(scheme, dim, dim === 2 ? 8 : 4);
        const { mesh, summary } = await run({
          scheme,
          grid: { ...domain.grid, ...grid },
          meshes,
          regions: {
            "*": {
              conductivity: 1,
              storativity: 0.05,
              porosity: 0.3,
              diffusion: 0.01,
              longitudinal_dispersivity: 0.1,
              initial_concentration: { uniform: 1 },
            },
            ...(meshes && {
              "fracture*": { conductivity: 20, cross_section: 0.01, ...(scheme !== "mixed" && { closure: 0.7 }) },
            }),
          },
          boundaries: { left: { ...through.left, ...left, head: "1 + t * y" }, right: { ...through.right, ...right } },
          initial: { head: 0 },
          transport: { method, substances: ["uniform", "front"] },
          time: { end: 0.2, step: 0.05 },
        });
        const front = cellValues(mesh, "front");
        allNear(cellValues(mesh, "uniform"), 1);
        expect(Math.min(...front)).toBeGreaterThanOrEqual(0);
        expect(Math.max(...front)).toBeLessThanOrEqual(1 + 1e-10);
        expect(Math.max(...front)).toBeGreaterThan(0.5);
        expect(summary.transport.substances.front.imbalance).toBeLessThan(1e-9);
      }
    },
  );
});

describe.each(["full", "sequential"])("transport with dual permeability, %s", (coupling) => {
  const soil = { theta_s: 0.4, alpha: 1, n: 2 };
  const column = (rock, dim = 1) => ({
    model: "dual-permeability",
    gravity: [1, 0, 0],
    dual: { coupling },
    meshes: unitDomain("lumped", dim, dim === 1 ? 10 : 4).meshes,
    regions: {
      rock: {
        conductivity: 0.1,
        soil,
        storativity: 1e-3,
        diffusion: 1e-3,
        initial_concentration: { uniform: 1 },
        ...rock,
      },
    },
    boundaries: {
      top: { where: LEFT, pressure_head: -0.2, inflow_concentration: 1 },
      bottom: { where: RIGHT, free_drainage: true },
    },
    initial: { pressure_head: -1 },
    transport: { substances: ["uniform", "front"] },
    time: { end: 0.5, step: 0.05, first_step: 0.05 },
  });
  const preferential = { fraction: 0.2, conductivity: 2, resistance: 20, interface_area: 1 };

  test.each([1, 2])("keeps mass and a uniform state in %iD, and holds all that came in", async (dim) => {
    const { mesh, summary, balance } = await run({
      ...column({ preferential }, dim),
      boundaries: { top: column().boundaries.top },
    });
    allNear(cellValues(mesh, "uniform"), 1, 7);
    const { front, uniform } = summary.transport.substances;
    expect(front.imbalance).toBeLessThan(1e-9);
    expect(front.mass).toBeCloseTo(last(balance, "top").cumulative, 7);
    expect(uniform.mass - front.mass).toBeCloseTo(0.4 / Math.SQRT2, 7); // The water content at the start.
  });

  test("two equal domains carry what one does", async () => {
    const { dual: _, ...single } = { ...column({}), model: "richards" };
    const one = await run(single);
    const two = await run(column({ preferential: { ...preferential, conductivity: 0.1 } }));
    expect(cellValues(two.mesh, "front")).toEqual(cellValues(one.mesh, "front").map((c) => expect.closeTo(c, 6)));
  });
});
