// The fields of a result under Flow123d's names.

import { gather } from "../../../core/arrays.js";
import { type Elements, SIDES } from "../../../meshes/elements.js";
import { regionOf } from "../../../meshes/mesh.js";
import { RichardsStepper } from "../../../solvers/physics/richards/stepper.js";
import { atElement } from "../../domain/meshes/element-sites.js";
import { newSite } from "../../problem/fields/field.js";
import type { Flow } from "../flow/flow.js";
import type { SimplexScheme } from "../simplex/scheme.js";
import type { FieldSource } from "./equation-output.js";
import type { InputFields } from "./input-fields.js";
import type { Probe } from "./observation.js";
import type { DeckReactions } from "./reactions.js";

type Probes = readonly Probe[] | undefined;

function atProbes(values: Float64Array, probes: Probes, width = 1): Float64Array {
  return probes
    ? gather(
        values,
        Uint32Array.from(probes, ({ element }) => element),
        width,
      )
    : values;
}

/** By element or probe; none if the equation has no such field in the bulk, and `key` does not describe the mesh. */
export function inputValues(
  elements: Elements,
  inputs: InputFields,
  key: string,
  time: number,
  probes?: Probes,
  substance = 0,
): Float64Array | undefined {
  const { mesh, dim, cell } = elements;
  const count = probes?.length ?? elements.count;
  if (key === "subdomain") return new Float64Array(count);
  if (key === "region_id")
    return atProbes(
      Float64Array.from(dim, (_, e) => regionOf(mesh, dim[e], cell[e]).id),
      probes,
    );
  if (!inputs.has(key) || key.startsWith("bc_")) return undefined;
  const field = inputs.inBulk(key, substance);
  const width = field.components;
  const values = new Float64Array(width * count);
  const site = newSite(time);
  for (let i = 0; i < count; i++) {
    atElement(elements, probes?.[i].element ?? i, site);
    if (probes) [site.x, site.y, site.z] = probes[i].point;
    for (let k = 0; k < width; k++) values[width * i + k] = field.at(site, k);
  }
  return values;
}

/** Σ u_i (x − x_i) / (d |T| δ): from the centroid on, it grows with the net outflow. */
function velocityAt({ stepper }: SimplexScheme, atCentres: Float64Array, probes: readonly Probe[]): Float64Array {
  const { elements, materials } = stepper.step.data.model;
  const values = probes.flatMap(({ element: e, dim, point }) => {
    const outflow = stepper.flow.outflow.subarray(SIDES * e, SIDES * e + dim + 1).reduce((sum, rate) => sum + rate);
    const slope = outflow / (dim * elements.measure[e] * materials.crossSection[e]);
    const { x, y, z } = atElement(elements, e, newSite());
    return [x, y, z].map((centre, k) => atCentres[3 * e + k] + slope * (point[k] - centre));
  });
  return Float64Array.from(values);
}

/** The linear function through the water contents at the centres of the sides. */
function contentAt({ soil, heads, step }: RichardsStepper, { element: e, dim, weights }: Probe): number {
  const { model, cellData, elevation } = step.data;
  return weights.reduce((sum, weight, i) => {
    const t = model.traces.ofSide[SIDES * e + i];
    const content = soil.content[SIDES * e + i] + cellData.storativity[e] * (heads[t] - elevation()[t]);
    return sum + (1 - dim * weight) * content;
  }, 0);
}

export function flowSource(flow: Flow<SimplexScheme>, inputs: InputFields): FieldSource {
  const { scheme, progress } = flow;
  const { data } = scheme.stepper.step;
  const richards = scheme.stepper instanceof RichardsStepper ? scheme.stepper : undefined;
  let fields: ReturnType<typeof flow.fields> | undefined;
  const own = (name: string): Float64Array => {
    fields ??= flow.fields();
    return fields[name];
  };
  const valuesOf = (name: string, probes: Probes): Float64Array | undefined => {
    if (name === "pressure_p0") return atProbes(own("pressure_head"), probes);
    if (name === "piezo_head_p0") return atProbes(own("head"), probes);
    if (name === "velocity_p0") return probes ? velocityAt(scheme, own("velocity"), probes) : own("velocity");
    if (richards && name === "conductivity_richards")
      return valuesOf("conductivity", probes)?.map((k, i) => k * richards.soil.relativeOf(probes?.[i].element ?? i));
    if (richards && name === "water_content") {
      if (probes) return Float64Array.from(probes, (probe) => contentAt(richards, probe));
      return data.cellData.volume.map((volume, e) => scheme.stored(e) / volume);
    }
    return inputValues(data.model.elements, inputs, name, progress.dataTime, probes);
  };
  return (name, probes) => {
    const values = valuesOf(name, probes);
    return values && { [name]: values };
  };
}

/** The fields of transport come first, and then those of each reaction term. */
export function soluteSource(
  substances: readonly { readonly name: string }[],
  { phases, terms }: DeckReactions,
  inputs: InputFields,
  elements: Elements,
  time: number,
): FieldSource {
  const owners = [{ inputs }, ...terms.filter((term) => term.kind !== "linear")];
  return (name, probes) => {
    const named = (k: number, values: Float64Array): [string, Float64Array] => [
      `${substances[k].name}_${name}`,
      values,
    ];
    const phase = phases.get(name);
    if (phase) return Object.fromEntries(phase.map((values, k) => named(k, atProbes(values, probes))));
    const owner = owners.find((one) => one.inputs.has(name)) ?? owners[0];
    const valuesOf = (k: number): Float64Array | undefined =>
      inputValues(elements, owner.inputs, name, time, probes, k);
    const first = valuesOf(0);
    if (!first || !owner.inputs.isBySubstance(name)) return first && { [name]: first };
    const numbers = "sorbing" in owner ? owner.sorbing : [...substances.keys()];
    return Object.fromEntries(numbers.map((number, k) => named(number, valuesOf(k) ?? first)));
  };
}
