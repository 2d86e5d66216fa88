import { type Iteration, iterate } from "./krylov.js";
import type { Operator } from "./solver.js";
import { plainSpace } from "./space.js";

/** Van der Vorst's BiCGStab. Unlike that of GMRES, its work does not grow from one iteration to the next. */
export function biCgStab(matrix: Operator, preconditioner: Operator): Iteration {
  const space = plainSpace(matrix.size);
  const { dot, combine } = space;
  const [shadow, p, v, z, t] = [0, 1, 2, 3, 4].map(() => space.vector());
  return iterate(matrix, space, (r, x, goal, most) => {
    shadow.set(r);
    p.set(r);
    let rho = dot(r, r);
    for (let iterations = 1; iterations <= most; iterations++) {
      preconditioner.apply(p, z);
      matrix.apply(z, v);
      const alpha = rho / dot(shadow, v);
      if (!Number.isFinite(alpha) || alpha === 0) return { iterations, end: "breakdown" };
      combine(alpha, z, 1, x);
      if (combine(-alpha, v, 1, r) <= goal * goal) return { iterations, end: "reached" };
      preconditioner.apply(r, z);
      matrix.apply(z, t);
      const omega = dot(t, r) / dot(t, t);
      if (!Number.isFinite(omega) || omega === 0) return { iterations, end: "breakdown" };
      combine(omega, z, 1, x);
      if (combine(-omega, t, 1, r) <= goal * goal) return { iterations, end: "reached" };
      const next = dot(shadow, r);
      const beta = (next / rho) * (alpha / omega);
      rho = next;
      for (let i = 0; i < r.length; i++) p[i] = r[i] + beta * (p[i] - omega * v[i]);
    }
    return { iterations: most, end: "exhausted" };
  });
}
