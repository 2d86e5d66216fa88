import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeNetwork } from "../../../meshes/formats/networks/network-files.js";
import { totalMeasure } from "../../../meshes/measure.js";
import { simplices } from "../../../meshes/mesh.js";
import { meshWithGmsh } from "../../../meshes/meshing/gmsh.js";
import { loadMeshes } from "../../../src/domain/meshes/load-meshes.js";
import { Problem } from "../../../src/index.js";
import { generateNetwork } from "../../../src/networks/generate.js";
import { readProblem } from "../../../src/run/read-problem.js";
import { solve } from "../../../src/run/solve.js";
import { folderWith, root, testWith } from "../../support.js";

const withGmsh = testWith("gmsh", "--version");

test("a file's apertures and conductivities reach the solver, and regions override them", async () => {
  const folder = folderWith({
    "sheets.csv": `set,aperture,conductivity,x0,y0,z0,x1,y1,z1,x2,y2,z2,x3,y3,z3
low,0.01,300,-1,0,0.2,2,0,0.2,2,1,0.2,-1,1,0.2
high,0.1,50,-1,0,0.7,2,0,0.7,2,0.5,0.7,-1,0.5,0.7
`,
  });
  const outflow = async (regions) => {
    const network = { file: join(folder, "sheets.csv"), size: 0.3, clip: { min: [0, 0, 0], max: [1, 1, 1] } };
    const boundaries = { left: { where: "x == 0", head: 1 }, right: { where: "x == 1", head: 0 } };
    return (await solve({ meshes: [{ network }], regions, boundaries })).summary.flux.left;
  };
  expect(await outflow({})).toBeCloseTo(3 + 2.5, 7);
  expect(await outflow({ high: { conductivity: 10 }, fracture_1: { cross_section: 0.02 } })).toBeCloseTo(6 + 0.5, 7);
});

const BLOCK = `SetFactory("OpenCASCADE");
DefineConstant[ height = 1 ];
Box(1) = {0, 0, 0, 1, 1, height};
Physical Volume("rock") = {1};
Physical Surface(".top") = {6};
`;

withGmsh("a geometry is meshed with its parameters and groups, whatever its name", () => {
  const name = "-my block; v$2.geo";
  const folder = folderWith({
    [name]: BLOCK,
    "problem.yaml": `meshes:
  - {file: "${name}", size: 0.5, parameters: {height: 2}}
  - network: {size: 1, wells: [[[0.3, 0.4, -5], [0.3, 0.4, 5]]]}
`,
  });
  const mesh = loadMeshes(readProblem(join(folder, "problem.yaml")), {});
  expect([1, 2, 3].map((dim) => totalMeasure(simplices(mesh, dim)))).toEqual(
    [2, 1, 2].map((x) => expect.closeTo(x, 10)),
  );
  expect(mesh.regions.map(({ name }) => name).sort()).toEqual([".top", "rock", "well_1"]);
  expect(existsSync(join(folder, name.replace(".geo", ".msh")))).toBe(false);
});

withGmsh("Gmsh's own error is passed on", () => {
  const folder = folderWith({ "bad.geo": "Point(1) = {0, 0, 0};\nLine(1) = {1, oops};\n" });
  expect(() => meshWithGmsh(join(folder, "bad.geo"))).toThrow(/Gmsh cannot mesh .*bad.geo.*line 2.*oops/);
});

test("where Gmsh is missing, the error says how to get it", () => {
  const folder = folderWith({ "block.geo": BLOCK });
  const program = join(folder, "gmsh");
  expect(() => meshWithGmsh(join(folder, "block.geo"), { program })).toThrow(/needs Gmsh.*not found.*apt install gmsh/);
});

test("the example's 1,000 fractures give one mesh, drawn in place or read from what generate wrote", () => {
  const spec = join(root, "examples/stochastic-network/spec.yaml");
  const file = join(folderWith(), "fractures.csv");
  const { network } = generateNetwork(spec);
  writeNetwork(file, network);
  const [drawn, read] = [{ generate: spec }, { file, clip: network.domain }].map((entry) =>
    loadMeshes(new Problem({ meshes: [{ network: { ...entry, size: 20 } }] }), {}),
  );
  expect(drawn.labels).toHaveLength(1000);
  expect(read.regions).toEqual(drawn.regions);
  expect(read.xyz.every((x, k) => x === drawn.xyz[k])).toBe(true);
  expect(read.fields.map(({ name }) => name)).toEqual(["cross_section", "conductivity", "fracture_radius"]);
});
