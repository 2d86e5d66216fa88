// Integrals of a transfer function over simplices. Each is swept by lines parallel to its most nearly radial edge,
// which the spheres split exactly; simplices that are large beside the spheres are halved first.
import { List } from "../../../core/arrays.js";
import { type Bih, buildBih, searchBih } from "../../../geometry/search/bih.js";
import { type Elements, SIDES } from "../../../meshes/elements.js";
import { gaussRule } from "./gauss.js";
import { LineIntegral, type Support, type Transfer } from "./transfer.js";

const RULE = gaussRule(3);
/** The longest edge over the length on which kᵀ varies, by dimension: of a whole simplex, and of one that a jump cuts. */
const WHOLE = [0, 1 / 8, 1 / 4, 1 / 2];
const CUT = [0, 1 / 8, 1 / 32, 1 / 4];
/** From this r0 / r1 on, kᵀ falls so fast that it counts as a jump. */
const STEEP = 0.6;
const FORMULA_SCALE = 1 / 4;

class SimplexIntegral {
  /** Three offsets from the centre for each corner. */
  readonly corners = new Float64Array(3 * SIDES);
  private readonly line: LineIntegral;
  private readonly middle = new Float64Array(3);

  constructor(private readonly transfer: Transfer) {
    this.line = new LineIntegral(transfer);
  }

  /** The mean of kᵀ over the simplex. */
  mean(dim: number): number {
    const { corners, middle, transfer, line } = this;
    middle.fill(0);
    for (let k = 0; k < 3 * (dim + 1); k++) middle[k % 3] += corners[k] / (dim + 1);
    const distance = Math.sqrt(middle[0] ** 2 + middle[1] ** 2 + middle[2] ** 2);
    let [near, far2, longest2, longest, steepest, radial] = [distance, 0, 0, 1, -1, 1];
    for (let i = 0; i <= dim; i++) {
      // The simplex lies beyond the plane across `middle` through its nearest corner.
      near = Math.min(near, this.dot(i, middle) / (distance || 1));
      far2 = Math.max(far2, corners[3 * i] ** 2 + corners[3 * i + 1] ** 2 + corners[3 * i + 2] ** 2);
      for (let j = 0; j < i; j++) {
        const length2 = this.length2(i, j);
        const slope = (this.dot(i, middle) - this.dot(j, middle)) ** 2 / length2;
        if (length2 > longest2) [longest2, longest] = [length2, SIDES * i + j];
        if (slope > steepest) [steepest, radial] = [slope, SIDES * i + j];
      }
    }
    const { r0, r1, shape, peak } = transfer;
    if (near >= r1) return 0;
    if (far2 <= line.inner2 && !shape) return peak;
    const mayJump = shape !== undefined || r0 > STEEP * r1;
    const isCut = mayJump && (far2 > line.outer2 || (near < r0 && far2 > line.inner2));
    const allowed = (isCut ? CUT : WHOLE)[dim] * Math.max(near, r0);
    if (Math.sqrt(longest2) > (shape ? Math.min(allowed, WHOLE[dim] * FORMULA_SCALE * r1) : allowed)) {
      return (this.half(dim, longest >> 2, longest & 3) + this.half(dim, longest & 3, longest >> 2)) / 2;
    }
    return this.sweep(dim, radial >> 2, radial & 3);
  }

  private dot(corner: number, vector: Float64Array): number {
    const { corners } = this;
    return corners[3 * corner] * vector[0] + corners[3 * corner + 1] * vector[1] + corners[3 * corner + 2] * vector[2];
  }

  private length2(i: number, j: number): number {
    let sum = 0;
    for (let a = 0; a < 3; a++) sum += (this.corners[3 * i + a] - this.corners[3 * j + a]) ** 2;
    return sum;
  }

  /** The mean over the half that has corner i moved to the middle of the edge ij. */
  private half(dim: number, i: number, j: number): number {
    const { corners } = this;
    const [x, y, z] = [corners[3 * i], corners[3 * i + 1], corners[3 * i + 2]];
    for (let a = 0; a < 3; a++) corners[3 * i + a] = (corners[3 * i + a] + corners[3 * j + a]) / 2;
    const mean = this.mean(dim);
    corners[3 * i] = x;
    corners[3 * i + 1] = y;
    corners[3 * i + 2] = z;
    return mean;
  }

  /** A line has the weights u and v of the other corners, and the share 1 − u − v of the length of the edge ij. */
  private sweep(dim: number, i: number, j: number): number {
    const { corners, line } = this;
    const { foot, direction } = line;
    const { points, weights } = RULE;
    const length = Math.sqrt(this.length2(i, j));
    for (let a = 0; a < 3; a++) direction[a] = (corners[3 * j + a] - corners[3 * i + a]) / length;
    const p = j > 0 ? 0 : i > 1 ? 1 : 2;
    const q = dim === 3 ? 6 - i - j - p : p;
    let sum = 0;
    for (let m = 0; m < (dim > 1 ? points.length : 1); m++) {
      for (let n = 0; n < (dim > 2 ? points.length : 1); n++) {
        const u = dim > 1 ? points[m] : 0;
        const v = dim > 2 ? (1 - u) * points[n] : 0;
        const weight = (dim > 1 ? 2 * weights[m] : 1) * (dim > 2 ? 3 * (1 - u) * weights[n] : 1);
        for (let a = 0; a < 3; a++) {
          foot[a] = (1 - u - v) * corners[3 * i + a] + u * corners[3 * p + a] + v * corners[3 * q + a];
        }
        const from = foot[0] * direction[0] + foot[1] * direction[1] + foot[2] * direction[2];
        for (let a = 0; a < 3; a++) foot[a] -= from * direction[a];
        const gap2 = foot[0] ** 2 + foot[1] ** 2 + foot[2] ** 2;
        sum += weight * line.along(RULE, gap2, from, from + (1 - u - v) * length);
      }
    }
    return sum / length;
  }
}

/** Finds the elements around terminals. If all lie in one plane z = constant, a terminal's z plays no part. */
export class MeshSupports {
  private readonly tree: Bih;
  private readonly level: number | undefined;

  constructor(private readonly elements: Elements) {
    const { count, dim, nodes, mesh } = elements;
    const boxes = new Float64Array(6 * count);
    for (let e = 0; e < count; e++) {
      boxes.fill(Infinity, 6 * e, 6 * e + 3).fill(-Infinity, 6 * e + 3, 6 * e + 6);
      for (let k = 0; k < 3 * (dim[e] + 1); k++) {
        const x = mesh.xyz[3 * nodes[SIDES * e + Math.floor(k / 3)] + (k % 3)];
        boxes[6 * e + (k % 3)] = Math.min(boxes[6 * e + (k % 3)], x);
        boxes[6 * e + 3 + (k % 3)] = Math.max(boxes[6 * e + 3 + (k % 3)], x);
      }
    }
    this.level = boxes.every((x, k) => k % 3 < 2 || x === boxes[2]) ? boxes[2] : undefined;
    this.tree = buildBih(boxes);
  }

  of(transfer: Transfer): Support {
    const { dim, nodes, measure, mesh } = this.elements;
    const centre = [transfer.centre[0], transfer.centre[1], this.level ?? transfer.centre[2]];
    const found = new List(Uint32Array);
    const box = Float64Array.from([-1, 1].flatMap((sign) => centre.map((x) => x + sign * transfer.r1)));
    searchBih(this.tree, box, found);
    const simplex = new SimplexIntegral(transfer);
    const [cells, integrals] = [new List(Uint32Array), new List(Float64Array)];
    for (const e of found.view().sort()) {
      for (let k = 0; k < 3 * (dim[e] + 1); k++) {
        simplex.corners[k] = mesh.xyz[3 * nodes[SIDES * e + Math.floor(k / 3)] + (k % 3)] - centre[k % 3];
      }
      const integral = measure[e] * simplex.mean(dim[e]);
      if (integral === 0) continue;
      cells.push(e);
      integrals.push(integral);
    }
    return { cells: cells.toShared(), integrals: integrals.toShared() };
  }
}
