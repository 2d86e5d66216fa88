// A network without rock usually has clusters of fractures that reach no fixed head. Nothing flows in them.

import { gather, indicesWhere } from "../../../core/arrays.js";
import { listNames } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import { hasRock } from "../../../geometry/coupling/sheets.js";
import { floatingParts } from "../../../solvers/schemes/floating.js";
import type { FlowModel } from "../../../solvers/schemes/simplex/model.js";
import { connectCells } from "../../../solvers/schemes/simplex/model.js";
import { regionNamesOf } from "../../domain/interior.js";
import type { MeshDomain } from "../../domain/meshes/mesh-domain.js";

/** The elements to leave out, with a warning. None if that would be all, which is the user's mistake. */
export function isolatedClusters(domain: MeshDomain, model: FlowModel, options: RunOptions): Uint32Array {
  const { problem, regions, cells, sides, boundaries } = domain;
  const none = new Uint32Array(0);
  if (problem.settings.model !== "darcy" || hasRock(domain.elements)) return none;
  const [leakance, storativity] = [regions.lookUp("leakance"), regions.lookUp("storativity")];
  const parts = floatingParts(cells.count, (connections) => {
    connectCells(model, () => true, connections);
    for (const { first, end, conditions } of boundaries) {
      if (!conditions.some((law) => law.head ?? law.coefficient ?? law.limit)) continue;
      for (let k = first; k < end; k++) connections.anchor(sides.cells[k]);
    }
    cells.labels.forEach((label, cell) => {
      if (leakance[label]?.value || (problem.settings.time && storativity[label]?.value)) connections.anchor(cell);
    });
  });
  const isolated = indicesWhere(cells.count, (cell) => parts[cell] >= 0);
  if (isolated.length === 0 || isolated.length === cells.count) return none;
  const clusters = new Set(gather(parts, isolated)).size;
  const names = listNames(regionNamesOf(domain, isolated), 30);
  const subject = clusters === 1 ? "1 cluster with no fixed head is" : `${clusters} clusters with no fixed head are`;
  options.onWarning?.(`${subject} left out, with any inflow or source on it: ${names}`);
  return isolated.filter((cell) => cell < domain.elements.count);
}
