import { InputError } from "../../core/errors.js";
import type { CellData } from "../../solvers/schemes/data.js";
import { openDrains } from "../../solvers/schemes/simplex/drains.js";
import type { Materials } from "../../solvers/schemes/simplex/materials.js";
import { TENSOR } from "../../solvers/schemes/simplex/materials.js";
import { tensorAt } from "../problem/fields/evaluate.js";
import type { History } from "./history.js";
import { memoised, remembered, steadied } from "./history.js";
import type { Interior } from "./interior.js";
import { drainsAt } from "./lines.js";
import { isGiven, keysMayVary, sampleKey, sampleKeyWith } from "./sample.js";

/** The keys of `regions` that `sampleMaterials` reads, beside those of the cross-section. */
export const MATERIAL_KEYS = ["conductivity", "normal_conductivity", "exchange", "exchange_factor"] as const;

export function sampleMaterials(interior: Interior, crossSection: Float64Array, time: number): Materials {
  const tensors = new Float64Array(TENSOR * interior.cells.count);
  const hasFactor = interior.regions.lookUp("exchange_factor").some(Boolean);
  const isDrain = drainsAt(interior, time);
  sampleKeyWith(interior, "conductivity", time, tensors, tensorAt);
  if (isDrain) openDrains(tensors, isDrain);
  return {
    conductivity: tensors,
    ...(isDrain && { isDrain }),
    crossSection,
    normalConductivity: sampleKey(interior, "normal_conductivity", NaN, "positive", time),
    exchange: sampleKey(interior, "exchange", NaN, "zero or positive", time),
    ...(hasFactor && { exchangeFactor: sampleKey(interior, "exchange_factor", 1, "zero or positive", time) }),
  };
}

/** A well with a radius and no cross-section has π r², and any other cell without one 1. */
export function crossSectionHistory(interior: Interior): History<Float64Array> {
  const history = remembered(keysMayVary(interior, ["cross_section", "radius"]), (time) => {
    if (!isGiven(interior, "radius")) return [sampleKey(interior, "cross_section", 1, "positive", time)];
    const radius = sampleKey(interior, "radius", NaN, "positive", time);
    const given = sampleKey(interior, "cross_section", NaN, "positive", time);
    return [given.map((value, cell) => value || Math.PI * radius[cell] * radius[cell] || 1)];
  });
  return (time) => history(time)[0];
}

const CELL_KEYS = ["source", "storativity", "leakance", "leakage_head", "leakage_pressure_head"] as const;

function sampleLeakage(
  interior: Interior,
  time: number,
): Pick<CellData, "leakance" | "leakageHead" | "leakagePressureHead"> {
  const leakance = sampleKey(interior, "leakance", 0, "zero or positive", time);
  if (!isGiven(interior, "leakance")) return { leakance, leakageHead: leakance, leakagePressureHead: leakance };
  const leakageHead = sampleKey(interior, "leakage_head", NaN, "finite", time);
  const leakagePressureHead = sampleKey(interior, "leakage_pressure_head", NaN, "finite", time);
  if (leakance.some((value, c) => value > 0 && Number.isNaN(leakageHead[c]) === Number.isNaN(leakagePressureHead[c]))) {
    const [fault, remedy] = [
      "a region with a leakance needs exactly one head",
      "Give either leakage_head or leakage_pressure_head",
    ];
    throw new InputError(interior.problem.origin.at("regions"), fault, remedy);
  }
  return { leakance, leakageHead, leakagePressureHead };
}

export function cellDataHistory(interior: Interior, crossSectionAt: History<Float64Array>): History<CellData> {
  const { cells, regions } = interior;
  const volumeOf = memoised((crossSection: Float64Array) => {
    const volume = new Float64Array(cells.count);
    for (let c = 0; c < cells.count; c++) volume[c] = cells.measures[c] * crossSection[c];
    return volume;
  });
  const densitiesAt = remembered(keysMayVary(interior, CELL_KEYS), (time) => {
    const source = sampleKey(interior, "source", 0, "finite", time);
    cells.average?.(regions.fields("source"), time, source);
    const storativity = sampleKey(interior, "storativity", 0, "zero or positive", time);
    return { source, storativity, ...sampleLeakage(interior, time) };
  });
  return steadied((time) => ({ volume: volumeOf(crossSectionAt(time)), ...densitiesAt(time) }));
}
