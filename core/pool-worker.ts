// The program of one worker thread of `pool.ts`.
import { type MessagePort, workerData } from "node:worker_threads";
import { type ChunkResult, type Job, NEXT_CHUNK, RESULTS_SENT, type Task } from "./pool.js";

const { port, hasExited } = workerData as { port: MessagePort; hasExited: Int32Array };

/** The unshared buffers of an output's own arrays: these move to the caller instead of being copied. */
function movable(output: unknown): ArrayBuffer[] {
  const parts: unknown[] = ArrayBuffer.isView(output) ? [output] : Object.values(output ?? {});
  const buffers = parts.flatMap((part) =>
    ArrayBuffer.isView(part) && part.buffer instanceof ArrayBuffer && part.byteLength === part.buffer.byteLength
      ? [part.buffer]
      : [],
  );
  return [...new Set(buffers)];
}

async function runTask({ module, name, work }: Task): Promise<void> {
  const job = ((await import(module)) as Record<string, Job<unknown, unknown>>)[name];
  if (!work) return;
  const send = (result: ChunkResult): void => {
    port.postMessage(result, "output" in result ? movable(result.output) : []);
    Atomics.add(work.counters, RESULTS_SENT, 1);
    Atomics.notify(work.counters, RESULTS_SENT);
  };
  try {
    let run: ((chunk: number) => unknown) | undefined;
    for (;;) {
      const chunk = Atomics.add(work.counters, NEXT_CHUNK, 1);
      if (chunk >= work.chunkCount) break;
      run ??= job.prepare(work.input);
      send({ chunk, output: run(chunk) });
    }
  } catch (failure) {
    send({ failure });
  }
}

process.on("exit", () => Atomics.store(hasExited, 0, 1));
port.on("message", runTask);
