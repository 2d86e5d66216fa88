// Which cells carry a flow, and which only label sides.

import { indicesWhere } from "../../../core/arrays.js";
import { InputError, listNames } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import { type Elements, numberElements, SIDES, sideNode } from "../../../meshes/elements.js";
import { type Faces, faceUnder, findFaces } from "../../../meshes/faces.js";
import { DIMS, isBoundaryRegion, type Mesh, nodeCount } from "../../../meshes/mesh.js";
import { newSite } from "../../problem/fields/field.js";
import type { Problem } from "../../problem/problem.js";
import { placeTest, regionsOfBoundary, selectBoundaries } from "../boundaries.js";
import type { Domain } from "../domain.js";
import type { Interior } from "../interior.js";
import { missingConductivity, regionNamesOf } from "../interior.js";
import { lastingDrains, wallSites, withEmptyDrains } from "../lines.js";
import { RegionTable } from "../regions.js";
import type { SideSites } from "../sites.js";
import { atSide, elementSites, outerSites, ownValues, resultMesh } from "./element-sites.js";

export interface MeshInterior extends Interior {
  readonly elements: Elements;
  readonly faces: Faces;
}

export interface MeshDomain extends MeshInterior, Omit<Domain, "elements"> {}

export function meshInterior(problem: Problem, mesh: Mesh): MeshInterior {
  const regions = new RegionTable(problem, mesh);
  const named = new Set(
    Object.keys(problem.settings.boundaries).flatMap((name) => regionsOfBoundary(problem, mesh, name)),
  );
  const mayFlow = (region: number): boolean => !isBoundaryRegion(mesh.regions[region]) && !named.has(region);
  const isCandidate = mesh.labels.map((label) => label.some(mayFlow));
  const conductivity = regions.lookUp("conductivity");
  const own = ownValues(mesh, "conductivity");
  const isDrain = lastingDrains(problem, mesh);
  const flowing = DIMS.map((dim) => {
    const { count, labels } = mesh.cells[dim];
    const conducts = (cell: number): boolean =>
      conductivity[labels[cell]] !== undefined || isDrain[labels[cell]] || !Number.isNaN(own?.[dim][cell] ?? NaN);
    return indicesWhere(dim === 0 ? 0 : count, (cell) => isCandidate[labels[cell]] && conducts(cell));
  });
  const elements = numberElements(mesh, flowing);
  const faces = findFaces(elements);

  const isOuter = outerTest(elements, faces);
  for (const dim of [3, 2, 1]) {
    const { count, labels } = mesh.cells[dim];
    for (let cell = 0; cell < count; cell++) {
      if (elements.ofCell[dim][cell] >= 0) continue;
      const label = labels[cell];
      if (dim < 3 && (!isCandidate[label] || (regions.entriesOf[label].length === 0 && isOuter(dim, cell)))) continue;
      const { name } = mesh.regions[mesh.labels[label].find(mayFlow) ?? mesh.labels[label][0]];
      if (isCandidate[label]) throw missingConductivity(problem, ownName(mesh, label) ?? name);
      if (mesh.labels[label].some((region) => named.has(region))) {
        throw new InputError(
          problem.origin.at("boundaries"),
          `the region "${name}" holds tetrahedra, not sides`,
          "Select its sides with where",
        );
      }
    }
  }
  if (elements.count === 0)
    throw new InputError(problem.origin.at("regions"), "no element carries a flow", "Give a region a conductivity");
  return interiorOf(regions, elements, faces);
}

/** The name that the user gave to a numbered fracture or well. */
function ownName({ regions, labels }: Mesh, label: number): string | undefined {
  const [first, second] = labels[label].map((region) => regions[region].name);
  return /_\d+$/.test(first) ? second : undefined;
}

function interiorOf(regions: RegionTable, elements: Elements, faces: Faces): MeshInterior {
  const { problem } = regions;
  return {
    problem,
    regions,
    cells: withEmptyDrains({ problem, regions, cells: elementSites(elements) }),
    elements,
    faces,
  };
}

/** `mean` is the scheme's rule for a side, by its number, if it has one. */
export function meshDomain(interior: MeshInterior, options: RunOptions, mean?: SideSites["mean"]): MeshDomain {
  const { problem, elements, faces, cells } = interior;
  const outer = outerSites(elements, faces, cells);
  const selected = selectBoundaries(
    interior,
    { ...outer, mean: mean && ((k, site, value) => mean(outer.ids[k], site, value)) },
    wallSites(interior, { of: (e) => [SIDES * e, SIDES * e + 1], at: (side, site) => atSide(elements, side, site) }),
    (name) => {
      const fault = coveredFault(interior, name);
      return fault ? new InputError(problem.origin.at("boundaries", name), fault, COVERED_REMEDY) : undefined;
    },
  );
  for (const { name } of selected.boundaries) {
    const fault = coveredFault(interior, name);
    if (fault) options.onWarning?.(`Boundary ${name}: ${fault}. ${COVERED_REMEDY}`);
  }
  return { ...interior, ...selected, toMesh: (fields) => resultMesh(elements, fields) };
}

const COVERED_REMEDY = "Give that group no conductivity, or mesh it apart from the rock";

/** A condition cannot act on a side under a conforming fracture. Names those that an entry's `where` would select. */
function coveredFault(interior: MeshInterior, name: string): string | undefined {
  const { problem, elements, faces } = interior;
  const { region, along } = problem.settings.boundaries[name];
  if ((region ?? along) !== undefined) return undefined;
  const { start, items } = faces.sidesOn;
  const [isInPlace, site] = [placeTest(problem, name), newSite()];
  const covering = indicesWhere(elements.first[3], (e) => {
    const face = faceUnder(elements, faces, e);
    return face >= 0 && start[face + 1] - start[face] === 1 && isInPlace(atSide(elements, items[start[face]], site));
  });
  if (covering.length === 0) return undefined;
  const names = listNames(regionNamesOf(interior, covering));
  return `sides that it selects carry the conforming fracture ${names}, and so are not outer sides`;
}

export function withoutElements(interior: MeshInterior, left: Uint32Array): MeshInterior {
  const { mesh, ofCell, count } = interior.elements;
  const isLeft = new Uint8Array(count);
  for (const e of left) isLeft[e] = 1;
  const kept = ofCell.map((elementOf) => indicesWhere(elementOf.length, (cell) => isLeft[elementOf[cell]] === 0));
  const elements = numberElements(mesh, kept);
  return interiorOf(interior.regions, elements, findFaces(elements));
}

/** Tells whether a cell is an outer side or, for a segment beside tetrahedra, has its nodes on such sides. */
function outerTest({ mesh, nodes, first }: Elements, faces: Faces): (dim: number, cell: number) => boolean {
  const hasOneSide = (face: number): boolean => faces.sidesOn.start[face + 1] - faces.sidesOn.start[face] === 1;
  let isOuterNode: Uint8Array | undefined;
  return (dim, cell) => {
    const face = faces.ofCell[dim][cell];
    if (face >= 0 || dim !== 1) return face >= 0 && hasOneSide(face);
    if (!isOuterNode) {
      isOuterNode = new Uint8Array(nodeCount(mesh));
      for (let side = SIDES * first[3]; side < SIDES * first[4]; side++) {
        if (hasOneSide(faces.ofSide[side])) for (let i = 0; i < 3; i++) isOuterNode[sideNode({ nodes }, side, i)] = 1;
      }
    }
    return isOuterNode[mesh.cells[1].nodes[2 * cell]] + isOuterNode[mesh.cells[1].nodes[2 * cell + 1]] === 2;
  };
}
