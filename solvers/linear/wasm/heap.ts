import { InputError } from "../../../core/errors.js";
import { growMemory, newMemory } from "../../../core/wasm.js";
import { Team } from "./team.js";

const PAGE = 65_536;
const MAX_PAGES = 65_536;
const CLEARED_AT_ONCE = 2 ** 20;
const GROWTH_PAGES = 256;
/** Blocks start on a cache line, and a kernel may read one vector past their end. */
const ALIGNMENT = 64;
export const HEAP_BYTES: number = (MAX_PAGES - 1) * PAGE;

export interface Block {
  start: number;
  bytes: number;
}

export class HeapFullError extends InputError {}

export function outOfMemory(bytes: number): InputError {
  return new HeapFullError(
    { file: "solver", key: "method" },
    `the solver needs at least ${(bytes / 2 ** 30).toFixed(1)} GiB in one WebAssembly memory, which ends at 4 GiB`,
    "Use amg in place of cholesky, and bddc or petsc for a model too large for amg",
  );
}

/**
 * One WebAssembly memory with its allocator and its threads. The memory is always a shared one, because views
 * of it then survive its growth.
 */
export class Heap {
  readonly memory: WebAssembly.Memory = newMemory(MAX_PAGES);
  readonly team: Team = new Team(this.memory);
  arenaCount = 0;
  /** The end of the last block. */
  top: number = ALIGNMENT;
  /** Memory from here on has never been given out, so it is zero. */
  peak: number = ALIGNMENT;
  /** The gaps below `top`, in ascending order. */
  private readonly gaps: Block[] = [];

  /** A zeroed block. */
  take(wanted: number, threads: number): Block {
    const bytes = Math.ceil((wanted + 16) / ALIGNMENT) * ALIGNMENT;
    const at = this.gaps.findIndex((gap) => gap.bytes >= bytes);
    const start = at < 0 ? this.top : this.gaps[at].start;
    if (at < 0) this.raiseTop(bytes);
    else if (this.gaps[at].bytes === bytes) this.gaps.splice(at, 1);
    else this.gaps[at] = { start: start + bytes, bytes: this.gaps[at].bytes - bytes };
    // Touching a fresh page is slow, so threads share that work before one of them fills the block.
    this.clear(start, threads > 1 ? bytes : Math.min(bytes, this.peak - start), threads);
    this.peak = Math.max(this.peak, this.top);
    return { start, bytes };
  }

  clear(start: number, bytes: number, threads: number): void {
    this.team.run("clear", Math.ceil(bytes / CLEARED_AT_ONCE), threads, [start, bytes, CLEARED_AT_ONCE], threads);
  }

  /** Gets this many bytes beyond those in use ready, if there are idle threads. */
  expect(bytes: number): void {
    const { top } = this;
    const ahead = Math.min(bytes, HEAP_BYTES - top);
    this.raiseTop(ahead);
    this.top = top;
    this.team.touchUpTo(top + ahead);
  }

  giveBack(block: Block): void {
    const { gaps } = this;
    let { start, bytes } = block;
    let at = gaps.findLastIndex((gap) => gap.start < start) + 1;
    if (gaps[at]?.start === start + bytes) bytes += gaps.splice(at, 1)[0].bytes;
    if (at > 0 && gaps[at - 1].start + gaps[at - 1].bytes === start) {
      const [before] = gaps.splice(--at, 1);
      start = before.start;
      bytes += before.bytes;
    }
    if (start + bytes === this.top) this.top = start;
    else gaps.splice(at, 0, { start, bytes });
  }

  private raiseTop(bytes: number): void {
    if (this.top + bytes > HEAP_BYTES) throw outOfMemory(this.top + bytes);
    const pages = this.memory.buffer.byteLength / PAGE;
    const missing = Math.ceil((this.top + bytes) / PAGE) - pages;
    // Pages cost nothing until they are touched, while each growth interrupts every thread.
    if (missing > 0)
      growMemory(this.memory, missing, Math.min(MAX_PAGES - 1 - pages, Math.max(missing, pages, GROWTH_PAGES)));
    this.top += bytes;
  }
}
