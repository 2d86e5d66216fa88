import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { readMesh } from "../../../../meshes/formats/mesh-files.js";
import { readProblem } from "../../../../src/run/read-problem.js";
import { solve } from "../../../../src/run/solve.js";
import { folderWith } from "../../../support.js";
import { fromFile, MESH, run, SOLUTE, written } from "./line-deck.js";

const near = (values) => values.map((value) => expect.closeTo(value, 9));

async function resultsOf(deck) {
  const output = folderWith();
  const { summary } = await solve(deck, { output, report: false, threads: 1 });
  const text = (name) => readFileSync(join(output, name), "utf8");
  const frames = (field, stem = "flow_fields") =>
    [...text(`${stem}.pvd`).matchAll(/file="([^"]*)"/g)].map(([, file]) =>
      readMesh(join(output, file))
        .fields.find(({ name }) => name === field)
        .values.flatMap((values) => [...values]),
    );
  return { summary, frames, yaml: (name = "flow_observe.yaml") => parse(text(name)) };
}
const ofCase = (name) => resultsOf(join(import.meta.dirname, "../../../cases/decks", `${name}.yaml`));

test("a step that ends at the time of a frame uses it", async () => {
  expect((await ofCase("frame_lag")).frames("pressure_p0").flat()).toEqual(near([0, 1, 2]));
});

test("a field with its own times has the first frame too", async () => {
  expect((await ofCase("field_times")).frames("pressure_p0").flat()).toEqual(near([0, 1]));
});

test("a velocity is observed at the point, and after every step", async () => {
  expect((await ofCase("observe")).yaml().data).toEqual([
    { time: 0, velocity_p0: [near([-0.9, 0, 0]), near([-0.1, 0, 0])] },
  ]);
  expect((await ofCase("observe_times")).yaml().data).toEqual(
    [0, 1, 2, 3, 4].map((time) => ({ time, pressure_p0: near([time]) })),
  );
});

test("an unknown key is a warning", async () => {
  expect((await ofCase("spare_key")).summary.warnings).toEqual([
    expect.stringMatching(/:7: problem.flow_equation.solver: the key is unknown/),
  ]);
  const { summary } = await run({ fields: "- {region: a, conductivty: 2, sigma: {value: 1, units: m}}" });
  expect(summary.warnings.join()).toMatch(/Did you mean "conductivity".*sigma.units: .*Did you mean "unit"/);
});

test("a formula may have a dot product", async () => {
  expect((await ofCase("dot_product")).frames("pressure_p0")).toEqual([near([2])]);
});

const vtu = (cellData, native = "") => `<?xml version="1.0"?><VTKFile type="UnstructuredGrid"><UnstructuredGrid>
<Piece NumberOfPoints="3" NumberOfCells="2"><Points><DataArray type="Float64" NumberOfComponents="3" format="ascii">0 0 0 0.5 0 0 1 0 0</DataArray></Points>
<Cells><DataArray type="UInt32" Name="connectivity" format="ascii">0 1 1 2</DataArray><DataArray type="UInt32" Name="offsets" format="ascii">2 4</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">3 3</DataArray></Cells><CellData>${cellData}</CellData>${native}</Piece></UnstructuredGrid></VTKFile>`;
const array = (values, more = "") => `<DataArray type="Float64" Name="k" format="ascii" ${more}>${values}</DataArray>`;
const native = (values, count) => `<Flow123dData>${array(values, `n_dofs_per_element="${count}"`)}</Flow123dData>`;
const files = {
  "input/k.yaml": "region: BULK\nconductivity: !include:FieldFormula input/value.yaml",
  "input/value.yaml": "value: 1 + 2",
  "input/line.msh": MESH,
  "loop.yaml": "!include loop.yaml",
  "k.csv": 'name; k\n"a" ;; 3\n\nregion_2\t1\n',
  "plain.vtu": vtu(array("1 3")),
  "one.vtu": vtu("", native("2 2", 1)),
  "corners.vtu": vtu(array("9 9"), native("0 2 2 4", 2)),
  "k.pvd": '<DataSet timestep="0" file="one.vtu"/><DataSet timestep="5" file="plain.vtu"/>',
};

test.for([
  ["nested includes", { fields: "- !include {file: $INPUT_DIR$/k.yaml}" }, 3],
  [
    "rows of a file",
    {
      regions: "!Union {name: b, regions: !include_csv {file: k.csv, n_head_lines: 1, separator: ;, format: $0}}",
      fields: "- {region: b, conductivity: 2}",
    },
    2,
  ],
  [
    "older spellings",
    { fields: `- {region: a, conductivity: !FieldElementwise {gmsh_file: '$\{INPUT}/line.msh', field_name: k}}` },
    4 / 3,
  ],
  [
    "a long table",
    {
      fields:
        "- {region: .left, bc_pressure: !FieldTimeFunction {time_function: {values: [{t: {time: -1, unit: min}, value: [[0]]}, {t: 60, value: 8}]}}}",
    },
    4,
  ],
  [
    "a record of lists",
    { fields: "- {region: .left, bc_pressure: !FieldTimeFunction {time_function: {values: {t: [-1, 3], value: 5}}}}" },
    5,
  ],
  ["an empty tag", { flow: "output_stream: {format: !vtk null}" }, 1],
  [
    "other fields in a formula",
    {
      fields:
        "- {region: BULK, sigma: 3, conductivity: !FieldFormula {value: 'sigma * anisotropy[1, 1]'}}\n      - {region: a, sigma: 1}",
    },
    1.5,
  ],
  [
    "a bulk field on a boundary",
    { fields: "- {region: a, sigma: 6}\n      - {region: .left, bc_pressure: !FieldFormula {value: sigma}}" },
    6,
  ],
  [
    "user fields",
    {
      fields: "- {region: .left, bc_pressure: !FieldFormula {value: u}}",
      flow: "user_fields: [{name: u, scalar_field: !FieldFormula {value: 'v[1] + x'}}, {name: v, shape_type: vector, field: [1, 4, 9]}]",
    },
    4,
  ],
  ["data on a coarser mesh", fromFile("other.msh"), 1 / 3],
  ["native data", fromFile("one.vtu"), 2],
  ["native data at corners", fromFile("corners.vtu", "input_discretization: native_data"), 1.5],
  [
    "a series of frames",
    { ...fromFile("k.pvd", "interpolation: P0_gauss"), flow: "time: {start_time: 5, end_time: 6}" },
    1.5,
  ],
])("a deck may have %s", async ([, parts, flux]) => {
  expect((await run({ ...parts, files })).summary.flux[".left"]).toBeCloseTo(flux, 9);
});

test.for([
  [{ fields: "- !include loop.yaml" }, /loop.yaml includes itself/],
  [{ flow: "output: {times: !include_csv {file: k.csv, format: $7}}" }, /k.csv:1: the line has no column \$7/],
  [{ fields: "- {region: a, sigma: !FieldFormula {value: 2 * sigma}}" }, /sigma depends on itself/],
  [{ flow: "user_fields: {name: sigma, field: 1}" }, /"sigma" already/],
  [{ fields: "- {region: a, sigma: !FieldFormula {value: d}}" }, /Give surface_region/],
])("faulty input is refused: %#", async ([parts, message]) => {
  await expect(run({ ...parts, files })).rejects.toThrow(message);
});

test("input_dir names the folder of $INPUT_DIR$", async () => {
  const deck = written({
    fields: "- !include $INPUT_DIR$/k.yaml",
    files: { "other/k.yaml": "{region: BULK, conductivity: 7}" },
  });
  expect((await solve(readProblem(deck, ["input_dir=other"]))).summary.flux[".left"]).toBeCloseTo(7, 9);
});

test("a row of dt_limits acts after the step that reaches it, or ends a step if asked", async () => {
  const stepsWith = async (more) => {
    const flow = `time: {end_time: 6, max_dt: 2, dt_limits: [[1, 0, 1], {time: 4, max_dt: [2, s]}], write_used_timesteps: steps.yaml, ${more}}`;
    return (await resultsOf(written({ flow, fields: "- {region: BULK, storativity: 1}" }))).yaml("steps.yaml");
  };
  expect(await stepsWith("")).toEqual([
    [0, 0, 2],
    [2, 0, 1],
    [3, 0, 1],
    [4, 0, 2],
    [5, 0, 1],
    [6, 0, 0],
  ]);
  expect((await stepsWith("add_dt_limits_time_marks: true")).map(([time]) => time)).toEqual([0, 1, 2, 3, 4, 5, 6]);
});

test("points are projected and snapped, and solutes are observed after every step", async () => {
  const points =
    "observe_points: [[0.3, 0.0001, 0], {point: [0.3, 0, 0], snap_dim: 1}, {point: [0.7, 0, 0], snap_dim: 0}]";
  const rest = SOLUTE.replace("times: {step: 0.25}", points)
    .replace("end_time: 2", "end_time: 2, max_dt: 0.5")
    .replace(
      "FV {",
      "FV {output: {observe_fields: [conc, u]}, user_fields: {name: u, field: !FieldFormula {value: x * cross_section}}, ",
    );
  const { points: found, data } = (
    await resultsOf(written({ rest, fields: "- {region: BULK, cross_section: 2}" }))
  ).yaml("solute_observe.yaml");
  expect(found.map(({ observe_point }) => observe_point)).toEqual([0.3, 0.375, 0.75].map((x) => near([x, 0, 0])));
  expect(data.map(({ time }) => time)).toEqual([0, 0.5, 1, 1.5, 2]);
  expect(data[4]).toMatchObject({ A_conc: near([1, 1, 1]), u: near([0.6, 0.75, 1.5]) });
});

test("the depth is measured up to a sloping surface", async () => {
  const mesh = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n3 1 "a"\n2 2 ".left"\n$EndPhysicalNames
$Nodes\n4\n1 0 0 0\n2 4 0 0\n3 0 4 0\n4 0 0 8\n$EndNodes\n$Elements\n2\n1 4 2 1 1 1 2 3 4\n2 2 2 2 2 2 3 4\n$EndElements\n`;
  const depth = (more) => `!FieldFormula {value: d, surface_region: .BOUNDARY, ${more}}`;
  const fields = `- {region: a, sigma: ${depth("")}, conductivity: ${depth("surface_direction: 2 0 0")}}`;
  const { frames } = await resultsOf(
    written({ fields, flow: "output: {fields: [sigma, conductivity]}", files: { "line.msh": mesh } }),
  );
  expect([frames("sigma"), frames("conductivity")]).toEqual([[near([2])], [near([1])]]);
});
