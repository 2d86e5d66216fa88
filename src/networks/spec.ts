// The file that describes a stochastic network.
import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { checkExtent } from "../../meshes/meshing/fractures/clip.js";
import { WATER_FLUIDITY } from "../../meshes/meshing/network.js";
import { check, keys } from "../problem/check.js";
import type { Origin } from "../problem/origin.js";
import { SIDE_NAMES } from "./clusters.js";

const SPEC_VERSION = 1;
export const MAX_FRACTURES = 1_000_000;

const positive = z.number().positive();
const corner = z.array(z.number()).min(2).max(3);

const orientation = keys({
  dip: z.number().min(0).max(90).optional().describe("Degrees below the horizontal; in 3D only"),
  dip_direction: z.number().optional().describe("Degrees clockwise from north, which is +y; in 3D only"),
  strike: z.number().optional().describe("Degrees clockwise from north; in 3D, 90 less than the dip direction"),
  kappa: z.number().min(0).max(1e15).optional().describe("Fisher's concentration; without it all are parallel"),
});

const radius = z.union([
  positive,
  keys({
    power_law: keys({ exponent: z.number().describe("The density is ∝ r^−exponent"), min: positive, max: positive }),
  }),
  keys({
    log_normal: keys({
      median: positive,
      sigma: z.number().min(0).describe("The standard deviation of the natural logarithm"),
      min: positive.optional(),
      max: positive.optional(),
    }),
  }),
]);

const lawKeys = {
  factor: positive,
  exponent: z.number().default(0),
  sigma: z
    .number()
    .min(0)
    .max(20)
    .optional()
    .describe("The standard deviation of the natural logarithm about this median"),
};

const fractureSet = keys({
  name: z
    .string()
    .trim()
    .min(1)
    .regex(/^.*$/, "Write the name on one line")
    .optional()
    .describe("A region of the set's fractures; set_1, set_2, … by default"),
  count: z.int().min(1).max(MAX_FRACTURES).optional(),
  p32: positive.optional().describe("Fracture area per volume of the domain"),
  p21: positive.optional().describe("In 2D: fracture length per area of the domain"),
  orientation: orientation.optional().describe("Uniformly random by default"),
  radius: radius.describe("Of the disc with the fracture's area; in 2D, half the length"),
  aperture: z
    .union([positive, keys({ ...lawKeys, of: z.enum(["radius", "transmissivity"]).optional() })])
    .optional()
    .describe("A number, or factor × radius^exponent; without a transmissivity, the cubic law gives that"),
  transmissivity: z
    .union([positive, keys(lawKeys)])
    .optional()
    .describe("A number, or factor × radius^exponent; without an aperture, the cubic law gives that"),
  vertices: z.int().min(3).max(100).optional().describe("Of each regular polygon; 12 by default"),
});

export const specSchema = keys({
  version: z.int().min(1).max(SPEC_VERSION).default(SPEC_VERSION),
  seed: z
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .default(1),
  domain: keys({ min: corner, max: corner }),
  margin: z.number().min(0).default(0).describe("Centres also lie this far outside the domain"),
  fluidity: positive.default(WATER_FLUIDITY).describe("Density × gravity / viscosity"),
  keep: z.array(z.enum(SIDE_NAMES)).min(1).optional().describe("Only clusters that touch all these sides are kept"),
  sets: z.array(fractureSet).min(1).max(1000),
});

/** A stochastic network as a program writes it: the keys of a spec file. */
export type NetworkSpec = z.input<typeof specSchema>;
export type Spec = z.output<typeof specSchema>;
export type FractureSet = z.output<typeof fractureSet>;

function checkSet(set: FractureSet, dim: number, refuse: (key: string, fault: string, remedy: string) => never): void {
  const [intensity, other] = dim === 3 ? (["p32", "p21"] as const) : (["p21", "p32"] as const);
  if (set[other] !== undefined) refuse(other, `the domain has ${dim} dimensions`, `Use ${intensity}`);
  if ((set.count === undefined) === (set[intensity] === undefined)) {
    refuse("count", `a set needs either count or ${intensity}`, "Give just one");
  }
  if (dim === 2 && set.vertices) refuse("vertices", "fractures in 2D are segments", "Remove vertices");
  if (typeof set.aperture === "object" && set.aperture.of === "transmissivity" && set.transmissivity === undefined) {
    refuse("aperture", "it follows a transmissivity that the set does not have", "Give one");
  }
  if (set.orientation) {
    const { dip, dip_direction, strike } = set.orientation;
    const given = [dip, dip_direction, strike].map((angle) => Number(angle !== undefined)).join("");
    if (!(dim === 3 ? ["110", "101"] : ["001"]).includes(given)) {
      const remedy = dim === 3 ? "Give dip, and either dip_direction or strike" : "Give strike, and no dip, in 2D";
      refuse("orientation", "these angles do not fix one orientation", remedy);
    }
  }
  if (typeof set.radius === "number") return;
  const { min = 0, max = Infinity } = "power_law" in set.radius ? set.radius.power_law : set.radius.log_normal;
  if (min > max) refuse("radius", "min is above max", "Swap them");
}

export function checkSpec(data: unknown, origin: Pick<Origin, "at">): Spec {
  const spec = check(specSchema, data, origin);
  const { min, max } = spec.domain;
  checkExtent(spec.domain, origin.at("domain"));
  if (min.length === 3 && min[2] === max[2])
    throw new InputError(origin.at("domain"), "the box is flat", "Leave out z for a 2D network");
  if (min.length === 2 && spec.keep?.some((side) => side.startsWith("z"))) {
    throw new InputError(origin.at("keep"), "a 2D domain has no sides in z", "Name sides in x or y");
  }
  spec.sets.forEach((set, k) => {
    checkSet(set, min.length, (key, fault, remedy) => {
      throw new InputError(origin.at("sets", k, key), fault, remedy);
    });
  });
  return spec;
}
