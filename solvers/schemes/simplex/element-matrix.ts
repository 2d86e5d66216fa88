// The inverse of an element's RT0 mass matrix is S + α 11ᵀ / (d + 1)², where S is the Crouzeix–Raviart stiffness
// and α the conductance between the element's head and the mean of its traces. Both follow from the metric
// G = Eᵀ K⁻¹ E of the edges E from node 0, in any dimension and orientation.
import { type Elements, SIDES } from "../../../meshes/elements.js";
import { type Materials, TENSOR } from "./materials.js";
import { limitModes, MAX_RATIO, type Mode, modesOf, surroundingConductances } from "./thin-cells.js";

const resistance = new Float64Array(TENSOR); // Scratch of elementMatrix.
const edges = new Float64Array(9);
const metric = new Float64Array(TENSOR);
const inverse = new Float64Array(TENSOR);
/** The place of entry (i, j) among the six of a tensor, at 3i + j. */
const ENTRY = Uint8Array.of(0, 3, 5, 3, 1, 4, 5, 4, 2);

/** Returns the determinant. */
function invert(tensor: Float64Array, at: number, out: Float64Array): number {
  const xx = tensor[at];
  const yy = tensor[at + 1];
  const zz = tensor[at + 2];
  const xy = tensor[at + 3];
  const yz = tensor[at + 4];
  const xz = tensor[at + 5];
  out[0] = yy * zz - yz * yz;
  out[1] = xx * zz - xz * xz;
  out[2] = xx * yy - xy * xy;
  out[3] = yz * xz - xy * zz;
  out[4] = xy * xz - yz * xx;
  out[5] = xy * yz - xz * yy;
  const scale = 1 / (xx * out[0] + xy * out[3] + xz * out[5]);
  for (let k = 0; k < TENSOR; k++) out[k] *= scale;
  return 1 / scale;
}

/** Fills `resistance`, `edges` and `metric`. Returns Σ yᵀK⁻¹y over the nodes' offsets y from the centroid. */
function loadMetric(elements: Elements, materials: Materials, e: number): number {
  const { nodes } = elements;
  const { xyz } = elements.mesh;
  const d = elements.dim[e];
  invert(materials.conductivity, TENSOR * e, resistance);
  const origin = 3 * nodes[SIDES * e];
  for (let i = 0; i < d; i++) {
    for (let axis = 0; axis < 3; axis++)
      edges[3 * i + axis] = xyz[3 * nodes[SIDES * e + i + 1] + axis] - xyz[origin + axis];
  }
  for (let k = 0; k < TENSOR; k++) metric[k] = k < 3 ? 1 : 0;
  let trace = 0;
  let total = 0;
  for (let i = 0; i < d; i++) {
    const x = resistance[0] * edges[3 * i] + resistance[3] * edges[3 * i + 1] + resistance[5] * edges[3 * i + 2];
    const y = resistance[3] * edges[3 * i] + resistance[1] * edges[3 * i + 1] + resistance[4] * edges[3 * i + 2];
    const z = resistance[5] * edges[3 * i] + resistance[4] * edges[3 * i + 1] + resistance[2] * edges[3 * i + 2];
    for (let j = 0; j <= i; j++) {
      const entry = x * edges[3 * j] + y * edges[3 * j + 1] + z * edges[3 * j + 2];
      metric[ENTRY[3 * i + j]] = entry;
      total += i === j ? entry : 2 * entry;
    }
    trace += metric[i];
  }
  return trace - total / (d + 1);
}

/** G loses digits as its condition number, which is about spread^d / det G. Up to this, six are left. */
const MAX_CONDITION = 1e10;

function loadedModes(d: number): Mode[] {
  const resist = (edge: Float64Array): Float64Array =>
    edge.map((_, i) => edge.reduce((sum, x, j) => sum + resistance[ENTRY[3 * i + j]] * x, 0));
  return modesOf(
    Array.from({ length: d }, (_, i) => edges.slice(3 * i, 3 * i + 3)),
    resist,
  );
}

function scaleOf({ measure, dim }: Elements, materials: Materials, e: number): number {
  return materials.crossSection[e] * measure[e] * dim[e] * dim[e];
}

const surroundings = new WeakMap<Materials, Float64Array>();

/** The conductance of the cells around a thin one; NaN if all are thin. It overwrites the scratch. */
function conductanceAround(elements: Elements, materials: Materials, thin: number): number {
  const ofStout = (e: number): number => {
    const spread = loadMetric(elements, materials, e);
    const determinant = invert(metric, 0, inverse);
    const d = elements.dim[e];
    return determinant * MAX_CONDITION > spread ** d ? scaleOf(elements, materials, e) / determinant ** (1 / d) : NaN;
  };
  const byElement = surroundings.get(materials) ?? surroundingConductances(elements, ofStout);
  surroundings.set(materials, byElement);
  return byElement[thin];
}

/** Fills `inverse` for the loaded element, if that is thin for its conductivity. */
function invertThin(elements: Elements, materials: Materials, e: number): void {
  const d = elements.dim[e];
  const modes = loadedModes(d);
  const around = modes[d - 1].value > MAX_RATIO * modes[0].value ? conductanceAround(elements, materials, e) : NaN;
  if (around > 0) limitModes(modes, around / scaleOf(elements, materials, e));
  for (let i = 0; i < d; i++) {
    for (let j = 0; j <= i; j++)
      inverse[ENTRY[3 * i + j]] = modes.reduce(
        (sum, { value, direction }) => sum + value * direction[i] * direction[j],
        0,
      );
  }
}

/** Writes S to `stiffness`, with four entries a row, and returns α. */
export function elementMatrix(elements: Elements, materials: Materials, e: number, stiffness: Float64Array): number {
  const d = elements.dim[e];
  const spread = loadMetric(elements, materials, e);
  const determinant = invert(metric, 0, inverse);
  if (d > 1 && !(determinant * MAX_CONDITION > spread * spread * (d === 3 ? spread : 1)))
    invertThin(elements, materials, e);

  const scale = scaleOf(elements, materials, e);
  stiffness[0] = 0;
  for (let i = 0; i < d; i++) {
    let sum = 0;
    for (let j = 0; j < d; j++) {
      stiffness[SIDES * (i + 1) + j + 1] = scale * inverse[ENTRY[3 * i + j]];
      sum += scale * inverse[ENTRY[3 * i + j]];
    }
    stiffness[i + 1] = -sum;
    stiffness[SIDES * (i + 1)] = -sum;
    stiffness[0] += sum;
  }
  return (scale * (d + 1) * (d + 2)) / spread;
}
