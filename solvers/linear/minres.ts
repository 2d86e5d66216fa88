import { type Iteration, iterate } from "./krylov.js";
import type { Operator } from "./solver.js";
import { plainSpace } from "./space.js";

/**
 * MINRES (Paige and Saunders 1975): a symmetric matrix, and a fixed positive definite preconditioner.
 * It minimises the residual in the preconditioner's norm, so the residual itself is carried along to judge it.
 */
export function minimalResidual(matrix: Operator, preconditioner: Operator): Iteration {
  const space = plainSpace(matrix.size);
  const vectors = Array.from({ length: 6 }, () => space.vector());
  return iterate(matrix, space, (r, x, goal, maxIterations) => {
    for (const vector of vectors) vector.fill(0);
    // v: Lanczos vectors, not yet divided by their norm γ; z: v preconditioned; w: search directions.
    let [v, vBefore, w, wBefore] = vectors;
    const [z, image] = vectors.slice(4);
    v.set(r);
    preconditioner.apply(v, z);
    let [gamma, gammaBefore] = [Math.sqrt(space.dot(v, z)), 1];
    let [eta, cosine, cosineBefore, sine, sineBefore] = [gamma, 1, 1, 0, 0];
    for (let iterations = 1; iterations <= maxIterations; iterations++) {
      space.combine(0, z, 1 / gamma, z);
      matrix.apply(z, image);
      const delta = space.dot(image, z);
      space.combine(1, image, -gamma / gammaBefore, vBefore);
      space.combine(-delta / gamma, v, 1, vBefore);
      [v, vBefore] = [vBefore, v];
      const unrotated = cosine * delta - cosineBefore * sine * gamma;
      space.combine(1, z, -sineBefore * gamma, wBefore);
      space.combine(-(sine * delta + cosineBefore * cosine * gamma), w, 1, wBefore);
      [w, wBefore] = [wBefore, w];
      preconditioner.apply(v, z);
      [gammaBefore, gamma] = [gamma, Math.sqrt(space.dot(v, z))];
      const diagonal = Math.hypot(unrotated, gamma);
      if (!(diagonal > 0 && diagonal < Infinity)) return { iterations: iterations - 1, end: "breakdown" };
      [cosineBefore, cosine, sineBefore, sine] = [cosine, unrotated / diagonal, sine, gamma / diagonal];
      space.combine(0, w, 1 / diagonal, w);
      space.combine(cosine * eta, w, 1, x);
      const square = space.combine((-cosine * eta) / diagonal, v, sine * sine, r);
      eta *= -sine;
      if (Math.sqrt(square) <= goal) return { iterations, end: "reached" };
    }
    return { iterations: maxIterations, end: "exhausted" };
  });
}
