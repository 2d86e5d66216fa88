// Worker threads that take chunks of a job from a shared counter. The caller's thread works too, and the
// outputs come back in chunk order, so a result never depends on the number of threads.
import type { MessagePort, Worker } from "node:worker_threads";
import { shared } from "./arrays.js";
import { cpuQuota } from "./cpu-quota.js";
import { InputError } from "./errors.js";
import { limits } from "./limits.js";
import { addressLimit, GIB } from "./memory.js";
import { type RunOptions, report } from "./run-options.js";

// Looked up at run time, so that a browser bundle loads this file and runs on one thread.
const workerThreads = globalThis.process?.getBuiltinModule?.("node:worker_threads");

/** Under `ulimit -v` a thread starts only for each so many bytes: its engine reserves a part of them. */
const ADDRESSES_A_THREAD = 3 * GIB;

/** A job is exported from `module` under `name`, which is how a worker finds it. */
export interface Job<Input, Output> {
  readonly module: string;
  readonly name: string;
  /** Runs once on each thread that takes part. Arrays of the input are copied to workers unless they are shared. */
  prepare(input: Input): (chunk: number) => Output;
}

/** The message that sets a worker to a job. */
export interface Task {
  readonly module: string;
  readonly name: string;
  /** Absent when the worker should only load the module. */
  readonly work?: { readonly input: unknown; readonly chunkCount: number; readonly counters: Int32Array };
}

export type ChunkResult = { readonly chunk: number; readonly output: unknown } | { readonly failure: unknown };

/** Indices of a job's counters. */
export const NEXT_CHUNK = 0;
export const RESULTS_SENT = 1;

interface PoolWorker {
  readonly worker: Worker;
  readonly port: MessagePort;
  /** Set to 1 by the worker as it exits. */
  readonly hasExited: Int32Array;
}

let pool: PoolWorker[] = [];
/** Whether a job has the workers. Their results carry no name of a job, so they serve one at a time. */
let isBusy = false;

let defaultThreads: number | undefined;

function usableCores(): number {
  const quota = cpuQuota((path) => {
    try {
      return process.getBuiltinModule("node:fs").readFileSync(path, "utf8");
    } catch {
      return undefined;
    }
  });
  return Math.min(process.getBuiltinModule("node:os").availableParallelism(), Math.ceil(quota), limits.threads);
}

/** The most threads that a job may use. Each starts only as many as its work pays for. */
export function threadCount({ threads }: RunOptions): number {
  if (!workerThreads) return 1;
  if (threads !== undefined && !(threads <= limits.threads)) {
    const fault = `${threads} is no number up to ${limits.threads}`;
    throw new InputError({ file: "options", key: "threads" }, fault, "Give fewer, or leave it out");
  }
  defaultThreads ??= usableCores();
  return Math.max(1, Math.floor(Math.min(threads ?? defaultThreads, addressLimit / ADDRESSES_A_THREAD)));
}

/** The first `count` workers, of which those that do not run yet are started. */
function startWorkers(count: number): PoolWorker[] {
  while (workerThreads && pool.length < count) {
    const { port1, port2 } = new workerThreads.MessageChannel();
    const hasExited = shared(Int32Array, 1);
    const worker = new workerThreads.Worker(new URL("./pool-worker.js", import.meta.url), {
      workerData: { port: port2, hasExited },
      transferList: [port2],
      execArgv: [],
    });
    worker.on("error", () => Atomics.store(hasExited, 0, 1));
    worker.unref();
    pool.push({ worker, port: port1, hasExited });
  }
  return pool.slice(0, count);
}

/** Starts the workers and has them load a job's code, so that their start overlaps with other work. */
export function warmUp<Input, Output>({ module, name }: Job<Input, Output>, options: RunOptions): void {
  for (const { port } of startWorkers(threadCount(options) - 1)) port.postMessage({ module, name } satisfies Task);
}

function stopWorkers(): void {
  for (const { worker, port } of pool) {
    port.close();
    void worker.terminate();
  }
  pool = [];
}

/**
 * Runs chunks 0 to chunkCount − 1 and blocks until all are done. A single chunk starts no worker. A job that is started
 * from the `onProgress` of one that has the workers runs on the calling thread alone.
 */
export function runJob<Input, Output>(
  job: Job<Input, Output>,
  input: Input,
  chunkCount: number,
  options: RunOptions,
  stage: string,
): Output[] {
  const workers = isBusy ? [] : startWorkers(Math.max(0, Math.min(threadCount(options), chunkCount) - 1));
  const counters = shared(Int32Array, 2);
  const task: Task = { module: job.module, name: job.name, work: { input, chunkCount, counters } };
  const outputs = new Array<Output>(chunkCount);
  let done = 0;

  const collect = (): void => {
    for (const { port, hasExited } of workers) {
      for (;;) {
        const result = workerThreads?.receiveMessageOnPort(port)?.message as ChunkResult | undefined;
        if (!result) break;
        if ("failure" in result) throw result.failure;
        outputs[result.chunk] = result.output as Output;
        done++;
      }
      if (Atomics.load(hasExited, 0) === 1) throw new Error("A worker thread died. Try again with --threads 1");
    }
    report(options, stage, done / chunkCount);
  };

  if (workers.length > 0) isBusy = true;
  try {
    for (const { port } of workers) port.postMessage(task);
    const work = job.prepare(input);
    while (done < chunkCount) {
      const sent = Atomics.load(counters, RESULTS_SENT);
      const chunk = Atomics.add(counters, NEXT_CHUNK, 1);
      if (chunk < chunkCount) {
        outputs[chunk] = work(chunk);
        done++;
      }
      collect();
      if (chunk >= chunkCount && done < chunkCount) Atomics.wait(counters, RESULTS_SENT, sent, 200);
    }
  } catch (error) {
    if (workers.length > 0) stopWorkers(); // Their late results would be taken for the next job's.
    throw error;
  } finally {
    if (workers.length > 0) isBusy = false;
  }
  return outputs;
}
