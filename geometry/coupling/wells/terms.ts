import { List } from "../../../core/arrays.js";
import { SIDES } from "../../../meshes/elements.js";
import type { RowWriter } from "../rows.js";

/** A weighted sum of heads at points, kept until its rows are known. A point has four barycentric coordinates. */
export class Terms {
  readonly elements = new List(Uint32Array);
  readonly weights = new List(Float64Array);
  readonly factors = new List(Float64Array);

  get count(): number {
    return this.elements.length;
  }

  add(element: number, weights: ArrayLike<number>, at: number, factor: number): void {
    this.elements.push(element);
    for (let i = 0; i < SIDES; i++) this.weights.push(weights[at + i]);
    this.factors.push(factor);
  }

  /** The same sum of positive terms, times `scale`, with those of an element joined in their centroid if that `isValid`. */
  merged(scale: number, isValid: (element: number, weights: Float64Array) => boolean): Terms {
    const { elements, weights, factors } = this;
    const merged = new Terms();
    const byElement = new Map<number, number[]>();
    elements.view().forEach((element, k) => {
      if (!byElement.get(element)?.push(k)) byElement.set(element, [k]);
    });
    for (const [element, own] of byElement) {
      const total = own.reduce((sum, k) => sum + factors.data[k], 0);
      const centroid = new Float64Array(SIDES);
      for (const k of own)
        for (let i = 0; i < SIDES; i++) centroid[i] += (factors.data[k] / total) * weights.data[SIDES * k + i];
      if (isValid(element, centroid)) merged.add(element, centroid, 0, scale * total);
      else for (const k of own) merged.add(element, weights.data, SIDES * k, scale * factors.data[k]);
    }
    return merged;
  }

  write(writer: RowWriter, scale: number): void {
    const { elements, weights, factors } = this;
    for (let k = 0; k < this.count; k++)
      writer.addLinear(elements.data[k], weights.data, SIDES * k, scale * factors.data[k]);
  }
}
