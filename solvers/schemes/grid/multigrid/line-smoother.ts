// Vanka blocks of a whole row or column, for stretched cells and anisotropic or rough media, where single cells do not
// smooth. A block holds the fracture cells that its line crosses, since one that is open to flow does not end the line.
import { indicesWhere } from "../../../../core/arrays.js";
import { cellCounts } from "../fracture-edges.js";
import { cellCount, type Level } from "./level.js";
import { FracturePull, type NodeLinks, type Sweep } from "./vanka.js";

/** The LDLᵀ factors of all lines along one axis, by cell. */
interface Factors {
  readonly pivotInverse: Float64Array;
  /** The conductance to the next cell of the line, over the pivot. */
  readonly onward: Float64Array;
}

/** Single cells smooth well up to this ratio of the conductances along the two axes. */
const MAX_ANISOTROPY = 2.5;

/** The axes along which some cell is coupled much more strongly than along the other. */
export function strongAxes({ lines, faces: [tx, ty] }: Level): number[] {
  const [nx, ny] = cellCounts(lines);
  let [alongX, alongY] = [false, false];
  for (let j = 0, c = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++, c++) {
      const x = Math.max(tx[c + j], tx[c + j + 1]);
      const y = Math.max(ty[c], ty[c + nx]);
      alongX ||= x > MAX_ANISOTROPY * y;
      alongY ||= y > MAX_ANISOTROPY * x;
    }
  }
  return [0, 1].filter((axis) => (axis === 0 ? alongX : alongY));
}

/** Eliminates the crossed fracture cells, and factors the tridiagonal matrices that remain. */
function factorLines(level: Level, axis: number, diagonal: Float64Array): Factors {
  const { lines, faces, edges, beside, exchange } = level;
  const [nx, ny] = cellCounts(lines);
  const first = nx * ny;
  const pivots = diagonal.slice(0, first);
  const onward = new Float64Array(first);
  for (let j = 0, c = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++, c++) {
      if (axis === 0 ? i < nx - 1 : j < ny - 1) onward[c] = faces[axis][axis === 0 ? c + j + 1 : c + nx];
    }
  }
  for (let f = 0; f < edges.count; f++) {
    if (edges.normal[f] !== axis) continue;
    const low = exchange[3 * f] + exchange[3 * f + 2];
    const high = exchange[3 * f + 1] + exchange[3 * f + 2];
    pivots[beside[2 * f]] -= low * (low / diagonal[first + f]);
    pivots[beside[2 * f + 1]] -= high * (high / diagonal[first + f]);
    onward[beside[2 * f]] += low * (high / diagonal[first + f]) - exchange[3 * f + 2];
  }
  for (let c = 0, step = axis === 0 ? 1 : nx; c < first; c++) {
    // A line that is all but cut off from the rest leaves a last pivot of mere rounding.
    const inverse = 1 / Math.max(pivots[c], 1e-14 * diagonal[c]);
    if (c + step < first) pivots[c + step] -= onward[c] * (onward[c] * inverse);
    onward[c] *= inverse;
    pivots[c] = inverse;
  }
  return { pivotInverse: pivots, onward };
}

function relaxRows(level: Level, factors: Factors, parity: number, b: Float64Array, x: Float64Array): void {
  const [nx, ny] = cellCounts(level.lines);
  const ty = level.faces[1];
  const { pivotInverse, onward } = factors;
  for (let j = parity; j < ny; j += 2) {
    let carried = 0;
    for (let c = j * nx; c < (j + 1) * nx; c++) {
      let sum = b[c];
      if (j > 0) sum += ty[c] * x[c - nx];
      if (j < ny - 1) sum += ty[c + nx] * x[c + nx];
      sum += carried;
      x[c] = pivotInverse[c] * sum;
      carried = onward[c] * sum;
    }
    let next = 0;
    for (let c = (j + 1) * nx - 1; c >= j * nx; c--) x[c] = next = x[c] + onward[c] * next;
  }
}

/** All columns of one parity advance together, so memory is read in order. */
function relaxColumns(level: Level, factors: Factors, parity: number, b: Float64Array, x: Float64Array): void {
  const [nx, ny] = cellCounts(level.lines);
  const tx = level.faces[0];
  const { pivotInverse, onward } = factors;
  for (let j = 0; j < ny; j++) {
    for (let i = parity, c = j * nx + parity; i < nx; i += 2, c += 2) {
      let sum = b[c];
      if (i > 0) sum += tx[c + j] * x[c - 1];
      if (i < nx - 1) sum += tx[c + j + 1] * x[c + 1];
      x[c] = j > 0 ? sum + onward[c - nx] * x[c - nx] : sum;
    }
  }
  for (let j = ny - 1; j >= 0; j--) {
    for (let c = j * nx + parity; c < (j + 1) * nx; c += 2) {
      x[c] = pivotInverse[c] * x[c] + (j < ny - 1 ? onward[c] * x[c + nx] : 0);
    }
  }
}

/** The even lines along an axis, then the odd ones. */
export function lineSweep(level: Level, axis: number, links: NodeLinks, diagonal: Float64Array): Sweep {
  const { edges, beside, exchange } = level;
  const first = cellCount(level);
  const factors = factorLines(level, axis, diagonal);
  const relax = axis === 0 ? relaxRows : relaxColumns;
  const fractures = new FracturePull(level);
  const parallel = indicesWhere(edges.count, (f) => edges.normal[f] !== axis);
  const crossed = [0, 1].map((parity) =>
    indicesWhere(edges.count, (f) => edges.normal[f] === axis && edges.along[f] % 2 === parity),
  );
  const weight = (f: number, side: number): number => exchange[3 * f + side] + exchange[3 * f + 2];
  return (b, x) => {
    for (let parity = 0; parity < 2; parity++) {
      fractures.save(b);
      for (const f of parallel) fractures.add(f, x[first + f], b, x);
      for (const f of crossed[parity]) {
        x[first + f] = (b[first + f] + links.pull(f, x)) / diagonal[first + f];
        for (let side = 0; side < 2; side++) b[beside[2 * f + side]] += weight(f, side) * x[first + f];
      }
      relax(level, factors, parity, b, x);
      for (const f of crossed[parity]) {
        x[first + f] += (weight(f, 0) * x[beside[2 * f]] + weight(f, 1) * x[beside[2 * f + 1]]) / diagonal[first + f];
      }
      fractures.restore(b);
    }
  };
}
