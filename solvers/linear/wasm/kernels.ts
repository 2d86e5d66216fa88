// The kernels of `kernels.as.ts` as TypeScript sees them, without their first two parameters: the chunk and the thread.
// Every array must lie in the arena, since a kernel receives only its address. A test compares both files.

type Reals = Float64Array;
type Integers = Int32Array | Uint32Array;
type Bytes = Uint8Array;
/** The unmanaged classes of these names, as `Arena.record` writes them. */
type Matrix = Uint32Array;
type Surveyed = Uint32Array;
type Patches = Uint32Array;
type Factor = Uint32Array;

export interface Kernels {
  // wasm/kernels.as.ts
  clear(start: number, bytes: number, step: number): void;

  // amg/blocks.as.ts
  listPlaces(s: Surveyed, width: number): void;
  surveyBlocks(s: Surveyed): void;
  sumDiagonal(s: Surveyed): void;
  measureBinding(s: Surveyed, bindings: Reals): void;
  countRows(s: Surveyed, rank: Integers, extra: Matrix, lengths: Integers): void;
  fillRows(s: Surveyed, rank: Integers, extra: Matrix, to: Matrix): void;

  // amg/nodal.as.ts
  joinCorners(
    s: Surveyed,
    width: number,
    weak: number,
    stiff: number,
    nodes: Integers,
    stride: number,
    lastAt: Integers,
    above: Integers,
  ): void;
  fillNodal(s: Surveyed, rank: Integers, stride: number, weights: Reals, above: Integers, to: Matrix): void;
  numberColumns(a: Matrix, numberOf: Integers, counted: Integers): void;

  // amg/patches.as.ts
  factorisePatches(s: Patches, a: Matrix, places: Integers, stride: number): void;
  sweepPatchesForwards(chunks: Integers, s: Patches, a: Matrix, r: Reals, x: Reals): void;
  sweepPatchesBackwards(chunks: Integers, s: Patches, a: Matrix, b: Reals, x: Reals): void;
  colourPatches(s: Patches, a: Matrix, taken: Integers, colours: Integers): void;

  // amg/product.as.ts
  countColumns(a: Matrix, width: number, counts: Integers): void;
  fillTranspose(a: Matrix, width: number, next: Integers, to: Matrix): void;
  countProduct(a: Matrix, b: Matrix, c: Matrix, marks: Integers, width: number, counts: Integers): void;
  fillProduct(
    a: Matrix,
    b: Matrix,
    c: Matrix,
    marks: Integers,
    width: number,
    lists: Integers,
    totals: Reals,
    product: Matrix,
  ): void;

  // amg/sparse.as.ts
  multiply(a: Matrix, x: Reals, y: Reals): void;
  multiplyAdd(a: Matrix, x: Reals, sign: number, b: Reals, y: Reals): void;
  subtractTransposed(a: Matrix, x: Reals, r: Reals): void;
  sweepForwards(chunks: Integers, a: Matrix, inverse: Reals, r: Reals, x: Reals): void;
  sweepBackwards(chunks: Integers, a: Matrix, inverse: Reals, b: Reals, x: Reals): void;
  survey(
    a: Matrix,
    swept: number,
    chunkRows: number,
    chunkCount: number,
    work: Integers,
    inverse: Reals,
    touches: Bytes,
  ): void;
  assign(size: number, length: number, x: Reals, y: Reals): void;
  dotChunk(size: number, length: number, sums: Reals, x: Reals, y: Reals): void;
  combine(size: number, length: number, sums: Reals, a: number, x: Reals, b: number, y: Reals): void;
  addScaled(size: number, length: number, d: Reals, x: Reals, y: Reals): void;

  // bddc/dense.as.ts
  denseProduct(
    strips: Reals,
    c: Reals,
    cStride: number,
    a: Reals,
    aStride: number,
    b: Reals,
    bStride: number,
    rows: number,
    columns: number,
    length: number,
    isLower: number,
  ): void;
  denseSolve(strips: Reals, x: Reals, xStride: number, l: Reals, lStride: number, rows: number, size: number): void;
  denseEliminate(strips: Reals, a: Reals, stride: number, size: number, count: number): void;

  // cholesky/factorise.as.ts
  factorisePanels(factor: Factor, firstTask: number): void;

  // cholesky/substitute.as.ts
  solveForward(factor: Factor, firstTask: number, taskCount: number, b: Reals): void;
  solveBackward(factor: Factor, firstTask: number, taskCount: number, solution: Reals): void;
}
