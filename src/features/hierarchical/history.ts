// The data of a problem in the order of a hierarchical grid.

import { gather } from "../../../core/arrays.js";
import type { RunOptions } from "../../../core/run-options.js";
import type { FlowData } from "../../../solvers/schemes/data.js";
import { leakageHeadAt } from "../../../solvers/schemes/data.js";
import type { Conditions } from "../../../solvers/schemes/hierarchical/flow.js";
import type { Coefficients } from "../../../solvers/schemes/hierarchical/stencil.js";
import { TENSOR } from "../../../solvers/schemes/simplex/materials.js";
import { conditionsAt, conditionsMayVary } from "../../domain/boundaries.js";
import type { History } from "../../domain/history.js";
import { memoised, remembered, steadied } from "../../domain/history.js";
import { cellDataHistory, crossSectionHistory } from "../../domain/materials.js";
import { keysMayVary, sampleKeyWith } from "../../domain/sample.js";
import { tensorAt } from "../../problem/fields/evaluate.js";
import { elevation, newSite } from "../../problem/fields/field.js";
import type { HierarchicalSetting } from "./setting.js";
import { coefficientsOf, sharpestContrast } from "./setting.js";

/** At this ratio the arithmetic mean of two conductivities is three times their harmonic mean. */
const SHARP_CONTRAST = 10;

export interface HierarchicalData extends FlowData {
  readonly coefficients: readonly Coefficients[];
  /** By element. */
  readonly crossSection: Float64Array;
}

export function hierarchicalHistory(
  setting: HierarchicalSetting,
  { onWarning }: RunOptions,
): History<HierarchicalData> {
  const { domain, grid } = setting;
  const crossSectionAt = crossSectionHistory(domain);
  const tensorsAt = remembered(keysMayVary(domain, ["conductivity"]), (time) => [
    sampleKeyWith(domain, "conductivity", time, new Float64Array(TENSOR * grid.cellCount), tensorAt),
  ]);
  const coefficientsFor = memoised((conductivity: Float64Array, crossSection: Float64Array) => {
    const coefficients = coefficientsOf(setting, conductivity, crossSection);
    if (sharpestContrast(grid, coefficients) > SHARP_CONTRAST) {
      onWarning?.(
        "The conductivity jumps inside a coarse triangle, where the scheme hierarchical overstates the flow: put the jump on coarse edges, or use mixed-hybrid",
      );
    }
    return coefficients;
  });
  const cellDataAt = cellDataHistory(domain, crossSectionAt);
  const boundaryAt = remembered(conditionsMayVary(domain) || keysMayVary(domain, ["cross_section"]), (time) =>
    conditionsAt(domain, crossSectionAt(time), time, () => 0),
  );
  return steadied((time) => ({
    coefficients: coefficientsFor(tensorsAt(time)[0], crossSectionAt(time)),
    crossSection: crossSectionAt(time),
    cellData: cellDataAt(time),
    boundary: boundaryAt(time),
  }));
}

/** By side of the boundaries. */
export function boundaryMultipliers({ domain, multiplierOf }: HierarchicalSetting): Int32Array {
  return gather(multiplierOf, gather(domain.faces.ofSide, domain.sides.ids));
}

/** The data with heads counted from a datum, and the storage of each cell per unit of head. */
export function conditionsFor(
  setting: HierarchicalSetting,
  { coefficients, cellData, boundary }: HierarchicalData,
  datum: number,
): Conditions & { readonly capacity: Float64Array } {
  const { domain, grid, elementOf } = setting;
  const { volume, source, leakance, storativity } = cellData;
  const load = new Float64Array(grid.size);
  const [leakage, capacity] = [new Float64Array(grid.cellCount), new Float64Array(grid.cellCount)];
  const [fixed, reaction] = [NaN, 0].map((value) => new Float64Array(grid.size - grid.cellCount).fill(value));
  const site = newSite();
  for (let c = 0; c < grid.cellCount; c++) {
    const e = elementOf[c];
    load[c] = volume[e] * source[e];
    capacity[c] = volume[e] * storativity[e];
    if (leakance[e] === 0) continue;
    const height = elevation(domain.problem.settings.gravity, domain.cells.at(e, site));
    leakage[c] = volume[e] * leakance[e];
    load[c] += leakage[c] * (leakageHeadAt(cellData, e, height) - datum);
  }
  boundaryMultipliers(setting).forEach((multiplier, k) => {
    fixed[multiplier] = boundary.head[k] - datum;
    reaction[multiplier] = boundary.coefficient[k];
    load[grid.cellCount + multiplier] = boundary.inflow[k] - boundary.coefficient[k] * datum;
  });
  return { coefficients, load, leakage, fixed, reaction, capacity };
}
