// Rock and fracture are cut on their own meshes, so near a cut they may disagree on which side a point lies. A row
// between them there would lead water through the barrier.
import { SIDES } from "../../../meshes/elements.js";
import type { Polytope } from "../../cells/polytope.js";
import { Metric, simplexOf, split, valueAt } from "../../cells/polytope.js";
import { CORNER_STRIDE, Contact, ON_B } from "../../pairs/contact.js";
import { Barycentric } from "../element-geometry.js";
import { Points } from "../points.js";
import type { Scene } from "../scene.js";
import type { CutGeometry } from "./geometry.js";

export class SideCheck {
  private readonly values = new Float64Array(SIDES);

  constructor(private readonly geometry: CutGeometry) {}

  /** Whether two elements put a point on the same side of every patch that cuts either, but for their own. */
  agree(
    one: number,
    onOne: ArrayLike<number>,
    at: number,
    other: number,
    onOther: ArrayLike<number>,
    from: number,
  ): boolean {
    const { levels, patches, cells } = this.geometry;
    const { start, patch } = cells.cutters;
    for (const e of [one, other]) {
      for (let k = start[e]; k < start[e + 1]; k++) {
        if (patch[k] === patches.patchOf[one] || patch[k] === patches.patchOf[other]) continue;
        const own = valueAt(levels.on(patch[k], one, this.values), 0, onOne, at);
        if (own * valueAt(levels.on(patch[k], other, this.values), 0, onOther, from) < 0) return false;
      }
    }
    return true;
  }
}

/** The quadrature with each piece of a fracture that `isEmbedded` split so that it lies in one sub-cell of each mesh. */
export function splitPoints(
  { elements }: Scene,
  geometry: CutGeometry,
  points: Points,
  isEmbedded: (point: number) => boolean,
): Points {
  const { cutters } = geometry.cells;
  const isCut = (e: number): boolean => cutters.start[e + 1] > cutters.start[e];
  const out = new Points();
  const [barycentric, metric, check] = [new Barycentric(elements), new Metric(elements), new SideCheck(geometry)];
  const contact = new Contact();
  /** By node of the fracture element: its coordinates on the host. */
  const onHost = new Float64Array(SIDES * SIDES);
  const [centre, hostCentre, values] = [0, 1, 2].map(() => new Float64Array(SIDES));
  const toHost = (point: ArrayLike<number>, at: number, to: Float64Array, place: number): void => {
    for (let i = 0; i < SIDES; i++) {
      to[place + i] = 0;
      for (let node = 0; node < 3; node++) to[place + i] += point[at + node] * onHost[SIDES * node + i];
    }
  };
  for (let p = 0, end = 0; p < points.count; p = end) {
    const [lower, host] = [points.lower.data[p], points.higher.data[p]];
    let measure = 0;
    for (end = p; end < points.count && points.lower.data[end] === lower && points.higher.data[end] === host; end++)
      measure += points.measure.data[end];
    if (!isEmbedded(p)) continue;
    const dim = elements.dim[lower];
    let parts: Polytope[] = [];
    if (isCut(lower) || isCut(host)) {
      onHost.fill(0);
      for (let node = 0; node <= dim; node++)
        barycentric.load(host).weigh(elements.mesh.xyz, 3 * elements.nodes[SIDES * lower + node], onHost, SIDES * node);
      parts = [simplexOf(dim)];
      // The host is widened, so that a fracture along one of its sides stays whole.
      for (let i = 0; i <= elements.dim[host]; i++) {
        for (let node = 0; node < SIDES; node++)
          values[node] = onHost[SIDES * node + i] + geometry.slack / barycentric.height(i);
        parts = parts.flatMap((part) =>
          split(part, values, 0)
            .slice(1)
            .filter((half) => half !== undefined),
        );
      }
      for (const e of [lower, host]) {
        for (let k = cutters.start[e]; k < cutters.start[e + 1]; k++) {
          for (let node = 0; node < SIDES; node++)
            values[node] =
              e === lower ? cutters.values[SIDES * k + node] : valueAt(cutters.values, SIDES * k, onHost, SIDES * node);
          parts = parts.flatMap((part) => split(part, values, 0).filter((half) => half !== undefined));
        }
      }
    }
    metric.load(lower);
    const whole = parts.reduce((sum, part) => sum + metric.measure(part, centre), 0);
    if (!(whole > 0)) for (let k = p; k < end; k++) out.copy(points, k, 1);
    out.degree = dim === 1 ? 2 : 1;
    for (const part of whole > 0 ? parts : []) {
      const share = metric.measure(part, centre) / whole;
      toHost(centre, 0, hostCentre, 0);
      if (!(share > 0) || !check.agree(lower, centre, 0, host, hostCentre, 0)) continue;
      // A polygon is given by its centroid alone.
      const corners = dim === 1 ? part : centre;
      contact.count = corners.length / SIDES;
      contact.dim = contact.count - 1;
      for (let c = 0; c < contact.count; c++) {
        for (let i = 0; i < SIDES; i++) contact.weights[CORNER_STRIDE * c + i] = corners[SIDES * c + i];
        toHost(corners, SIDES * c, contact.weights, CORNER_STRIDE * c + ON_B);
      }
      out.add(lower, host, contact, share * measure, points.sides.data[p]);
    }
  }
  return out;
}
