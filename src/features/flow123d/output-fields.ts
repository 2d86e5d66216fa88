// The fields of a result under Flow123d's names.

import type { Elements } from "../../../meshes/elements.js";
import { regionOf } from "../../../meshes/mesh.js";
import { RichardsStepper } from "../../../solvers/physics/richards/stepper.js";
import { atElement } from "../../domain/meshes/element-sites.js";
import { type Field, newSite } from "../../problem/fields/field.js";
import type { Flow } from "../flow/flow.js";
import type { SimplexScheme } from "../simplex/scheme.js";
import type { Transport } from "../transport/transport.js";
import type { DeckEquation } from "./deck.js";
import type { FieldSource } from "./equation-output.js";
import { asTensor } from "./values.js";

/** By element; none if the equation has no such input field, or `key` is none of the two that describe the mesh. */
export function inputValues(
  elements: Elements,
  equation: DeckEquation,
  key: string,
  time: number,
  substance = 0,
): Float64Array | undefined {
  const { mesh, dim, cell, count } = elements;
  if (key === "subdomain") return new Float64Array(count);
  if (key === "region_id") return Float64Array.from(dim, (_, e) => regionOf(mesh, dim[e], cell[e]).id);
  const width = key === "anisotropy" ? 9 : 1;
  const values = new Float64Array(width * count);
  const fields = new Map<string, Field>();
  const site = newSite(time);
  for (let e = 0; e < count; e++) {
    const { name } = regionOf(mesh, dim[e], cell[e]);
    if (!fields.has(name)) {
      const given = equation.input(name, key, substance);
      if (!given) return undefined;
      fields.set(name, width === 1 ? given : asTensor(given));
    }
    atElement(elements, e, site);
    for (let k = 0; k < width; k++) values[width * e + k] = (fields.get(name) as Field).at(site, k);
  }
  return values;
}

/** `own` are the fields of mortise's result. */
export function flowSource(
  flow: Flow<SimplexScheme>,
  equation: DeckEquation,
  own: Readonly<Record<string, Float64Array>>,
): FieldSource {
  const { scheme, progress } = flow;
  const { data } = scheme.stepper.step;
  const soil = scheme.stepper instanceof RichardsStepper ? scheme.stepper.soil : undefined;
  const input = (key: string): Float64Array | undefined =>
    inputValues(data.model.elements, equation, key, progress.dataTime);
  const computed = new Map<string, () => Float64Array | undefined>([
    ["pressure_p0", () => own.pressure_head],
    ["piezo_head_p0", () => own.head],
    ["velocity_p0", () => own.velocity],
    ["conductivity_richards", () => soil && input("conductivity")?.map((k, e) => k * soil.relativeOf(e))],
    ["water_content", () => soil && data.cellData.volume.map((volume, e) => scheme.stored(e) / volume)],
  ]);
  return (name) => {
    const values = computed.get(name)?.() ?? input(name);
    return values && { [name]: values };
  };
}

export function soluteSource(
  { substances }: Transport,
  equation: DeckEquation,
  elements: Elements,
  time: number,
): FieldSource {
  return (name) => {
    const shared = inputValues(elements, equation, name, time);
    if (name !== "conc" && !/^(init|sources)_/.test(name)) return shared && { [name]: shared };
    if (name !== "conc" && !shared) return undefined;
    const valuesOf = (k: number): Float64Array =>
      inputValues(elements, equation, name, time, k) ?? substances[k].solute.concentration;
    return Object.fromEntries(substances.map((substance, k) => [`${substance.name}_${name}`, valuesOf(k)]));
  };
}
