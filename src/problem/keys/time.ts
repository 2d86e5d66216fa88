import { z } from "zod";
import { parseDate } from "../../../meshes/formats/dates.js";
import { keys } from "../check.js";
import { scalar } from "../fields/kinds.js";
import { headKeys } from "./flow.js";

const duration = z.number().positive();

const time = keys({
  start: z.number().default(0).describe("The time at which the run starts [T]"),
  end: z.number().describe("The time at which it ends [T]"),
  date: z
    .string()
    .refine((text) => !Number.isNaN(parseDate(text)), "Write it as 2024-03-01 or 2024-03-01 14:30")
    .optional()
    .describe("The date at time 0, from which the dates of tables count"),
  unit: z
    .enum(["second", "minute", "hour", "day", "year"])
    .optional()
    .describe("The unit of time, to which dates and columns such as `time [h]` are converted"),
  step: duration.describe(
    "The longest step. Steps are equal between outputs, changes of a boundary and rows of a table, and end on these [T]",
  ),
  tolerance: z
    .number()
    .positive()
    .lt(1)
    .optional()
    .describe(
      "Steps are halved and doubled to keep the estimated error in time below this share: of the rms change of the head or of a soil's water content, and of the largest concentration. Without it, an error above 10 % gets a warning [-]",
    ),
  first_step: duration
    .optional()
    .describe(
      "Steps grow from this one by a factor of 1.6, or 2 on grids and in `hierarchical`. By default `step`, and a thousandth of it for `model: richards` [T]",
    ),
  min_step: duration.optional().describe("The run ends with exit status 3 if a step this short does not converge [T]"),
  outputs: z
    .union([z.array(z.number()), keys({ every: duration.describe("The time between outputs, from the start on [T]") })])
    .optional()
    .describe("The times of the results; the end is always one. By default the start and the end [T]"),
});

export const timeKeys = {
  top: {
    initial: keys({ ...headKeys, steady: z.literal(true).optional().describe("Start from the steady state") })
      .optional()
      .describe("The state at the start. In a steady soil it is the first guess"),
    time: time.optional().describe("Makes the problem unsteady"),
  },
  region: {
    storativity: scalar
      .optional()
      .describe(
        "The specific storage S: the water that a unit volume releases when the head falls by one unit. An aquifer's dimensionless storativity is S times its thickness. 0 by default [1/L]",
      ),
  },
};
