import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { readElementData, readMesh } from "../../../../meshes/formats/mesh-files.js";
import { sizeOfUnit } from "../../../../src/features/flow123d/units.js";
import { readProblem } from "../../../../src/run/read-problem.js";
import { solve } from "../../../../src/run/solve.js";
import { fuzz } from "../../../fuzz.js";
import { folderWith } from "../../../support.js";
import { deckWith, fromFile, MESH, run, SOLUTE, written } from "./line-deck.js";

const place = { file: "deck" };

test("units are sizes in SI", () => {
  expect(sizeOfUnit("cm/h", place)).toBeCloseTo(0.01 / 3600, 15);
  expect(sizeOfUnit("MPa/rho/g_; rho = 1000*kg*m^-3; g_ = 10*m*s^-2", place)).toBeCloseTo(100, 10);
  expect(() => sizeOfUnit("furlong", place)).toThrow(/"furlong" is not known/);
});

test.for([
  ["a rid", { fields: "- {rid: 2, conductivity: 3}" }, 1.5],
  ["a unit", { fields: "- {region: BULK, conductivity: {value: 120, unit: m/min}}" }, 2],
  ["six entries of a tensor", { fields: "- {region: BULK, anisotropy: [2, 1, 0, 2, 0, 1]}" }, 1.5],
  [
    "a formula for a tensor",
    { fields: "- {region: BULK, anisotropy: !FieldFormula {value: '[[2,1,0],[1,2,0],[0,0,1]]'}}" },
    1.5,
  ],
  [
    "data on elements",
    { fields: "- {region: BULK, conductivity: !FieldFE {mesh_data_file: line.msh, field_name: k, default_value: 2}}" },
    2,
  ],
  ["data on a part of its mesh, with other tags", fromFile("part.msh"), 0.5],
  ["data by tag alone", fromFile("part.msh", "interpolation: identic_mesh"), 1],
  ["data without a mesh", fromFile("bare.msh"), 4 / 3],
  [
    "a table in its own unit of time",
    {
      fields: "- {region: .left, bc_pressure: !FieldTimeFunction {time_function: [[0, 0], [1, 6]], time_unit: min}}",
      flow: "time: {start_time: 20, end_time: 30}",
    },
    2,
  ],
  [
    "data on a boundary",
    { fields: "- {region: .left, bc_piezo_head: !FieldFE {mesh_data_file: line.msh, field_name: k}}" },
    7,
  ],
  [
    "data at a later time",
    {
      fields: "- {region: .left, bc_pressure: !FieldFE {mesh_data_file: line.msh, field_name: k}}",
      flow: "time: {start_time: 1, end_time: 2}",
    },
    9,
  ],
  [
    "a river above the groundwater",
    { fields: "- {region: .right, bc_type: river, bc_pressure: 9, bc_switch_pressure: 8, bc_robin_sigma: 2}" },
    -2,
  ],
  [
    "operations on regions",
    {
      regions: `!From_Id {name: b, id: 2}, !From_Label {name: c, mesh_label: a}, !From_Elements {name: d, element_list: [3]},
        !Difference {name: e, regions: [BULK, c]}, !Union {name: f, regions: c, region_ids: 2}, !Intersection {name: g, regions: [e, f]}`,
      fields: "- {region: g, conductivity: 2}\n      - {region: d, conductivity: 0.5}",
    },
    1,
  ],
])("a deck may have %s", async ([, parts, flux]) => {
  expect((await run(parts)).summary.flux[".left"]).toBeCloseTo(flux, 9);
});

test("times have units, and results are written in the common one", async () => {
  const output = folderWith();
  const flow =
    "time: {common_time_unit: h, end_time: [1, d]}\n    output: {times: [{begin: 6, step: [12, h]}], fields: [pressure_p0, region_id]}";
  const { summary } = await run(
    { fields: "- {region: .left, time: 7, bc_pressure: !FieldFormula {value: t}}", flow },
    { output },
  );
  expect(summary.flux[".left"] / (18 * 3600)).toBeCloseTo(1, 9);
  expect(readFileSync(join(output, "flow_fields.pvd"), "utf8").match(/(?<=timestep=")\d+/g)).toEqual(["0", "6", "18"]);
  const { fields } = readMesh(join(output, "flow_fields/flow_fields-000002.vtu"));
  expect([...fields.find(({ name }) => name === "region_id").values[1]]).toEqual([1, 1, 2, 2]);
});

test("a stream gets the ending of its format, and serves as data for another deck", async () => {
  const output = folderWith();
  const flow = "output: {fields: conductivity, times: {begin: 1, end: 2}}\n    output_stream: {file: k.msh}";
  await run({ fields: "- {region: a, conductivity: 3}", flow }, { output });
  expect(readFileSync(join(output, "k.pvd"), "utf8").match(/(?<=timestep=")\d+/g)).toEqual(["0", "1"]);
  const fields = `- {region: BULK, conductivity: !FieldFE {mesh_data_file: ${join(output, "k/k-000000.vtu")}, field_name: conductivity}}`;
  expect((await run({ fields })).summary.flux[".left"]).toBeCloseTo(1.5, 9);
});

test("observation points show their elements", async () => {
  const output = folderWith();
  const points = "[[0.3, 0, 0], {name: far, point: [0, 1, 0], snap_region: region_2}]";
  await run(
    { flow: `output: {observe_fields: pressure_p0}\n    output_stream: {observe_points: ${points}}` },
    { output },
  );
  expect(parse(readFileSync(join(output, "flow_observe.yaml"), "utf8"))).toMatchObject({
    points: [
      { name: "obs_0", element: 4 },
      { name: "far", element: 5 },
    ],
    data: [{ time: 0, pressure_p0: [expect.closeTo(0.625, 9), expect.closeTo(0.375, 9)] }],
  });
});

test("steady flow turns unsteady, and a stopped deck is resumed to the same files", async () => {
  const fields = "- {region: BULK, time: 0.5, storativity: 1}\n      - {region: .left, time: 0.5, bc_pressure: 2}";
  const deck = written({
    fields,
    flow: "time: {end_time: 2, max_dt: 0.1}\n    output: {times: {step: 0.5}}",
    rest: SOLUTE,
  });
  const [whole, stopped] = [folderWith(), folderWith()];
  const { balance } = await solve(deck, { output: whole, report: false });
  const fluxes = balance.filter(({ name }) => name === ".right").map(({ flux }) => flux);
  expect(fluxes[1]).toBeCloseTo(-1, 9);
  expect(fluxes[4]).toBeCloseTo(-2, 3);
  const onFrame = ({ time }) => {
    if (time > 1) throw new Error("stopped");
  };
  await expect(solve(deck, { output: stopped, onFrame })).rejects.toThrow("stopped");
  await solve(deck, { output: stopped, resume: true, report: false });
  for (const name of [
    "c.msh",
    "mass_balance.txt",
    "water_balance.txt",
    "flow_fields.pvd",
    "flow_fields/flow_fields-000004.vtu",
  ]) {
    expect(readFileSync(join(stopped, name), "utf8"), name).toBe(readFileSync(join(whole, name), "utf8"));
  }
  expect(readElementData(join(whole, "c.msh"))).toHaveLength(18);
});

test("mortar_method couples a fracture that does not match, and nothing else does", async () => {
  const mesh = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4\n2 1 "rock"\n1 2 "crack"\n1 3 ".wall"\n0 4 ".tip"\n$EndPhysicalNames
$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 0 0.4 0\n6 1 0.6 0\n$EndNodes
$Elements\n5\n1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4\n3 1 2 2 2 5 6\n4 1 2 3 3 1 2\n5 15 2 4 4 5\n$EndElements\n`;
  const deck = deckWith({}).replace(".left", ".tip").replace("{region: .BOUNDARY", "{region: [.tip, .wall]");
  const path = join(folderWith({ "deck.yaml": deck, "line.msh": mesh }), "deck.yaml");
  for (const method of ["None", "P0", "P1"]) {
    const { flux } = (await solve(readProblem(path, [`problem.flow_equation.mortar_method=${method}`]))).summary;
    expect(flux[".tip"] > 0.1).toBe(method !== "None");
    expect(flux[".tip"] + flux[".wall"]).toBeCloseTo(0, 10);
  }
});

test.for([
  [
    { rest: `${SOLUTE}\n    reaction_term: !FirstOrderReaction {}` },
    /deck.yaml:\d+: problem.solute_equation.reaction_term.reactions.*is missing/,
  ],
  [
    { rest: SOLUTE.replace("Solute_Advection_FV {", "Solute_AdvectionDiffusion_DG {dg_order: 1, ") },
    /Solute_AdvectionDiffusion_DG/,
  ],
  [{ rest: "heat_equation: !Heat_AdvectionDiffusion_DG {}" }, /heat_equation: .*lacks heat transfer/],
  [{ flow: "mechanics_equation: {}" }, /mechanics_equation/],
  [{ fields: "- {region: z, conductivity: 1}" }, /no region is called "z"/],
  [{ fields: "- {region: a, conductivity: !FieldPython {function: f}}" }, /FieldPython/],
  [{ fields: "- {region: .left, bc_type: !FieldFE {field_name: k}}" }, /lacks a bc_type by !FieldFE/],
  [{ flow: "output: !include:Output {file: more.yaml}" }, /more.yaml/],
  [
    { fields: "- {region: a, storativity: 1}", flow: "time: {start_time: 1, end_time: 2}", rest: SOLUTE },
    /transport starts before the unsteady flow/,
  ],
  [{ fields: "- {region: .left, bc_type: robin}" }, /"robin" is not a known choice/],
  [{ fields: "- {region: a, time: 2, sigma: 1}\n      - {region: a, time: 1, sigma: 1}" }, /its time 1 comes after 2/],
  [{ flow: "output_stream: {file: ../escaped.pvd}" }, /not a file inside the output folder/],
  [{ flow: "balance: {file: summary.json}" }, /a result of its own/],
  [{ flow: "output: {times: {step: 1}}" }, /Give an end_time/],
])("what mortise cannot honour is refused by name: %#", async ([parts, message]) => {
  const output = join(folderWith(), "out");
  await expect(run(parts, { output })).rejects.toThrow(message);
  expect(existsSync(output)).toBe(false);
});

test("a damaged deck is read or refused", () => {
  const fields =
    "- {region: a, conductivity: !FieldFormula {value: '1 if X[0] < 1 else 2', unit: m/d}, sigma: !FieldTimeFunction {time_function: [[0, 1], [1, 2]]}}";
  const sample = deckWith({ fields, regions: "!Union {name: u, regions: [a]}", rest: SOLUTE });
  const { read, refused } = fuzz(
    sample,
    (bytes) => readProblem(join(folderWith({ "deck.yaml": bytes, "line.msh": MESH }), "deck.yaml")),
    { count: 120 },
  );
  expect(Math.min(read, refused)).toBeGreaterThan(0);
});
