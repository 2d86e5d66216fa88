import type { Place } from "../../../core/errors.js";
import { checkMemory } from "../../../core/memory.js";

/** Half of what the leanest run takes: a steady one by `amg` peaks at 1,350 bytes a triangle and 1,600 a tetrahedron. */
const MIN_BYTES_A_CORNER = 200;

/** Refuses a model with so many simplices of each dimension, if it cannot fit the memory. */
export function checkModelSize(counts: readonly number[], place: Place, remedy: string): void {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const corners = counts.reduce((sum, count, dim) => sum + count * (dim + 1), 0);
  checkMemory(place, `${Math.round(total)} elements`, MIN_BYTES_A_CORNER * corners, remedy);
}
