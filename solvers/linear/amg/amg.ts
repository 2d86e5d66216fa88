// Aggregation multigrid for a bare matrix.
import { threadCount } from "../../../core/pool.js";
import type { RunOptions } from "../../../core/run-options.js";
import type { SparseMatrix } from "../../../core/sparse.js";
import type { Method } from "../method.js";
import type { Preconditioner } from "../solver.js";
import { HEAP_BYTES } from "../wasm/heap.js";
import { Algebra, entriesOf } from "./algebra.js";
import { type AmgSettings, buildHierarchy, type Hierarchy } from "./hierarchy.js";

/** A matrix with fewer entries is solved before a worker has started. */
const ENTRIES_FOR_THREADS = 300_000;
const BYTES_AN_ENTRY = 36;

/** Whether an arena can hold at least the entries themselves. */
export function fitsArena(entries: number): boolean {
  return 12 * entries <= HEAP_BYTES;
}

/** Idle threads begin to get the memory for this many entries ready. It is kept until the arena is disposed of. */
export function algebraFor(entries: number, options: RunOptions): Algebra {
  const expected = Math.max(12 * entries, Math.min(2 ** 31, BYTES_AN_ENTRY * entries));
  return new Algebra(expected, entries < ENTRIES_FOR_THREADS ? 1 : threadCount(options));
}

/** Builds a method in an arena of its own, which is given back if the building fails. */
export function inAlgebra(
  name: Method["name"],
  entries: number,
  options: RunOptions,
  build: (algebra: Algebra) => Omit<Method, "name" | "dispose">,
): Method {
  const algebra = algebraFor(entries, options);
  try {
    return { ...build(algebra), name, dispose: () => algebra.dispose() };
  } catch (error) {
    algebra.dispose();
    throw error;
  }
}

export function describeLevels(
  { sizes, entries }: Omit<Hierarchy, "cycle">,
  finest: SparseMatrix,
): Record<string, number | string> {
  return { levels: sizes.join(" "), operator_complexity: Number((entries / (entriesOf(finest) || 1)).toFixed(2)) };
}

export function aggregationMethod(matrix: SparseMatrix, settings: AmgSettings, options: RunOptions): Method {
  const size = matrix.rowCount;
  return inAlgebra("amg", entriesOf(matrix), options, (algebra) => {
    const held = algebra.copyMatrix(matrix);
    const hierarchy = buildHierarchy(algebra, held, settings);
    return {
      matrix: { size, apply: (x, y) => algebra.multiply(held, x, y) },
      preconditioner: { size, apply: hierarchy.cycle, describe: () => describeLevels(hierarchy, held) },
      space: algebra.space(size),
      flexible: settings.cycle === "K",
    };
  });
}

/** One cycle as a preconditioner on ordinary arrays. A V-cycle is a fixed, symmetric, positive definite operator. */
export function algebraicMultigrid(
  matrix: SparseMatrix,
  options: AmgSettings & RunOptions = {},
): Preconditioner & { dispose(): void } {
  const { preconditioner, space, dispose } = aggregationMethod(matrix, options, options);
  const [innerB, innerX] = [0, 1].map(() => space?.vector() ?? new Float64Array(0));
  const apply = (b: Float64Array, x: Float64Array): void => {
    innerB.set(b);
    preconditioner.apply(innerB, innerX);
    x.set(innerX);
  };
  return { ...preconditioner, apply, dispose };
}
