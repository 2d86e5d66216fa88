import { statSync } from "node:fs";
import { Option } from "commander";
import { threadCount, warmUp } from "../../core/pool.js";
import { Stopwatch } from "../../core/run-options.js";
import { intersect, SEARCHES, type Search } from "../../geometry/intersect.js";
import { KINDS, type Kind, type Outside } from "../../geometry/intersections.js";
import { boxSearchJob } from "../../geometry/search/box-search.js";
import { checkGeometry } from "../../geometry/validate.js";
import { protectInputs, touching } from "../../meshes/formats/files.js";
import { readMesh } from "../../meshes/formats/mesh-files.js";
import { intersectionFormat, writeIntersections } from "../../src/results/intersection-files.js";
import { type Definition, perform } from "../command.js";

interface Flags {
  readonly output?: string;
  readonly search: Search;
  readonly kinds?: Kind[];
}

/** Files this large are worth the start of a worker, which then overlaps with reading. */
const BYTES_A_THREAD = 1 << 22;
const MAX_LISTED = 10;

function describeOutside(outside: readonly Outside[]): string[] {
  const lines = outside
    .filter((entry) => entry.outside > 0)
    .map(
      (entry) => `${((100 * entry.outside) / entry.measure).toPrecision(3)} % of ${entry.region} lies outside the bulk`,
    );
  const more = lines.length - MAX_LISTED;
  return more > 0 ? [...lines.slice(0, MAX_LISTED), `and parts of ${more} more regions; --json lists all`] : lines;
}

export const define: Definition = (command) => {
  command
    .description("find all pairs of elements that meet, exactly")
    .argument("<meshes...>", "mesh files; they need not match")
    .option("-o, --output <file>", "write the pairs (.csv) or the pieces (.vtu)")
    .addOption(new Option("--search <search>", "how candidates are found").choices(SEARCHES).default("auto"))
    .option("--kinds <list>", `some of ${KINDS.join(",")}`, (text) =>
      text.split(",").map((kind) => kind.trim().toLowerCase()),
    );
  perform<[string[]], Flags>(
    command,
    "mortise intersect rock.msh fractures.msh -o pairs.csv",
    ([paths], flags, options) => {
      const { output, search, kinds } = flags;
      if (output !== undefined) {
        intersectionFormat(output);
        protectInputs(output, paths);
      }
      const clock = new Stopwatch(["read", "intersect", "write"]);
      const bytes = paths.reduce((sum, path) => sum + touching(path, { file: path }, () => statSync(path).size), 0);
      warmUp(boxSearchJob, { threads: Math.min(threadCount(options), Math.ceil(bytes / BYTES_A_THREAD)) });
      const meshes = clock.time("read", () => paths.map((path) => checkGeometry(readMesh(path, options))));
      const found = clock.time("intersect", () => intersect(meshes, { ...options, search, kinds }));
      if (output !== undefined) clock.time("write", () => writeIntersections(output, found));
      const json = {
        intersections: found.totals(),
        outside: found.outside(),
        seconds: clock.seconds,
        phases: found.seconds,
      };
      const totals = Object.entries(json.intersections).map(([kind, { pairs, ...measures }]) =>
        [`${kind}: ${pairs} pairs`, ...Object.entries(measures).map((entry) => entry.join(" "))].join(", "),
      );
      const time = `Found ${found.count} pairs in ${clock.seconds.intersect.toFixed(3)} s${output ? `; they are in ${output}` : ""}`;
      return { json, text: [...totals, ...describeOutside(json.outside), time].join("\n") };
    },
  );
};
