// The data of the two domains, each as if it filled the soil, weighted by their shares as in [1] and [2] of thesis 5.6.

import { List } from "../../../core/arrays.js";
import { SparseBuilder } from "../../../core/sparse.js";
import type { Coupling } from "../../../geometry/coupling/scene.js";
import type { BoundarySides, CellData } from "../../schemes/data.js";
import type { FlowCells } from "../../schemes/simplex/cells.js";
import { elementOfSide } from "../../schemes/simplex/cells.js";
import type { Conductances } from "../../schemes/simplex/conductances.js";
import type { Materials } from "../../schemes/simplex/materials.js";
import type { FlowModel } from "../../schemes/simplex/model.js";
import type { Soils } from "../richards/soil-state.js";
import { type Both, DOMAINS, MATRIX, PREFERENTIAL, type Twins } from "./twins.js";

/** The share of a domain in a row of the coupling: its mean over the row's highest elements with two domains. */
function shareOfRow(
  twins: Twins,
  { elements, cells, coupling: { rows } }: FlowModel,
  row: number,
  domain: number,
): number {
  let [highest, sum, count] = [0, 0, 0];
  for (let k = rows.start[row]; k < rows.start[row + 1]; k++) {
    const e = elementOfSide(cells, rows.columns[k]);
    if (!twins.isDual(e) || elements.dim[e] < highest) continue;
    if (elements.dim[e] > highest) [highest, sum, count] = [elements.dim[e], 0, 0];
    sum += twins.share[twins.copies[domain][e]];
    count++;
  }
  return count > 0 ? sum / count : Number(domain === MATRIX);
}

/** With `isFull`, a row h_f − h_m for each pair of `twins.facing` comes first; the stepper sets its weight. */
function joinCouplings(twins: Twins, models: Both<FlowModel>, isFull: boolean): Coupling {
  const builder = new SparseBuilder(twins.cells.ofSide.length);
  const weights = new List(Float64Array);
  for (let k = 0; isFull && k < twins.facing[MATRIX].length; k++) {
    builder.add(twins.facing[MATRIX][k], -1);
    builder.add(twins.facing[PREFERENTIAL][k], 1);
    builder.endRow();
    weights.push(0);
  }
  for (const domain of DOMAINS) {
    const { rows, weights: whole } = models[domain].coupling;
    for (let row = 0; row < rows.rowCount; row++) {
      const share = shareOfRow(twins, models[domain], row, domain);
      if (share === 0) continue;
      for (let k = rows.start[row]; k < rows.start[row + 1]; k++)
        builder.add(twins.sideIn(domain, rows.columns[k]), rows.values[k]);
      builder.endRow();
      weights.push(share * whole[row]);
    }
  }
  const { cutSides, methods, attachDistance } = models[MATRIX].coupling;
  return {
    rows: builder.finish(),
    weights: weights.toShared(),
    cutSides: twins.sidesOf(cutSides),
    methods,
    attachDistance,
  };
}

export function joinModels(twins: Twins, models: Both<FlowModel>, isFull: boolean): FlowModel {
  const pick = (key: Exclude<keyof Materials, "exchangeFactor" | "isDrain">): Float64Array =>
    twins.pick([models[MATRIX].materials[key], models[PREFERENTIAL].materials[key]]);
  const materials = {
    conductivity: twins.weigh(pick("conductivity")),
    crossSection: pick("crossSection"),
    normalConductivity: pick("normalConductivity"),
    exchange: pick("exchange"),
  };
  const { elements, cells, arms, traces } = twins;
  return { elements, cells, arms, traces, materials, coupling: joinCouplings(twins, models, isFull) };
}

/** `cells` are those of the mesh. */
export function joinConductances(twins: Twins, cells: FlowCells, both: Both<Conductances>): Conductances {
  const { original, owner } = twins.armSources;
  const arms = Float64Array.from(
    owner.view(),
    (copy, k) => twins.share[copy] * both[twins.domain[copy]].arms[original.data[k]],
  );
  const { firstPair, count } = twins.cells;
  const between = new Float64Array(firstPair[count]);
  twins.original.forEach((cell, copy) => {
    const whole = both[twins.domain[copy]].between;
    for (let k = firstPair[copy], from = cells.firstPair[cell]; k < firstPair[copy + 1]; k++)
      between[k] = twins.share[copy] * whole[from++];
  });
  return { between, inner: twins.weigh(twins.pick([both[MATRIX].inner, both[PREFERENTIAL].inner])), arms };
}

export function joinCellData(twins: Twins, [matrix, preferential]: Both<CellData>): CellData {
  const pick = (key: keyof CellData): Float64Array => twins.pick([matrix[key], preferential[key]]);
  return {
    volume: twins.weigh(pick("volume")),
    source: pick("source"),
    storativity: pick("storativity"),
    leakance: pick("leakance"),
    leakageHead: pick("leakageHead"),
    leakagePressureHead: pick("leakagePressureHead"),
  };
}

export function joinSoils({ original, domain }: Twins, soils: Both<Soils>): Soils {
  return Array.from(original, (e, copy) => soils[domain[copy]][e]);
}

/** `sides` are the copies of the outer sides, in the order that is wanted. */
export function joinBoundaries(twins: Twins, sides: Uint32Array, both: Both<BoundarySides>): BoundarySides {
  const placeOf = new Map(Array.from(both[MATRIX].sides, (side, k) => [side, k]));
  const places = sides.map((side) => placeOf.get(twins.originalSide(side)) as number);
  const pick = (key: Exclude<keyof BoundarySides, "sides" | "isOnWall">): Float64Array =>
    Float64Array.from(sides, (side, k) => both[twins.domain[twins.cells.ofSide[side]]][key][places[k]]);
  const weigh = (value: number, k: number): number => value * twins.share[twins.cells.ofSide[sides[k]]];
  return {
    sides,
    kind: Uint8Array.from(pick("kind")),
    head: pick("head"),
    limit: pick("limit"),
    inflow: pick("inflow").map(weigh),
    coefficient: pick("coefficient").map(weigh),
  };
}
