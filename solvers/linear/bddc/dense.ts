// Dense matrices while they are worked on, in the WebAssembly memory of the thread.
import { Arena } from "../wasm/arena.js";
import { packedAt, packedLength } from "./packed.js";

/** Entry (i, j) is values[i · stride + j]. */
export interface Dense {
  readonly values: Float64Array;
  readonly stride: number;
  readonly rows: number;
  readonly columns: number;
}

/** The work space that `dense.as.ts` asks for. */
const STRIP_ENTRIES = 192 * 128;

let workspace: { readonly arena: Arena; readonly strips: Float64Array } | undefined;

/** Dense matrices can be made during `work`, and are gone after it. */
export function withDense<T>(work: () => T): T {
  const [before, arena] = [workspace, new Arena(0, 1)];
  workspace = { arena, strips: arena.array(Float64Array, STRIP_ENTRIES) };
  try {
    return work();
  } finally {
    arena.dispose();
    workspace = before;
  }
}

function currentWorkspace(): NonNullable<typeof workspace> {
  if (!workspace) throw new Error("Dense matrices exist only inside withDense");
  return workspace;
}

export function dense(rows: number, columns: number): Dense {
  return { values: currentWorkspace().arena.array(Float64Array, rows * columns), stride: columns, rows, columns };
}

/** A window, without a copy. */
export function part({ values, stride }: Dense, row: number, rows: number, column: number, columns: number): Dense {
  return { values: values.subarray(row * stride + column), stride, rows, columns };
}

export function pack(
  { values, stride, rows }: Dense,
  packed = new Float64Array(packedLength(rows)) as Float64Array,
): Float64Array {
  for (let i = 0, at = 0; i < rows; i++) for (let j = 0; j <= i; j++) packed[at++] = values[i * stride + j];
  return packed;
}

/** Both triangles, with the unknowns in this order. */
export function unpack(packed: Float64Array, order: Uint32Array): Dense {
  const size = order.length;
  const matrix = dense(size, size);
  const { values } = matrix;
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++) values[i * size + j] = packed[packedAt(order[i], order[j])];
  return matrix;
}

export function transposeInPlace({ values, stride, rows }: Dense): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < i; j++) {
      const entry = values[i * stride + j];
      values[i * stride + j] = values[j * stride + i];
      values[j * stride + i] = entry;
    }
  }
}

/** C −= A Bᵀ. With "lower", only the lower triangle of C comes out right. */
export function subtractProduct(c: Dense, a: Dense, b: Dense, shape?: "lower"): void {
  const { arena, strips } = currentWorkspace();
  const operands = [c.values, c.stride, a.values, a.stride, b.values, b.stride] as const;
  arena.run.denseProduct(1, strips, ...operands, c.rows, c.columns, a.columns, shape ? 1 : 0);
}

/**
 * Cholesky for the first `count` columns of a packed matrix, which leaves the Schur complement in the others.
 * If the matrix is singular, as that of a floating subdomain is, the least multiple of `scale` that outweighs
 * rounding is added to its diagonal. That is harmless in a preconditioner.
 */
export function eliminate(packed: Float64Array, count: number, scale: Float64Array, minShift = 0): Dense {
  const { arena, strips } = currentWorkspace();
  const size = scale.length;
  const lower = dense(size, size);
  const { values } = lower;
  for (let shift = minShift; shift < 1; shift = Math.max(1e-15, 20 * shift)) {
    for (let i = 0, at = 0; i < size; i++) for (let j = 0; j <= i; j++) values[i * size + j] = packed[at++];
    for (let i = 0; i < count; i++) values[i * (size + 1)] += shift * scale[i];
    arena.run.denseEliminate(1, strips, values, lower.stride, size, count);
    if (count === 0 || values[(count - 1) * (size + 1)] > 0) return lower;
  }
  throw new RangeError("The matrix of a subdomain is not positive semi-definite");
}

/** The diagonal block of (L Lᵀ)⁻¹ that starts in row `from`, packed. */
export function inverseBlock(lower: Dense, from: number, size: number): Float64Array {
  const { arena, strips } = currentWorkspace();
  const rest = lower.rows - from;
  const [x, block] = [dense(size, rest), dense(size, size)];
  for (let i = 0; i < size; i++) x.values[i * rest + i] = 1;
  const trailing = part(lower, from, rest, from, rest);
  arena.run.denseSolve(1, strips, x.values, x.stride, trailing.values, trailing.stride, size, rest);
  subtractProduct(block, x, x, "lower");
  const packed = pack(block);
  for (let k = 0; k < packed.length; k++) packed[k] = -packed[k];
  arena.free(x.values, block.values);
  return packed;
}
