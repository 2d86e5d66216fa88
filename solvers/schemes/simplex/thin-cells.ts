// A cell with the aspect ratio a conducts 1/a² times as well across itself as along. From a = 1e-8 on, rounding takes
// the lesser part, and the system is singular. Far from the conductance of the cells around it, though, the exact value
// does not matter: across, the cell is a short circuit, and along, it is closed. So it is held within bounds.
import { dot3 } from "../../../core/vectors.js";
import { type Elements, SIDES } from "../../../meshes/elements.js";

/** The largest ratio of two principal conductances of one cell. Heads and fluxes change by 1 / √ of it. */
export const MAX_RATIO = 1e12;

/** One term of G⁻¹ = Σ value × direction directionᵀ. */
export interface Mode {
  readonly direction: number[];
  value: number;
}

/**
 * Inverts the metric G = Eᵀ K⁻¹ E by Gram and Schmidt's method on the edges, longest first. That loses digits as 1/a,
 * where forming G loses them as 1/a². The values rise.
 */
export function modesOf(edges: Float64Array[], resist: (edge: Float64Array) => Float64Array): Mode[] {
  let left = edges.map((edge, i) => ({ edge, direction: edges.map((_, j) => Number(i === j)) }));
  const modes: Mode[] = [];
  const square = ({ edge }: { edge: Float64Array }): number => dot3(edge, resist(edge));
  while (left.length > 0) {
    const [pivot, ...others] = left.sort((a, b) => square(b) - square(a));
    const value = 1 / square(pivot);
    modes.push({ direction: pivot.direction, value });
    left = others.map(({ edge, direction }) => {
      const along = value * dot3(edge, resist(pivot.edge));
      return {
        edge: edge.map((x, k) => x - along * pivot.edge[k]),
        direction: direction.map((x, k) => x - along * pivot.direction[k]),
      };
    });
  }
  return modes;
}

/** Narrows the values to `MAX_RATIO`, at the end that is farther from that of the surroundings. */
export function limitModes(modes: readonly Mode[], around: number): void {
  const [least, most] = [modes[0].value, modes[modes.length - 1].value];
  const low = Math.min(Math.max(around / Math.sqrt(MAX_RATIO), least), most / MAX_RATIO);
  for (const mode of modes) mode.value = Math.min(Math.max(mode.value, low), low * MAX_RATIO);
}

/**
 * By element: its conductance or, where `conductanceOf` gives NaN, the geometric mean of the nearest that have one.
 * It stays NaN if none of its dimension does.
 */
export function surroundingConductances(
  { count, dim, nodes, mesh }: Elements,
  conductanceOf: (e: number) => number,
): Float64Array {
  const logs = Float64Array.from({ length: count }, (_, e) => Math.log(conductanceOf(e)));
  const [sums, counts] = [0, 1].map(() => new Float64Array(mesh.xyz.length));
  const placesOf = (e: number): number[] =>
    Array.from(nodes.subarray(SIDES * e, SIDES * e + dim[e] + 1), (node) => 3 * node + dim[e] - 1);
  const total = (byNode: Float64Array, e: number): number => placesOf(e).reduce((sum, at) => sum + byNode[at], 0);
  for (let open = [...logs.keys()]; ; ) {
    const known = open.filter((e) => !Number.isNaN(logs[e]));
    if (known.length === 0) return logs.map(Math.exp);
    for (const e of known) {
      for (const at of placesOf(e)) [sums[at], counts[at]] = [sums[at] + logs[e], counts[at] + 1];
    }
    open = open.filter((e) => Number.isNaN(logs[e]));
    for (const e of open) logs[e] = total(sums, e) / total(counts, e);
  }
}
