// Where the layers lie in a mesh, and how deep they are.

import { List } from "../../../core/arrays.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import { diagonalPlaces } from "../../linear/ilu.js";
import type { Diffusion, Wall } from "./dispersion.js";
import { netLoss } from "./implicit-system.js";
import { DEEPEST_CONDUCTANCE, type Stacks } from "./layers.js";

/** With the cells held, the traces settle in a few sweeps. */
const SWEEPS = 12;
/**
 * The mesh's conductance times the host's depth is 3 for a slab, 2 for a box and 4/3 for a regular tetrahedron. It is
 * raised to that of a box where fractures crowd a cell, and counts as more than 1 everywhere, which keeps L finite.
 */
const MIN_CONDUCTANCE = { inside: 2, beside: 1.1 };

/** The cells behind a host take up too little while the front is within them, which the deepest layer makes up for. */
export const LINGERING = 1.6;

/** By wall: its conductance to the cells behind it, per area and diffusivity. `unit` is the matrix for a diffusivity of 1. */
function conductancesOf(walls: readonly Wall[], unit: SparseMatrix, traceCount: number): Float64Array {
  const conductances = Float64Array.from(walls, ({ distance }) => 1 / distance);
  const diagonal = diagonalPlaces(unit);
  for (const isBehind of [false, true]) {
    const isMeasured = (wall: Wall): boolean => wall.trace !== undefined && (wall.isBehind ?? false) === isBehind;
    if (!walls.some(isMeasured)) continue;
    const [values, isHeld] = [new Float64Array(unit.rowCount), new Uint8Array(traceCount)];
    for (const { trace, front, isBehind: isFurther } of walls) {
      if (trace === undefined || (isFurther && !isBehind)) continue;
      values[trace] = values[traceCount + front] = isHeld[trace] = 1;
    }
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let t = 0; t < traceCount; t++) {
        if (!isHeld[t] && unit.values[diagonal[t]] > 0)
          values[t] -= netLoss(unit, t, values) / unit.values[diagonal[t]];
      }
    }
    walls.forEach((wall, i) => {
      if (wall.trace === undefined || !isMeasured(wall)) return;
      let flux = 0;
      for (let k = unit.start[wall.trace]; k < unit.start[wall.trace + 1]; k++) {
        const other = unit.columns[k];
        if (other < traceCount || other === traceCount + wall.host) flux += unit.values[k] * (values[other] - 1);
      }
      conductances[i] = flux / wall.area;
    });
  }
  return conductances;
}

/**
 * Fast signals see a half space as the conductance θDk, with k = √(sR/D). A host of depth H, its volume over its walls,
 * fills meanwhile, so from its mean they must see θD (k + 1/H). Layers of depth L give θD (k − DEEPEST_CONDUCTANCE/L)
 * beside the mesh's own θDG, and that fixes L. `front` is by stack: the cell before the wall.
 */
export function stacksOf(
  diffusion: Diffusion,
  walls: readonly Wall[],
  volume: Float64Array,
): Required<Omit<Stacks, "count" | "lingering">> & { readonly front: Uint32Array } {
  const [ones, none] = [volume.map(() => 1), new Float64Array(3 * volume.length)];
  const unit = diffusion.matrix({ diffusivity: ones, longitudinal: none, transverse: none, velocity: none });
  const conductances = conductancesOf(walls, unit, diffusion.cellOfTrace.length);
  const exposed = new Float64Array(volume.length);
  for (const { host, area } of walls) exposed[host] += area;
  const [depth, lacking] = [new List(Float64Array), new List(Float64Array)];
  walls.forEach(({ host, isInside }, i) => {
    const hostDepth = volume[host] / exposed[host];
    const conductance = Math.max(conductances[i], MIN_CONDUCTANCE[isInside ? "inside" : "beside"] / hostDepth);
    depth.push(DEEPEST_CONDUCTANCE / (conductance - 1 / hostDepth));
    lacking.push(isInside ? conductance - conductances[i] : 0);
  });
  return {
    wall: Int32Array.from(walls, ({ trace, front }) => (trace === undefined ? front : -1 - trace)),
    front: Uint32Array.from(walls, ({ front }) => front),
    host: Uint32Array.from(walls, ({ host }) => host),
    area: Float64Array.from(walls, ({ area }) => area),
    depth: depth.view(),
    lacking: lacking.view(),
  };
}
