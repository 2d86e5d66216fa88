import type { CutCells } from "../../../geometry/cells/polyhedra.js";
import type { Coupling } from "../../../geometry/coupling/scene.js";
import type { Conductor } from "../../../solvers/schemes/simplex/conductances.js";
import { conductorOf, passingTo, withPipes } from "../../../solvers/schemes/simplex/conductances.js";
import { withDrains } from "../../../solvers/schemes/simplex/drains.js";
import type { Materials } from "../../../solvers/schemes/simplex/materials.js";
import type { FlowModel } from "../../../solvers/schemes/simplex/model.js";
import { topologyOf } from "../../../solvers/schemes/simplex/model.js";
import type { StepData } from "../../../solvers/schemes/simplex/step-data.js";
import { conditionsAt, conditionsMayVary } from "../../domain/boundaries.js";
import type { History } from "../../domain/history.js";
import { memoised, remembered, steadied } from "../../domain/history.js";
import type { Interior } from "../../domain/interior.js";
import { drainsMayVary } from "../../domain/lines.js";
import { cellDataHistory, crossSectionHistory, MATERIAL_KEYS, sampleMaterials } from "../../domain/materials.js";
import { loadMeshes } from "../../domain/meshes/load-meshes.js";
import type { MeshDomain } from "../../domain/meshes/mesh-domain.js";
import { meshDomain, meshInterior, withoutElements } from "../../domain/meshes/mesh-domain.js";
import { openSides, openSidesOfVersion1 } from "../../domain/open-sides.js";
import { keysMayVary } from "../../domain/sample.js";
import { elevation, newSite } from "../../problem/fields/field.js";
import type { Run } from "../flow/run.js";
import { touchingSides, withoutReplacedRock } from "./blocks.js";
import { isolatedClusters } from "./clusters.js";
import type { Wells } from "./coupling.js";
import { coupleDomain, sampleWells } from "./coupling.js";
import { amongSubCells, atSideOf, cutDomain, sectionRatios } from "./cut-domain.js";

/** A problem on simplices, with its meshes read, its regions and boundaries found, and its fractures coupled. */
export interface SimplexSetting {
  /** The elements as they are in the meshes, and the cells of the flow: the same, unless some elements are cut. */
  readonly whole: MeshDomain;
  readonly domain: MeshDomain;
  readonly crossSectionAt: History<Float64Array>;
  readonly modelAt: History<FlowModel>;
}

export function simplexSetting(run: Run): SimplexSetting {
  const { problem, context } = run;
  const mesh = run.mesh ?? context.clock.time("read", () => loadMeshes(problem, context));
  const interior = withoutReplacedRock(meshInterior(problem, mesh), context);
  const setting = coupledSetting(meshDomain(interior, context), run);
  const isolated = isolatedClusters(setting.domain, setting.modelAt(run.start), context);
  if (isolated.length === 0) return setting;
  return coupledSetting(meshDomain(withoutElements(setting.whole, isolated), context), run);
}

function materialHistory(
  interior: Interior,
): Pick<SimplexSetting, "crossSectionAt"> & { materialsAt: History<Materials> } {
  const crossSectionAt = crossSectionHistory(interior);
  const varies =
    keysMayVary(interior, [...MATERIAL_KEYS, "cross_section", "radius"]) || drainsMayVary(interior.problem);
  return {
    crossSectionAt,
    materialsAt: remembered(varies, (time) => sampleMaterials(interior, crossSectionAt(time), time)),
  };
}

/** Materials that change are coupled again. The head jumps where it did at `start`, or in `like`, so the traces stay. */
export function coupledSetting(
  whole: MeshDomain,
  { context, start, followsWater }: Run,
  like?: FlowModel,
): SimplexSetting {
  const ofElements = materialHistory(whole);
  const wellsAt = remembered(keysMayVary(whole, ["radius", "skin"]), (time) => sampleWells(whole, time));
  const open = context.begunWith === 1 ? openSidesOfVersion1(whole) : openSides(whole, start);
  const touching = context.clock.time("intersect", () => touchingSides(whole, context));
  const options = {
    ...context,
    touching,
    followsWater,
    keepsElements: context.begunWith === 1,
    sectionRatios: (cut: CutCells) => sectionRatios(whole, cut, start),
  };
  let first = like?.coupling;
  const couplingFor = memoised((materials: Materials, wells: Wells): Coupling => {
    const coupling = context.clock.time("intersect", () => coupleDomain(whole, materials, wells, open, options, first));
    first ??= coupling;
    return coupling;
  });
  const couplingAt = (time: number): Coupling => couplingFor(ofElements.materialsAt(time), wellsAt(time));
  const { cutSides, cells: cut } = couplingAt(start);
  const topology = like ?? topologyOf(whole.elements, whole.faces, cutSides, cut);
  const domain = cut ? cutDomain(whole, topology, cut) : whole;
  const { crossSectionAt, materialsAt } = cut ? materialHistory(domain) : ofElements;
  const modelOf = memoised(
    (materials: Materials, coupling: Coupling): FlowModel => ({ ...topology, materials, coupling }),
  );
  return { whole, domain, crossSectionAt, modelAt: (time) => modelOf(materialsAt(time), couplingAt(time)) };
}

export function stepDataHistory({ domain, crossSectionAt, modelAt }: SimplexSetting, run: Run): History<StepData> {
  const { sides, problem } = domain;
  const pipingOf = run.pipes?.on(domain);
  const conductorFor = memoised((model: FlowModel): Conductor => {
    const conductor = withDrains(conductorOf(model, run.stabilisation));
    const piping = pipingOf?.(model.materials.crossSection);
    const cut = model.coupling.cells;
    return piping ? withPipes(conductor, cut ? amongSubCells(piping, cut) : piping) : conductor;
  });
  const topology = modelAt(run.start);
  const elevations = memoised(() => {
    const site = newSite();
    return Float64Array.from(topology.traces.side, (side) =>
      elevation(problem.settings.gravity, atSideOf(topology, side, site)),
    );
  });
  const cellDataAt = cellDataHistory(domain, crossSectionAt);
  const varies = conditionsMayVary(domain) || keysMayVary(domain, ["conductivity", "cross_section", "radius"]);
  const boundaryAt = remembered(varies, (time) => {
    const conductor = conductorFor(modelAt(time));
    // Under gravity alone the head is the elevation.
    return conditionsAt(domain, crossSectionAt(time), time, (k) => passingTo(conductor, elevations(), sides.ids[k]));
  });
  return steadied((time) => ({
    ...conductorFor(modelAt(time)),
    cellData: cellDataAt(time),
    boundary: boundaryAt(time),
    elevation: elevations,
  }));
}
