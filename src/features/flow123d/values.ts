// One value of a deck's `input_fields` as a `Field`.

import { InputError, requireChoice } from "../../../core/errors.js";
import type { Field } from "../../problem/fields/field.js";
import { buildField, derivedField, joinComponents } from "../../problem/fields/kinds.js";
import { timeFunction } from "../../problem/fields/table-field.js";
import { type DeckTime, type FieldValue, fieldValue } from "./common-schema.js";
import { depthField } from "./depth.js";
import { elementField } from "./element-field.js";
import { formulaField, type Names } from "./formula/compile.js";
import type { Reading } from "./reading.js";
import { checkPart, isRecord } from "./records.js";
import { sizeOfUnit } from "./units.js";

/** The types of older decks, and what they are now. */
const FORMER_TYPES = new Map<unknown, object>([
  ["FieldElementwise", { TYPE: "FieldFE" }],
  ["FieldInterpolatedP0", { TYPE: "FieldFE", interpolation: "P0_intersection" }],
]);

function unscaled(value: FieldValue, reading: Reading): Field {
  const { origin, clock, keyPath } = reading;
  const place = origin.at(...keyPath);
  if (value.TYPE === "FieldFE") return elementField(value, reading);
  if (value.TYPE === "FieldTimeFunction") {
    const rows = value.time_function.values.map((row) => (Array.isArray(row) ? { t: row[0], value: row[1] } : row));
    const entries = rows.map((row) => [row.value].flat(2));
    if (entries.some(({ length }) => length !== entries[0].length)) {
      throw new InputError(place, "the values of the table differ in size", "Give them all in one form");
    }
    const seconds = (t: DeckTime): number =>
      clock.seconds(typeof t === "number" && value.time_unit !== undefined ? [t, value.time_unit] : t);
    const column = (k: number): [number, number][] => rows.map(({ t }, row) => [seconds(t), entries[row][k]]);
    return joinComponents(
      entries[0].map((_, k) => timeFunction(column(k), "linear", place)),
      place,
    );
  }
  const { choices, names } = reading;
  const withDepth: Names = (name) =>
    names(name) ??
    (name === "d" && value.TYPE === "FieldFormula"
      ? depthField(value.surface_region, value.surface_direction, reading)
      : undefined);
  const parts = [value.value].flat(2).map((entry) => {
    if (choices && value.TYPE === "FieldConstant" && typeof entry === "string") {
      requireChoice(place, entry, choices);
      return buildField(choices.indexOf(entry), origin, keyPath);
    }
    return typeof entry === "number" ? buildField(entry, origin, keyPath) : formulaField(entry, place, withDepth);
  });
  return parts.length === 1 ? parts[0] : joinComponents(parts.flatMap(componentsOf), place);
}

function componentsOf(field: Field): Field[] {
  return Array.from({ length: field.components }, (_, k) =>
    derivedField([field], field.place, (site) => field.at(site, k)),
  );
}

/** The record in today's spelling. A value without a type is a constant. */
function asRecord(written: unknown): Record<string, unknown> {
  if (!isRecord(written)) return { TYPE: "FieldConstant", value: written };
  const { gmsh_file, ...rest } = written;
  if (rest.TYPE === "FieldTimeFunction" && "value" in rest) return { TYPE: rest.TYPE, time_function: rest.value };
  return {
    TYPE: "FieldConstant",
    ...(gmsh_file ? { mesh_data_file: gmsh_file } : {}),
    ...rest,
    ...FORMER_TYPES.get(rest.TYPE),
  };
}

export function readValue(written: unknown, reading: Reading): Field {
  const given = asRecord(written);
  const types = fieldValue.options.map(({ shape }) => shape.TYPE.value);
  if (!types.some((known) => known === given.TYPE))
    throw new InputError(
      reading.origin.at(...reading.keyPath),
      `mortise lacks !${given.TYPE}`,
      `Use !${types.join(", !")}`,
    );
  const value = checkPart(fieldValue, given, reading);
  const field = unscaled(value, reading);
  if (value.unit === undefined) return field;
  const size = sizeOfUnit(value.unit, field.place);
  return derivedField([field], field.place, (site, k) => size * field.at(site, k), field.components);
}

export function requireScalar(field: Field): Field {
  if (field.components === 1) return field;
  throw new InputError(field.place, `it has ${field.components} components`, "Give a scalar");
}

/** By the number of entries: which of them go where in the rows of a tensor; −1 for zero. */
const TENSOR_FORMS: Readonly<Record<number, readonly number[]>> = {
  1: [0, -1, -1, -1, 0, -1, -1, -1, 0],
  3: [0, -1, -1, -1, 1, -1, -1, -1, 2],
  6: [0, 1, 2, 1, 3, 4, 2, 4, 5],
  9: [0, 1, 2, 3, 4, 5, 6, 7, 8],
};

/** All nine entries, by rows. */
export function asTensor(field: Field): Field {
  const form = TENSOR_FORMS[field.components];
  if (!form) throw new InputError(field.place, `a tensor cannot have ${field.components} entries`, "Give 1, 3, 6 or 9");
  return derivedField([field], field.place, (site, k = 0) => (form[k] < 0 ? 0 : field.at(site, form[k])), 9);
}

/** One of `count` substances. The list of their values may also stand under the keys of a record, or be one array. */
export function readForSubstance(
  written: unknown,
  reading: Reading,
  index: number,
  count: number,
  isTensor: boolean,
): Field {
  const pick = <Item>(list: readonly Item[]): Item => {
    if (list.length === 1 || list.length === count) return list[index % list.length];
    const fault = `it has ${list.length} values for ${count} substances`;
    throw new InputError(reading.origin.at(...reading.keyPath), fault, "Give one for all, or one for each");
  };
  if (Array.isArray(written))
    return readValue(pick(written), { ...reading, keyPath: [...reading.keyPath, index % written.length] });
  const entries = Object.entries(asRecord(written)).map(([key, value]) => [
    key,
    Array.isArray(value) && !["time_function", "read_time_shift", "surface_direction"].includes(key)
      ? pick(value)
      : value,
  ]);
  const field = readValue(Object.fromEntries(entries), reading);
  return isTensor ? field : pick(componentsOf(field));
}
