import { type Iteration, iterate } from "./krylov.js";
import type { Operator } from "./solver.js";
import { plainSpace } from "./space.js";

/** Applies the earlier Givens rotations to a new column of the Hessenberg matrix, and adds the one that clears its end. */
function rotate(column: number[], rotations: [cosine: number, sine: number][], rhs: number[]): void {
  const last = column.length - 2;
  const length = (): number => Math.hypot(column[last], column[last + 1]);
  const turn = (pair: number[], i: number): void => {
    const [cosine, sine] = rotations[i];
    [pair[i], pair[i + 1]] = [cosine * pair[i] + sine * pair[i + 1], cosine * pair[i + 1] - sine * pair[i]];
  };
  for (let i = 0; i < last; i++) turn(column, i);
  rotations.push([column[last] / length(), column[last + 1] / length()]);
  turn(column, last);
  rhs.push(0);
  turn(rhs, last);
}

/** Flexible GMRES (Saad 1993): any matrix, and a preconditioner that may vary. Vectors are made as they are needed. */
export function flexibleGmres(
  matrix: Operator,
  preconditioner: Operator,
  restart = 40,
  onStep?: (residual: number) => void,
): Iteration {
  const space = plainSpace(matrix.size);
  const basis: Float64Array[] = [space.vector()];
  const directions: Float64Array[] = [];
  return iterate(matrix, space, (r, x, goal, maxIterations) => {
    const rhs = [Math.sqrt(space.dot(r, r))];
    for (let i = 0; i < r.length; i++) basis[0][i] = r[i] / rhs[0];
    const columns: number[][] = [];
    const rotations: [number, number][] = [];
    let isBroken = false;
    for (let j = 0; j < Math.min(restart, maxIterations) && Math.abs(rhs[j]) > goal && !isBroken; j++) {
      directions[j] ??= space.vector();
      basis[j + 1] ??= space.vector();
      const next = basis[j + 1];
      preconditioner.apply(basis[j], directions[j]);
      matrix.apply(directions[j], next);
      const column: number[] = [];
      let square = 0;
      for (let i = 0; i <= j; i++) {
        column.push(space.dot(basis[i], next));
        square = space.combine(-column[i], basis[i], 1, next);
      }
      column.push(Math.sqrt(square));
      if (square > 0) space.combine(0, next, 1 / Math.sqrt(square), next);
      rotate(column, rotations, rhs);
      isBroken = !(column[j] > 0 && column[j] < Infinity);
      if (!isBroken) columns.push(column);
      onStep?.(Math.abs(rhs[j + 1]));
    }
    const iterations = columns.length;
    const end = isBroken ? "breakdown" : Math.abs(rhs[iterations]) <= goal ? "reached" : "exhausted";
    for (let j = iterations - 1; j >= 0; j--) {
      const step = rhs[j] / columns[j][j];
      for (let i = 0; i < j; i++) rhs[i] -= step * columns[j][i];
      space.combine(step, directions[j], 1, x);
    }
    return { iterations, end };
  });
}
