// Terrain is sampled at the columns of a box, and bisection keeps that shape. What it misses acts, to first order, as a
// change of the heads on the top and of the conductance of the cells under it.

import { sizeOf } from "../../../geometry/coupling/element-geometry.js";
import { elementOf, sideMeasure, sideNode } from "../../../meshes/elements.js";
import { elementOfCell } from "../../../solvers/schemes/simplex/cells.js";
import { dissipation } from "../../../solvers/schemes/simplex/error/indicator.js";
import { headGradients } from "../../../solvers/schemes/simplex/flow.js";
import type { TraceStepper } from "../../../solvers/schemes/simplex/stepper.js";
import { elementSites, outerSites } from "../../domain/meshes/element-sites.js";
import { overMap } from "../../domain/meshes/load-box.js";
import type { MeshDomain } from "../../domain/meshes/mesh-domain.js";
import { newSite } from "../../problem/fields/field.js";
import type { BoxEntry, MeshEntry } from "../../problem/keys/meshes.js";
import type { Flow } from "../flow/flow.js";
import { atSideOf } from "../simplex/cut-domain.js";

/** A side whose shadow on the map is less than this share of it is a wall. */
const UPRIGHT = 1e-6;

function hasTerrain(entry: MeshEntry): entry is Extract<MeshEntry, { box: BoxEntry }> & { box: { top: string } } {
  return typeof entry === "object" && "box" in entry && typeof entry.box.top === "string";
}

/** The meshes, with so many times the columns along each axis of the map under terrain. */
export function withFinerTerrain(entries: readonly MeshEntry[], factor: number): MeshEntry[] {
  return entries.map((entry) => {
    if (!hasTerrain(entry)) return entry;
    const { min, size } = entry.box;
    const sizes = min.map((_, axis) => (typeof size === "number" ? size : size[axis]));
    const finer = sizes.map((step, axis) => (axis < min.length - 1 ? step / factor : step));
    return { ...entry, box: { ...entry.box, size: finer } };
  });
}

/** By element on the top of a box: the mean height of the terrain over it, and its measure on the map. */
function missedTerrain({ domain, run }: Flow): Map<number, { height: number; shadow: number; up: number }> {
  const { problem, elements, faces, regions, cells } = domain as MeshDomain;
  const { origin, settings } = problem;
  const { xyz } = elements.mesh;
  const missed = new Map<number, { height: number; shadow: number; up: number }>();
  settings.meshes.forEach((entry, index) => {
    if (!hasTerrain(entry)) return;
    const { min, top, name = "box", layers = [] } = entry.box;
    const [dim, up] = [min.length, min.length - 1];
    const options = { ...run.context, units: settings.units };
    const topAt = overMap(top, up, origin, origin.at("meshes", index, "box", "top"), options);
    const names = new Set([name, ...layers.map((layer) => layer.name)]);
    for (const side of outerSites(elements, faces, elementSites(elements)).ids) {
      const e = elementOf(side);
      if (elements.dim[e] !== dim || !names.has(regions.nameOf(cells.labels[e]))) continue;
      const corners = min.map((_, i) => xyz.subarray(3 * sideNode(elements, side, i)));
      const [a, b, c] = corners;
      const shadow = Math.abs(c ? ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2 : b[0] - a[0]);
      if (shadow < UPRIGHT * sideMeasure(elements, side) || a[up] <= min[up]) continue;
      const over = (p: Float64Array, q: Float64Array): number =>
        topAt((p[0] + q[0]) / 2, c ? (p[1] + q[1]) / 2 : 0) - (p[up] + q[up]) / 2;
      // Both rules are exact for quadratics.
      const height = c ? (over(a, b) + over(b, c) + over(c, a)) / 3 : (over(a, a) + 4 * over(a, b) + over(b, b)) / 6;
      missed.set(e, { height, shadow, up });
    }
  });
  return missed;
}

/** The load and the prescribed heads, by trace, that stand for the missed terrain. Undefined if there is none. */
export function terrainErrors(
  flow: Flow,
  stepper: TraceStepper,
): { load: Float64Array; fixed: Float64Array } | undefined {
  const missed = missedTerrain(flow);
  if (missed.size === 0) return undefined;
  const { data } = stepper.step;
  const { model } = data;
  const { elements, cells, traces } = model;
  const { boundaries, sides } = flow.domain;
  const [load, fixed] = [new Float64Array(traces.count), new Float64Array(traces.count)];
  const gradients = headGradients(model, stepper.heads);
  const site = newSite(flow.run.start);
  const isHeld = new Set<number>();
  for (const { first, end, conditions } of boundaries) {
    const { head, limit } = conditions.findLast(({ from }) => from <= flow.run.start) ?? {};
    const headAt = head ?? limit;
    for (let k = first; headAt && k < end; k++) {
      const [c, t] = [sides.cells[k], traces.ofSide[sides.ids[k]]];
      const own = missed.get(elementOfCell(cells, c));
      if (!own || Number.isNaN(stepper.forcing.fixed[t])) continue;
      const { height, up } = own;
      const level = headAt(atSideOf(model, sides.ids[k], site));
      const axis = up === 1 ? "y" : "z";
      const ground = flow.domain.problem.ground?.top([site.x, site.y, site.z]) ?? NaN;
      if (!(ground - site[axis] <= UPRIGHT * sizeOf(elements, elementOfCell(cells, c)))) continue;
      site[axis] += height;
      const change = headAt(site) - level - height * gradients[3 * c + up];
      fixed[t] = Number.isFinite(change) ? change : 0;
      isHeld.add(c);
    }
  }
  for (let c = 0; c < cells.count; c++) {
    const e = elementOfCell(cells, c);
    const own = isHeld.has(c) ? undefined : missed.get(e);
    if (own) dissipation(data, stepper.heads, c, load, (own.height * own.shadow) / elements.measure[e]);
  }
  return { load, fixed };
}
