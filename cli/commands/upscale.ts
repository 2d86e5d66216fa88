import { Option } from "commander";
import { formatTable } from "../../src/results/table.js";
import { readProblem } from "../../src/run/read-problem.js";
import { type Upscaled, type UpscaleOptions, upscale } from "../../src/run/upscale.js";
import { type Definition, perform, positiveInteger, repeated } from "../command.js";

interface Flags extends Pick<UpscaleOptions, "realisations" | "walls"> {
  readonly set?: string[];
}

function describe({ conductivity, standard_deviation, principal, axes, walls, realisations }: Upscaled): string {
  const matrix = (title: string, rows: number[][]): string =>
    formatTable({ title, columns: ["", ...axes], rows: rows.map((row, k) => [axes[k], ...row]) });
  const mean = realisations.length > 1 ? `, the mean of ${realisations.length} realisations` : "";
  return [
    matrix(`Equivalent conductivity${mean} (walls: ${walls})`, conductivity),
    ...(standard_deviation ? [matrix("Standard deviation between them", standard_deviation)] : []),
    formatTable({
      title: "Principal values and directions",
      columns: ["conductivity", ...axes],
      rows: principal.map((one) => [one.conductivity, ...one.direction.map((part) => part.toFixed(3))]),
    }),
  ].join("\n");
}

export const define: Definition = (command) => {
  command
    .description("find the equivalent conductivity tensor of a problem's box")
    .argument("<problem>", "a YAML file; its boundaries, sources and time play no part")
    .option("--realisations <n>", "the mean and the spread over so many seeds, from the problem's own", positiveInteger)
    .addOption(
      new Option("--walls <kind>", "heads on two opposite walls at a time, or a linear head on all")
        .choices(["auto", "permeameter", "linear"])
        .default("auto"),
    )
    .option("--set <key=value>", "override a key of the file; may be repeated", repeated);
  const example = "mortise upscale problem.yaml --realisations 20";
  perform<[string], Flags>(command, example, async ([path], { set, realisations, walls }, options) => {
    const result = await upscale(readProblem(path, set), { ...options, realisations, walls });
    return { json: result, text: describe(result) };
  });
};
