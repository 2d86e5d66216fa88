// What the thread of the command tells the thread of the terminal.
import { parentPort } from "node:worker_threads";
import { addressLimit, describeAddressLimit, RAISE_ADDRESS_LIMIT } from "../core/memory.js";
import type { Progress } from "../core/run-options.js";
import { sourceStack } from "./source-stack.js";

export interface Message {
  readonly stdout?: string;
  readonly stderr?: string;
  readonly progress?: Progress;
  /** The file or folder that the command writes. */
  readonly output?: string;
  readonly status?: number;
}

export function tell(message: Message): void {
  parentPort?.postMessage(message);
}

const MILLISECONDS_BETWEEN_UPDATES = 50;
let last = { stage: "", at: 0 };

export function tellProgress(progress: Progress): void {
  if (progress.stage === last.stage && performance.now() < last.at + MILLISECONDS_BETWEEN_UPDATES) return;
  last = { stage: progress.stage, at: performance.now() };
  tell({ progress });
}

/** The text for a failure that is not the input's. */
export function describeFailure(error: unknown): string {
  const { message = `${error}`, stack } = (error ?? {}) as Partial<Error>;
  if (/out of memory|allocation failed|memory limit/i.test(message)) {
    const limit = addressLimit < Infinity ? ` Besides, ${describeAddressLimit()}. ${RAISE_ADDRESS_LIMIT}.` : "";
    return `Error: the memory ran out (${message}). Coarsen the mesh, or choose an iterative solver.${limit}\n`;
  }
  const report = process.env.MORTISE_DEBUG && stack ? sourceStack(stack) : message;
  return `Internal error: ${report}\nPlease report it, with the output under MORTISE_DEBUG=1.\n`;
}
