// The hybrid mimetic matrix of a polyhedron. With the gradient G = Σ gᵢ λᵢ of its traces λᵢ, its volume V and the offsets
// dᵢ of its sides' centroids from its own, the energy is
//
//     V GᵀKG + min over p of Σ sᵢ (λᵢ − p − G·dᵢ)²,     sᵢ = β Aᵢ nᵢᵀKnᵢ / ℓᵢ.
//
// The second term vanishes for a linear head, which is therefore exact for any β, and on a simplex, which keeps its matrix.
// ℓᵢ is the element's width along nᵢ times the polyhedron's radius in barycentric coordinates. Unlike the distance of
// the side from the centroid, that does not vanish in a sliver, and stretching the mesh and K alike leaves it be.

import { vector } from "../../../core/vectors.js";
import type { Polyhedra } from "../../../geometry/cells/polyhedra.js";
import { Metric, simplexOf, valueAt } from "../../../geometry/cells/polytope.js";
import type { Elements } from "../../../meshes/elements.js";
import { SIDES } from "../../../meshes/elements.js";
import { elementMatrix } from "./element-matrix.js";
import type { Materials } from "./materials.js";
import { TENSOR } from "./materials.js";

/** β. `mortise verify stabilisation` fits it. */
export const STABILISATION = 20;

export class PolyhedronMatrix {
  private readonly metric: Metric;
  private readonly stiffness = new Float64Array(SIDES * SIDES);
  private readonly offset = vector();
  private readonly nodes = simplexOf(3);
  /** By side: the values at the element's nodes of the linear function with the gradient gᵢ, and S times those. */
  private levels = new Float64Array(0);
  private images = new Float64Array(0);
  /** By side: sᵢ, dᵢ, and the coefficient of G in the second term. */
  private penalties = new Float64Array(0);
  private offsets = new Float64Array(0);
  private pulls = new Float64Array(0);
  private readonly moments = new Float64Array(9);
  private readonly mean = vector();

  constructor(
    private readonly elements: Elements,
    private readonly polyhedra: Polyhedra,
    private readonly materials: Materials,
    private readonly beta = STABILISATION,
  ) {
    this.metric = new Metric(elements);
  }

  /** Writes the conductances of a cell's pairs of sides from between[at], and returns its α. `materials` go by cell. */
  fill(cell: number, between: Float64Array, at: number): number {
    const { elements, polyhedra, materials, stiffness, moments, mean } = this;
    const [e, p] = [polyhedra.element[cell], polyhedra.ofCell[cell]];
    const [first, n, d] = [polyhedra.start[p], polyhedra.start[p + 1] - polyhedra.start[p], elements.dim[e]];
    const { conductivity, crossSection } = materials;
    // Shifted so that the element's index finds the cell's own values.
    const own =
      cell === e
        ? materials
        : {
            ...materials,
            conductivity: conductivity.subarray(TENSOR * (cell - e)),
            crossSection: crossSection.subarray(cell - e),
          };
    const alpha = elementMatrix(elements, own, e, stiffness);
    const share = polyhedra.measure[cell] / elements.measure[e];
    const radius = this.load(p, e, share);
    const { levels, images, penalties, offsets, pulls } = this;
    const g = polyhedra.gradient;
    let total = 0;
    mean.fill(0);
    moments.fill(0);
    for (let i = 0; i < n; i++) {
      total += penalties[i];
      for (let a = 0; a < 3; a++) mean[a] += penalties[i] * offsets[3 * i + a];
    }
    for (let i = 0; i < n; i++) {
      for (let a = 0; a < 3; a++) offsets[3 * i + a] -= mean[a] / total;
      for (let k = 0; k < 9; k++)
        moments[k] += penalties[i] * offsets[3 * i + Math.floor(k / 3)] * offsets[3 * i + (k % 3)];
    }
    for (let i = 0; i < n; i++) {
      for (let a = 0, from = 3 * (first + i); a < 3; a++) {
        const turned = moments[3 * a] * g[from] + moments[3 * a + 1] * g[from + 1] + moments[3 * a + 2] * g[from + 2];
        pulls[3 * i + a] = turned / 2 - penalties[i] * offsets[3 * i + a];
      }
    }
    for (let j = 1, pair = at; j < n; j++) {
      for (let i = 0; i < j; i++) {
        let entry = share * valueAt(levels, SIDES * i, images, SIDES * j) - (penalties[i] * penalties[j]) / total;
        for (let a = 0; a < 3; a++)
          entry += pulls[3 * i + a] * g[3 * (first + j) + a] + pulls[3 * j + a] * g[3 * (first + i) + a];
        between[pair++] = -entry;
      }
    }
    // α falls with the volume and grows with the inverse square of the radius, which is 1/√(d (d + 1)) for a simplex.
    return (alpha * share) / (d * (d + 1) * radius * radius);
  }

  /** Fills the arrays by side, and returns the root mean square distance of the sides, in barycentric coordinates. */
  private load(p: number, e: number, share: number): number {
    const { polyhedra, metric, stiffness, offset } = this;
    const { gradient, weight, centre, sideCentre } = polyhedra;
    const [first, n, d] = [polyhedra.start[p], polyhedra.start[p + 1] - polyhedra.start[p], this.elements.dim[e]];
    if (this.penalties.length < n) {
      [this.levels, this.images] = [new Float64Array(2 * SIDES * n), new Float64Array(2 * SIDES * n)];
      [this.offsets, this.pulls, this.penalties] = [
        new Float64Array(6 * n),
        new Float64Array(6 * n),
        new Float64Array(2 * n),
      ];
    }
    const { levels, images, penalties, offsets } = this;
    metric.load(e);
    let squares = 0;
    for (let i = 0, k = first; i < n; i++, k++) {
      metric.between(centre, SIDES * p, sideCentre, SIDES * k, offset);
      for (let a = 0; a < 3; a++) offsets[3 * i + a] = offset[a];
      for (let j = 0; j < SIDES; j++) squares += weight[k] * (sideCentre[SIDES * k + j] - centre[SIDES * p + j]) ** 2;
    }
    levels.fill(0, 0, SIDES * n);
    for (let node = 1; node <= d; node++) {
      metric.between(this.nodes, 0, this.nodes, SIDES * node, offset);
      for (let i = 0, k = 3 * first; i < n; i++, k += 3)
        levels[SIDES * i + node] = gradient[k] * offset[0] + gradient[k + 1] * offset[1] + gradient[k + 2] * offset[2];
    }
    const radius = Math.sqrt(squares);
    for (let i = 0, at = 0; i < n; i++, at += SIDES) {
      // A linear function's mean on the side opposite a node is −1/d of its value at that node, but for a constant.
      for (let row = 0; row < SIDES; row++) {
        images[at + row] = 0;
        for (let node = 1; row <= d && node <= d; node++)
          images[at + row] += (stiffness[SIDES * row + node] * levels[at + node]) / (d * d);
      }
      const width =
        Math.max(0, levels[at + 1], levels[at + 2], levels[at + 3]) -
        Math.min(0, levels[at + 1], levels[at + 2], levels[at + 3]);
      penalties[i] = width > 0 ? (this.beta * share * valueAt(levels, at, images, at)) / (width * radius) : 0;
    }
    return radius;
  }
}
