import { join } from "node:path";
import { Argument, Option } from "commander";
import { bench, benchSuites } from "../../bench/index.js";
import type { BenchOptions } from "../../bench/suite.js";
import { formatTable } from "../../src/results/table.js";
import { type Definition, perform } from "../command.js";

interface Flags {
  readonly output: string;
  readonly beside?: string;
  readonly scale: BenchOptions["scale"];
}

export const define: Definition = (command) => {
  command
    .description("measure speed beside the peers that are installed")
    .addArgument(new Argument("[suite]", "what to measure").choices(benchSuites()).default("intersect"))
    .addOption(new Option("--scale <scale>", "the sizes to run").choices(["quick", "normal", "full"]).default("normal"))
    .option("--beside <folder>", "for commands: another build of mortise, to time beside this one")
    .option("-o, --output <folder>", "where meshes, figures and plots go", "bench-results");
  perform<[string], Flags>(
    command,
    "mortise bench solvers --scale quick",
    async ([name], { output, scale, beside }, options) => {
      const json = await bench(name, { ...options, scale, beside, folder: output });
      const tables = json.tables.map(formatTable).join("\n");
      return { json, text: `${tables}\nThe figures are in ${join(output, `${name}.json`)}` };
    },
  );
};
