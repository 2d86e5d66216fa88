import { indicesWhere } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import { SparseBuilder } from "../../../core/sparse.js";
import { coupleElements, sceneOf } from "../../../geometry/coupling/couple.js";
import { warn } from "../../../geometry/coupling/report.js";
import type { Coupling, CouplingOptions, Medium } from "../../../geometry/coupling/scene.js";
import { regionName } from "../../../geometry/coupling/sheets.js";
import type { Elements } from "../../../meshes/elements.js";
import { SIDES } from "../../../meshes/elements.js";
import { joinConduits } from "../../../solvers/physics/transport/junctions.js";
import {
  conductivityAlong,
  exchangeOf,
  type Materials,
  normalConductivityOf,
} from "../../../solvers/schemes/simplex/materials.js";
import { PACKED_HOLE } from "../../domain/meshes/load-well.js";
import type { MeshDomain, MeshInterior } from "../../domain/meshes/mesh-domain.js";
import { isGiven, sampleKey } from "../../domain/sample.js";

/** Couples the elements as their problem says. `open` are the sides of each boundary that pass water. */
export function coupleDomain(
  domain: MeshInterior & Partial<Pick<MeshDomain, "boundaries">>,
  materials: Materials,
  wells: Wells,
  open: readonly Uint32Array[],
  options: Pick<CouplingOptions, keyof RunOptions | "keepsElements" | "followsWater" | "touching" | "sectionRatios">,
  like?: Coupling,
): Coupling {
  const { problem, elements, faces } = domain;
  const { coupling: method, attach_distance: attachDistance, search } = problem.settings;
  const holes = domain.cells.own(PACKED_HOLE)?.values;
  const medium = { ...mediumOf(elements, materials, wells), holes };
  if (method === "none") {
    const rows = new SparseBuilder(SIDES * elements.count).finish();
    return { rows, weights: new Float64Array(0), cutSides: new Uint32Array(0), methods: {} };
  }
  const boundarySides = open.filter(({ length }) => length > 0);
  const headSides = domain.boundaries?.flatMap(({ conditions }, k) =>
    conditions.every(({ head }) => head) ? [open[k]] : [],
  );
  const scene = sceneOf(elements, faces, medium, {
    ...options,
    method,
    search,
    attachDistance,
    isolatesBlocks: problem.settings.contacts === "none",
    boundarySides,
    headSides,
    like,
    joinConduits: options.followsWater ? joinConduits : undefined,
  });
  const coupling = coupleElements(scene);
  const lacksSize = (e: number): boolean =>
    Number.isNaN(medium.radius[e]) &&
    materials.crossSection[e] === 1 &&
    coupling.methods[regionName(elements, e)] === "well";
  warn(
    scene,
    indicesWhere(elements.first[2], lacksSize),
    (names) => `The well ${names} has no radius, and takes 0.56 from its cross-section of 1`,
  );
  return coupling;
}

function mediumOf(elements: Elements, materials: Materials, { radius, skin }: Wells): Medium {
  return {
    crossSection: materials.crossSection,
    exchange: materials.exchange,
    isDrain: materials.isDrain,
    radius,
    skin,
    radiusOf: (well) => radius[well] || Math.sqrt(materials.crossSection[well] / Math.PI),
    wallResistance: (well) => 1 / (materials.exchange[well] * (materials.exchangeFactor?.[well] ?? 1)) || 0,
    exchangeOf: (lower, higher) => exchangeOf(elements, materials, lower, higher),
    conductivity: (element, u, v) => conductivityAlong(materials, element, u, v),
    normalConductivity: (element) =>
      normalConductivityOf(elements, materials, element) * (materials.exchangeFactor?.[element] ?? 1),
  };
}

/** By segment; the radius is NaN where none is given. */
export interface Wells {
  readonly radius: Float64Array;
  readonly skin: Float64Array;
}

export function sampleWells(domain: MeshInterior, time: number): Wells {
  return { radius: wellValues(domain, "radius", NaN, time), skin: wellValues(domain, "skin", 0, time) };
}

function wellValues(domain: MeshInterior, key: "radius" | "skin", absent: number, time: number): Float64Array {
  const { problem, elements } = domain;
  if (!isGiven(domain, key)) return new Float64Array(elements.first[2]).fill(absent);
  const values = sampleKey(domain, key, absent, key === "radius" ? "positive" : "finite", time);
  for (let e = elements.first[2]; e < elements.count; e++) {
    if (Object.is(values[e], absent)) continue;
    const fault = `the region "${regionName(elements, e)}" has a ${key}, but is not made of segments`;
    throw new InputError(problem.origin.at("regions"), fault, `Give ${key} to wells only`);
  }
  return values.slice(0, elements.first[2]);
}
