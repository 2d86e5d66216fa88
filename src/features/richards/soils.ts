import type { z } from "zod";
import { InputError } from "../../../core/errors.js";
import { Soil } from "../../../solvers/physics/richards/soil.js";
import type { Soils } from "../../../solvers/physics/richards/soil-state.js";
import type { History } from "../../domain/history.js";
import { memoised, remembered } from "../../domain/history.js";
import type { Interior } from "../../domain/interior.js";
import type { Found } from "../../domain/regions.js";
import { mayVary, sampleFields } from "../../domain/sample.js";
import type { soilEntry } from "./keys.js";

/** By label. */
type SoilEntries = readonly (Found<z.output<typeof soilEntry>> | undefined)[];

const PARAMETERS = ["theta_s", "theta_r", "alpha", "n"] as const;

export function soilHistory(interior: Interior): History<Soils> {
  const { problem, regions, cells } = interior;
  const entries = regions.lookUp("soil");
  const fields = PARAMETERS.map((key) =>
    entries.map((soil) => soil && problem.field(soil.value[key], ...soil.keyPath, key)),
  );
  const valuesAt = remembered(mayVary(fields), (time) =>
    fields.map((ofKey) => sampleFields(cells, ofKey, "zero or positive", time)),
  );
  const soilsOf = memoised((values: Float64Array[]) => buildSoils(interior, entries, values));
  return (time) => soilsOf(valuesAt(time));
}

/** Cells of a region that follow each other with the same parameters share their `Soil`. */
function buildSoils({ problem, cells }: Interior, entries: SoilEntries, values: readonly Float64Array[]): Soils {
  const last: { soil: Soil; element: number }[] = [];
  return Array.from(cells.labels, (label, e) => {
    const given = entries[label];
    if (!given) return undefined;
    if (last[label] && values.every((column) => column[e] === column[last[label].element])) return last[label].soil;
    const [saturated, residual, alpha, n] = values.map((column) => column[e]);
    const refuse = (key: string, fault: string, remedy: string): InputError =>
      new InputError(problem.origin.at(...given.keyPath, key), fault, remedy);
    if (saturated === 0 && residual === 0) return undefined;
    if (!(n > 1)) throw refuse("n", `van Genuchten's n is ${n}`, "Give a number above 1");
    if (saturated > 1) throw refuse("theta_s", `the water content is ${saturated}`, "Give a fraction of at most 1");
    if (residual >= saturated) {
      throw refuse("theta_r", `the residual water content ${residual} is not below ${saturated}`, "Lower it");
    }
    const { model, cut_fraction: cut } = given.value;
    last[label] = { soil: new Soil({ model, saturated, residual, alpha, n, cut }), element: e };
    return last[label].soil;
  });
}
