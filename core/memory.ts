// How much memory the process may take. In a browser nothing is known, and all bounds are infinite.
import { InputError, type Place } from "./errors.js";

export const GIB: number = 2 ** 30;

/** The number after a label in one of Linux's files about this process. */
function ownFigure(file: string, label: RegExp): number | undefined {
  try {
    const found = label.exec(process.getBuiltinModule("node:fs").readFileSync(`/proc/self/${file}`, "latin1"));
    return found ? Number(found[1]) : undefined;
  } catch {
    return undefined;
  }
}

/** The bytes of `ulimit -v`, which batch systems set. Reserved addresses count against it, used or not. */
export const addressLimit: number = ownFigure("limits", /^Max address space\s+(\d+)/m) ?? Infinity;

export function freeAddresses(): number {
  return addressLimit === Infinity ? Infinity : addressLimit - 1024 * (ownFigure("status", /^VmSize:\s+(\d+)/m) ?? 0);
}

export function describeAddressLimit(): string {
  return `the address space is limited to ${(addressLimit / GIB).toFixed(1)} GiB`;
}

export const RAISE_ADDRESS_LIMIT = "Raise the limit (ulimit -v, or the virtual memory of the batch job)";

/** The least of the machine's memory with its swap, its container's limit and the address space. */
function memoryLimit(): number {
  const os = globalThis.process?.getBuiltinModule?.("node:os");
  if (!os) return Infinity;
  const swap = 1024 * (ownFigure("../meminfo", /^SwapTotal:\s+(\d+)/m) ?? 0);
  return Math.min(os.totalmem() + swap, process.constrainedMemory() || Infinity, addressLimit);
}

/** Refuses what cannot fit. `bytes` is a lower bound, so nothing that would fit is refused. */
export function checkMemory(place: Place, what: string, bytes: number, remedy: string): void {
  if (bytes < GIB / 4 || bytes <= memoryLimit()) return;
  const [needed, limit] = [bytes, memoryLimit()].map((size) => (size / GIB).toFixed(1));
  const isAddresses = memoryLimit() === addressLimit;
  const bound = isAddresses ? describeAddressLimit() : `there are ${limit} GiB`;
  const other = isAddresses ? "raise ulimit -v" : "use a machine with more memory";
  throw new InputError(place, `${what} need at least ${needed} GiB of memory, but ${bound}`, `${remedy}, or ${other}`);
}
