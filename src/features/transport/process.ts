import { InputError } from "../../../core/errors.js";
import { justAfter, justBefore } from "../../../core/timeline.js";
import { keysMayVary } from "../../domain/sample.js";
import type { Problem } from "../../problem/problem.js";
import type { Settings } from "../../problem/settings.js";
import type { Parts } from "../feature.js";
import type { Flow, Process } from "../flow/flow.js";
import { SoluteTables } from "./tables.js";
import { Transport } from "./transport.js";

/** The fields of every result, whose names no substance may take. */
// biome-ignore format: a list
const FIELD_NAMES = [
  "head", "head_gradient", "pressure_head", "velocity", "region", "cross_section", "water_content", "relative_conductivity",
];
const OF_DUAL = ["transfer", "root_uptake"];
const OF_COMPARTMENTS = ["perfusion", "compartment"];

type Entry = NonNullable<Settings["transport"]>;

function checkSettings({ settings, origin }: Problem, { method, upwinding, substances }: Entry): void {
  if (!settings.time)
    throw new InputError(origin.at("transport"), "transport has no time", "Add time: {end: …, step: …}");
  if (method === "explicit" && upwinding < 1)
    throw new InputError(
      origin.at("transport", "upwinding"),
      "explicit steps need full upwinding",
      "Use method: implicit",
    );
  const taken = [
    ...FIELD_NAMES,
    ...(settings.model === "dual-permeability" ? OF_DUAL : settings.grid ? OF_COMPARTMENTS : []),
  ];
  substances.forEach((name, k) => {
    if (!taken.includes(name) && substances.indexOf(name) === k) return;
    throw new InputError(origin.at("transport", "substances", k), `the name "${name}" is taken`, "Choose another");
  });
}

function transportProcess(flow: Flow): Process {
  const { problem, context } = flow.run;
  if (keysMayVary(flow.domain, ["porosity", "cross_section"])) {
    const fault = "a porosity or cross_section that varies in time would make solute";
    throw new InputError(problem.origin.at("regions"), fault, "Let the pores follow the head through storativity");
  }
  const transport = new Transport(flow, problem.settings.transport as Entry, true);
  const tables = new SoluteTables(context.recorder);
  return {
    state: { ...transport.state, tables: tables.state },
    start: (time) => transport.start(justAfter(time)),
    step({ from, to }) {
      context.clock.time("solve", () => transport.advance(justBefore(to, from), to - from));
      const { cells, outflow } = transport.carrier();
      const { boundaryCount, ofSide } = flow.ledger.accounts;
      for (const { name, solute } of transport.substances) {
        const carried = new Float64Array(boundaryCount);
        for (let k = 0; k < cells.length; k++)
          carried[ofSide[k]] += Math.max(0, outflow[k]) * solute.concentration[cells[k]];
        tables.addBreakthrough(to, name, flow.ledger, carried);
      }
    },
    watched: () =>
      transport.substances.map(({ name, solute }) => ({
        name: `the concentration of ${name}`,
        values: solute.concentration,
        isEuler: problem.settings.transport?.method !== "explicit",
      })),
    observed: () => ({
      fields: Object.fromEntries(transport.substances.map(({ name, solute }) => [name, solute.concentration])),
      weights: transport.water.volume,
    }),
    output(time) {
      for (const one of transport.substances) tables.addBalance(time, one.name, one.ledger, transport.stored(one));
      const fields = transport.substances.map(({ name, solute }) => [name, solute.concentration.slice()]);
      return {
        fields: { ...transport.retention?.fields(), ...Object.fromEntries(fields) },
        weights: transport.water.volume,
      };
    },
    summary: () => ({ transport: transport.describe() }),
  };
}

export const transportParts: Parts = {
  prepare(run) {
    checkSettings(run.problem, run.problem.settings.transport as Entry);
    run.needsExactFluxes = true;
    run.followsWater ||= run.problem.settings.model === "darcy"; // Stored runs in soils have uncut cells.
  },
  process: transportProcess,
};
