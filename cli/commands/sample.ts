import { InputError } from "../../core/errors.js";
import type { RunOptions } from "../../core/run-options.js";
import { protectInputs, writeFile } from "../../meshes/formats/files.js";
import { csvLine } from "../../meshes/formats/table.js";
import { findFrames } from "../../src/results/find-results.js";
import { sample } from "../../src/results/sample.js";
import { pointsAlong, readPoints, type SamplePoint } from "../../src/results/sample-points.js";
import { type Definition, numberList, perform, positiveInteger, positiveNumber } from "../command.js";

interface Flags {
  readonly point?: number[][];
  readonly points?: string;
  readonly line?: number[];
  readonly count?: number;
  readonly field?: string[];
  readonly region?: string[];
  readonly dim?: number;
  readonly time?: number[];
  readonly distance?: number;
  readonly constant?: boolean;
  readonly output?: string;
}

function pointsOf({ point = [], points, line, count }: Flags, options: RunOptions): SamplePoint[] {
  if (line && line.length !== 4 && line.length !== 6) {
    throw new InputError({ file: "--line" }, `it has ${line.length} numbers`, "Give x0,y0,x1,y1 or x0,y0,z0,x1,y1,z1");
  }
  const all = [
    ...point,
    ...(points === undefined ? [] : readPoints(points, options)),
    ...(line ? pointsAlong(line.slice(0, line.length / 2), line.slice(line.length / 2), count) : []),
  ];
  if (all.length === 0)
    throw new InputError({ file: "sample" }, "there is no point to sample", "Give --point, --points or --line");
  return all;
}

function names(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",")];
}

export const define: Definition = (command) => {
  command
    .description("values of a result at points or along a line, as CSV")
    .argument("<result>", "a folder of results, a .vtu or a .pvd")
    .option("--point <x,y,z>", "a point; may be repeated", (text, all: number[][] = []) => [...all, numberList(text)])
    .option("--points <file>", "a table with the columns x, y and z")
    .option("--line <x0,y0,z0,x1,y1,z1>", "evenly spaced points between two", numberList)
    .option("--count <n>", "the number of points on the line (default: 101)", positiveInteger)
    .option("--field <names>", "the fields to sample (default: all)", names)
    .option("--region <names>", "only the cells of these regions or globs", names)
    .option("--dim <d>", "the dimension of the cells (default: the highest)", positiveInteger)
    .option("--time <t>", "one time of a series (default: all)", numberList)
    .option("--distance <d>", "how far a point may lie outside the cells", positiveNumber)
    .option("--constant", "each cell's own head, without its linear reconstruction")
    .option("-o, --output <file>", "write the CSV here, and not to standard output");
  perform<[string], Flags>(
    command,
    "mortise sample results --line 0,0,0,1,1,1 --field head",
    ([result], flags, options) => {
      const { field: fields, region: regions, dim, time = [], distance, constant, output } = flags;
      if (time.length > 1)
        throw new InputError({ file: "--time" }, "it has several times", "Give one, or none for all");
      if (output)
        protectInputs(output, [result, flags.points ?? result, ...findFrames(result).map(({ path }) => path)]);
      const samples = sample(result, pointsOf(flags, options), {
        ...options,
        fields,
        regions,
        dim,
        time: time[0],
        distance,
        constant,
      });
      const lines = [samples.columns, ...samples.rows].map((row) => csvLine(row.map((value) => value ?? "")));
      if (output) writeFile(output, lines);
      return { json: samples, text: output ? `${samples.rows.length} samples are in ${output}` : lines.join("") };
    },
  );
};
