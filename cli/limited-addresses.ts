// Node reserves 10 GiB of addresses around each WebAssembly memory, unless it starts with a flag.
import { addressLimit, describeAddressLimit, GIB, RAISE_ADDRESS_LIMIT } from "../core/memory.js";

const FLAG = "--disable-wasm-trap-handler";
/** Below this a few memories on each of many threads might not fit. */
const AMPLE = 1024 * GIB;
/** How V8 ends when it cannot reserve memory for itself. */
const CRASHES = ["SIGABRT", "SIGTRAP", "SIGSEGV", "SIGILL"];

export function needsRestart(): boolean {
  return addressLimit < AMPLE && !process.execArgv.includes(FLAG);
}

/** Runs the command in a process that has the flag, and ends as that one does. */
export function restart(): void {
  const { fork } = process.getBuiltinModule("node:child_process");
  const child = fork(process.argv[1], process.argv.slice(2), {
    execArgv: [...process.execArgv, FLAG],
    env: { MALLOC_ARENA_MAX: "2", ...process.env }, // The C library reserves 64 MiB for each arena.
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  child.on("exit", (status, signal) => {
    process.exitCode = status ?? 2;
    if (signal && CRASHES.includes(signal)) {
      process.stderr.write(`Error: Node ran out of memory, as ${describeAddressLimit()}. ${RAISE_ADDRESS_LIMIT}.\n`);
    } else if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  });
}

/** A restarted command must not outlive the process that the user knows of and may kill. */
export function followParent(): void {
  if (!process.execArgv.includes(FLAG) || !process.channel) return;
  process.once("disconnect", () => process.kill(process.pid, "SIGTERM"));
  process.channel.unref();
}
