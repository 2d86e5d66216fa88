import { z } from "zod";
import { parseDate } from "../../../meshes/formats/dates.js";
import { keys } from "../check.js";
import { scalar } from "../fields/kinds.js";
import { headKeys } from "./flow.js";

const duration = z.number().positive();

const time = keys({
  start: z.number().default(0),
  end: z.number(),
  date: z
    .string()
    .refine((text) => !Number.isNaN(parseDate(text)), "Write it as 2024-03-01 or 2024-03-01 14:30")
    .optional()
    .describe("The date at time 0, from which the dates of tables count"),
  unit: z
    .enum(["second", "minute", "hour", "day", "year"])
    .optional()
    .describe("The unit of time, to which tables are converted"),
  step: duration.describe("The longest step"),
  tolerance: z
    .number()
    .positive()
    .lt(1)
    .optional()
    .describe("Steps are shortened until their estimated error is below this share"),
  first_step: duration.optional().describe("Steps grow from this one; `step` by default, less in unsaturated flow"),
  min_step: duration.optional().describe("The run fails if a step this short does not converge"),
  outputs: z
    .union([z.array(z.number()), keys({ every: duration })])
    .optional()
    .describe("The times of the results; the end is always one. By default the start and the end"),
});

export const timeKeys = {
  top: {
    initial: keys({ ...headKeys, steady: z.literal(true).optional().describe("Start from the steady state") })
      .optional()
      .describe("The state at the start"),
    time: time.optional().describe("Makes the problem unsteady"),
  },
  region: {
    storativity: scalar
      .optional()
      .describe("The specific storage: water stored per volume and unit of head, in 1/length"),
  },
};
