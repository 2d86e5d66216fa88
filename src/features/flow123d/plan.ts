// When an equation of a deck steps, and what it writes.

import { InputError } from "../../../core/errors.js";
import { includesTime, timesWithin } from "../../../core/timeline.js";
import type { KeyPath, Origin } from "../../problem/origin.js";
import type { ObservedPoint } from "./observation.js";
import { pointFinder } from "./observation.js";
import type { DeckContext } from "./reading.js";
import type { FlowEquation } from "./schema.js";
import type { DeckClock } from "./times.js";

export interface Plan {
  readonly observation?: {
    readonly file: string;
    readonly points: readonly ObservedPoint[];
    readonly fields: readonly string[];
  };
  readonly clock: DeckClock;
  /** The file of `write_used_timesteps`. */
  readonly stepLog?: string;
  /** Ascending from the start to the end. A step ends on each. */
  readonly marks: readonly number[];
  readonly fields: readonly { readonly name: string; readonly times: readonly number[] }[];
  readonly stream: { readonly file: string; readonly isGmsh: boolean; readonly isAscii: boolean };
  readonly balance: { readonly file: string; readonly times: readonly number[]; readonly isCumulative: boolean };
}

export interface PlanSource extends Pick<FlowEquation, "time" | "output_stream" | "balance"> {
  readonly keyPath: KeyPath;
  readonly snapRadius: number;
  readonly inputTimes: readonly number[];
  /** Each record that writes to the stream, with the fields that it has by default. */
  readonly outputs: readonly (readonly [output: FlowEquation["output"], fields: readonly string[]])[];
  readonly defaults: { readonly stream: string; readonly balance: string };
}

/** The names of mortise's own results. */
const TAKEN =
  /^(result([./].*)?|summary\.json|balance\.csv|solute-balance\.csv|report\.html|checkpoint\.bin|matrix\.mtx|rhs\.mtx)$/i;

/** A name within the output folder. */
function outputName(written: string, origin: Origin, keyPath: KeyPath): string {
  const parts = written.split(/[\\/]/).filter((part, k) => part !== "." && (part !== "" || k === 0));
  const place = origin.at(...keyPath, "file");
  if (parts.length === 0 || parts.some((part) => /^\.*(\.pvd)?$|:|\p{Cc}/u.test(part))) {
    throw new InputError(
      place,
      `"${written}" is not a file inside the output folder`,
      "Give a relative path without ..",
    );
  }
  const name = parts.join("/");
  if (TAKEN.test(name))
    throw new InputError(place, `mortise writes a result of its own to "${name}"`, "Choose another name");
  return name;
}

export function planOf(source: PlanSource, clock: DeckClock, context: DeckContext): Plan {
  const { origin } = context;
  const { output_stream: stream, balance, keyPath, inputTimes, defaults } = source;
  const { start, end } = clock;
  const place = origin.at(...keyPath, "output");
  const commons = source.outputs.map(([output]) => {
    const listed = clock.expand(output.times ?? stream.times ?? [], place);
    return timesWithin([...listed, ...(output.add_input_times ? inputTimes : [])], start, end);
  });
  const only = (times: number[]): number[] => {
    const sorted = times.toSorted((a, b) => a - b);
    return timesWithin(times, start, end).filter((time) => includesTime(sorted, time));
  };
  const fields = source.outputs.flatMap(([output, usual], k) =>
    (output.fields ?? usual.map((field) => ({ field, times: undefined }))).map(({ field, times }) => ({
      name: field,
      times: times ? only([start, ...clock.expand(times, place)]) : commons[k],
    })),
  );
  const outputs = [...commons.flat(), ...fields.flatMap(({ times }) => times)];
  const balanceTimes = [...clock.expand(balance.times ?? [], place), ...(balance.add_output_times ? outputs : [])];
  const isGmsh = stream.format.TYPE === "gmsh";
  const ending = isGmsh ? ".msh" : ".pvd";
  const file = outputName(stream.file ?? defaults.stream, origin, [...keyPath, "output_stream"]);
  const find = pointFinder(context);
  const points = stream.observe_points.map((point, k) =>
    find(
      { name: `obs_${k}`, search_radius: source.snapRadius, ...point },
      origin.at(...keyPath, "output_stream", "observe_points", k),
    ),
  );
  const log = source.time.write_used_timesteps;
  const observation = {
    file: defaults.stream.replace("_fields", "_observe.yaml"),
    points,
    fields: source.outputs.flatMap(([output]) => output.observe_fields),
  };
  return {
    observation: points.length > 0 ? observation : undefined,
    clock,
    marks: timesWithin([...outputs, ...balanceTimes, ...inputTimes, ...clock.marks], start, end),
    stepLog: log && outputName(log, origin, [...keyPath, "time"]),
    fields,
    stream: {
      file: file.replace(/(?<=[^/])\.[^./]*$/, "") + ending,
      isGmsh,
      isAscii: stream.format.variant === "ascii",
    },
    balance: {
      file: outputName(balance.file ?? defaults.balance, origin, [...keyPath, "balance"]),
      times: timesWithin(balanceTimes, start, end),
      isCumulative: balance.cumulative,
    },
  };
}
