// A deck's fields under the keys of a problem file.

import { InputError, suggest } from "../../../core/errors.js";
import { centroidOf } from "../../../meshes/measure.js";
import { type Mesh, regionOf, simplices } from "../../../meshes/mesh.js";
import type { Field, Site } from "../../problem/fields/field.js";
import { derivedField } from "../../problem/fields/kinds.js";
import type { Change, InputFields } from "./input-fields.js";
import { raised } from "./input-fields.js";
import type { FlowEquation } from "./schema.js";
import { asTensor } from "./values.js";

type Entry = Record<string, unknown>;

const BOUNDARY_TYPES = ["none", "dirichlet", "total_flux", "seepage", "river"];

export class FlowTranslation {
  constructor(
    private readonly equation: FlowEquation,
    private readonly inputs: InputFields,
  ) {}

  region(name: string): Entry {
    const given = (key: string): Field | undefined =>
      this.inputs.changesOf(name, key).length > 0 ? this.inputs.field(name, key) : undefined;
    const [scalar, anisotropy] = [this.inputs.field(name, "conductivity"), this.inputs.field(name, "anisotropy")];
    const shape = anisotropy.components === 1 ? anisotropy : asTensor(anisotropy);
    const place = (given("conductivity") ?? shape).place;
    const leakance = given("water_source_sigma");
    return {
      conductivity: derivedField(
        [scalar, shape],
        place,
        (site, k) => scalar.at(site) * shape.at(site, k),
        shape.components,
      ),
      cross_section: given("cross_section"),
      exchange_factor: given("sigma"),
      source: given("water_source_density"),
      storativity: given("storativity"),
      ...(leakance && { leakance, leakage_pressure_head: this.inputs.field(name, "water_source_ref_pressure") }),
      ...(this.equation.TYPE === "Flow_Richards_LMH" && { soil: this.soil(name) }),
    };
  }

  boundary(name: string): Entry {
    const changes = this.inputs.changesOf(name, "bc_type");
    return { changes: changes.map((change) => ({ time: change.time, ...this.condition(name, change) })) };
  }

  /** The pressure at the centroid of the asking cell, wherever in it the site lies. */
  initialPressure(mesh: Mesh, bulk: readonly string[]): Field {
    const fields = new Map(bulk.map((name) => [name, this.inputs.field(name, "init_pressure")]));
    const centre = new Float64Array(3);
    const at = (site: Site): number => {
      centroidOf(simplices(mesh, site.dim), site.cell, centre);
      return (
        fields
          .get(regionOf(mesh, site.dim, site.cell).name)
          ?.at({ ...site, x: centre[0], y: centre[1], z: centre[2] }) ?? 0
      );
    };
    return { place: this.inputs.field(bulk[0], "init_pressure").place, components: 1, variesInTime: false, at };
  }

  private soil(name: string): Entry {
    const { model_type = "van_genuchten", cut_fraction = 0.999 } = this.equation.soil_model ?? {};
    return {
      model: model_type.replace("_", "-"),
      cut_fraction,
      theta_s: this.inputs.field(name, "water_content_saturated"),
      theta_r: this.inputs.field(name, "water_content_residual"),
      alpha: this.inputs.field(name, "genuchten_p_head_scale"),
      n: this.inputs.field(name, "genuchten_n_exponent"),
    };
  }

  private condition(name: string, { written, keyPath }: Change): Entry {
    const { TYPE = "FieldConstant", value = written } = (written ?? {}) as { TYPE?: string; value?: unknown };
    if (TYPE !== "FieldConstant") {
      const remedy = "Give each region one type; !From_Elements makes more regions";
      throw new InputError(this.inputs.context.origin.at(...keyPath), `mortise lacks a bc_type by !${TYPE}`, remedy);
    }
    const type = `${value}`;
    if (!BOUNDARY_TYPES.includes(type)) {
      throw new InputError(
        this.inputs.context.origin.at(...keyPath),
        `"${type}" is not a known choice`,
        suggest(type, BOUNDARY_TYPES),
      );
    }
    if (type === "none") return {};
    const [pressure, inflow, coefficient, limit] = [
      "bc_pressure",
      "bc_flux",
      "bc_robin_sigma",
      "bc_switch_pressure",
    ].map((key) => this.inputs.field(name, key));
    if (type === "dirichlet") return { pressure_head: pressure };
    if (type === "seepage") return { inflow, seepage: { pressure_head: limit } };
    const leak = { pressure_head: pressure, coefficient };
    return type === "river"
      ? { inflow, river: { ...leak, bottom: raised(limit, this.equation.gravity, 1) } }
      : { inflow, robin: leak };
  }
}

export class SoluteTranslation {
  constructor(
    private readonly substances: readonly string[],
    private readonly inputs: InputFields,
  ) {}

  region(name: string): Entry {
    return {
      porosity: this.inputs.field(name, "porosity"),
      initial_concentration: this.bySubstance(name, "init_conc"),
      solute_source: this.bySubstance(name, "sources_density"),
      solute_transfer: this.bySubstance(name, "sources_sigma"),
      transfer_concentration: this.bySubstance(name, "sources_conc"),
    };
  }

  boundary(name: string): Entry {
    return { inflow_concentration: this.bySubstance(name, "bc_conc") };
  }

  private bySubstance(region: string, key: string): Entry {
    return Object.fromEntries(this.substances.map((name, k) => [name, this.inputs.field(region, key, k)]));
  }
}
