// A deck's fields as arrays, for what a problem file has no keys for.
import type { Domain } from "../../domain/domain.js";
import { type History, remembered } from "../../domain/history.js";
import { mayVary, sampleFields } from "../../domain/sample.js";
import type { Bound } from "../../problem/fields/evaluate.js";
import type { InputFields } from "./input-fields.js";

/** Gives a scalar field by element. The array stays the same object for as long as its values do. */
export type Sampler = (key: string, time: number, substance?: number, bound?: Bound) => Float64Array;

export function samplerOf({ cells, regions }: Domain, inputs: InputFields): Sampler {
  const histories = new Map<string, History<readonly [Float64Array]>>();
  return (key, time, substance = 0, bound = "zero or positive") => {
    let history = histories.get(`${key} ${substance}`);
    if (!history) {
      const inUse = new Set(cells.labels);
      const fields = regions.labelled.labels.map((_, label) =>
        inUse.has(label) ? inputs.field(regions.nameOf(label), key, substance) : undefined,
      );
      history = remembered(mayVary([fields]), (at) => [sampleFields(cells, fields, bound, at)] as const);
      histories.set(`${key} ${substance}`, history);
    }
    return history(time)[0];
  };
}
