// The keys of transport as values by cell and by boundary side.

import { InputError, suggest } from "../../../core/errors.js";
import type { SoluteData } from "../../../solvers/physics/transport/solute.js";
import type { Domain } from "../../domain/domain.js";
import { remembered } from "../../domain/history.js";
import { mayVary, sampleFields, sampleKey } from "../../domain/sample.js";
import type { FieldsByLabel } from "../../domain/sites.js";
import { type Bound, scalarAt } from "../../problem/fields/evaluate.js";
import { type Field, newSite } from "../../problem/fields/field.js";
import { scalar } from "../../problem/fields/kinds.js";
import type { KeyPath } from "../../problem/origin.js";
import type { Problem } from "../../problem/problem.js";
import type { RegionEntry } from "../../problem/settings.js";

type BySubstance = RegionEntry["diffusion"];

const SOURCE_KEYS = ["solute_source", "solute_transfer", "transfer_concentration", "source_concentration"] as const;
const SORPTION_KEYS = ["retardation", "distribution_coefficient"] as const;
const MATRIX_KEYS = ["matrix_diffusion", "matrix_retardation", "matrix_initial_concentration"] as const;
const KEYS = [...SOURCE_KEYS, ...SORPTION_KEYS, ...MATRIX_KEYS, "diffusion", "initial_concentration"] as const;
type Key = (typeof KEYS)[number];

function fieldFor(problem: Problem, substance: string, entry: BySubstance, ...keyPath: KeyPath): Field | undefined {
  if (entry === undefined) return undefined;
  if (scalar.safeParse(entry).success) return problem.field(entry as number, ...keyPath);
  const known = problem.settings.transport?.substances ?? [];
  const unknown = Object.keys(entry).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new InputError(
      problem.origin.at(...keyPath, unknown),
      `"${unknown}" is no substance`,
      suggest(unknown, known),
    );
  }
  const value = Object.entries(entry).find(([name]) => name === substance)?.[1];
  return value === undefined ? undefined : problem.field(value, ...keyPath, substance);
}

export function fieldsBySubstance({ problem, regions }: Domain, name: string, key: keyof RegionEntry): FieldsByLabel {
  return regions.entriesOf.map((names) =>
    names
      .map((entry) =>
        fieldFor(problem, name, problem.settings.regions[entry][key] as BySubstance, "regions", entry, key),
      )
      .findLast(Boolean),
  );
}

export class SoluteHistory {
  /** The sources are per volume here. */
  readonly dataAt: (time: number) => SoluteData;
  readonly diffusionAt: (time: number) => readonly [Float64Array];
  readonly diffuses: boolean;
  readonly fields: Readonly<Record<Key, FieldsByLabel>>;
  private readonly onBoundaries: readonly { field: Field | undefined; isHeld: boolean }[];

  constructor(
    private readonly domain: Domain,
    readonly name: string,
  ) {
    const { problem } = domain;
    this.fields = Object.fromEntries(KEYS.map((key) => [key, fieldsBySubstance(domain, name, key)])) as Record<
      Key,
      FieldsByLabel
    >;
    this.onBoundaries = domain.boundaries.map((boundary) => {
      const [held, carried] = (["concentration", "inflow_concentration"] as const).map((key) =>
        fieldFor(problem, name, problem.settings.boundaries[boundary.name][key], "boundaries", boundary.name, key),
      );
      if (held && carried) {
        const fault = `it gives "${name}" both a concentration and an inflow_concentration`;
        throw new InputError(problem.origin.at("boundaries", boundary.name), fault, "Keep one of them");
      }
      return { field: held ?? carried, isHeld: held !== undefined };
    });
    const inBulk = remembered(mayVary(SOURCE_KEYS.map((key) => this.fields[key])), (time) => this.sourcesAt(time));
    const onSides = remembered(mayVary([this.onBoundaries.map(({ field }) => field)]), (time) => this.sidesAt(time));
    this.dataAt = (time) => ({ ...inBulk(time), ...onSides(time) });
    this.diffuses = this.fields.diffusion.some(Boolean);
    this.diffusionAt = remembered(
      mayVary([this.fields.diffusion]),
      (time) => [this.values("diffusion", time, "zero or positive")] as const,
    );
  }

  values(key: Key, time: number, bound: Bound = "finite"): Float64Array {
    return sampleFields(this.domain.cells, this.fields[key], bound, time);
  }

  /** By cell: the volume of water that would hold what the solid sorbs, per volume. `content` is that of water. */
  sorption(content: Float64Array, time: number): Float64Array | undefined {
    const { domain, fields } = this;
    const { retardation, distribution_coefficient: coefficients } = fields;
    if (!retardation.some(Boolean) && !coefficients.some(Boolean)) return undefined;
    const varying = [...retardation, ...coefficients, ...domain.regions.fields("bulk_density")].find(
      (field) => field?.variesInTime,
    );
    if (varying) throw new InputError(varying.place, "sorption that varies in time would make solute", "Remove t");
    const factor = this.values("retardation", time, "positive");
    const density = sampleKey(domain, "bulk_density", NaN, "zero or positive", time);
    return this.values("distribution_coefficient", time, "zero or positive").map((coefficient, cell) => {
      const [byFactor, byCoefficient] = SORPTION_KEYS.map((key) => fields[key][domain.cells.labels[cell]]);
      if (!byCoefficient) return byFactor ? (factor[cell] - 1) * content[cell] : 0;
      if (byFactor) {
        const fault = `"${this.name}" has both a retardation and a distribution_coefficient`;
        throw new InputError(byCoefficient.place, fault, "Keep one of them");
      }
      if (Number.isNaN(density[cell]))
        throw new InputError(byCoefficient.place, "the region has no bulk_density", "Add it, or give retardation");
      return coefficient * density[cell];
    });
  }

  private sourcesAt(time: number): Pick<SoluteData, "supply" | "uptake" | "sourceConcentration"> {
    const uptake = this.values("solute_transfer", time, "zero or positive");
    const target = this.values("transfer_concentration", time);
    const supply = this.values("solute_source", time).map((density, e) => density + uptake[e] * target[e]);
    return { supply, uptake, sourceConcentration: this.values("source_concentration", time) };
  }

  private sidesAt(time: number): Pick<SoluteData, "boundary" | "isHeld"> {
    const { boundaries, sides } = this.domain;
    const [boundary, isHeld] = [new Float64Array(sides.count), new Uint8Array(sides.count)];
    const site = newSite(time);
    boundaries.forEach(({ first, end }, b) => {
      const { field } = this.onBoundaries[b];
      isHeld.fill(Number(this.onBoundaries[b].isHeld), first, end);
      for (let k = first; field && k < end; k++) boundary[k] = scalarAt(field, sides.at(k, site));
    });
    return { boundary, isHeld };
  }
}
