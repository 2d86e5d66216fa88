import type { ArrayType, NumberArray } from "../../../core/arrays.js";
import { type Block, HEAP_BYTES, Heap, outOfMemory } from "./heap.js";
import type { Kernels } from "./kernels.js";

/** A number, or an array of the arena, which a kernel receives as its address. */
type Argument = number | NumberArray;

/** Each kernel as a function of the number of its chunks and of its own parameters. */
export type KernelCalls = {
  readonly [Name in keyof Kernels]: (chunkCount: number, ...parameters: Parameters<Kernels[Name]>) => void;
};

/** WebAssembly memory never shrinks, so a heap that grew beyond this is dropped when its last arena closes. */
const KEPT_BYTES = 2 ** 28;

let current: Heap | undefined;

interface Lease {
  readonly heap: Heap;
  readonly blocks: Map<number, Block>;
}

function endLease({ heap, blocks }: Lease): void {
  for (const block of blocks.values()) heap.giveBack(block);
  blocks.clear();
  if (--heap.arenaCount > 0 || (heap === current && heap.peak <= KEPT_BYTES)) return;
  heap.team.stopWorkers();
  if (heap === current) current = undefined;
}

const forgotten: FinalizationRegistry<Lease> = new FinalizationRegistry(endLease);

function addressOf(argument: Argument): number {
  return typeof argument === "number" ? argument : argument.byteOffset;
}

/** The arrays of one solver, and the kernels that run on them. Arenas share a heap as long as it has room. */
export class Arena {
  /** Runs the chunks of a kernel on the arena's threads. They begin in order. */
  readonly run: KernelCalls;
  /** `run` for chunks that may begin in any order. Each thread keeps to its part of the arrays, as far as it can. */
  readonly spread: KernelCalls;
  private lease: Lease | undefined;

  constructor(
    expectedBytes: number,
    readonly threads: number,
  ) {
    if (expectedBytes > HEAP_BYTES) throw outOfMemory(expectedBytes);
    if (!current || (current.top > KEPT_BYTES / 16 && current.top + expectedBytes > HEAP_BYTES / 2))
      current = new Heap();
    current.arenaCount++;
    current.team.startWorkers(threads);
    if (threads > 1) current.expect(expectedBytes);
    this.lease = { heap: current, blocks: new Map() };
    forgotten.register(this, this.lease, this);
    this.run = this.bindKernels(1);
    this.spread = this.bindKernels(threads);
  }

  /** A zeroed array. */
  array<T extends NumberArray>(type: ArrayType<T>, length: number): T {
    const { heap, blocks } = this.open();
    const block = heap.take(length * type.BYTES_PER_ELEMENT, this.threads);
    blocks.set(block.start, block);
    const view = type as unknown as new (buffer: ArrayBufferLike, offset: number, length: number) => T;
    return new view(heap.memory.buffer, block.start, length);
  }

  copy<T extends NumberArray>(source: T): T {
    const array = this.array(source.constructor as ArrayType<T>, source.length);
    array.set(source);
    return array;
  }

  /** An unmanaged class of AssemblyScript whose fields are integers and addresses, in the order given. */
  record(fields: readonly Argument[]): Uint32Array {
    return this.copy(Uint32Array.from(fields, addressOf));
  }

  zero({ byteOffset, byteLength }: NumberArray): void {
    this.open().heap.clear(byteOffset, byteLength, this.threads);
  }

  free(...arrays: NumberArray[]): void {
    const { heap, blocks } = this.open();
    for (const { byteOffset } of arrays) {
      const block = blocks.get(byteOffset);
      if (block) heap.giveBack(block);
      blocks.delete(byteOffset);
    }
  }

  dispose(): void {
    if (this.lease) endLease(this.lease);
    this.lease = undefined;
    forgotten.unregister(this);
  }

  private bindKernels(lanes: number): KernelCalls {
    const calls: Partial<Record<keyof Kernels, (chunkCount: number, ...parameters: Argument[]) => void>> = {};
    for (const name of this.open().heap.team.names) {
      calls[name] = (chunkCount, ...parameters) =>
        this.open().heap.team.run(name, chunkCount, this.threads, parameters.map(addressOf), lanes);
    }
    return calls as KernelCalls;
  }

  private open(): Lease {
    if (!this.lease) throw new Error("The solver has been disposed of");
    return this.lease;
  }
}

/** Keeps the heap while `work` closes one arena and opens the next, which then finds its pages and threads ready. */
export function keepingHeap<T>(work: () => T): T {
  const keeper = new Arena(0, 1);
  try {
    return work();
  } finally {
    keeper.dispose();
  }
}
