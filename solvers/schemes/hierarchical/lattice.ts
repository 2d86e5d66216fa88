// The three-line mesh inside a coarse triangle ABC. All subdomains share one numbering.
import { shared } from "../../../core/arrays.js";

/**
 * Point (i, j) is A + (i (B − A) + j (C − A)) / n. Row j holds 2 (n − j) − 1 cells: the upward triangle on (i, j),
 * (i + 1, j), (i, j + 1) at place 2i, and its image through the middle of its side 0 at place 2i + 1. Side m of every
 * cell is parallel to side m of ABC, which lies opposite corner m.
 *
 * A subdomain's unknowns are its n² cell heads and then the multipliers on its 3n outer edges. Multiplier n m + k is the
 * k-th on side m, counted from corner m + 1 to corner m + 2.
 */
export interface Lattice {
  readonly n: number;
  readonly cellCount: number;
  readonly size: number;
  /** At 3 × cell + m: the unknown beyond side m of the cell. */
  readonly beyond: Uint32Array;
  /** By multiplier: the cell that it borders. */
  readonly rimCell: Uint32Array;
}

export function rowStart(n: number, j: number): number {
  return j * (2 * n - j);
}

export function buildLattice(levels: number): Lattice {
  const n = 2 ** levels;
  const cellCount = n * n;
  const beyond = shared(Uint32Array, 3 * cellCount);
  const rimCell = shared(Uint32Array, 3 * n);
  const join = (up: number, m: number, down: number, rim: number): void => {
    beyond[3 * up + m] = rim < 0 ? down : cellCount + n * m + rim;
    if (rim < 0) beyond[3 * down + m] = up;
    else rimCell[n * m + rim] = up;
  };
  for (let j = 0; j < n; j++) {
    for (let i = 0; i + j < n; i++) {
      const up = rowStart(n, j) + 2 * i;
      join(up, 0, up + 1, i + j === n - 1 ? j : -1);
      join(up, 1, up - 1, i === 0 ? n - 1 - j : -1);
      join(up, 2, rowStart(n, j - 1) + 2 * i + 1, j === 0 ? i : -1);
    }
  }
  return { n, cellCount, size: cellCount + 3 * n, beyond, rimCell };
}

/** The cell that holds the point (s, t), in the units of the lattice. The point should not lie near a side. */
export function cellAt(n: number, s: number, t: number): number {
  const [i, j] = [Math.floor(s), Math.floor(t)];
  return rowStart(n, j) + 2 * i + (s - i + (t - j) > 1 ? 1 : 0);
}
