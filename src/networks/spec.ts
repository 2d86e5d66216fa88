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
  dip: z.number().min(0).max(90).optional().describe("Below the horizontal; in 3D only [°]"),
  dip_direction: z.number().optional().describe("Clockwise from north, which is +y; in 3D only [°]"),
  strike: z.number().optional().describe("Clockwise from north; in 3D, 90° less than the dip direction [°]"),
  kappa: z
    .number()
    .min(0)
    .max(1e15)
    .optional()
    .describe(
      "The concentration of Fisher's law for the poles, or in 2D of von Mises' for the strikes. Without it all are parallel [-]",
    ),
});

const radius = z.union([
  positive,
  keys({
    power_law: keys({
      exponent: z.number().describe("The density is ∝ r^−exponent [-]"),
      min: positive.describe("The least radius [L]"),
      max: positive.describe("The greatest radius [L]"),
    }).describe("Radii from a truncated power law"),
  }),
  keys({
    log_normal: keys({
      median: positive.describe("The median radius [L]"),
      sigma: z.number().min(0).describe("The standard deviation of the natural logarithm [-]"),
      min: positive.optional().describe("The least radius [L]"),
      max: positive.optional().describe("The greatest radius [L]"),
    }).describe("Radii from a log-normal law"),
  }),
]);

const lawKeys = {
  factor: positive.describe("The median value at a radius, or transmissivity, of 1 [that of the value]"),
  exponent: z.number().default(0).describe("The power of the radius, or of the transmissivity [-]"),
  sigma: z
    .number()
    .min(0)
    .max(20)
    .optional()
    .describe("The standard deviation of the natural logarithm about this median. It moves no fracture [-]"),
};

const fractureSet = keys({
  name: z
    .string()
    .trim()
    .min(1)
    .regex(/^.*$/, "Write the name on one line")
    .optional()
    .describe("A region of the set's fractures; set_1, set_2, … by default"),
  count: z
    .int()
    .min(1)
    .max(MAX_FRACTURES)
    .optional()
    .describe("The number of fractures, in place of an intensity. All sets together may have 1,000,000"),
  p32: positive.optional().describe("Fracture area inside the domain per volume, met to within half a fracture [1/L]"),
  p21: positive.optional().describe("In 2D: fracture length per area of the domain [1/L]"),
  orientation: orientation.optional().describe("Uniformly random by default"),
  radius: radius.describe("Of the disc with the fracture's area; in 2D, half the length [L]"),
  aperture: z
    .union([
      positive,
      keys({
        ...lawKeys,
        of: z
          .enum(["radius", "transmissivity"])
          .optional()
          .describe("What the aperture is a power of; the radius by default"),
      }),
    ])
    .optional()
    .describe("A number, or factor × radius^exponent; without a transmissivity, the cubic law gives that [L]"),
  transmissivity: z
    .union([positive, keys(lawKeys)])
    .optional()
    .describe("A number, or factor × radius^exponent; without an aperture, the cubic law gives that [L²/T]"),
  vertices: z.int().min(3).max(100).optional().describe("Of each regular polygon; 12 by default"),
});

export const specSchema = keys({
  version: z.int().min(1).max(SPEC_VERSION).default(SPEC_VERSION).describe("The version of the spec's format"),
  seed: z
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .default(1)
    .describe("Each set has its own random stream, so changing one leaves the others"),
  domain: keys({
    min: corner.describe("The lowest corner; two coordinates give a 2D network [L]"),
    max: corner.describe("The highest corner [L]"),
  }).describe("The box that the fractures fill"),
  margin: z
    .number()
    .min(0)
    .default(0)
    .describe("Centres also lie this far outside the domain. With 0 the intensity falls towards the walls [L]"),
  fluidity: positive
    .default(WATER_FLUIDITY)
    .describe("f in the cubic law: density × gravity / viscosity; that of water in SI units by default [1/(L T)]"),
  keep: z
    .array(z.enum(SIDE_NAMES))
    .min(1)
    .optional()
    .describe(
      "Only clusters that touch all these walls, from `xmin` to `zmax`, are kept, as a model without rock needs",
    ),
  sets: z.array(fractureSet).min(1).max(1000).describe("The sets of fractures"),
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
