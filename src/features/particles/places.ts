// The cells at given points, and the walls that the water of each cell touches.

import { cellAt } from "../../../geometry/cells/polyhedra.js";
import { hasRock, regionName } from "../../../geometry/coupling/sheets.js";
import { Locator } from "../../../geometry/locate.js";
import { SIDES } from "../../../meshes/elements.js";
import { elementOfCell } from "../../../solvers/schemes/simplex/cells.js";
import type { FlowModel } from "../../../solvers/schemes/simplex/model.js";
import type { Domain } from "../../domain/domain.js";
import { sampleKey } from "../../domain/sample.js";
import { newSite } from "../../problem/fields/field.js";

/** Finds the cell of one dimension that holds a point, and the point's coordinates on its element. */
export class CellFinder {
  private readonly locators: Locator[] = [];
  readonly weights = new Float64Array(SIDES);

  constructor(private readonly model: FlowModel) {}

  /** −1 if none lies within `reach`. */
  find(dim: number, [x, y = 0, z = 0]: readonly number[], reach: number): number {
    const { elements, coupling } = this.model;
    if (elements.sets[dim].count === 0) return -1;
    this.locators[dim] ??= new Locator(elements.sets[dim]);
    const simplex = this.locators[dim].nearest(x, y, z, reach);
    if (simplex < 0) return -1;
    this.weights.set(this.locators[dim].weights);
    return cellAt(coupling.cells, elements.first[dim] + simplex, this.weights, 0);
  }
}

export interface Walls {
  /** By cell: the area of fracture walls per volume of water; 0 in rock and wells. */
  readonly surface: Float64Array;
  /** The cell of rock around a fracture's cell, or −1. */
  hostOf(cell: number): number;
}

/**
 * Triangles in one plane are rock if they have fractures of their own or the default thickness, and else a fracture.
 * Segments alone are a column of rock if they have the default cross-section.
 */
export function findWalls(domain: Domain, model: FlowModel, porosity: Float64Array, finder: CellFinder): Walls {
  const { elements, cells, coupling, materials } = model;
  const { crossSection } = materials;
  const radius = sampleKey(domain, "radius", NaN, "positive", 0);
  const dimOf = (cell: number): number => elements.dim[elementOfCell(cells, cell)];
  const isWell = (cell: number): boolean =>
    radius[cell] > 0 || coupling.methods[regionName(elements, elementOfCell(cells, cell))] === "well";
  const top = dimOf(elements.count - 1);
  const isPlanarRock = (): boolean =>
    hasRock(elements) && crossSection.some((width, cell) => (dimOf(cell) === 1 ? !isWell(cell) : width === 1));
  const dim = top === 3 ? 2 : top === 2 && !isPlanarRock() ? 2 : 1;
  const isColumn = top === 1 && crossSection.every((area) => area === 1);
  const site = newSite();
  const hostOf = (cell: number): number => {
    const { x, y, z } = domain.cells.at(cell, site);
    return dim < top ? finder.find(top, [x, y, z], coupling.attachDistance ?? 0) : -1;
  };
  const surface = crossSection.map((width, cell) => {
    if (isColumn || dimOf(cell) !== dim || isWell(cell)) return 0;
    // In the plane a fracture's cross-section is its aperture times the rock's thickness.
    const thickness = dim === 1 ? (crossSection[hostOf(cell)] ?? 1) : 1;
    return (2 * thickness) / (width * porosity[cell]);
  });
  return { surface, hostOf };
}
