import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { readProblem } from "../../../../src/run/read-problem.js";
import { solve } from "../../../../src/run/solve.js";
import { folderWith } from "../../../support.js";
import { written } from "./line-deck.js";

const STILL = "- {region: .left, bc_pressure: 0}";
const COUNT = 100;
const lines = (count, line) => Array.from({ length: count }, (_, k) => line(k)).join("\n");
const FINE = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n3\n1 1 "a"\n0 3 ".left"\n0 4 ".right"\n$EndPhysicalNames
$Nodes\n${COUNT + 1}\n${lines(COUNT + 1, (k) => `${k + 1} ${k / COUNT} 0 0`)}\n$EndNodes
$Elements\n${COUNT + 2}\n1 15 2 3 3 1\n2 15 2 4 4 ${COUNT + 1}\n${lines(COUNT, (k) => `${k + 3} 1 2 1 1 ${k + 1} ${k + 2}`)}\n$EndElements\n`;

const deckOf = ({ type = "Solute_Advection_FV", inputs, reaction, time = "end_time: 1", ...parts }) =>
  written({
    ...parts,
    rest: `solute_equation: !Coupling_OperatorSplitting
    substances: [A, {name: B, molar_mass: 2}]
    time: {${time}}
    output_stream: {observe_points: [[0.505, 0, 0]]}
    transport: !${type} {input_fields: [${inputs}], output: {observe_fields: conc}}
    ${reaction ? `reaction_term: ${reaction}` : ""}`,
  });

/** The last observed values. */
async function lastOf(parts, overrides = []) {
  const output = folderWith();
  const { summary } = await solve(readProblem(deckOf(parts), overrides), { output, report: false, threads: 1 });
  for (const { imbalance } of Object.values(summary.transport.substances)) expect(imbalance).toBeLessThan(1e-9);
  const last = parse(readFileSync(join(output, "solute_observe.yaml"), "utf8")).data.at(-1);
  return { ...Object.fromEntries(Object.entries(last).map(([name, value]) => [name, value[0]])), summary };
}
const dispersed = (parts) =>
  lastOf({ type: "Solute_AdvectionDiffusion_DG", files: { "line.msh": FINE }, ...parts }, [
    "transport.method=implicit",
  ]);

const X = 0.505;
const FRONT = Math.expm1(X) / Math.expm1(1);

test.for([
  ["two Dirichlet ends", "", "diff_m: 1", "bc_type: dirichlet, bc_conc: 0", FRONT, 1e-3],
  ["dispersion", "", "disp_l: 1", "bc_type: dirichlet, bc_conc: 0", FRONT, 1e-3],
  [
    "a tensor and tortuosity",
    "",
    "porosity: 0.125, diff_m: [[[16, 4, 0], [4, 3, 0], [0, 0, 0]]]",
    "bc_type: dirichlet",
    FRONT,
    1e-3,
  ],
  ["a total flux", "", "diff_m: 1", "bc_type: total_flux, bc_flux: 3", 3 - 2 * Math.exp(X - 1), 3e-3],
  ["a diffusive flux", "", "diff_m: 1", "bc_type: diffusive_flux, bc_flux: 1", 1 + Math.E - Math.exp(X), 3e-2],
  ["inflow", "", "diff_m: 1", "bc_conc: 3", 3 - 2 * Math.exp(X - 1), 3e-3],
  ["Robin's condition", STILL, "diff_m: 1", "bc_type: total_flux, bc_robin_sigma: 1, bc_conc: 3", 2 - X, 3e-3],
])("the DG equation with %s has its steady solution", async ([, fields, bulk, left, exact, limit]) => {
  const inputs = `{region: BULK, ${bulk}}, {region: .left, ${left}}, {region: .right, bc_type: dirichlet, bc_conc: 1}`;
  const { A_conc, summary } = await dispersed({ fields, inputs, time: "end_time: 1e5, max_dt: 5e4" });
  expect(Math.abs(A_conc - exact)).toBeLessThan(limit);
  expect(summary.warnings).toEqual([expect.stringMatching(/another scheme/)]);
});

test("the DG equation sorbs by substance, and keeps the mass as the porosity changes", async () => {
  const inputs =
    "{region: BULK, porosity: !FieldFormula {value: 0.25 + t/4}, rock_density: 2, sorption_coefficient: [0, 3], init_conc: 1, sources_density: [0, 2]}";
  const { A_conc, B_conc } = await dispersed({ fields: STILL, inputs, time: "end_time: 1, max_dt: 0.5" });
  expect([A_conc, B_conc]).toEqual([expect.closeTo(0.5, 9), expect.closeTo((4.75 + 2) / 3.5, 9)]);
});

test("reactions may run in a circle, and follow the molar masses", async () => {
  const reaction = "!FirstOrderReaction {reactions: {reactants: A, reaction_rate: 1, products: B}}";
  const inputs = "{region: BULK, init_conc: [1, 0]}";
  expect((await dispersed({ fields: STILL, inputs, reaction })).B_conc).toBeCloseTo(2 * (1 - Math.exp(-1)), 12);
  const both =
    "!RadioactiveDecay {decays: [{radionuclide: A, half_life: 2, products: B}, {radionuclide: B, half_life: 2, products: A}]}";
  const { A_conc, B_conc } = await lastOf({ fields: STILL, inputs, reaction: both });
  expect([A_conc, B_conc]).toEqual([expect.closeTo(0.75, 12), expect.closeTo(0.5, 12)]);
});

const SORPTION =
  "substances: B, input_fields: {region: BULK, rock_density: 2, sorption_type: !FieldFormula {value: 1}, init_conc_solid: 3}";

test("the lists of a sorption follow its own substances, and the solid decays by itself", async () => {
  const reaction = `!Sorption {${SORPTION}, output: {observe_fields: conc_solid}, reaction_solid: !RadioactiveDecay {decays: {radionuclide: B, half_life: 1, products: A}}}`;
  const found = await lastOf({ fields: STILL, inputs: "{region: BULK, porosity: 0.5}", reaction });
  const values = [found.A_conc, found.B_conc, found.A_conc_solid, found.B_conc_solid];
  expect(values).toEqual([0, 2, 0.5, 1].map((value) => expect.closeTo(value, 12)));
});

test.for([
  ["Solute_Advection_FV", []],
  ["Solute_AdvectionDiffusion_DG", ["transport.method=implicit"]],
])("%s with reactions is resumed to the same files", async ([type, overrides]) => {
  const reaction = `!DualPorosity {input_fields: {region: BULK, porosity_immobile: 0.2, diffusion_rate_immobile: 1}, reaction_immobile: !SorptionImmobile {${SORPTION}}}`;
  const flow = "time: {end_time: 1, dt_limits: [[0, 0, 0.25], [0.25, 0, 0.125]]}\n    output: {times: {step: 0.25}}";
  const deck = deckOf({ type, inputs: "{region: BULK, porosity: 0.5}", reaction, flow });
  const [whole, stopped] = [folderWith(), folderWith()];
  const run = (options) => solve(readProblem(deck, overrides), { report: false, ...options });
  await run({ output: whole });
  const onFrame = ({ time }) => {
    if (time > 0.6) throw new Error("stopped");
  };
  await expect(run({ output: stopped, onFrame })).rejects.toThrow("stopped");
  await run({ output: stopped, resume: true });
  for (const name of ["solute_observe.yaml", "solute_fields/solute_fields-000001.vtu"])
    expect(readFileSync(join(stopped, name), "utf8"), name).toBe(readFileSync(join(whole, name), "utf8"));
});

test.for([
  [{ type: "Solute_AdvectionDiffusion_DG" }, /lacks the scheme .* --set transport.method=implicit/],
  [{ reaction: `!SorptionMobile {${SORPTION}}` }, /Use !Sorption\b/],
  [{ reaction: `!Sorption {${SORPTION}, solubility: [1, 1]}` }, /2 solubilities for 1 substances/],
  [{ reaction: `!Sorption {${SORPTION.replace("rock_density: 2,", "")}}` }, /no rock_density/],
  [
    { reaction: "!FirstOrderReaction {reactions: {reactants: A, reaction_rate: [1, 2], products: B}}" },
    /"A" reacts twice/,
  ],
  [{ reaction: "!RadioactiveDecay {decays: {radionuclide: C, half_life: 1, products: B}}" }, /"C" is not a known/],
])("a faulty solute equation is refused: %#", async ([parts, message]) => {
  await expect(lastOf({ inputs: "{region: BULK, porosity: 0.5}", ...parts })).rejects.toThrow(message);
});

test("a key of a problem file that a deck's solutes would not see is refused", async () => {
  const inputs = "{region: BULK, porosity: 0.5}";
  await expect(lastOf({ inputs }, ["regions.a.retardation=2"])).rejects.toThrow(/do not take it/);
  await expect(lastOf({ inputs, reaction: `!Sorption {${SORPTION}}` }, ["regions.a={porosity: 0.1}"])).rejects.toThrow(
    /do not take it/,
  );
});
