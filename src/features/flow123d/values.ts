// One value of a deck's `input_fields` as a `Field`.

import { InputError, type Place } from "../../../core/errors.js";
import { check } from "../../problem/check.js";
import type { Field } from "../../problem/fields/field.js";
import { buildField, derivedField, joinComponents } from "../../problem/fields/kinds.js";
import { timeFunction } from "../../problem/fields/table-field.js";
import { type KeyPath, Origin } from "../../problem/origin.js";
import { elementField } from "./element-field.js";
import { translateFormula } from "./python-formula.js";
import type { Reading } from "./reading.js";
import { type DeckTime, type FieldValue, fieldValue } from "./schema.js";
import { sizeOfUnit } from "./units.js";

/** Errors of a check on a part of the deck name the keys from its top. */
class InnerOrigin extends Origin {
  constructor(private readonly reading: Reading) {
    super(reading.origin.file);
  }

  override at(...keys: KeyPath): Place {
    return this.reading.origin.at(...this.reading.keyPath, ...keys);
  }
}

function unscaled(value: FieldValue, reading: Reading): Field {
  const { origin, clock, keyPath } = reading;
  const place = origin.at(...keyPath);
  if (value.TYPE === "FieldFE") return elementField(value, reading);
  if (value.TYPE === "FieldTimeFunction") {
    const rows = value.time_function.map((row) => (Array.isArray(row) ? { t: row[0], value: row[1] } : row));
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
  const entries = [value.value]
    .flat(2)
    .flatMap((entry): (number | string)[] => (typeof entry === "number" ? [entry] : translateFormula(entry, place)));
  return joinComponents(
    entries.map((entry) => buildField(entry, origin, keyPath)),
    place,
  );
}

/** A value without a type is a constant. */
export function readValue(written: unknown, reading: Reading): Field {
  const isRecord = typeof written === "object" && written !== null && !Array.isArray(written);
  const type = (written as { TYPE?: unknown } | null)?.TYPE;
  const types = fieldValue.options.map(({ shape }) => shape.TYPE.value);
  if (type !== undefined && !types.some((known) => known === type)) {
    throw new InputError(reading.origin.at(...reading.keyPath), `mortise has no !${type}`, `Use !${types.join(", !")}`);
  }
  const value = check(
    fieldValue,
    { TYPE: "FieldConstant", ...(isRecord ? written : { value: written }) },
    new InnerOrigin(reading),
  );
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

/** One of `count` substances: a list has a value for each, and so has a value with that many components. */
export function readForSubstance(written: unknown, reading: Reading, index: number, count: number): Field {
  const isList = Array.isArray(written);
  const field = isList ? undefined : readValue(written, reading);
  const given = field ? field.components : (written as unknown[]).length;
  if (given !== 1 && given !== count) {
    const fault = `it has ${given} values for ${count} substances`;
    throw new InputError(reading.origin.at(...reading.keyPath), fault, "Give one for all, or one for each");
  }
  const k = given === 1 ? 0 : index;
  if (field) return derivedField([field], field.place, (site) => field.at(site, k));
  return requireScalar(readValue((written as unknown[])[k], { ...reading, keyPath: [...reading.keyPath, k] }));
}
