// Edges, normals and barycentric coordinates on elements. All work on differences, so map coordinates cost no accuracy.
import { crossInto, dot3, normalise, vector } from "../../core/vectors.js";
import { type Elements, SIDES } from "../../meshes/elements.js";

/** From an element's node 0 to its node i. */
export function edgeOf({ mesh, nodes }: Elements, element: number, i: number, out: Float64Array): Float64Array {
  const from = 3 * nodes[SIDES * element];
  const to = 3 * nodes[SIDES * element + i];
  for (let axis = 0; axis < 3; axis++) out[axis] = mesh.xyz[to + axis] - mesh.xyz[from + axis];
  return out;
}

const edge = vector(); // Scratch of the functions below.
const tangent = vector();
const heights = new Float64Array(SIDES);

export function triangleNormal(elements: Elements, triangle: number, out: Float64Array): Float64Array {
  return normalise(crossInto(edgeOf(elements, triangle, 1, out), edgeOf(elements, triangle, 2, edge), out));
}

/** The unit normal of a triangle, or that of a segment within the triangle `host`. */
export function normalWithin(elements: Elements, lower: number, host: number, out: Float64Array): Float64Array {
  if (elements.dim[lower] === 2) return triangleNormal(elements, lower, out);
  return normalise(crossInto(triangleNormal(elements, host, out), edgeOf(elements, lower, 1, tangent), out));
}

/** The side of a square or cube that splits into simplices as large as this one. */
export function sizeOf({ dim, measure }: Elements, element: number): number {
  const d = dim[element];
  return d === 1 ? measure[element] : d === 2 ? Math.sqrt(2 * measure[element]) : Math.cbrt(6 * measure[element]);
}

/** The point with the barycentric coordinates from weights[at]. */
export function pointAt(
  elements: Elements,
  e: number,
  weights: ArrayLike<number>,
  at: number,
  out: Float64Array,
): void {
  out.fill(0);
  for (let i = 1; i <= elements.dim[e]; i++) {
    edgeOf(elements, e, i, edge);
    for (let axis = 0; axis < 3; axis++) out[axis] += weights[at + i] * edge[axis];
  }
  for (let axis = 0; axis < 3; axis++) out[axis] += elements.mesh.xyz[3 * elements.nodes[SIDES * e] + axis];
}

/** How far an element reaches along a direction, on both sides of one of its points. */
export class Span {
  above = 0;
  below = 0;
  /**
   * The interpolation error of a unit kink. The distance from the plane through the point, normal to the direction, is 0
   * at the point; this is the value there of its linear interpolant between the centres of the element's sides.
   */
  interpolated = 0;

  measure(elements: Elements, element: number, direction: Float64Array, weights: Float64Array, at: number): this {
    const d = elements.dim[element];
    let min = 0;
    let max = 0;
    let level = 0;
    let sum = 0;
    for (let i = 1; i <= d; i++) {
      const height = dot3(edgeOf(elements, element, i, edge), direction);
      heights[i] = height;
      sum += height;
      level += weights[at + i] * height;
      min = Math.min(min, height);
      max = Math.max(max, height);
    }
    this.interpolated = 0;
    for (let i = 0; i <= d; i++)
      this.interpolated += (1 - d * weights[at + i]) * Math.abs((sum - heights[i]) / d - level);
    this.above = Math.max(0, max - level);
    this.below = Math.max(0, level - min);
    return this;
  }

  get width(): number {
    return this.above + this.below;
  }
}

/** The barycentric coordinates of one element as functions of space. They are constant along its normals. */
export class Barycentric {
  readonly gradients = [vector(), vector(), vector(), vector()];
  private readonly edges = [vector(), vector(), vector()];
  private readonly offset = vector();
  private element = -1;

  constructor(private readonly elements: Elements) {}

  load(element: number): this {
    if (element === this.element) return this;
    this.element = element;
    const { elements, edges, gradients } = this;
    const d = elements.dim[element];
    for (let i = 0; i < d; i++) edgeOf(elements, element, i + 1, edges[i]);
    if (d === 2) crossInto(edges[0], edges[1], edges[2]);
    gradients[0].fill(0);
    for (let i = 0; i < d; i++) {
      const gradient = gradients[i + 1];
      if (d === 1) gradient.set(edges[0]);
      else crossInto(edges[(i + 1) % 3], edges[(i + 2) % 3], gradient);
      const scale = 1 / dot3(gradient, edges[i]);
      for (let axis = 0; axis < 3; axis++) {
        gradient[axis] *= scale;
        gradients[0][axis] -= gradient[axis];
      }
    }
    return this;
  }

  /** The distance of node i from the side opposite. */
  height(i: number): number {
    return 1 / Math.sqrt(dot3(this.gradients[i], this.gradients[i]));
  }

  /** Writes four coordinates of the point from xyz[from], and returns its distance from the element's line or plane. */
  weigh(xyz: Float64Array, from: number, out: Float64Array, at = 0): number {
    const { elements, element, offset } = this;
    const origin = 3 * elements.nodes[SIDES * element];
    for (let axis = 0; axis < 3; axis++) offset[axis] = xyz[from + axis] - elements.mesh.xyz[origin + axis];
    const d = elements.dim[element];
    out[at] = 1;
    for (let i = 1; i < SIDES; i++) {
      out[at + i] = i <= d ? dot3(this.gradients[i], offset) : 0;
      out[at] -= out[at + i];
    }
    if (d === 3) return 0;
    for (let i = 0; i < d; i++) {
      for (let axis = 0; axis < 3; axis++) offset[axis] -= out[at + i + 1] * this.edges[i][axis];
    }
    return Math.sqrt(dot3(offset, offset));
  }
}
