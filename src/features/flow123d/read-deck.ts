// A Flow123d deck as a `Problem`.

import { InputError } from "../../../core/errors.js";
import { checkGeometry } from "../../../geometry/validate.js";
import { readMesh } from "../../../meshes/formats/mesh-files.js";
import type { Origin } from "../../problem/origin.js";
import { applyOverride } from "../../problem/overrides.js";
import { FIELDS, SOLUTE_BOUNDARIES } from "./common-schema.js";
import type { DeckSolute } from "./deck.js";
import { Deck, type DeckEquation } from "./deck.js";
import { expandIncludes } from "./includes.js";
import { InputFields } from "./input-fields.js";
import { planOf } from "./plan.js";
import { readReactions } from "./read-reactions.js";
import type { DeckContext } from "./reading.js";
import type { Warn } from "./records.js";
import { checkPart } from "./records.js";
import { DeckRegions, IMPLICIT_BOUNDARY } from "./regions.js";
import { deckSchema, type FlowEquation, type SoluteEquation } from "./schema.js";
import { parseTagged } from "./tagged-yaml.js";
import { DeckClock } from "./times.js";
import { FlowTranslation, SoluteTranslation } from "./translate.js";

const FLOW = ["problem", "flow_equation"];
const SOLUTE = ["problem", "solute_equation"];
const OTHER_SCHEME =
  "The deck's DG transport is solved by another scheme: implicit finite volumes, with one value an element. " +
  "Fronts are wider than in Flow123d, and dg_order, dg_variant and dg_penalty have no effect";
const INPUT_FOLDER = "input_dir=";
const COUPLINGS = { None: "none", P0: "mortar-p0", P1: "mortar-p1" };
/** Tighter than any deck's linear solver, whose settings then cannot matter. */
const TOLERANCE = 1e-11;

function readFlow(equation: FlowEquation, context: DeckContext, snapRadius: number): DeckEquation {
  const { origin, warn } = context;
  const isRichards = equation.TYPE === "Flow_Richards_LMH";
  const soilKey = FIELDS.soil.find((key) => equation.input_fields.some((record) => key in record));
  if (!isRichards && (soilKey || equation.soil_model)) {
    throw new InputError(
      origin.at(...FLOW),
      `${soilKey ?? "soil_model"} belongs to unsaturated flow`,
      "Use !Flow_Richards_LMH",
    );
  }
  const clock = new DeckClock(equation.time, origin.at(...FLOW, "time"), warn);
  const keys = [...FIELDS.flow, ...FIELDS.soil];
  const inputs = new InputFields({ ...equation, keys, keyPath: FLOW }, clock, context);
  const outputs = [[equation.output, ["pressure_p0", "velocity_p0"]] as const];
  const defaults = { stream: "flow_fields", balance: "water_balance.txt" };
  return {
    ...planOf({ ...equation, outputs, snapRadius, keyPath: FLOW, inputTimes: inputs.times, defaults }, clock, context),
    inputs,
  };
}

function readSolute(equation: SoluteEquation, flow: InputFields, snapRadius: number): DeckSolute {
  const { context } = flow;
  const { origin, warn } = context;
  const { transport, substances } = equation;
  const disperses = transport.TYPE === "Solute_AdvectionDiffusion_DG";
  const names = substances.map(({ name }) => name);
  if (names.length === 0 || new Set(names).size < names.length) {
    throw new InputError(
      origin.at(...SOLUTE, "substances"),
      "a name is missing or repeated",
      "Name each substance once",
    );
  }
  const clock = new DeckClock(equation.time, origin.at(...SOLUTE, "time"), warn);
  const inputs = new InputFields(
    {
      ...transport,
      keys: disperses ? [...FIELDS.solute, ...FIELDS.dispersion] : FIELDS.solute,
      choices: { bc_type: SOLUTE_BOUNDARIES },
      keyPath: [...SOLUTE, "transport"],
      substanceCount: names.length,
      borrowed: { cross_section: flow },
    },
    clock,
    context,
  );
  const reactions = readReactions(equation, inputs, SOLUTE);
  const outputs = [
    [transport.output, ["conc"]] as const,
    ...reactions.filter((term) => term.kind !== "linear").map(({ entry, store }) => [entry.output, [store]] as const),
  ];
  const defaults = { stream: "solute_fields", balance: "mass_balance.txt" };
  const source = {
    ...equation,
    outputs,
    snapRadius,
    keyPath: SOLUTE,
    inputTimes: inputs.times,
    defaults,
  };
  return { ...planOf(source, clock, context), inputs, disperses, reactions };
}

function unwritten(flow: FlowEquation, solute: SoluteEquation | undefined): string[] {
  const equations = solute ? [flow, solute] : [flow];
  const fields = [flow.output, solute?.transport.output].flatMap((output) => output?.fields ?? []);
  const asked = {
    "an interpolation other than P0_value": fields.some((field) =>
      field.interpolation.some((how) => how !== "P0_value"),
    ),
    output_specific: flow.output_specific,
    output_mesh: equations.some(({ output_stream }) => output_stream.output_mesh),
    "a balance format other than txt": equations.some(({ balance }) => balance.format !== "txt"),
  };
  return Object.entries(asked).flatMap(([what, isAsked]) =>
    isAsked ? `The deck asks for ${what}, which is not written` : [],
  );
}

/** Sorption, the DG equation and the reactions read the deck itself, not the problem that it becomes. */
function isUnseen(assignment: string, { disperses, reactions }: DeckSolute): boolean {
  const [key, value = ""] = assignment.split("=");
  const names = [...key.split(".").slice(2), ...(value.match(/\w+(?=:)/g) ?? [])].join(" ");
  if (/retardation|distribution_coefficient|freundlich_|langmuir_|immobile_/.test(names)) return true;
  if (disperses && /diffusion|dispersivity|concentration|solute_/.test(names)) return true;
  return (disperses || reactions.length > 0) && /porosity/.test(names);
}

/** An override that starts with `problem.` changes the deck; any other changes the problem that it becomes. */
export function readDeck(text: string, origin: Origin, overrides: readonly string[]): Deck {
  const warnings = new Set<string>();
  const warn: Warn = (message) => warnings.add(message);
  const inputFolder = overrides.findLast((one) => one.startsWith(INPUT_FOLDER))?.slice(INPUT_FOLDER.length) ?? "input";
  const written = expandIncludes(parseTagged(text), origin, inputFolder, warn);
  const isOfDeck = (assignment: string): boolean => assignment.startsWith("problem.");
  for (const assignment of overrides.filter(isOfDeck)) applyOverride(written, assignment);
  const {
    description,
    mesh,
    flow_equation: flow,
    solute_equation: solute,
  } = checkPart(deckSchema, written, { origin, keyPath: [], warn }).problem;
  const place = origin.at("problem", "mesh", "mesh_file");
  const regions = new DeckRegions(
    checkGeometry(readMesh(origin.resolve(mesh.mesh_file), { place })),
    mesh.regions,
    origin,
  );
  const { bulk, boundary } = regions.inUse();
  if (bulk.length === 0)
    throw new InputError(place, "all regions of the mesh are boundaries", "Name a region without a leading dot");
  const flowPlan = readFlow(flow, { origin, regions, warn }, mesh.global_snap_radius);
  const solutePlan = solute && readSolute(solute, flowPlan.inputs, mesh.global_snap_radius);
  const water = new FlowTranslation(flow, flowPlan.inputs);
  const solutes =
    solutePlan &&
    new SoluteTranslation(
      solute.substances.map(({ name }) => name),
      solutePlan.inputs,
    );
  for (const warning of unwritten(flow, solute)) warn(warning);
  const files = [flowPlan, solutePlan].flatMap((plan) =>
    plan ? [plan.stream.file, plan.balance.file, plan.observation?.file ?? [], plan.stepLog ?? []].flat() : [],
  );
  const twice = files.find((file, k) => files.indexOf(file) < k);
  if (twice) throw new InputError(origin.at("problem"), `two outputs go to "${twice}"`, "Give each a file of its own");
  // A side belongs to the last entry that selects it, so the one that selects all comes first.
  const selections = boundary.map(
    (name) => [name, name === IMPLICIT_BOUNDARY ? { where: "true" } : { region: name }] as const,
  );
  selections.sort(([, one], [, other]) => Number("region" in one) - Number("region" in other));
  const input = {
    title: description ?? undefined,
    model: flow.TYPE === "Flow_Richards_LMH" ? "richards" : "darcy",
    scheme: flow.TYPE === "Flow_Darcy_MH" ? "mixed-hybrid" : "lumped",
    meshes: [regions.mesh],
    gravity: flow.gravity,
    coupling: COUPLINGS[flow.mortar_method],
    regions: Object.fromEntries(bulk.map((name) => [name, { ...water.region(name), ...solutes?.region(name) }])),
    boundaries: Object.fromEntries(
      selections.map(([name, sides]) => [name, { ...sides, ...water.boundary(name), ...solutes?.boundary(name) }]),
    ),
    initial: { pressure_head: water.initialPressure(regions.mesh, bulk) },
    solver: { tolerance: TOLERANCE },
    transport: solute && { substances: solute.substances.map(({ name }) => name), method: "explicit" },
  };
  const ofProblem = overrides.filter((other) => !isOfDeck(other) && !other.startsWith(INPUT_FOLDER));
  for (const assignment of ofProblem) {
    if (!/^(solver|coupling|regions|transport\.method)\b/.test(assignment)) {
      const remedy =
        "Set a key of the deck, such as problem.flow_equation.time.end_time, or input_dir, solver, coupling or regions";
      throw new InputError({ file: `--set ${assignment}` }, "a deck has no such key", remedy);
    }
    if (solutePlan && isUnseen(assignment, solutePlan)) {
      const remedy = "Set the deck's own field, under problem.solute_equation";
      throw new InputError({ file: `--set ${assignment}` }, "the solutes of this deck do not take it", remedy);
    }
    applyOverride(input, assignment);
  }
  if (solutePlan?.disperses) {
    const at = origin.at(...SOLUTE, "transport");
    if (input.transport?.method !== "implicit") {
      const remedy = "Add --set transport.method=implicit to solve the same equation by finite volumes";
      throw new InputError(at, "mortise lacks the scheme of !Solute_AdvectionDiffusion_DG", remedy);
    }
    if (input.coupling !== "none")
      throw new InputError(at, "mortise lacks this transport between elements that do not match", "Use a problem file");
    warn(OTHER_SCHEME);
  }
  const parts = {
    flow: flowPlan,
    solute: solutePlan,
    iteration: flow.nonlinear_solver,
    warnings,
  };
  return new Deck(input, origin, parts, [written, ofProblem]);
}
