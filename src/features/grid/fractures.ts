// Lays segments on the edges of a planar grid.
import { gather, List } from "../../../core/arrays.js";
import { InputError, type Place } from "../../../core/errors.js";
import { type Elements, SIDES } from "../../../meshes/elements.js";
import { type Lattice, lineAlong } from "../../../meshes/grid.js";
import { isBoundaryRegion, type Mesh, regionOf, simplexMesh } from "../../../meshes/mesh.js";
import type { FractureEdges } from "../../../solvers/schemes/grid/fracture-edges.js";

/** An end may miss a grid line by this share of a cell, or by the rounding of its coordinate. */
const SNAP = 1e-4;
const NON_MATCHING = "use scheme: mixed-hybrid with a box mesh, whose fractures need not match it";

function refuse(mesh: Mesh, segment: number, place: Place, fault: string, remedy: string): InputError {
  const [from, to] = Array.from(mesh.cells[1].nodes.subarray(2 * segment, 2 * segment + 2), (node) =>
    mesh.xyz.subarray(3 * node, 3 * node + (mesh.xyz[3 * node + 2] === 0 ? 2 : 3)).join(", "),
  );
  return new InputError(place, `${regionOf(mesh, 1, segment).name}, from (${from}) to (${to}), ${fault}`, remedy);
}

/** The part of a segment inside the grid, as its normal, its line, and the first and last vertex along that line. */
function placeSegment({ shape, min, step }: Lattice, mesh: Mesh, segment: number, place: Place): number[] | undefined {
  const nodes = mesh.cells[1].nodes.subarray(2 * segment, 2 * segment + 2);
  const spans = [0, 1, 2].map((axis) => {
    const ends = Array.from(nodes, (node) => mesh.xyz[3 * node + axis]);
    return ends.map((value) => (axis < 2 ? (value - min[axis]) / step[axis] : value / step[0])).sort((a, b) => a - b);
  });
  if (spans[2].some((z) => Math.abs(z) > SNAP)) {
    throw refuse(mesh, segment, place, "leaves the plane z = 0 of the grid", "Give planar coordinates");
  }
  if ([0, 1].some((axis) => spans[axis][1] < -SNAP || spans[axis][0] > shape[axis] + SNAP)) return undefined;
  const extents = spans.map(([low, high]) => high - low);
  const normal = extents[0] <= extents[1] ? 0 : 1;
  if (extents[normal] > 2 * SNAP) {
    throw refuse(
      mesh,
      segment,
      place,
      "is oblique",
      `A grid takes only horizontal and vertical fractures; ${NON_MATCHING}`,
    );
  }
  const indices = [spans[normal][0], ...spans[1 - normal].map((at) => Math.max(0, Math.min(shape[1 - normal], at)))];
  if (indices.some((index) => Math.abs(index - Math.round(index)) > SNAP)) {
    throw refuse(
      mesh,
      segment,
      place,
      "is off the grid",
      `Choose grid.cells so that its ends are corners of cells, or ${NON_MATCHING}`,
    );
  }
  return [normal, ...indices.map(Math.round)];
}

/** Cuts the segments of a mesh into edges of the grid, which keep their regions and cell data. What lies outside is dropped. */
export function fracturesOnGrid(grid: Lattice, mesh: Mesh, place: Place, onWarning?: (message: string) => void): Mesh {
  if (mesh.cells[2].count + mesh.cells[3].count > 0) {
    throw new InputError(
      place,
      "beside a grid, the meshes may hold only segments",
      `Give a planar network, or ${NON_MATCHING}`,
    );
  }
  const [xyz, nodes, parents] = [new List(Float64Array), new List(Uint32Array), new List(Uint32Array)];
  const [nodeAt, ownerOf] = [new Map<number, number>(), new Map<number, number>()];
  const addEnd = (i: number, j: number): void => {
    const vertex = i + (grid.shape[0] + 1) * j;
    if (!nodeAt.has(vertex)) {
      nodeAt.set(vertex, xyz.length / 3);
      for (const value of [lineAlong(grid, i, 0), lineAlong(grid, j, 1), 0]) xyz.push(value);
    }
    nodes.push(nodeAt.get(vertex) as number);
  };
  const segments = mesh.cells[1];
  for (let s = 0; s < segments.count; s++) {
    if (mesh.labels[segments.labels[s]].every((region) => isBoundaryRegion(mesh.regions[region]))) continue;
    const [normal, line, from, to] = placeSegment(grid, mesh, s, place) ?? [0, 0, 0, 0];
    if (from === to)
      onWarning?.(`A segment of ${regionOf(mesh, 1, s).name} covers no edge of the grid and is left out`);
    for (let k = from; k < to; k++) {
      for (const along of [k, k + 1]) addEnd(normal === 0 ? line : along, normal === 0 ? along : line);
      const edge = 2 * nodes.data[nodes.length - 2] + normal;
      const owner = ownerOf.get(edge);
      if (owner !== undefined)
        throw refuse(
          mesh,
          s,
          place,
          `overlaps ${regionOf(mesh, 1, owner).name}`,
          `Keep one fracture on each edge, or ${NON_MATCHING}`,
        );
      ownerOf.set(edge, s);
      parents.push(s);
    }
  }
  const plain = simplexMesh(mesh.source, 1, xyz.view(), nodes.view());
  plain.cells[1].labels.set(gather(segments.labels, parents.view()));
  const fields = mesh.fields.map((field) => ({
    ...field,
    values: field.values.map((values, dim) => gather(values, dim === 1 ? parents.view() : [], field.components)),
  }));
  return { ...plain, regions: mesh.regions, labels: mesh.labels, fields };
}

/** The edges that the elements of such a mesh lie on. */
export function edgesOf({ min, step }: Lattice, { mesh: { xyz }, count, nodes }: Elements): FractureEdges {
  const edges = { count, normal: new Uint8Array(count), line: new Uint32Array(count), along: new Uint32Array(count) };
  for (let f = 0; f < count; f++) {
    const [low, high] = [3 * nodes[SIDES * f], 3 * nodes[SIDES * f + 1]];
    const index = (axis: number): number => Math.round((xyz[low + axis] - min[axis]) / step[axis]);
    const normal = xyz[low] === xyz[high] ? 0 : 1;
    [edges.normal[f], edges.line[f], edges.along[f]] = [normal, index(normal), index(1 - normal)];
  }
  return edges;
}
