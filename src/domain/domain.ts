import type { Elements } from "../../meshes/elements.js";
import type { Grid } from "../../meshes/grid.js";
import type { Mesh } from "../../meshes/mesh.js";
import type { Boundaries } from "./boundaries.js";
import type { Interior } from "./interior.js";

/** Arrays by cell under their names in a result, with one or three entries a cell. */
export type CellFields = Readonly<Record<string, Float64Array>>;

/** A problem laid on a mesh or a grid. */
export interface Domain extends Interior, Boundaries {
  /** One of the two, for what needs the shapes of the cells. */
  readonly elements?: Elements;
  readonly grid?: Grid;
  /** On a grid: the fracture cells, which follow those of the rock. */
  readonly fractures?: Elements;
  /** Where several cells make up one of the result: their means, by `weights` if these are given, or else by volume. */
  merge?(fields: CellFields, weights?: Float64Array): CellFields;
  /** The result, from merged fields. */
  toMesh(fields: CellFields): Mesh;
}
