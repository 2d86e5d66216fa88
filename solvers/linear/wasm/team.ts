// Threads that run the chunks of short tasks on one WebAssembly memory. A task is posted in shared memory, so it costs
// microseconds. Chunks are claimed by whoever is free: a thread that is late or asleep holds up nobody.
import type { Worker } from "node:worker_threads";
import { shared } from "../../../core/arrays.js";
import { compile } from "../../../core/wasm.js";
import { base64 } from "./bytes.js";
import type { Kernels } from "./kernels.js";

const workerThreads = globalThis.process?.getBuiltinModule?.("node:worker_threads");

type Kernel = (...parameters: number[]) => void;

/** What the threads of a team share. */
export interface TeamData {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly state: Int32Array;
  readonly parameters: Float64Array;
}

// Indices of `state`. A thread claims the right to one chunk by advancing NEXT_TICKET towards END_TICKET. Tickets are
// never reset between tasks, so a claim that was begun during an earlier task always fails.
const NEXT_TICKET = 0;
const END_TICKET = 16;
const FIRST_TICKET = 17;
const KERNEL = 18;
const THREADS = 19;
const LANES = 20;
const UNFINISHED = 32;
const FAILED = 33;
/** In pages: how far the memory has been touched, and how far it should be. */
const TOUCHED = 40;
const TO_TOUCH = 41;
/** The chunks taken from each lane, on cache lines of their own. */
const TAKEN = 48;
const LINE = 16;
const MAX_LANES = 64;
const PAGE = 4096;
const PAGES_AT_ONCE = 16;
const MAX_PARAMETERS = 16;
/** Tasks follow each other within microseconds, while waking a thread takes tens of them. */
const SPINS = 20_000;

function instantiate({ module, memory }: TeamData): Record<string, Kernel> {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Record<string, Kernel>;
}

function awaitChange(state: Int32Array, index: number, value: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(state, index) !== value) return;
  Atomics.wait(state, index, value);
}

/**
 * The chunks are divided into lanes, one range for each thread. A thread first takes from its own lane, whose data its
 * cache still holds from the task before. When that is empty, it steals from the following lanes.
 */
function takeChunk(state: Int32Array, thread: number): number {
  const lanes = state[LANES];
  const count = (state[END_TICKET] - state[FIRST_TICKET]) | 0;
  for (let lane = thread % lanes; ; lane = (lane + 1) % lanes) {
    const chunk = Math.floor((count * lane) / lanes) + Atomics.add(state, TAKEN + LINE * lane, 1);
    if (chunk < Math.floor((count * (lane + 1)) / lanes)) return chunk;
  }
}

/** Runs one chunk of the posted task, or returns false if none is left for this thread. */
function runChunk({ state, parameters }: TeamData, kernels: Kernel[], thread: number): boolean {
  const ticket = Atomics.load(state, NEXT_TICKET);
  if (((Atomics.load(state, END_TICKET) - ticket) | 0) <= 0 || thread >= Atomics.load(state, THREADS)) return false;
  if (Atomics.compareExchange(state, NEXT_TICKET, ticket, ticket + 1) !== ticket) return true;
  try {
    kernels[state[KERNEL]](takeChunk(state, thread), thread, ...parameters);
  } catch {
    Atomics.store(state, FAILED, 1);
  }
  if (Atomics.sub(state, UNFINISHED, 1) === 1) Atomics.notify(state, UNFINISHED);
  return true;
}

/** The first write to a page costs microseconds, which an idle thread pays for the others. Adding zero changes nothing. */
function touchAhead({ state, memory }: TeamData): boolean {
  const end = Atomics.load(state, TO_TOUCH);
  if (Atomics.load(state, TOUCHED) >= end) return false;
  const from = Atomics.add(state, TOUCHED, PAGES_AT_ONCE);
  const words = new Int32Array(memory.buffer);
  for (let at = (from * PAGE) / 4, k = 0; k < PAGES_AT_ONCE && at < words.length; k++, at += PAGE / 4)
    Atomics.add(words, at, 0);
  return true;
}

/** The main loop of a worker thread. */
export function runWorker(data: TeamData, thread: number): never {
  const kernels = Object.values(instantiate(data));
  for (;;) {
    const end = Atomics.load(data.state, END_TICKET);
    if (!runChunk(data, kernels, thread) && !touchAhead(data)) awaitChange(data.state, END_TICKET, end);
  }
}

export class Team {
  readonly names: readonly (keyof Kernels)[];
  private readonly data: TeamData;
  private readonly byName: Record<string, Kernel>;
  private readonly kernels: Kernel[];
  private readonly workers: Worker[] = [];

  constructor(memory: WebAssembly.Memory) {
    const parameters = shared(Float64Array, MAX_PARAMETERS);
    this.data = { module: compile(base64), memory, state: shared(Int32Array, TAKEN + LINE * MAX_LANES), parameters };
    this.byName = instantiate(this.data);
    this.names = Object.keys(this.byName).filter((name) => name !== "memory") as (keyof Kernels)[];
    this.kernels = Object.values(this.byName);
  }

  /** Starts workers without waiting for them. One that fails to start never claims a chunk, which does no harm. */
  startWorkers(threads: number): void {
    while (workerThreads && this.workers.length < threads - 1) {
      const workerData = { data: this.data, thread: this.workers.length + 1 };
      const worker = new workerThreads.Worker(new URL("./team-worker.js", import.meta.url), {
        workerData,
        execArgv: [],
      });
      worker.on("error", () => {}).unref();
      this.workers.push(worker);
    }
  }

  /** Has idle workers touch the memory up to this address. */
  touchUpTo(address: number): void {
    if (this.workers.length === 0) return;
    Atomics.store(this.data.state, TO_TOUCH, Math.floor(address / PAGE));
    Atomics.notify(this.data.state, END_TICKET);
  }

  /** Returns when all chunks are done. With one lane they begin in order. */
  run(name: keyof Kernels, chunkCount: number, threads: number, parameters: readonly number[], lanes = 1): void {
    const kernel = this.byName[name];
    if (threads === 1 || chunkCount <= 1) {
      for (let chunk = 0; chunk < chunkCount; chunk++) kernel(chunk, 0, ...parameters);
      return;
    }
    this.startWorkers(threads);
    const { state } = this.data;
    this.data.parameters.set(parameters);
    state[KERNEL] = this.kernels.indexOf(kernel);
    state[FIRST_TICKET] = state[END_TICKET];
    state[LANES] = Math.min(lanes, MAX_LANES);
    for (let lane = 0; lane < state[LANES]; lane++) state[TAKEN + LINE * lane] = 0;
    Atomics.store(state, THREADS, threads);
    Atomics.store(state, UNFINISHED, chunkCount);
    Atomics.add(state, END_TICKET, chunkCount);
    Atomics.notify(state, END_TICKET);
    while (runChunk(this.data, this.kernels, 0));
    for (let left = Atomics.load(state, UNFINISHED); left > 0; left = Atomics.load(state, UNFINISHED)) {
      awaitChange(state, UNFINISHED, left);
    }
    if (Atomics.exchange(state, FAILED, 0) === 1) throw new Error(`The kernel ${name} failed`);
  }

  stopWorkers(): void {
    for (const worker of this.workers.splice(0)) void worker.terminate();
  }
}
