import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { totalMeasure } from "../../../meshes/measure.js";
import { simplices } from "../../../meshes/mesh.js";
import { meshWithGmsh } from "../../../meshes/meshing/gmsh.js";
import { loadMeshes } from "../../../src/domain/meshes/load-meshes.js";
import { describeMesh, generateNetwork, readProblem, solve } from "../../../src/index.js";
import { boundaryMeasure } from "../../meshes/formats/support.js";
import { folderWith, testWith } from "../../support.js";

const problemOf = (keys, files, overrides) =>
  readProblem(join(folderWith({ ...files, "p.yaml": JSON.stringify(keys) }), "p.yaml"), overrides);
const meshOf = (meshes, files, overrides) => loadMeshes(problemOf({ meshes }, files, overrides), { threads: 1 });
const measures = (mesh) => Object.fromEntries(describeMesh(mesh).regions.map(({ name, measure }) => [name, measure]));
const near = (values, digits = 8) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, expect.closeTo(value, digits)]));
const fluxes = async (keys, files) => (await solve(problemOf(keys, files), { threads: 1 })).summary.flux;

const BOX = { min: [0, 0, -20], max: [40, 20, 0], size: 10, name: "rock" };
/** The plane x / 4. */
const DEM = { "dem.asc": "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 40\n0 10\n0 10\n" };

test("layers follow the terrain, thin out or are cut off, and the mesh still conforms", () => {
  const layers = [
    { name: "peat", thickness: "max(0, 2 - x / 10)" },
    { name: "till", bottom: 5, cells: 3 },
  ];
  const mesh = meshOf([{ box: { ...BOX, top: "dem.asc", layers } }], DEM);
  expect(measures(mesh)).toEqual(near({ peat: 400, till: 1000, rock: 20_000 - 1400 }));
  expect(boundaryMeasure(mesh, 3)).toBeCloseTo(800 + 20 * Math.hypot(40, 10) + 2 * 1000 + 20 * (20 + 30), 8);
  expect(describeMesh(mesh).defects).toMatchObject({ zeroMeasure: 0, coincidentNodes: 0, unusedNodes: 0 });
  const section = { min: [0, -5], max: [4, 0], size: 1, top: "top.csv", layers: [{ name: "soil", thickness: 1 }] };
  expect(measures(meshOf([{ box: section }], { "top.csv": "x,elevation\n4,0\n2,3\n0,0\n" }))).toEqual(
    near({ soil: 4, box: 22 }),
  );
});

test.each([
  [{ top: "x - 30" }, /top is at -30 over \(0, 0\), which is not above min/],
  [{ layers: [{ name: "a", thickness: "x - 1" }] }, /layers\[0\].thickness: the value is -1/],
  [{ layers: [{ name: "a", bottom: 3 }] }, /"a" has no thickness anywhere/],
  [{ top: "dem.asc", max: [400, 20, 0] }, /outside the raster/],
])("the box with %j is refused", (keys, message) => {
  expect(() => meshOf([{ box: { ...BOX, ...keys } }], DEM)).toThrow(message);
});

test("layers conduct in series, and depth counts from the top", async () => {
  const boundaries = { top: { where: "depth < 1e-9", head: 1 }, base: { where: "z < -19.999", head: 0 } };
  const meshes = [{ box: { ...BOX, top: 3, layers: [{ name: "soil", thickness: 1 }] } }];
  const expected = 800 / (1 / 0.1 + 22 / 2);
  expect(
    (await fluxes({ meshes, regions: { soil: { conductivity: 0.1 }, rock: { conductivity: 2 } }, boundaries })).top,
  ).toBeCloseTo(expected, 6);
  expect(
    (await fluxes({ meshes, regions: { "*": { conductivity: "depth < 1 ? 0.1 : 2" } }, boundaries })).top,
  ).toBeCloseTo(expected, 6);
});

test("depth under terrain in map coordinates, in a section and on a grid", async () => {
  const integral = async (keys) =>
    -(
      await fluxes({
        ...keys,
        regions: { "*": { conductivity: 1, source: "depth" } },
        boundaries: { top: { where: "depth < 1e-6", head: 0 } },
      })
    ).top;
  const box = { min: [5e5, 6e6, -20], max: [5e5 + 40, 6e6 + 20, 0], size: 10, top: "(x - 5e5) / 4" };
  expect(await integral({ meshes: [{ box }] })).toBeCloseTo((20 * 4 * (30 ** 3 - 20 ** 3)) / 6, 1);
  expect(await integral({ meshes: [{ box: { min: [0, -2], max: [3, 0], size: 1, top: "x" } }] })).toBeCloseTo(
    (125 - 8) / 6,
    6,
  );
  expect(await integral({ grid: { min: [0, 0], max: [3, 8], cells: [3, 4], mask: "y < 6" } })).toBeCloseTo(3 * 18, 6);
});

const SURVEY = { "holes.csv": "HoleID,Depth,Dip,Azimuth\nbh1,0,-60,90\nbh1,20,-60,90\nbh2,9,-90,0\n" };
const HOLE = { name: "bh1", survey: "holes.csv", collar: [20, 8], radius: 0.05, conductivity: 1e3 };
const INTERVALS = [
  { name: "upper", from: 2, to: 6 },
  { name: "lower", from: 10, to: 20, storage: 1e-3 },
];
const site = (well) => [{ box: { ...BOX, top: "x / 4" } }, { network: { size: 3, wells: [{ ...HOLE, ...well }] } }];

test("a surveyed hole starts on the terrain, and its intervals are regions", () => {
  const mesh = meshOf(site({ intervals: INTERVALS }), SURVEY);
  expect(measures(mesh)).toMatchObject(near({ upper: 4, lower: 10, bh1: 14 }));
  const along = (axis) => [...mesh.cells[1].nodes].map((node) => mesh.xyz[3 * node + axis]);
  expect({ x: Math.max(...along(0)), z: Math.min(...along(2)) }).toEqual(near({ x: 30, z: 5 - 10 * Math.sqrt(3) }));
  expect(totalMeasure(simplices(meshOf(site({ name: "bh2" }), SURVEY), 1))).toBeCloseTo(9, 9);
  expect(() => meshOf(site({ intervals: [{ name: "a", from: 5, to: 21 }] }), SURVEY)).toThrow(
    /intervals\[0\]: .* 20 long/,
  );
  expect(() => meshOf(site({ intervals: [...INTERVALS, { name: "a", from: 5, to: 7 }] }), SURVEY)).toThrow(
    /overlaps "upper"/,
  );
});

test("in tight rock, water pumped into an interval fills its storage alone", async () => {
  const keys = {
    meshes: site({ intervals: INTERVALS }),
    regions: { rock: { conductivity: 1e-14, storativity: 1e-9 } },
    boundaries: { pump: { where: "z < -12", dims: [1], rate: 1e-5 } },
    initial: { head: 0 },
    time: { end: 200, step: 100 },
  };
  const { mesh } = await solve(problemOf(keys, SURVEY), { threads: 1 });
  const heads = mesh.fields.find(({ name }) => name === "head").values[1];
  expect([heads[0], heads.at(-1)]).toEqual([expect.closeTo(0, 3), expect.closeTo((1e-5 * 200) / 1e-3, 5)]);
});

test.each([0, 0.01])(
  "a packer parts intervals that are %d apart, and each is pumped and read by its name",
  async (gap) => {
    const intervals = [
      { name: "upper", from: 2, to: 10, storage: 1e-3 },
      { name: "lower", from: 10 + gap, to: 20, storage: 2e-3 },
    ];
    const keys = {
      meshes: site({ intervals }),
      regions: { rock: { conductivity: 1e-14, storativity: 1e-9 } },
      boundaries: { pump: { along: "lower", rate: 1e-5 } },
      initial: { head: 0 },
      time: { end: 200, step: 100 },
      observe: { points: { upper: { region: "upper" }, lower: { region: "lower" } } },
    };
    const { summary } = await solve(problemOf(keys, SURVEY), { threads: 1 });
    expect(summary.observations).toEqual({
      upper: expect.closeTo(0, 5),
      lower: expect.closeTo((1e-5 * 200) / 2e-3, 5),
    });
  },
);

const DOMAIN = { min: [0, 0], max: [10, 10] };

test("an inline spec draws what its file does, and --set changes its seed", () => {
  const spec = { seed: 2, domain: DOMAIN, sets: [{ count: 5, radius: 2 }] };
  const drawn = (generate, overrides) => [
    ...meshOf([{ network: { generate, size: 5 } }], { "s.yaml": JSON.stringify(spec) }, overrides).xyz,
  ];
  expect(drawn({ ...spec, seed: 1 }, ["meshes[0].network.generate.seed=2"])).toEqual(drawn("s.yaml"));
  expect(drawn({ ...spec, seed: 1 })).not.toEqual(drawn("s.yaml"));
  expect(() => drawn({ ...spec, sets: [{ radius: 1 }] })).toThrow(
    /p.yaml:1: meshes\[0\].network.generate.sets\[0\].count/,
  );
});

test("apertures and transmissivities scatter about their laws, and move no fracture", () => {
  const radius = { power_law: { exponent: 2, min: 0.01, max: 0.1 } };
  const draw = (keys) =>
    generateNetwork({ domain: DOMAIN, sets: [{ count: 2000, radius, ...keys }] }, { threads: 1 }).network.fractures;
  const law = { factor: 1e-6, exponent: 0.7, sigma: 0.8 };
  const cases = [
    [draw({ aperture: law }), ({ cross_section }) => cross_section],
    [draw({ transmissivity: law }), ({ cross_section }) => (9.81e6 * cross_section ** 3) / 12],
    [draw({ transmissivity: law, aperture: 1e-3 }), ({ conductivity }) => 1e-3 * conductivity],
    [
      draw({ transmissivity: law, aperture: { factor: 0.5, exponent: 0.5, of: "transmissivity" } }),
      ({ cross_section }) => 4 * cross_section ** 2,
    ],
  ];
  const plain = draw({}).map(({ points }) => points);
  for (const [fractures, value] of cases) {
    expect(fractures.map(({ points }) => points)).toEqual(plain);
    const logs = fractures.map(({ properties }) =>
      Math.log(value(properties) / (1e-6 * properties.fracture_radius ** 0.7)),
    );
    const mean = (power) => logs.reduce((sum, log) => sum + log ** power, 0) / logs.length;
    // Three standard errors.
    expect(Math.abs(mean(1))).toBeLessThan(0.054);
    expect(Math.abs(Math.sqrt(mean(2)) - 0.8)).toBeLessThan(0.038);
  }
});

const SQUARE =
  'SetFactory("OpenCASCADE");\nDefineConstant[ width = 1 ];\nheight = 1;\nRectangle(1) = {0, 0, 0, width, height};\n';

testWith("gmsh", "--version")(
  "size wins over a script's settings, the user's option files are not read, and idle parameters are named",
  () => {
    const settings =
      "Mesh.CharacteristicLengthMin = 1;\nMesh.CharacteristicLengthMax = 1;\nMesh.CharacteristicLengthFactor = 2;\n";
    const folder = folderWith({
      "a.geo": SQUARE,
      "b.geo": `Include "a.geo";\n${settings}`,
      "c.geo": `${SQUARE}${settings}Mesh 2;\n`,
      ".gmsh-options": "Mesh.CharacteristicLengthFactor = 0.2;\n",
    });
    const mesh = (name, options) => meshWithGmsh(join(folder, name), options);
    const count = (name, options) => mesh(name, options).cells[2].count;
    expect(count("b.geo", { size: 0.1 })).toBe(count("a.geo", { size: 0.1 }));
    const plain = count("a.geo");
    for (const name of ["HOME", "GMSH_HOME"]) vi.stubEnv(name, folder);
    const underOptions = count("a.geo");
    vi.unstubAllEnvs();
    expect(underOptions).toBe(plain);
    expect(() => mesh("b.geo", { parameters: { widht: 2 } })).toThrow(/no parameter "widht". Did you mean "width"/);
    const warnings = [];
    mesh("b.geo", { parameters: { width: 2, height: 3 }, onWarning: (text) => warnings.push(text) });
    mesh("c.geo", { size: 0.1, onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([/sets height itself/, /meshes by itself/].map((text) => expect.stringMatching(text)));
  },
);
