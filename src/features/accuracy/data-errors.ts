// What a mesh misses of the problem's data, which the scheme takes at the centres of cells and sides.

import { vector } from "../../../core/vectors.js";
import { pointAt } from "../../../geometry/coupling/element-geometry.js";
import type { Elements } from "../../../meshes/elements.js";
import { cornerOf, elementOf, SIDES } from "../../../meshes/elements.js";
import { centreOfSide, elementOfCell, elementOfSide } from "../../../solvers/schemes/simplex/cells.js";
import type { HeadAtCorner } from "../../../solvers/schemes/simplex/error/recovery.js";
import type { Topology } from "../../../solvers/schemes/simplex/model.js";
import { placeTest, regionsOfBoundary } from "../../domain/boundaries.js";
import type { Condition } from "../../domain/conditions/list.js";
import { elementSites, outerSites } from "../../domain/meshes/element-sites.js";
import type { MeshDomain } from "../../domain/meshes/mesh-domain.js";
import type { Field, Site } from "../../problem/fields/field.js";
import { newSite } from "../../problem/fields/field.js";
import type { RegionEntry } from "../../problem/settings.js";
import { atSideOf } from "../simplex/cut-domain.js";

/** Fields are sampled this far from a cell's centre to its corners, so that a jump which only clips it is seen. */
const FAR = 0.98;
/** Nearly 1, which stays on the side itself where data jump at its rim; and a short way within a part of a side. */
const [WHOLE_WAY, SHORT_WAY] = [1 - 1e-6, 1e-3];
/** The ways from a side's centre to its corners at which `where` is tested. */
const PROBES = [0.8, 0.3, -0.4];

function moveTowards(site: Site, from: Float64Array, { mesh, nodes }: Elements, corner: number, way: number): Site {
  const at = 3 * nodes[corner];
  site.x = from[0] + way * (mesh.xyz[at] - from[0]);
  site.y = from[1] + way * (mesh.xyz[at + 1] - from[1]);
  site.z = from[2] + way * (mesh.xyz[at + 2] - from[2]);
  return site;
}

/** The heads of the boundaries, continued from each side to the corners of its element. */
export function prescribedHeads({ boundaries, sides }: MeshDomain, model: Topology, time: number): HeadAtCorner {
  const lawOf = new Map<number, Condition>();
  for (const { first, end, conditions } of boundaries) {
    const law = conditions.findLast(({ from }) => from <= time) as Condition;
    for (let k = first; k < end; k++) lawOf.set(sides.ids[k], law);
  }
  const [site, centre] = [newSite(time), vector()];
  return (side, corner) => {
    const { head, limit } = lawOf.get(side) as Condition;
    const headAt = head ?? limit ?? (() => NaN);
    const way = side < SIDES * model.elements.count ? WHOLE_WAY : SHORT_WAY;
    const middle = headAt(atSideOf(model, side, site));
    centreOfSide(model, side, centre);
    moveTowards(site, centre, model.elements, SIDES * elementOfSide(model.cells, side) + corner, way);
    return middle + (headAt(site) - middle) / way;
  };
}

/**
 * By cell: the mean of `value` for a key's field, less that at the centre. Undefined if the key varies nowhere. Cut cells
 * are left out, since a field may well jump where they end. Changes above `jump` all count with one sign: a few points
 * cannot place a jump well enough for its errors to cancel.
 */
export function missedOf(
  { regions, cells }: MeshDomain,
  model: Topology,
  key: keyof RegionEntry,
  time: number,
  value: (field: Field, site: Site) => number,
  jump = Infinity,
): Float64Array | undefined {
  const fields = regions.fields(key);
  if (fields.every((field) => !field || field.isUniform)) return undefined;
  const { elements } = model;
  const missed = new Float64Array(cells.count);
  const [site, centre, weights] = [newSite(time), vector(), new Float64Array(SIDES)];
  for (let c = 0; c < cells.count; c++) {
    const [field, e] = [fields[cells.labels[c]], elementOfCell(model.cells, c)];
    if (!field || field.isUniform || cells.measures[c] < WHOLE_WAY * elements.measure[e]) continue;
    const dim = elements.dim[e];
    const weight = 1 / ((dim + 1) * (dim + 2) * FAR * FAR); // Exact for quadratics.
    const middle = value(field, cells.at(c, site));
    pointAt(elements, e, weights.fill(1 / (dim + 1)), 0, centre);
    for (let i = 0; i <= dim; i++) {
      const change = value(field, moveTowards(site, centre, elements, SIDES * e + i, FAR)) - middle;
      missed[c] += weight * (change > jump ? -change : change);
    }
    if (!Number.isFinite(missed[c])) missed[c] = 0;
  }
  return missed;
}

/** A side across which the `where` of a boundary changes, and the measure that the boundary should gain there. */
export interface Straddle {
  readonly boundary: number;
  readonly element: number;
  readonly gain: number;
}

export function straddlingSides({ problem, elements, faces, regions, boundaries }: MeshDomain): Straddle[] {
  if (boundaries.every(({ name }) => problem.settings.boundaries[name].where === undefined)) return [];
  const outer = outerSites(elements, faces, elementSites(elements));
  const tests = boundaries.map(({ name }) => {
    const entry = problem.settings.boundaries[name];
    const named = entry.region === undefined ? undefined : new Set(regionsOfBoundary(problem, regions.labelled, name));
    const [isCandidate, isInPlace] = [outer.candidates(entry, named), placeTest(problem, name)];
    return (k: number, site: Site): boolean => isCandidate(k) && isInPlace(site);
  });
  const ownerAt = (k: number, site: Site): number => tests.findLastIndex((selects) => selects(k, site));
  const found: Straddle[] = [];
  const [site, centre] = [newSite(), vector()];
  outer.ids.forEach((side, k) => {
    const element = elementOf(side);
    const dim = elements.dim[element];
    const owner = ownerAt(k, outer.at(k, site));
    const part = outer.measures[k] / (dim * PROBES.length);
    centre.set([site.x, site.y, site.z]);
    for (let i = 0; i <= dim && dim > 1; i++) {
      if (i === cornerOf(side)) continue;
      for (const way of PROBES) {
        const other = ownerAt(k, moveTowards(site, centre, elements, SIDES * element + i, way));
        if (other === owner) continue;
        if (owner >= 0) found.push({ boundary: owner, element, gain: -part });
        if (other >= 0) found.push({ boundary: other, element, gain: part });
      }
    }
  });
  return found;
}
