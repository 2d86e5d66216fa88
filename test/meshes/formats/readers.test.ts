import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { isShared } from "../../../core/arrays.js";
import { readElementData, readMesh } from "../../../meshes/formats/mesh-files.js";
import { fuzz } from "../../fuzz.js";
import { folderWith } from "../../support.js";
import * as samples from "./samples.js";
import { content, expectMeasures, expectWhole, parse, WRITERS, written } from "./support.js";

const { CUBE, MSH22, MSH41, VTU, LEGACY, MEDIT, OBJ, STL, BINARY_STL, IMAGE } = samples;
const TEXTS = {
  "MSH 1": [samples.MSH1, CUBE],
  "MSH 2.2": [MSH22, CUBE],
  "MSH 4.1": [MSH41, CUBE],
  VTU: [VTU, CUBE],
  "VTU with lists of faces": [samples.VTU_FACE_LISTS, CUBE],
  VTI: [IMAGE, [0, 0, 1]],
  "legacy VTK": [LEGACY, CUBE],
  Medit: [MEDIT, CUBE],
  OBJ: [OBJ, [CUBE[0], 1, 0]],
  STL: [STL, [0, 1, 0]],
};

const regionsOf = (mesh, dim) => mesh.labels[mesh.cells[dim].labels[0]].map((region) => mesh.regions[region].name);

describe.each(Object.entries(TEXTS))("%s", (_, [text, measures]) => {
  test("gives the model's measures, in arrays that threads share", () => {
    const mesh = parse(text);
    expectMeasures(mesh, measures);
    expect([mesh.xyz, ...mesh.cells.flatMap(({ nodes, tags, labels }) => [nodes, tags, labels])].every(isShared)).toBe(
      true,
    );
  });

  test("reads the same however an editor saves it", () => {
    const saved = [
      `\ufeff${text}`,
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(text, "utf16le").swap16(),
      Buffer.from(text.replaceAll("ž", "\x9e"), "latin1"),
      text.replaceAll("\n", "\r\n"),
      text.replaceAll("\n", "\r"),
      text.replaceAll("\n", " \t\n"),
      `\n${text.trimEnd()}`,
      gzipSync(text),
    ];
    for (const variant of saved) expect(content(parse(variant))).toEqual(content(parse(text)));
  });

  test("survives each writer", () => {
    const mesh = parse(text);
    for (const writer of WRITERS) expect(content(parse(written(mesh, writer)))).toEqual(content(mesh));
  });
});

test.each(Object.entries({ MSH22, MSH41, OBJ }))("a cell in two groups is one cell in %s", (_, text) => {
  const mesh = parse(text);
  expect(mesh.cells[2].count).toBe(2);
  expect(regionsOf(mesh, 2)).toEqual(["top", "žíla"]);
});

test("regions come from references, material numbers, objects and solids", () => {
  expect([1, 2, 3].map((dim) => regionsOf(parse(MEDIT), dim))).toEqual([
    ["region_4"],
    ["region_1", "region_2"],
    ["unnamed_3d"],
  ]);
  expect([1, 2, 3].flatMap((dim) => regionsOf(parse(VTU), dim))).toEqual(["region_0", "region_1", "region_2"]);
  expect(regionsOf(parse(OBJ), 1)).toEqual(["the well"]);
  expect(parse(STL).regions.map(({ name }) => name)).toEqual(["left half", "right"]);
});

test("a Medit file without its end gets a warning", () => {
  const warnings = [];
  parse(MEDIT.replace(/Hexahedra.*/s, ""), "cut.mesh", { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([expect.stringMatching(/cut.mesh: .*cut off/)]);
});

test("a binary STL may start with 'solid', and its vertices are joined", () => {
  expectMeasures(parse(BINARY_STL), [0, 1, 0]);
  expect(parse(BINARY_STL).xyz.length).toBe(12);
});

test("the parts of a cell share its tag and its data", () => {
  const mesh = parse(LEGACY);
  expect([...mesh.cells[3].tags]).toEqual([3, 3, 3, 3, 3, 3]);
  expect(mesh.fields.map(({ name, values }) => [name, [...values[2]]])).toEqual([
    ["my head", [2, 2]],
    ["pair", [3, 4, 3, 4]],
  ]);
  expect(parse(VTU).fields.map(({ name }) => name)).toEqual(["MaterialIDs", "a > b & c"]);
});

test("$ElementData goes by tag, at each of its times, with or without a mesh", () => {
  const firsts = parse(MSH22).fields.map(({ name, values }) => [name, values[1][0], values[2][0], values[3][0]]);
  expect(firsts).toEqual([
    ["head", NaN, 1.5e-3, 2.5],
    ["head@0.5", -1, NaN, 3.5],
  ]);
  const folder = folderWith({ "data.msh": MSH22.replace(/\$Nodes.*\$EndElements\n/s, "") });
  const data = readElementData(join(folder, "data.msh"));
  expect(data.map(({ time, tags, values }) => [time, ...tags, ...values])).toEqual([
    [0, 30, 40, 2.5, 1.5e-3],
    [0.5, 30, 20, 3.5, -1],
  ]);
});

test("a .pvtu needs its pieces, each once", () => {
  const list = (...names) =>
    `<VTKFile><PUnstructuredGrid>${names.map((name) => `<Piece Source="${name}"/>`).join("")}</PUnstructuredGrid></VTKFile>`;
  const files = {
    "one.pvtu": list("é\\a.vtu"),
    "lost.pvtu": list("b.vtu"),
    "self.pvtu": list("self.pvtu"),
    "é/a.vtu": VTU,
  };
  const folder = folderWith(files);
  expectMeasures(readMesh(join(folder, "one.pvtu")), CUBE);
  expect(() => readMesh(join(folder, "lost.pvtu"))).toThrow(/lost.pvtu:1: .*b.vtu does not exist/);
  expect(() => readMesh(join(folder, "self.pvtu"))).toThrow(/another list/);
  expect(() => parse(list("a.vtu"))).toThrow(/another file/);
});

const zipped = written(parse(VTU), { format: "vtu" }).toString("latin1");
const latin = (text) => Buffer.from(text, "latin1");

test.each([
  ["", /empty/],
  ["x,y\n1,2\n", /any known mesh format/],
  ["version https://git-lfs.github.com/spec/v1\n", /Git LFS/],
  [MSH22.replace("2.2 0", "3 0"), /mesh:2: MSH version 3/],
  [MSH22.replace("1 1 1 7\n", "1 1 1 9\n"), /mesh:25: element 20 uses node 9/],
  [MSH22.replace("7 1 1 1", "7 1 nan 1"), /mesh:19: node 7 of element 30 has the coordinate NaN/],
  [MSH22.replace("7 1 1 1", "7 1 0,5 1"), /mesh:19: "0,5".*decimal points/],
  [MSH22.replace("7 1 1 1", "7 1 0x1 1"), /"0x1" stands where a number/],
  [MSH22.replace("7 1 1 1", "6 1 1 1"), /lists node 6 twice/],
  [MSH22.replace("$Nodes\n8", "$Nodes\n4000000000"), /announces 4000000000 nodes/],
  [MSH22.replace("$Elements\n4", "$Elements\n3"), /holds more than it announces/],
  [MSH22.replace("20 1 2", "20 999 2"), /element type 999/],
  [MSH22.slice(0, MSH22.indexOf("$EndElements")), /ends early/],
  [MSH41.replace("3 3 10 30", "3 4 10 30"), /announces 4 elements, but holds 3/],
  [VTU.replace("3 9 42", "3 9 99"), /cell 3: VTK's cell type 99/],
  [VTU.replace("3 9 42", "3 5 42"), /cell 2: it is of VTK's type 5, but has 4 points/],
  [VTU.replace(">0 6 4", ">0 8 4"), /cell 1: it uses point 8/],
  [VTU.replace('Points="8"', 'Points="4000000000"'), /more than the limit/],
  [VTU.replace("</Cells>", ""), /XML is damaged/],
  ['<VTKFile type="Collection"><Collection/></VTKFile>', /one of the files that it lists/],
  [latin(zipped.slice(0, -60)), /cut off/],
  [latin(zipped.replace("vtkZLib", "vtkZstd")), /compressor/],
  [IMAGE.replace("2 4 0 1 0 1", "0 2000 0 2000 0 2000"), /more than the limit/],
  [LEGACY.replace("CELLS 3 17", "CELLS 2 17"), /do not make the 2 cells/],
  [LEGACY.replace("POINTS 8", "POINTS 7"), /a count before it may be wrong/],
  [MEDIT.replace("1 7 4", "1 9 4"), /mesh:19: vertex 9/],
  [MEDIT.replace("Quadrilaterals\n2", "Quadrilaterals\n1"), /a count may be wrong/],
  [MEDIT.replace("Hexahedra", "Hexahedrons"), /"hexahedrons" cannot be read/],
  [OBJ.replace("l 1", "l 12"), /mesh:13: vertex 12/],
  [OBJ.replace("l 1", "l 0"), /they count from 1/],
  [STL.replace("ENDSOLID\n", ""), /ends early/],
  [BINARY_STL.subarray(0, -10), /too short/],
])("bad input %# is refused with its cause", (bad, message) => {
  expect(() => parse(bad)).toThrow(message);
});

test("a small file cannot claim much memory", () => {
  const header = Buffer.from(Uint32Array.of(1, 2.4e9, 0, 4).buffer).toString("base64");
  const bomb = `<VTKFile compressor="vtkZLibDataCompressor"><UnstructuredGrid><Piece NumberOfPoints="100000000"><Points>
    <DataArray type="Float64" format="binary">${header}AAAAAA==</DataArray></Points></Piece></UnstructuredGrid></VTKFile>`;
  expect(() => parse(bomb)).toThrow(/announces more than it can hold/);
  const gzip = gzipSync(MSH22);
  gzip.writeUInt32LE(4e9, gzip.length - 4);
  expect(() => parse(gzip)).toThrow(/gzip file is damaged/);
});

test.each([
  ...Object.entries(TEXTS).map(([name, [text]]) => [name, text]),
  ["binary STL", BINARY_STL],
  ["gzip", gzipSync(MEDIT)],
  ...WRITERS.map((writer) => [`our ${JSON.stringify(writer)}`, written(parse(MSH22), writer)]),
])("mutants of %s are read whole or refused", (_, sample) => {
  expect(fuzz(sample, (bytes) => expectWhole(parse(bytes)), { count: 250 }).refused).toBeGreaterThan(0);
});

test("Gmsh's cells of higher order under a linear VTK type give their corners", () => {
  const file = (title) =>
    `# vtk DataFile Version 2.0\n${title}\nASCII\nDATASET UNSTRUCTURED_GRID\n` +
    "POINTS 4 double\n0 0 0 3 0 0 1 0 0 2 0 0\nCELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n3\n";
  expectMeasures(parse(file("well, Created by Gmsh")), [3, 0, 0]);
  expect(() => parse(file(""))).toThrow(/type 3, but has 4 points/);
});

test.each([
  ["well", 1, []],
  ["well", 0, [/no element is in one.*SaveAll/]],
  ["vrt \xe8.1", 1, [/Windows-1252; if "vrt è.1" is wrong/]],
])("an MSH 2.2 file with the name %j and an element in group %d", (name, group, expected) => {
  const text =
    `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 1 "${name}"\n$EndPhysicalNames\n` +
    `$Nodes\n2\n1 0 0 0\n2 1 0 0\n$EndNodes\n$Elements\n1\n1 1 2 ${group} 1 1 2\n$EndElements\n`;
  const warnings = [];
  parse(Buffer.from(text, "latin1"), "mesh", { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});
