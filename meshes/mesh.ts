import { shared } from "../core/arrays.js";

export type Dim = 0 | 1 | 2 | 3;
export const DIMS: readonly Dim[] = [0, 1, 2, 3];

/** Simplices of one dimension. Node n is xyz[3n..3n+2]; simplex s has the dim + 1 nodes from nodes[(dim + 1) s]. */
export interface Simplices {
  readonly dim: number;
  readonly count: number;
  readonly xyz: Float64Array;
  readonly nodes: Uint32Array;
}

/** The cells of one dimension in a mesh. */
export interface Cells {
  readonly count: number;
  readonly nodes: Uint32Array;
  /** What the file calls each cell. */
  readonly tags: Float64Array;
  /** Each cell's entry in `Mesh.labels`. */
  readonly labels: Uint32Array;
}

/** A named group of cells of one dimension. */
export interface Region {
  readonly name: string;
  readonly dim: Dim;
  /** The physical tag in a Gmsh file; 0 for the cells that a file leaves in no group. */
  readonly id: number;
}

/** Cell data: `values[dim]` holds `components` numbers a cell, NaN where a cell has none. */
export interface CellField {
  readonly name: string;
  readonly components: number;
  readonly values: readonly Float64Array[];
}

/** Points, segments, triangles and tetrahedra on one list of nodes. */
export interface Mesh {
  /** The file's name, or another name that messages can use. */
  readonly source: string;
  readonly xyz: Float64Array;
  /** By dimension, 0 to 3. */
  readonly cells: readonly Cells[];
  readonly regions: readonly Region[];
  /** A cell may lie in several regions: a label lists them, as indices of `regions`, and is never empty. */
  readonly labels: readonly (readonly number[])[];
  readonly fields: readonly CellField[];
  /** Only in results on a Cartesian grid: its cells, which follow the simplices in a file. */
  readonly boxes?: BoxCells;
  /** Only in results: what `sample` needs for the head near wells (`wellTable`). A `.vtu` file keeps it as field data. */
  readonly wells?: Float64Array;
  /** Only in results with cut elements: simplices that fill those, each with the values of its side. */
  readonly subcells?: Mesh;
}

/** Rectangles or bricks of a tensor grid. */
export interface BoxCells {
  /** The coordinates of the grid lines along two or three axes. */
  readonly lines: readonly Float64Array[];
  /** Each cell's place in the grid, with x running fastest. Places may be left out or repeated. */
  readonly places: Uint32Array;
  /** Each cell's entry in `Mesh.labels`. */
  readonly labels: Uint32Array;
  /** Cell data, by the names of `Mesh.fields` and with their numbers of components. */
  readonly values: Readonly<Record<string, Float64Array>>;
}

export function nodeCount(mesh: Mesh): number {
  return mesh.xyz.length / 3;
}

export function simplices(mesh: Mesh, dim: number): Simplices {
  return { dim, count: mesh.cells[dim].count, xyz: mesh.xyz, nodes: mesh.cells[dim].nodes };
}

/** The highest dimension that has cells. */
export function topDim(mesh: Mesh): Dim {
  return DIMS.findLast((dim) => mesh.cells[dim].count > 0) ?? 0;
}

/** A region whose name starts with a dot only labels sides. */
export function isBoundaryRegion(region: Region): boolean {
  return region.name.startsWith(".");
}

/** The first region of a cell. */
export function regionOf(mesh: Mesh, dim: number, cell: number): Region {
  return mesh.regions[mesh.labels[mesh.cells[dim].labels[cell]][0]];
}

/** A mesh of one region from plain arrays. Its cells are tagged from 1. */
export function simplexMesh(name: string, dim: Dim, xyz: ArrayLike<number>, nodes: ArrayLike<number>): Mesh {
  const cells = DIMS.map((d): Cells => {
    const count = d === dim ? nodes.length / (dim + 1) : 0;
    const tags = shared(Float64Array, count);
    for (let c = 0; c < count; c++) tags[c] = c + 1;
    return { count, nodes: shared(Uint32Array, count * (d + 1)), tags, labels: shared(Uint32Array, count) };
  });
  cells[dim].nodes.set(nodes);
  const coordinates = shared(Float64Array, xyz.length);
  coordinates.set(xyz);
  return { source: name, xyz: coordinates, cells, regions: [{ name, dim, id: 1 }], labels: [[0]], fields: [] };
}
