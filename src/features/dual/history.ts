// Both domains as one flow problem on the copies of the elements.

import { gather, List } from "../../../core/arrays.js";
import {
  joinBoundaries,
  joinCellData,
  joinConductances,
  joinModels,
  joinSoils,
} from "../../../solvers/physics/dual/join.js";
import type { DualData } from "../../../solvers/physics/dual/stepper.js";
import type { Both } from "../../../solvers/physics/dual/twins.js";
import { DOMAINS, MATRIX, PREFERENTIAL, Twins } from "../../../solvers/physics/dual/twins.js";
import type { Soils } from "../../../solvers/physics/richards/soil-state.js";
import type { BoundarySides, CellData } from "../../../solvers/schemes/data.js";
import type { Conductances } from "../../../solvers/schemes/simplex/conductances.js";
import type { FlowModel } from "../../../solvers/schemes/simplex/model.js";
import type { CellFields, Domain } from "../../domain/domain.js";
import type { History } from "../../domain/history.js";
import { memoised, steadied } from "../../domain/history.js";
import type { MeshDomain } from "../../domain/meshes/mesh-domain.js";
import { selectCellSites, selectSideSites } from "../../domain/sites.js";
import type { Run } from "../flow/run.js";
import { soilDataHistory } from "../richards/scheme.js";
import type { SimplexSetting } from "../simplex/setting.js";
import { coupledSetting, simplexSetting } from "../simplex/setting.js";
import { poreHistory, preferentialFractions, stressByElement } from "./pores.js";
import { preferentialDomain } from "./views.js";

/** These fields are not given for each domain apart. */
const JOINT_FIELDS = ["cross_section", "transfer", "root_uptake"];

/** The plain names hold the mean of the domains. */
function mergeFields(twins: Twins, fields: CellFields, weights: Float64Array = twins.share): CellFields {
  const whole = twins.sum(weights);
  const merged: Record<string, Float64Array> = {};
  const rank = ([name]: [string, unknown]): number => (JOINT_FIELDS.includes(name) ? 2 : name === "velocity" ? 1 : 0);
  for (const [name, values] of Object.entries(fields).sort((one, other) => rank(one) - rank(other))) {
    const width = values.length / twins.cells.count;
    if (!JOINT_FIELDS.includes(name)) {
      merged[`${name}_matrix`] = gather(values, twins.copies[MATRIX], width);
      merged[`${name}_preferential`] = gather(values, twins.copies[PREFERENTIAL], width);
    }
    const weighted = values.map((value, k) => {
      const copy = Math.floor(k / width);
      return (value * weights[copy]) / whole[twins.original[copy]];
    });
    merged[name] = twins.sum(weighted);
  }
  const { head, pressure_head, velocity, cross_section } = merged;
  return head ? { head, pressure_head, velocity, cross_section, ...merged } : merged;
}

/** Each boundary has the sides of the matrix, and then those of the preferential domain. */
function twinDomain(matrix: MeshDomain, twins: Twins): Domain {
  const { problem, regions, cells, sides, toMesh } = matrix;
  const [chosen, ids] = [new List(Uint32Array), new List(Uint32Array)];
  const boundaries = matrix.boundaries.map((boundary) => {
    const first = chosen.length;
    for (const domain of DOMAINS) {
      for (let k = boundary.first; k < boundary.end; k++) {
        if (domain === PREFERENTIAL && !twins.isDual(sides.cells[k])) continue;
        chosen.push(k);
        ids.push(twins.sideIn(domain, sides.ids[k]));
      }
    }
    return { ...boundary, first, end: chosen.length };
  });
  return {
    ...{ problem, regions, boundaries, toMesh, elements: matrix.elements },
    cells: selectCellSites(cells, twins.original),
    sides: { ...selectSideSites(sides, chosen.view()), ids: ids.copy(), cells: gather(twins.cells.ofSide, ids.view()) },
    merge: (fields, weights) => mergeFields(twins, fields, weights),
  };
}

export interface DualSetting {
  readonly matrix: SimplexSetting;
  readonly twins: Twins;
  /** Its cells are the copies. */
  readonly domain: Domain;
  readonly dataAt: History<DualData>;
}

export function dualSetting(run: Run, isFull: boolean): DualSetting {
  const matrix = simplexSetting(run);
  const base = matrix.modelAt(run.start);
  const fractions = preferentialFractions(matrix.whole);
  const twins = new Twins(base, fractions);
  const preferential = coupledSetting(preferentialDomain(matrix.whole), run, base);
  const [matrixAt, preferentialAt] = [matrix, preferential].map((setting) => soilDataHistory(setting, run));
  const domain = twinDomain(matrix.domain, twins);
  const ratesAt = poreHistory(matrix.domain, preferentialFractions(matrix.domain));
  const stress = stressByElement(matrix.domain);
  const levels = matrixAt(run.start).elevation();
  const elevations = Float64Array.from(
    twins.traces.side,
    (side) => levels[base.traces.ofSide[twins.originalSide(side)]],
  );
  const elevation = (): Float64Array => elevations;
  const model = memoised((...both: Both<FlowModel>) => joinModels(twins, both, isFull));
  const conductances = memoised((...both: Both<Conductances>) => joinConductances(twins, base.cells, both));
  const cellData = memoised((...both: Both<CellData>) => joinCellData(twins, both));
  const soils = memoised((...both: Both<Soils>) => joinSoils(twins, both));
  const boundary = memoised((...both: Both<BoundarySides>) => joinBoundaries(twins, domain.sides.ids, both));
  const dataAt = steadied((time): DualData => {
    const [m, f] = [matrixAt(time), preferentialAt(time)];
    return {
      model: model(m.model, f.model),
      conductances: conductances(m.conductances, f.conductances),
      cellData: cellData(m.cellData, f.cellData),
      soils: soils(m.soils, f.soils),
      boundary: boundary(m.boundary, f.boundary),
      ...{ elevation, stress, ...ratesAt(time) },
    };
  });
  return { matrix, twins, domain, dataAt };
}
