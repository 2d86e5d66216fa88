// The ways to write a value in a problem, and how each becomes a `Field`.
import { z } from "zod";
import { InputError, type Place } from "../../../core/errors.js";
import { formulaWithDepth } from "../ground.js";
import type { KeyPath, Origin } from "../origin.js";
import type { Field, FieldContext, Site } from "./field.js";
import { fileField, fileFieldKeys } from "./file-field.js";
import { maternField, maternFieldKeys } from "./matern-field.js";
import { tableField, tableFieldKeys } from "./table-field.js";

const numberOrFormula = z.union([z.number(), z.string()]);
const isField = (value: unknown): value is Field =>
  !Array.isArray(value) && typeof (value as Field)?.at === "function" && typeof value === "object";

/** A number, a formula or a source of values. Programs may also pass a function of the site, or a `Field`. */
export const scalar = z.union([
  numberOrFormula,
  z.custom<(site: Site) => number>((value) => typeof value === "function"),
  z.custom<Field>(isField),
  fileFieldKeys,
  tableFieldKeys,
  maternFieldKeys,
]);

/** Also a diagonal, the six entries xx, yy, zz, xy, yz, xz, or a matrix by rows. */
export const tensor = z.union([scalar, z.array(z.union([numberOrFormula, z.array(numberOrFormula)]))]);

export type FieldEntry = z.output<typeof tensor>;

export function buildField(entry: FieldEntry, origin: Origin, keyPath: KeyPath, context: FieldContext = {}): Field {
  const place = origin.at(...keyPath);
  if (typeof entry === "number") return { place, components: 1, variesInTime: false, isUniform: true, at: () => entry };
  if (typeof entry === "function") return { place, components: 1, variesInTime: true, isFormula: true, at: entry };
  if (typeof entry === "string") {
    const { evaluate, reads } = formulaWithDepth(entry, ["x", "y", "z", "t"], place, () => context.ground?.());
    const isUniform = [...reads].every((variable) => variable === "t");
    return { place, components: 1, variesInTime: reads.has("t"), isUniform, isFormula: true, at: evaluate };
  }
  if (isField(entry)) return entry;
  if (Array.isArray(entry)) {
    if (entry.some(Array.isArray) && !entry.every((row) => Array.isArray(row) && row.length === entry.length)) {
      throw new InputError(place, "the matrix is not square", "Give 2 rows of 2 entries, or 3 of 3");
    }
    return joinComponents(
      entry.flat().map((part) => buildField(part, origin, keyPath, context)),
      place,
    );
  }
  if ("table" in entry) return tableField(entry, place, origin, context);
  if ("matern" in entry) return maternField(entry, place);
  return fileField(entry, place, origin);
}

export function joinComponents(parts: readonly Field[], place: Place): Field {
  return derivedField(parts, place, (site, component = 0) => parts[component].at(site), parts.length);
}

/** A field whose values follow from those of `parts` alone. */
export function derivedField(parts: readonly Field[], place: Place, at: Field["at"], components = 1): Field {
  return {
    place,
    components,
    variesInTime: parts.some((part) => part.variesInTime),
    isUniform: parts.every((part) => part.isUniform),
    breaks: parts.flatMap((part) => part.breaks ?? []),
    at,
  };
}
