// Every kernel does one chunk of a task. Its first two parameters are the chunk and the thread that runs it.
export * from "../amg/blocks.as";
export * from "../amg/nodal.as";
export * from "../amg/patches.as";
export * from "../amg/product.as";
export * from "../amg/sparse.as";
export * from "../bddc/dense.as";
export * from "../cholesky/factorise.as";
export * from "../cholesky/substitute.as";

export function clear(chunk: i32, _thread: i32, start: usize, bytes: usize, step: usize): void {
  const done = usize(chunk) * step;
  memory.fill(start + done, 0, min(step, bytes - done));
}
