// The keys that only dual permeability has, by element.

import { InputError } from "../../../core/errors.js";
import type { DualData } from "../../../solvers/physics/dual/stepper.js";
import type { Domain } from "../../domain/domain.js";
import { remembered } from "../../domain/history.js";
import { mayVary, sampleFields } from "../../domain/sample.js";
import type { FieldsByLabel } from "../../domain/sites.js";
import { lookUpPreferential } from "./views.js";

const REQUIRED = ["fraction", "conductivity", "resistance", "interface_area"] as const;

function fieldsOf({ problem, regions }: Domain, key: (typeof REQUIRED)[number]): FieldsByLabel {
  return lookUpPreferential(regions, key).map((found) => found && problem.field(found.value, ...found.keyPath));
}

function refuseIncompleteEntries({ problem, regions, cells }: Domain): void {
  const entries = regions.lookUp("preferential");
  for (const key of REQUIRED) {
    const given = lookUpPreferential(regions, key);
    for (const label of new Set(cells.labels)) {
      const entry = entries[label];
      if (!entry || given[label]) continue;
      const place = problem.origin.at("regions", entry.name, "preferential");
      throw new InputError(place, `it has no ${key}`, `Give all of ${REQUIRED.join(", ")}`);
    }
  }
}

/** w_f; 0 where there is no preferential domain. */
export function preferentialFractions(domain: Domain): Float64Array {
  refuseIncompleteEntries(domain);
  const fields = fieldsOf(domain, "fraction");
  const fractions = sampleFields(domain.cells, fields, "zero or positive", domain.problem.settings.time?.start ?? 0);
  const e = fractions.findIndex((fraction) => fraction >= 1);
  const field = e < 0 ? undefined : fields[domain.cells.labels[e]];
  if (field) throw new InputError(field.place, `the fraction ${fractions[e]} leaves no matrix`, "Give one below 1");
  return fractions;
}

export function stressByElement({ problem, regions, cells }: Domain): DualData["stress"] {
  const byLabel = regions.lookUp("root_uptake").map((found) => {
    const stress = found?.value.stress;
    if (!stress || (stress[0] > stress[1] && stress[1] >= stress[2] && stress[2] > stress[3])) return stress;
    const place = problem.origin.at("regions", found.name, "root_uptake", "stress");
    throw new InputError(place, "the pressure heads do not fall", "List them from the wettest to the driest");
  });
  return Array.from(cells.labels, (label) => byLabel[label]);
}

export type PoreRates = Pick<DualData, "transferCoefficient" | "potentialUptake">;

export function poreHistory(domain: Domain, fractions: Float64Array): (time: number) => PoreRates {
  const [fraction, area, resistance] = (["fraction", "interface_area", "resistance"] as const).map((key) =>
    fieldsOf(domain, key),
  );
  const uptake = domain.regions
    .lookUp("root_uptake")
    .map((found) => found && domain.problem.field(found.value.rate, "regions", found.name, "root_uptake", "rate"));
  return remembered(mayVary([fraction, area, resistance, uptake]), (time) => {
    const changed = sampleFields(domain.cells, fraction, "finite", time).findIndex((now, e) => now !== fractions[e]);
    const field = changed < 0 ? undefined : fraction[domain.cells.labels[changed]];
    if (field) throw new InputError(field.place, "the fraction changes in time", "Let it depend on x, y and z alone");
    const resistances = sampleFields(domain.cells, resistance, "positive", time);
    return {
      transferCoefficient: sampleFields(domain.cells, area, "zero or positive", time).map(
        (tau, e) => tau && tau / resistances[e],
      ),
      potentialUptake: sampleFields(domain.cells, uptake, "zero or positive", time),
    };
  });
}
