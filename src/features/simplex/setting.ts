import type { Conductor } from "../../../solvers/schemes/simplex/conductances.js";
import { conductorOf, passingTo, withPipes } from "../../../solvers/schemes/simplex/conductances.js";
import type { Materials } from "../../../solvers/schemes/simplex/materials.js";
import type { FlowModel } from "../../../solvers/schemes/simplex/model.js";
import { topologyOf } from "../../../solvers/schemes/simplex/model.js";
import type { StepData } from "../../../solvers/schemes/simplex/step-data.js";
import { conditionsAt, conditionsMayVary } from "../../domain/boundaries.js";
import type { History } from "../../domain/history.js";
import { memoised, remembered, steadied } from "../../domain/history.js";
import { cellDataHistory, crossSectionHistory, MATERIAL_KEYS, sampleMaterials } from "../../domain/materials.js";
import { atSide } from "../../domain/meshes/element-sites.js";
import { loadMeshes } from "../../domain/meshes/load-meshes.js";
import type { MeshDomain } from "../../domain/meshes/mesh-domain.js";
import { meshDomain, meshInterior, withoutElements } from "../../domain/meshes/mesh-domain.js";
import { openSides, openSidesOfVersion1 } from "../../domain/open-sides.js";
import { keysMayVary } from "../../domain/sample.js";
import { elevation, newSite } from "../../problem/fields/field.js";
import type { RunContext } from "../flow/context.js";
import type { Run } from "../flow/run.js";
import { isolatedClusters } from "./clusters.js";
import type { Wells } from "./coupling.js";
import { coupleDomain, sampleWells } from "./coupling.js";

/** A problem on simplices, with its meshes read, its regions and boundaries found, and its fractures coupled. */
export interface SimplexSetting {
  readonly domain: MeshDomain;
  readonly crossSectionAt: History<Float64Array>;
  readonly modelAt: History<FlowModel>;
}

export function simplexSetting({ problem, context, start }: Run): SimplexSetting {
  const mesh = context.clock.time("read", () => loadMeshes(problem, context));
  const whole = coupledSetting(meshDomain(meshInterior(problem, mesh), context), context, start);
  const isolated = isolatedClusters(whole.domain, whole.modelAt(start), context);
  if (isolated.length === 0) return whole;
  return coupledSetting(meshDomain(withoutElements(whole.domain, isolated), context), context, start);
}

/** Materials that change are coupled again. The head jumps where it did at `start`, or in `like`, so the traces stay. */
export function coupledSetting(
  domain: MeshDomain,
  context: RunContext,
  start: number,
  like?: FlowModel,
): SimplexSetting {
  const crossSectionAt = crossSectionHistory(domain);
  const materialsAt = remembered(keysMayVary(domain, [...MATERIAL_KEYS, "cross_section", "radius"]), (time) =>
    sampleMaterials(domain, crossSectionAt(time), time),
  );
  const wellsAt = remembered(keysMayVary(domain, ["radius", "skin"]), (time) => sampleWells(domain, time));
  const open = context.begunWith === 1 ? openSidesOfVersion1(domain) : openSides(domain, start);
  let first = like;
  const modelOf = memoised((materials: Materials, wells: Wells): FlowModel => {
    const coupling = context.clock.time("intersect", () =>
      coupleDomain(domain, materials, wells, open, context, first?.coupling),
    );
    const model = { ...(first ?? topologyOf(domain.elements, domain.faces, coupling.cutSides)), materials, coupling };
    first ??= model;
    return model;
  });
  const modelAt = (time: number): FlowModel => modelOf(materialsAt(time), wellsAt(time));
  modelAt(start);
  return { domain, crossSectionAt, modelAt };
}

export function stepDataHistory({ domain, crossSectionAt, modelAt }: SimplexSetting, run: Run): History<StepData> {
  const { elements, sides, problem } = domain;
  const pipingOf = run.pipes?.on(domain);
  const conductorFor = memoised((model: FlowModel): Conductor => {
    const conductor = conductorOf(model);
    return pipingOf ? withPipes(conductor, pipingOf(model.materials.crossSection)) : conductor;
  });
  const { traces } = modelAt(run.start);
  const elevations = memoised(() => {
    const site = newSite();
    return Float64Array.from(traces.side, (side) => elevation(problem.settings.gravity, atSide(elements, side, site)));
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
