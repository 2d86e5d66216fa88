// A problem on a regularly refined triangulation. The refined mesh is an ordinary domain, so regions and boundaries mean
// what they mean elsewhere; this file finds each of its elements in the lattice of its coarse triangle.

import { gather, indicesWhere } from "../../../core/arrays.js";
import { InputError } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import { type Elements, elementCentre, SIDES, sideCentre } from "../../../meshes/elements.js";
import { type Mesh, regionOf } from "../../../meshes/mesh.js";
import { refineUniformly } from "../../../meshes/meshing/refine-uniformly.js";
import type { HierarchicalGrid } from "../../../solvers/schemes/hierarchical/grid.js";
import { buildLattice, cellAt, type Lattice } from "../../../solvers/schemes/hierarchical/lattice.js";
import { type Coefficients, coefficientRule } from "../../../solvers/schemes/hierarchical/stencil.js";
import { TENSOR } from "../../../solvers/schemes/simplex/materials.js";
import type { MeshDomain, MeshInterior } from "../../domain/meshes/mesh-domain.js";
import { meshDomain, meshInterior } from "../../domain/meshes/mesh-domain.js";
import type { Problem } from "../../problem/problem.js";
import { edgeMean, withTriangleMeans } from "./quadrature.js";
import { refuseUnmatchedTriangles } from "./unmatched-triangles.js";

export interface HierarchicalSetting {
  readonly domain: MeshDomain;
  readonly grid: HierarchicalGrid;

  /** By cell of the grid. */
  readonly elementOf: Uint32Array;
  readonly areas: Float64Array;
  /** By face of the domain: its multiplier, or −1 inside a subdomain. */
  readonly multiplierOf: Int32Array;
}

/** Returns what turns a point, in place, into its coordinates in the lattice of a triangle. */
function latticeCoordinates(corners: Float64Array, n: number): (point: Float64Array) => void {
  const [b, c] = [3, 6].map((to) => [0, 1, 2].map((axis) => corners[to + axis] - corners[axis]));
  const dot = (u: number[], v: number[]): number => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
  const dualTo = (own: number[], other: number[]): number[] => {
    const height = own.map((entry, axis) => entry - (other[axis] * dot(own, other)) / dot(other, other));
    return height.map((entry) => (n * entry) / dot(height, height));
  };
  const [s, t] = [dualTo(b, c), dualTo(c, b)];
  return (point) => {
    const x = point[0] - corners[0];
    const y = point[1] - corners[1];
    const z = point[2] - corners[2];
    point[0] = s[0] * x + s[1] * y + s[2] * z;
    point[1] = t[0] * x + t[1] * y + t[2] * z;
    point[2] = n - point[0] - point[1];
  };
}

function refuseOtherElements({ origin }: Problem, { mesh, count, dim, cell }: Elements): void {
  for (const e of [0, count - 1]) {
    if (dim[e] === 2) continue;
    const fault = `the scheme hierarchical takes only triangles, but "${regionOf(mesh, dim[e], cell[e]).name}" has ${dim[e] === 1 ? "segments" : "tetrahedra"}`;
    throw new InputError(origin.at("meshes"), fault, "Use scheme: mixed-hybrid");
  }
}

function locateCells(
  coarse: Mesh,
  { elements, faces }: MeshInterior,
  lattice: Lattice,
): Pick<HierarchicalSetting, "grid" | "elementOf" | "multiplierOf"> {
  const { n, cellCount, rimCell } = lattice;
  const children = elements.ofCell[2];
  const triangles = indicesWhere(coarse.cells[2].count, (t) => children[t * cellCount] >= 0);
  const corners = gather(coarse.xyz, gather(coarse.cells[2].nodes, triangles, 3), 3);
  const elementOf = new Uint32Array(elements.count);
  const multiplierOf = new Int32Array(faces.count).fill(-1);
  const rim = new Int32Array(3 * n * triangles.length);
  const point = new Float64Array(3);
  let multipliers = 0;
  triangles.forEach((triangle, s) => {
    const toLattice = latticeCoordinates(corners.subarray(9 * s), n);
    for (const element of children.subarray(triangle * cellCount, (triangle + 1) * cellCount)) {
      elementCentre(elements, element, point);
      toLattice(point);
      elementOf[s * cellCount + cellAt(n, point[0], point[1])] = element;
    }
    for (let k = 0; k < 3 * n; k++) {
      let side = SIDES * elementOf[s * cellCount + rimCell[k]];
      for (; side % SIDES < 2; side++) {
        sideCentre(elements, side, point);
        toLattice(point);
        if (point[(Math.floor(k / n) + 2) % 3] < 0.25) break; // The barycentric coordinate that vanishes on this side.
      }
      if (multiplierOf[faces.ofSide[side]] < 0) multiplierOf[faces.ofSide[side]] = multipliers++;
      rim[3 * n * s + k] = elements.count + multiplierOf[faces.ofSide[side]];
    }
  });
  const counts = { subdomains: triangles.length, cellCount: elements.count, size: elements.count + multipliers };
  return { grid: { lattice, ...counts, corners, rim }, elementOf, multiplierOf };
}

export function buildHierarchicalSetting(problem: Problem, coarse: Mesh, options: RunOptions): HierarchicalSetting {
  const levels = problem.settings.refine;
  const place = problem.origin.at("refine");
  if (levels === undefined)
    throw new InputError(problem.origin.at("scheme"), "the key refine is missing", "Add one such as refine: 4");
  const unrefined = meshInterior(problem, coarse);
  refuseOtherElements(problem, unrefined.elements);
  refuseUnmatchedTriangles(unrefined);
  const interior = withTriangleMeans(meshInterior(problem, refineUniformly(coarse, levels, place)));
  const domain = meshDomain(interior, options, (side, site, value) => edgeMean(interior.elements, side, site, value));
  const located = locateCells(coarse, domain, buildLattice(levels));
  return {
    domain,

    ...located,
    areas: gather(domain.elements.measure, located.elementOf),
  };
}

/** A subdomain whose cells all have one transmissivity gets one stencil. */
export function coefficientsOf(
  { grid, elementOf }: HierarchicalSetting,
  conductivity: Float64Array,
  crossSection: Float64Array,
): Coefficients[] {
  const tensors = conductivity.map((entry, k) => entry * crossSection[Math.floor(k / TENSOR)]);
  const { cellCount } = grid.lattice;
  return Array.from({ length: grid.subdomains }, (_, s) => {
    const own = gather(tensors, elementOf.subarray(s * cellCount, (s + 1) * cellCount), TENSOR);
    const count = own.every((entry, k) => entry === own[k % TENSOR]) ? 1 : cellCount;
    const rule = coefficientRule(grid.corners.subarray(9 * s));
    const integrals = new Float64Array(9 * count);
    for (let c = 0; c < count; c++) rule(own.subarray(TENSOR * c), integrals, 9 * c);
    return integrals;
  });
}

/** The largest ratio of the transmissivities of two neighbouring cells in one subdomain. */
export function sharpestContrast({ lattice }: HierarchicalGrid, coefficients: readonly Coefficients[]): number {
  const { beyond, cellCount } = lattice;
  let most = 1;
  for (const a of coefficients) {
    for (let side = 0; a.length > 9 && side < beyond.length; side++) {
      if (beyond[side] < cellCount) most = Math.max(most, a[9 * Math.floor(side / 3)] / a[9 * beyond[side]]);
    }
  }
  return most;
}
