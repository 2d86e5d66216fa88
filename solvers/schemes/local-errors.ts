// Fractures and pipes may conduct 1e10 times as well as the rock. A residual that is small beside theirs then says nothing of the
// rock's heads, and in a symmetric model the water gained and lost cancels. So each cell's own error is judged too.
import type { Equations } from "./balanced-solve.js";
import { shareLost } from "./balanced-solve.js";

/** These errors count with this weight beside the imbalance, which leaves them no say in rock of mild contrasts. */
const WEIGHT = 0.01;

/**
 * The solve goes on until the residual is small beside the flows and, over the matrix's diagonal, beside the range of
 * `heads`. With pipes the first counts in full, since the losses of one network may cancel the gains of another.
 */
export function withLocalErrors(
  equations: Equations,
  diagonal: Float64Array,
  heads: Float64Array,
  hasPipes: boolean,
): Equations {
  return {
    start: equations.start,
    residual(x, out) {
      const imbalance = equations.residual(x, out);
      let [flows, changes, low, high] = [0, 0, Infinity, -Infinity];
      for (let i = 0; i < out.length; i++) {
        flows += out[i] * out[i];
        if (diagonal[i] > 0) changes += (out[i] / diagonal[i]) ** 2;
        if (heads[i] < low) low = heads[i];
        if (heads[i] > high) high = heads[i];
      }
      const ofFlows = shareLost({ lost: Math.sqrt(flows), gross: imbalance.gross });
      const ofHeads = high > low ? (2 * Math.sqrt(changes)) / (high - low) : 0;
      imbalance.local = Math.max((hasPipes ? 1 : WEIGHT) * ofFlows, WEIGHT * ofHeads);
      return imbalance;
    },
  };
}
