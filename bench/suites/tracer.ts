import { join } from "node:path";
import { writeFile } from "../../meshes/formats/files.js";
import { linePlot } from "../../src/results/plot.js";
import type { Entry } from "../../src/results/table.js";
import { publishedData, skippedTable } from "../community/data.js";
import { runTracer, TRACER_CASES } from "../community/tracer.js";
import type { BenchSuite } from "../suite.js";

/** By case. The regular network has published curves only for about 4,000 cells. */
const SIZES = {
  quick: [10, 1 / 8, 1 / 8, 1 / 6],
  normal: [5, 1 / 8, 1 / 16, 1 / 6],
  full: [5, 1 / 8, 1 / 16, 1 / 15],
};
/** Of the median, for an end outside the band. */
const TOLERANCE = 0.08;

/** Also writes a plot of each case's own curves to the folder. */
export const suite: BenchSuite = async (options) => {
  const title = "Tracer benchmarks of Berre et al., at their last time";
  const data = publishedData();
  if (data === undefined) return [skippedTable(title)];
  const rows: Entry[][] = [];
  let passes = true;
  for (const [k, one] of TRACER_CASES.entries()) {
    const output = join(options.folder, `tracer-${one.name}`);
    const { tetrahedra, curves } = await runTracer(data, one, SIZES[options.scale][k], { ...options, output });
    // The first case's quantities differ in their units.
    const scaled = curves.map(({ name, points, last }) => ({
      name,
      points: points.map(([time, value]) => [time, k === 0 ? value / last : value] as const),
    }));
    const label = k === 0 ? "share of the last value" : "mean concentration";
    writeFile(`${output}.svg`, [linePlot(`${one.name}: tracer`, { label: "time" }, { label }, scaled) ?? ""]);
    for (const { name, last, median, band } of curves) {
      const isInBand = last >= band[0] && last <= band[1];
      passes &&= isInBand || Math.abs(last / median - 1) <= TOLERANCE;
      rows.push([one.name, tetrahedra, name, last, 100 * (last / median - 1), isInBand]);
    }
  }
  const columns = ["case", "tetrahedra", "quantity", "value", "from the median, %", "in band"];
  return [
    {
      title,
      columns,
      rows,
      ...(options.scale !== "quick" && { passes }),
      note: "Each must lie in the published band, or within 8 % of the median.",
    },
  ];
};
