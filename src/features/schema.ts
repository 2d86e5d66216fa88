// The problem file, put together from the keys of the features.

import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { check, keys } from "../problem/check.js";
import { PROBLEM_VERSION } from "../problem/keys/flow.js";
import { Origin } from "../problem/origin.js";
import { Problem } from "../problem/problem.js";
import type { KeyGroup } from "../problem/settings.js";
import type { Feature } from "./feature.js";
import { FEATURES } from "./list.js";

type Intersection<Union> = (Union extends unknown ? (one: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type ShapeAt<Keys, Where extends keyof KeyGroup> = Keys extends Record<Where, infer Shape> ? Shape : never;
type Shape<Where extends keyof KeyGroup> = Intersection<ShapeAt<(typeof FEATURES)[number]["keys"], Where>>;

function shapeAt<Where extends keyof KeyGroup>(where: Where): { [Key in keyof Shape<Where>]: Shape<Where>[Key] } {
  return Object.assign({}, ...FEATURES.map((feature: Feature) => feature.keys[where]));
}

export const problemSchema = keys({
  ...shapeAt("top"),
  regions: z
    .record(z.string(), keys(shapeAt("region")))
    .default({})
    .describe("The materials, by the name of a region or a glob. A later entry overrides an earlier one, key by key"),
  boundaries: z
    .record(z.string(), keys(shapeAt("boundary")))
    .default({})
    .describe("The conditions, under names of your own. The rest of the boundary is impermeable"),
  solver: keys(shapeAt("solver")).prefault({}).describe("The linear solver"),
});

/** A problem as a program writes it: the keys of a problem file. */
export type ProblemInput = z.input<typeof problemSchema>;

/** A problem from the keys of a problem file. */
export class ProblemFile extends Problem {
  constructor(input: unknown, origin: Origin = new Origin("problem"), written: unknown = input) {
    const version = (input as { version?: unknown } | null)?.version;
    if (typeof version === "number" && version > PROBLEM_VERSION) {
      const fault = `format version ${version} is newer than this program`;
      throw new InputError(origin.at("version"), fault, "Upgrade mortise");
    }
    super(check(problemSchema, input, origin), origin, written);
  }
}
