// A step's system, solved as in section 4: the multiplier system (17), then independent subdomain problems (18).
import { shared } from "../../../core/arrays.js";
import { norm } from "../../../core/sparse.js";
import { setUpSolver } from "../../linear/set-up.js";
import type { SetUpOptions, SolverSettings } from "../../linear/settings.js";
import type { Solver } from "../../linear/solver.js";
import type { System } from "../../linear/system.js";
import { Subdomains } from "./subdomains.js";
import { blockSystem, type StepMatrix } from "./system.js";

/** From this many multipliers on a coarse edge, their blocks are so dense that `auto` factorises them. */
const DENSE_EDGE = 8;

/** One dense block a subdomain. */
function multiplierSystem({ lattice, subdomains, rim, diagonal }: StepMatrix, parts: Subdomains): System {
  const [width, first] = [3 * lattice.n, subdomains * lattice.cellCount];
  const unknowns = rim.map((unknown) => (unknown < 0 ? -1 : unknown - first));
  const values = shared(Float64Array, width * rim.length);
  for (let s = 0; s < subdomains; s++) values.set(parts.schurOf(s), s * width * width);
  // Only an outer edge has a Robin coefficient, and it lies in one block.
  for (let k = 0; k < rim.length; k++) if (rim[k] >= 0) values[k * width + (k % width)] += diagonal[rim[k]];
  return blockSystem(diagonal.length - first, width, unknowns, values);
}

/** `settings` choose the solver of the multiplier system. The guess in x is not used. */
export function setUpStepSolver(matrix: StepMatrix, settings: SolverSettings, options: SetUpOptions): Solver {
  const { lattice, subdomains, rim } = matrix;
  const { n, cellCount, size } = lattice;
  const first = subdomains * cellCount;
  const parts = new Subdomains(matrix, options);
  const { vectors } = parts;
  const method = settings.method === "auto" && n >= DENSE_EDGE ? "cholesky" : settings.method;
  const inner = setUpSolver(multiplierSystem(matrix, parts), { ...settings, method }, options);
  const placeOf = rim.map((_, k) => Math.floor(k / (3 * n)) * size + cellCount + (k % (3 * n)));
  return {
    method: inner.method,
    solve(b, x, tolerance = settings.tolerance) {
      for (let s = 0; s < subdomains; s++) {
        vectors.set(b.subarray(s * cellCount, (s + 1) * cellCount), s * size);
        vectors.fill(0, s * size + cellCount, (s + 1) * size);
      }
      parts.substitute(true);
      const condensed = b.slice(first);
      for (let k = 0; k < rim.length; k++) if (rim[k] >= 0) condensed[rim[k] - first] += vectors[placeOf[k]];
      const multipliers = new Float64Array(condensed.length);
      const share = norm(condensed) / norm(b);
      const convergence = inner.solve(condensed, multipliers, share > 1 ? tolerance / share : tolerance);
      for (let k = 0; k < rim.length; k++) vectors[placeOf[k]] = rim[k] < 0 ? 0 : multipliers[rim[k] - first];
      parts.substitute(false);
      for (let s = 0; s < subdomains; s++) x.set(vectors.subarray(s * size, s * size + cellCount), s * cellCount);
      x.set(multipliers, first);
      return { ...convergence, residual: share > 0 ? convergence.residual * share : 0 };
    },
    describe: () => ({ ...inner.describe(), subdomain_factors: parts.kindCount }),
    dispose: () => inner.dispose(),
  };
}
