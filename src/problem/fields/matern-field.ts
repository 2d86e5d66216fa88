import { z } from "zod";
import { InputError, type Place } from "../../../core/errors.js";
import { keys } from "../check.js";
import type { Field } from "./field.js";
import { sampleMatern } from "./matern.js";

const corner = z.array(z.number()).min(1).max(3);
const positive = z.number().positive();

export const maternFieldKeys = keys({
  matern: keys({
    min: corner.describe(
      "The low corner of a box of one to three axes that covers the region. The field is constant along the other axes [L]",
    ),
    max: corner.describe("Its high corner [L]"),
    length: z.union([positive, z.array(positive)]).describe("The correlation length λ, or one for each axis [L]"),
    smoothness: z
      .number()
      .min(0.05)
      .max(100)
      .default(0.5)
      .describe("ν, from 0.05 to 100; 0.5 gives the correlation exp(−√2 r / λ) [-]"),
    geometric_mean: positive.default(1).describe("The field's median [that of the value]"),
    log10_variance: z.number().nonnegative().optional().describe("The variance of the decimal logarithm [-]"),
    ln_variance: z.number().nonnegative().optional().describe("Or that of the natural logarithm [-]"),
    seed: z.int32().default(1).describe("Selects the realisation"),
    cells: z
      .array(z.int().positive())
      .optional()
      .describe(
        "The field is constant on each of these cells of the box. By default 16 to a length, and at most 1024 an axis in 2D and 64 in 3D",
      ),
  }).describe("A seeded log-normal random field"),
});

export type MaternEntry = z.output<typeof maternFieldKeys>;

const CELLS_A_LENGTH = 16;
/** By the number of axes. */
const MAX_DEFAULT_CELLS = [0, 1 << 16, 1024, 64];
/** How far outside the box a point may lie, over the size of the box. */
const REACH = 1e-6;

function deviationOf({ log10_variance, ln_variance }: MaternEntry["matern"], place: Place): number {
  if ((log10_variance === undefined) === (ln_variance === undefined)) {
    throw new InputError(place, "it needs exactly one variance", "Give either log10_variance or ln_variance");
  }
  return ln_variance === undefined ? Math.LN10 * Math.sqrt(log10_variance ?? 0) : Math.sqrt(ln_variance);
}

/** Along the axes that the box does not have, the field is constant. */
export function maternField({ matern }: MaternEntry, place: Place): Field {
  const { min, max, length, smoothness, seed, geometric_mean: mean } = matern;
  const lengths = typeof length === "number" ? min.map(() => length) : length;
  if ([max, lengths, matern.cells ?? min].some((list) => list.length !== min.length)) {
    throw new InputError(place, "min, max, length and cells differ in their axes", "Give each one entry for each axis");
  }
  const sizes = min.map((low, axis) => max[axis] - low);
  if (!sizes.every((size) => size > 0)) throw new InputError(place, "the box is empty", "Make max greater than min");
  const resolving = (size: number, axis: number): number =>
    Math.min(MAX_DEFAULT_CELLS[min.length], Math.ceil((CELLS_A_LENGTH * size) / lengths[axis]));
  const cells = matern.cells ?? sizes.map(resolving);
  const steps = sizes.map((size, axis) => size / cells[axis] / lengths[axis]);
  const deviation = deviationOf(matern, place);
  const values = sampleMatern({ cells, steps, smoothness, seed }, place).map((g) => mean * Math.exp(deviation * g));
  return {
    place,
    components: 1,
    variesInTime: false,
    at({ x, y, z }) {
      let index = 0;
      for (let axis = min.length - 1; axis >= 0; axis--) {
        const share = ((axis === 0 ? x : axis === 1 ? y : z) - min[axis]) / sizes[axis];
        if (!(share >= -REACH && share <= 1 + REACH)) {
          throw new InputError(
            place,
            `(${x}, ${y}, ${z}) lies outside the field's box`,
            "Widen matern.min and matern.max",
          );
        }
        index = index * cells[axis] + Math.max(0, Math.min(cells[axis] - 1, Math.floor(share * cells[axis])));
      }
      return values[index];
    },
  };
}
