import type { SparseMatrix } from "../../../core/sparse.js";
import type { Materials } from "../../schemes/simplex/materials.js";
import { TENSOR } from "../../schemes/simplex/materials.js";

/** By cell. */
export interface Spreading {
  /** The water content times the diffusion coefficient. */
  readonly diffusivity: Float64Array;
  readonly longitudinal: Float64Array;
  readonly transverse: Float64Array;
  /** The Darcy velocity, three entries a cell. */
  readonly velocity: Float64Array;
}

/** A piece of a fracture's wall, and the cell of rock behind it. */
export interface Wall {
  /** The fracture's cell, and the trace on the wall if there is one. */
  readonly front: number;
  readonly trace?: number;
  readonly host: number;
  readonly area: number;
  /** Without a trace: the thickness of rock whose conductance joins the two cells. */
  readonly distance: number;
  /** Whether the fracture runs through the host, with both its walls. */
  readonly isInside?: boolean;
  /** Whether it is the far side of a thin host, which is then the `front`. */
  readonly isBehind?: boolean;
}

/** Diffusion and dispersion in one scheme. Its unknowns are the traces, which store nothing, and then the cells. */
export interface Diffusion {
  /** By trace: a cell beside it. */
  readonly cellOfTrace: Uint32Array;
  /** By side of the boundaries. */
  readonly boundaryTraces: Uint32Array;
  /** The symmetric matrix of net losses. */
  matrix(spreading: Spreading): SparseMatrix;
  /** Where layers may stand in for a finer mesh. `volume` goes by cell. */
  walls(volume: Float64Array): Wall[];
}

/** Keeps a tensor of longitudinal dispersion alone invertible. */
const MIN_ACROSS = 1e-6;

/** Bear's tensor θD + α_T |q| + (α_L − α_T) q qᵀ / |q|, in the place of a conductivity. It is zero where nothing spreads. */
export function dispersionOf(spreading: Spreading, crossSection: Float64Array): Materials {
  const { diffusivity, longitudinal, transverse, velocity } = spreading;
  const conductivity = new Float64Array(TENSOR * diffusivity.length);
  const normalConductivity = new Float64Array(diffusivity.length);
  for (let c = 0; c < diffusivity.length; c++) {
    const [x, y, z] = [velocity[3 * c], velocity[3 * c + 1], velocity[3 * c + 2]];
    const speed = Math.hypot(x, y, z);
    normalConductivity[c] = diffusivity[c] + transverse[c] * speed;
    const [along, across] = [diffusivity[c] + longitudinal[c] * speed, normalConductivity[c]];
    const floor = MIN_ACROSS * Math.max(along, across);
    const base = Math.max(across, floor);
    const extra = speed < 1e-100 ? 0 : (Math.max(along, floor) - base) / (speed * speed);
    if (base < 1e-60) continue;
    conductivity.set(
      [x * x, y * y, z * z, x * y, y * z, x * z].map((part, k) => extra * part + (k < 3 ? base : 0)),
      TENSOR * c,
    );
  }
  const exchange = new Float64Array(diffusivity.length).fill(NaN);
  return { conductivity, normalConductivity, exchange, crossSection };
}
