// Fractures and wells from a mesh file end at the boundary of the rock, as those of a network do.
import { indicesWhere } from "../../../core/arrays.js";
import { listNames } from "../../../core/errors.js";
import type { RunOptions } from "../../../core/run-options.js";
import { clipMesh, subsetOf } from "../../../geometry/clip-mesh.js";
import { looseParts, mostlyOutside, reachOf } from "../../../geometry/loose-parts.js";
import { outerSidesOf, snapToBoundary } from "../../../geometry/snap-to-boundary.js";
import { centroidOf } from "../../../meshes/measure.js";
import { isBoundaryRegion, type Mesh, regionOf, type Simplices, simplices } from "../../../meshes/mesh.js";
import { newSite } from "../../problem/fields/field.js";
import type { Problem } from "../../problem/problem.js";
import { placeTest } from "../boundaries.js";
import { globTest } from "../regions.js";

export function warnOfOutside(mesh: Mesh, bulk: Simplices, options: RunOptions): void {
  const names = mostlyOutside(mesh, bulk, options).map(({ name, share }) => `${name} (${Math.round(100 * share)} %)`);
  if (names.length > 0)
    options.onWarning?.(
      `${mesh.source}: mostly outside the rock: ${listNames(names)}. Check their coordinates and units`,
    );
}

export function fitToRock(given: Mesh, bulk: Simplices, problem: Problem, options: RunOptions): Mesh {
  const reach = problem.settings.attach_distance ?? reachOf(bulk);
  const partOf = looseParts(given, bulk, reach);
  if (partOf.every((part) => part < 0)) return given;
  const fit = (isSubject: (node: number) => boolean): { mesh: Mesh; shift: number } => {
    const { mesh, shift } = snapToBoundary(given, bulk, isSubject, reach);
    return { mesh: clipMesh(mesh, bulk, isSubject, options), shift };
  };
  let { mesh, shift } = fit((node) => partOf[node] >= 0);
  if (mesh === given) return given;
  // A well that sticks out of the top may have its pump there.
  const kept = new Set<number>();
  for (const name of Object.keys(problem.settings.boundaries)) {
    const before = labelsWithCondition(given, problem, name, bulk.dim, partOf);
    const after = labelsWithCondition(mesh, problem, name, bulk.dim);
    for (const [label, parts] of before) if (!after.has(label)) for (const part of parts) kept.add(part);
  }
  if (kept.size > 0) ({ mesh, shift } = fit((node) => partOf[node] >= 0 && !kept.has(partOf[node])));
  const { nodes, count } = given.cells[2];
  const whole = Array.from(
    indicesWhere(count, (cell) => kept.has(partOf[nodes[3 * cell]])),
    (cell) => regionOf(given, 2, cell).name,
  );
  if (whole.length > 0) {
    const names = listNames([...new Set(whole)]);
    options.onWarning?.(
      `${given.source}: not clipped to the rock, since a boundary lies on the part outside it: ${names}`,
    );
  }
  if (shift > reach) {
    const cause = "which they missed by the rounding of the file's numbers";
    options.onWarning?.(
      `${given.source}: nodes were moved by up to ${shift.toPrecision(2)} onto the rock's boundary, ${cause}`,
    );
  }
  return mesh;
}

/**
 * The labels of the segments and triangles with a free side that a boundary selects, each with their loose parts.
 * Triangles count only for a boundary that is meant for them: one that names a region or leaves out the rock.
 */
function labelsWithCondition(
  mesh: Mesh,
  problem: Problem,
  name: string,
  rockDim: number,
  partOf?: Int32Array,
): Map<number, number[]> {
  const { region, dims } = problem.settings.boundaries[name];
  const patterns = [region ?? []].flat().filter(Boolean);
  const matches = (own: string): boolean => patterns.some((pattern) => own === pattern || globTest(pattern)(own));
  const isNamed = mesh.labels.map((label) => label.some((k) => matches(mesh.regions[k].name)));
  const [isInPlace, site, centre] = [placeTest(problem, name), newSite(), new Float64Array(3)];
  const found = new Map<number, number[]>();
  const keyOf = ({ dim, nodes }: Simplices, s: number): string =>
    nodes
      .slice((dim + 1) * s, (dim + 1) * (s + 1))
      .sort()
      .join();
  for (let dim = 1; dim < rockDim; dim++) {
    if (dim === 2 && region === undefined && (dims?.includes(3) ?? true)) continue;
    const { count, labels, nodes } = mesh.cells[dim];
    const flowing = indicesWhere(
      count,
      (cell) => !isNamed[labels[cell]] && !isBoundaryRegion(regionOf(mesh, dim, cell)),
    );
    const labelAt = new Map<number, number>();
    for (const cell of flowing) for (let i = 0; i <= dim; i++) labelAt.set(nodes[(dim + 1) * cell + i], labels[cell]);
    const lower = simplices(mesh, dim - 1);
    const marked = new Set(
      Array.from(
        indicesWhere(lower.count, (s) => isNamed[mesh.cells[dim - 1].labels[s]]),
        (s) => keyOf(lower, s),
      ),
    );
    const sides = outerSidesOf(subsetOf(simplices(mesh, dim), flowing));
    for (let s = 0; s < sides.count; s++) {
      centroidOf(sides, s, centre);
      Object.assign(site, { x: centre[0], y: centre[1], z: centre[2], dim });
      if ((region !== undefined && !marked.has(keyOf(sides, s))) || !isInPlace(site)) continue;
      const node = sides.nodes[dim * s];
      const label = labelAt.get(node) as number;
      if (!found.has(label)) found.set(label, []);
      if (partOf && partOf[node] >= 0) found.get(label)?.push(partOf[node]);
    }
  }
  return found;
}
